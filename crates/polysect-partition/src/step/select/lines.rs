//! Removes what the perturbation left without width or length.
//!
//! On each shared line the pieces are divided at each other's ends. Those that run against each other cancel if
//! they are of one facet, or of coplanar ones, which then become one. A vertex that is left within a
//! straight edge goes.

use polysect_spatial::{DisjointSets, chunks_by, map_each, sort_by_number};

use super::along::{self, Stop};
use super::edges::{Piece, Rule};
use super::touches::ContactStars;
use crate::pairs::LocalFacetId;
use crate::step::cut::Cuts;
use crate::store::*;
use crate::view::are_opposed;

/// A piece between two consecutive points of a shared line.
#[derive(Clone, Copy)]
struct Subsegment {
    position: usize,
    local: LocalFacetId,
    is_forwards: bool,
    carrier: Carrier,
    /// Whether it is only part of an edge whose ends were its carrier.
    is_part: bool,
    is_cancelled: bool,
}

/// Pieces for each task.
const TASK_SIZE: usize = 1 << 11;

/// What is left of some shared lines.
#[derive(Default)]
struct Remains {
    pieces: Vec<Piece>,
    /// The pieces that are parts of an edge between input points, with its ends. Those are their line.
    parts: Vec<(usize, [PointId; 2])>,
    /// Facets that have become one.
    joined: Vec<[LocalFacetId; 2]>,
}

/// Replaces the pieces on shared lines by what is left of them, and tells which facets have become one.
pub(super) fn cancel(
    tables: &Tables,
    cuts: &mut Cuts,
    rules: [Rule; 2],
    pieces: &mut Vec<Piece>,
) -> DisjointSets {
    let on_lines: Vec<Piece> = pieces.extract_if(.., |piece| piece.shared_line.is_some()).collect();
    let on_lines = sort_by_number(vec![on_lines], |piece| {
        piece.shared_line.map_or(0, |shared_line| shared_line.to_u32().into())
    });
    let joins = |a: LocalFacetId, b: LocalFacetId| {
        let [first, second] = [a, b].map(|local| &cuts.working.facets[local]);
        let [own, other] = [first, second].map(|facet| rules[usize::from(facet.reference.is_tool)].flips);
        let face_alike =
            || are_opposed(tables.support(first.facet), tables.support(second.facet)) == (own != other);
        first.class == second.class && face_alike() && tables.may_join(first.facet, second.facet)
    };
    let remains =
        map_each(chunks_by(&on_lines, TASK_SIZE, |a, b| a.shared_line == b.shared_line), |on_lines| {
            remains(tables, on_lines, joins)
        });
    let mut joined = DisjointSets::new(cuts.working.facets.len());
    for mut remains in remains {
        for [a, b] in remains.joined {
            joined.unite(a.to_u32(), b.to_u32());
        }
        for parts in remains.parts.chunk_by(|a, b| a.1 == b.1) {
            let course = Course::Straight(cuts.planes.line(parts[0].1.map(|end| tables.at(end))));
            parts.iter().for_each(|part| remains.pieces[part.0].link.course = course);
        }
        pieces.append(&mut remains.pieces);
    }
    pieces
        .iter_mut()
        .for_each(|piece| piece.local = LocalFacetId::from_u32(joined.find(piece.local.to_u32())));
    joined
}

/// Cancels some pieces, which come in the order of their shared lines.
fn remains(
    tables: &Tables,
    on_lines: &[Piece],
    joins: impl Fn(LocalFacetId, LocalFacetId) -> bool,
) -> Remains {
    let (mut remains, mut stops, mut points) = (Remains::default(), Vec::new(), Vec::new());
    let (mut positions, mut subsegments) = (Vec::new(), Vec::new());
    for shared_line in on_lines.chunk_by(|a, b| a.shared_line == b.shared_line) {
        // Each stop knows which end of which piece it is.
        stops.clear();
        let ends = shared_line.iter().flat_map(|piece| [piece.link.from, piece.link.to]);
        stops.extend(ends.enumerate().map(|(end, point)| Stop::new(point, end)));
        along::sort(tables, &mut stops, None);
        points.clear();
        positions.resize(stops.len(), 0);
        for same in stops.chunk_by(|a, b| a.point == b.point) {
            same.iter().for_each(|stop| positions[stop.value] = points.len());
            points.push(same[0].point);
        }

        subsegments.clear();
        let mut line = None;
        for (&Piece { local, link, .. }, &[from, to]) in shared_line.iter().zip(positions.as_chunks().0) {
            let Course::Straight(carrier) = link.course else { continue };
            let is_part = carrier == Carrier::Ends && from.abs_diff(to) > 1;
            line = line.or(is_part.then_some([link.from, link.to]));
            let subsegment = |position| Subsegment {
                position,
                local,
                is_forwards: from < to,
                carrier,
                is_part,
                is_cancelled: false,
            };
            subsegments.extend((from.min(to)..from.max(to)).map(subsegment));
        }
        subsegments.sort_unstable_by_key(|subsegment| {
            (subsegment.position as u64) << 32 | u64::from(subsegment.local.to_u32())
        });
        for same in subsegments.chunk_by_mut(|a, b| a.position == b.position) {
            cancel_where(same, |a, b| a == b);
            cancel_where(same, |a, b| joins(a, b).then(|| remains.joined.push([a, b])).is_some());
            for subsegment in same.iter().filter(|subsegment| !subsegment.is_cancelled) {
                let [low, high] = [points[subsegment.position], points[subsegment.position + 1]];
                let (from, to) = if subsegment.is_forwards { (low, high) } else { (high, low) };
                remains
                    .parts
                    .extend(line.filter(|_| subsegment.is_part).map(|line| (remains.pieces.len(), line)));
                let link = Link::straight(from, to, subsegment.carrier);
                remains.pieces.push(Piece { local: subsegment.local, link, shared_line: None });
            }
        }
    }
    remains
}

#[inline(always)]
fn cancel_where(subsegments: &mut [Subsegment], mut cancels: impl FnMut(LocalFacetId, LocalFacetId) -> bool) {
    for later in 1..subsegments.len() {
        let (earlier, own) = subsegments.split_at_mut(later);
        let own = &mut own[0];
        let mut opposed =
            earlier.iter_mut().filter(|other| !other.is_cancelled && other.is_forwards != own.is_forwards);
        if !own.is_cancelled
            && let Some(other) = opposed.find(|other| cancels(other.local, own.local))
        {
            (other.is_cancelled, own.is_cancelled) = (true, true);
        }
    }
}

/// The contacts that only divide an edge, in order. The pieces at them get carriers that hold without them.
pub(super) fn straight_vertices(
    tables: &Tables,
    cuts: &mut Cuts,
    stars: &ContactStars,
    pieces: &mut [Piece],
) -> Vec<PointId> {
    let (Cuts { working, planes, .. }, mut straight) = (cuts, Vec::new());
    for star in stars.arriving.iter().zip(stars.leaving.iter()) {
        let (&[a, b], &[c, d]) = star else { continue };
        let (point, arriving, mut leaving) =
            (pieces[c as usize].link.from, [a as usize, b as usize], [c as usize, d as usize]);
        if pieces[arriving[0]].local != pieces[leaving[0]].local {
            leaving.swap(0, 1);
        }
        let ([a, b], [c, d]) = (arriving.map(|piece| pieces[piece]), leaving.map(|piece| pieces[piece]));
        if a.local == b.local
            || (a.local, b.local, a.link.from, b.link.from) != (c.local, d.local, d.link.to, c.link.to)
        {
            continue;
        }
        let [first, second] = [a.local, b.local].map(|local| &working.facets[local].filter);

        let is_same_line = |own: Piece, other: Piece| matches!((own.link.course, other.link.course), (Course::Straight(own), Course::Straight(other)) if own == other && own != Carrier::Ends);
        let planes_cross = first.crosses(second, 0.0)
            || (working.facets[a.local].class != working.facets[b.local].class && {
                let span = tables.support(working.facets[a.local].facet);
                tables
                    .support(working.facets[b.local].facet)
                    .into_iter()
                    .any(|point| !side_of_input(&span, point).is_zero())
            });
        if planes_cross {
            for (side, other) in [(0, b.local), (1, a.local)] {
                let course = Course::Straight(Carrier::Plane(planes.of(tables, working, other).plane));
                (pieces[arriving[side]].link.course, pieces[leaving[side]].link.course) = (course, course);
            }
        }
        straight.extend((planes_cross || (is_same_line(a, c) && is_same_line(b, d))).then_some(point));
    }
    straight.sort_unstable();
    straight
}
