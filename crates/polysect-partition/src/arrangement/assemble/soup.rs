//! Writes all faces of a soup: whole or as their pieces, and each sheet once.

use polysect_spatial::{NONE, map_ranges};

use rustc_hash::FxHashMap;

use super::origin;
use super::output::{Output, Writer};
use crate::Error;
use crate::arrangement::cells::Sheets;
use crate::arrangement::faces::{Faces, Form};
use crate::arrangement::pieces::{Fate, Pieces};
use crate::arrangement::points::Points;
use crate::rough::Rough;

/// Some parts of faces, each given by its face, whether to turn it over, and its loops.
pub(crate) fn some_faces<'a>(
    points: Points,
    parts: impl Iterator<Item = (u32, bool, impl Iterator<Item = &'a [u32]>)> + Clone,
) -> Result<Rough, Error> {
    let (mut numbers, mut used) = (FxHashMap::default(), Vec::new());
    for &point in parts.clone().flat_map(|part| part.2).flatten() {
        numbers.entry(point).or_insert_with(|| {
            used.push(point);
            used.len() as u32 - 1
        });
    }
    let coordinates: Vec<_> = used.iter().map(|&point| points.get(point).rounded.at).collect();
    let mut writer = Writer::new(points, &coordinates, false, false);
    for (face, flipped, loops) in parts {
        let numbered = |corners: &[u32]| {
            let mut corners: Vec<_> = corners.iter().map(|point| (*point, numbers[point])).collect();
            if flipped {
                corners.reverse();
            }
            corners
        };
        writer.write(face, flipped, loops.map(numbered));
    }
    let (output, origins) = (writer.output, used.iter().map(|&point| origin(points, point)).collect());
    Output::finish(vec![output], coordinates, origins, false)
}

pub(crate) fn soup(
    faces: &Faces,
    pieces: &Pieces,
    sheets: &Sheets,
    triangulate: bool,
) -> Result<Rough, Error> {
    let points = pieces.points(faces);
    let mut numbers = vec![NONE; faces.points.len() + pieces.derived.len()];
    let whole = (0..faces.len() as u32)
        .filter(|&face| pieces.fates[face as usize] == Fate::Whole)
        .flat_map(|face| faces.shape(face).vertices);
    let mut used = Vec::new();
    for &point in whole.chain((0..pieces.len() as u32).flat_map(|piece| pieces.corners(piece))) {
        if numbers[point as usize] == NONE {
            numbers[point as usize] = used.len() as u32;
            used.push(point);
        }
    }
    let coordinates: Vec<_> = used.iter().map(|&point| points.get(point).rounded.at).collect();

    let parts = map_ranges(faces.len(), 1024, |range| {
        let mut writer = Writer::new(points, &coordinates, triangulate, true);
        let pieces_of = |faces: std::ops::Range<u32>| {
            let position = |face: u32| pieces.faces.partition_point(|&other| other < face) as u32;
            position(faces.start)..position(faces.end)
        };
        let numbered = |corners: &'_ [u32]| {
            corners.iter().map(|&point| (point, numbers[point as usize])).collect::<Vec<_>>()
        };
        for face in range.start as u32..range.end as u32 {
            let is_uncut = |siblings: std::ops::Range<u32>| {
                let own = pieces_of(siblings.clone());
                own.is_empty()
                    || (own.len() == siblings.len()
                        && own
                            .into_iter()
                            .all(|piece| pieces.corners(piece).len() == 3 && sheets.top(piece).0 == piece))
            };
            match faces.polygon(face).filter(|polygon| {
                polygon.form == Form::Tiled && !triangulate && is_uncut(polygon.faces.clone())
            }) {
                Some(polygon) if face == polygon.faces.start => writer.write(
                    face,
                    false,
                    faces.shape_of(polygon).loops().map(|corners| {
                        numbered(&corners.iter().map(|&v| pieces.first_equal(v)).collect::<Vec<_>>())
                    }),
                ),
                Some(_) => {}
                None if pieces.fates[face as usize] == Fate::Whole => {
                    writer.write(face, false, faces.shape(face).loops().map(numbered))
                }
                None => pieces_of(face..face + 1)
                    .filter(|&piece| sheets.top(piece).0 == piece)
                    .for_each(|piece| writer.write(face, false, pieces.loops(piece).map(numbered))),
            }
        }
        writer.output
    });
    let origins = used.iter().map(|&point| origin(points, point)).collect();
    let is_cut = |piece: u32| pieces.corners(piece).iter().any(|&point| point as usize >= faces.points.len());
    Output::finish(parts, coordinates, origins, super::hidden_pieces(faces, pieces).any(is_cut))
}
