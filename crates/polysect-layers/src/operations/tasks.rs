//! The steps that every operation takes feature by feature.

use polysect_geometry::{FillRule, Operation, Region};
use polysect_planar as planar;
use polysect_spatial::{BoxTree, Extent, map_ranges};

use super::error::Error;
use crate::Feature;

/// Work is dealt into about so many tasks, since features differ widely in their cost.
const TASKS: usize = 512;

/// Does some work for each position, on all threads.
pub(super) fn each<T: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T, Error> + Sync + Send,
) -> Result<Vec<T>, Error> {
    let parts = map_ranges(count, count / TASKS + 1, |range| range.map(&work).collect::<Result<Vec<_>, _>>());
    let mut all = Vec::with_capacity(count);
    for part in parts {
        all.extend(part?);
    }
    Ok(all)
}

/// The box of each feature.
pub(super) fn extents(features: &[Feature]) -> Result<Vec<Extent<2>>, Error> {
    each(features.len(), |at| {
        let is_finite =
            features[at].coordinates().fold(true, |all, [x, y]| all & x.is_finite() & y.is_finite());
        is_finite.then(|| Extent::of(features[at].coordinates())).ok_or(Error::NotFinite(at))
    })
}

/// Finds the features whose boxes meet another box.
pub(super) struct Index {
    tree: BoxTree<2>,
    /// The position of each item of the tree, which has no empty box.
    positions: Vec<usize>,
}

impl Index {
    pub fn new(extents: &[Extent<2>]) -> Self {
        let positions: Vec<_> = (0..extents.len()).filter(|&at| !extents[at].is_empty()).collect();
        Self { tree: BoxTree::new(positions.iter().map(|&at| extents[at]), usize::MAX), positions }
    }

    /// In order.
    pub fn meeting(&self, extent: &Extent<2>) -> Vec<usize> {
        let mut found = Vec::new();
        self.tree.meeting(extent, |item| found.push(self.positions[item as usize]));
        found.sort_unstable();
        found
    }
}

/// The valid polygons that a region covers.
pub(super) fn resolved(region: &Region, fill: FillRule) -> Result<Region, Error> {
    Ok(planar::boolean(Operation::Union, [region], &planar::Options::default().with_fill(fill))?)
}

/// The geometry of each feature, with valid polygons.
pub(super) fn valid(features: &[Feature], fill: FillRule) -> Result<Vec<Feature>, Error> {
    extents(features)?;
    each(features.len(), |at| Ok(with_region(&features[at], resolved(&features[at].region, fill)?)))
}

/// The geometry of a feature, with other polygons.
pub(super) fn with_region(feature: &Feature, region: Region) -> Feature {
    Feature { paths: feature.paths.clone(), points: feature.points.clone(), ..region.into() }
}

/// The geometry of a feature, with each ring and path redrawn. A ring is given and taken closed.
pub(super) fn redrawn(feature: &Feature, mut redraw: impl FnMut(&[[f64; 2]]) -> Vec<[f64; 2]>) -> Feature {
    let mut region = Region::new();
    for (position, ring) in feature.region.polygons().flat_map(|polygon| polygon.rings().enumerate()) {
        let ring = redraw(&ring.iter().chain(ring.first()).copied().collect::<Vec<_>>());
        if position == 0 { region.push_polygon(ring) } else { region.push_hole(ring) }
    }
    let paths = feature.paths.iter().map(|path| redraw(path)).filter(|path| path.len() > 1).collect();
    Feature { paths, points: feature.points.clone(), ..region.into() }
}
