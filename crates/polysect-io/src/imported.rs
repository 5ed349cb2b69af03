//! What a model asks of a file that it imports, and what the readers of drawings give it.

use std::sync::Arc;

use polysect_geometry::Region;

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

/// A file that a model imports. All nodes that name it share it.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// As the model has it.
    pub name: String,
    /// Where it was found.
    pub path: std::path::PathBuf,
    /// All of it.
    pub bytes: Vec<u8>,
}

/// The arguments of `import`. `origin` and `scale` are for DXF, and `id` and `dpi` for SVG.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are OpenSCAD's arguments, under their names")]
pub struct Import {
    pub file: Arc<File>,
    pub layer: Option<String>,
    pub id: Option<String>,
    pub origin: [f64; 2],
    pub scale: f64,
    pub dpi: f64,
    pub center: bool,
    pub fineness: Fineness,
}

/// How many edges a whole circle of some radius gets.
pub type Sides = Box<dyn Fn(f64) -> usize>;

/// The shapes of a drawing, whose union it is.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// Each element of an SVG is one, and all of a DXF is one.
    pub figures: Vec<Figure>,
    /// Takes the drawing's units to the model's: the factors of x and y, and the shift, for x and then for y.
    pub to_model: [[f64; 3]; 2],
    /// In the model, where OpenSCAD puts the drawing's middle if it is asked to centre it.
    pub middle: [f64; 2],
    /// What was skipped.
    pub notes: Vec<String>,
}

/// Rings and strokes, which together fill by the even-odd rule.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// One polygon.
    pub rings: Region,
    /// The open paths.
    pub strokes: Vec<Vec<[f64; 2]>>,
    /// That of the strokes.
    pub width: f64,
    /// SVG's `stroke-linecap`.
    pub cap: &'static str,
    /// SVG's `stroke-linejoin`.
    pub join: &'static str,
    /// Takes all of it into the drawing's units.
    pub transform: [[f64; 3]; 2],
}
