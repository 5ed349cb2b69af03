//! Point location in space.

use polysect_geometry::nalgebra::Point3;
use polysect_geometry::{Location, Place};
use polysect_spatial::map_items;

use super::Subdivision;
use super::rays::{FacetTrees, Probe, Rays};

/// An index that places points exactly, in the subdivision as it is before any rounding.
///
/// A query takes logarithmic time for each facet whose box its ray meets. A point that is not finite
/// is outside everything.
#[derive(Debug)]
pub struct Locator<'a> {
    subdivision: &'a Subdivision,
    boxes: FacetTrees,
    /// For each cell.
    covered: Vec<bool>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(subdivision: &'a Subdivision, covered: Vec<bool>) -> Self {
        Self {
            subdivision,
            boxes: FacetTrees::new(subdivision.points(), &subdivision.facets, usize::MAX),
            covered,
        }
    }

    /// Where a point is, relative to what any solid covers. In a subdivision of surfaces, all bounded
    /// cells count as covered.
    pub fn locate(&self, point: impl Into<Point3<f64>>) -> Location {
        let is_covered = |cell: u32| self.covered[cell as usize];
        match self.search(point.into().into()) {
            Ok(cell) => Location::among([is_covered(cell)].into_iter()),
            Err(facets) => {
                let sides = facets.into_iter().flat_map(|facet| [2 * facet, 2 * facet + 1]);
                Location::among(sides.map(|side| is_covered(self.subdivision.shells.cell(side))))
            }
        }
    }

    /// The cell that holds a point.
    pub fn find(&self, point: impl Into<Point3<f64>>) -> Place {
        match self.search(point.into().into()) {
            Ok(0) => Place::Unbounded,
            Ok(cell) => Place::Cell(cell as usize - 1),
            Err(_) => Place::Border,
        }
    }

    /// [`Locator::locate`] on all threads.
    pub fn locate_all(&self, points: &[[f64; 3]]) -> Vec<Location> {
        map_items(points, 1024, |&point| self.locate(point))
    }

    /// [`Locator::find`] on all threads.
    pub fn find_all(&self, points: &[[f64; 3]]) -> Vec<Place> {
        map_items(points, 1024, |&point| self.find(point))
    }

    /// The cell that holds a point, or else the facets that do.
    fn search(&self, point: [f64; 3]) -> Result<u32, Vec<u32>> {
        if !point.iter().all(|x| x.is_finite()) {
            return Ok(0);
        }
        let Subdivision { facets, shells, .. } = self.subdivision;
        let rays = Rays { points: self.subdivision.points(), facets, boxes: &self.boxes };
        let holding = rays.holding(point);
        if !holding.is_empty() {
            return Err(holding);
        }
        // The ray leaves every cell that it enters, so all cancel but the one that it starts in.
        let mut cell = 0;
        rays.cast(Probe::beside(&point), |facet| cell ^= shells.cell(2 * facet) ^ shells.cell(2 * facet + 1));
        Ok(cell)
    }
}
