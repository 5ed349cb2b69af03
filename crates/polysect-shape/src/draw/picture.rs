//! Flat figures, and their two encodings.

use std::collections::BTreeSet;
use std::f64::consts::TAU;
use std::fmt::{self, Write};

use polysect_io::Markup;
use polysect_spatial::Lists;
use tiny_skia::{Color, FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};

use super::raster;
use crate::error::Error;

/// The time that tiny-skia takes for one path grows with the square of its points, beyond about so many.
const LONGEST_PATH: usize = 512;
/// The edges in each part of a longer one.
const PART: usize = 32;

/// Closed rings if the pen fills, and otherwise open lines. In pixels.
pub(super) type Figure = Lists<[f32; 2]>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    /// With its opacity. A figure's rings fill by the even-odd rule if it is translucent.
    fill: Option<([u8; 3], f32)>,
    stroke: [u8; 3],
    width: f32,
}

impl Pen {
    pub fn line(stroke: [u8; 3], width: f32) -> Self {
        Self { fill: None, stroke, width }
    }

    pub fn translucent(colour: [u8; 3], width: f32) -> Self {
        Self { fill: Some((colour, 0.55)), stroke: dimmed(colour, 0.55), width }
    }

    /// The stroke hides the seams that antialiasing leaves between neighbours.
    pub fn opaque(colour: [u8; 3]) -> Self {
        Self { fill: Some((colour, 1.0)), stroke: colour, width: 0.9 }
    }
}

pub(super) fn dimmed(colour: [u8; 3], factor: f64) -> [u8; 3] {
    colour.map(|value| (f64::from(value) * factor).round() as u8)
}

#[derive(Clone, Debug)]
struct Group {
    title: String,
    pen: Pen,
    figures: Vec<Figure>,
}

/// A drawing that has been laid out, on a white ground.
#[derive(Clone, Debug)]
pub struct Picture {
    size: [u32; 2],
    groups: Vec<Group>,
}

impl Picture {
    /// The pixels along the longer side, where nobody asks for a size.
    pub const USUAL_SIZE: u32 = 800;

    pub(super) fn new(size: [u32; 2]) -> Self {
        Self { size, groups: Vec::new() }
    }

    /// A pen's width for lines, which grows with the picture.
    pub(super) fn line_width(&self) -> f32 {
        (self.size[0].max(self.size[1]) as f32 / 640.0).max(1.0)
    }

    pub(super) fn add(&mut self, title: &str, pen: Pen, figures: impl IntoIterator<Item = Figure>) {
        let figures: Vec<_> = figures.into_iter().filter(|figure| !figure.items.is_empty()).collect();
        if !figures.is_empty() {
            self.groups.push(Group { title: title.to_owned(), pen, figures });
        }
    }

    pub(super) fn add_dots(&mut self, title: &str, colour: [u8; 3], places: impl Iterator<Item = [f64; 3]>) {
        let mut figure = Figure::default();
        distinct(places, 0.25).for_each(|place| figure.push([place.map(|x| x as f32); 2]));
        self.add(title, Pen::line(dimmed(colour, 0.75), 4.0 * self.line_width()), [figure]);
    }

    pub(super) fn add_rings(&mut self, title: &str, places: impl Iterator<Item = [f64; 3]>) {
        let (mut figure, radius) = (Figure::default(), 6.0 * f64::from(self.line_width()));
        for [x, y] in distinct(places, 1.0) {
            let turns = (0..=24).map(|step| (TAU * f64::from(step) / 24.0).sin_cos());
            figure.push(turns.map(|(sin, cos)| [(x + radius * cos) as f32, (y + radius * sin) as f32]));
        }
        self.add(title, Pen::line([0xe0, 0x1b, 0x24], 1.8 * self.line_width()), [figure]);
    }

    /// The width and the height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// As an SVG document, which holds only what is visible.
    pub fn to_svg(&self) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = self.write_svg(&mut text);
        text
    }

    fn write_svg(&self, text: &mut String) -> fmt::Result {
        let [width, height] = self.size;
        writeln!(
            text,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" stroke-linecap="round" stroke-linejoin="round">"#
        )?;
        writeln!(text, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        for Group { title, pen, figures } in &self.groups {
            match pen.fill {
                None => write!(text, r#"<g fill="none""#)?,
                Some((colour, 1.0)) => write!(text, r#"<g fill="{}""#, hex(&colour))?,
                Some((colour, opacity)) => write!(
                    text,
                    r#"<g fill="{}" fill-opacity="{opacity}" fill-rule="evenodd""#,
                    hex(&colour)
                )?,
            }
            write!(text, r#" stroke="{}" stroke-width="{}">"#, hex(&pen.stroke), pen.width)?;
            writeln!(text, "<title>{}</title>", Markup(title))?;
            for figure in figures {
                text.push_str("<path d=\"");
                for points in figure.iter() {
                    for (position, point) in points.iter().enumerate() {
                        let [x, y] = point.map(|x| (100.0 * x).round() / 100.0);
                        write!(text, "{}{x} {y}", if position == 0 { 'M' } else { ' ' })?;
                    }
                    text.extend(pen.fill.map(|_| 'z'));
                }
                text.push_str("\"/>\n");
            }
            text.push_str("</g>\n");
        }
        writeln!(text, "</svg>")
    }

    /// As the bytes of a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        let mut pixmap =
            Pixmap::new(self.size[0], self.size[1]).ok_or_else(|| super::refusal("it has no area"))?;
        pixmap.fill(Color::WHITE);
        let paint = |[red, green, blue]: [u8; 3], opacity: f32| {
            // The quicker pipeline rounds so that seams show within one colour.
            let mut paint = Paint { force_hq_pipeline: true, ..Paint::default() };
            paint.set_color_rgba8(red, green, blue, (255.0 * opacity).round() as u8);
            paint
        };
        for Group { pen, figures, .. } in &self.groups {
            let stroke = Stroke {
                width: pen.width,
                line_cap: LineCap::Round,
                line_join: LineJoin::Round,
                ..Stroke::default()
            };
            for figure in figures {
                let is_long = figure.items.len() > LONGEST_PATH;
                let whole = || path_of(figure.iter(), pen.fill.is_some());
                match pen.fill {
                    Some((colour, opacity)) if is_long && opacity < 1.0 => {
                        raster::fill(&mut pixmap, figure, colour, opacity);
                    }
                    Some((colour, opacity)) => {
                        let rule = if opacity < 1.0 { FillRule::EvenOdd } else { FillRule::Winding };
                        if let Some(path) = whole() {
                            pixmap.fill_path(
                                &path,
                                &paint(colour, opacity),
                                rule,
                                Transform::identity(),
                                None,
                            );
                        }
                    }
                    None => {}
                }
                // A stroke is opaque, and has round ends, so its parts make the same picture.
                let is_whole = !is_long || matches!(pen.fill, Some((_, 1.0)));
                let paths =
                    if is_whole { Vec::from_iter(whole()) } else { parts_of(figure, pen.fill.is_some()) };
                for path in paths {
                    pixmap.stroke_path(&path, &paint(pen.stroke, 1.0), &stroke, Transform::identity(), None);
                }
            }
        }
        pixmap.encode_png().map_err(super::refusal)
    }
}

/// One place for each cell of a grid that has any.
fn distinct(places: impl Iterator<Item = [f64; 3]>, step: f64) -> impl Iterator<Item = [f64; 2]> {
    let cells: BTreeSet<_> = places.map(|[x, y, _]| [x, y].map(|x| (x / step).round() as i32)).collect();
    cells.into_iter().map(move |cell| cell.map(|x| f64::from(x) * step))
}

/// A figure's lines as short paths.
fn parts_of(figure: &Figure, is_closed: bool) -> Vec<tiny_skia::Path> {
    let mut parts = Vec::new();
    for line in figure.iter() {
        let line: Vec<_> = line.iter().chain(line.first().filter(|_| is_closed)).copied().collect();
        let starts = (0..line.len().saturating_sub(1)).step_by(PART);
        let part =
            |start: usize| path_of([&line[start..line.len().min(start + PART + 1)]].into_iter(), false);
        parts.extend(starts.filter_map(part));
    }
    parts
}

fn path_of<'a>(lines: impl Iterator<Item = &'a [[f32; 2]]>, is_closed: bool) -> Option<tiny_skia::Path> {
    let mut path = PathBuilder::new();
    for (&[x, y], rest) in lines.filter_map(<[_]>::split_first) {
        path.move_to(x, y);
        rest.iter().for_each(|&[x, y]| path.line_to(x, y));
        if is_closed {
            path.close();
        }
    }
    path.finish()
}

fn hex([red, green, blue]: &[u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
