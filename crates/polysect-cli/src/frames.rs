//! The inputs' coordinate systems must agree, and the result gets theirs.

use anyhow::{Result, ensure};
use polysect::io::{Format, Frame};

use crate::files::Input;
use crate::report;

/// The code of longitude and latitude on WGS 84, which GeoJSON means unless it names another.
const WGS_84: u32 = 4326;

/// That of the first input that has one.
pub(crate) fn of_result(inputs: &[Input]) -> Frame {
    let mut frame = Frame::default();
    frame.crs = inputs.iter().find_map(|input| input.frame.crs.clone());
    frame.page = inputs.iter().find_map(|input| input.frame.page.clone());
    frame
}

pub(crate) fn require_agreement(inputs: &[Input]) -> Result<()> {
    let mut systems = inputs.iter().filter_map(|input| Some((&input.name, input.frame.crs.as_ref()?)));
    if let Some((first, crs)) = systems.next() {
        for (name, other) in systems {
            ensure!(
                crs == other,
                "{first} is in the coordinate system {crs}, but {name} is in {other}\n  \
                 reproject one of them or, if the two are the same, name it with --crs"
            );
        }
        let is_bare = |input: &&Input| input.format == Format::GeoJson && input.frame.crs.is_none();
        for Input { name, .. } in inputs.iter().filter(is_bare).filter(|_| crs.code() != Some(WGS_84)) {
            report::note(format_args!(
                "{name} names no coordinate system, which in GeoJSON means longitude and latitude; \
                 took it to be in {crs}, as {first} is"
            ));
        }
    }
    let mut units = inputs
        .iter()
        .filter_map(|input| Some((&input.name, input.frame.page.as_ref()?.millimetres_per_unit())));
    if let Some((first, unit)) = units.next() {
        for (name, other) in units.filter(|(_, other)| (other / unit - 1.0).abs() > 1e-3) {
            report::note(format_args!(
                "a unit is {unit:.4} mm in {first}, but {other:.4} mm in {name}; took the coordinates as they are"
            ));
        }
    }
    Ok(())
}

/// Tells if the format drops the coordinate system.
pub(crate) fn note_loss(frame: &Frame, format: Format) {
    let Some(crs) = &frame.crs else { return };
    let is_kept = match format {
        Format::GeoJson | Format::Png => true,
        Format::Ewkt | Format::Wkb => crs.code().is_some(),
        _ => false,
    };
    if !is_kept {
        let others = if crs.code().is_some() { "GeoJSON, EWKT and WKB do" } else { "GeoJSON does" };
        report::note(format_args!("{format} does not hold the coordinate system {crs}; {others}"));
    }
}
