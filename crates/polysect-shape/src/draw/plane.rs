//! Regions are translucent, so that overlaps show.

use polysect_geometry::Region;

use super::camera::{Camera, View};
use super::picture::{Figure, Pen, Picture, dimmed};
use crate::error::Error;

/// Points nearer than this many pixels to the one before add nothing.
const DETAIL: f32 = 0.2;

/// One subject in the plane.
pub(super) struct Sheet<'a> {
    pub name: &'a str,
    pub colour: [u8; 3],
    pub regions: Vec<&'a Region>,
    pub paths: Vec<&'a Vec<[f64; 2]>>,
    pub dots: Vec<[f64; 2]>,
}

pub(super) fn draw(sheets: &[Sheet], y_down: bool, size: u32) -> Result<(Picture, Camera), Error> {
    let lifted = |&[x, y]: &[f64; 2]| [x, y, 0.0];
    let points = sheets.iter().flat_map(|sheet| {
        let rings = sheet.regions.iter().flat_map(|region| region.coordinates());
        rings.chain(sheet.paths.iter().copied().flatten()).chain(&sheet.dots)
    });
    let mut axes = View::TOP.axes();
    axes.m22 = if y_down { 1.0 } else { -1.0 };
    let camera = Camera::fitted(points.map(lifted), axes, size)?;
    let figure = |lines: &mut dyn Iterator<Item = &[[f64; 2]]>| {
        let mut figure = Figure::default();
        for line in lines {
            let places = line.iter().map(|point| camera.project(lifted(point)));
            let mut kept: Vec<_> = places.map(|[x, y, _]| [x as f32, y as f32]).collect();
            kept.dedup_by(|next, last| (next[0] - last[0]).abs().max((next[1] - last[1]).abs()) < DETAIL);
            // A speck stays visible, as a line without length.
            if let [only] = kept[..] {
                kept.push(only);
            }
            figure.push(kept);
        }
        figure
    };

    let mut picture = Picture::new(camera.size);
    let width = picture.line_width();
    for sheet in sheets {
        let polygons = sheet.regions.iter().flat_map(|region| region.polygons());
        let pen =
            Pen::translucent(sheet.colour, if polygons.clone().count() > 500 { 0.5 * width } else { width });
        picture.add(sheet.name, pen, polygons.map(|polygon| figure(&mut polygon.rings())));
    }
    for sheet in sheets {
        let paths = sheet.paths.iter().map(|path| figure(&mut [path.as_slice()].into_iter()));
        picture.add(sheet.name, Pen::line(dimmed(sheet.colour, 0.75), 1.5 * width), paths);
        picture.add_dots(sheet.name, sheet.colour, sheet.dots.iter().map(|dot| camera.project(lifted(dot))));
    }
    Ok((picture, camera))
}
