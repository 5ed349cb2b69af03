//! A valid coverage, from features with slivers, overlaps and gaps.
//!
//! All borders together cut the plane into cells, and each cell gets at most one owner. The features are then
//! put together from their cells, which rounds nothing more, so their borders match vertex for vertex.

use polysect_planar::{self as planar, Cell, Subdivision};
use polysect_spatial::cyclic_pairs;
use rustc_hash::FxHashMap;

use super::error::{Error, require_length};
use super::finish::finish_each;
use super::gaps::is_narrow;
use super::tasks::{each, with_region};
use super::tolerance::Snapped;
use crate::Feature;
use polysect_planar::Options;

/// Which feature gets an overlap that it covers, or a gap that it borders.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::EnumMessage,
    strum::EnumString,
    strum::VariantArray,
    strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Keeper {
    /// The one that has the longest border with it.
    #[default]
    LongestBorder,
    /// The one of the greatest area.
    Largest,
    /// The one of the least area.
    Smallest,
    /// The first in the layer.
    First,
    /// The last in the layer.
    Last,
}

/// What [`clean`] gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cleaned {
    /// The geometry of each feature. It is empty if others got all of it.
    pub shapes: Vec<Feature>,
    /// How many pieces several features covered.
    pub overlaps: usize,
    /// How many gaps were filled.
    pub gaps: usize,
    /// How many are left, since they are wider.
    pub holes: usize,
}

/// The same features without overlaps, with matching borders, and with no gap narrower than `gap`.
///
/// A gap is an area that features enclose and do not cover. It is narrower if no disc so wide fits in it.
/// The options' tolerance closes those that are open to the outside too.
///
/// ```
/// use polysect_layers::{Feature, Keeper, Options, clean};
/// use polysect_geometry::Region;
///
/// let plots = [0.0, 1.5].map(|x| Feature::from(Region::rectangle([x, 0.0], [x + 2.0, 1.0])));
/// let cleaned = clean(&plots, 0.0, Keeper::Last, &Options::default())?;
/// assert_eq!((cleaned.shapes[0].region.area(), cleaned.overlaps), (1.5, 1));
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn clean(features: &[Feature], gap: f64, keeper: Keeper, options: &Options) -> Result<Cleaned, Error> {
    require_length("width of a gap", gap)?;
    let Snapped { layers: [layer], options: planar } = Snapped::new([features], options)?;
    let mut cells = Subdivision::new(layer.iter().map(|feature| &feature.region), &planar)?.cells()?;
    cells.retain(|cell| !cell.region.is_empty());
    let is_wanted =
        each(cells.len(), |at| Ok(!cells[at].covering.is_empty() || is_narrow(&cells[at].region, gap)?))?;
    let owners = owners(&cells, &is_wanted, layer.len(), keeper);

    let pieces = Subdivision::new(cells.iter().map(|cell| &cell.region), &planar::Options::default())?;
    let regions = pieces.dissolve(layer.len(), |cell| owners[cell].unwrap_or(layer.len()))?;
    let mut shapes: Vec<_> =
        layer.iter().zip(regions).map(|(own, region)| with_region(own, region)).collect();
    finish_each(&mut shapes, features, options)?;
    let holes = owners.iter().filter(|owner| owner.is_none()).count();
    Ok(Cleaned {
        shapes,
        overlaps: cells.iter().filter(|cell| cell.covering.len() > 1).count(),
        gaps: cells.iter().filter(|cell| cell.covering.is_empty()).count() - holes,
        holes,
    })
}

fn owners(cells: &[Cell], is_wanted: &[bool], features: usize, keeper: Keeper) -> Vec<Option<usize>> {
    let edges = |cell: usize| cells[cell].region.rings().flat_map(cyclic_pairs);
    let key = |edge: [[f64; 2]; 2]| edge.map(|end| end.map(|x| (x + 0.0).to_bits()));
    let (mut areas, mut left_of) = (vec![0.0; features], FxHashMap::default());
    for (at, cell) in cells.iter().enumerate() {
        let area = cell.region.area();
        cell.covering.iter().for_each(|&feature| areas[feature] += area);
        left_of.extend(edges(at).map(|edge| (key(edge), at)));
    }
    let mut owners: Vec<_> =
        cells.iter().map(|it| it.covering.first().copied().filter(|_| it.covering.len() == 1)).collect();
    // Thin overlaps come before the deeper ones within them, and gaps last, so that neighbours have owners.
    let mut open: Vec<_> = (0..cells.len()).filter(|&at| is_wanted[at] && owners[at].is_none()).collect();
    open.sort_by_key(|&at| cells[at].covering.len().wrapping_sub(1));
    while !open.is_empty() {
        let count = open.len();
        open.retain(|&at| {
            let covering = &cells[at].covering;
            let mut borders: FxHashMap<_, f64> = covering.iter().map(|&feature| (feature, 0.0)).collect();
            for [from, to] in edges(at) {
                let beyond = left_of.get(&key([to, from])).and_then(|&cell| owners[cell]);
                if let Some(owner) = beyond.filter(|owner| covering.is_empty() || borders.contains_key(owner))
                {
                    *borders.entry(owner).or_default() += libm::hypot(to[0] - from[0], to[1] - from[1]);
                }
            }
            let merit = |(feature, length): (usize, f64)| match keeper {
                Keeper::LongestBorder => length,
                Keeper::Largest => areas[feature],
                Keeper::Smallest => -areas[feature],
                Keeper::First => 0.0,
                Keeper::Last => feature as f64,
            };
            let best = borders.into_iter().max_by(|&a, &b| merit(a).total_cmp(&merit(b)).then(b.0.cmp(&a.0)));
            owners[at] = best.map(|best| best.0);
            best.is_none()
        });
        // What is left is enclosed only by lines without area.
        if open.len() == count {
            break;
        }
    }
    owners
}
