use std::ops::Range;

use nalgebra::Point2;

use crate::error::{ShapeError, check_offsets};

/// Polygons with holes, as flat arrays.
///
/// A ring does not repeat its first point. In a result of polysect, each polygon's first ring is
/// its counter-clockwise outline and the others are clockwise holes; in an operand, rings may run
/// either way, cross and overlap.
///
/// ```
/// use polysect_geometry::Region;
///
/// let mut yard = Region::rectangle([0.0, 0.0], [4.0, 4.0]);
/// yard.push_hole([[1.0, 1.0], [1.0, 3.0], [3.0, 1.0]]);
/// assert_eq!((yard.area(), yard.ring_offsets()), (14.0, &[0, 4, 7][..]));
/// assert_eq!(yard.polygons().map(|polygon| polygon.rings().len()).sum::<usize>(), 2);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    pub(crate) coordinates: Vec<[f64; 2]>,
    ring_offsets: Vec<usize>,
    polygon_offsets: Vec<usize>,
}

/// One polygon of a [`Region`].
#[derive(Clone, Copy, Debug)]
pub struct Polygon<'a> {
    coordinates: &'a [[f64; 2]],
    ring_offsets: &'a [usize],
}

fn spans(offsets: &[usize]) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
    offsets.windows(2).map(|pair| pair[0]..pair[1])
}

impl<'a> Polygon<'a> {
    /// The outline, and then the holes.
    pub fn rings(self) -> impl ExactSizeIterator<Item = &'a [[f64; 2]]> + Clone {
        spans(self.ring_offsets).map(move |span| &self.coordinates[span])
    }
}

impl From<Polygon<'_>> for Region {
    fn from(polygon: Polygon<'_>) -> Self {
        Self::from_iter([polygon])
    }
}

impl<'a> FromIterator<Polygon<'a>> for Region {
    fn from_iter<I: IntoIterator<Item = Polygon<'a>>>(polygons: I) -> Self {
        let mut region = Self::new();
        for polygon in polygons {
            for ring in polygon.rings() {
                region.coordinates.extend_from_slice(ring);
                region.ring_offsets.push(region.coordinates.len());
            }
            region.polygon_offsets.push(region.ring_count());
        }
        region
    }
}

impl Default for Region {
    fn default() -> Self {
        Self::new()
    }
}

impl Region {
    /// The empty region.
    pub fn new() -> Self {
        Self { coordinates: Vec::new(), ring_offsets: vec![0], polygon_offsets: vec![0] }
    }

    /// The empty region, with room for so many points and rings.
    pub fn with_capacity(points: usize, rings: usize) -> Self {
        let offsets = || {
            let mut offsets = Vec::with_capacity(rings + 1);
            offsets.push(0);
            offsets
        };
        Self { coordinates: Vec::with_capacity(points), ring_offsets: offsets(), polygon_offsets: offsets() }
    }

    /// Takes over flat arrays: ring `i` is `coordinates[ring_offsets[i]..ring_offsets[i + 1]]`, and
    /// `polygon_offsets` divides the rings in the same way.
    pub fn from_parts(
        coordinates: Vec<[f64; 2]>,
        ring_offsets: Vec<usize>,
        polygon_offsets: Vec<usize>,
    ) -> Result<Self, ShapeError> {
        check_offsets("ring", &ring_offsets, coordinates.len())?;
        check_offsets("polygon", &polygon_offsets, ring_offsets.len() - 1)?;
        Ok(Self { coordinates, ring_offsets, polygon_offsets })
    }

    /// Gives up its arrays, as [`from_parts`](Self::from_parts) takes them.
    #[inline]
    pub fn into_parts(self) -> (Vec<[f64; 2]>, Vec<usize>, Vec<usize>) {
        (self.coordinates, self.ring_offsets, self.polygon_offsets)
    }

    /// One polygon without holes.
    pub fn from_ring(ring: impl IntoIterator<Item = impl Into<Point2<f64>>>) -> Self {
        let mut region = Self::new();
        region.push_polygon(ring);
        region
    }

    /// The rectangle between two opposite corners.
    pub fn rectangle(corner: impl Into<Point2<f64>>, opposite: impl Into<Point2<f64>>) -> Self {
        let (low, high) = corner.into().inf_sup(&opposite.into());
        Self::from_ring([[low.x, low.y], [high.x, low.y], [high.x, high.y], [low.x, high.y]])
    }

    /// Adds a polygon with this outline. A last point that repeats the first is dropped.
    pub fn push_polygon(&mut self, outline: impl IntoIterator<Item = impl Into<Point2<f64>>>) {
        self.polygon_offsets.push(self.ring_count());
        self.push_hole(outline);
    }

    /// Adds a ring to the last polygon, or starts the first. A last point that repeats the first is dropped.
    pub fn push_hole(&mut self, ring: impl IntoIterator<Item = impl Into<Point2<f64>>>) {
        let start = self.coordinates.len();
        self.coordinates.extend(ring.into_iter().map(|point| <[f64; 2]>::from(point.into())));
        if matches!(self.coordinates[start..], [first, .., last] if first == last) {
            self.coordinates.pop();
        }
        self.ring_offsets.push(self.coordinates.len());
        self.polygon_offsets.truncate(self.polygon_count().max(1));
        self.polygon_offsets.push(self.ring_count());
    }

    /// Adds all polygons of another region.
    pub fn append(&mut self, other: &Self) {
        let (points, rings) = (self.coordinates.len(), self.ring_count());
        self.coordinates.extend_from_slice(&other.coordinates);
        self.ring_offsets.extend(other.ring_offsets[1..].iter().map(|offset| offset + points));
        self.polygon_offsets.extend(other.polygon_offsets[1..].iter().map(|offset| offset + rings));
    }

    /// The points of all rings, one ring after another.
    pub fn coordinates(&self) -> &[[f64; 2]] {
        &self.coordinates
    }

    /// Where each ring starts among the coordinates, and where the last ends.
    pub fn ring_offsets(&self) -> &[usize] {
        &self.ring_offsets
    }

    /// Where each polygon starts among the rings, and where the last ends.
    pub fn polygon_offsets(&self) -> &[usize] {
        &self.polygon_offsets
    }

    /// The number of polygons.
    pub fn polygon_count(&self) -> usize {
        self.polygon_offsets.len() - 1
    }

    /// The number of outlines and holes.
    pub fn ring_count(&self) -> usize {
        self.ring_offsets.len() - 1
    }

    /// Whether there is no point at all.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The polygons in order.
    pub fn polygons(&self) -> impl ExactSizeIterator<Item = Polygon<'_>> + Clone {
        spans(&self.polygon_offsets).map(|rings| Polygon {
            coordinates: &self.coordinates,
            ring_offsets: &self.ring_offsets[rings.start..=rings.end],
        })
    }

    /// The rings of all polygons in order.
    pub fn rings(&self) -> impl ExactSizeIterator<Item = &[[f64; 2]]> + Clone {
        spans(&self.ring_offsets).map(|span| &self.coordinates[span])
    }

    pub(crate) fn reverse_rings(&mut self) {
        for span in spans(&self.ring_offsets) {
            self.coordinates[span].reverse();
        }
    }
}
