//! From a broken mesh to a valid solid. The surface is closed, and nothing else is changed.
//!
//! ```
//! use polysect_geometry::Mesh;
//!
//! let cube = Mesh::cuboid([0.0; 3], [2.0; 3]);
//! let crate_ = Mesh::from_polygons(cube.coordinates().to_vec(), cube.faces().skip(1).map(|face| face.outline()))?;
//! let (solid, report) = polysect_repair::repair(&crate_, &Default::default())?;
//! assert_eq!((solid.mesh.volume(), report.holes.len()), (8.0, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The method
//!
//! After cracks are sewn and faces oriented, the edges that still lack a partner always form closed loops,
//! whatever else is wrong. Filling each gives a closed surface, which has a winding number everywhere. It may
//! cross itself, and the exact boolean engine then keeps what it winds around. So no face need be deleted or
//! moved to make room for a patch, as in tools that must keep the mesh free of crossings at each step.

mod fairing;
mod holes;
mod patch;
mod report;
mod shells;
mod surface;
mod thinning;

use polysect_geometry::{FillRule, Mesh, Operation};
use polysect_partition::{Options, Outcome, Tolerance};

pub use self::report::{Closed, Error, Report};
use self::surface::Surface;
pub use self::thinning::{simplify, simplify_surface};

/// Closes a surface, and resolves its crossings. The outcome's sources are faces of the mesh.
///
/// Of the options, the fill rule does not apply. A tolerance that is a distance is also the widest crack.
pub fn repair(mesh: &Mesh, options: &Options) -> Result<(Outcome, Report), Error> {
    let gap = if let Tolerance::Distance(gap) = options.tolerance { Some(gap) } else { None };
    let Closed { mesh, sources, report } = close(mesh, gap)?;
    let options = options.clone().with_fill(FillRule::Positive).with_assume_simple(false);
    let mut solid = polysect_partition::boolean(Operation::Union, [&mesh], &options)?;
    solid.sources.iter_mut().for_each(|source| source.face = sources[source.face as usize]);
    Ok((solid, report))
}

/// Closes a surface. The solid is where its winding number is positive.
///
/// Cracks up to `gap` wide are sewn. Without one, those are that are far narrower than the faces beside them.
pub fn close(mesh: &Mesh, gap: Option<f64>) -> Result<Closed, Error> {
    let mut report = Report::default();
    let mut surface = Surface::new(mesh)?;
    let edges = surface.sew(gap, &mut report)?;
    let open = surface.orient(&edges, &mut report);
    drop(edges);
    let holes = holes::find(surface.points(), &open);
    let patches = patch::fill(&surface, &holes);
    shells::sort_out(surface, patches, report)
}
