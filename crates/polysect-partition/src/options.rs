use polysect_topology::{FillRule, Precision};

use crate::tolerance::Tolerance;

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
    /// The floats that the operands were stored in. [`Tolerance::Auto`] absorbs their noise.
    pub stored: Precision,
    /// The floats that results are rounded to.
    pub precision: Precision,
}

impl Options {
    /// Sets the tolerance.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Sets the precision.
    #[must_use]
    pub fn with_precision(mut self, precision: Precision) -> Self {
        self.precision = precision;
        self
    }

    /// Sets the floats that the operands were stored in.
    #[must_use]
    pub fn with_stored(mut self, stored: Precision) -> Self {
        self.stored = stored;
        self
    }

    /// Sets the fill rule.
    #[must_use]
    pub fn with_fill(mut self, fill: FillRule) -> Self {
        self.fill = fill;
        self
    }

    /// Sets whether operands are promised to be simple.
    #[must_use]
    pub fn with_assume_simple(mut self, assume_simple: bool) -> Self {
        self.assume_simple = assume_simple;
        self
    }

    /// Sets whether coplanar faces are joined.
    #[must_use]
    pub fn with_join_coplanar(mut self, join_coplanar: bool) -> Self {
        self.join_coplanar = join_coplanar;
        self
    }

    /// Sets whether results consist of triangles.
    #[must_use]
    pub fn with_triangulate(mut self, triangulate: bool) -> Self {
        self.triangulate = triangulate;
        self
    }
}
