//! Pictures of regions and solids, as SVG or PNG, without a GPU.
//!
//! ```
//! use polysect_io::draw::{Drawing, Options, View};
//! use polysect_topology::Mesh;
//!
//! let (block, bar) = (Mesh::cuboid([0.0; 3], [3.0; 3]), Mesh::cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0]));
//! let drawing = Drawing::new().with("block", &block).with("bar", &bar);
//! let picture = drawing.render(&Options::default().with_view(View::new(20.0, 35.0)))?;
//! assert!(picture.to_svg().starts_with("<svg") && picture.to_png()?.starts_with(b"\x89PNG"));
//! # Ok::<(), polysect_io::Error>(())
//! ```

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

use std::borrow::Cow;

use polysect_topology::scene::Colour;
use polysect_topology::{Fault, Mesh, Region, Scene};

pub use self::camera::View;
pub use self::picture::Picture;
use crate::{Error, Layer, Shape, colour};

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

/// The name of the colour that the subject at this position gets. Only the first eight have one.
pub fn colour_name(position: usize) -> Option<&'static str> {
    PALETTE.get(position).map(|entry| entry.0)
}

fn colour_at(position: usize) -> [u8; 3] {
    // Steps of the golden angle never repeat.
    let further = || colour::bytes(colour::of_hue(137.508 * position as f64, 0.5, 0.62));
    PALETTE.get(position).map_or_else(further, |entry| entry.1)
}

/// How a drawing is seen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The pixels along the longer side, from 16 to 16,384. The default is 800.
    pub size: u32,
    /// From where solids are seen.
    pub view: View,
    /// Whether y points down in 2D, as it does in an SVG drawing.
    pub y_down: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { size: 800, view: View::default(), y_down: false }
    }
}

impl Options {
    polysect_spatial::setters! {
        with_size, size: u32;
        with_view, view: View;
        with_y_down, y_down: bool;
    }
}

/// Anything that can be drawn: a reference to a [`Region`], [`Layer`], [`Mesh`], [`Scene`] or [`Shape`].
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a>(Kind<'a>);

#[derive(Clone, Copy, Debug)]
enum Kind<'a> {
    Region(&'a Region),
    Layer(&'a Layer),
    Points2(&'a [[f64; 2]]),
    Mesh(&'a Mesh),
    Scene(&'a Scene),
    Points3(&'a [[f64; 3]]),
    #[cfg(feature = "polysolid")]
    Exact,
}

macro_rules! subjects {
    ($($kind:ident),*) => {$(
        impl<'a> From<&'a $kind> for Subject<'a> {
            fn from(shape: &'a $kind) -> Self {
                Self(Kind::$kind(shape))
            }
        }
    )*};
}
subjects!(Region, Layer, Mesh, Scene);

impl<'a> From<&'a Shape> for Subject<'a> {
    fn from(shape: &'a Shape) -> Self {
        Self(match shape {
            Shape::Region(region) => Kind::Region(region),
            Shape::Layer(layer) => Kind::Layer(layer),
            Shape::Mesh(mesh) => Kind::Mesh(mesh),
            Shape::Scene(scene) => Kind::Scene(scene),
            Shape::Points2(points) => Kind::Points2(points),
            Shape::Points3(points) => Kind::Points3(points),
            #[cfg(feature = "polysolid")]
            Shape::Polysolid(_) => Kind::Exact,
        })
    }
}

/// Subjects of one dimension, each in a colour of its own. A scene that is alone keeps its colours.
#[derive(Clone, Debug, Default)]
pub struct Drawing<'a> {
    subjects: Vec<(String, Kind<'a>)>,
    marks: Vec<(String, [f64; 3])>,
}

impl<'a> Drawing<'a> {
    /// An empty drawing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a subject. In SVG, its name is a tooltip.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, subject: impl Into<Subject<'a>>) -> Self {
        self.subjects.push((name.into(), subject.into().0));
        self
    }

    /// Puts a red ring around the place of each fault, also where it is hidden.
    #[must_use]
    pub fn with_faults<const D: usize>(mut self, faults: &[Fault<D>]) -> Self {
        let place = |fault: &Fault<D>| [0, 1, 2].map(|axis| fault.place.coords.get(axis).map_or(0.0, |&x| x));
        self.marks.extend(faults.iter().map(|fault| (fault.cause.to_string(), place(fault))));
        self
    }

    /// Fits all subjects into a picture.
    pub fn render(&self, options: &Options) -> Result<Picture, Error> {
        let refuse = |cause: &str| Err(Error::Picture(cause.to_owned()));
        if !(16..=SIZE_LIMIT).contains(&options.size) {
            return refuse(&format!("its size must be from 16 up to the limit of {SIZE_LIMIT} pixels"));
        }
        let (mut flat, mut solid) = (Vec::new(), Vec::new());
        for (position, (name, kind)) in self.subjects.iter().enumerate() {
            let colour = colour_at(position);
            let mut sheet =
                plane::Sheet { name, colour, regions: Vec::new(), paths: Vec::new(), dots: Vec::new() };
            let mut body = space::Body::new(name, colour);
            match *kind {
                Kind::Region(region) => sheet.regions.push(region),
                Kind::Layer(layer) => {
                    sheet.regions.extend(layer.features.iter().map(|feature| &feature.region));
                    sheet.paths.extend(layer.features.iter().flat_map(|feature| &feature.paths));
                    sheet.dots.extend(layer.features.iter().flat_map(|feature| &feature.points));
                }
                Kind::Points2(points) => sheet.dots.extend(points),
                Kind::Mesh(mesh) => body.mesh = Cow::Borrowed(mesh),
                Kind::Scene(scene) => {
                    let colours: &[Colour] = if self.subjects.len() == 1 { &scene.colours } else { &[] };
                    body.take(scene.flattened()?, colours);
                }
                Kind::Points3(points) => body.dots = points,
                #[cfg(feature = "polysolid")]
                Kind::Exact => return refuse("a polysolid must first be rounded to a region or a mesh"),
            }
            match kind {
                Kind::Region(_) | Kind::Layer(_) | Kind::Points2(_) => flat.push(sheet),
                _ => solid.push(body),
            }
        }
        let (mut picture, camera) = match (flat.is_empty(), solid.is_empty()) {
            (_, true) => plane::draw(&flat, options)?,
            (true, _) => space::draw(&solid, options)?,
            _ => return refuse("some subjects are 2D and others 3D"),
        };
        for same in self.marks.chunk_by(|a, b| a.0 == b.0) {
            picture.add_rings(&same[0].0, same.iter().map(|mark| camera.project(mark.1)));
        }
        Ok(picture)
    }
}
