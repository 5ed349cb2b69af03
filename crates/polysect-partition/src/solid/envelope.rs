//! A solid from an envelope whose buried faces have been left out.

use polysect_geometry::{FillRule, Mesh};

use super::{Solid, labelled};
use crate::arrange::Arrangement;
use crate::arrange::facets::Purpose;
use crate::error::within_limit;
use crate::step::SolidState;
use crate::tolerance::{ResolvedTolerance, conform};
use crate::{Error, Options, closed};

/// A point of a face is within so many tolerances of where it was.
const MOST_MOVED: f64 = 4.0;

impl Solid {
    /// Where a closed surface winds at least once or, if `is_inverse`, where it does not. The surface may lack any
    /// faces that are well inside the first of those, which spares cutting them.
    ///
    /// `is_exposed` is given a point of a face and a distance, and tells whether the point is buried by no more than
    /// that. The result is `None` if a missing face turns out to be needed, by a part that is at least `size` wide.
    pub fn of_envelope(
        surface: &Mesh,
        is_inverse: bool,
        is_exposed: impl Fn([f64; 3], f64) -> bool + Sync,
        size: f64,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        closed::require_finite(0, surface)?;
        within_limit(surface.indices().len().max(surface.coordinates().len()), "corners")?;
        let tolerance = ResolvedTolerance::of_meshes(&[surface], options)?;
        let (touching, _) = conform::contacts(&[labelled(surface, 0, None, options)], tolerance)?;
        let is_free = |point| is_exposed(point, MOST_MOVED * tolerance.distance());
        let Some(arrangement) = Arrangement::of_free_cells(touching, &is_free, size, is_inverse)? else {
            return Ok(None);
        };
        let state = SolidState::new(arrangement.solid(FillRule::Positive, Purpose::Steps)?, tolerance)?;
        Ok(Some(Self::of_state(
            SolidState { statistics: arrangement.statistics, ..state },
            options.tolerance,
        )))
    }
}
