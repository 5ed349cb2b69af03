use polysect_geometry::{FillRule, Precision, Tolerance};

/// How operands are read and results written.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which points each operand covers.
    pub fill: FillRule,
    /// A promise that each operand's faces meet only in the vertices and edges that they share by
    /// index, so that they need not be tested against each other. A false promise may give a wrong
    /// shape or an error, but no panic.
    pub assume_simple: bool,
    /// Whether results consist of triangles. Otherwise faces stay polygons with holes.
    pub triangulate: bool,
    /// Whether a boolean joins coplanar faces into one. The shape is the same, and has fewer vertices; but a
    /// [`Source`](crate::Source) then names only one of the faces that were joined.
    pub join_coplanar: bool,
    /// When features count as coincident.
    pub tolerance: Tolerance,
    /// The floats that the operands once were in. [`Tolerance::Auto`] absorbs their noise. It is needed only if their
    /// values no longer [show it](Precision::of_noise), as after a transform.
    pub stored: Precision,
    /// The floats that results are rounded to.
    pub precision: Precision,
}

impl Options {
    polysect_geometry::setters! {
        with_tolerance, tolerance: impl Into<Tolerance>;
        with_precision, precision: Precision;
        with_stored, stored: Precision;
        with_fill, fill: FillRule;
        with_assume_simple, assume_simple: bool;
        with_join_coplanar, join_coplanar: bool;
        with_triangulate, triangulate: bool;
    }
}
