//! A feature's geometry as the formats of a GIS nest it, with Z and M values.

use polysect_spatial::Extent;

use crate::Feature;

/// X, Y, Z and M.
pub(crate) type Vertex = [f64; 4];

/// Which values a file has beside x and y.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Axes {
    pub z: bool,
    pub m: bool,
}

impl Axes {
    pub fn of(features: &[Feature]) -> Self {
        let has =
            |axis: usize| features.iter().flat_map(|it| &it.heights).any(|height| !height[axis].is_nan());
        Self { z: has(0), m: has(1) }
    }

    pub fn count(self) -> usize {
        2 + usize::from(self.z) + usize::from(self.m)
    }

    /// The Z and M among the values that follow x and y.
    pub fn height(self, more: impl Fn(usize) -> f64) -> [f64; 2] {
        [if self.z { more(0) } else { f64::NAN }, if self.m { more(self.z.into()) } else { f64::NAN }]
    }

    pub fn values(self, [x, y, z, m]: Vertex) -> impl Iterator<Item = f64> {
        [x, y].into_iter().chain(self.z.then_some(z)).chain(self.m.then_some(m))
    }
}

/// The type of a geometry, by its number in WKB.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Point = 1,
    MultiPoint = 4,
    MultiLineString = 5,
    MultiPolygon = 6,
    GeometryCollection = 7,
}

impl Class {
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "Point",
            Self::MultiPoint => "MultiPoint",
            Self::MultiLineString => "MultiLineString",
            Self::MultiPolygon => "MultiPolygon",
            Self::GeometryCollection => "GeometryCollection",
        }
    }

    /// One for each kind of part that a feature has. Lines and polygons are always of the multiple kind, so
    /// that all features of a layer have one type.
    pub fn of_parts(feature: &Feature) -> impl Iterator<Item = Self> + Clone + use<> {
        let points = if feature.points.len() == 1 { Self::Point } else { Self::MultiPoint };
        let classes = [
            (!feature.region.is_empty()).then_some(Self::MultiPolygon),
            feature.paths.iter().any(|path| !path.is_empty()).then_some(Self::MultiLineString),
            (!feature.points.is_empty()).then_some(points),
        ];
        classes.into_iter().flatten()
    }

    pub fn of(feature: &Feature) -> Option<Self> {
        Self::of_parts(feature).reduce(|_, _| Self::GeometryCollection)
    }

    /// Those that some features have, in order.
    pub fn all_of(features: &[Feature]) -> Vec<Self> {
        features.iter().filter_map(Self::of).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}

/// None is empty, and rings are closed. A Z or M value that is missing is zero.
pub(crate) struct Parts {
    pub polygons: Vec<Vec<Vec<Vertex>>>,
    pub paths: Vec<Vec<Vertex>>,
    pub points: Vec<Vertex>,
}

impl Parts {
    pub fn of(feature: &Feature) -> Self {
        let mut heights =
            feature.heights.iter().map(|height| height.map(|x| if x.is_finite() { x } else { 0.0 }));
        let mut line = |points: &[[f64; 2]], is_ring: bool| {
            let vertex = |&[x, y]: &[f64; 2]| heights.next().map_or([x, y, 0.0, 0.0], |[z, m]| [x, y, z, m]);
            let mut line = Vec::with_capacity(points.len() + 1);
            line.extend(points.iter().map(vertex));
            line.extend(line.first().copied().filter(|_| is_ring));
            Some(line).filter(|line| !line.is_empty())
        };
        let polygons = feature
            .region
            .polygons()
            .map(|it| Vec::from_iter(it.rings().filter_map(|ring| line(ring, true))));
        Self {
            polygons: polygons.filter(|rings| !rings.is_empty()).collect(),
            paths: feature.paths.iter().filter_map(|path| line(path, false)).collect(),
            points: line(&feature.points, false).unwrap_or_default(),
        }
    }
}

pub(crate) fn extent_of(features: &[Feature]) -> Extent<2> {
    Extent::of(features.iter().flat_map(Feature::coordinates))
}
