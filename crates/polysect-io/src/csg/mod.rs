//! The tree that `openscad -o model.csg model.scad` writes, as plain data. `polysect-shape` evaluates it.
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
mod kinds;
mod nodes;

use std::sync::Arc;

pub use self::nodes::read;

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
}

/// OpenSCAD's `$fn`, `$fa` and `$fs`, within the ranges that it allows them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fineness {
    /// The segments of a circle, or zero if the other two decide.
    pub count: usize,
    /// The least angle of a segment, in degrees.
    pub angle: f64,
    /// The least length of a segment.
    pub length: f64,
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
    /// The twist is clockwise. Without a number of slices, it is zero.
    LinearExtrude {
        height: f64,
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
    /// With its faces turned counter-clockwise.
    Polyhedron(polysect_geometry::Mesh),
    /// The path and the bytes of a file in or below the model's folder. `origin` and `scale` are for DXF.
    Import {
        file: Arc<File>,
        layer: Option<String>,
        origin: [f64; 2],
        scale: f64,
        center: bool,
    },
}

/// A file that a model imports. All nodes that name it share it.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct File {
    /// As the model has it.
    pub name: String,
    /// Where it was found.
    pub path: std::path::PathBuf,
    /// All of it.
    pub bytes: Vec<u8>,
}
