//! Finds the cells of winding number zero, where faces have been left out deep inside a closed surface.
//!
//! Winding numbers cannot be carried across the gaps. But a free cell is far from any, and has only the fronts of faces
//! around it. So the caller judges one point in front of each such cell.

use polysect_predicates::vectors::{cross, dot, scaled, vector};
use polysect_spatial::{
    DisjointSets, Extent, Lists, NONE, cyclic_pairs, join, map_chunks, map_items, map_ranges,
};

use super::patches::{Patches, WholeRegions};
use super::{Cells, Sheets, Use, facing_sides};
use crate::arrange::faces::Faces;
use crate::arrange::pieces::{Fate, Pieces};

/// Rounding may turn slivers over. So a free cell may see the backs of faces on this share of its boundary.
const SLIVERS: f64 = 1e-3;
/// As a share of a piece's area.
const NOISE: f64 = 1e-9;
const TASK_SIZE: usize = 1 << 12;

/// The size of a patch, and a point of it.
#[derive(Clone, Copy, Default)]
struct Sample {
    area: f64,
    /// The area of the piece that the point is in, or zero if the point is only on its border.
    room: f64,
    point: [f64; 3],
}

impl Sample {
    fn of(corners: &[[f64; 3]], has_holes: bool, scale: f64) -> Self {
        let add = |sum: [f64; 3], term: [f64; 3]| [sum[0] + term[0], sum[1] + term[1], sum[2] + term[2]];
        let point =
            corners.iter().map(|&corner| scaled(corner, 1.0 / corners.len() as f64)).fold([0.0; 3], add);
        let wedges = || {
            cyclic_pairs(corners)
                .map(|ends| ends.map(|end| scaled(vector(point, end), scale)))
                .map(|[a, b]| cross(a, b))
        };
        let normal = wedges().fold([0.0; 3], add);
        let area = dot(normal, normal).sqrt();
        // A point that sees every edge from the left is inside. An edge that is only noise may run any way.
        if !has_holes && wedges().all(|wedge| dot(wedge, normal) > -NOISE * area * area) {
            Self { area, room: area, point }
        } else {
            Self { area, room: 0.0, point: corners[0] }
        }
    }

    fn add(&mut self, other: &Self) {
        let area = self.area + other.area;
        *self = Self { area, ..if other.room > self.room || self.area == 0.0 { *other } else { *self } };
    }
}

impl Cells {
    /// Gives the free cells the winding number 0 and all others 1, or the other way round if `are_filled`. It is `None`
    /// if a free cell reaches a gap, which is seen on any patch that is about as wide as `size`.
    pub fn free(
        faces: &Faces,
        pieces: &Pieces,
        is_free: &(dyn Fn([f64; 3]) -> bool + Sync),
        size: f64,
        are_filled: bool,
    ) -> Option<Self> {
        let (sheets, regions) =
            join(faces.len() > 2048, || Sheets::new(faces, pieces), || WholeRegions::flood(faces, pieces));
        let Patches { vertex_patches, piece_patches, rises, .. } =
            Patches::new(faces, pieces, &sheets, regions);
        let seams = Vec::from_iter(sheets.seams());
        let mut sets = DisjointSets::new(2 * rises.len());
        for pairs in map_chunks(&seams, 1024, |seams| facing_sides(faces, pieces, &piece_patches, seams)) {
            pairs.into_iter().for_each(|[a, b]| _ = sets.unite(a, b));
        }
        let (cell_at, count) = sets.into_numbers();
        let rise_behind = |side: u32| rises[side as usize / 2] * if side.is_multiple_of(2) { 1 } else { -1 };
        let is_balanced = |uses: &[Use]| {
            let rise =
                |edge: &Use| rise_behind(2 * piece_patches[edge.piece as usize] + u32::from(!edge.forward));
            uses.iter().map(rise).sum::<i32>() == 0
        };
        // A face is missing at such an edge, but not between two that face each other.
        let (rims, mut has_gap) =
            (Vec::from_iter(seams.into_iter().filter(|uses| !is_balanced(uses))), vec![false; count]);
        for sides in
            map_chunks(&rims, 1024, |rims| facing_sides(faces, pieces, &piece_patches, rims)).iter().flatten()
        {
            has_gap[cell_at[sides[0] as usize] as usize] |= sides.iter().any(|&side| rise_behind(side) <= 0);
        }

        let scale = Extent::of(faces.points().iter().copied()).unit_scale();
        let samples = samples(faces, pieces, &sheets, [&vertex_patches, &piece_patches], rises.len(), scale);
        let is_watched = |sample: &Sample| sample.room > 0.0 && sample.area > (size * scale).powi(2);
        let sides_of = Lists::grouped(count, cell_at.iter().copied().zip(0u32..));
        let (mut candidates, mut watched) = (Vec::new(), Vec::new());
        for (cell, sides) in sides_of.iter().enumerate() {
            let (mut fronts, mut backs) = (Sample::default(), 0.0);
            for (&side, sample) in sides.iter().map(|side| (side, &samples[*side as usize / 2])) {
                match rise_behind(side) {
                    ..0 => backs += sample.area,
                    0 => {}
                    _ if has_gap[cell] => watched.extend(is_watched(sample).then_some(side / 2)),
                    _ => fronts.add(sample),
                }
            }
            candidates.extend((backs < SLIVERS * fronts.area).then_some((cell, fronts.point)));
        }
        watched.sort_unstable();
        if map_items(&watched, 256, |&patch| is_free(samples[patch as usize].point)).contains(&true) {
            return None;
        }

        // The slivers that rounding has turned over wind less than zero times, and are free too.
        let verdicts = map_items(&candidates, 16, |candidate| is_free(candidate.1));
        let seeds = candidates.iter().zip(verdicts).filter(|entry| entry.1);
        let (mut pending, mut are_free) =
            (Vec::from_iter(seeds.map(|(&(cell, _), _)| (cell, 0))), vec![false; count]);
        while let Some((cell, winding)) = pending.pop() {
            if has_gap[cell] {
                return None;
            } else if !std::mem::replace(&mut are_free[cell], true) {
                let behind = |&side: &u32| (cell_at[side as usize ^ 1] as usize, winding + rise_behind(side));
                pending.extend(sides_of[cell].iter().map(behind).filter(|&(_, winding)| winding <= 0));
            }
        }
        let beside = |cells: &[u32; 2]| cells.map(|cell| i32::from(are_free[cell as usize] == are_filled));
        let windings = cell_at.as_chunks().0.iter().map(beside).collect();
        Some(Self { sheets, vertex_patches, piece_patches, windings })
    }
}

/// One for each patch.
fn samples(
    faces: &Faces,
    pieces: &Pieces,
    sheets: &Sheets,
    [of_vertex, of_piece]: [&[u32]; 2],
    count: usize,
    scale: f64,
) -> Vec<Sample> {
    let points = pieces.points(faces);
    let mut samples = vec![Sample::default(); count];
    // In rounds, so that the samples of all pieces are never held at once.
    for start in (0..faces.len() + pieces.len()).step_by(16 * TASK_SIZE) {
        let parts =
            map_ranges((faces.len() + pieces.len() - start).min(16 * TASK_SIZE), TASK_SIZE, |range| {
                let mut corners = Vec::new();
                let sample = |number: usize| {
                    corners.clear();
                    let Some(piece) = number.checked_sub(faces.len()).map(|piece| piece as u32) else {
                        let loops =
                            (pieces.fates[number] == Fate::Whole).then(|| faces.loops(number as u32))?;
                        corners.extend(loops.vertices().map(|vertex| faces.point(vertex)));
                        let sample = Sample::of(&corners, loops.rings().count() > 1, scale);
                        return Some((of_vertex[loops.vertex(0) as usize], sample));
                    };
                    corners.extend(
                        pieces.loops(piece).next()?.iter().map(|&point| points.get(point).rounded.at),
                    );
                    let sample = || Sample::of(&corners, pieces.loops(piece).len() > 1, scale);
                    (sheets.top(piece).0 == piece).then(|| (of_piece[piece as usize], sample()))
                };
                Vec::from_iter((start + range.start..start + range.end).filter_map(sample))
            });
        for (patch, sample) in parts.iter().flatten().filter(|entry| entry.0 != NONE) {
            samples[*patch as usize].add(sample);
        }
    }
    samples
}
