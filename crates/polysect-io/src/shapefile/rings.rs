//! Sorts a shape's rings, which come in any order, into polygons with holes.

use polysect_predicates::orient2d;
use polysect_spatial::{BoxTree, Extent, cyclic_pairs};

use crate::collector::Collector;

type Ring<'a> = &'a [[f64; 2]];

/// The format wants outlines clockwise, but not all programs comply: so the largest ring is an
/// outline, and so is each that runs the same way. Any other is a hole in the smallest outline around
/// it or, if there is none, an outline too. Outlines come out counter-clockwise.
pub(super) fn add(rings: &[Ring], found: &mut Collector) {
    let areas: Vec<f64> = rings.iter().map(|ring| twice_area(ring)).collect();
    let sense = areas.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).map_or(1.0, f64::signum);
    let (outlines, holes): (Vec<usize>, Vec<usize>) =
        (0..rings.len()).partition(|&ring| sense * areas[ring] > 0.0);
    let extents: Vec<_> = rings.iter().map(|ring| Extent::of(ring.iter().copied())).collect();
    let tree = BoxTree::new(outlines.iter().map(|&outline| extents[outline]), holes.len());
    let mut polygons: Vec<Vec<usize>> = outlines.iter().map(|&outline| vec![outline]).collect();
    for hole in holes {
        let mut around = Vec::new();
        tree.meeting(&extents[hole], |polygon| around.push(polygon as usize));
        around.retain(|&polygon| {
            extents[outlines[polygon]].joined(&extents[hole]) == extents[outlines[polygon]]
        });
        around.sort_by(|&a, &b| areas[outlines[a]].abs().total_cmp(&areas[outlines[b]].abs()));
        // The last candidate needs no test: outside it, the even-odd rule fills the ring all the same.
        let last = around.pop();
        let holds = |polygon: &usize| {
            rings[hole].iter().find_map(|&point| is_inside(rings[outlines[*polygon]], point)).unwrap_or(true)
        };
        match around.into_iter().find(holds).or(last) {
            Some(polygon) => polygons[polygon].push(hole),
            None => polygons.push(vec![hole]),
        }
    }
    for polygon in polygons {
        for (position, &ring) in polygon.iter().enumerate() {
            let mut points = rings[ring].to_vec();
            if areas[polygon[0]] < 0.0 {
                points.reverse();
            }
            found.add_ring(position, &points);
        }
    }
}

fn twice_area(ring: Ring) -> f64 {
    let [x, y] = ring[0];
    cyclic_pairs(ring).map(|[p, q]| (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x)).sum()
}

/// Exact, and `None` on the ring itself.
fn is_inside(ring: Ring, point: [f64; 2]) -> Option<bool> {
    let mut is_inside = false;
    for [a, b] in cyclic_pairs(ring).filter(|[a, b]| a[1].min(b[1]) <= point[1] && point[1] <= a[1].max(b[1]))
    {
        let side = orient2d(a, b, point);
        if side.is_zero() && Extent::of([a, b]).holds(point) {
            return None;
        }
        is_inside ^= (a[1] <= point[1]) != (b[1] <= point[1]) && side.is_negative() == (b[1] < a[1]);
    }
    Some(is_inside)
}
