//! Fills the dents that a round offset cannot feel, so that its cost follows the result's detail.
//!
//! Only triangles are added, between vertices of the input. So winding numbers only rise, even where a
//! chord crosses another part, and the offset grows by no more than the largest *excess* of an edge.

use polysect_predicates::orient2d;

use super::curves::Point;

/// Removes right turns from a chain whose ends stay. `allowed` is a share of the `distance`.
pub(super) fn fill(chain: &mut Vec<Point>, distance: f64, allowed: f64, excesses: &mut Vec<f64>) {
    let scale = 1.0 / distance;
    let between = |from: Point, to: Point| [(to[0] - from[0]) * scale, (to[1] - from[1]) * scale];
    // For each kept vertex, by how much the offset of the edge to it may pass the true one.
    excesses.clear();
    for next in 0..chain.len() {
        let (to, mut excess) = (chain[next], 0.0_f64);
        while let [.., _, before] = excesses[..] {
            let (from, dent) = (chain[excesses.len() - 2], chain[excesses.len() - 1]);
            let (chord, side) = (between(from, to), between(from, dent));
            let square = chord[0] * chord[0] + chord[1] * chord[1];
            let area = chord[0] * side[1] - chord[1] * side[0];
            if area < 0.0 {
                break;
            }
            // The discs at a short chord's ends leave only a sagitta between them, however deep the dent.
            let by_length = square / 8.0 * (1.0 + square / 4.0);
            let by_depth = excess.max(before) + area / square.sqrt();
            let least = by_length.min(by_depth);
            if !(least <= allowed && orient2d(from, dent, to).is_negative()) {
                break;
            }
            excess = least;
            excesses.pop();
        }
        chain[excesses.len()] = to;
        excesses.push(excess);
    }
    chain.truncate(excesses.len());
}
