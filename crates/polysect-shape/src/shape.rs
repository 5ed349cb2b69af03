//! A shape of any kind, and its figures as it stands.

use std::borrow::Cow;
use std::sync::Arc;

use polysect_io::{Feature, Format, Frame, Layer, Shape as Geometry};
use polysect_polysolid::Polysolid;
use polysect_topology::{Bounds, Mesh, Precision, Region, Scene};

use crate::error::{Error, Result};

/// Polygons, map features, faces, points or an exact solid, with where they came from.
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
    geometry: Arc<Geometry>,
    /// Absent for most small shapes, which so stay cheap.
    pub(crate) origin: Option<Arc<Origin>>,
    /// The floats that an operation rounded it to. Such a shape needs no mending.
    pub(crate) rounded_to: Option<Precision>,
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

    /// What it consists of.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// The same, without a copy unless a clone shares it.
    pub fn into_geometry(self) -> Geometry {
        Arc::unwrap_or_clone(self.geometry)
    }

    /// The dimension of its space.
    pub fn dimension(&self) -> usize {
        self.geometry.dimension()
    }

    /// All its polygons, if it is a region or a layer.
    pub fn region(&self) -> Result<Cow<'_, Region>> {
        match self.geometry() {
            Geometry::Region(region) => Ok(Cow::Borrowed(region)),
            Geometry::Layer(_) => Ok(Cow::Owned(self.regions().flat_map(Region::polygons).collect())),
            _ => Err(self.is_not("polygons")),
        }
    }

    /// All its faces, if it is a mesh or a scene.
    pub fn mesh(&self) -> Result<Cow<'_, Mesh>> {
        match self.geometry() {
            Geometry::Mesh(mesh) => Ok(Cow::Borrowed(mesh)),
            Geometry::Scene(scene) if scene.root.instances.is_empty() => Ok(Cow::Borrowed(&scene.root.mesh)),
            Geometry::Scene(scene) => Ok(Cow::Owned(scene.flattened()?.mesh)),
            _ => Err(self.is_not("a mesh")),
        }
    }

    /// Its exact form, if it is a polysolid.
    pub fn polysolid(&self) -> Option<&Polysolid> {
        if let Geometry::Polysolid(exact) = self.geometry() { Some(exact) } else { None }
    }

    /// Its features, if it is a layer, and otherwise none.
    pub fn features(&self) -> &[Feature] {
        if let Geometry::Layer(layer) = self.geometry() { &layer.features } else { &[] }
    }

    pub(crate) fn scene(&self) -> Option<&Scene> {
        if let Geometry::Scene(scene) = self.geometry() { Some(scene) } else { None }
    }

    pub(crate) fn is_points(&self) -> bool {
        matches!(self.geometry(), Geometry::Points2(_) | Geometry::Points3(_))
    }

    /// One for a region, or one for each feature of a layer.
    pub(crate) fn regions(&self) -> impl Iterator<Item = &Region> {
        let whole = if let Geometry::Region(region) = self.geometry() { Some(region) } else { None };
        whole.into_iter().chain(self.features().iter().map(|feature| &feature.region))
    }

    fn is_not(&self, wanted: &str) -> Error {
        let kind = match self.geometry() {
            Geometry::Region(_) | Geometry::Layer(_) => "region",
            Geometry::Mesh(_) | Geometry::Scene(_) => "mesh",
            Geometry::Polysolid(_) => "polysolid",
            _ => "list of points",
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
        Self { geometry: Arc::new(geometry), origin: None, rounded_to: None }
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
