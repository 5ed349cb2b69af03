//! A region raised into a solid.

use polysect_geometry::sin_cos_degrees;
use polysect_geometry::{Mesh, Region};

use crate::error::{Error, are_sizes, require, within_limit};
use crate::faces::{Faces, edges_of};
use crate::segments::Segments;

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
    /// How finely a twist is divided.
    pub segments: Segments,
}

impl From<f64> for Extrusion {
    fn from(height: f64) -> Self {
        Self::new(height)
    }
}

impl Extrusion {
    /// Straight up.
    pub fn new(height: f64) -> Self {
        Self { height, twist: 0.0, scale: [1.0; 2], slices: 0, segments: Segments::default() }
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
        [&[self.height, self.twist, self.slices as f64][..], &self.scale, &self.segments.numbers()].concat()
    }

    /// The closed surface that a valid region sweeps. With few slices for its twist, it may cross itself.
    pub(crate) fn of(&self, region: &Region) -> Result<Mesh, Error> {
        let (outline, slices) = (region.coordinates(), self.slices_for(region));
        within_limit(2.0 * outline.len() as f64 * (slices as f64 + 1.0))?;
        if outline.is_empty() {
            return Ok(Mesh::new());
        }
        let mut points = Vec::with_capacity(outline.len() * (slices + 1));
        for level in 0..=slices {
            let share = level as f64 / slices as f64;
            let [sin, cos] = sin_cos_degrees(self.twist * level as f64 / slices as f64);
            let [along_x, along_y] =
                self.scale.map(|top| if level == slices { top } else { 1.0 + (top - 1.0) * share });
            points.extend(outline.iter().map(|[x, y]| {
                [
                    along_x * (cos * x - sin * y) + 0.0,
                    along_y * (sin * x + cos * y) + 0.0,
                    self.height * share,
                ]
            }));
        }
        let has_apex = self.scale == [0.0; 2];
        let vertex = |level: usize, at: usize| {
            (level * outline.len() + if has_apex && level == slices { 0 } else { at }) as u32
        };
        let mut faces = Faces::default();
        faces.push_caps(region, true, |at| vertex(0, at));
        faces.push_caps(region, false, |at| vertex(slices, at));
        let has_flat_walls = self.twist == 0.0 && self.scale[0] == self.scale[1];
        let span = |from: u32, to: u32| {
            let [from, to] = [from, to].map(|vertex| points[vertex as usize]);
            (to[0] - from[0]).hypot(to[1] - from[1])
        };
        for level in 0..slices {
            for [from, to] in edges_of(region) {
                let [a, b, c, d] =
                    [vertex(level, from), vertex(level, to), vertex(level + 1, to), vertex(level + 1, from)];
                // The shorter diagonal stays nearer to the true wall.
                if has_flat_walls {
                    faces.push(&[a, b, c, d]);
                } else if span(a, c) <= span(b, d) {
                    [[a, b, c], [a, c, d]].iter().for_each(|triangle| faces.push(triangle));
                } else {
                    [[a, b, d], [b, c, d]].iter().for_each(|triangle| faces.push(triangle));
                }
            }
        }
        let mesh = faces.into_mesh(points)?;
        // A top without area has vertices that coincide.
        Ok(if self.scale.contains(&0.0) { mesh.welded() } else { mesh })
    }

    fn slices_for(&self, region: &Region) -> usize {
        match self.slices {
            _ if self.twist == 0.0 && self.scale[0] == self.scale[1] => 1,
            0 => {
                let radius = region.coordinates().iter().fold(0.0, |most, [x, y]| x.hypot(*y).max(most));
                self.segments.along_helix(radius, self.twist.abs(), self.height)
            }
            slices => slices,
        }
    }
}
