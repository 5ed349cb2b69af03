//! An insert may show only the part of its block that is within a boundary. Failures are causes.

use polysect_geometry::nalgebra::{Matrix3x4, Vector3};
use polysect_geometry::{FillRule, Region};

use super::document::Document;
use super::entities::Placement;
use super::groups::Record;
use crate::Feature;
use crate::artwork::Ink;
use crate::drawing::{Loops, Subpath, clip, filled};

/// The boundary in the coordinates of the block, if the insert has one that is switched on.
pub(super) fn boundary(document: &Document, insert: Record) -> Result<Option<Vec<Vector3<f64>>>, String> {
    let filter = document.filed_under(insert, &["ACAD_FILTER", "SPATIAL"]);
    let Some(filter) = filter.filter(|filter| filter.number(71, 1.0) != Ok(0.0)) else { return Ok(None) };
    let mut corners = filter.points(10)?;
    if let [a, b] = corners[..] {
        corners = vec![a, Vector3::new(b.x, a.y, 0.0), b, Vector3::new(a.x, b.y, 0.0)];
    }
    // Two matrices end these numbers. One undoes the insert as it was when it was clipped, and the other takes
    // the drawing to the plane of the boundary.
    let numbers = filter.numbers(40)?;
    let matrices = numbers.last_chunk::<24>().ok_or("its clipping boundary lacks its transforms")?;
    let [to_block, to_plane] = [&matrices[..12], &matrices[12..]].map(|rows| {
        let mut matrix = Placement::identity();
        matrix.fixed_rows_mut::<3>(0).copy_from(&Matrix3x4::from_row_slice(rows));
        matrix
    });
    let whole = to_block * to_plane.try_inverse().ok_or("its clipping boundary has no plane")?;
    Ok(Some(corners.into_iter().map(|corner| (whole * corner.push(1.0)).xyz()).collect()))
}

/// What a window shows of a block's features. An outline stays closed, along the window where it leaves that.
pub(super) fn clipped(
    mut features: Vec<Feature>,
    window: &Region,
    accuracy: Option<f64>,
) -> Result<Vec<Feature>, String> {
    let is_cut =
        |feature: &mut Feature| feature.region.is_empty() && !Ink::of(feature).is_on_engraved_layer();
    let cuts: Vec<_> = features.extract_if(.., is_cut).collect();
    let (lines, owners): (Vec<_>, Vec<_>) =
        cuts.iter().flat_map(|it| it.paths.iter().map(move |path| (path, it))).unzip();
    let Loops { rings, loose, .. } = Loops::of(&lines, accuracy);
    features.extend(
        loose.into_iter().map(|at| Feature::of_paths(vec![lines[at].clone()], owners[at].attributes.clone())),
    );
    let mut outlines = Vec::new();
    for (points, line) in rings {
        let region = filled(&[Subpath { points, is_closed: true }], FillRule::EvenOdd)?;
        outlines.push(Feature::of_region(region, owners[line].attributes.clone()));
    }
    clip(&mut Vec::from_iter(features.iter_mut().chain(&mut outlines)), window)
        .map_err(|error| error.to_string())?;

    // Outlines that hold all of the window have become one and the same, and cancel in pairs.
    let whole =
        filled(&[Subpath { points: window.coordinates().to_vec(), is_closed: true }], FillRule::EvenOdd)?;
    let around: Vec<_> =
        outlines.extract_if(.., |outline| outline.region.area() >= whole.area() * (1.0 - 1e-12)).collect();
    let is_filled = around.len() % 2 == 1;
    for outline in around.into_iter().take(is_filled.into()).chain(outlines) {
        let closed = |ring: &[[f64; 2]]| ring.iter().chain(ring.first()).copied().collect();
        features.push(Feature::of_paths(outline.region.rings().map(closed).collect(), outline.attributes));
    }
    features.retain(|feature| !feature.is_empty());
    Ok(features)
}
