//! What every result must satisfy.

use std::collections::HashSet;

use polysect_geometry::{Mesh, Precision};
use polysect_partition::{Options, Outcome, Solid, check};

use crate::Failure;

/// The options of the program, when it writes triangles.
pub fn options(precision: Precision) -> Options {
    Options::default().with_join_coplanar(true).with_triangulate(true).with_precision(precision)
}

pub fn close(kind: &'static str, got: f64, wanted: f64, margin: f64) -> Result<(), Failure> {
    if (got - wanted).abs() <= margin {
        Ok(())
    } else {
        Err(Failure::new(kind, format_args!("{got}, not {wanted} within {margin:.1e}")))
    }
}

/// A result's mesh, which must be a valid solid, and a manifold by its indices.
pub fn valid(Outcome { mesh, faults, .. }: Outcome) -> Result<Mesh, Failure> {
    if let Some(fault) = faults.first() {
        return Err(Failure::new("a repair that gave up", fault));
    }
    if let Some(fault) = check(&mesh)?.first() {
        return Err(Failure::new("an invalid result", fault));
    }
    let mut edges = HashSet::new();
    let repeated = mesh.faces().flat_map(|face| face.edges()).find(|&edge| !edges.insert(edge));
    match repeated.or_else(|| edges.iter().copied().find(|&[from, to]| !edges.contains(&[to, from]))) {
        Some(edge) => Err(Failure::new("no manifold", format_args!("the edge {edge:?} has not two faces"))),
        None => Ok(mesh),
    }
}

pub fn exported(solid: &Solid, precision: Precision) -> Result<Mesh, Failure> {
    solid.check_invariants()?;
    valid(solid.export(&options(precision))?)
}

/// How far measures may be off, for some operands.
pub struct Margins {
    pub volume: f64,
    pub area: f64,
}

impl Margins {
    /// The surface may be anywhere within a few times the noise of the floats.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Mesh>, precision: Precision) -> Self {
        let (mut area, mut magnitude) = (0.0, 0.0f64);
        for mesh in operands {
            area += mesh.surface_area();
            magnitude = mesh.coordinates().as_flattened().iter().fold(magnitude, |most, x| most.max(x.abs()));
        }
        let (noise, share) = if precision == Precision::Single { (1e-6, 1e-4) } else { (1e-10, 1e-6) };
        Self { volume: area * magnitude * noise, area: area * share }
    }
}
