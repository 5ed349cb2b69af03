//! How far the parts of a figure reach, which tells without a sweep what it has outside another's box.

use polysect_geometry::Region;
use polysect_predicates::orient2d;
use polysect_spatial::{Extent, compare_points};

use crate::figure::{Figure, as_point};
use crate::geometry::Point;
use crate::matrix::Dimension;

/// The dimensions of some of a figure's interior and boundary.
#[derive(Clone, Copy)]
pub(super) struct Parts {
    pub interior: Option<Dimension>,
    pub boundary: Option<Dimension>,
}

/// The boxes of the parts of each dimension.
#[derive(Debug)]
pub(super) struct Reach {
    /// The box of all rings.
    rings: Extent<2>,
    /// That of those of their outermost vertices that are sure to have area beside them.
    area: Extent<2>,
    lines: Extent<2>,
    points: Extent<2>,
    /// The points at which an odd number of paths end, in order, and their box.
    ends: Vec<Point>,
    ends_extent: Extent<2>,
}

impl Reach {
    pub fn of(figure: Figure) -> Self {
        let lines = figure.paths.iter().filter(|path| !path.is_empty() && as_point(path).is_none());
        let mut ends = Vec::from_iter(lines.clone().flat_map(|path| [path[0], path[path.len() - 1]]));
        ends.sort_unstable_by(compare_points);
        let odd = ends.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1);
        let ends = Vec::from_iter(odd.map(|same| same[0]));
        let rings = Extent::of(figure.corners().iter().copied());
        Self {
            rings,
            area: figure.region.map_or(Extent::EMPTY, |region| sure_area(region, &rings)),
            lines: Extent::of(lines.flatten().copied()),
            points: Extent::of(
                figure.points.iter().copied().chain(figure.paths.iter().filter_map(|it| as_point(it))),
            ),
            ends_extent: Extent::of(ends.iter().copied()),
            ends,
        }
    }

    pub fn is_end(&self, point: Point) -> bool {
        self.ends.binary_search_by(|end| compare_points(end, &point)).is_ok()
    }

    /// What it has outside a box. That is unknown if rings leave the box, but perhaps without area.
    pub fn beyond(&self, window: &Extent<2>) -> Option<Parts> {
        let leaves = |own: &Extent<2>| !(own.is_empty() || window.holds(own.low) && window.holds(own.high));
        if leaves(&self.rings) {
            let solid = Parts { interior: Some(Dimension::Area), boundary: Some(Dimension::Line) };
            return leaves(&self.area).then_some(solid);
        }
        let points = leaves(&self.points).then_some(Dimension::Point);
        Some(Parts {
            interior: leaves(&self.lines).then_some(Dimension::Line).or(points),
            boundary: leaves(&self.ends_extent).then_some(Dimension::Point),
        })
    }
}

/// The first vertex along each side of the rings' box is a corner of their convex hull, so only edges that end
/// there pass it. If those are just two, and not in line, the wedge between them is covered.
fn sure_area(region: &Region, extent: &Extent<2>) -> Extent<2> {
    let points = region.coordinates();
    let corner_on = |(axis, level): (usize, f64)| {
        let on_side = points.iter().enumerate().filter(|(_, point)| point[axis] == level);
        let (at, &corner) = on_side.clone().min_by(|a, b| compare_points(a.1, b.1))?;
        let offsets = region.ring_offsets();
        let ring = offsets.partition_point(|&start| start <= at);
        let (start, end) = (offsets[ring - 1], offsets[ring]);
        let before = points[if at == start { end - 1 } else { at - 1 }];
        let after = points[if at + 1 == end { start } else { at + 1 }];
        let is_alone = on_side.filter(|(_, point)| **point == corner).count() == 1;
        (is_alone && !orient2d(before, corner, after).is_zero()).then_some(corner)
    };
    let sides = [(0, extent.low[0]), (0, extent.high[0]), (1, extent.low[1]), (1, extent.high[1])];
    Extent::of(sides.into_iter().filter_map(corner_on))
}
