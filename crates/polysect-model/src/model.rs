//! Models whose dimension is part of their type.

use std::array::from_fn;
use std::ops::{Add, BitAnd, BitOr, BitXor, Sub};

use polysect_geometry::{Mesh, Operation, Region};
use polysect_scene::Scene;

use crate::error::Error;
use crate::evaluate::Evaluated;
use crate::extrusion::Extrusion;
use crate::revolution::Revolution;
use crate::segments::Segments;
use crate::transform::Transform;
use crate::tree::Tree;

/// A [`Sketch`] or a [`Part`]. It never changes, and a clone shares all of it.
///
/// `+` and `|` unite, `-` subtracts, `&` intersects, and `^` keeps what just one of two covers. Angles are in
/// degrees. Where a number of `segments` is asked for, 0 gives 64.
///
/// ```
/// use polysect_model::Part;
/// use polysect_geometry::Operation;
///
/// let spoke = Part::cube([4.0, 1.0, 1.0], false).translate([0.5, -0.5, 0.0]);
/// let cross = Part::combine(Operation::Union, [0.0, 90.0, 180.0, 270.0].map(|it| spoke.rotate([0.0, 0.0, it])));
/// assert_eq!(cross.to_mesh()?.volume(), 16.0);
/// assert_eq!(cross.hull().slice(0.5).to_region()?.area(), 49.0);
/// # Ok::<(), polysect_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model<const D: usize>(Tree);

/// A 2D model.
pub type Sketch = Model<2>;
/// A 3D model.
pub type Part = Model<3>;

fn in_space<const D: usize>(vector: [f64; D], rest: f64) -> [f64; 3] {
    from_fn(|axis| vector.get(axis).copied().unwrap_or(rest))
}

impl<const D: usize> Model<D> {
    /// One operation on any number of models. Of none, it is empty.
    pub fn combine(operation: Operation, models: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self(Tree::combine(D, operation, models.into_iter().map(|model| model.into().0)))
    }

    /// Its image under any affine map: a [`Transform`], or the rows of a matrix with the shift last in each.
    #[must_use]
    pub fn transform(&self, transform: impl Into<Transform>) -> Self {
        Self(self.0.transform(&transform.into()))
    }

    /// Shifted.
    #[must_use]
    pub fn translate(&self, shift: [f64; D]) -> Self {
        self.transform(Transform::translation(in_space(shift, 0.0)))
    }

    /// Scaled about the origin, by a factor for each axis.
    #[must_use]
    pub fn scale(&self, factors: [f64; D]) -> Self {
        self.transform(Transform::scaling(in_space(factors, 1.0)))
    }

    /// Reflected in the plane or line through the origin that has this normal.
    #[must_use]
    pub fn mirror(&self, normal: [f64; D]) -> Self {
        self.transform(Transform::mirror(in_space(normal, 0.0)))
    }

    /// With all faces in one colour: red, green, blue and opacity, each from 0 to 1. A face that a
    /// subtracted part leaves has that part's colour.
    #[must_use]
    pub fn color(&self, rgba: [f64; 4]) -> Self {
        Self(self.0.color(rgba))
    }

    /// Its convex hull. That of a union is found from the operands, without uniting them.
    #[must_use]
    pub fn hull(&self) -> Self {
        Self(self.0.hull())
    }

    /// All points within a distance or, for a negative one, those so deep inside. Corners become round.
    #[must_use]
    pub fn offset(&self, distance: f64) -> Self {
        Self(self.0.offset(distance, Default::default()))
    }

    /// All sums of one of its points and one of the other's.
    #[must_use]
    pub fn minkowski_sum(&self, other: &Self) -> Self {
        Self(self.0.minkowski_sum(&other.0))
    }

    /// Its untyped form, to [evaluate](Tree::evaluate) with options.
    pub fn tree(&self) -> &Tree {
        &self.0
    }
}

impl Sketch {
    /// A rectangle with a corner at the origin, or centred there.
    pub fn square(size: [f64; 2], center: bool) -> Self {
        Self(Tree::square(size, center))
    }

    /// A regular polygon about the origin, with a corner on the x axis.
    pub fn circle(radius: f64, segments: usize) -> Self {
        Self(Tree::circle(radius, Segments::Count(segments)))
    }

    /// What a ring of points encloses, by the even-odd rule.
    pub fn polygon(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Region::from_ring(points).into()
    }

    /// The outlines of a text, in the system's fonts. [`Text::outline`](crate::Text::outline) takes others too, and
    /// tells if one font stands in for another.
    #[cfg(feature = "text")]
    pub fn text(text: crate::text::Text) -> Self {
        Self(Tree::text(&text))
    }

    /// Without its holes.
    #[must_use]
    pub fn fill(&self) -> Self {
        Self(self.0.fill())
    }

    /// Turned counter-clockwise about the origin. Quarter turns are exact.
    #[must_use]
    pub fn rotate(&self, degrees: f64) -> Self {
        self.transform(Transform::rotation([0.0, 0.0, degrees]))
    }

    /// Raised from z = 0, to a height or as an [`Extrusion`] says.
    pub fn extrude(&self, extrusion: impl Into<Extrusion>) -> Part {
        Model(self.0.extrude(extrusion.into()))
    }

    /// Turned about its y axis, which becomes z. `segments` are those of a full turn.
    ///
    /// ```
    /// let cone = polysect_model::Sketch::polygon([[0.0, 0.0], [2.0, 0.0], [0.0, 3.0]]);
    /// assert_eq!(cone.revolve(4, 180.0).to_mesh()?.volume(), 4.0);
    /// # Ok::<(), polysect_model::Error>(())
    /// ```
    pub fn revolve(&self, segments: usize, degrees: f64) -> Part {
        Model(self.0.revolve(Revolution::new(degrees, Segments::Count(segments))))
    }

    /// Computes its valid region. Each call does so anew.
    pub fn to_region(&self) -> Result<Region, Error> {
        match self.0.evaluate(&Default::default(), true)? {
            Evaluated::Region(region) => Ok(region),
            Evaluated::Solid { .. } => Err(Error::Dimension(2)),
        }
    }
}

impl Part {
    /// A box with a corner at the origin, or centred there.
    pub fn cube(size: [f64; 3], center: bool) -> Self {
        Self(Tree::cube(size, center))
    }

    /// A sphere about the origin: rings of that many segments, and half as many rings, none at a pole.
    pub fn sphere(radius: f64, segments: usize) -> Self {
        Self(Tree::sphere(radius, Segments::Count(segments)))
    }

    /// A cylinder or a cone along z, which stands on the origin or is centred there.
    pub fn cylinder(height: f64, radius_low: f64, radius_high: f64, segments: usize, center: bool) -> Self {
        Self(Tree::cylinder(height, [radius_low, radius_high], Segments::Count(segments), center))
    }

    /// What faces enclose. Each lists its points counter-clockwise, as seen from outside.
    pub fn polyhedron(
        points: impl IntoIterator<Item = [f64; 3]>,
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Self {
        Self(Tree::of_mesh(Mesh::from_polygons(points, faces).map_err(Error::from)))
    }

    /// Turned about x, then y, then z. Quarter turns are exact.
    #[must_use]
    pub fn rotate(&self, degrees: [f64; 3]) -> Self {
        self.transform(Transform::rotation(degrees))
    }

    /// The parts where `a x + b y + c z` is below `d` and above it.
    pub fn split(&self, plane: [f64; 4]) -> [Self; 2] {
        [plane, plane.map(|number| -number)].map(|plane| Self(self.0.below(plane)))
    }

    /// The part that a normal points into, from a plane at this distance from the origin.
    #[must_use]
    pub fn trim_by_plane(&self, [a, b, c]: [f64; 3], offset: f64) -> Self {
        Self(self.0.below([-a, -b, -c, -offset * a.hypot(b).hypot(c)]))
    }

    /// Its section at a height. [`slice`](crate::slice()) cuts many at once.
    pub fn slice(&self, height: f64) -> Sketch {
        Model(self.0.slice(height))
    }

    /// Its shadow on the xy plane.
    pub fn project(&self) -> Sketch {
        Model(self.0.project())
    }

    /// Computes its valid mesh. Each call does so anew; `Part::from(mesh)` builds on the result.
    pub fn to_mesh(&self) -> Result<Mesh, Error> {
        match self.0.evaluate(&Default::default(), true)? {
            Evaluated::Solid { scene, faults } if faults.is_empty() => Ok(scene.root.mesh),
            Evaluated::Solid { scene, faults } => {
                Err(Error::Invalid { mesh: Box::new(scene.root.mesh), faults })
            }
            Evaluated::Region(_) => Err(Error::Dimension(3)),
        }
    }

    /// Computes its [connected parts](crate::connected_parts).
    pub fn decompose(&self) -> Result<Vec<Mesh>, Error> {
        Ok(crate::parts::connected_parts(&self.to_mesh()?)?.into_iter().map(|(mesh, _)| mesh).collect())
    }
}

impl<const D: usize> From<&Self> for Model<D> {
    fn from(model: &Self) -> Self {
        model.clone()
    }
}

impl<const D: usize> From<Model<D>> for Tree {
    fn from(model: Model<D>) -> Self {
        model.0
    }
}

impl From<Region> for Sketch {
    fn from(region: Region) -> Self {
        Self(region.into())
    }
}

impl From<Mesh> for Part {
    fn from(mesh: Mesh) -> Self {
        Self(mesh.into())
    }
}

impl From<Scene> for Part {
    fn from(scene: Scene) -> Self {
        Self(scene.into())
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $operation:ident),*) => {$(
        impl<const D: usize, T: Into<Model<D>>> $name<T> for Model<D> {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                Self::combine(Operation::$operation, [self, other.into()])
            }
        }

        impl<const D: usize, T: Into<Model<D>>> $name<T> for &Model<D> {
            type Output = Model<D>;

            fn $method(self, other: T) -> Model<D> {
                self.clone().$method(other)
            }
        }
    )*};
}
operators!(Add add Union, BitOr bitor Union, Sub sub Difference, BitAnd bitand Intersection, BitXor bitxor Xor);
