//! The hairlines of a drawing that has fills too. A laser cutter cuts along them, and engraves all else.

use polysect_geometry::{Operation, Region};
use polysect_planar as planar;

use crate::artwork::{FILL, Ink, LINE_WIDTH, STROKE, Sheet};
use crate::drawing::{Colour, clip, enclose};
use crate::text::counted;
use crate::{Feature, ReadOptions, Value};

/// The drivers of laser cutters cut along lines of at most 0.001 inch.
pub(super) const HAIRLINE_MILLIMETRES: f64 = 0.02;
/// The widest line that people draw for a cut on a page of a true size, and on one of pixels, where thin lines
/// are common in pictures too.
pub(super) const WIDEST_CUT: [f64; 2] = [0.25, 0.08];

/// Adds what hairlines and red lines enclose to the features. If they enclose anything, other lines and
/// the fills that overlap it are engravings.
pub(super) fn add_cuts(
    features: &mut Vec<Feature>,
    has_true_size: bool,
    sheet: &mut Sheet,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(), String> {
    let is_hairline = |ink: &Ink| {
        ink.width.is_some_and(|width| width <= WIDEST_CUT[usize::from(!has_true_size)])
            || ink.stroke.as_deref().and_then(Colour::named).is_some_and(Colour::is_red)
    };
    let is_cut = |feature: &Feature| feature.region.is_empty() && is_hairline(&Ink::of(feature));
    let mut cuts = Vec::from_iter(features.iter().filter(|it| is_cut(it)).cloned());
    if enclose(&mut cuts.clone(), options, &mut Vec::new())?.is_empty() {
        return Ok(());
    }
    features.retain(|feature| !is_cut(feature));
    // A fill that has such a line around it is both engraved and cut.
    let colours = std::collections::HashSet::<_>::from_iter(cuts.iter().map(|cut| Ink::of(cut).stroke));
    for feature in features.iter_mut() {
        let ink = Ink::of(feature);
        if is_hairline(&ink) && colours.contains(&ink.stroke) {
            let closed = |ring: &[[f64; 2]]| ring.iter().chain(ring.first()).copied().collect();
            let mut cut =
                Feature::of_paths(feature.region.rings().map(closed).collect(), feature.attributes.clone());
            cut.attributes
                .iter_mut()
                .filter(|it| it.0 == FILL)
                .for_each(|it| it.1 = Value::Text("none".into()));
            feature.attributes.retain(|it| it.0 != STROKE && it.0 != LINE_WIDTH);
            cuts.push(cut);
        }
    }
    sheet.outlines = enclose(&mut cuts, options, notes)?;

    let mut overlaps = Vec::from_iter(features.iter().map(|it| Feature::from(it.region.clone())));
    let mut within = Region::new();
    sheet.outlines.iter().for_each(|outline| within.push_polygon(outline.ring.iter().copied()));
    planar::boolean(Operation::Union, [&within], &planar::Options::default())
        .and_then(|within| {
            let mut window = Region::new();
            within.rings().for_each(|ring| window.push_hole(ring.iter().copied()));
            clip(&mut Vec::from_iter(&mut overlaps), &window)
        })
        .map_err(|error| error.to_string())?;
    let (mut overlaps, known) = (overlaps.iter().map(|overlap| !overlap.is_empty()), sheet.engravings.len());
    sheet
        .engravings
        .extend(features.extract_if(.., |it| overlaps.next() == Some(true) || it.region.is_empty()));
    features.append(&mut cuts);
    let mut note = format!("took what the {} enclose", counted(sheet.outlines.len(), "hairline"));
    if let count @ 1.. = sheet.engravings.len() - known {
        note +=
            &format!(", and {} for engraving, which is no part of the shape", counted(count, "other figure"));
    }
    notes.push(note);
    Ok(())
}
