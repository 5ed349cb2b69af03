//! A drawing for a cutter has only lines. Its shapes are what they enclose, by the even-odd rule.

use polysect_geometry::{FillRule, Operation, Region};
use std::collections::BTreeSet;
use std::sync::Arc;

use polysect_planar::{self as planar, Subdivision};
use polysect_spatial::Extent;

use super::loops::{Loops, Path};
use super::pen::Subpath;
use crate::artwork::{Curve, Ink, Outline, Sheet, Stitches};
use crate::collector::Collector;
use crate::text::{quoted, skipped};
use crate::{Contents, Feature, ReadOptions};

/// Makes the features that were drawn agree along their curves, and takes out those on engraved layers.
/// A drawing that has nothing else keeps them as its shape.
pub(crate) fn start(features: &mut Vec<Feature>, curves: Vec<Curve>, notes: &mut Vec<String>) -> Sheet {
    let stitches = Stitches::of(curves.iter().map(|curve| (curve, curve.shape)));
    if !stitches.is_empty() {
        features.iter_mut().for_each(|feature| stitches.sew(feature));
    }
    let is_engraved = |feature: &Feature| Ink::of(feature).is_on_engraved_layer();
    let mut sheet = Sheet { curves, ..Sheet::default() };
    if features.iter().any(is_engraved) && !features.iter().all(is_engraved) {
        sheet.engravings = features.extract_if(.., |feature| is_engraved(feature)).collect();
        let layers =
            BTreeSet::from_iter(sheet.engravings.iter().filter_map(|feature| Ink::of(feature).layer));
        let layers = Vec::from_iter(layers.iter().take(10).map(quoted)).join(", ");
        notes.push(format!("took {layers} for engraving, which is no part of the shape"));
    }
    sheet
}

/// A drawing of these features. The sheet has the outlines that [`enclose`] found, and gets those of fills.
pub(crate) fn finish(features: Vec<Feature>, mut sheet: Sheet, mut found: Collector) -> Contents {
    for feature in features {
        let ink = Arc::new(Ink::of(&feature));
        let rings = feature.region.rings().filter(|_| ink.fill.is_some());
        sheet.outlines.extend(rings.map(|ring| Outline { ring: ring.to_vec(), ink: ink.clone() }));
        found.add_feature(feature);
    }
    found.frame.artwork = sheet.into();
    found.finish()
}

/// The valid polygons that subpaths fill.
pub(crate) fn filled(subpaths: &[Subpath], fill: FillRule) -> Result<Region, String> {
    resolved(subpaths.iter().map(|subpath| &subpath.points), fill).map_err(|error| error.to_string())
}

fn resolved<'a>(rings: impl Iterator<Item = &'a Path>, fill: FillRule) -> Result<Region, planar::Error> {
    let mut all = Region::new();
    rings.for_each(|ring| all.push_polygon(ring.iter().copied()));
    planar::boolean(Operation::Union, [&all], &planar::Options::default().with_fill(fill))
}

/// Replaces the features' lines by the polygons that they enclose, and keeps those that enclose nothing.
/// In a layer, each outline with its holes is a feature. Gives the outlines.
pub(crate) fn enclose(
    features: &mut Vec<Feature>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Outline>, String> {
    let lines: Vec<_> = features.iter().flat_map(|feature| &feature.paths).collect();
    let owners: Vec<_> =
        features.iter().enumerate().flat_map(|(at, it)| it.paths.iter().map(move |_| at)).collect();
    let Loops { mut rings, loose, repeats, widest_gap } =
        Loops::of(&lines, options.accuracy.filter(|&it| it > 0.0));
    rings.sort_by_key(|ring| ring.1);
    notes.extend(skipped(repeats, "line", "drawn a second time"));
    if widest_gap > 0.0 && !rings.is_empty() {
        notes.push(format!("closed gaps of up to {widest_gap:.1e} between the ends of lines"));
    }
    if let Some(&first) = loose.first().filter(|_| !options.gives_layer()) {
        let [x, y] = lines[first][0];
        let which = format!("outside any closed outline; one starts at ({x}, {y})");
        notes.extend(skipped(loose.len(), "line", &which));
    }
    let outlines = rings.iter().map(|ring| &ring.0);
    let parts = if options.gives_layer() {
        parts_of(outlines)
    } else {
        resolved(outlines, FillRule::EvenOdd).map(|whole| vec![whole])
    };
    let mut added: Vec<_> = parts
        .map_err(|error| error.to_string())?
        .into_iter()
        .zip(&rings)
        .map(|(region, ring)| {
            (owners[ring.1], Feature::of_region(region, features[owners[ring.1]].attributes.clone()))
        })
        .collect();

    let outline =
        |(ring, line): (Path, usize)| Outline { ring, ink: Ink::of(&features[owners[line]]).into() };
    let outlines = rings.into_iter().map(outline).collect();
    let mut is_kept = vec![false; owners.len()];
    loose.iter().for_each(|&line| is_kept[line] = options.gives_layer());
    let mut is_kept = is_kept.into_iter();
    features.iter_mut().for_each(|feature| feature.paths.retain(|_| is_kept.next() == Some(true)));
    added.extend(features.drain(..).enumerate());
    added.sort_by_key(|it| it.0);
    features.extend(added.into_iter().map(|it| it.1).filter(|it| !it.is_empty()));
    Ok(outlines)
}

/// For each ring, what is filled and has no smaller ring around it.
fn parts_of<'a>(rings: impl Iterator<Item = &'a Path>) -> Result<Vec<Region>, planar::Error> {
    let rings = Vec::from_iter(rings.map(|ring| Region::from_ring(ring.iter().copied())));
    let size = |ring: &Region| Extent::of(ring.coordinates().iter().copied()).half_size().iter().sum();
    let (sizes, mut parts): (Vec<f64>, _) =
        (rings.iter().map(size).collect(), vec![Region::new(); rings.len()]);
    for cell in Subdivision::new(&rings, &planar::Options::default())?.overlay()? {
        let smallest = cell.covering.iter().min_by(|&&a, &&b| sizes[a].total_cmp(&sizes[b]));
        if let Some(&ring) = smallest.filter(|_| cell.covering.len() % 2 == 1) {
            parts[ring].append(&cell.region);
        }
    }
    Ok(parts)
}
