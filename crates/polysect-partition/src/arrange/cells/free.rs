//! Finds the cells of winding number zero, where faces have been left out deep inside a closed surface.
//!
//! Winding numbers cannot be carried across the gaps. But a free cell is far from any, and has only the fronts of faces
//! around it. So the caller judges one point in front of each such cell.

use polysect_predicates::vectors::{cross, dot, scaled, vector};
use polysect_spatial::{Extent, IdVec, cyclic_pairs, map_chunks, map_items, map_ranges};

use super::patches::{PatchId, Patches, SideId};
use super::{Bounding, CellId, Cells, Sheets, Use, facing_sides, flood};
use crate::arrange::faces::Faces;
use crate::arrange::pieces::{PieceId, Pieces};
use crate::store::FacetId;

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
        let (sheets, patches, _) = flood(faces, pieces);
        let facing =
            |edges: &[&[Use]]| map_chunks(edges, 1024, |edges| facing_sides(faces, pieces, &patches, edges));
        let seams = Vec::from_iter(sheets.seams());
        let bounding = Bounding::new(&patches, facing(&seams));
        let is_balanced = |uses: &[Use]| {
            let rise =
                |edge: &Use| patches.rise_behind(SideId::of(patches.of_piece[edge.piece], edge.forward));
            uses.iter().map(rise).sum::<i32>() == 0
        };
        // A face is missing at such an edge, but not between two that face each other.
        let rims = Vec::from_iter(seams.into_iter().filter(|uses| !is_balanced(uses)));
        let mut has_gap = bounding.per_cell(false);
        for sides in facing(&rims).iter().flatten() {
            has_gap[bounding.cell_at[sides[0]]] |= sides.iter().any(|&side| patches.rise_behind(side) <= 0);
        }

        let scale = Extent::of(faces.points().iter().copied()).unit_scale();
        let samples = samples(faces, pieces, &sheets, &patches, scale);
        let is_watched = |sample: &Sample| sample.room > 0.0 && sample.area > (size * scale).powi(2);
        let (mut candidates, mut watched) = (Vec::new(), Vec::new());
        for (cell, &has_gap) in has_gap.entries() {
            let (mut fronts, mut backs) = (Sample::default(), 0.0);
            for side in bounding.sides_of(cell) {
                let sample = &samples[side.patch()];
                match patches.rise_behind(side) {
                    ..0 => backs += sample.area,
                    0 => {}
                    _ if has_gap => watched.extend(is_watched(sample).then_some(side.patch())),
                    _ => fronts.add(sample),
                }
            }
            candidates.extend((backs < SLIVERS * fronts.area).then_some((cell, fronts.point)));
        }
        watched.sort_unstable();
        if map_items(&watched, 256, |&patch| is_free(samples[patch].point)).contains(&true) {
            return None;
        }

        // The slivers that rounding has turned over wind less than zero times, and are free too.
        let verdicts = map_items(&candidates, 16, |candidate| is_free(candidate.1));
        let seeds = candidates.iter().zip(verdicts).filter(|entry| entry.1);
        let mut pending = Vec::from_iter(seeds.map(|(&(cell, _), _)| (cell, 0)));
        let mut are_free = bounding.per_cell(false);
        while let Some((cell, winding)) = pending.pop() {
            if has_gap[cell] {
                return None;
            } else if !std::mem::replace(&mut are_free[cell], true) {
                let behind =
                    |side: SideId| (bounding.cell_at[side.opposite()], winding + patches.rise_behind(side));
                pending.extend(bounding.sides_of(cell).map(behind).filter(|&(_, winding)| winding <= 0));
            }
        }
        let beside = |cells: [CellId; 2]| cells.map(|cell| i32::from(are_free[cell] == are_filled));
        let windings = bounding.beside_patches().map(beside).collect();
        Some(Self { sheets, patches, windings })
    }
}

fn samples(
    faces: &Faces,
    pieces: &Pieces,
    sheets: &Sheets,
    patches: &Patches,
    scale: f64,
) -> IdVec<PatchId, Sample> {
    let of_whole = |face: FacetId, corners: &mut Vec<[f64; 3]>| {
        let loops = pieces.is_whole(face).then(|| faces.loops(face))?;
        corners.extend(loops.vertices().map(|vertex| faces.point(vertex)));
        Some((patches.of_whole(faces, face)?, Sample::of(corners, loops.rings().count() > 1, scale)))
    };
    let of_piece = |piece: PieceId, corners: &mut Vec<[f64; 3]>| {
        let (points, mut loops) = (pieces.points(faces), sheets.is_top(piece).then(|| pieces.loops(piece))?);
        corners.extend(loops.next()?.iter().map(|&point| points.get(point).rounded.at));
        Some((patches.of_piece[piece], Sample::of(corners, loops.len() > 0, scale)))
    };
    let (mut samples, count) =
        (IdVec::from(vec![Sample::default(); patches.len()]), faces.len() + pieces.len());
    // In rounds, so that the samples of all pieces are never held at once.
    for start in (0..count).step_by(16 * TASK_SIZE) {
        let parts = map_ranges((count - start).min(16 * TASK_SIZE), TASK_SIZE, |range| {
            let mut corners = Vec::new();
            let sample = |number: usize| {
                corners.clear();
                match number.checked_sub(faces.len()) {
                    None => of_whole(FacetId::new(number), &mut corners),
                    Some(piece) => of_piece(PieceId::new(piece), &mut corners),
                }
            };
            Vec::from_iter((start + range.start..start + range.end).filter_map(sample))
        });
        parts.iter().flatten().for_each(|&(patch, sample)| samples[patch].add(&sample));
    }
    samples
}
