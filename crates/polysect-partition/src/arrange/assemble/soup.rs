//! Writes all faces of a soup: whole or as their pieces, and each sheet once.

use std::ops::Range;

use polysect_spatial::used_items;

use super::output::{Form, Output};
use super::parts::Parts;
use crate::Error;
use crate::arrange::cells::Sheets;
use crate::arrange::faces::{self, Faces};
use crate::arrange::pieces::{Fate, Pieces};
use crate::arrange::points::Points;
use crate::export::RoundedMesh;

/// With a vertex for each point.
fn written(points: Points, parts: &Parts, form: Form) -> Result<RoundedMesh, Error> {
    let mut vertices = parts.polygons.loops.items.clone();
    let used = used_items(&mut vertices, |point| point as u32);
    Output::default().finish_with(parts, &vertices, points, &used, form)
}

pub(crate) fn some_faces(points: Points, parts: &Parts) -> Result<RoundedMesh, Error> {
    written(points, parts, Form::Plain)
}

pub(crate) fn soup(faces: &Faces, pieces: &Pieces, triangulate: bool) -> Result<RoundedMesh, Error> {
    let (sheets, mut parts) = (Sheets::new(faces, pieces), Parts::default());
    let position = |face: u32| pieces.faces.partition_point(|&other| other < face) as u32;
    let is_top = |&piece: &u32| sheets.top(piece).0 == piece;
    let is_uncut = |siblings: &Range<u32>| {
        let mut own = position(siblings.start)..position(siblings.end);
        own.is_empty()
            || (own.len() == siblings.len()
                && own.all(|piece| pieces.corners(piece).len() == 3 && is_top(&piece)))
    };
    let tiled = |face: u32| faces.polygon(face).filter(|polygon| polygon.form == faces::Form::Tiled);
    let mut face = 0;
    while face < faces.len() as u32 {
        // The hidden triangles of a polygon are written as that, unless one is cut.
        let polygon = tiled(face)
            .filter(|polygon| !triangulate && face == polygon.faces.start && is_uncut(&polygon.faces));
        if let Some(polygon) = polygon {
            let start = parts.polygons.loops.items.len();
            parts.push(face, false, faces.shape_of(polygon).loops());
            parts.polygons.loops.items[start..]
                .iter_mut()
                .for_each(|vertex| *vertex = pieces.first_equal(*vertex));
        } else if pieces.fates[face as usize] == Fate::Whole {
            parts.push(face, false, faces.shape(face).loops());
        } else {
            (position(face)..position(face + 1))
                .filter(is_top)
                .for_each(|piece| parts.push(face, false, pieces.loops(piece)));
        }
        face = polygon.map_or(face + 1, |polygon| polygon.faces.end);
    }
    let is_cut = |piece: u32| pieces.corners(piece).iter().any(|&point| point as usize >= faces.points.len());
    let is_fragmented = (0..).zip(&pieces.faces).any(|(piece, &face)| tiled(face).is_some() && is_cut(piece));
    let rounded =
        written(pieces.points(faces), &parts, if triangulate { Form::Triangles } else { Form::Polygons })?;
    Ok(RoundedMesh { is_fragmented, ..rounded })
}
