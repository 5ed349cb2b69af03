//! Fewer vertices.

use polysect_io::Geometry;

use super::surfaces::{self, or_as_surface};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::outcome::{NoteKind, Outcome};
use crate::shape::Shape;

impl Shape {
    /// A valid shape with fewer vertices, within `distance` of this one. At 0, only those in line or flat go.
    ///
    /// The features of a layer keep their attributes, and neighbours their common borders. A solid keeps its parts
    /// and its genus, and an open mesh its borders.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let plot = Shape::from(Region::from_ring([[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [0.0, 3.0]]));
    /// assert_eq!(plot.simplify(0.0, &Options::default())?.value.counts()?.vertices, 3);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn simplify(&self, distance: f64, options: &Options) -> Result<Outcome> {
        if !(distance >= 0.0 && distance.is_finite()) {
            return Err(Error::input(format!("the tolerance {distance} is negative or not finite")));
        } else if self.dimension() == 3 {
            return of_mesh(self, distance, options);
        }
        let job = Job::in_the_plane([self], options, "simplify")?;
        let layer = job.operands[0].layer()?;
        let mut shapes = polysect_layers::simplify(&layer.features, distance, &job.layer_options())?;
        match job.operands[0].geometry()? {
            Geometry::Region(_) => job.finish_with(Geometry::Region(shapes.swap_remove(0).region)),
            _ => job.finish_layer(layer.with_geometries(shapes)),
        }
    }
}

fn of_mesh(shape: &Shape, distance: f64, options: &Options) -> Result<Outcome> {
    options.target.require_dimension(3)?;
    let note_losses = |job: &Job| {
        if shape.scene().is_some() {
            job.note_on(0, NoteKind::Lost, "left out its groups and colours");
        }
    };
    let as_solid = |job: Job| {
        note_losses(&job);
        let engine = job.options.for_partition().with_stored(shape.stored);
        let outcome = polysect_repair::simplify(&*job.mesh(0)?, distance, &engine);
        job.finish_counted(Geometry::Mesh(job.mesh_of(outcome.map_err(|error| job.explain(error))?)))
    };
    or_as_surface(as_solid(Job::new([shape], options)?.in_floats()?), (shape, options), |job| {
        note_losses(job);
        surfaces::simplify(job, distance)
    })
}
