//! The recipe of a model.

use std::fmt;
use std::sync::Arc;

use polysect_geometry::{Mesh, Operation, Region};
use polysect_offset::plane::Style;
use polysect_scene::Scene;

use crate::error::{Error, are_sizes, require};
use crate::extrusion::Extrusion;
use crate::planes::validate_plane;
use crate::primitive::Primitive;
use crate::revolution::Revolution;
use crate::rounding::Rounding;
use crate::segments::Segments;
use crate::transform::Transform;

/// Red, green, blue and opacity.
pub(crate) type Rgba = [u8; 4];

/// A model whose dimension is known only at run time. [`Part`](crate::Part) and [`Sketch`](crate::Sketch)
/// are the typed forms, and describe each step.
///
/// A clone shares all of it. A step that is given bad numbers keeps its error for [`Tree::evaluate`].
#[derive(Clone)]
pub struct Tree {
    pub(crate) node: Arc<Node>,
    pub(crate) placement: Placement,
}

/// Transforms and colours are on the links between nodes, so that a chain of them takes no room.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Placement {
    pub transform: Transform,
    pub colour: Option<Rgba>,
}

impl Placement {
    /// As in OpenSCAD, the outer colour wins.
    pub fn within(&self, outer: &Self) -> Self {
        Self { transform: self.transform.then(&outer.transform), colour: outer.colour.or(self.colour) }
    }
}

pub(crate) struct Node {
    pub kind: Kind,
    pub dimension: usize,
    pub children: Vec<Tree>,
    /// How far apart rounded numbers may have put what is meant to be flush among its children.
    pub noise: f64,
}

/// All but booleans and sums have at most one child.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Empty,
    Refused(Error),
    Primitive(Primitive),
    Circle {
        radius: f64,
        segments: usize,
    },
    Region(Arc<Region>),
    Scene(Arc<Scene>),
    /// The vertices of a mesh that need not be closed, for a hull.
    Vertices(Arc<Scene>),
    Boolean(Operation),
    Hull,
    Fill,
    Offset {
        distance: f64,
        style: Style,
    },
    Rounding(Rounding),
    MinkowskiSum {
        skips_empty: bool,
    },
    Extrusion(Extrusion),
    Revolution(Revolution),
    Projection,
    Section {
        height: f64,
    },
    Below {
        plane: [f64; 4],
    },
    Resize {
        size: [f64; 3],
        follows: [bool; 3],
    },
}

/// Without recursion, for which a model may be too deep.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.children);
        while let Some(child) = pending.pop() {
            if let Some(mut last) = Arc::into_inner(child.node) {
                pending.append(&mut last.children);
            }
        }
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Node { kind, children, .. } = &*self.node;
        f.debug_struct("Tree").field("kind", kind).field("children", &children.len()).finish_non_exhaustive()
    }
}

impl Tree {
    fn new(dimension: usize, kind: Result<Kind, Error>, children: Vec<Self>) -> Self {
        let kind = kind.unwrap_or_else(Kind::Refused);
        Self {
            node: Arc::new(Node { kind, dimension, children, noise: 0.0 }),
            placement: Placement::default(),
        }
    }

    /// A step on this tree, which must have the dimension `from`.
    fn step(&self, [from, to]: [usize; 2], kind: Result<Kind, Error>) -> Self {
        let kind = if self.dimension() == from { kind } else { Err(Error::Dimension(from)) };
        if matches!(kind, Ok(Kind::Empty)) {
            Self::empty(to)
        } else {
            Self::new(to, kind, vec![self.clone()])
        }
    }

    fn primitive(primitive: Primitive) -> Self {
        let kind = |thickness| if thickness > 0.0 { Kind::Primitive(primitive) } else { Kind::Empty };
        Self::new(3, primitive.thickness().map(kind), Vec::new())
    }

    fn is_empty(&self) -> bool {
        matches!(self.node.kind, Kind::Empty)
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.node.dimension
    }

    /// The error of its last step, if that was given bad numbers. It takes no time, unlike evaluating.
    pub fn check(&self) -> Result<(), Error> {
        if let Kind::Refused(error) = &self.node.kind { Err(error.clone()) } else { Ok(()) }
    }

    /// Nothing, in the plane if the dimension is 2, and otherwise in space.
    pub fn empty(dimension: usize) -> Self {
        Self::new(if dimension == 2 { 2 } else { 3 }, Ok(Kind::Empty), Vec::new())
    }

    /// A box with a corner at the origin, or centred there.
    pub fn cube(size: [f64; 3], center: bool) -> Self {
        Self::primitive(Primitive::Cuboid { size }).centred(center, size)
    }

    /// A sphere about the origin.
    pub fn sphere(radius: f64, segments: Segments) -> Self {
        Self::primitive(Primitive::Sphere { radius, segments: segments.around(radius) })
    }

    /// A cylinder or cone along z, with the radii of its bottom and its top.
    pub fn cylinder(height: f64, radii: [f64; 2], segments: Segments, center: bool) -> Self {
        let segments = segments.around(radii[0].max(radii[1]));
        Self::primitive(Primitive::Cylinder { height, radii, segments }).centred(center, [0.0, 0.0, height])
    }

    /// A rectangle with a corner at the origin, or centred there.
    pub fn square(size @ [x, y]: [f64; 2], center: bool) -> Self {
        let valid = require(are_sizes(&size), "the sides of a rectangle must be finite, and not negative");
        let kind = valid.map(|()| Kind::Region(Arc::new(Region::rectangle([0.0; 2], size))));
        Self::new(2, kind, Vec::new()).centred(center, [x, y, 0.0])
    }

    /// A circle about the origin.
    pub fn circle(radius: f64, segments: Segments) -> Self {
        let valid = require(are_sizes(&[radius]), "the radius of a circle must be finite, and not negative");
        Self::new(2, valid.map(|()| Kind::Circle { radius, segments: segments.around(radius) }), Vec::new())
    }

    pub(crate) fn of_mesh(mesh: Result<Mesh, Error>) -> Self {
        Self::new(3, mesh.map(|mesh| Kind::Scene(Arc::new(mesh.into()))), Vec::new())
    }

    /// The solid between a `base` and a map of heights, which are in rows of `columns` and a unit apart.
    pub fn relief(heights: &[f64], columns: usize, base: f64) -> Self {
        Self::of_mesh(crate::relief::mesh(heights, columns, base))
    }

    /// A mesh of which only the vertices count, so that it need not be closed. It is for a [hull](Self::hull) to take,
    /// alone or in a union.
    pub fn vertices(mesh: Mesh) -> Self {
        Self::new(3, Ok(Kind::Vertices(Arc::new(mesh.into()))), Vec::new())
    }

    /// The outlines of a text, in the system's fonts.
    #[cfg(feature = "text")]
    pub(crate) fn text(text: &crate::text::Text) -> Self {
        let lettering = text.outline(&Default::default());
        Self::new(2, lettering.map(|it| Kind::Region(Arc::new(it.region))), Vec::new())
    }

    fn centred(self, center: bool, size: [f64; 3]) -> Self {
        if center { self.transform(&Transform::translation(size.map(|side| -side / 2.0))) } else { self }
    }

    /// Its image. One that is flattened is empty.
    #[must_use]
    pub fn transform(&self, transform: &Transform) -> Self {
        let transform = transform.within(self.dimension());
        let placement = self.placement.within(&Placement { transform, colour: None });
        if matches!(self.node.kind, Kind::Refused(_)) {
            self.clone()
        } else if !placement.transform.is_finite() {
            let error = Error::Argument("a transform must be finite, and a mirror needs a normal");
            Self::new(self.dimension(), Err(error), Vec::new())
        } else if transform.flattens() {
            Self::empty(self.dimension())
        } else {
            Self { node: self.node.clone(), placement }
        }
    }

    /// With all faces in one colour: red, green, blue and opacity, each from 0 to 1.
    #[must_use]
    pub fn color(&self, rgba: [f64; 4]) -> Self {
        let colour = Some(rgba.map(|value| (255.0 * value).round() as u8));
        Self { node: self.node.clone(), placement: Placement { colour, ..self.placement } }
    }

    /// One operation on any number of trees of one dimension.
    pub fn combine(dimension: usize, operation: Operation, trees: impl IntoIterator<Item = Self>) -> Self {
        let mut children = Vec::from_iter(trees);
        if children.iter().any(|child| child.dimension() != dimension) {
            return Self::new(dimension, Err(Error::Dimension(dimension)), Vec::new());
        }
        let is_void = match operation {
            Operation::Intersection => children.iter().any(Self::is_empty),
            Operation::Difference => children.first().is_some_and(Self::is_empty),
            _ => false,
        };
        children.retain(|child| !child.is_empty());
        match children.len() {
            1 if !is_void => children.remove(0),
            2.. if !is_void => Self::new(dimension, Ok(Kind::Boolean(operation)), children),
            _ => Self::empty(dimension),
        }
    }

    /// The same, where rounded numbers may have put the operands of its last step this far from being flush with each
    /// other or, in a revolution, with the axis. [`Tolerance::Auto`](polysect_geometry::Tolerance::Auto) absorbs that.
    #[must_use]
    pub fn with_noise(mut self, distance: f64) -> Self {
        let distance = distance / self.placement.transform.scale();
        if distance > self.node.noise && matches!(self.node.kind, Kind::Boolean(_) | Kind::Revolution(_)) {
            let Node { kind, dimension, children, .. } = &*self.node;
            let (kind, children) = (kind.clone(), children.clone());
            self.node = Arc::new(Node { kind, dimension: *dimension, children, noise: distance });
        }
        self
    }

    /// A region without its holes.
    #[must_use]
    pub fn fill(&self) -> Self {
        self.step([2, 2], Ok(Kind::Fill))
    }

    /// Its convex hull. That of a union is found from the operands, without uniting them.
    #[must_use]
    pub fn hull(&self) -> Self {
        self.step([self.dimension(); 2], Ok(Kind::Hull))
    }

    /// All points within a distance or, for a negative one, those so deep inside. A solid takes only the
    /// style's accuracy.
    #[must_use]
    pub fn offset(&self, distance: f64, style: Style) -> Self {
        let valid = require(distance.is_finite(), "the distance of an offset must be finite");
        self.step([self.dimension(); 2], valid.map(|()| Kind::Offset { distance, style }))
    }

    /// A region's offset, with the corners that OpenSCAD gives its arcs.
    #[must_use]
    pub fn rounded(&self, rounding: Rounding) -> Self {
        let valid = require(rounding.distance.is_finite(), "the distance of an offset must be finite");
        if rounding.distance == 0.0 {
            self.clone()
        } else {
            self.step([2, 2], valid.map(|()| Kind::Rounding(rounding)))
        }
    }

    /// All sums of one of its points and one of the other's.
    #[must_use]
    pub fn minkowski_sum(&self, other: &Self) -> Self {
        self.sum(other, false)
    }

    /// The same, but as in OpenSCAD an operand that turns out empty is passed over. In the plane, only the second is.
    #[must_use]
    pub fn minkowski(&self, other: &Self) -> Self {
        self.sum(other, true)
    }

    fn sum(&self, other: &Self, skips_empty: bool) -> Self {
        let dimension = self.dimension();
        let kind = if other.dimension() == dimension {
            Ok(Kind::MinkowskiSum { skips_empty })
        } else {
            Err(Error::Dimension(dimension))
        };
        Self::new(dimension, kind, vec![self.clone(), other.clone()])
    }

    /// A region, raised.
    #[must_use]
    pub fn extrude(&self, extrusion: Extrusion) -> Self {
        let kind = if extrusion.height == 0.0 { Kind::Empty } else { Kind::Extrusion(extrusion) };
        self.step([2, 3], extrusion.validate().map(|()| kind))
    }

    /// A region, turned.
    #[must_use]
    pub fn revolve(&self, revolution: Revolution) -> Self {
        let kind = if revolution.angle == 0.0 { Kind::Empty } else { Kind::Revolution(revolution) };
        self.step([2, 3], revolution.validate().map(|()| kind))
    }

    /// A solid's shadow on the xy plane.
    #[must_use]
    pub fn project(&self) -> Self {
        self.step([3, 2], Ok(Kind::Projection))
    }

    /// A solid's section at a height.
    #[must_use]
    pub fn slice(&self, height: f64) -> Self {
        self.step([3, 2], Ok(Kind::Section { height }))
    }

    /// The part of a solid where `a x + b y + c z <= d`.
    #[must_use]
    pub fn below(&self, plane: [f64; 4]) -> Self {
        self.step([3, 3], validate_plane(&plane).map(|()| Kind::Below { plane }))
    }

    /// Scaled about the origin until its box has this size. An axis whose size is zero stays as it is or, if
    /// it `follows`, is scaled as the axis with the largest size is.
    #[must_use]
    pub fn resize(&self, size: [f64; 3], follows: [bool; 3]) -> Self {
        let valid = require(are_sizes(&size), "a new size must be finite, and not negative");
        self.step([self.dimension(); 2], valid.map(|()| Kind::Resize { size, follows }))
    }
}

/// What its rings cover by [`FillRule::Auto`](polysect_geometry::FillRule::Auto).
impl From<Region> for Tree {
    fn from(region: Region) -> Self {
        Self::new(2, Ok(Kind::Region(Arc::new(region))), Vec::new())
    }
}

/// What it encloses, once it is [mended](Mesh::mend).
impl From<Mesh> for Tree {
    fn from(mesh: Mesh) -> Self {
        Self::of_mesh(Ok(mesh))
    }
}

/// The same, with the groups and colours of its faces.
impl From<Scene> for Tree {
    fn from(mut scene: Scene) -> Self {
        let flat = if scene.root.instances.is_empty() {
            Ok(())
        } else {
            scene.flattened().map(|root| scene.root = root)
        };
        scene.definitions.clear();
        Self::new(3, flat.map(|()| Kind::Scene(Arc::new(scene))).map_err(Error::from), Vec::new())
    }
}
