//! A region raised into a solid.

use polysect_geometry::sin_cos_degrees;
use polysect_geometry::{Mesh, Region};
use polysect_spatial::cyclic_pairs;

use crate::error::{Error, are_sizes, require, within_limit};
use crate::faces::{Faces, edges_of};
use crate::segments::Segments;
use crate::walls;

/// Diagonals whose lengths differ by less than this share are equal.
const SAME_LENGTH: f64 = 1e-5;

/// How a region is raised from z = 0.
///
/// ```
/// use polysect_model::{Extrusion, Sketch};
///
/// let pyramid = Sketch::square([2.0, 2.0], true).extrude(Extrusion::new(3.0).with_scale([0.0, 0.0]));
/// assert_eq!(pyramid.to_mesh()?.volume(), 4.0);
/// # Ok::<(), polysect_model::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extrusion {
    /// The z of its top.
    pub height: f64,
    /// By how many degrees the top is turned about the z axis, counter-clockwise.
    pub twist: f64,
    /// The factors by which the top is then scaled along x and y.
    pub scale: [f64; 2],
    /// How many layers of faces its walls have. Zero, the default, leaves that to `segments`.
    pub slices: usize,
    /// How finely a twist or an uneven scale is divided. Both curve the walls.
    pub segments: Segments,
    /// How finely each ring is divided before it sweeps curved walls. Without it, its edges stay whole.
    pub ring_segments: Option<Segments>,
    /// Whether a twist alone decides the slices, as in OpenSCAD 2021.01, even if an uneven scale needs more.
    pub is_as_in_2021: bool,
}

impl From<f64> for Extrusion {
    fn from(height: f64) -> Self {
        Self::new(height)
    }
}

impl Extrusion {
    /// Straight up.
    pub fn new(height: f64) -> Self {
        Self {
            height,
            twist: 0.0,
            scale: [1.0; 2],
            slices: 0,
            segments: Segments::default(),
            ring_segments: None,
            is_as_in_2021: false,
        }
    }

    polysect_geometry::setters! {
        with_twist, twist: f64;
        with_scale, scale: [f64; 2];
        with_slices, slices: usize;
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        require(are_sizes(&[self.height]), "the height of an extrusion must be finite, and not negative")?;
        require(are_sizes(&self.scale), "the scale of an extrusion must be finite, and not negative")?;
        require(self.twist.is_finite(), "the twist of an extrusion must be finite")
    }

    /// Equal for equal extrusions only.
    pub(crate) fn numbers(&self) -> Vec<f64> {
        let rings = self.ring_segments.map_or([-1.0; 3], Segments::numbers);
        [
            &[self.height, self.twist, self.slices as f64, f64::from(self.is_as_in_2021)][..],
            &self.scale,
            &self.segments.numbers(),
            &rings,
        ]
        .concat()
    }

    /// The closed surface that a valid region sweeps. With few slices for its twist, it may cross itself.
    pub(crate) fn of(&self, region: &Region) -> Result<Mesh, Error> {
        if region.is_empty() {
            return Ok(Mesh::new());
        }
        let is_upright = |[from, to]: [[f64; 2]; 2]| from[0] == to[0] || from[1] == to[1];
        let has_flat_walls = self.twist == 0.0
            && (self.scale[0] == self.scale[1] || region.rings().flat_map(cyclic_pairs).all(is_upright));
        if has_flat_walls {
            return self.swept(region, 1, true);
        }
        let slices = self.slices_for(region);
        within_limit(2.0 * region.coordinates().len() as f64 * (slices as f64 + 1.0))?;
        let Some(segments) = self.ring_segments else { return self.swept(region, slices, false) };
        let maps = Vec::from_iter((0..=slices).map(|level| self.map(level, slices)));
        let longest = |[from, to]: [[f64; 2]; 2]| {
            let images = maps.iter().map(|map| map([to[0] - from[0], to[1] - from[1]]));
            images.fold(0.0, |most, [x, y, _]| x.hypot(y).max(most))
        };
        self.swept(&walls::divided(region, segments, longest)?, slices, false)
    }

    /// Takes a point of the region to one of the levels.
    fn map(&self, level: usize, slices: usize) -> impl Fn([f64; 2]) -> [f64; 3] + use<> {
        let share = level as f64 / slices as f64;
        let [sin, cos] = sin_cos_degrees(self.twist * level as f64 / slices as f64);
        let [along_x, along_y] =
            self.scale.map(|top| if level == slices { top } else { 1.0 + (top - 1.0) * share });
        let z = self.height * share;
        move |[x, y]| [along_x * (cos * x - sin * y) + 0.0, along_y * (sin * x + cos * y) + 0.0, z]
    }

    fn swept(&self, region: &Region, slices: usize, has_flat_walls: bool) -> Result<Mesh, Error> {
        let outline = region.coordinates();
        within_limit(2.0 * outline.len() as f64 * (slices as f64 + 1.0))?;
        let mut points = Vec::with_capacity(outline.len() * (slices + 1));
        (0..=slices).for_each(|level| points.extend(outline.iter().copied().map(self.map(level, slices))));
        let has_apex = self.scale == [0.0; 2];
        let vertex = |level: usize, at: usize| {
            (level * outline.len() + if has_apex && level == slices { 0 } else { at }) as u32
        };
        let mut faces = Faces::default();
        faces.push_caps(region, true, |at| vertex(0, at));
        faces.push_caps(region, false, |at| vertex(slices, at));
        let span = |from: u32, to: u32| {
            let [from, to] = [from, to].map(|vertex| points[vertex as usize]);
            (to[0] - from[0]).hypot(to[1] - from[1])
        };
        let rings = region.polygons().flat_map(|polygon| polygon.rings().enumerate());
        let in_hole = rings.flat_map(|(position, ring)| std::iter::repeat_n(position > 0, ring.len()));
        let edges = Vec::from_iter(edges_of(region).zip(in_hole));
        for level in 0..slices {
            let ends_flat = level + 1 == slices && self.scale.contains(&0.0);
            for &([from, to], is_in_hole) in &edges {
                let [a, b, c, d] =
                    [vertex(level, from), vertex(level, to), vertex(level + 1, to), vertex(level + 1, from)];
                if has_flat_walls {
                    faces.push(&[a, b, c, d]);
                    continue;
                }
                // The shorter diagonal stays nearer to the true wall. Ties go as in OpenSCAD. Below a top without
                // area, the shorter one would leave fins without thickness.
                let (rising, falling) = (span(a, c), span(b, d));
                let is_tie = (rising - falling).abs() <= SAME_LENGTH * rising.max(falling);
                let rises = if is_tie { is_in_hole == (self.twist >= 0.0) } else { rising < falling };
                let halves = if rises != ends_flat { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] };
                halves.iter().for_each(|triangle| faces.push(triangle));
            }
        }
        let mesh = faces.into_mesh(points)?;
        // A top without area has vertices that coincide.
        Ok(if self.scale.contains(&0.0) { mesh.welded() } else { mesh })
    }

    /// As in OpenSCAD, that follows from the path of the corner that goes furthest.
    fn slices_for(&self, region: &Region) -> usize {
        if self.slices > 0 {
            return self.slices;
        }
        let furthest = |[along_x, along_y]: [f64; 2]| {
            region.coordinates().iter().fold(0.0, |most, [x, y]| (along_x * x).hypot(along_y * y).max(most))
        };
        let is_even = self.scale[0] == self.scale[1];
        let around = spiral_length(self.twist.abs().to_radians(), if is_even { self.scale[0] } else { 1.0 });
        let helix = (around * furthest([1.0; 2])).hypot(self.height);
        let by_twist = self.segments.along_helix(helix, self.twist.abs());
        let line = furthest(self.scale.map(|top| top - 1.0)).hypot(self.height);
        if is_even || (self.is_as_in_2021 && self.twist != 0.0) {
            by_twist
        } else {
            by_twist.max(self.segments.along_line(line))
        }
    }
}

/// The length of a spiral that turns by an angle while its radius goes evenly from 1 to `scale`.
fn spiral_length(angle: f64, scale: f64) -> f64 {
    let growth = (scale - 1.0) / angle;
    if growth.abs() < 1e-9 {
        return angle;
    }
    let from_centre = |turn: f64| 0.5 * growth * (turn * turn.hypot(1.0) + libm::asinh(turn));
    from_centre(scale / growth) - from_centre(1.0 / growth)
}
