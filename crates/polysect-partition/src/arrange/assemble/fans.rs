//! Gives each fan of faces around a pinned point a vertex of its own, so that the result is a
//! manifold by its indices, and drops the points that only divide a straight edge.

use polysect_spatial::{
    NONE, Ranks, Slots, ascending, chunks_by, concat, map_each, sort_made, starts, tabulate,
};
use rustc_hash::FxHashSet;

use super::parts::Parts;
use crate::Error;
use crate::arrange::cells::{FaceAtEdge, sort_around};
use crate::arrange::pieces::Pieces;
use crate::arrange::points::Points;

#[derive(Clone, Copy, Default)]
struct Corner {
    point: u32,
    before: u32,
    after: u32,
    /// Among the corners of the parts, and among the parts.
    position: u32,
    face: u32,
}

/// The vertex of each corner of the parts, or `NONE` if it is dropped; and the points of the vertices that
/// follow the `free` ones.
pub(super) fn number_corners(
    exact: Points,
    pieces: &Pieces,
    parts: &Parts,
    free: &Ranks,
) -> Result<(Vec<u32>, Vec<u32>), Error> {
    let points = &parts.polygons.loops.items;
    let corners_of = |face: usize| {
        parts.polygons.spans(face).flat_map(move |span| {
            span.clone().filter(|&position| pieces.is_pinned(points[position])).map(move |position| Corner {
                point: points[position],
                before: points[if position == span.start { span.end } else { position } - 1],
                after: points[if position + 1 == span.end { span.start } else { position + 1 }],
                position: position as u32,
                face: face as u32,
            })
        })
    };
    let corners = sort_made(
        parts.list.len(),
        pieces.point_count() as u64,
        |faces| faces.flat_map(corners_of),
        |corner| corner.point.into(),
    );
    let chunks = chunks_by(&corners, 4096, |a, b| a.point == b.point);
    let numbers = Slots::new(points.len(), NONE);
    let number_all = |crossed: &FxHashSet<[u32; 2]>| {
        let found = map_each(chunks.clone(), |corners| {
            let (found, sides, next, leaves) = Default::default();
            let mut fans =
                Fans { points: exact, parts, crossed, numbers: &numbers, found, sides, next, leaves };
            corners
                .chunk_by(|a, b| a.point == b.point)
                .try_for_each(|around| fans.number(around))
                .map(|()| fans.found)
        });
        Option::<Vec<Found>>::from_iter(found).ok_or(Error::Internal("the faces at a point do not close up"))
    };
    let mut found = number_all(&FxHashSet::default())?;
    // An edge at which the solid touches itself would still have four faces by index if it had one
    // fan at each end. Pairing its faces across the gaps instead divides both fans.
    let mut doubled: Vec<[u32; 2]> = found.iter().flat_map(|own| &own.doubled).copied().collect();
    doubled.sort_unstable();
    let crossed: FxHashSet<_> =
        doubled.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
    if !crossed.is_empty() {
        found = number_all(&crossed)?;
    }

    let bases =
        starts(found.iter().map(|own| own.points.len())).into_iter().map(|start| free.len() as u32 + start);
    map_each(chunks.into_iter().zip(bases).collect(), |(corners, base)| {
        corners.iter().for_each(|corner| {
            numbers.set(corner.position, numbers.get(corner.position).saturating_add(base))
        });
    });
    let vertices = tabulate(points.len(), |position| {
        if pieces.is_pinned(points[position]) {
            numbers.get(position as u32)
        } else {
            free.before(points[position])
        }
    });
    Ok((vertices, concat(found.into_iter().map(|own| own.points).collect())))
}

#[derive(Default)]
struct Found {
    /// The point of each new vertex.
    points: Vec<u32>,
    /// Edges that one fan passes twice.
    doubled: Vec<[u32; 2]>,
}

struct Fans<'a> {
    points: Points<'a>,
    parts: &'a Parts,
    crossed: &'a FxHashSet<[u32; 2]>,
    numbers: &'a Slots,
    found: Found,
    /// The far point of each edge of each corner, whether the edge leaves, and the corner.
    sides: Vec<(u32, bool, u32)>,
    next: Vec<u32>,
    leaves: Vec<FaceAtEdge>,
}

impl Fans<'_> {
    /// Gives `None` if the faces do not close up around the point.
    fn number(&mut self, around: &[Corner]) -> Option<()> {
        let point = around[0].point;
        if around.iter().all(|corner| corner.after == point) || self.is_straight(around) {
            return Some(());
        }
        self.sides.clear();
        for (index, corner) in (0..).zip(around) {
            self.sides.extend([(corner.before, false, index), (corner.after, true, index)]);
        }
        self.sides.sort_unstable_by_key(|&(far, leaves, index)| {
            u64::from(far) << 32 | u64::from(leaves) << 31 | u64::from(index)
        });
        self.next.clear();
        self.next.extend(0..around.len() as u32);
        for edge in self.sides.chunk_by(|a, b| a.0 == b.0).filter(|edge| edge[0].0 != point) {
            if let [(_, false, arriving), (_, true, leaving)] = *edge {
                self.next[leaving as usize] = arriving;
                continue;
            }
            self.leaves.clear();
            self.leaves.extend(edge.iter().map(|&(_, leaves, index)| {
                let face = self.parts.list[around[index as usize].face as usize];
                FaceAtEdge {
                    face: face.face,
                    forward: leaves != face.flipped,
                    tag: index << 1 | u32::from(leaves),
                }
            }));
            sort_around(self.points, [point, edge[0].0], &mut self.leaves);
            // The solid is behind a face that leaves the point, and so clockwise of it.
            let count = self.leaves.len();
            let offset = if self.crossed.contains(&ascending([point, edge[0].0])) { 1 } else { count - 1 };
            for (position, leaf) in self.leaves.iter().enumerate() {
                let partner = self.leaves[(position + offset) % count];
                if partner.tag & 1 == leaf.tag & 1 {
                    return None;
                } else if leaf.tag & 1 == 1 {
                    self.next[leaf.tag as usize >> 1] = partner.tag >> 1;
                }
            }
        }
        for first in 0..around.len() {
            let (mut corner, number) = (first, self.found.points.len() as u32);
            self.found.points.extend((self.next[first] != NONE).then_some(point));
            while self.next[corner] != NONE {
                self.numbers.set(around[corner].position, number);
                corner = std::mem::replace(&mut self.next[corner], NONE) as usize;
            }
        }
        for edge in
            self.sides.chunk_by(|a, b| a.0 == b.0).filter(|edge| edge.len() == 4 && edge[0].0 != point)
        {
            if self.numbers.get(around[edge[0].2 as usize].position)
                == self.numbers.get(around[edge[1].2 as usize].position)
            {
                self.found.doubled.push(ascending([point, edge[0].0]));
            }
        }
        Some(())
    }

    fn is_straight(&self, around: &[Corner]) -> bool {
        let [first, second] = around else { return false };
        let (faces, points) = (self.points.faces, self.points);
        let [own, other] = [first, second].map(|corner| self.parts.list[corner.face as usize].face);
        let plane = faces.plane(own);
        let in_line = |axes| {
            points
                .get(first.before)
                .orient(&points.get(first.point), &points.get(first.after), axes)
                .is_zero()
        };
        // Two planes share a line only.
        first.before == second.after
            && first.after == second.before
            && first.before != first.after
            && (faces.triangle(other).iter().any(|&corner| !plane.side(corner).is_zero())
                || [[0, 1], [1, 2], [2, 0]].into_iter().all(in_line))
    }
}
