//! A plane between two bodies, or a point of both.

mod side;
mod wander;

use std::array::from_fn;
use std::borrow::Cow;

use polysect_spatial::map_each_if;

use self::wander::Finding;
use crate::body::Body;
use crate::error::require_finite;
use crate::field::{Exact, nearest};
use crate::gap::{Cloud, Hyperplane, plane, walk};
use crate::intersection::{Common, System};
use crate::{Error, hull};

/// Larger sets of points are first tried by a sample of this many, whose hulls show any deep overlap.
const SAMPLE: usize = 64;

/// Whether two convex sets meet, with the proof.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separation<const D: usize> {
    /// They share no point.
    #[non_exhaustive]
    Apart {
        /// All of the first is strictly below it and all of the second strictly above, with these
        /// very floats. `None` if the gap is too thin for any such plane that was tried.
        plane: Option<Hyperplane<D>>,
    },
    /// They touch or overlap.
    #[non_exhaustive]
    Meeting {
        /// The floats nearest to a point of both.
        point: [f64; D],
        /// The dimension of all that they share: 0 for a point, 1 for a segment, and so on.
        dimension: usize,
    },
}

/// How to search for a common point or a separating plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// From one pair of extreme vertices to the next, towards the nearest points. It is the faster
    /// by far, and its plane lies in the middle of the gap.
    #[default]
    Walk,
    /// Muller and Preparata's: downhill on the vertical distance between the two near sides. It is
    /// for solids whose vertices are floats, and leaves others to the walk.
    Wander,
}

impl<const D: usize> Separation<D> {
    /// Without the coordinates past `E`, which must not matter.
    pub(crate) fn truncated<const E: usize>(self) -> Separation<E> {
        let cut = |vector: [f64; D]| from_fn(|axis| vector[axis]);
        match self {
            Self::Apart { plane } => Separation::Apart {
                plane: plane.map(|plane| Hyperplane { normal: cut(plane.normal), offset: plane.offset }),
            },
            Self::Meeting { point, dimension } => Separation::Meeting { point: cut(point), dimension },
        }
    }
}

/// Whether two sets of points, in 2D or 3D, can be separated linearly: the [`Separation`] of their
/// hulls. The hulls are built only if they touch or nearly do.
///
/// ```
/// use polysect_convex::{Separation, separate};
///
/// let crossing = separate(&[[0.0, 0.0], [2.0, 2.0]], &[[0.0, 2.0], [2.0, 0.0]])?;
/// assert!(matches!(crossing, Separation::Meeting { point: [1.0, 1.0], dimension: 0, .. }));
/// # Ok::<(), polysect_convex::Error>(())
/// ```
pub fn separate<const D: usize>(a: &[[f64; D]], b: &[[f64; D]]) -> Result<Separation<D>, Error> {
    const { assert!(D == 2 || D == 3, "points must have two or three coordinates") };
    require_finite(a)?;
    require_finite(b).map_err(|flaw| Error::Operand { operand: 1, flaw })?;
    let sets = [a, b].map(|points| match D {
        3 => Cow::Borrowed(points.as_flattened().as_chunks().0),
        _ => points.iter().map(|point| [point[0], point[1], 0.0]).collect(),
    });
    let clouds = [Cloud::of_points(&sets[0]), Cloud::of_points(&sets[1])];
    let visited = match plane::quickly(&clouds) {
        Ok(plane) => return Ok(Separation::Apart { plane: Some(plane) }.truncated()),
        Err(visited) => visited,
    };
    if a.len() + b.len() > 2 * SAMPLE {
        let samples = [0, 1].map(|side| {
            let spread = sets[side].iter().step_by(1 + sets[side].len() / SAMPLE);
            hull::of(
                &visited
                    .iter()
                    .map(|pair| &sets[side][pair[side]])
                    .chain(spread)
                    .copied()
                    .collect::<Vec<_>>(),
            )
        });
        if let Some((point, dimension)) = shared([&samples[0], &samples[1]]).filter(|found| found.1 == D) {
            return Ok(Separation::Meeting { point, dimension }.truncated());
        }
    }
    let hulls = map_each_if(a.len() + b.len() > hull::WORTH_A_THREAD, vec![&*sets[0], &*sets[1]], hull::of);
    Ok(exactly([&hulls[0], &hulls[1]]).truncated())
}

pub(crate) fn of_bodies(bodies: [&Body; 2], search: Search) -> Separation<3> {
    let clouds = bodies.map(Cloud::of_body);
    let can_wander = bodies.iter().all(|body| body.dimension() == Some(3) && body.has_float_vertices());
    let found = match (search == Search::Wander && can_wander).then(|| wander::search(bodies)).flatten() {
        Some(Finding::Point(point)) => {
            shared(bodies).map(|(_, dimension)| Separation::Meeting { point: nearest(&point), dimension })
        }
        Some(Finding::Normal(normal)) => {
            plane::along(&clouds, &normal).map(|plane| Separation::Apart { plane: Some(plane) })
        }
        None => plane::quickly(&clouds).ok().map(|plane| Separation::Apart { plane: Some(plane) }),
    };
    found.unwrap_or_else(|| exactly(bodies))
}

fn exactly(bodies: [&Body; 2]) -> Separation<3> {
    match shared(bodies) {
        Some((point, dimension)) => Separation::Meeting { point, dimension },
        None if bodies.iter().any(|body| body.points.is_empty()) => Separation::Apart { plane: None },
        None => {
            let clouds = bodies.map(Cloud::of_body);
            Separation::Apart { plane: plane::along(&clouds, &walk::gap::<Exact>(&clouds).0) }
        }
    }
}

/// A point of both, and the dimension of all that they share.
fn shared(bodies: [&Body; 2]) -> Option<([f64; 3], usize)> {
    let system = System::new(&bodies);
    let contact = match system.common() {
        Common::Around(ball) => return Some((ball.centre, 3)),
        flat => system.solve(flat),
    };
    let (dimension, count) = (contact.dimension()?, contact.points.len());
    // The middle tells more than a corner, but only if it is a common point as it stands.
    let middle = from_fn(|axis| contact.points.iter().map(|point| point[axis] / count as f64).sum());
    let is_common = contact.locate(middle) != polysect_geometry::Location::Outside;
    let corner = (0..count).find(|&vertex| !contact.is_rounded(vertex)).unwrap_or(0);
    Some((if is_common { middle } else { contact.points[corner] }, dimension))
}
