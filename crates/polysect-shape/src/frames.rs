//! The operands' coordinate systems must agree, drawings are taken into one unit, and the result gets both.

use polysect_io::{Contents, Format, Frame};

use crate::error::{Error, Result};
use crate::outcome::{Note, NoteKind};
use crate::shape::Shape;

/// The code of longitude and latitude on WGS 84, which GeoJSON means unless it names another.
const WGS_84: u32 = 4326;

/// The frame of a result: that of the first operand that has one. `name` gives an operand's name.
pub(crate) fn shared(
    shapes: &[Shape],
    name: impl Fn(usize) -> String,
    notes: &mut Vec<Note>,
) -> Result<Frame> {
    let frames = || shapes.iter().enumerate().filter_map(|(at, shape)| Some((at, shape.frame()?)));

    let mut systems = frames().filter_map(|(at, frame)| Some((at, frame.crs.as_ref()?)));
    if let Some((first, crs)) = systems.next() {
        let first = name(first);
        if let Some((at, other)) = systems.find(|(_, other)| *other != crs) {
            let is_namesake = crs.to_string() == other.to_string();
            let other = if is_namesake { "another of that name".to_owned() } else { other.to_string() };
            let message =
                format!("{first} is in the coordinate system {crs}, but {} is in {other}", name(at));
            return Err(Error::input(message)
                .advise("reproject one of them or, if the two are the same, name it with <crs>"));
        }
        for (at, frame) in frames().filter(|_| crs.code() != Some(WGS_84)) {
            if frame.crs.is_none() && shapes[at].format() == Some(Format::GeoJson) {
                let text = format!(
                    "{} names no coordinate system, which in GeoJSON means longitude and latitude; \
                     took it to be in {crs}, as {first} is",
                    name(at)
                );
                notes.push(Note::new(NoteKind::Assumed, text));
            }
        }
    }
    Ok(Frame::common(shapes.iter().filter_map(Shape::frame)))
}

/// A drawing in the unit and direction of the `shared` frame, with phrases that tell how, if it is not yet.
pub(crate) fn converted(shape: &Shape, shared: &Frame) -> Option<(Shape, Vec<String>)> {
    let own = shape.frame().filter(|own| own.is_drawing())?;
    let measures = |frame: &Frame| (frame.millimetres_per_unit(), frame.page.is_some());
    if measures(own) == measures(shared) {
        return None;
    }
    let mut contents = Contents::from(shape.given()?.clone());
    contents.frame = own.clone();
    contents.convert_to(shared);
    Some((shape.with_geometry(contents.shape), contents.notes))
}

/// Tells if the format drops the coordinate system.
pub(crate) fn loss(frame: &Frame, format: Format) -> Option<Note> {
    let crs = frame.crs.as_ref()?;
    let is_kept = match format {
        Format::Shapefile | Format::ZippedShapefile => crs.to_wkt().is_some(),
        Format::GeoJson | Format::GeoPackage | Format::GeoParquet | Format::FlatGeobuf | Format::Png => true,
        Format::Ewkt | Format::Wkb => crs.code().is_some(),
        _ => false,
    };
    let others = if crs.code().is_some() { "GeoJSON, EWKT and WKB do" } else { "GeoJSON does" };
    let text = format!("{format} does not hold the coordinate system {crs}; {others}");
    (!is_kept).then(|| Note::new(NoteKind::Lost, text))
}
