//! A shape of any kind, and its figures as it stands.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use polysect_io::{Feature, Format, Frame, Layer, Shape as Geometry};
use polysect_model::{Evaluated, Model, Tree};
use polysect_polysolid::Polysolid;
use polysect_topology::{Bounds, Mesh, Precision, Region, Scene};

use crate::error::{Error, ErrorKind, Result};

/// Polygons, map features, faces, points, an exact solid or a model, with where they came from.
///
/// A shape never changes, and a clone shares its arrays.
///
/// ```
/// use polysect_shape::Shape;
/// use polysect_topology::Region;
///
/// let plot = Shape::from(Region::rectangle([0.0, 0.0], [3.0, 2.0]));
/// assert_eq!((plot.dimension(), plot.measure()?), (2, Some(6.0)));
/// assert_eq!(plot.region()?.polygon_count(), 1);
/// assert!(plot.mesh().is_err());
/// # Ok::<(), polysect_shape::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shape {
    content: Arc<Content>,
    /// Absent for most small shapes, which so stay cheap.
    pub(crate) origin: Option<Arc<Origin>>,
    /// The floats that an operation rounded it to. Such a shape needs no mending.
    pub(crate) rounded_to: Option<Precision>,
}

#[derive(Debug)]
enum Content {
    Given(Geometry),
    /// It is evaluated with the default options when its geometry is first asked for.
    Model {
        tree: Tree,
        evaluation: OnceLock<Result<Evaluation>>,
    },
}

/// What a model comes to.
#[derive(Debug)]
pub(crate) struct Evaluation {
    pub shape: Shape,
    pub faults: Vec<polysect_topology::Fault<3>>,
}

impl Evaluation {
    pub fn new(tree: &Tree, options: &polysect_model::Options) -> Result<Self> {
        let (geometry, faults) = match tree.evaluate(options)? {
            Evaluated::Region(region) => (Geometry::Region(region), Vec::new()),
            Evaluated::Solid { scene, faults, .. } if scene.root.labels.is_empty() => {
                (Geometry::Mesh(scene.root.mesh), faults)
            }
            Evaluated::Solid { scene, faults, .. } => (Geometry::Scene(scene), faults),
        };
        let precision = if tree.dimension() == 3 { options.solids.precision } else { Precision::Double };
        Ok(Self { shape: Shape { rounded_to: Some(precision), ..geometry.into() }, faults })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub name: Option<String>,
    pub format: Option<Format>,
    pub frame: Frame,
}

/// How many parts of each kind a shape has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Corners.
    pub vertices: usize,
    /// Edges.
    pub edges: usize,
    /// Polygons in 2D, and otherwise pieces of the boundary.
    pub faces: usize,
    /// Connected parts of the interior.
    pub components: usize,
}

/// The mass properties of a shape, at unit density.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// The centre of mass.
    pub centroid: Vec<f64>,
    /// The rows of the inertia tensor about the centroid.
    pub inertia: Vec<Vec<f64>>,
}

/// The three kinds of shape that have figures.
enum Body<'a> {
    Region(Cow<'a, Region>),
    Mesh(Cow<'a, Mesh>),
    Exact(&'a Polysolid),
}

impl Shape {
    /// The same shape, under a name for notes and errors.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        let origin =
            Origin { name: Some(name.into()), ..self.origin.as_deref().cloned().unwrap_or_default() };
        Self { origin: Some(Arc::new(origin)), ..self }
    }

    /// Another geometry from the same origin.
    pub(crate) fn with_geometry(&self, geometry: Geometry) -> Self {
        Self { origin: self.origin.clone(), ..geometry.into() }
    }

    /// Its name, such as that of its file.
    pub fn name(&self) -> Option<&str> {
        self.origin.as_ref()?.name.as_deref()
    }

    /// The format of its file.
    pub fn format(&self) -> Option<Format> {
        self.origin.as_ref()?.format
    }

    /// What its coordinates refer to. A result has the frame of its operands.
    pub fn frame(&self) -> Option<&Frame> {
        self.origin.as_ref().map(|origin| &origin.frame)
    }

    /// What it consists of. A model is evaluated by the first call, which may fail.
    pub fn geometry(&self) -> Result<&Geometry> {
        match &*self.content {
            Content::Given(geometry) => Ok(geometry),
            Content::Model { tree, evaluation } => {
                match self.evaluation(tree, evaluation, &Default::default())? {
                    Evaluation { shape, faults } if faults.is_empty() => shape.geometry(),
                    Evaluation { faults, .. } => {
                        let message = format!("rounding left the model invalid: {}", faults[0]);
                        Err(Error::new(ErrorKind::InvalidResult, message)
                            .advise("[union] of it alone, with a <tolerance>, may help"))
                    }
                }
            }
        }
    }

    /// The same, without a copy unless a clone shares it.
    pub fn into_geometry(self) -> Result<Geometry> {
        match Arc::try_unwrap(self.content) {
            Ok(Content::Given(geometry)) => Ok(geometry),
            other => {
                Self { content: other.map_or_else(|shared| shared, Arc::new), ..self }.geometry().cloned()
            }
        }
    }

    /// Two threads may both evaluate it. If one waited instead, a task that it had taken on might be the
    /// one that the other waits for.
    fn evaluation<'a>(
        &self,
        tree: &Tree,
        known: &'a OnceLock<Result<Evaluation>>,
        options: &polysect_model::Options,
    ) -> Result<&'a Evaluation> {
        let evaluation = known.get().unwrap_or_else(|| {
            let found = Evaluation::new(tree, options);
            known.get_or_init(|| found)
        });
        evaluation.as_ref().map_err(|error| self.blame(error.clone()))
    }

    /// Says that an error is about this shape, if it has a name.
    pub(crate) fn blame(&self, error: Error) -> Error {
        if let Some(name) = self.name() { error.about(name) } else { error }
    }

    /// A model as the shape that it comes to, even with faults, to be an operand. Others are as they are.
    pub(crate) fn evaluated(&self, options: &polysect_model::Options) -> Result<Self> {
        let Content::Model { tree, evaluation } = &*self.content else { return Ok(self.clone()) };
        let shape = if options.solids == Default::default() && !options.plain {
            self.evaluation(tree, evaluation, options)?.shape.clone()
        } else {
            Evaluation::new(tree, options).map_err(|error| self.blame(error))?.shape
        };
        Ok(Self { origin: self.origin.clone(), ..shape })
    }

    /// Whether it is a model, whose geometry takes work to find.
    pub fn is_model(&self) -> bool {
        self.tree().is_some()
    }

    /// Its tree, if it is a model.
    pub(crate) fn tree(&self) -> Option<&Tree> {
        if let Content::Model { tree, .. } = &*self.content { Some(tree) } else { None }
    }

    /// The same, unless it has a valid shape already. Building on that keeps a chain of steps, each of which
    /// is measured, from evaluating all earlier ones again.
    pub(crate) fn waiting_tree(&self) -> Option<&Tree> {
        let Content::Model { tree, evaluation } = &*self.content else { return None };
        (!matches!(evaluation.get(), Some(Ok(done)) if done.faults.is_empty())).then_some(tree)
    }

    /// Its geometry, unless it is a model.
    pub(crate) fn given(&self) -> Option<&Geometry> {
        if let Content::Given(geometry) = &*self.content { Some(geometry) } else { None }
    }

    /// The dimension of its space.
    pub fn dimension(&self) -> usize {
        match &*self.content {
            Content::Given(geometry) => geometry.dimension(),
            Content::Model { tree, .. } => tree.dimension(),
        }
    }

    /// All its polygons, if it is a region or a layer.
    pub fn region(&self) -> Result<Cow<'_, Region>> {
        match self.geometry()? {
            Geometry::Region(region) => Ok(Cow::Borrowed(region)),
            Geometry::Layer(_) => Ok(Cow::Owned(self.regions().flat_map(Region::polygons).collect())),
            _ => Err(self.is_not("polygons")),
        }
    }

    /// All its faces, if it is a mesh or a scene.
    pub fn mesh(&self) -> Result<Cow<'_, Mesh>> {
        match self.geometry()? {
            Geometry::Mesh(mesh) => Ok(Cow::Borrowed(mesh)),
            Geometry::Scene(scene) if scene.root.instances.is_empty() => Ok(Cow::Borrowed(&scene.root.mesh)),
            Geometry::Scene(scene) => Ok(Cow::Owned(scene.flattened()?.mesh)),
            _ => Err(self.is_not("a mesh")),
        }
    }

    /// Its exact form, if it is a polysolid.
    pub fn polysolid(&self) -> Option<&Polysolid> {
        if let Some(Geometry::Polysolid(exact)) = self.given() { Some(exact) } else { None }
    }

    /// Its features, if it is a layer, and otherwise none.
    pub fn features(&self) -> &[Feature] {
        if let Some(Geometry::Layer(layer)) = self.given() { &layer.features } else { &[] }
    }

    /// A region is one feature.
    pub(crate) fn layer(&self) -> Result<Cow<'_, Layer>> {
        match self.geometry() {
            Geometry::Layer(layer) => Ok(Cow::Borrowed(layer)),
            _ => Ok(Cow::Owned(Layer::from_iter([Feature::from(self.region()?.into_owned())]))),
        }
    }

    pub(crate) fn scene(&self) -> Option<&Scene> {
        if let Some(Geometry::Scene(scene)) = self.given() { Some(scene) } else { None }
    }

    /// Whether it is only a list of points.
    pub fn is_points(&self) -> bool {
        matches!(self.given(), Some(Geometry::Points2(_) | Geometry::Points3(_)))
    }

    /// One for a region, or one for each feature of a layer.
    pub(crate) fn regions(&self) -> impl Iterator<Item = &Region> {
        let whole = if let Some(Geometry::Region(region)) = self.given() { Some(region) } else { None };
        whole.into_iter().chain(self.features().iter().map(|feature| &feature.region))
    }

    fn is_not(&self, wanted: &str) -> Error {
        let kind = match self.dimension() {
            _ if self.polysolid().is_some() => "polysolid",
            _ if self.is_points() => "list of points",
            2 => "region",
            _ => "mesh",
        };
        Error::input(format!("expected {wanted}, but found a {}D {kind}", self.dimension()))
    }

    fn body(&self) -> Result<Body<'_>> {
        match self.polysolid() {
            Some(exact) => Ok(Body::Exact(exact)),
            None if self.dimension() == 2 => self.region().map(Body::Region),
            None => self.mesh().map(Body::Mesh),
        }
    }

    /// Whether it has no polygon or face or, if it is a polysolid, no point.
    pub fn is_empty(&self) -> Result<bool> {
        Ok(match self.body()? {
            Body::Region(region) => region.is_empty(),
            Body::Mesh(mesh) => mesh.is_empty(),
            Body::Exact(exact) => exact.is_empty(),
        })
    }

    /// Its area, volume and so on, unless it is unbounded.
    ///
    /// Like the other figures, it is that of the shape as it stands, so it means most for a valid one.
    /// [`covered`](crate::covered) gives a valid shape of the same points.
    pub fn measure(&self) -> Result<Option<f64>> {
        Ok(match self.body()? {
            Body::Region(region) => Some(region.area()),
            Body::Mesh(mesh) => Some(mesh.volume()),
            Body::Exact(exact) => exact.measure(),
        })
    }

    /// Its least and its greatest coordinates, unless it is empty or unbounded.
    pub fn bounds(&self) -> Result<Option<[Vec<f64>; 2]>> {
        fn corners<const D: usize>(bounds: Bounds<D>) -> [Vec<f64>; 2] {
            [bounds.min, bounds.max].map(|corner| corner.coords.as_slice().to_vec())
        }
        Ok(match self.body()? {
            Body::Region(region) => region.bounds().map(corners),
            Body::Mesh(mesh) => mesh.bounds().map(corners),
            Body::Exact(exact) => exact.bounds(),
        })
    }

    /// Its mass properties, unless it is empty or unbounded.
    pub fn moments(&self) -> Result<Option<Moments>> {
        fn listed<const D: usize>(moments: polysect_topology::Moments<D>) -> Moments {
            let inertia = moments.inertia.as_slice().chunks(D).map(<[f64]>::to_vec).collect();
            Moments { centroid: moments.centroid.coords.as_slice().to_vec(), inertia }
        }
        Ok(match self.body()? {
            Body::Region(region) => region.moments().map(listed),
            Body::Mesh(mesh) => mesh.moments().map(listed),
            Body::Exact(exact) => exact
                .moments()
                .map(|moments| Moments { centroid: moments.centroid, inertia: moments.inertia }),
        })
    }

    /// How many parts of each kind it has.
    pub fn counts(&self) -> Result<Counts> {
        Ok(match self.body()? {
            Body::Region(region) => {
                let (vertices, polygons) = (region.coordinates().len(), region.polygon_count());
                Counts { vertices, edges: vertices, faces: polygons, components: polygons }
            }
            Body::Mesh(mesh) => Counts {
                vertices: mesh.coordinates().len(),
                edges: mesh.edge_count(),
                faces: mesh.face_count(),
                components: mesh.component_count(),
            },
            Body::Exact(exact) => {
                let polysect_polysolid::Counts { vertices, edges, faces, components, .. } = exact.counts();
                let faces = if exact.dimension() == 2 { components } else { faces };
                Counts { vertices, edges, faces, components }
            }
        })
    }
}

impl From<Geometry> for Shape {
    fn from(geometry: Geometry) -> Self {
        Self { content: Arc::new(Content::Given(geometry)), origin: None, rounded_to: None }
    }
}

impl From<Tree> for Shape {
    fn from(tree: Tree) -> Self {
        Self {
            content: Arc::new(Content::Model { tree, evaluation: OnceLock::new() }),
            origin: None,
            rounded_to: None,
        }
    }
}

impl<const D: usize> From<Model<D>> for Shape {
    fn from(model: Model<D>) -> Self {
        Tree::from(model).into()
    }
}

macro_rules! from_kinds {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Shape {
            fn from(kind: $kind) -> Self {
                Geometry::$kind(kind.into()).into()
            }
        }
    )*};
}
from_kinds!(Region, Layer, Mesh, Scene, Polysolid);
