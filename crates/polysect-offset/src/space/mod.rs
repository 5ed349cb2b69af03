//! Offsets, hollowing and Minkowski sums of solids.
//!
//! The options are the 3D engine's: they tell what the operands cover, and what the result must be fit
//! for. A result's `sources` are empty, since most of its faces are new.

mod ball;
mod envelope;
mod pieces;
mod surface;
mod tool;

use polysect_convex::ConvexPolyhedron;
use polysect_geometry::{FillRule, Mesh, Operation, Precision};
use polysect_partition::{Options, Outcome, boolean};
use polysect_spatial::map_each;

use self::envelope::{MOST_TRIANGLES, envelope};
use self::surface::Surface;
use self::tool::Tool;
use crate::error::{Error, relative_accuracy};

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
    if distance < 0.0 {
        solid.flip();
    }
    if distance != 0.0 {
        solid = around_ball(&solid, distance.abs(), accuracy)?;
    }
    resolve(Operation::Union, &[solid], distance < 0.0, options)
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
    if !(thickness > 0.0 && thickness.is_finite()) {
        return Err(Error::BadThickness(thickness));
    }
    let accuracy = relative_accuracy(thickness, accuracy, ACCURACY)?;
    let mut outside = dissolved(solid, 0, options)?;
    outside.flip();
    let core = around_ball(&outside, thickness, accuracy)?;
    resolve(Operation::Difference, &[outside, core], true, options)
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
    let envelopes = envelopes(&Surface::new(&outside)?, &tool, -1.0)?;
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

fn around_ball(solid: &Mesh, radius: f64, accuracy: f64) -> Result<Mesh, Error> {
    let surface = Surface::new(solid)?;
    envelope(&surface, &ball::ball(radius, accuracy, &surface)?, MOST_TRIANGLES)
}

struct Operand {
    surface: Surface,
    is_convex: bool,
}

impl Operand {
    fn new(mesh: &Mesh, position: usize, options: &Options) -> Result<Self, Error> {
        let mesh = dissolved(mesh, position, options)?;
        let is_convex = ConvexPolyhedron::from_mesh(&mesh, &Default::default()).is_ok();
        Ok(Self { surface: Surface::new(&mesh)?, is_convex })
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
        Tool::around(&points)?.map(|tool| envelope(surface, &tool, room)).transpose()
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
    let options = options.clone().with_fill(fill).with_assume_simple(false).with_join_coplanar(true);
    let mut outcome = boolean(operation, envelopes, &options)?;
    outcome.sources.clear();
    Ok(outcome)
}
