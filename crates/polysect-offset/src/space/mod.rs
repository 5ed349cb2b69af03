//! Offsets, hollowing and Minkowski sums of solids, and the thickening of surfaces.
//!
//! The options are the 3D engine's: they tell what the operands cover, and what the result must be fit
//! for. A result's `sources` are empty, since most of its faces are new.

mod ball;
mod burial;
mod convex;
mod envelope;
mod grow;
mod pieces;
mod surface;
mod tool;

use polysect_convex::ConvexPolyhedron;
use polysect_geometry::{FillRule, Mesh, Operation, Precision};
use polysect_partition::{Options, Outcome, Solid, boolean};
use polysect_spatial::{map_each, used_items};

use self::envelope::{MOST_TRIANGLES, envelope};
use self::grow::grown;
use self::surface::{Kind, Surface, Vector, normal};
use self::tool::Tool;
use crate::error::{Error, relative_accuracy, require_thickness};

/// The accuracy as a share of the distance, unless one is given. A ball then has about 400 vertices.
const ACCURACY: f64 = 1e-2;

/// All points within a distance of a solid or, for a negative one, those at least so deep inside.
///
/// The result's surface is within the accuracy of the true one everywhere; without one, that is a
/// hundredth of the distance. Flat faces stay flat and parallel, and large ones move by exactly the distance.
///
/// ```
/// use polysect_offset::space::offset;
/// use polysect_geometry::Mesh;
///
/// let cube = Mesh::cuboid([0.0; 3], [4.0; 3]);
/// assert_eq!(offset(&cube, -1.0, None, &Default::default())?.mesh.volume(), 8.0);
/// let rounded = offset(&cube, 1.0, Some(0.001), &Default::default())?.mesh;
/// assert!((rounded.volume() - (160.0 + 40.0 / 3.0 * std::f64::consts::PI)).abs() < 0.1);
/// # Ok::<(), polysect_offset::Error>(())
/// ```
pub fn offset(
    solid: &Mesh,
    distance: f64,
    accuracy: Option<f64>,
    options: &Options,
) -> Result<Outcome, Error> {
    let accuracy = relative_accuracy(distance, accuracy, ACCURACY)?;
    let mut solid = dissolved(solid, 0, options)?;
    if distance == 0.0 {
        return resolve(Operation::Union, &[solid], false, options);
    } else if distance < 0.0 {
        solid.flip();
    }
    let kind = if distance < 0.0 { Kind::InsideOut } else { Kind::Solid };
    exported(grown(&solid, kind, distance.abs(), accuracy, options)?, options)
}

/// A solid without the points that are deeper inside than `thickness`. The cavities are closed.
///
/// ```
/// use polysect_offset::space::hollow;
/// use polysect_geometry::Mesh;
///
/// let cube = Mesh::cuboid([0.0; 3], [4.0; 3]);
/// assert_eq!(hollow(&cube, 1.0, None, &Default::default())?.mesh.volume(), 56.0);
/// # Ok::<(), polysect_offset::Error>(())
/// ```
pub fn hollow(
    solid: &Mesh,
    thickness: f64,
    accuracy: Option<f64>,
    options: &Options,
) -> Result<Outcome, Error> {
    let accuracy = relative_accuracy(require_thickness(thickness)?, accuracy, ACCURACY)?;
    let mut surface = dissolved(solid, 0, options)?;
    let settings = for_envelopes(options, FillRule::Positive);
    let whole = Solid::new(&surface, &settings)?;
    surface.flip();
    let core = grown(&surface, Kind::InsideOut, thickness, accuracy, options)?;
    exported(Solid::boolean(Operation::Difference, [whole, core], &settings)?, options)
}

/// All points within half a thickness of a surface, which may be open, cross itself and face either way.
///
/// Its borders become round. Without an accuracy, that is a hundredth of half the thickness.
///
/// ```
/// use polysect_offset::space::thicken;
/// use polysect_geometry::Mesh;
///
/// let sheet = Mesh::from_polygons([[0.0; 3], [4.0, 0.0, 0.0], [4.0, 4.0, 0.0], [0.0, 4.0, 0.0]], [[0, 1, 2, 3]])?;
/// let slab = thicken(&sheet, 1.0, None, &Default::default())?.mesh;
/// assert!((slab.volume() - (16.0 + 13.0 / 6.0 * std::f64::consts::PI)).abs() < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn thicken(
    surface: &Mesh,
    thickness: f64,
    accuracy: Option<f64>,
    options: &Options,
) -> Result<Outcome, Error> {
    let radius = require_thickness(thickness)? / 2.0;
    let accuracy = relative_accuracy(radius, accuracy, ACCURACY)?;
    if let Some(&point) = surface.coordinates().iter().find(|point| !point.iter().all(|x| x.is_finite())) {
        return Err(Error::VertexNotFinite(point));
    }
    let welded = surface.welded();
    let has_area = |corners: &[u32; 3]| {
        normal(corners.map(|at| Vector::from(welded.coordinates()[at as usize]))).amax() > 0.0
    };
    let mut triangles = Vec::from_iter(welded.triangles().0.iter().copied().filter(has_area));
    let points = used_items(triangles.as_flattened_mut(), |vertex| welded.coordinates()[vertex]);
    let sheet =
        Mesh::from_triangles(points, triangles).map_err(|_| Error::Internal("a sheet has no mesh"))?;
    exported(grown(&sheet, Kind::Sheet, radius, accuracy, options)?, options)
}

/// All sums of a point of `a` and a point of `b`. Neither need be convex, but it is far faster if one is.
///
/// ```
/// use polysect_offset::space::minkowski_sum;
/// use polysect_geometry::Mesh;
///
/// let [a, b] = [1.0, 2.0].map(|size| Mesh::cuboid([0.0; 3], [size; 3]));
/// assert_eq!(minkowski_sum(&a, &b, &Default::default())?.mesh.volume(), 27.0);
/// # Ok::<(), polysect_offset::Error>(())
/// ```
pub fn minkowski_sum(a: &Mesh, b: &Mesh, options: &Options) -> Result<Outcome, Error> {
    let (mut shape, mut tool) = (Operand::new(a, 0, options)?, Operand::new(b, 1, options)?);
    if shape.difficulty() < tool.difficulty() {
        std::mem::swap(&mut shape, &mut tool);
    }
    let mut envelopes = envelopes(&shape.surface, &tool, 1.0)?;
    if let ([envelope], true) = (&mut envelopes[..], shape.is_convex) {
        let triangles = polysect_convex::Options::default().with_triangulate(true);
        *envelope = ConvexPolyhedron::from_points(envelope.coordinates())?.to_mesh(&triangles)?;
    }
    resolve(Operation::Union, &envelopes, false, options)
}

/// All points `p` for which `p + tool` lies in `solid`, as far as they have volume.
///
/// ```
/// use polysect_offset::space::erosion;
/// use polysect_geometry::Mesh;
///
/// let [room, crate_] = [5.0, 2.0].map(|size| Mesh::cuboid([0.0; 3], [size; 3]));
/// assert_eq!(erosion(&room, &crate_, &Default::default())?.mesh.volume(), 27.0);
/// # Ok::<(), polysect_offset::Error>(())
/// ```
pub fn erosion(solid: &Mesh, tool: &Mesh, options: &Options) -> Result<Outcome, Error> {
    let (mut outside, tool) = (dissolved(solid, 0, options)?, Operand::new(tool, 1, options)?);
    outside.flip();
    let envelopes = envelopes(&Surface::new(&outside, Kind::InsideOut)?, &tool, -1.0)?;
    if envelopes.is_empty() {
        return Err(Error::EmptyTool);
    }
    resolve(Operation::Intersection, &envelopes, true, options)
}

/// The valid triangles around what a mesh covers. Errors name it by its `position`.
fn dissolved(mesh: &Mesh, position: usize, options: &Options) -> Result<Mesh, Error> {
    let options = options.clone().with_triangulate(true).with_precision(Precision::Double);
    let nothing = Mesh::new();
    let operands = std::iter::repeat_n(&nothing, position).chain([mesh]);
    Ok(boolean(Operation::Union, operands, &options)?.mesh)
}

struct Operand {
    surface: Surface,
    is_convex: bool,
}

impl Operand {
    fn new(mesh: &Mesh, position: usize, options: &Options) -> Result<Self, Error> {
        let mesh = dissolved(mesh, position, options)?;
        let is_convex = ConvexPolyhedron::from_mesh(&mesh, &Default::default()).is_ok();
        Ok(Self { surface: Surface::new(&mesh, Kind::Solid)?, is_convex })
    }

    /// Rises with the number of convex pieces that it is likely to have.
    fn difficulty(&self) -> usize {
        if self.is_convex { 0 } else { 1 + self.surface.edges.iter().filter(|edge| edge.is_reflex).count() }
    }
}

/// One for each convex piece of the tool, whose coordinates are multiplied by `sign`.
fn envelopes(surface: &Surface, tool: &Operand, sign: f64) -> Result<Vec<Mesh>, Error> {
    let pieces = if tool.is_convex {
        vec![tool.surface.points.iter().map(|&point| point.into()).collect()]
    } else {
        let most = MOST_TRIANGLES / surface.triangles.len().max(1);
        pieces::convex_pieces(&tool.surface, most)?.ok_or(Error::TooLarge(MOST_TRIANGLES))?
    };
    let room = MOST_TRIANGLES / pieces.len().max(1);
    let envelopes = map_each(pieces, |mut points: Vec<[f64; 3]>| {
        points.as_flattened_mut().iter_mut().for_each(|x| *x *= sign);
        Tool::around(&points)?.map(|tool| Ok(envelope(surface, &tool, room)?.mesh)).transpose()
    });
    envelopes.into_iter().filter_map(Result::transpose).collect()
}

/// An envelope of a flipped solid winds one less than that of its complement would. So what is left of
/// the solid is where it winds negatively.
fn resolve(
    operation: Operation,
    envelopes: &[Mesh],
    are_flipped: bool,
    options: &Options,
) -> Result<Outcome, Error> {
    let fill = if are_flipped { FillRule::Negative } else { FillRule::Positive };
    let settings = for_envelopes(options, fill);
    let solids = map_each(envelopes.iter().collect(), |envelope| Solid::new(envelope, &settings));
    exported(Solid::boolean(operation, Result::<Vec<_>, _>::from_iter(solids)?, &settings)?, options)
}

fn for_envelopes(options: &Options, fill: FillRule) -> Options {
    options.clone().with_fill(fill).with_assume_simple(false).with_join_coplanar(true)
}

fn exported(solid: Solid, options: &Options) -> Result<Outcome, Error> {
    let mut outcome = solid.into_outcome(&for_envelopes(options, FillRule::Positive))?;
    outcome.sources.clear();
    Ok(outcome)
}
