//! The solid under a map of heights.

use polysect_geometry::Mesh;

use crate::error::{Error, require, within_limit};
use crate::faces::Faces;

/// The heights are in rows of `columns`, a unit apart. As in OpenSCAD, each cell is four triangles about its mean.
pub(crate) fn mesh(heights: &[f64], columns: usize, base: f64) -> Result<Mesh, Error> {
    within_limit(4.0 * heights.len() as f64)?;
    require(heights.len().is_multiple_of(columns), "all rows of a map of heights must have one length")?;
    let is_above = |&height: &f64| base.is_finite() && base < height && height.is_finite();
    require(heights.iter().all(is_above), "all heights of a map must be finite, and above its base")?;
    let rows = heights.len() / columns.max(1);
    if rows < 2 || columns < 2 {
        return Ok(Mesh::new());
    }
    let place = |(at, &height): (usize, &f64)| [(at % columns) as f64, (at / columns) as f64, height];
    let (mut points, mut faces) = (Vec::from_iter(heights.iter().enumerate().map(place)), Faces::default());
    let vertex = |x: usize, y: usize| (y * columns + x) as u32;
    for (x, y) in (1..rows).flat_map(|y| (1..columns).map(move |x| (x, y))) {
        let corners = [vertex(x - 1, y - 1), vertex(x, y - 1), vertex(x, y), vertex(x - 1, y)];
        let [a, b, c, d] = corners.map(|corner| heights[corner as usize]);
        if a + c == b + d {
            faces.push(&corners);
            continue;
        }
        let middle = points.len() as u32;
        points.push([x as f64 - 0.5, y as f64 - 0.5, (a + b + c + d) / 4.0]);
        (0..4).for_each(|side| faces.push(&[corners[side], corners[(side + 1) % 4], middle]));
    }

    // The rim, counter-clockwise from above. Each side's wall is one face.
    let sides: [Vec<u32>; 4] = [
        (0..columns).map(|x| vertex(x, 0)).collect(),
        (0..rows).map(|y| vertex(columns - 1, y)).collect(),
        (0..columns).rev().map(|x| vertex(x, rows - 1)).collect(),
        (0..rows).rev().map(|y| vertex(0, y)).collect(),
    ];
    let first_foot = points.len();
    let foot = |side: usize| (first_foot + side % 4) as u32;
    for (side, rim) in sides.iter().enumerate() {
        let [x, y, _] = points[rim[0] as usize];
        points.push([x, y, base]);
        faces
            .push(&Vec::from_iter([foot(side), foot(side + 1)].into_iter().chain(rim.iter().rev().copied())));
    }
    faces.push(&[3, 2, 1, 0].map(foot));
    faces.into_mesh(points)
}
