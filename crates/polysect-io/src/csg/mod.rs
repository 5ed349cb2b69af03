//! The tree that `openscad --render -o model.csg model.scad` writes, as plain data. `polysect-shape` evaluates it.
//!
//! ```
//! use polysect_io::csg::{self, Kind};
//!
//! let nodes = csg::read(b"hull() { cube(size = [1, 2, 3]); %sphere(r = 9); }", &Default::default())?;
//! assert_eq!(nodes[0].kind, Kind::Cube { size: [1.0, 2.0, 3.0], center: false });
//! assert_eq!((&nodes[1].kind, &nodes[1].children[..]), (&Kind::Hull, &[0][..]));
//! # Ok::<(), polysect_io::Error>(())
//! ```

mod arguments;
mod drawings;
mod heights;
mod kinds;
mod nodes;

use std::sync::Arc;

pub use self::heights::Heights;
pub use self::nodes::read;
pub use crate::imported::{Drawing, Figure, File, Fineness, Import, Sides};

/// One statement of a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// What it does.
    pub kind: Kind,
    /// The positions of its children, which all come before it. No node has two parents.
    pub children: Vec<usize>,
    /// Where it starts, from 1.
    pub line: usize,
    /// Whether it is spelled as only the versions after 2021.01 spell it. Those give some nodes another meaning.
    pub is_recent: bool,
}

/// What a node does, with OpenSCAD's defaults for all arguments that it leaves out. All numbers are finite,
/// but a size may be zero or negative, which makes the node empty.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are OpenSCAD's arguments, under their names")]
pub enum Kind {
    /// `group`, `union` and `render`.
    Union,
    Difference,
    Intersection,
    Hull,
    Fill,
    /// A primitive or a transform with a number that is not finite, which OpenSCAD leaves out.
    NotFinite,
    Minkowski,
    /// `offset(r)` is round. `offset(delta)` has sharp corners, unless `chamfer` cuts them off.
    Offset {
        distance: f64,
        is_round: bool,
        chamfer: bool,
        fineness: Fineness,
    },
    /// The first three rows of `multmatrix`.
    Transform([[f64; 4]; 3]),
    /// Red, green, blue and opacity.
    Color([f64; 4]),
    Resize {
        size: [f64; 3],
        auto: [bool; 3],
    },
    Projection {
        cut: bool,
    },
    /// The twist is clockwise. Without a number of slices, it is zero. `v` leads from the bottom to the top, and
    /// `segments` are those of each ring.
    LinearExtrude {
        v: [f64; 3],
        segments: Option<usize>,
        center: bool,
        twist: f64,
        slices: usize,
        scale: [f64; 2],
        fineness: Fineness,
    },
    /// `start` is the angle at which it begins.
    RotateExtrude {
        angle: f64,
        start: f64,
        fineness: Fineness,
    },
    Cube {
        size: [f64; 3],
        center: bool,
    },
    Sphere {
        radius: f64,
        fineness: Fineness,
    },
    Cylinder {
        height: f64,
        radii: [f64; 2],
        center: bool,
        fineness: Fineness,
    },
    Square {
        size: [f64; 2],
        center: bool,
    },
    Circle {
        radius: f64,
        fineness: Fineness,
    },
    /// One polygon whose rings are the paths, so that they count by the even-odd rule.
    Polygon(polysect_geometry::Region),
    /// With its faces turned counter-clockwise, and only the points that they name.
    Polyhedron(polysect_geometry::Mesh),
    Import(Box<Import>),
    Surface {
        file: Arc<File>,
        center: bool,
        invert: bool,
    },
    Text(Box<Text>),
}

/// The arguments of `text`. A text that is left out is empty.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are OpenSCAD's arguments, under their names")]
pub struct Text {
    pub text: String,
    pub size: f64,
    pub spacing: f64,
    pub font: String,
    pub direction: String,
    pub language: String,
    pub script: String,
    pub halign: String,
    pub valign: String,
    pub fineness: Fineness,
}
