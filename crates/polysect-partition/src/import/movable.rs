//! A surface that is taken in once, and then again in each new place without a new proof.

use std::sync::Arc;

use polysect_geometry::nalgebra::Affine3;
use polysect_predicates::vectors::{dot, norm1};
use polysect_predicates::{Sign, orient3d};
use polysect_spatial::{concat, map_chunks, tabulate};

use super::flats::{self, Diagonal};
use super::normals::Normals;
use super::regions::Regions;
use super::surface::Connectivity;
use super::{facets, proof};
use crate::closed::extent_of;
use crate::step::SolidState;
use crate::store::{InputMesh, Operand, OriginId, Store};
use crate::tolerance::ResolvedTolerance;
use crate::{Error, Options, Tolerance};

/// What no move changes.
#[derive(Debug)]
struct Topology {
    connectivity: Connectivity<'static>,
    /// The edges that may be within a flat face.
    diagonals: Vec<Diagonal>,
    input_mesh: InputMesh,
}

/// A simple surface of triangles.
#[derive(Debug)]
pub(crate) struct Movable {
    topology: Arc<Topology>,
    points: Arc<Vec<[f64; 3]>>,
    /// It stays simple while no vertex moves by more than this.
    clearance: f64,
}

impl Movable {
    /// `None` unless the operand is a simple surface of triangles, with some clearance.
    pub fn new(operand: &Operand, asked: Tolerance) -> Result<Option<Self>, Error> {
        let (points, triangles) =
            (operand.mesh.coordinates(), operand.mesh.as_triangles().unwrap_or_default());
        let extent = extent_of(points);
        let Some(connectivity) = Connectivity::new(points, triangles, extent) else { return Ok(None) };
        // An image has the noise of 64-bit floats, whatever these values have.
        let tolerance = asked.distance([extent.magnitude()]);
        let surface = connectivity.at(points, extent);
        let normals = Normals::new(&surface, tolerance);
        let clearance = proof::examine(&surface, &normals.bearings, normals.bundles)?.clearance;
        if clearance == 0.0 {
            return Ok(None);
        }
        let input_mesh = operand.input_mesh(OriginId::new(0), triangles.len(), None);
        let diagonals = flats::diagonals(&surface, &normals.directions, tolerance, &input_mesh);
        let topology = Topology { connectivity: connectivity.into_owned(), diagonals, input_mesh };
        Ok(Some(Self { topology: Arc::new(topology), points: Arc::new(points.to_vec()), clearance }))
    }

    /// Its rounded image, unless the map mirrors, or rounding uses the clearance up.
    pub fn mapped(&self, map: &Affine3<f64>) -> Option<Self> {
        let rows = [0, 1, 2].map(|row| [0, 1, 2].map(|column| map[(row, column)]));
        let shift = [0, 1, 2].map(|row| map[(row, 3)]);
        let magnitude = extent_of(&self.points).magnitude();
        // Each of the three coordinates of an image is rounded four times.
        let largest = (0..3).map(|row| norm1(rows[row]) * magnitude + shift[row].abs()).fold(0.0, f64::max);
        let error = 8.0 * f64::EPSILON * largest + f64::MIN_POSITIVE;
        let clearance = least_stretch(rows) * self.clearance - error;
        let keeps_sense = orient3d([0.0; 3], rows[0], rows[1], rows[2]) == Sign::Positive;
        (keeps_sense && clearance > 0.0 && largest < f64::MAX / 2.0).then(|| {
            let image = |point: [f64; 3]| [0, 1, 2].map(|row| dot(rows[row], point) + shift[row]);
            let points = Arc::new(tabulate(self.points.len(), |vertex| image(self.points[vertex])));
            Self { topology: self.topology.clone(), points, clearance }
        })
    }

    pub fn solid(&self, options: &Options) -> Result<SolidState, Error> {
        let (Topology { connectivity, diagonals, input_mesh }, extent) =
            (&*self.topology, extent_of(&self.points));
        let tolerance = ResolvedTolerance::new(&[(extent, &self.points)], options)?;
        let (surface, scale) = (connectivity.at(&self.points, extent), extent.unit_scale());
        let still_flat = |old: &Diagonal| flats::diagonal(&surface, old.halves, scale, tolerance.distance());
        let diagonals =
            concat(map_chunks(diagonals, 1 << 10, |old| old.iter().filter_map(still_flat).collect()));
        let regions = Regions::new(&surface, &diagonals, tolerance.distance());
        let tables = facets::tables(&surface, &regions, &[], self.points.clone(), input_mesh.clone());
        SolidState::new(Store::new(tables), tolerance)
    }
}

/// A factor by which a linear map at least stretches every vector, by Gershgorin's circles. It is all but 1 for a turn,
/// and may be 0 for a shear.
fn least_stretch(rows: [[f64; 3]; 3]) -> f64 {
    /// This share of the whole covers the errors of the arithmetic many times over.
    const SLACK: f64 = 1e-12;
    let least_square = |vectors: [[f64; 3]; 3]| {
        let products = vectors.map(|own| vectors.map(|other| dot(own, other)));
        let whole: f64 = products.into_iter().map(norm1).sum();
        let least =
            (0..3).map(|at| 2.0 * products[at][at] - norm1(products[at])).fold(f64::INFINITY, f64::min);
        if whole.is_finite() { least - SLACK * whole - f64::MIN_POSITIVE } else { 0.0 }
    };
    let columns = [0, 1, 2].map(|column| rows.map(|row| row[column]));
    least_square(rows).max(least_square(columns)).max(0.0).sqrt()
}
