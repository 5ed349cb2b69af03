//! A path for each figure, with all bits of its coordinates.

use std::io::{self, Write};

use polysect_spatial::Extent;
use svgtypes::{Length, LengthUnit};

use super::cuts::{HAIRLINE_MILLIMETRES, WIDEST_CUT};
use super::space::Y_AXIS;
use crate::drawing::{Colour, Figure, Line, Point, figures};
use crate::text::{Markup, push_numbers, spelled_numbers, write_items};
use crate::{Feature, Page, WriteOptions};

/// The pixels along the longer side of a drawing that has no page.
const SIZE: f64 = 800.0;
const FILL: &str = "#5b9bd9";
const STROKE: &str = "#325577";
/// The colours that the drivers of laser cutters cut along, and engrave along.
const CUT: &str = "#ff0000";
const ENGRAVED: &str = "#0000ff";
/// The widths in millimetres of a cut and of an engraved line whose drawing states none.
const WIDTHS: [f64; 2] = [0.2, 0.3];
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// Each feature as its polygons, lines and attributes. Without a page, y points up.
pub(crate) fn write(features: &[Feature], options: &WriteOptions, writer: &mut impl Write) -> io::Result<()> {
    let (frame, figures) = (&options.frame, figures(features, options));
    // A drawing for a cutter must have a size, and the millimetre is their usual unit.
    let millimetres = frame.millimetres_per_unit().or(options.hairline.then_some(1.0));
    let drawn = features.iter().chain(frame.artwork.engravings());
    let points = drawn.flat_map(|it| it.region.coordinates().iter().chain(it.paths.iter().flatten()));
    let mut extent = Extent::of(points.map(|&[x, y]| [x, if frame.page.is_some() { y } else { -y }]));
    write!(writer, r#"<svg xmlns="http://www.w3.org/2000/svg""#)?;
    let layer_of =
        |figure: &'_ Figure| figure.ink.layer.clone().filter(|name| frame.is_drawing() && name != "0");
    if figures.iter().any(|figure| layer_of(figure).is_some()) {
        write!(writer, r#" xmlns:inkscape="{INKSCAPE}""#)?;
    }
    if let Some(page) = &frame.page {
        grown(page, &extent)
            .iter()
            .try_for_each(|(name, value)| write!(writer, r#" {name}="{}""#, Markup(value)))?;
        writeln!(writer, ">")?;
    }
    if extent.half_size().iter().all(|&half| half <= 0.0) {
        extent = if extent.is_empty() { Extent::point([0.0; 2]) } else { extent }.grown(1.0);
    }
    let longest = extent.half_size()[0].max(extent.half_size()[1]);
    let mut group = String::new();
    if frame.page.is_none() {
        let Extent { low, high } = extent.grown(longest / 32.0);
        let size = [0, 1].map(|axis| (high[axis] - low[axis]).min(f64::MAX));
        let view = spelled_numbers(&[low[0].max(f64::MIN), low[1].max(f64::MIN), size[0], size[1]]);
        let [width, height] = size.map(|side| match millimetres {
            Some(unit) => format!("{}mm", side * unit),
            None => (SIZE * (side / size[0].max(size[1]))).ceil().to_string(),
        });
        writeln!(writer, r#" width="{width}" height="{height}" viewBox="{view}" {Y_AXIS}="up">"#)?;
        group += r#" transform="scale(1 -1)""#;
    }
    let brush = Brush::new(options, millimetres, features.len() > 1);
    group += &if options.hairline {
        format!(r#" fill="none" stroke="{CUT}"{}"#, brush.width(HAIRLINE_MILLIMETRES))
    } else {
        let width = longest / SIZE * 3.0;
        format!(r#" fill="{FILL}" fill-rule="evenodd" stroke-width="{width:.1e}" stroke-linejoin="round""#)
    };
    // Editors show only groups at the top as layers.
    for run in figures.chunk_by(|a, b| layer_of(a) == layer_of(b)) {
        let label =
            |name: String| format!(r#" inkscape:groupmode="layer" inkscape:label="{}""#, Markup(&name));
        writeln!(writer, "<g{}{group}>", layer_of(&run[0]).map(label).unwrap_or_default())?;
        run.iter().try_for_each(|figure| write_figure(figure, &brush.paint(figure), writer))?;
        writeln!(writer, "</g>")?;
    }
    writeln!(writer, "</svg>")
}

/// The attributes of a page that holds an extent too, at the same scale.
fn grown(page: &Page, extent: &Extent<2>) -> Vec<(&'static str, String)> {
    let Some([corner, size]) = page.view.or_else(|| {
        // A drawing without any size shows all that is to the right of its origin, and below.
        extent.low.iter().any(|&low| low < 0.0).then_some([extent.low, [0.0; 2]])
    }) else {
        return page.attributes.clone();
    };
    let old = Extent::of([corner, [corner[0] + size[0], corner[1] + size[1]]]);
    let (new, noise) = (old.joined(extent), 1e-9 * size[0].max(size[1]));
    if [new.low, new.high].into_iter().all(|corner| old.grown(noise).holds(corner)) {
        return page.attributes.clone();
    }
    let sides = [0, 1].map(|axis| (new.high[axis] - new.low[axis]).min(f64::MAX));
    let mut attributes = page.attributes.clone();
    attributes.retain(|attribute| attribute.0 != "viewBox");
    for (name, value) in &mut attributes {
        let Some(axis) = ["width", "height"].iter().position(|side| side == name) else { continue };
        let digits = |length: f64| format!("{length:.11e}").parse().unwrap_or(length);
        match value.parse::<Length>() {
            Ok(Length { unit: LengthUnit::Percent, .. }) => {}
            Ok(Length { number, .. }) if page.has_size => {
                let unit = &value[value.trim_end_matches(char::is_alphabetic).len()..];
                *value = format!("{}{unit}", digits(number * sides[axis] / size[axis]));
            }
            _ if page.has_size => *value = format!("{}mm", digits(sides[axis] * page.millimetres)),
            _ => {}
        }
    }
    attributes.push(("viewBox", spelled_numbers([new.low, sides].as_flattened())));
    attributes
}

/// Tells how each figure's paint differs from that of its group.
struct Brush {
    is_hairline: bool,
    is_drawing: bool,
    has_cuts: bool,
    /// Whether the drawing tells its figures apart by their looks.
    is_varied: bool,
    /// Whether it has hairlines of its own, so that wider lines are not meant to be cut.
    has_hairlines: bool,
    has_neighbours: bool,
    /// The length of a unit, if it is known.
    millimetres: Option<f64>,
}

impl Brush {
    fn new(options: &WriteOptions, millimetres: Option<f64>, has_neighbours: bool) -> Self {
        let (frame, artwork) = (&options.frame, &options.frame.artwork);
        Self {
            is_hairline: options.hairline,
            is_drawing: frame.is_drawing(),
            has_cuts: artwork.has_cuts(),
            is_varied: artwork.is_varied() || artwork.engravings().next().is_some(),
            has_hairlines: artwork
                .outlines()
                .any(|it| it.ink.width.is_some_and(|width| width <= WIDEST_CUT[0])),
            has_neighbours,
            millimetres: frame.page.as_ref().map(|page| page.millimetres).or(millimetres),
        }
    }

    fn width(&self, millimetres: f64) -> String {
        let Some(unit) = self.millimetres else { return String::new() };
        let width: f64 = format!("{:.2e}", millimetres / unit).parse().unwrap_or(0.0);
        format!(r#" stroke-width="{width}""#)
    }

    fn paint(&self, figure @ Figure { ink, is_area, is_engraving, .. }: &Figure) -> String {
        let colour =
            |paint: &Option<String>| paint.as_deref().filter(|_| self.is_drawing).and_then(Colour::in_css);
        let (fill, stroke) = (colour(&ink.fill), colour(&ink.stroke));
        let stroked =
            |colour: &str, width: f64| format!(r#" stroke="{}"{}"#, Markup(colour), self.width(width));
        let is_fill = self.is_drawing && *is_area && ink.fill.is_some();
        if is_fill && (!self.is_hairline || figure.stays_filled(self.has_cuts)) {
            let border = stroke.zip(ink.width).map(|(colour, width)| stroked(&colour, width));
            let [none, rule] =
                if self.is_hairline { [r#" stroke="none""#, r#" fill-rule="evenodd""#] } else { [""; 2] };
            return format!(
                r#" fill="{}"{rule}{}"#,
                Markup(fill.as_deref().unwrap_or(FILL)),
                border.as_deref().unwrap_or(none)
            );
        }
        let is_wide = self.has_hairlines && ink.width.is_some_and(|width| width > WIDEST_CUT[0]);
        let usual = if *is_engraving { ENGRAVED } else { CUT };
        let own_width = ink.width.unwrap_or(WIDTHS[usize::from(*is_engraving)]);
        match (self.is_hairline, stroke) {
            (true, _) if is_fill || !self.is_varied => String::new(),
            (true, stroke) if *is_engraving || is_wide => {
                stroked(stroke.as_deref().unwrap_or(usual), own_width)
            }
            (true, stroke) => format!(r#" stroke="{}""#, Markup(stroke.as_deref().unwrap_or(usual))),
            (false, stroke) if self.is_varied || stroke.is_some() => {
                format!(r#" fill="none"{}"#, stroked(stroke.as_deref().unwrap_or(usual), own_width))
            }
            _ if !is_area => format!(r#" fill="none" stroke="{STROKE}""#),
            // Neighbours would look like one.
            _ if self.has_neighbours => format!(r#" stroke="{STROKE}""#),
            _ => String::new(),
        }
    }
}

fn write_figure(figure: &Figure, paint: &str, writer: &mut impl Write) -> io::Result<()> {
    write!(writer, r#"<path{paint} d=""#)?;
    figure.lines.iter().try_for_each(|line| write_line(line, writer))?;
    let attributes = figure.feature.attributes.iter();
    let title =
        Vec::from_iter(attributes.map(|(name, value)| Markup(&format!("{name}: {value}")).to_string()));
    if title.is_empty() {
        writeln!(writer, "\"/>")
    } else {
        writeln!(writer, "\"><title>{}</title></path>", title.join("\n"))
    }
}

fn write_line(Line { points, bulges, is_closed }: &Line, writer: &mut impl Write) -> io::Result<()> {
    let ends_in_arc = bulges.last().is_some_and(|&bulge| bulge != 0.0);
    write_items(writer, points.len() + usize::from(ends_in_arc), |range, text| {
        for position in range {
            let point = points[position % points.len()];
            match position.checked_sub(1).map(|before| (points[before], bulges.get(before))) {
                None => text.push(b'M'),
                Some((_, None)) => text.push(b' '),
                Some((_, Some(0.0))) => text.push(b'L'),
                Some((before, Some(&bulge))) => {
                    let radius =
                        (Point::from(point) - Point::from(before)).norm() * (bulge + 1.0 / bulge).abs() / 4.0;
                    text.push(b'A');
                    push_numbers(
                        text,
                        &[radius, radius, 0.0, (bulge.abs() > 1.0).into(), (bulge > 0.0).into()],
                        b' ',
                    );
                    text.push(b' ');
                }
            }
            push_numbers(text, &point, b',');
        }
    })?;
    writer.write_all(if *is_closed { b"z" } else { b"" })
}
