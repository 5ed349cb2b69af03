//! The operands' coordinate systems must agree, drawings are taken into one unit, and the result gets both.

use polysect_io::{Contents, Format, Frame};

use crate::error::{Error, Result};
use crate::outcome::{Note, NoteKind};
use crate::shape::Shape;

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
            let mut message =
                format!("{first} is in the coordinate system {crs}, but {} is in {other}", name(at));
            if frames().any(|(_, frame)| frame.crs.as_ref().is_some_and(|crs| crs.is_implied())) {
                message += "\n  GeoJSON that names no system, and whose numbers fit degrees, is in EPSG:4326";
            }
            return Err(Error::input(message)
                .advise("reproject one of them or, if the two are the same, name it with <crs>"));
        }
        for (at, frame) in frames() {
            if frame.crs.is_none() && !crs.is_implied() && shapes[at].format() == Some(Format::GeoJson) {
                let text =
                    format!("{} names no coordinate system; took it to be in {crs}, as {first} is", name(at));
                notes.push(Note::new(NoteKind::Assumed, text));
            }
        }
    }
    let mut frame = Frame::common(shapes.iter().filter_map(Shape::frame));
    if !frame.is_drawing() {
        return Ok(frame);
    }
    let bare = shapes.iter().filter(|shape| !shape.frame().is_some_and(Frame::is_drawing));
    bare.flat_map(Shape::regions).for_each(|region| frame.artwork.adopt(region));
    Ok(frame)
}

/// A drawing in the unit and direction of the `shared` frame, with phrases that tell how, if it is not yet.
/// It gets the vertices that other drawings have along its curves.
pub(crate) fn converted(shape: &Shape, shared: &Frame) -> Option<(Shape, Vec<String>)> {
    let own = shape.frame().filter(|own| own.is_drawing())?;
    let measures = |frame: &Frame| (frame.millimetres_per_unit(), frame.page.is_some());
    if measures(own) == measures(shared) {
        return Some((shape.with_geometry(shape.given()?.stitched(shared)?), Vec::new()));
    }
    let mut contents = Contents::from(shape.geometry().ok()?.clone());
    contents.frame = own.clone();
    contents.convert_to(shared);
    Some((shape.with_geometry(contents.shape.stitched(shared).unwrap_or(contents.shape)), contents.notes))
}

/// Refuses to move a layer that states that it is in degrees beyond a pole. Whoever asks for that means metres.
#[cfg(feature = "formats")]
pub(crate) fn require_on_globe(shape: &Shape, frame: &Frame, distance: f64) -> Result<()> {
    let Some(crs) = frame.crs.as_ref().filter(|crs| !crs.is_implied()) else { return Ok(()) };
    let corners = shape.regions().flat_map(|region| region.coordinates()).copied();
    let points = corners.chain(shape.features().iter().flat_map(|feature| feature.coordinates()));
    let reach = if distance > 0.0 {
        points.fold(0.0, |most, [_, y]| y.abs().max(most)) + distance
    } else {
        -distance
    };
    if reach <= 90.0 || !crs.is_geographic() {
        return Ok(());
    }
    let message = format!(
        "its unit is the degree, in {crs}, and an offset by {distance} degrees would leave the globe"
    );
    Err(shape
        .blame(Error::input(message))
        .advise("reproject it to a system in metres first, or give the distance in degrees"))
}

/// What a solid's coordinates are multiplied by for a format that states their unit, unless that is 1.
pub(crate) fn scale_for(frame: &Frame, format: Format) -> Option<f64> {
    let millimetres = match format {
        Format::ThreeMf => 1.0,
        Format::Glb => 1000.0,
        _ => return None,
    };
    Some(frame.millimetres_per_unit()? / millimetres).filter(|&factor| factor != 1.0)
}

/// Tells if the format drops the unit or the coordinate system.
pub(crate) fn loss(frame: &Frame, format: Format) -> Option<Note> {
    if let Some(unit) =
        frame.millimetres_per_unit().filter(|&unit| unit != 1.0 && format.dimension() == Some(3))
    {
        let text =
            format!("{format} states no unit, and this solid's is {unit:.4} mm; 3MF has its true size");
        return (!matches!(format, Format::ThreeMf | Format::Glb)).then(|| Note::new(NoteKind::Lost, text));
    }
    let crs = frame.crs.as_ref().filter(|crs| !crs.is_implied())?;
    let is_kept = match format {
        _ if format.is_table() => true,
        Format::GeoJson | Format::Png => true,
        Format::Ewkt | Format::Wkb => crs.code().is_some(),
        _ => false,
    };
    if is_kept {
        return None;
    }
    let others = if crs.code().is_some() { "GeoJSON, EWKT and WKB do" } else { "GeoJSON does" };
    let text = format!("{format} does not hold the coordinate system {crs}; {others}");
    Some(Note::new(NoteKind::Lost, text))
}
