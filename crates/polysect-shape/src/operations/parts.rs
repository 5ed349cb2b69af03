//! Solids from regions, their colours, and their connected parts.

use polysect_geometry::{Operation, Region};
use polysect_io::Geometry;
use polysect_model::{Extrusion, Revolution, Tree, connected_parts};

use super::boolean::boolean;
use crate::error::Result;
use crate::job::Job;
use crate::models;
use crate::options::{Options, Target};
use crate::outcome::{Note, NoteKind, Outcome};
use crate::shape::Shape;

impl Shape {
    /// A region raised from z = 0, as a model.
    ///
    /// ```
    /// use polysect_shape::{Extrusion, Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let plot = Shape::from(Region::rectangle([0.0, 0.0], [3.0, 2.0]));
    /// assert_eq!(plot.extrude(Extrusion::new(4.0), &Options::default())?.value.measure()?, Some(24.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn extrude(&self, extrusion: Extrusion, options: &Options) -> Result<Outcome> {
        step(self, (2, "extrude"), options, |region| region.extrude(extrusion))
    }

    /// A region turned about its y axis, which becomes z, as a model. It is used like [`extrude`](Shape::extrude).
    pub fn revolve(&self, revolution: Revolution, options: &Options) -> Result<Outcome> {
        step(self, (2, "revolve"), options, |region| region.revolve(revolution))
    }

    /// A solid with all its faces in one colour: red, green, blue and opacity, each from 0 to 1.
    pub fn color(&self, rgba: [f64; 4], options: &Options) -> Result<Outcome> {
        step(self, (3, "color"), options, |solid| solid.color(rgba))
    }

    /// The connected parts of what a shape covers. Each has its holes or cavities, and its colours.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let bow_tie = Shape::from(Region::from_ring([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]));
    /// assert_eq!(bow_tie.decompose(&Options::default())?.value.len(), 2);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn decompose(&self, options: &Options) -> Result<Outcome<Vec<Shape>>> {
        let mut report = Outcome::<()>::default();
        let whole = resolved(self, None, options)?.after(&mut report);
        let parts: Vec<_> = if whole.dimension() == 2 {
            whole.region()?.polygons().map(|polygon| Geometry::Region(polygon.into())).collect()
        } else {
            let labelled = |(mesh, faces)| whole.bequeath(mesh, faces);
            connected_parts(&*whole.mesh()?)?.into_iter().map(labelled).collect::<Result<_>>()?
        };
        Ok(report.map(|()| parts.into_iter().map(|part| whole.with_geometry(part)).collect()))
    }
}

/// One step on a model, or on what any other shape covers.
fn step(
    shape: &Shape,
    (dimension, name): (usize, &str),
    options: &Options,
    take: impl FnOnce(Tree) -> Tree,
) -> Result<Outcome> {
    options.target.require_dimension(3)?;
    let mut report = Outcome::<()>::default();
    let tree = match shape.waiting_tree().filter(|tree| tree.dimension() == dimension) {
        Some(tree) => tree.clone(),
        None => {
            let valid = resolved(shape, Some((dimension, name)), options)?.after(&mut report);
            if dimension == 2 {
                valid.region()?.into_owned().into()
            } else {
                valid.mesh()?.into_owned().into()
            }
        }
    };
    if shape.frame().is_some_and(|frame| frame.page.is_some()) {
        let text = "y points down in SVG, so the solid is the drawing's mirror image; mirror it in y first to undo that";
        report.notes.push(Note::new(NoteKind::Assumed, text));
    }
    let frame = shape.frame().map(polysect_io::Frame::of_solid).unwrap_or_default();
    let source = Shape::from(Region::new()).with_frame(frame);
    let source = if let Some(name) = shape.name() { source.named(name) } else { source };
    Ok(report.then(models::finish(take(tree), &source, options)?))
}

/// What a shape covers, valid in 64-bit floats and with its colours. `only` has the one dimension that an
/// operation takes, and its name.
fn resolved(shape: &Shape, only: Option<(usize, &str)>, options: &Options) -> Result<Outcome> {
    let options = options.clone().with_target(Target::Memory).with_triangulate(false);
    let job = Job::unmended([shape], &options)?.in_floats()?;
    only.map_or(Ok(()), |(dimension, name)| job.require_dimension(dimension, name))?;
    Ok(job.finish(())?.then(boolean(Operation::Union, &job.operands, &options)?))
}
