//! The file of a `surface`: rows of numbers, or a picture whose brightness is the height.

use crate::Error;
use crate::encoding::decode;
use crate::text::Scanner;

/// Each becomes four triangles, and a model may have 50 million.
const HEIGHT_LIMIT: usize = 12_500_000;
const PNG_MARK: &[u8] = b"\x89PNG\r\n\x1a\n";

/// Heights on a grid.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Heights {
    /// Row after row, from the least y.
    pub values: Vec<f64>,
    /// The length of a row.
    pub columns: usize,
    /// Whether they are those of a picture.
    pub is_picture: bool,
}

impl Heights {
    /// Reads text or PNG. `invert` turns a picture's heights upside down.
    pub fn read(bytes: &[u8], invert: bool) -> Result<Self, Error> {
        if bytes.starts_with(PNG_MARK) { of_picture(bytes, invert) } else { of_text(&decode(bytes)) }
    }
}

fn too_many() -> String {
    format!("the heights pass the limit of {HEIGHT_LIMIT}")
}

/// A short row is filled with zeros, as by OpenSCAD.
fn of_text(bytes: &[u8]) -> Result<Heights, Error> {
    let (mut text, mut rows, mut columns) = (Scanner::new(bytes, 0), Vec::new(), 0);
    while let Some(first) = text.skip_space().peek() {
        let mut row = Vec::new();
        while first != b'#' && text.skip_blanks().peek().is_some_and(|next| !b"\r\n".contains(&next)) {
            row.push(text.number(b"")?);
        }
        columns = columns.max(row.len());
        rows.extend((!row.is_empty()).then_some(row));
        if rows.len().saturating_mul(columns) > HEIGHT_LIMIT {
            return Err(text.fault(too_many()));
        }
        text.skip_line();
    }
    rows.iter_mut().for_each(|row| row.resize(columns, 0.0));
    Ok(Heights { values: rows.concat(), columns, is_picture: false })
}

#[cfg(feature = "png")]
fn of_picture(bytes: &[u8], invert: bool) -> Result<Heights, Error> {
    let damaged =
        |error: png::DecodingError| Error::at_byte(0, format!("the picture cannot be read: {error}"));
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(damaged)?;
    let count = (reader.info().width as usize).saturating_mul(reader.info().height as usize);
    let size = reader.output_buffer_size().filter(|_| count <= HEIGHT_LIMIT);
    let mut pixels = vec![0; size.ok_or_else(|| Error::at_byte(0, too_many()))?];
    let frame = reader.next_frame(&mut pixels).map_err(damaged)?;
    let height = |pixel: &[u8]| {
        let [red, green, blue] =
            if let [red, green, blue, ..] = *pixel { [red, green, blue] } else { [pixel[0]; 3] };
        let brightness = 0.2126 * f64::from(red) + 0.7152 * f64::from(green) + 0.0722 * f64::from(blue);
        // OpenSCAD subtracts from 1 and not from 255, and models are placed to suit that.
        100.0 / 255.0 * if invert { 1.0 - brightness } else { brightness }
    };
    let rows = pixels[..frame.buffer_size()].chunks(frame.line_size).rev();
    let values = rows.flat_map(|row| row.chunks(frame.color_type.samples()).map(height)).collect();
    Ok(Heights { values, columns: frame.width as usize, is_picture: true })
}

#[cfg(not(feature = "png"))]
fn of_picture(_: &[u8], _: bool) -> Result<Heights, Error> {
    Err(Error::Disabled(crate::Format::Png))
}
