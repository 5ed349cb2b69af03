//! A path for each feature, with all bits of its coordinates.

use std::io::{self, Write};

use polysect_spatial::Extent;
use polysect_topology::Region;

use super::Y_AXIS;
use crate::text::{Markup, push_numbers, write_items};
use crate::{Page, Value};

/// The pixels along the longer side of a drawing that has no page.
const SIZE: f64 = 800.0;
const FILL: &str = "#5b9bd9";
const STROKE: &str = "#325577";

type Parts<'a> = (&'a Region, &'a [Vec<[f64; 2]>], &'a [(String, Value)]);

/// Each feature as its polygons, lines and attributes. Without a page, y points up.
pub(crate) fn write(features: &[Parts], page: Option<&Page>, writer: &mut impl Write) -> io::Result<()> {
    let points = features
        .iter()
        .flat_map(|(region, paths, _)| region.coordinates().iter().chain(paths.iter().flatten()));
    let mut extent = Extent::of(points.map(|&[x, y]| [x, -y]));
    if extent.half_size().iter().all(|&half| half <= 0.0) {
        extent = if extent.is_empty() { Extent::point([0.0; 2]) } else { extent }.grown(1.0);
    }
    let longest = extent.half_size()[0].max(extent.half_size()[1]);
    write!(writer, r#"<svg xmlns="http://www.w3.org/2000/svg""#)?;
    if let Some(page) = page {
        page.attributes
            .iter()
            .try_for_each(|(name, value)| write!(writer, r#" {name}="{}""#, Markup(value)))?;
        write!(writer, ">\n<g")?;
    } else {
        let Extent { low, high } = extent.grown(longest / 32.0);
        let (size, mut view) = ([0, 1].map(|axis| (high[axis] - low[axis]).min(f64::MAX)), Vec::new());
        push_numbers(&mut view, &[low[0].max(f64::MIN), low[1].max(f64::MIN), size[0], size[1]], b' ');
        let [width, height] = size.map(|side| (SIZE * (side / size[0].max(size[1]))).ceil());
        write!(
            writer,
            r#" width="{width}" height="{height}" viewBox="{}" {Y_AXIS}="up">"#,
            view.escape_ascii()
        )?;
        write!(writer, "\n<g transform=\"scale(1 -1)\"")?;
    }
    writeln!(
        writer,
        r#" fill="{FILL}" fill-rule="evenodd" stroke-width="{:.1e}" stroke-linejoin="round">"#,
        longest / SIZE * 3.0
    )?;
    for &(region, paths, attributes) in features {
        let title: Vec<_> = attributes.iter().map(|(name, value)| format!("{name}: {value}")).collect();
        let end = if title.is_empty() {
            "/>".to_owned()
        } else {
            format!("><title>{}</title></path>", Markup(&title.join("\n")))
        };
        if !region.is_empty() {
            // Neighbours would look like one.
            let border = if features.len() > 1 { format!(r#" stroke="{STROKE}""#) } else { String::new() };
            write!(writer, r#"<path{border} d=""#)?;
            region.rings().try_for_each(|ring| write_subpath(ring, b"z", writer))?;
            writeln!(writer, "\"{end}")?;
        }
        if !paths.is_empty() {
            write!(writer, r#"<path fill="none" stroke="{STROKE}" d=""#)?;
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
