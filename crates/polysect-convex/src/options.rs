use polysect_geometry::{FillRule, Precision, Tolerance};

use crate::Error;

/// How operands are read and results written.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which points each operand covers. Only `Positive` and `Negative` mind which way it faces.
    pub fill: FillRule,
    /// An operand that is this close to convex is taken as its hull, and [`intersection`](crate::intersection())
    /// drops a mesh that is thinner than this. `Auto`, the default, allows for rounding
    /// noise: 1e-12 of the largest coordinate, or 2^-21 of it for dents in an operand that was
    /// rounded to 32 bits.
    pub tolerance: Tolerance,
    /// Whether meshes consist of triangles. Otherwise faces stay polygons.
    pub triangulate: bool,
    /// The floats that meshes are rounded to.
    pub precision: Precision,
}

impl Options {
    polysect_geometry::setters! {
        with_fill, fill: FillRule;
        with_tolerance, tolerance: impl Into<Tolerance>;
        with_triangulate, triangulate: bool;
        with_precision, precision: Precision;
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let bad = self.tolerance.fixed().filter(|tolerance| !(0.0..f64::INFINITY).contains(tolerance));
        bad.map_or(Ok(()), |tolerance| Err(Error::BadTolerance(tolerance)))
    }

    /// Whether the fill rule covers the inside of a boundary that faces this way.
    pub(crate) fn fills(&self, is_outward: bool) -> bool {
        self.fill != if is_outward { FillRule::Negative } else { FillRule::Positive }
    }
}
