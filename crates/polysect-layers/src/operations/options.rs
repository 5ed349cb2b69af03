use polysect_topology::FillRule;

/// How features are read, and how results are rounded.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which points each feature covers.
    pub fill: FillRule,
    /// Borders closer than this are made one, as [`snap`](crate::snap) does. Zero, the default, is exact.
    pub tolerance: f64,
    /// Each vertex of a result is the float nearest to a multiple of this, as a decimal: 0.1 is a tenth.
    /// Zero, the default, is no grid.
    pub grid: f64,
}

impl Options {
    polysect_spatial::setters! {
        with_fill, fill: FillRule;
        with_tolerance, tolerance: f64;
        with_grid, grid: f64;
    }

    /// Without the tolerance, which a layer takes as a whole.
    pub(super) fn planar(&self) -> polysect_planar::Options {
        polysect_planar::Options::default().with_fill(self.fill)
    }
}
