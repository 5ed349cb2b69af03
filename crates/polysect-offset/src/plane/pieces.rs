//! Divides a valid region into convex polygons, by Hertel and Mehlhorn's method: it is triangulated, and
//! each diagonal is removed that leaves both its ends convex. That makes at most four times the fewest.

use polysect_geometry::triangulate::Triangulator;
use polysect_geometry::{Polygon, Region};
use polysect_predicates::orient2d;
use rustc_hash::FxHashMap;

use super::curves::Point;
use crate::error::Error;

/// Counter-clockwise, and without straight corners.
pub(super) fn convex_pieces(region: &Region) -> Result<Vec<Vec<Point>>, Error> {
    let (mut triangulator, mut pieces) = (Triangulator::default(), Vec::new());
    for polygon in region.polygons() {
        triangulator.clear();
        polygon.rings().for_each(|ring| triangulator.push_loop(ring.iter().copied()));
        if !triangulator.by_floats(|_, _| true) {
            return Err(Error::Internal("a valid polygon has no triangulation"));
        }
        merge(polygon, triangulator.triangles(), &mut pieces);
    }
    Ok(pieces)
}

fn merge(polygon: Polygon, triangles: &[[u32; 3]], pieces: &mut Vec<Vec<Point>>) {
    let (points, tails) = (Vec::from_iter(polygon.rings().flatten().copied()), triangles.as_flattened());
    let tail = |half: usize| points[tails[half] as usize];
    let around =
        |step: usize| Vec::from_iter((0..tails.len()).map(|half| half - half % 3 + (half + step) % 3));
    let (mut next, mut previous, mut is_used) = (around(1), around(2), vec![false; tails.len()]);
    let mut unpaired = FxHashMap::default();
    for half in 0..tails.len() {
        let [from, to] = [tails[half], tails[next[half]]];
        let Some(twin) = unpaired.remove(&[to, from]) else {
            unpaired.insert([from, to], half);
            continue;
        };
        let stays_convex = |leaving: usize, arriving: usize| {
            !orient2d(tail(previous[leaving]), tail(leaving), tail(next[next[arriving]])).is_negative()
        };
        if stays_convex(half, twin) && stays_convex(twin, half) {
            for (leaving, arriving) in [(half, twin), (twin, half)] {
                let (before, after) = (previous[leaving], next[arriving]);
                (next[before], previous[after], is_used[leaving]) = (after, before, true);
            }
        }
    }
    for first in 0..tails.len() {
        let (mut piece, mut half) = (Vec::new(), first);
        while !std::mem::replace(&mut is_used[half], true) {
            if orient2d(tail(previous[half]), tail(half), tail(next[half])).is_positive() {
                piece.push(tail(half));
            }
            half = next[half];
        }
        pieces.extend((piece.len() > 2).then_some(piece));
    }
}
