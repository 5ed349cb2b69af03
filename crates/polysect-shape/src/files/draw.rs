//! Pictures of shapes.

use polysect_io::draw::{self, Drawing, Picture};

use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::outcome::{Fault, Outcome};
use crate::shape::Shape;

/// A picture of shapes as they stand, each in its own colour, with a ring around each of the `faults`.
///
/// Shapes from a drawing keep its direction of y.
///
/// ```
/// use polysect_shape::{Shape, draw};
/// use polysect_topology::Mesh;
///
/// let cube = Shape::from(Mesh::cuboid([0.0; 3], [1.0; 3]));
/// assert!(draw([&cube], &[], &Default::default())?.value.to_svg().contains("<svg"));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn draw<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    faults: &[Fault],
    look: &draw::Options,
) -> Result<Outcome<Picture>> {
    // No pixel shows a fault of rounding.
    let options = Options::default().with_accept_faults(true);
    let job = Job::unmended(shapes, &options)?.in_floats()?;
    let in_space = |fault: &Fault| {
        polysect_topology::Fault::new(
            fault.cause,
            [0, 1, 2].map(|axis| fault.place.get(axis).map_or(0.0, |&x| x)),
        )
    };
    let mut drawing = Drawing::new().with_faults(&faults.iter().map(in_space).collect::<Vec<_>>());
    for shape in &job.operands {
        drawing = drawing.with(shape.name().unwrap_or_default(), shape.geometry()?);
    }
    job.finish(drawing.render(&look.clone().with_y_down(look.y_down || job.frame.page.is_some()))?)
}
