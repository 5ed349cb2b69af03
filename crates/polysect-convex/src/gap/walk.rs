//! The shortest vector from one hull to another, by Gilbert, Johnson and Keerthi's walk.
//!
//! It keeps up to four differences of a point of each set, and the shortest vector in their hull.
//! The pair that is extreme against that vector either proves it shortest, or leads to a shorter one.

use super::cloud::Cloud;
use crate::field::{Exact, Field, advanced, dot, minus, times};

/// In floats the walk may cycle, so it stops after this many steps. Rationals then settle the matter.
const MOST_STEPS: usize = 64;
/// Floats also stop once the gap is known to this share, since rounding hides any further gain.
const CLOSE: f64 = 1e-9;

/// The support function of a set of points, in floats or in rationals.
pub(crate) trait Support: Field {
    fn point(cloud: &Cloud, index: usize, scale: f64) -> [Self; 3];
    fn extreme(cloud: &Cloud, direction: &[Self; 3]) -> usize;
}

impl Support for f64 {
    fn point(cloud: &Cloud, index: usize, scale: f64) -> [Self; 3] {
        times(&cloud.points[index], &scale)
    }

    fn extreme(cloud: &Cloud, direction: &[Self; 3]) -> usize {
        cloud.rough_extreme(&times(direction, &(1.0 / 16.0))).0
    }
}

impl Support for Exact {
    fn point(cloud: &Cloud, index: usize, _: f64) -> [Self; 3] {
        cloud.exact(index)
    }

    fn extreme(cloud: &Cloud, direction: &[Self; 3]) -> usize {
        cloud.extreme(direction).0
    }
}

/// A multiple of the shortest vector, and the pairs that were visited. Neither set may be empty.
pub(crate) fn gap<F: Support>([a, b]: &[Cloud; 2]) -> ([F; 3], Vec<[usize; 2]>) {
    let scale = a.extent.joined(&b.extent).unit_scale();
    let difference = |[i, j]: [usize; 2]| minus(&F::point(b, j, scale), &F::point(a, i, scale));
    let (mut visited, mut gap) = (vec![[0, 0]], difference([0, 0]));
    let mut simplex = vec![gap.clone()];
    let enough = F::of(if F::IS_EXACT { 1.0 } else { 1.0 - CLOSE });
    while simplex.len() < 4 && dot(&gap, &gap) > F::ZERO && (F::IS_EXACT || visited.len() < MOST_STEPS) {
        let pair = [F::extreme(a, &gap), F::extreme(b, &gap.clone().map(|x| -x))];
        let (newest, length) = (difference(pair), dot(&gap, &gap));
        visited.push(pair);
        if dot(&newest, &gap) >= length.clone() * &enough {
            break;
        }
        let Some((shorter, kept)) = shortest(&newest, &simplex, length) else { break };
        simplex = members(&simplex, kept).cloned().chain([newest]).collect();
        gap = shorter;
    }
    (gap, visited)
}

fn members<T>(items: &[T], subset: usize) -> impl Iterator<Item = &T> {
    items.iter().enumerate().filter(move |(position, _)| subset >> position & 1 == 1).map(|entry| entry.1)
}

/// The shortest vector on the faces at `newest`, if its square is below `least`, and the other
/// corners of its face as bits.
fn shortest<F: Field>(newest: &[F; 3], others: &[[F; 3]], mut least: F) -> Option<([F; 3], usize)> {
    let (edges, mut best): (Vec<_>, _) = (others.iter().map(|other| minus(other, newest)).collect(), None);
    for subset in 0..1 << edges.len() {
        let Some(foot) = foot(newest, members(&edges, subset)) else { continue };
        if dot(&foot, &foot) < least {
            (least, best) = (dot(&foot, &foot), Some((foot, subset)));
        }
    }
    best
}

/// The origin's projection on the span of a simplex, if that is strictly inside the simplex.
fn foot<'a, F: Field + 'a>(corner: &[F; 3], edges: impl Iterator<Item = &'a [F; 3]>) -> Option<[F; 3]> {
    // Gram and Schmidt's vectors, each with its weights on the edges and its square.
    let mut axes = [None, None, None];
    let (mut foot, mut weights, mut count) = (corner.clone(), [F::ZERO; 3], 0);
    for edge in edges {
        let (mut axis, mut mix) = (edge.clone(), std::array::from_fn(|k| F::of(f64::from(k == count))));
        for (earlier, earlier_mix, square) in axes.iter().flatten() {
            let share = -dot(&axis, earlier) / square;
            (axis, mix) = (advanced(&axis, &share, earlier), advanced(&mix, &share, earlier_mix));
        }
        let square = Some(dot(&axis, &axis)).filter(|square| *square > F::ZERO)?;
        let step = -dot(&foot, &axis) / &square;
        (foot, weights) = (advanced(&foot, &step, &axis), advanced(&weights, &step, &mix));
        axes[count] = Some((axis, mix, square));
        count += 1;
    }
    let total = weights.iter().fold(F::ZERO, |sum, weight| sum + weight);
    (weights[..count].iter().all(|weight| *weight > F::ZERO) && total < F::of(1.0)).then_some(foot)
}
