//! A shape of any kind, and its figures as it stands.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use polysect_geometry::{Bounds, Counts, Fault, Mesh, Moments, Precision, Region};
use polysect_io::{Format, Frame, Geometry};
use polysect_layers::{Feature, Layer};
use polysect_model::{Model, Tree};
use polysect_partition::Solid;
use polysect_polysolid::Polysolid;
use polysect_scene::Scene;

use crate::error::{Error, Result};
use crate::pending::{Evaluation, Pending, Recipe, Settings};

/// Whether the build has all engines, grids and map layers. If not, each way to those is guarded by this constant, so
/// that the linker leaves them out.
pub(crate) const IS_WHOLE: bool = cfg!(feature = "operations");

/// Polygons, map features, faces, points, an exact solid or a model, with where they came from.
///
/// A shape never changes, and a clone shares its arrays.
///
/// ```
/// use polysect_shape::Shape;
/// use polysect_geometry::Region;
///
/// let plot = Shape::from(Region::rectangle([0.0, 0.0], [3.0, 2.0]));
/// assert_eq!((plot.dimension(), plot.measure()?), (2, Some(6.0)));
/// assert_eq!(plot.region()?.polygon_count(), 1);
/// assert!(plot.mesh().is_err());
/// # Ok::<(), polysect_shape::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shape {
    content: Content,
    /// Absent for most small shapes, which so stay cheap.
    pub(crate) origin: Option<Arc<Origin>>,
    /// The floats that an operation rounded it to. Such a shape needs no mending.
    pub(crate) rounded_to: Option<Precision>,
    /// Whether it is the boundary of an exact solid, and so known to be closed.
    pub(crate) is_solid: bool,
    /// Whether it was made from operands that 32-bit floats are fine enough for.
    pub(crate) is_near: bool,
    /// What it is a transform of. If that is a valid solid, so must this be when it is written.
    pub(crate) preimage: Option<Arc<Self>>,
    /// The floats that it came from.
    pub(crate) stored: Precision,
}

#[derive(Clone, Debug)]
enum Content {
    Given(Arc<Geometry>),
    Pending(Arc<Pending>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub name: Option<String>,
    pub format: Option<Format>,
    pub frame: Frame,
    /// Whether its file has attributes that it lacks.
    pub drops_attributes: bool,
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

    /// The same shape, with coordinates that refer to another frame. Nothing is converted.
    #[must_use]
    pub fn with_frame(self, frame: Frame) -> Self {
        let origin = Origin { frame, ..self.origin.as_deref().cloned().unwrap_or_default() };
        Self { origin: Some(Arc::new(origin)), ..self }
    }

    /// The same shape, known to have come from such floats. The default tolerance in 3D absorbs their noise.
    #[must_use]
    pub fn stored_as(self, stored: Precision) -> Self {
        Self { stored, ..self }
    }

    /// Another geometry, with the same name, frame and noise.
    #[must_use]
    pub fn with_geometry(&self, geometry: Geometry) -> Self {
        Self { origin: self.origin.clone(), stored: self.stored, ..geometry.into() }
    }

    fn of(content: Content) -> Self {
        Self {
            content,
            origin: None,
            rounded_to: None,
            is_solid: false,
            is_near: false,
            preimage: None,
            stored: Precision::Double,
        }
    }

    pub(crate) fn of_recipe(recipe: Recipe) -> Self {
        Self::of(Content::Pending(Arc::new(Pending { recipe, known: OnceLock::new() })))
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

    /// What it consists of. The first call evaluates a [pending](Self::is_pending) shape, which may fail.
    pub fn geometry(&self) -> Result<&Geometry> {
        let evaluation = match &self.content {
            Content::Given(geometry) => return Ok(geometry),
            Content::Pending(pending) => {
                pending.usual(&Default::default()).map_err(|error| self.blame(error))?
            }
        };
        Error::require_valid(&evaluation.faults).map_err(|error| {
            error.advise("[union] of it alone, with a <tolerance> or <accept_faults>, may help")
        })?;
        Ok(&evaluation.geometry)
    }

    /// The same, without a copy unless a clone shares it.
    pub fn into_geometry(self) -> Result<Geometry> {
        match self.content {
            Content::Given(geometry) => Ok(Arc::unwrap_or_clone(geometry)),
            Content::Pending(_) => self.geometry().cloned(),
        }
    }

    /// Says that an error is about this shape, if it has a name.
    pub(crate) fn blame(&self, error: Error) -> Error {
        if let Some(name) = self.name() { error.about(name) } else { error }
    }

    /// What a pending shape comes to, and the faults that rounding left. Others are as they are.
    pub(crate) fn evaluated(&self, options: &Settings) -> Result<(Self, Vec<Fault>)> {
        let Content::Pending(pending) = &self.content else { return Ok((self.clone(), Vec::new())) };
        let found = if pending.is_usual(options) {
            pending.usual(options).cloned()
        } else {
            pending.recipe.evaluate(options)
        };
        let Evaluation { geometry, precision, faults } = found.map_err(|error| self.blame(error))?;
        Ok((Self { content: Content::Given(geometry), rounded_to: Some(precision), ..self.clone() }, faults))
    }

    /// Whether its geometry takes work to find: it is a model, or a solid that was
    /// [kept exact](crate::Options::keep_exact).
    pub fn is_pending(&self) -> bool {
        self.recipe().is_some()
    }

    /// Whether it is a solid that is kept exact. Its measure and its bounds then take next to no time.
    pub fn is_kept_exact(&self) -> bool {
        self.solid().is_some()
    }

    fn recipe(&self) -> Option<&Recipe> {
        if let Content::Pending(pending) = &self.content { Some(&pending.recipe) } else { None }
    }

    /// Its exact form, if it was kept so, and the options that made it.
    pub(crate) fn solid(&self) -> Option<(&Solid, &polysect_partition::Options)> {
        if let Some(Recipe::Solid(solid, options)) = self.recipe() { Some((solid, options)) } else { None }
    }

    /// Its tree, if it is a model that has no valid shape yet. Building on such a shape keeps a chain of
    /// steps, each of which is measured, from evaluating all earlier ones again.
    pub(crate) fn waiting_tree(&self) -> Option<&Tree> {
        let Content::Pending(pending) = &self.content else { return None };
        let Recipe::Model(tree) = &pending.recipe else { return None };
        (!matches!(pending.known.get(), Some(Ok(done)) if done.faults.is_empty())).then_some(tree)
    }

    /// Its geometry, unless it is pending.
    pub(crate) fn given(&self) -> Option<&Geometry> {
        if let Content::Given(geometry) = &self.content { Some(geometry) } else { None }
    }

    /// The dimension of its space.
    pub fn dimension(&self) -> usize {
        match self.recipe() {
            Some(Recipe::Model(tree)) => tree.dimension(),
            _ => self.given().map_or(3, Geometry::dimension),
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
        if let Some(Geometry::Polysolid(exact)) = self.given().filter(|_| IS_WHOLE) {
            Some(exact)
        } else {
            None
        }
    }

    /// Its features, if it is a layer, and otherwise none.
    pub fn features(&self) -> &[Feature] {
        if let Some(Geometry::Layer(layer)) = self.given() { &layer.features } else { &[] }
    }

    /// A region is one feature.
    pub(crate) fn layer(&self) -> Result<Cow<'_, Layer>> {
        match self.geometry()? {
            Geometry::Layer(layer) => Ok(Cow::Borrowed(layer)),
            _ => Ok(Cow::Owned(Layer::from_iter([Feature::from(self.region()?.into_owned())]))),
        }
    }

    pub(crate) fn scene(&self) -> Option<&Scene> {
        if let Some(Geometry::Scene(scene)) = self.given() { Some(scene) } else { None }
    }

    /// A mesh whose faces have the labels and attributes of their `sources` among this shape's.
    pub(crate) fn bequeath(&self, mesh: Mesh, sources: impl IntoIterator<Item = u32>) -> Result<Geometry> {
        let sources = sources.into_iter().map(|face| (0, face as usize));
        Ok(match self.scene() {
            None => Geometry::Mesh(mesh),
            scene => Geometry::Scene(Box::new(Scene::inheriting(mesh, &[scene], sources)?)),
        })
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

    #[inline(always)]
    fn body(&self) -> Result<Body<'_>> {
        match self.polysolid() {
            Some(exact) if IS_WHOLE => Ok(Body::Exact(exact)),
            _ if self.dimension() == 2 => self.region().map(Body::Region),
            _ => self.mesh().map(Body::Mesh),
        }
    }

    /// Whether it has no polygon or face or, if it is a polysolid, no point.
    pub fn is_empty(&self) -> Result<bool> {
        if let Some((solid, _)) = self.solid() {
            return Ok(solid.is_empty());
        }
        Ok(match self.body()? {
            Body::Region(region) => region.is_empty(),
            Body::Mesh(mesh) => mesh.is_empty(),
            Body::Exact(exact) => exact.is_empty(),
        })
    }

    /// Whether it has no [open edge](Mesh::is_closed). Only a mesh can have one.
    ///
    /// ```
    /// use polysect_geometry::Mesh;
    /// use polysect_shape::Shape;
    ///
    /// let sheet = Mesh::from_polygons([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[0, 1, 2]])?;
    /// assert!(!Shape::from(sheet).is_closed()?);
    /// assert!(Shape::from(Mesh::cuboid([0.0; 3], [1.0; 3])).is_closed()?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_closed(&self) -> Result<bool> {
        if self.is_solid || self.is_kept_exact() {
            return Ok(true);
        }
        Ok(match self.body()? {
            Body::Mesh(mesh) => mesh.is_closed(),
            Body::Region(_) | Body::Exact(_) => true,
        })
    }

    /// Its area, volume and so on, unless it is unbounded.
    ///
    /// Like the other figures, it is that of the shape as it stands, so it means most for a valid one.
    /// [`covered`](Shape::covered) gives a valid shape of the same points.
    pub fn measure(&self) -> Result<Option<f64>> {
        if let Some((solid, _)) = self.solid() {
            return Ok(Some(solid.volume()));
        }
        Ok(match self.body()? {
            Body::Region(region) => Some(region.area()),
            Body::Mesh(mesh) => Some(mesh.volume()),
            Body::Exact(exact) => exact.measure(),
        })
    }

    /// The area of its faces, if it is a mesh or a bounded solid in 3D. A mesh may be open.
    pub fn surface_area(&self) -> Result<Option<f64>> {
        Ok(self.surface()?.map(|mesh| mesh.surface_area()))
    }

    /// The [handles](Mesh::genus) of its surface, if it has a [`surface_area`](Self::surface_area) and is a manifold.
    pub fn genus(&self) -> Result<Option<usize>> {
        Ok(self.surface()?.and_then(|mesh| mesh.genus()))
    }

    fn surface(&self) -> Result<Option<Cow<'_, Mesh>>> {
        Ok(match self.body()? {
            Body::Mesh(mesh) => Some(mesh),
            Body::Exact(exact) if exact.dimension() == 3 && exact.is_bounded() => {
                Some(Cow::Owned(crate::plain::polysolids::rounded(exact, &Default::default())?.mesh))
            }
            _ => None,
        })
    }

    /// Its least and its greatest coordinates, unless it is empty or unbounded.
    pub fn bounds(&self) -> Result<Option<[Vec<f64>; 2]>> {
        fn corners<const D: usize>(bounds: Bounds<D>) -> [Vec<f64>; 2] {
            [bounds.min, bounds.max].map(|corner| corner.coords.as_slice().to_vec())
        }
        if let Some((solid, _)) = self.solid() {
            return Ok(solid.bounds().map(corners));
        }
        Ok(match self.body()? {
            Body::Region(region) => region.bounds().map(corners),
            Body::Mesh(mesh) => mesh.bounds().map(corners),
            Body::Exact(exact) => exact.bounds(),
        })
    }

    /// Its mass properties, unless it is empty or unbounded.
    pub fn moments(&self) -> Result<Option<Moments>> {
        Ok(match self.body()? {
            Body::Region(region) => region.moments(),
            Body::Mesh(mesh) => mesh.moments(),
            Body::Exact(exact) => exact.moments(),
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
                let Counts { vertices, edges, faces, components } = exact.counts();
                let faces = if exact.dimension() == 2 { components } else { faces };
                Counts { vertices, edges, faces, components }
            }
        })
    }
}

impl From<Geometry> for Shape {
    fn from(geometry: Geometry) -> Self {
        Self::of(Content::Given(Arc::new(geometry)))
    }
}

impl From<Tree> for Shape {
    fn from(tree: Tree) -> Self {
        Self::of_recipe(Recipe::Model(tree))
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
