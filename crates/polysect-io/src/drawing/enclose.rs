//! A drawing for a cutter has only lines. Its shapes are what they enclose, by the even-odd rule.

use polysect_geometry::{FillRule, Operation, Region};
use polysect_planar::{self as planar, Subdivision};
use polysect_spatial::Extent;

use super::loops::{Loops, Path};
use super::pen::Subpath;
use crate::text::skipped;
use crate::{Feature, ReadOptions};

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
/// In a layer, each outline with its holes is a feature. Tells how many outlines there are.
pub(crate) fn enclose(
    features: &mut Vec<Feature>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<usize, String> {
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

    let mut is_kept = vec![false; owners.len()];
    loose.iter().for_each(|&line| is_kept[line] = options.gives_layer());
    let mut is_kept = is_kept.into_iter();
    features.iter_mut().for_each(|feature| feature.paths.retain(|_| is_kept.next() == Some(true)));
    added.extend(features.drain(..).enumerate());
    added.sort_by_key(|it| it.0);
    features.extend(added.into_iter().map(|it| it.1).filter(|it| !it.is_empty()));
    Ok(rings.len())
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
