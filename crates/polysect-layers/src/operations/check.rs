//! Whether a layer is a valid coverage.

use polysect_geometry::{Cause, Fault, Operation, Region};
use polysect_planar as planar;
use polysect_spatial::{Extent, compare_points, cyclic_pairs};

use super::error::{Error, require_length};
use super::gaps::is_narrow;
use super::pairs::Side;
use super::tasks::{Index, each};
use super::vertices::Vertices;
use crate::Feature;

/// The faults of each feature's polygons, and those that [`clean`](crate::clean()) removes, by cause.
///
/// Those are overlaps, vertices on a neighbour's edge that the neighbour lacks, and gaps narrower than `gap`.
/// A feature that overlaps several earlier ones is told once.
///
/// ```
/// use polysect_layers::{Feature, check};
/// use polysect_geometry::{Cause, Region};
///
/// let plots = [0.0, 1.0, 1.5].map(|x| Feature::from(Region::rectangle([x, 0.0], [x + 1.0, 1.0])));
/// assert_eq!(check(&plots[..2], 0.0)?, []);
/// assert_eq!(check(&plots, 0.0)?[0].cause, Cause::FeaturesOverlap);
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn check(features: &[Feature], gap: f64) -> Result<Vec<Fault>, Error> {
    require_length("width of a gap", gap)?;
    let options = planar::Options::default();
    let side = Side::new(features, &options)?;
    let index = Index::new(&side.extents);
    let vertices = Vertices::new(features.iter().flat_map(|it| it.region.coordinates().iter().copied()));
    let found = each(features.len(), |at| {
        let region = &features[at].region;
        let mut faults = planar::check(region)?;
        for earlier in index.meeting(&side.extents[at]).into_iter().take_while(|&other| other < at) {
            if let Some(&place) = side.operand(at).intersection(side.operand(earlier))?.coordinates().first()
            {
                faults.push(Fault::new(Cause::FeaturesOverlap, place));
                break;
            }
        }
        let mut strays: Vec<_> =
            region.rings().flat_map(cyclic_pairs).flat_map(|it| vertices.within(it)).collect();
        if !strays.is_empty() {
            // A hole may touch its own outline.
            let mut own = region.coordinates().to_vec();
            own.sort_unstable_by(compare_points);
            strays.retain(|stray| own.binary_search_by(|point| compare_points(point, stray)).is_err());
        }
        faults.extend(strays.into_iter().map(|place| Fault::new(Cause::UnmatchedBorder, place)));
        Ok(faults)
    })?;
    let mut faults = found.concat();
    let extent = Extent::of(vertices.points.iter().copied());
    if gap > 0.0 && !extent.is_empty() {
        let Extent { low, high } = extent.grown(extent.magnitude());
        let frame = Region::rectangle(low, high);
        let all = [&frame].into_iter().chain(features.iter().map(|feature| &feature.region));
        for hole in planar::boolean(Operation::Difference, all, &options)?.polygons().map(Region::from) {
            if !hole.coordinates().contains(&low) && is_narrow(&hole, gap)? {
                faults.push(Fault::new(Cause::NarrowGap, hole.coordinates()[0]));
            }
        }
    }
    faults.sort_by_key(|fault| fault.cause);
    Ok(faults)
}
