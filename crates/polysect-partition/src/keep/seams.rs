//! Removes what the drift left without width or length.
//!
//! On each seam the pieces are divided at each other's ends. Those that run against each other cancel if
//! they are of one facet, or of coplanar ones, which then become one. A vertex that is left within a
//! straight edge goes.

use polysect_spatial::{DisjointSets, sort_by_number};

use super::along;
use super::edges::{Piece, Rule};
use super::touches::Stars;
use crate::cut::Cuts;
use crate::meet::Slot;
use crate::store::*;
use crate::vectors::{cross, dot};

/// A piece between two consecutive points of a seam.
#[derive(Clone, Copy)]
struct Stretch {
    position: usize,
    slot: Slot,
    is_forwards: bool,
    carrier: Carrier,
    is_cancelled: bool,
}

/// Replaces the pieces on seams by what is left of them, and tells which facets have become one.
pub(super) fn cancel(
    tables: &Tables,
    cuts: &mut Cuts,
    rules: [Rule; 2],
    pieces: &mut Vec<Piece>,
) -> DisjointSets {
    let Cuts { near, planes, .. } = cuts;
    let mut joined = DisjointSets::new(near.facets.len());
    let on_seams: Vec<Piece> = pieces.extract_if(.., |piece| piece.seam.is_some()).collect();
    let on_seams = sort_by_number(vec![on_seams], |piece| piece.seam.map_or(0, |seam| seam.to_u32().into()));
    let (mut points, mut positions, mut stretches) = (Vec::new(), Vec::new(), Vec::new());
    for seam in on_seams.chunk_by(|a, b| a.seam == b.seam) {
        points.clear();
        points.extend(seam.iter().flat_map(|piece| [piece.link.from, piece.link.to]));
        points.sort_unstable();
        points.dedup();
        if points.len() > 2 {
            let order = along::order(tables, &mut points.iter().copied());
            points.sort_by(|&a, &b| order(a, b));
        }
        positions.clear();
        positions.extend(points.iter().copied().zip(0..));
        positions.sort_unstable();
        let position = |point: PointId| {
            positions[positions.partition_point(|entry: &(PointId, usize)| entry.0 < point)].1
        };

        stretches.clear();
        let mut line = None;
        for &Piece { slot, link, .. } in seam {
            let (Course::Straight(mut carrier), from, to) =
                (link.course, position(link.from), position(link.to))
            else {
                continue;
            };
            if carrier == Carrier::Ends && from.abs_diff(to) > 1 {
                carrier =
                    *line.get_or_insert_with(|| planes.line([link.from, link.to].map(|end| tables.at(end))));
            }
            let stretch =
                |position| Stretch { position, slot, is_forwards: from < to, carrier, is_cancelled: false };
            stretches.extend((from.min(to)..from.max(to)).map(stretch));
        }
        stretches.sort_unstable_by_key(|stretch| (stretch.position, stretch.slot));
        for same in stretches.chunk_by_mut(|a, b| a.position == b.position) {
            cancel_where(same, |a, b| a == b);
            cancel_where(same, |a, b| {
                let [first, second] = [a, b].map(|slot| &near.facets[slot]);
                let mut facing = |slot: Slot| {
                    planes
                        .of(tables, near, slot)
                        .flipped_if(rules[usize::from(near.facets[slot].candidate.is_guest)].flips)
                };
                let joins = first.class == second.class
                    && facing(a) == facing(b)
                    && tables.may_join(first.facet, second.facet);
                if joins {
                    joined.unite(a.to_u32(), b.to_u32());
                }
                joins
            });
            for stretch in same.iter().filter(|stretch| !stretch.is_cancelled) {
                let [low, high] = [points[stretch.position], points[stretch.position + 1]];
                let (from, to) = if stretch.is_forwards { (low, high) } else { (high, low) };
                pieces.push(Piece {
                    slot: stretch.slot,
                    link: Link::straight(from, to, stretch.carrier),
                    seam: None,
                });
            }
        }
    }
    pieces.iter_mut().for_each(|piece| piece.slot = Slot::from_u32(joined.find(piece.slot.to_u32())));
    joined
}

#[inline(always)]
fn cancel_where(stretches: &mut [Stretch], mut cancels: impl FnMut(Slot, Slot) -> bool) {
    for later in 1..stretches.len() {
        let (earlier, own) = stretches.split_at_mut(later);
        let own = &mut own[0];
        let mut opposed =
            earlier.iter_mut().filter(|other| !other.is_cancelled && other.is_forwards != own.is_forwards);
        if !own.is_cancelled
            && let Some(other) = opposed.find(|other| cancels(other.slot, own.slot))
        {
            (other.is_cancelled, own.is_cancelled) = (true, true);
        }
    }
}

/// The contacts that only divide an edge, in order. The pieces at them get carriers that hold without them.
pub(super) fn straight_vertices(
    tables: &Tables,
    cuts: &mut Cuts,
    stars: &Stars,
    pieces: &mut [Piece],
) -> Vec<PointId> {
    let (Cuts { near, planes, .. }, mut straight) = (cuts, Vec::new());
    for star in stars.arriving.iter().zip(stars.leaving.iter()) {
        let (&[a, b], &[c, d]) = star else { continue };
        let (point, arriving, mut leaving) =
            (pieces[c as usize].link.from, [a as usize, b as usize], [c as usize, d as usize]);
        if pieces[arriving[0]].slot != pieces[leaving[0]].slot {
            leaving.swap(0, 1);
        }
        let ([a, b], [c, d]) = (arriving.map(|piece| pieces[piece]), leaving.map(|piece| pieces[piece]));
        if a.slot == b.slot
            || (a.slot, b.slot, a.link.from, b.link.from) != (c.slot, d.slot, d.link.to, c.link.to)
        {
            continue;
        }
        let [first, second] = [a.slot, b.slot].map(|slot| &near.facets[slot].filter);
        let turn = cross(first.normal, second.normal);
        let is_same_line = |own: Piece, other: Piece| matches!((own.link.course, other.link.course), (Course::Straight(own), Course::Straight(other)) if own == other && own != Carrier::Ends);
        let planes_cross = dot(turn, turn)
            > 1e-24 * dot(first.terms, first.terms) * dot(second.terms, second.terms) + 1e-280
            || (near.facets[a.slot].class != near.facets[b.slot].class && {
                let span = tables.support(near.facets[a.slot].facet);
                tables
                    .support(near.facets[b.slot].facet)
                    .into_iter()
                    .any(|point| !side_of_input(&span, point).is_zero())
            });
        if planes_cross {
            for (side, other) in [(0, b.slot), (1, a.slot)] {
                let course = Course::Straight(Carrier::Plane(planes.of(tables, near, other).plane));
                (pieces[arriving[side]].link.course, pieces[leaving[side]].link.course) = (course, course);
            }
        }
        straight.extend((planes_cross || (is_same_line(a, c) && is_same_line(b, d))).then_some(point));
    }
    straight.sort_unstable();
    straight
}
