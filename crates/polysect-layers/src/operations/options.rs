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
    /// Sets the fill rule.
    #[must_use]
    pub fn with_fill(self, fill: FillRule) -> Self {
        Self { fill, ..self }
    }

    /// Sets the tolerance.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the grid.
    #[must_use]
    pub fn with_grid(self, grid: f64) -> Self {
        Self { grid, ..self }
    }

    /// Without the tolerance, which a layer takes as a whole.
    pub(super) fn planar(&self) -> polysect_planar::Options {
        polysect_planar::Options::default().with_fill(self.fill)
    }
}
