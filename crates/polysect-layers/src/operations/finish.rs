//! What happens to every result: it is rounded to the grid, and gets the heights of its sources.

use super::error::{Error, require_length};
use super::grid;
use super::heights::{Relief, draped};
use super::tasks::each;
use crate::Feature;
use polysect_planar::Options;

/// Rounds valid features together to the options' grid, and gives them the heights of the `sources`.
///
/// The operations do this themselves. It is for results that were made elsewhere.
///
/// ```
/// use polysect_layers::{Feature, Options, finish};
/// use polysect_geometry::Region;
///
/// let mut plots = [Feature::from(Region::rectangle([0.04, 0.0], [0.26, 1.0]))];
/// finish(&mut plots, [], &Options::default().with_grid(0.1))?;
/// assert_eq!(plots[0].region.area(), 0.3);
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn finish<'a>(
    results: &mut [Feature],
    sources: impl IntoIterator<Item = &'a Feature>,
    options: &Options,
) -> Result<(), Error> {
    let relief = Relief::of(sources);
    finish_with(results, |_| [relief.as_ref(), None], options)
}

/// `sources` gives the reliefs for the result at each position.
pub(super) fn finish_with<'a>(
    results: &mut [Feature],
    sources: impl Fn(usize) -> [Option<&'a Relief>; 2] + Sync + Send,
    options: &Options,
) -> Result<(), Error> {
    require_length("grid", options.grid)?;
    if options.grid > 0.0 {
        grid::round(results, options.grid)?;
    }
    drape(results, sources)
}

/// Gives each result the heights of the reliefs that `sources` gives for its position.
pub(super) fn drape<'a>(
    results: &mut [Feature],
    sources: impl Fn(usize) -> [Option<&'a Relief>; 2] + Sync + Send,
) -> Result<(), Error> {
    if (0..results.len()).flat_map(&sources).any(|relief| relief.is_some()) {
        let heights = each(results.len(), |at| {
            Ok(draped(&results[at], &Vec::from_iter(sources(at).into_iter().flatten())))
        })?;
        results.iter_mut().zip(heights).for_each(|(result, heights)| result.heights = heights);
    }
    Ok(())
}

/// One for each feature, or nothing if none has heights.
pub(super) struct Reliefs(Vec<Option<Relief>>);

impl Reliefs {
    pub fn of(features: &[Feature]) -> Result<Self, Error> {
        let count = if features.iter().all(|it| it.heights.is_empty()) { 0 } else { features.len() };
        each(count, |at| Ok(Relief::of([&features[at]]))).map(Self)
    }

    pub fn get(&self, at: usize) -> Option<&Relief> {
        self.0.get(at)?.as_ref()
    }
}

/// For results that each come from the source at the same position.
pub(super) fn finish_each(
    results: &mut [Feature],
    sources: &[Feature],
    options: &Options,
) -> Result<(), Error> {
    let reliefs = Reliefs::of(sources)?;
    finish_with(results, |at| [reliefs.get(at), None], options)
}
