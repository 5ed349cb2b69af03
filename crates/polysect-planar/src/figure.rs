//! Polygons, paths and points together.

use polysect_geometry::Region;

/// An open line through some points.
pub type Path = Vec<[f64; 2]>;

/// Borrowed polygons, paths and points that count as one shape. None of them need be valid.
///
/// ```
/// use polysect_planar::Figure;
///
/// let wells = Figure::default().with_points(&[[0.0, 0.0], [1.0, 0.0]]);
/// assert_eq!(wells.coordinates().count(), 2);
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Figure<'a> {
    /// Its polygons.
    pub region: Option<&'a Region>,
    /// Its lines. One that ends where it starts is closed, and has no ends.
    pub paths: &'a [Path],
    /// Its points.
    pub points: &'a [[f64; 2]],
}

impl<'a> Figure<'a> {
    polysect_geometry::setters! {
        with_paths, paths: &'a [Path];
        with_points, points: &'a [[f64; 2]];
    }

    /// The vertices of its polygons, then those of its paths, and then its points.
    pub fn coordinates(self) -> impl Iterator<Item = [f64; 2]> + Clone + use<'a> {
        self.corners().iter().chain(self.paths.iter().flatten()).chain(self.points).copied()
    }

    /// Whether it has neither paths nor points.
    pub fn is_only_polygons(self) -> bool {
        self.paths.is_empty() && self.points.is_empty()
    }

    /// The vertices of its polygons.
    pub(crate) fn corners(self) -> &'a [[f64; 2]] {
        self.region.map_or(&[], Region::coordinates)
    }
}

impl<'a> From<&'a Region> for Figure<'a> {
    fn from(region: &'a Region) -> Self {
        Self { region: Some(region), ..Self::default() }
    }
}

/// Polygons, paths and points that count as one shape: the owned form of a [`Figure`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Collection {
    /// Its polygons.
    pub region: Region,
    /// Its lines.
    pub paths: Vec<Path>,
    /// Its points.
    pub points: Vec<[f64; 2]>,
}

impl Collection {
    /// Lends its parts.
    pub fn figure(&self) -> Figure<'_> {
        Figure { region: Some(&self.region), paths: &self.paths, points: &self.points }
    }

    /// Whether it has no vertex.
    pub fn is_empty(&self) -> bool {
        self.figure().coordinates().next().is_none()
    }

    /// Adds all parts of a figure, as they are.
    pub fn append(&mut self, figure: Figure) {
        if let Some(region) = figure.region {
            self.region.append(region);
        }
        self.paths.extend_from_slice(figure.paths);
        self.points.extend_from_slice(figure.points);
    }
}

impl From<Region> for Collection {
    fn from(region: Region) -> Self {
        Self { region, paths: Vec::new(), points: Vec::new() }
    }
}

impl<'a> From<&'a Collection> for Figure<'a> {
    fn from(collection: &'a Collection) -> Self {
        collection.figure()
    }
}

/// The point that a path is, if it has no length.
pub(crate) fn as_point(path: &[[f64; 2]]) -> Option<[f64; 2]> {
    path.first().copied().filter(|first| path.iter().all(|point| point == first))
}
