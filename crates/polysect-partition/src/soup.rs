//! The partition of surfaces that need not be closed.

use polysect_geometry::{Mesh, Precision};
use rustc_hash::FxHashSet;

use crate::export::{self, Floats, Form, InspectReason, VertexKind};
use crate::repair::{self, RepairOptions};
use crate::tolerance::{ResolvedTolerance, conform};
use crate::{Error, Options, Outcome, closed};

/// Cuts all faces so that none crosses another. The meshes may be open, and cross themselves.
///
/// A face that another enters is notched, and one that it pierces is slit. Nothing is dropped but
/// faces without area, and of pieces that coincide all but the first.
///
/// ```
/// use polysect_partition::{Options, partition};
/// use polysect_geometry::Mesh;
///
/// let cubes = [0.0, 1.0].map(|x| Mesh::cuboid([x; 3], [x + 2.0; 3]));
/// assert_eq!(partition(&cubes, &Options::default())?.mesh.face_count(), 18);
/// # Ok::<(), polysect_partition::Error>(())
/// ```
pub fn partition<'a>(soups: impl IntoIterator<Item = &'a Mesh>, options: &Options) -> Result<Outcome, Error> {
    let meshes = Vec::from_iter(soups);
    let tolerance = ResolvedTolerance::of_meshes(&meshes, options)?;
    let (touching, new_points) = conform::contacts(&closed::checked(&meshes, false, 0.0)?, tolerance)?;
    let (store, statistics) = touching.into_surfaces()?;
    // Polygons are made last if the tolerance has divided the faces, or if the repair is likely to move their corners.
    let joins_later = new_points.is_some() || options.precision == Precision::Single;
    let form = if options.triangulate || joins_later { Form::Triangles } else { Form::Polygons };
    let mut rounded = export::rounded(&store, form, Floats::of(options.precision))?;
    drop(store);
    if let Some(new_points) = new_points {
        let new: FxHashSet<_> = new_points.iter().map(|point| point.map(f64::to_bits)).collect();
        for (vertex, point) in rounded.mesh.coordinates().iter().enumerate() {
            if new.contains(&point.map(f64::to_bits)) {
                (rounded.kinds[vertex], rounded.reasons[vertex]) =
                    (VertexKind::Rounded, InspectReason::Moved);
            }
        }
    }
    Ok(Outcome {
        statistics,
        ..repair::finish(rounded, RepairOptions { options, is_solid: false, tolerance })?
    })
}
