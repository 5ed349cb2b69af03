//! The partition and the clipping of surfaces that need not be closed.

use polysect_geometry::{Mesh, Precision};
use polysect_predicates::nearest::square_to_triangle;
use polysect_predicates::vectors::{scaled, vector};
use polysect_spatial::{BoxTree, Extent};
use rustc_hash::FxHashSet;

use crate::arrange::Arrangement;
use crate::export::{self, Floats, Form, InspectReason, VertexKind};
use crate::repair::{self, RepairOptions};
use crate::store::Store;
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
    Ok(Outcome { statistics, ..rounded(store, new_points, tolerance, options)? })
}

/// The part of a surface that is in a solid or on its boundary, or else the part `outside`. The surface may be open.
///
/// Its faces are only cut, so each keeps its source. The fill rule says what the solid covers.
///
/// ```
/// use polysect_partition::{Options, clip};
/// use polysect_geometry::Mesh;
///
/// let sheet = Mesh::from_polygons([[-1.0, -1.0, 1.0], [5.0, -1.0, 1.0], [5.0, 5.0, 1.0], [-1.0, 5.0, 1.0]], [[0, 1, 2, 3]])?;
/// let cube = Mesh::cuboid([0.0; 3], [2.0; 3]);
/// assert_eq!(clip(&sheet, &cube, true, &Options::default())?.mesh.surface_area(), 32.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn clip(surface: &Mesh, solid: &Mesh, outside: bool, options: &Options) -> Result<Outcome, Error> {
    let mut operands = closed::checked(&[surface, solid], false, 0.0)?;
    let tolerance = ResolvedTolerance::of_meshes(&[surface, solid], options)?;
    closed::close(&mut operands[1], tolerance.distance())?;
    let (touching, new_points) = conform::contacts(&operands, tolerance)?;
    let arrangement = Arrangement::of_surface_and_solid(touching)?;
    let flush = new_points.is_some().then(|| nearness(solid, tolerance.distance()));
    let is_flush = |point| flush.as_ref().is_some_and(|is_near| is_near(point));
    let (store, statistics) =
        (arrangement.surface(options.fill, !outside, is_flush)?, arrangement.statistics.clone());
    drop(arrangement);
    Ok(Outcome { statistics, ..rounded(store, new_points, tolerance, options)? })
}

/// Tells whether a point is within a distance of a mesh's faces.
fn nearness(mesh: &Mesh, distance: f64) -> impl Fn([f64; 3]) -> bool {
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| mesh.coordinates()[vertex as usize]);
    let triangles = Vec::from_iter(mesh.triangles().0.iter().map(corners));
    let tree = BoxTree::new(triangles.iter().map(|&corners| Extent::of(corners)), usize::MAX);
    move |point| {
        let mut is_near = false;
        tree.meeting(&Extent::point(point).grown(distance), |triangle| {
            let around =
                triangles[triangle as usize].map(|corner| scaled(vector(point, corner), 1.0 / distance));
            is_near |= square_to_triangle(around, [0.0; 3]) <= 1.0;
        });
        is_near
    }
}

/// `new_points` are those that the tolerance has added, unless it has changed nothing.
fn rounded(
    store: Store,
    new_points: Option<Vec<[f64; 3]>>,
    tolerance: ResolvedTolerance,
    options: &Options,
) -> Result<Outcome, Error> {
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
    repair::finish(rounded, RepairOptions { options, is_solid: false, tolerance })
}
