//! The tolerance of layers: borders that nearly coincide are made one, and the ends of paths are joined.

use std::borrow::Cow;

use polysect_geometry::{FillRule, Operation, Region};
use polysect_planar::{self as planar, Subdivision};
use polysect_spatial::{hash_point, leaders};
use rustc_hash::FxHashSet;

use super::error::{Error, require_length};
use super::tasks::{Index, each, extents, redrawn, resolved, valid};
use super::vertices::{Point, Vertices, nearest, routed};
use crate::Feature;
use polysect_planar::Options;

/// The geometry of each feature, with all that is within the options' tolerance made to coincide.
///
/// Vertices merge, and edges are routed through vertices, so no point is made up. Features that did not
/// overlap still do not. The end of a path joins another end, or else the lines that pass it.
///
/// ```
/// use polysect_layers::{Feature, Options, snap};
///
/// let fence = Feature::of_paths(vec![vec![[0.0, 0.0], [4.0, 0.0], [0.0, 3.0], [0.0, 0.001]]], Vec::new());
/// let closed = snap(&[fence], &Options::default().with_tolerance(0.01))?;
/// assert_eq!(closed[0].paths[0][3], [0.0, 0.0]);
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn snap(features: &[Feature], options: &Options) -> Result<Vec<Feature>, Error> {
    let distance = distance([features], options)?;
    let mut features = valid(features, options.fill)?;
    if distance > 0.0 {
        snap_regions(&mut features, distance)?;
        if features.iter().any(|feature| !feature.paths.is_empty()) {
            join_ends(&mut features, distance)?;
        }
    }
    Ok(features)
}

/// The tolerance as a distance. Each layer counts as one operand.
fn distance<const N: usize>(layers: [&[Feature]; N], options: &Options) -> Result<f64, Error> {
    let magnitude = |layer: &&[Feature]| layer.iter().map(|it| it.region.magnitude()).fold(0.0, f64::max);
    let distance = options.tolerance.distance(layers.iter().map(magnitude));
    require_length("tolerance", distance).map(|()| distance)
}

/// The layers of one operation after their tolerance, and how the engine is to read them.
pub(super) struct Snapped<'a, const N: usize> {
    pub layers: [Cow<'a, [Feature]>; N],
    pub options: Options,
}

impl<'a, const N: usize> Snapped<'a, N> {
    /// Paths stay where they are.
    pub fn new(layers: [&'a [Feature]; N], options: &Options) -> Result<Self, Error> {
        let distance = distance(layers, options)?;
        if distance == 0.0 {
            return Ok(Self {
                layers: layers.map(Cow::Borrowed),
                options: Options::default().with_fill(options.fill),
            });
        }
        let mut all = Vec::new();
        layers.iter().try_for_each(|layer| valid(layer, options.fill).map(|valid| all.extend(valid)))?;
        snap_regions(&mut all, distance)?;
        let mut all = all.into_iter();
        let layers = layers.map(|layer| Cow::Owned(all.by_ref().take(layer.len()).collect()));
        Ok(Self { layers, options: Options::default() })
    }
}

/// The polygons are valid, before and after.
fn snap_regions(features: &mut [Feature], tolerance: f64) -> Result<(), Error> {
    let before: Vec<_> = features.iter_mut().map(|feature| std::mem::take(&mut feature.region)).collect();
    let moved = planar::snapped(&Vec::from_iter(&before), tolerance)?;
    // What was turned over winds negatively. The sum over all features is as before, so no gap opens.
    let after = each(moved.len(), |at| resolved(&moved[at], FillRule::Positive))?;
    features.iter_mut().zip(after).for_each(|(feature, region)| feature.region = region);

    let overlap = |a: &Region, b: &Region| {
        planar::boolean(Operation::Intersection, [a, b], &Options::default()).map(|it| !it.is_empty())
    };
    let extents = extents(features)?;
    let (index, has_moved) = (Index::new(&extents), each(moved.len(), |at| Ok(moved[at] != before[at]))?);
    let clashes = each(features.len(), |later| {
        let mut found = Vec::new();
        for earlier in index.meeting(&extents[later]).into_iter().take_while(|&other| other < later) {
            if (has_moved[earlier] || has_moved[later])
                && overlap(&features[earlier].region, &features[later].region)?
                && !overlap(&before[earlier], &before[later])?
            {
                found.push([earlier, later]);
            }
        }
        Ok(found)
    })?;
    part(features, &clashes.concat())
}

/// Gives what each pair covers twice to the earlier of the two. All are rounded together.
fn part(features: &mut [Feature], clashes: &[[usize; 2]]) -> Result<(), Error> {
    let mut involved = clashes.concat();
    involved.sort_unstable();
    involved.dedup();
    let (clashes, exact): (FxHashSet<_>, _) = (clashes.iter().collect(), Options::default());
    let mut shares = vec![Region::new(); involved.len()];
    for cell in Subdivision::new(involved.iter().map(|&at| &features[at].region), &exact)?.overlay()? {
        let mut owners = Vec::<usize>::new();
        for claimant in cell.covering {
            if owners.iter().all(|&owner| !clashes.contains(&[involved[owner], involved[claimant]])) {
                owners.push(claimant);
                shares[claimant].append(&cell.region);
            }
        }
    }
    for (at, share) in involved.into_iter().zip(shares) {
        features[at].region = resolved(&share, FillRule::Auto)?;
    }
    Ok(())
}

fn ends_of(features: &mut [Feature]) -> impl Iterator<Item = &mut Point> {
    let paths = features.iter_mut().flat_map(|feature| &mut feature.paths);
    paths
        .filter_map(|path| if let [first, .., last] = &mut path[..] { Some([first, last]) } else { None })
        .flatten()
}

fn join_ends(features: &mut [Feature], tolerance: f64) -> Result<(), Error> {
    let places: Vec<_> = ends_of(features).map(|end| *end).collect();
    ends_of(features)
        .zip(leaders(&places, tolerance))
        .for_each(|(end, leader)| *end = places[leader as usize]);
    // An end that is near another vertex goes there. No two ends are near each other any more.
    let taken: FxHashSet<_> = ends_of(features).map(|end| hash_point(end)).collect();
    let others = features.iter().flat_map(Feature::coordinates).filter(|it| !taken.contains(&hash_point(it)));
    let others = Vertices::new(others);
    for end in ends_of(features) {
        let (spot, distance) = ([*end; 2], |point| nearest([*end; 2], point).1);
        let near = others.along(spot, tolerance, |point| distance(point) <= tolerance);
        *end = near.into_iter().min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(*end);
    }
    let ends = Vertices::new(ends_of(features).map(|end| *end));
    let passed = |edge: [Point; 2]| {
        // Measured in one direction, so that neighbours who share the edge agree.
        let upright = if edge[0] < edge[1] { edge } else { [edge[1], edge[0]] };
        let is_beside = |end| matches!(nearest(upright, end), (share, gap) if 0.0 < share && share < 1.0 && gap <= tolerance);
        let is_joined = |end| edge.iter().any(|&own| nearest([own; 2], end).1 <= tolerance);
        let mut found = ends.along(edge, tolerance, |end| is_beside(end) && !is_joined(end));
        found.sort_by(|&a, &b| nearest(edge, a).0.total_cmp(&nearest(edge, b).0));
        found
    };
    for feature in features {
        *feature = redrawn(feature, |line| routed(line, passed));
        feature.region = resolved(&feature.region, FillRule::Positive)?;
    }
    Ok(())
}
