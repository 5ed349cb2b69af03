//! The distinct vertices of some features, and those of them that are near an edge.

use polysect_predicates::{clearance, clearly_misses, orient2d};
use polysect_spatial::{BoxTree, Extent, compare_points};

pub(super) type Point = [f64; 2];

pub(super) struct Vertices {
    /// In order.
    pub points: Vec<Point>,
    tree: BoxTree<2>,
}

impl Vertices {
    pub fn new(points: impl Iterator<Item = Point>) -> Self {
        let mut points: Vec<_> = points.collect();
        points.sort_unstable_by(compare_points);
        points.dedup();
        Self { tree: BoxTree::new(points.iter().copied().map(Extent::point), usize::MAX), points }
    }

    /// The position of one of them.
    pub fn position(&self, point: Point) -> usize {
        self.points.partition_point(|other| compare_points(other, &point).is_lt())
    }

    /// Whether `wanted` holds for any that is within `reach` of an edge along both axes. It may be asked
    /// about some that are further.
    pub fn any_near(
        &self,
        [from, to]: [Point; 2],
        reach: f64,
        mut wanted: impl FnMut(usize) -> bool,
    ) -> bool {
        let around = Extent::of([from, to]);
        // Callers measure in floats, and so may want a vertex that is a few ulps further off.
        let reach = reach + 2.0 * clearance(reach + around.magnitude());
        let around = around.grown(reach);
        let is_off_line = |extent: &Extent<2>| {
            let near = extent.clipped(&around);
            clearly_misses([from, to], [near.low, near.high], reach)
        };
        let mut is_found = false;
        self.tree.search(
            &mut is_found,
            |is_found, extent| !is_found && around.meets(extent) && !is_off_line(extent),
            |is_found, at| *is_found = wanted(at as usize),
        );
        is_found
    }

    /// Those near an edge that are `wanted`, which must lie in a staircase along it, in its direction.
    pub fn along(&self, edge: [Point; 2], reach: f64, wanted: impl Fn(Point) -> bool) -> Vec<Point> {
        let mut found = Vec::new();
        self.any_near(edge, reach, |at| {
            found.extend(Some(self.points[at]).filter(|&point| wanted(point)));
            false
        });
        let forwards =
            |point: &Point| [0, 1].map(|i| if edge[1][i] < edge[0][i] { -point[i] } else { point[i] });
        found.sort_unstable_by(|a, b| compare_points(&forwards(a), &forwards(b)));
        found
    }

    /// Those that lie exactly on an edge, between its ends.
    pub fn within(&self, edge: [Point; 2]) -> Vec<Point> {
        self.along(edge, 0.0, |point| !edge.contains(&point) && lies_on(edge, point))
    }
}

pub(super) fn lies_on(edge: [Point; 2], point: Point) -> bool {
    Extent::of(edge).holds(point) && orient2d(edge[0], edge[1], point).is_zero()
}

/// How far along an edge its point is that is nearest to another, from 0 to 1, and how near that is.
pub(super) fn nearest([from, to]: [Point; 2], point: Point) -> (f64, f64) {
    let [along, offset] = [to, point].map(|end| [end[0] - from[0], end[1] - from[1]]);
    let share = (along[0] * offset[0] + along[1] * offset[1]) / (along[0] * along[0] + along[1] * along[1]);
    let share = if share > 0.0 { share.min(1.0) } else { 0.0 };
    (share, libm::hypot(offset[0] - share * along[0], offset[1] - share * along[1]))
}

/// A line with more vertices, which `stops` gives for each edge.
pub(super) fn routed(line: &[Point], stops: impl Fn([Point; 2]) -> Vec<Point>) -> Vec<Point> {
    let mut points = Vec::from_iter(line.first().copied());
    for ends in line.windows(2) {
        points.extend(stops([ends[0], ends[1]]).into_iter().chain([ends[1]]));
    }
    points.dedup();
    points
}
