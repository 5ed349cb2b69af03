//! Pictures of regions and solids, as SVG or PNG, without a GPU.

// Both kinds of file come from one `Picture`, a list of flat figures. `plane` and `space` make those;
// in space, `occlusion` first cuts away what is hidden, so figures may be painted in any order.

mod camera;
mod depths;
mod edges;
mod occlusion;
mod picture;
mod plane;
mod raster;
mod space;

use polysect_geometry::Fault;
use polysect_io::Geometry;
use polysect_scene::Colour;

pub use self::camera::View;
pub use self::picture::Picture;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::Shape;

/// The most pixels along a side.
const SIZE_LIMIT: u32 = 16_384;

/// Red is left out, since it marks faults.
const PALETTE: [(&str, [u8; 3]); 8] = [
    ("blue", [0x5b, 0x9b, 0xd9]),
    ("orange", [0xf5, 0xa6, 0x45]),
    ("green", [0x6c, 0xbb, 0x6a]),
    ("purple", [0xaf, 0x86, 0xd0]),
    ("yellow", [0xe8, 0xd4, 0x55]),
    ("teal", [0x55, 0xc4, 0xbd]),
    ("pink", [0xf2, 0x9f, 0xc0]),
    ("brown", [0xb0, 0x87, 0x68]),
];

/// The name of the colour that [`draw`] gives the shape at this position. Only the first eight have one.
pub fn colour_name(position: usize) -> Option<&'static str> {
    PALETTE.get(position).map(|entry| entry.0)
}

fn colour_at(position: usize) -> [u8; 3] {
    // Steps of the golden angle never repeat.
    let further = || bytes(Colour::rgb_of_hue(137.508 * position as f64, 0.5, 0.62));
    PALETTE.get(position).map_or_else(further, |entry| entry.1)
}

fn bytes(values: [f64; 3]) -> [u8; 3] {
    values.map(|value| (255.0 * value).round() as u8)
}

fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::input(cause).about("cannot draw the picture")
}

/// A picture of shapes as they stand, with `size` pixels along its longer side. Solids are seen from `view`.
///
/// Each shape has a colour of its own, but one that is alone keeps its colours. Each of the `faults` gets a red
/// ring, also where it is hidden. Shapes from a drawing keep its direction of y.
///
/// ```
/// use polysect_shape::{Shape, View, draw};
/// use polysect_geometry::Mesh;
///
/// let cube = Shape::from(Mesh::cuboid([0.0; 3], [1.0; 3]));
/// let picture = draw([&cube], &[], View::new(20.0, 35.0), 400)?.value;
/// assert!(picture.to_svg().starts_with("<svg") && picture.to_png()?.starts_with(b"\x89PNG"));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn draw<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    faults: &[Fault],
    view: View,
    size: u32,
) -> Result<Outcome<Picture>> {
    if !(16..=SIZE_LIMIT).contains(&size) {
        return Err(refusal(format_args!("its size must be from 16 up to the limit of {SIZE_LIMIT} pixels")));
    }
    // No pixel shows a fault of rounding.
    let options = Options::default().with_accept_faults(true);
    let job = Job::unmended(shapes, &options)?.in_floats()?;
    let shapes = job.operands.iter().enumerate();
    let (mut picture, camera) = if job.dimension() == 2 {
        let sheets = Vec::from_iter(shapes.map(|(position, shape)| sheet(shape, colour_at(position))));
        plane::draw(&sheets, job.frame.page.is_some(), size)?
    } else {
        let bodies =
            shapes.map(|(position, shape)| body(shape, colour_at(position), job.operands.len() == 1));
        space::draw(&bodies.collect::<Result<Vec<_>>>()?, view, size)?
    };
    let place =
        |fault: &Fault| camera.project([0, 1, 2].map(|axis| fault.place.get(axis).map_or(0.0, |&x| x)));
    for same in faults.chunk_by(|a, b| a.cause == b.cause) {
        picture.add_rings(&same[0].cause.to_string(), same.iter().map(place));
    }
    job.finish(picture)
}

fn sheet(shape: &Shape, colour: [u8; 3]) -> plane::Sheet<'_> {
    let loose = if let Some(Geometry::Points2(points)) = shape.given() { &points[..] } else { &[] };
    let engravings = || shape.frame().into_iter().flat_map(|frame| frame.artwork.engravings());
    plane::Sheet {
        name: shape.name().unwrap_or_default(),
        colour,
        regions: shape.regions().chain(engravings().map(|feature| &feature.region)).collect(),
        paths: shape.features().iter().chain(engravings()).flat_map(|feature| &feature.paths).collect(),
        dots: shape.features().iter().flat_map(|feature| &feature.points).chain(loose).copied().collect(),
    }
}

fn body(shape: &Shape, colour: [u8; 3], keeps_colours: bool) -> Result<space::Body<'_>> {
    let mut body = space::Body::new(shape.name().unwrap_or_default(), colour);
    match shape.geometry()? {
        Geometry::Scene(scene) => {
            body.take(scene.flattened()?, if keeps_colours { &scene.colours } else { &[] })
        }
        Geometry::Points3(points) => body.dots = points,
        _ => body.mesh = shape.mesh()?,
    }
    Ok(body)
}

impl Shape {
    /// What a PNG file of it holds.
    pub(crate) fn to_png(&self) -> Result<Vec<u8>> {
        draw([self], &[], View::default(), Picture::USUAL_SIZE)?.value.to_png()
    }
}
