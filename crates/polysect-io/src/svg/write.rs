//! A path for each feature, with all bits of its coordinates.

use std::io::{self, Write};

use polysect_spatial::Extent;

use super::space::Y_AXIS;
use crate::text::{Markup, push_numbers, spelled_numbers, write_items};
use crate::{Feature, WriteOptions};

/// The pixels along the longer side of a drawing that has no page.
const SIZE: f64 = 800.0;
const FILL: &str = "#5b9bd9";
const STROKE: &str = "#325577";
/// The drivers of laser cutters cut along red lines of at most 0.001 inch, and engrave wider ones.
const HAIRLINE: &str = "#ff0000";
const HAIRLINE_MILLIMETRES: f64 = 0.02;

/// Each feature as its polygons, lines and attributes. Without a page, y points up.
pub(crate) fn write(features: &[Feature], options: &WriteOptions, writer: &mut impl Write) -> io::Result<()> {
    let (frame, is_hairline) = (&options.frame, options.hairline);
    // A drawing for a cutter must have a size, and the millimetre is their usual unit.
    let millimetres = frame.millimetres_per_unit().or(is_hairline.then_some(1.0));
    let points =
        features.iter().flat_map(|it| it.region.coordinates().iter().chain(it.paths.iter().flatten()));
    let mut extent = Extent::of(points.map(|&[x, y]| [x, -y]));
    if extent.half_size().iter().all(|&half| half <= 0.0) {
        extent = if extent.is_empty() { Extent::point([0.0; 2]) } else { extent }.grown(1.0);
    }
    let longest = extent.half_size()[0].max(extent.half_size()[1]);
    write!(writer, r#"<svg xmlns="http://www.w3.org/2000/svg""#)?;
    if let Some(page) = &frame.page {
        page.attributes
            .iter()
            .try_for_each(|(name, value)| write!(writer, r#" {name}="{}""#, Markup(value)))?;
        write!(writer, ">\n<g")?;
    } else {
        let Extent { low, high } = extent.grown(longest / 32.0);
        let size = [0, 1].map(|axis| (high[axis] - low[axis]).min(f64::MAX));
        let view = spelled_numbers(&[low[0].max(f64::MIN), low[1].max(f64::MIN), size[0], size[1]]);
        let [width, height] = size.map(|side| match millimetres {
            Some(unit) => format!("{}mm", side * unit),
            None => (SIZE * (side / size[0].max(size[1]))).ceil().to_string(),
        });
        write!(writer, r#" width="{width}" height="{height}" viewBox="{view}" {Y_AXIS}="up">"#)?;
        write!(writer, "\n<g transform=\"scale(1 -1)\"")?;
    }
    if is_hairline {
        let unit = frame.page.as_ref().map(|page| page.millimetres).or(millimetres).unwrap_or(1.0);
        let width = format!("{:.1e}", HAIRLINE_MILLIMETRES / unit);
        writeln!(
            writer,
            r#" fill="none" stroke="{HAIRLINE}" stroke-width="{}">"#,
            width.parse().unwrap_or(0.0)
        )?;
    } else {
        let width = longest / SIZE * 3.0;
        writeln!(
            writer,
            r#" fill="{FILL}" fill-rule="evenodd" stroke-width="{width:.1e}" stroke-linejoin="round">"#
        )?;
    }
    let stroke = if is_hairline { String::new() } else { format!(r#" stroke="{STROKE}""#) };
    for Feature { region, paths, attributes, .. } in features {
        let title: Vec<_> =
            attributes.iter().map(|(name, value)| Markup(&format!("{name}: {value}")).to_string()).collect();
        let end = if title.is_empty() {
            "/>".to_owned()
        } else {
            format!("><title>{}</title></path>", title.join("\n"))
        };
        if !region.is_empty() {
            // Neighbours would look like one.
            let border = if features.len() > 1 { stroke.as_str() } else { "" };
            write!(writer, r#"<path{border} d=""#)?;
            region.rings().try_for_each(|ring| write_subpath(ring, b"z", writer))?;
            writeln!(writer, "\"{end}")?;
        }
        if !paths.is_empty() {
            write!(writer, r#"<path fill="none"{stroke} d=""#)?;
            paths.iter().try_for_each(|path| write_subpath(path, b"", writer))?;
            writeln!(writer, "\"{end}")?;
        }
    }
    writeln!(writer, "</g>\n</svg>")
}

fn write_subpath(points: &[[f64; 2]], end: &[u8], writer: &mut impl Write) -> io::Result<()> {
    write_items(writer, points.len(), |range, text| {
        for position in range {
            text.push(if position == 0 { b'M' } else { b' ' });
            push_numbers(text, &points[position], b',');
            text.extend_from_slice(if position + 1 == points.len() { end } else { b"" });
        }
    })
}
