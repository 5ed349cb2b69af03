//! The parts of a shapefile, in memory.

use std::io;

use polysect_spatial::Extent;

use super::columns::Columns;
use super::{FILE_CODE, HEADER};
use crate::parts::{Axes, Parts, Vertex};
use crate::polyline::twice_area;
use crate::text::counted;
use crate::{Crs, Feature, Layer};

const POINT: u32 = 1;
const LINES: u32 = 3;
const POLYGON: u32 = 5;
const POINTS: u32 = 8;

/// A file has one type of shape: that of the most dimensions among the features.
fn type_of(features: &[Feature]) -> u32 {
    let any = |has: fn(&Feature) -> bool| features.iter().any(has);
    match () {
        () if any(|it| !it.region.is_empty()) || !any(|it| !it.is_empty()) => POLYGON,
        () if any(|it| !it.paths.is_empty()) => LINES,
        () if any(|it| it.points.len() > 1) => POINTS,
        () => POINT,
    }
}

/// What a shapefile cannot hold of a layer.
pub(crate) fn losses(layer: &Layer) -> Vec<String> {
    let (kind, mut notes) = (type_of(&layer.features), Columns::of(layer).notes);
    let lost = |it: &&Feature| {
        (kind == POLYGON && !it.paths.is_empty())
            || (matches!(kind, POLYGON | LINES) && !it.points.is_empty())
    };
    if let count @ 1.. = layer.features.iter().filter(lost).count() {
        let count = counted(count, "feature");
        notes.push(format!(
            "left out the lines or points of {count}, since a shapefile has one type of shape"
        ));
    }
    notes
}

/// Each part's extension and bytes.
pub(crate) fn write(layer: &Layer, crs: Option<&Crs>) -> io::Result<Vec<(&'static str, Vec<u8>)>> {
    let layer = layer.with_ids_as_attribute();
    let (kind, axes) = (type_of(&layer.features), Axes::of(&layer.features));
    // Tens are added for Z and M values.
    let code = kind + if axes.z { 10 } else { 20 * u32::from(axes.m) };
    let (mut shapes, mut index, mut whole) = (vec![0; HEADER], vec![0; HEADER], Extent::EMPTY);
    for (number, feature) in (1u32..).zip(&layer.features) {
        let lines = lines_of(feature, kind);
        let extent = Extent::of(lines.iter().flatten().copied());
        let record = if extent.is_empty() { vec![0; 4] } else { record(&lines, &extent, [kind, code], axes) };
        index.extend([words(shapes.len())?, words(record.len())?].as_flattened());
        shapes.extend([number.to_be_bytes(), words(record.len())?].as_flattened().iter().chain(&record));
        whole = whole.joined(&extent);
    }
    let Extent { low, high } = if whole.is_empty() { Extent::point([0.0; 4]) } else { whole };
    for file in [&mut shapes, &mut index] {
        let start = [FILE_CODE.to_be_bytes(), [0; 4], [0; 4], [0; 4], [0; 4], [0; 4], words(file.len())?];
        let bounds =
            [low[0], low[1], high[0], high[1], low[2], high[2], low[3], high[3]].map(f64::to_le_bytes);
        let version = [1000, code].map(u32::to_le_bytes);
        file[..HEADER]
            .copy_from_slice(&[start.as_flattened(), version.as_flattened(), bounds.as_flattened()].concat());
    }
    let mut parts =
        vec![("shx", index), ("dbf", Columns::of(&layer).table(&layer)?), ("cpg", b"UTF-8".to_vec())];
    parts.extend(crs.and_then(Crs::to_wkt_1).map(|definition| ("prj", definition.into_bytes())));
    parts.push(("shp", shapes));
    Ok(parts)
}

fn words(bytes: usize) -> io::Result<[u8; 4]> {
    let words =
        i32::try_from(bytes / 2).map_err(|_| io::Error::other("the shapes pass a shapefile's limit of 4 GB"));
    words.map(i32::to_be_bytes)
}

/// Outlines run clockwise, and holes the other way.
fn lines_of(feature: &Feature, kind: u32) -> Vec<Vec<Vertex>> {
    let Parts { polygons, paths, points } = Parts::of(feature);
    let turned = |(position, mut ring): (usize, Vec<Vertex>)| {
        if (twice_area(&Vec::from_iter(ring.iter().map(|&[x, y, ..]| [x, y]))) > 0.0) == (position == 0) {
            ring.reverse();
        }
        ring
    };
    match kind {
        POLYGON => polygons.into_iter().flat_map(|rings| rings.into_iter().enumerate()).map(turned).collect(),
        LINES => paths,
        _ => vec![points],
    }
}

fn record(
    lines: &[Vec<Vertex>],
    Extent { low, high }: &Extent<4>,
    [kind, code]: [u32; 2],
    axes: Axes,
) -> Vec<u8> {
    let (mut bytes, vertices) = (code.to_le_bytes().to_vec(), lines.iter().flatten());
    if kind != POINT {
        bytes.extend([low[0], low[1], high[0], high[1]].map(f64::to_le_bytes).as_flattened());
        let starts = lines.iter().scan(0, |start, line| Some(std::mem::replace(start, *start + line.len())));
        let has_parts = kind != POINTS;
        let counts = has_parts.then_some(lines.len()).into_iter().chain([vertices.clone().count()]);
        bytes.extend(
            counts.chain(starts.filter(|_| has_parts)).flat_map(|count| (count as u32).to_le_bytes()),
        );
    }
    bytes.extend(vertices.clone().flat_map(|vertex| &vertex[..2]).flat_map(|x| x.to_le_bytes()));
    for axis in [(2, axes.z), (3, axes.m)].into_iter().filter_map(|(axis, has)| has.then_some(axis)) {
        let range = [low[axis], high[axis]].into_iter().filter(|_| kind != POINT);
        bytes.extend(range.chain(vertices.clone().map(|vertex| vertex[axis])).flat_map(f64::to_le_bytes));
    }
    bytes
}
