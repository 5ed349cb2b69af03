//! Finds the first edge to the left of each of many points.
//!
//! A tree of boxes answers most rays at once. Among long tilted edges all boxes hold the point, and
//! such rays are answered together: they are halved by height, and the edges that span all heights
//! of a group are sorted, so that each ray can start at its own place among them.

use polysect_predicates::{compare_at_height, orient2d};
use polysect_spatial::{BoxTree, Extent, concat, join, map_chunks};

use crate::rings::{Rings, margin};

/// The tree gives up on a ray after this many runs.
const PATIENCE: usize = 48;
/// So few rays are not worth a pass over all edges.
const FEW_RAYS: usize = 32;
/// A group of so few rays tries all its edges.
const SMALL_GROUP: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub edge: u32,
    pub ring: u32,
    /// The edge, from its lower end to its upper.
    line: [[f64; 2]; 2],
    /// No more than the x of the hit.
    x: f64,
}

/// It runs just above the point's height, so it meets no vertex. Edges through the point itself do
/// not count.
#[derive(Clone, Copy)]
struct Ray {
    from: [f64; 2],
    best: Option<Hit>,
    /// Whether the search has been given up.
    is_open: bool,
}

/// An edge and its ring.
type Edge = [u32; 2];

pub(crate) fn first_left_of(rings: &Rings, points: &[[f64; 2]]) -> Vec<Option<Hit>> {
    let tree = BoxTree::new(rings.runs.iter().map(|run| run.extent), points.len());
    let mut rays = concat(map_chunks(points, 128, |points| {
        // Hard rays come in crowds, so after each failure twice as many are not even tried.
        let (mut skipped, mut to_skip) = (0, 0);
        let cast = |&from: &[f64; 2]| {
            if skipped < to_skip {
                skipped += 1;
                return Ray { from, best: None, is_open: true };
            }
            let ray = Ray::through_tree(rings, &tree, from, PATIENCE);
            (skipped, to_skip) = (0, if ray.is_open { 2 * to_skip + 1 } else { 0 });
            ray
        };
        points.iter().map(cast).collect()
    }));
    let mut open: Vec<usize> = (0..rays.len()).filter(|&ray| rays[ray].is_open).collect();
    let answers = if open.len() <= FEW_RAYS || rings.magnitude >= 1e300 {
        open.iter().map(|&ray| Ray::through_tree(rings, &tree, points[ray], usize::MAX)).collect()
    } else {
        open.sort_by(|&a, &b| points[a][1].total_cmp(&points[b][1]));
        let mut group: Vec<Ray> = open.iter().map(|&ray| rays[ray]).collect();
        let edges = rings.runs.iter().flat_map(|run| (run.start..run.end).map(|edge| [edge, run.ring]));
        together(rings, &edges.collect::<Vec<_>>(), &mut group);
        group
    };
    open.into_iter().zip(answers).for_each(|(ray, answer)| rays[ray] = answer);
    rays.into_iter().map(|ray| ray.best).collect()
}

#[inline(always)]
fn x_at([a, b]: [[f64; 2]; 2], y: f64) -> f64 {
    a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
}

impl Ray {
    fn through_tree(rings: &Rings, tree: &BoxTree<2>, from: [f64; 2], patience: usize) -> Self {
        let mut state = (Self { from, best: None, is_open: false }, 0);
        tree.search(
            &mut state,
            |(ray, visits), extent| ray.may_hit(extent) && *visits < patience,
            |(ray, visits), run| {
                let run = &rings.runs[run as usize];
                (run.start..run.end).for_each(|edge| ray.try_edge(rings, [edge, run.ring]));
                *visits += 1;
            },
        );
        Self { is_open: state.1 >= patience, ..state.0 }
    }

    #[inline(always)]
    fn may_hit(&self, extent: &Extent<2>) -> bool {
        let [x, y] = self.from;
        (extent.low[1] <= y) & (y < extent.high[1]) & (extent.low[0] < x)
            && self.best.is_none_or(|hit| hit.x <= extent.high[0])
    }

    #[inline(always)]
    fn try_edge(&mut self, rings: &Rings, [edge, ring]: Edge) {
        let ([a, b], y) = (rings.edge(edge), self.from[1]);
        if (a[1] <= y) == (b[1] <= y) {
            return;
        }
        let line @ [low, high] = if a[1] <= y { [a, b] } else { [b, a] };
        let extent = Extent::of(line);
        if self.may_hit(&extent)
            && orient2d(low, high, self.from).is_negative()
            && self.best.is_none_or(|hit| compare_at_height(line, hit.line, y).is_gt())
        {
            let is_moderate = extent.magnitude() < 1e300;
            let x = if is_moderate { x_at(line, y) - margin(extent.magnitude()) } else { extent.low[0] };
            self.best = Some(Hit { edge, ring, line, x });
        }
    }
}

/// Tries edges on rays that are sorted by height.
fn together(rings: &Rings, edges: &[Edge], rays: &mut [Ray]) {
    let heights = [rays[0].from[1], rays[rays.len() - 1].from[1]];
    let (mut spanning, mut partial) = (Vec::new(), Vec::new());
    for &edge in edges {
        let line = rings.edge(edge[0]);
        let Extent { low: [_, low], high: [_, high] } = Extent::of(line);
        if low <= heights[0] && heights[1] < high {
            spanning.push((heights.map(|y| x_at(line, y)), edge));
        } else if low <= heights[1] && heights[0] < high {
            partial.push(edge);
        }
    }
    if !spanning.is_empty() {
        across(rings, spanning, heights, rays);
    }
    if rays.len() <= SMALL_GROUP {
        rays.iter_mut().for_each(|ray| partial.iter().for_each(|&edge| ray.try_edge(rings, edge)));
    } else if !partial.is_empty() {
        let (is_large, (lower, upper)) = (partial.len() > 2048, rays.split_at_mut(rays.len() / 2));
        join(is_large, || together(rings, &partial, lower), || together(rings, &partial, upper));
    }
}

/// Tries edges that span two heights, given their x at both. They may cross, so each one's place in
/// the order comes with bounds on all that are before it, and on all that are after it.
fn across(rings: &Rings, mut edges: Vec<([f64; 2], Edge)>, [bottom, top]: [f64; 2], rays: &mut [Ray]) {
    edges.sort_by(|a, b| (a.0[0] + a.0[1]).total_cmp(&(b.0[0] + b.0[1])));
    let widen = |all: &mut Extent<2>, edge: &([f64; 2], Edge)| {
        *all = all.joined(&Extent::point(edge.0));
        Some(*all)
    };
    let most_up_to: Vec<_> = edges.iter().scan(Extent::EMPTY, widen).map(|all| all.high).collect();
    let least_of_last: Vec<_> = edges.iter().rev().scan(Extent::EMPTY, widen).map(|all| all.low).collect();
    let slack = 2.0 * rings.clearance();
    for ray in rays {
        let share = if top > bottom { (ray.from[1] - bottom) / (top - bottom) } else { 0.0 };
        let at_ray = |[low, high]: [f64; 2]| low * (1.0 - share) + high * share;
        let beyond = least_of_last.partition_point(|&least| at_ray(least) - slack > ray.from[0]);
        for position in (0..edges.len() - beyond).rev() {
            if ray.best.is_some_and(|hit| at_ray(most_up_to[position]) + slack < hit.x) {
                break;
            }
            ray.try_edge(rings, edges[position].1);
        }
    }
}
