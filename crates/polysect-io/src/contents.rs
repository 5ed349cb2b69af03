//! What reading a file gives.

use polysect_geometry::{Mesh, Precision, Region};
use polysect_scene::Scene;

use crate::conversion::Conversion;
use crate::{Frame, Layer};

/// What a file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Geometry {
    /// Polygons in the plane.
    Region(Region),
    /// Features in the plane, each with its polygons, lines and attributes.
    Layer(Layer),
    /// Faces in space.
    Mesh(Mesh),
    /// Faces and wires in a hierarchy of instances.
    Scene(Box<Scene>),
    /// Points in the plane.
    Points2(Vec<[f64; 2]>),
    /// Points in space.
    Points3(Vec<[f64; 3]>),
    /// An exact shape in any dimension.
    #[cfg(feature = "polysolid")]
    Polysolid(polysect_polysolid::Polysolid),
}

impl Geometry {
    /// The dimension of its space.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Region(_) | Self::Layer(_) | Self::Points2(_) => 2,
            Self::Mesh(_) | Self::Scene(_) | Self::Points3(_) => 3,
            #[cfg(feature = "polysolid")]
            Self::Polysolid(shape) => shape.dimension(),
        }
    }

    /// A drawing with the vertices that the others of a [common](Frame::common) frame have along its curves,
    /// if they share any.
    pub fn stitched(&self, common: &Frame) -> Option<Self> {
        let (stitches, mut drawing) = (common.artwork.stitches()?, self.clone());
        match &mut drawing {
            Self::Region(region) => stitches.sew_region(region),
            Self::Layer(layer) => layer.features.iter_mut().for_each(|feature| stitches.sew(feature)),
            _ => return None,
        }
        Some(drawing)
    }

    /// Whether all its coordinates could be longitudes and latitudes. Those of published maps overshoot a little.
    pub(crate) fn fits_degrees(&self) -> bool {
        let fits = |[x, y]: [f64; 2]| x.abs() <= 180.001 && y.abs() <= 90.001;
        match self {
            Self::Region(region) => region.coordinates().iter().copied().all(fits),
            Self::Layer(layer) => layer.features.iter().flat_map(|feature| feature.coordinates()).all(fits),
            _ => false,
        }
    }
}

/// A file that has been read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contents {
    /// All of its polygons or faces.
    pub shape: Geometry,
    /// Further solids, each of which is the first of a pair less the second: the objects of a slicer's
    /// project that have negative volumes. Subtracting them takes an engine, which this crate does not have.
    pub differences: Vec<[Geometry; 2]>,
    /// What its coordinates refer to.
    pub frame: Frame,
    /// What was mended or skipped, in words for the user.
    pub notes: Vec<String>,
    /// The floats that the file has its coordinates in.
    pub precision: Precision,
    /// Whether the file's features have attributes, which are not in its shape because that is one region.
    pub drops_attributes: bool,
}

impl Contents {
    pub(crate) fn noted(shape: Geometry, notes: Vec<String>) -> Self {
        Self {
            shape,
            differences: Vec::new(),
            frame: Frame::default(),
            notes,
            precision: Precision::Double,
            drops_attributes: false,
        }
    }

    /// Takes a drawing into the unit of another, and mirrors it if y points up in only one of them, so
    /// that the two fit as they do on paper. A note tells what was done. So is a solid that has a unit. Maps stay as they are.
    pub fn convert_to(&mut self, frame: &Frame) {
        let conversion = Conversion::between(&self.frame, frame);
        if let Some(conversion) = &conversion {
            match &mut self.shape {
                Geometry::Region(region) => {
                    *region = conversion.of_feature(&std::mem::take(region).into()).region
                }
                Geometry::Mesh(mesh) => *mesh = mesh.transformed(conversion.of_space()),
                Geometry::Scene(scene) => scene.root.transform_faces(&conversion.of_space()),
                Geometry::Layer(layer) => {
                    layer.features.iter_mut().for_each(|it| *it = conversion.of_feature(it))
                }
                _ => {}
            }
            self.frame.artwork = conversion.of_artwork(&self.frame.artwork);
            self.notes.push(conversion.to_string());
        }
        if self.frame.is_drawing() && frame.is_drawing() {
            if let (None, Some(unit)) = (self.frame.millimetres_per_unit(), frame.millimetres_per_unit()) {
                self.notes.push(format!(
                    "states no size, so took a unit to be {unit:.4} mm, as in the other drawings"
                ));
            }
            (self.frame.page, self.frame.unit) = (frame.page.clone(), frame.unit);
        }
    }
}

impl From<Geometry> for Contents {
    fn from(shape: Geometry) -> Self {
        Self::noted(shape, Vec::new())
    }
}
