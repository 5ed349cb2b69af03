//! A region turned into a solid.

use polysect_geometry::sin_cos_degrees;
use polysect_geometry::{Mesh, Region};

use crate::error::{Error, require, within_limit};
use crate::faces::{Faces, edges_of};
use crate::segments::Segments;

/// How a region is turned about its y axis, which becomes z. It may touch the axis, but not cross it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Revolution {
    /// In degrees, counter-clockwise from the x axis. No more than a full turn counts.
    pub angle: f64,
    /// How finely a full turn would be divided. A part of one gets its share, rounded up.
    pub segments: Segments,
    /// Whether that share is rounded down instead, as by OpenSCAD 2021.01.
    pub is_as_in_2021: bool,
}

impl Revolution {
    /// By an angle in degrees.
    pub fn new(angle: f64, segments: Segments) -> Self {
        Self { angle, segments, is_as_in_2021: false }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        require(self.angle.is_finite(), "the angle of a revolution must be finite")
    }

    /// The closed surface that a valid region sweeps.
    pub(crate) fn of(&self, region: &Region) -> Result<Mesh, Error> {
        let Some(bounds) = region.bounds() else { return Ok(Mesh::new()) };
        if bounds.min.x < 0.0 && bounds.max.x > 0.0 {
            return Err(Error::CrossesAxis);
        }
        let (profile, is_full) = (region.coordinates(), self.angle.abs() >= 360.0);
        let angle = if is_full { 360.0 } else { self.angle };
        let around = self.segments.around(bounds.max.x.max(-bounds.min.x));
        let share = around as f64 * angle.abs() / 360.0;
        let steps = if self.is_as_in_2021 { share.floor() } else { share.ceil() }.max(1.0);
        within_limit(2.0 * profile.len() as f64 * (steps + 1.0))?;
        let steps = steps as usize;

        // Each point of the profile gets a run of vertices: one for each turn, or on the axis just one.
        let turns = Vec::from_iter(
            (0..steps + usize::from(!is_full))
                .map(|step| sin_cos_degrees(angle * step as f64 / steps as f64)),
        );
        let (mut points, mut starts) = (Vec::new(), vec![0]);
        for &[x, z] in profile {
            let count = if x == 0.0 { 1 } else { turns.len() };
            points.extend(turns[..count].iter().map(|[sin, cos]| [x * cos + 0.0, x * sin + 0.0, z]));
            starts.push(points.len());
        }
        let vertex = |step: usize, at: usize| (starts[at] + step % (starts[at + 1] - starts[at])) as u32;

        let mut faces = Faces::default();
        for [from, to] in edges_of(region) {
            if is_full && profile[from][1] == profile[to][1] {
                // A level edge sweeps one flat ring.
                let mut loops = [
                    Vec::from_iter((0..steps).map(|step| vertex(step, from))),
                    Vec::from_iter((0..steps).rev().map(|step| vertex(step, to))),
                ];
                if profile[from][0].abs() < profile[to][0].abs() {
                    loops.reverse();
                }
                loops.iter().for_each(|corners| faces.push_loop(corners));
                faces.close_face();
                continue;
            }
            for step in 0..steps {
                faces.push(&[
                    vertex(step, from),
                    vertex(step + 1, from),
                    vertex(step + 1, to),
                    vertex(step, to),
                ]);
            }
        }
        if !is_full {
            faces.push_caps(region, false, |at| vertex(0, at));
            faces.push_caps(region, true, |at| vertex(steps, at));
        }
        let mut mesh = faces.into_mesh(points)?;
        if (angle < 0.0) != (bounds.min.x < 0.0) {
            mesh.flip();
        }
        Ok(mesh)
    }
}
