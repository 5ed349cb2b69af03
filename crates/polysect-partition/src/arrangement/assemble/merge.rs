//! Joins the kept pieces of each face over the edges at which nothing else of the result meets them.

use std::ops::Range;

use polysect_spatial::{DisjointSets, Lists, NONE, chunks_by, concat, cyclic_pairs, map_each};
use rustc_hash::FxHashSet;

use super::Selection;
use crate::arrangement::cells::Verdict;

use crate::arrangement::points::ascending;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RebuiltFace {
    /// The face that it is part of.
    pub face: u32,
    pub flipped: bool,
    pub loop_count: u32,
}

/// The result's faces that were pieces, already turned outwards.
#[derive(Default)]
pub(super) struct Rebuilt {
    pub faces: Vec<RebuiltFace>,
    /// Where each face's loops start. The first is its outline. Points inside a face are loops of
    /// one corner, in case the result touches the face there.
    first_loops: Vec<u32>,
    pub loops: Lists<u32>,
}

impl Rebuilt {
    pub fn new(selection: Selection) -> Self {
        let pieces = selection.pieces;
        let is_kept = |piece: u32| {
            selection.verdicts[selection.cells.piece_patches[piece as usize] as usize] != Verdict::Dropped
        };
        let seams = selection
            .cells
            .sheets
            .seams()
            .filter(|uses| uses.iter().filter(|edge| is_kept(edge.piece)).count() > 2);
        let pinches: FxHashSet<[u32; 2]> = seams.map(|uses| uses[0].ends).collect();

        let chunks = chunks_by(&pieces.faces, 2048, |a, b| a == b);
        let starts =
            chunks.iter().scan(0, |start, chunk| Some(std::mem::replace(start, *start + chunk.len() as u32)));
        let mut parts = map_each(starts.zip(chunks.iter().copied()).collect(), |(mut start, chunk)| {
            let mut merger = Merger {
                selection,
                pinches: &pinches,
                rebuilt: Self::default(),
                kept: Vec::new(),
                halves: Vec::new(),
                order: Vec::new(),
                cycles: Lists::default(),
            };
            for same in chunk.chunk_by(|a, b| a == b) {
                merger.add(start..start + same.len() as u32);
                start += same.len() as u32;
            }
            merger.rebuilt
        });
        let faces = concat(parts.iter_mut().map(|part| std::mem::take(&mut part.faces)).collect());
        let first_loops = faces
            .iter()
            .scan(0, |start, face| Some(std::mem::replace(start, *start + face.loop_count)))
            .collect();
        Self { faces, first_loops, loops: Lists::concat(parts.into_iter().map(|part| part.loops).collect()) }
    }

    /// Adds a face that nothing cut.
    pub fn append<'a>(&mut self, face: u32, flipped: bool, loops: impl Iterator<Item = &'a [u32]>) {
        self.first_loops.push(self.loops.len() as u32);
        push(self, face, flipped, Vec::from_iter(loops).into_iter());
    }

    /// The faces in ranges of about so many corners.
    pub fn ranges(&self, corners: u32) -> Vec<Range<usize>> {
        let (mut start, offset) = (0, |first_loop: &u32| self.loops.offsets[*first_loop as usize]);
        let next = || {
            let limit = offset(self.first_loops.get(start)?) + corners;
            let end = self.first_loops.partition_point(|first| offset(first) < limit);
            Some(std::mem::replace(&mut start, end)..end)
        };
        std::iter::from_fn(next).collect()
    }

    /// The positions of the corners of each of a face's loops.
    #[inline]
    pub fn spans(&self, face: usize) -> impl Iterator<Item = Range<usize>> {
        let first = self.first_loops[face] as usize;
        (first..first + self.faces[face].loop_count as usize).map(|number| self.loops.span(number))
    }
}

#[derive(Clone, Copy)]
struct Half {
    from: u32,
    next: u32,
    /// The half-edge that it cancels against, or `NONE`.
    twin: u32,
    /// Its piece's position among those kept.
    piece: u32,
}

struct Merger<'a> {
    selection: Selection<'a>,
    /// The edges at which more than two sheets of the result meet.
    pinches: &'a FxHashSet<[u32; 2]>,
    rebuilt: Rebuilt,
    kept: Vec<u32>,
    halves: Vec<Half>,
    order: Vec<([u32; 2], u32)>,
    cycles: Lists<u32>,
}

impl Merger<'_> {
    /// Of a sheet's pieces the result takes one: if it can, one that already faces outwards.
    #[inline]
    fn verdict(&self, piece: u32) -> Verdict {
        let Selection { cells, verdicts, .. } = self.selection;
        let (verdict, (top, opposed)) =
            (verdicts[cells.piece_patches[piece as usize] as usize], cells.sheets.top(piece));
        let taken = || {
            cells
                .sheets
                .layers(top)
                .find(|&(_, opposed)| verdict.flipped_if(opposed) == Verdict::Kept)
                .map_or(top, |layer| layer.0)
        };
        if verdict != Verdict::Dropped && taken() == piece {
            verdict.flipped_if(opposed)
        } else {
            Verdict::Dropped
        }
    }

    fn add(&mut self, range: Range<u32>) {
        let pieces = self.selection.pieces;
        for wanted in [Verdict::Kept, Verdict::Flipped] {
            let mut kept = std::mem::take(&mut self.kept);
            kept.clear();
            kept.extend(range.clone().filter(|&piece| self.verdict(piece) == wanted));
            match kept[..] {
                [] => {}
                [piece] if pieces.loops(piece).len() == 1 && !has_repeats(pieces.corners(piece)) => {
                    push(
                        &mut self.rebuilt,
                        pieces.faces[piece as usize],
                        wanted == Verdict::Flipped,
                        pieces.loops(piece),
                    );
                }
                _ => self.merge(&kept, wanted == Verdict::Flipped),
            }
            self.kept = kept;
        }
    }

    fn merge(&mut self, kept: &[u32], flipped: bool) {
        let pieces = self.selection.pieces;
        self.halves.clear();
        self.order.clear();
        for (position, &piece) in (0..).zip(kept) {
            for corners in pieces.loops(piece) {
                let start = self.halves.len() as u32;
                for (index, [from, to]) in (start..).zip(cyclic_pairs(corners)) {
                    let next = if index + 1 == start + corners.len() as u32 { start } else { index + 1 };
                    self.halves.push(Half { from, next, twin: NONE, piece: position });
                    self.order.push((ascending([from, to]), index));
                }
            }
        }
        self.order.sort_unstable_by_key(|&([low, high], _)| u64::from(low) << 32 | u64::from(high));
        let mut sets = DisjointSets::new(kept.len());
        for uses in self.order.chunk_by(|a, b| a.0 == b.0) {
            if let &[(ends, a), (_, b)] = uses
                && self.halves[a as usize].from != self.halves[b as usize].from
                && !self.pinches.contains(&ends)
            {
                (self.halves[a as usize].twin, self.halves[b as usize].twin) = (b, a);
                sets.unite(self.halves[a as usize].piece, self.halves[b as usize].piece);
            }
        }
        self.trace(&mut sets);

        let (points, face) = (pieces.points(self.selection.faces), pieces.faces[kept[0] as usize]);
        let axes = self.selection.faces.view(face).unwrap_or_default().axes();
        let compare = |a: &u32, b: &u32| points.get(*a).compare(&points.get(*b), axes);
        self.order.sort_unstable();
        for group in self.order.chunk_by_mut(|a, b| a.0[0] == b.0[0]) {
            // The outline is the loop with the least point. A single point cannot be it.
            let rings = group.partition_point(|entry| entry.0[1] == 0);
            if rings > 1 {
                let least = |position: usize| {
                    self.cycles[group[position].1 as usize]
                        .iter()
                        .copied()
                        .min_by(compare)
                        .map(|point| (point, position))
                };
                group.swap(
                    0,
                    (0..rings)
                        .filter_map(least)
                        .min_by(|a, b| compare(&a.0, &b.0))
                        .map_or(0, |least| least.1),
                );
            }
            push(&mut self.rebuilt, face, flipped, group.iter().map(|entry| &self.cycles[entry.1 as usize]));
        }
    }

    /// Fills `cycles` with the loops that remain, and with the points that all edges have left.
    /// `order` then holds for each its set of pieces, whether it is such a point, and its number.
    fn trace(&mut self, sets: &mut DisjointSets) {
        self.cycles.clear();
        self.order.clear();
        let halves = &mut self.halves;
        // Around a point that is on no loop any more, the cancelled half-edges close up.
        for cancelled in [false, true] {
            for first in 0..halves.len() {
                let Half { from, twin, piece, .. } = halves[first];
                if piece == NONE || (twin != NONE) != cancelled {
                    continue;
                }
                let mut half = first;
                while halves[half].piece != NONE {
                    let Half { from, next, twin, .. } = halves[half];
                    halves[half].piece = NONE;
                    self.cycles.items.extend((twin == NONE).then_some(from));
                    half = if twin == NONE { next } else { halves[twin as usize].next } as usize;
                }
                self.cycles.items.extend(cancelled.then_some(from));
                self.cycles.close();
                let number = self.cycles.len() - 1;
                self.order
                    .push(([sets.find(piece), u32::from(self.cycles[number].len() == 1)], number as u32));
            }
        }
    }
}

/// Errs towards `true` on long loops.
fn has_repeats(corners: &[u32]) -> bool {
    corners.len() > 24 || (2..corners.len()).any(|i| corners[..i - 1].contains(&corners[i]))
}

fn push<'a>(
    rebuilt: &mut Rebuilt,
    face: u32,
    flipped: bool,
    loops: impl ExactSizeIterator<Item = &'a [u32]>,
) {
    rebuilt.faces.push(RebuiltFace { face, flipped, loop_count: loops.len() as u32 });
    for corners in loops {
        if flipped {
            rebuilt.loops.push(corners.iter().rev().copied())
        } else {
            rebuilt.loops.push(corners.iter().copied())
        }
    }
}
