//! Minkowski sums and erosions: one shape is divided into convex *tools*, and each is run around the other.
//!
//! As in an offset, each edge gets a strip, out to the tool's vertex that is furthest on its right, and
//! each left turn gets a fan of the tool's edges. All are measured from a point inside the tool.

use std::cmp::Ordering;

use polysect_geometry::{Operation, Region};
use polysect_planar::{Options, boolean};
use polysect_predicates::{orient2d, turn};
use polysect_spatial::{cyclic_pairs, map_each_if, sort_by_order};

use super::curves::{Curves, MOST_VERTICES, Point, Sense, polygon};
use super::pieces::convex_pieces;
use crate::error::Error;

/// With fewer vertices to draw, waking a thread costs more than it saves.
const WORTH_THREADS: usize = 1 << 14;

/// All sums of a point of `a` and a point of `b`. Neither need be convex or valid.
///
/// ```
/// use polysect_offset::plane::minkowski_sum;
/// use polysect_geometry::Region;
///
/// let ell = Region::from_ring([[0.0, 0.0], [6.0, 0.0], [6.0, 3.0], [3.0, 3.0], [3.0, 6.0], [0.0, 6.0]]);
/// assert_eq!(minkowski_sum(&ell, &ell, &Default::default())?.area(), 117.0);
/// # Ok::<(), polysect_offset::Error>(())
/// ```
pub fn minkowski_sum(a: &Region, b: &Region, options: &Options) -> Result<Region, Error> {
    let (a, b) = (boolean(Operation::Union, [a], options)?, boolean(Operation::Union, [b], options)?);
    let work = |tool: &Region, other: &Region| {
        (tool.polygon_count() + right_turns(tool)) * other.coordinates().len()
    };
    let (shape, tool) = if work(&b, &a) <= work(&a, &b) { (&a, &b) } else { (&b, &a) };
    sweep(shape, convex_pieces(tool)?, Sense::Outward)
}

/// All points `p` for which `p + tool` lies in `shape`, as far as they have area.
///
/// ```
/// use polysect_offset::plane::erosion;
/// use polysect_geometry::Region;
///
/// let [room, bed] = [[5.0, 4.0], [2.0, 1.0]].map(|size| Region::rectangle([0.0, 0.0], size));
/// assert_eq!(erosion(&room, &bed, &Default::default())?.area(), 9.0);
/// # Ok::<(), polysect_offset::Error>(())
/// ```
pub fn erosion(shape: &Region, tool: &Region, options: &Options) -> Result<Region, Error> {
    let (shape, tool) =
        (boolean(Operation::Union, [shape], options)?, boolean(Operation::Union, [tool], options)?);
    let mut tools = convex_pieces(&tool)?;
    if tools.is_empty() {
        return Err(Error::EmptyTool);
    }
    tools.iter_mut().flatten().for_each(|point| *point = point.map(|x| -x));
    sweep(&shape, tools, Sense::Inward)
}

fn right_turns(region: &Region) -> usize {
    let is_right = |ring: &[Point], at: usize| {
        orient2d(ring[at], ring[(at + 1) % ring.len()], ring[(at + 2) % ring.len()]).is_negative()
    };
    region.rings().map(|ring| (0..ring.len()).filter(|&at| is_right(ring, at)).count()).sum()
}

fn sweep(shape: &Region, tools: Vec<Vec<Point>>, sense: Sense) -> Result<Region, Error> {
    // A fan has less than half of a tool's edges, on the whole.
    let turns = shape.ring_count() + right_turns(shape);
    let size: usize = tools.iter().map(|tool| shape.coordinates().len() + turns * tool.len() / 2).sum();
    if size > MOST_VERTICES {
        return Err(Error::TooLarge(MOST_VERTICES));
    }
    let curves = map_each_if(size > WORTH_THREADS, tools, |corners| {
        let (tool, mut oriented) = (Tool::new(corners), Vec::new());
        let mut curves = Curves::with_capacity(shape.ring_count(), 2 * shape.coordinates().len());
        for ring in shape.rings() {
            sense.orient(ring, &mut oriented);
            tool.run_around(&oriented, &mut curves);
        }
        polygon(curves)
    });
    sense.resolve(&curves.into_iter().collect::<Result<Vec<_>, _>>()?)
}

/// Orders directions counter-clockwise, from just past straight down.
fn compare_directions(a: [Point; 2], b: [Point; 2]) -> Ordering {
    (a[1] < a[0]).cmp(&(b[1] < b[0])).then_with(|| turn(b, a).ordering())
}

struct Tool {
    /// In the order of their directions.
    edges: Vec<[Point; 2]>,
    centre: Point,
}

impl Tool {
    fn new(corners: Vec<Point>) -> Self {
        let mut edges = Vec::from_iter(cyclic_pairs(&corners));
        sort_by_order(&mut edges, |&a, &b| compare_directions(a, b));
        let centre =
            [0, 1].map(|axis| corners.iter().map(|corner| corner[axis] / corners.len() as f64).sum());
        Self { edges, centre }
    }

    /// The edge that starts at the vertex furthest to the right of a direction.
    fn support(&self, direction: [Point; 2]) -> usize {
        self.edges.partition_point(|&edge| compare_directions(edge, direction).is_le()) % self.edges.len()
    }

    fn run_around(&self, ring: &[Point], curves: &mut Curves) {
        let mut before = ring[ring.len() - 1];
        let mut held = self.support([before, ring[0]]);
        for edge @ [at, after] in cyclic_pairs(ring) {
            let mut push = |by: Point| curves.items.push([at[0] + by[0], at[1] + by[1]]);
            let wanted = self.support(edge);
            push(self.edges[held][0]);
            if held != wanted && orient2d(before, at, after).is_negative() {
                push(self.centre);
                push(self.edges[wanted][0]);
                held = wanted;
            }
            while held != wanted {
                let passed = self.edges[held];
                held = (held + 1) % self.edges.len();
                // Two edges in one direction make one.
                if held != wanted || compare_directions(passed, edge).is_ne() {
                    push(passed[1]);
                }
            }
            before = at;
        }
        curves.close();
    }
}
