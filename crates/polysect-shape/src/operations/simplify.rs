//! Fewer vertices.

use polysect_geometry::Operation;
use polysect_io::Geometry;

use super::boolean::boolean;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::{Options, Target};
use crate::outcome::{NoteKind, Outcome};
use crate::shape::Shape;

impl Shape {
    /// A valid shape with fewer vertices, within `distance` of this one. At 0, only those in line or flat go.
    ///
    /// The features of a layer keep their attributes, and neighbours their common borders.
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
            return of_solid(self, distance, options);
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

/// It is resolved before, so that its surface is the solid's, and after, where thin parts came to cross.
fn of_solid(shape: &Shape, distance: f64, options: &Options) -> Result<Outcome> {
    let in_memory = options.clone().with_target(Target::Memory).with_triangulate(true);
    let job = Job::new([shape], &in_memory)?.in_floats()?;
    if shape.scene().is_some() {
        job.note_on(0, NoteKind::Lost, "left out its groups and colours");
    }
    let mut report = job.finish(())?;
    let solid = boolean(Operation::Union, &job.operands, &in_memory)?.after(&mut report);
    let thinned = shape.with_geometry(Geometry::Mesh(polysect_repair::thin_mesh(&*solid.mesh()?, distance)?));
    Ok(report.then(boolean(Operation::Union, [&thinned], options)?))
}
