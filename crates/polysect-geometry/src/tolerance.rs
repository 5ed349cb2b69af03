//! When features count as coincident, for all engines.

/// When features count as coincident.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tolerance {
    /// Only when they are. Vertices of the operands come back bit for bit, unless a repair moves them.
    Exact,
    /// When rounding is all that parts them: that of 64-bit floats, or of 32-bit ones if an operand
    /// has their noise.
    #[default]
    Auto,
    /// Within this distance. A merge that would move something further is not made.
    Distance(f64),
    /// By the nominal and maximum tolerances of Segal's paper. Passing a maximum is an error.
    Model(ToleranceModel),
}

impl Tolerance {
    /// The noise of 64-bit floats, as a share of the largest coordinate: the some thousand roundings that a
    /// chain of transforms leaves.
    pub const NOISE: f64 = 1e-12;

    /// The distance within which vertices merge, unless that depends on the operands.
    #[inline]
    pub fn fixed(self) -> Option<f64> {
        match self {
            Self::Exact => Some(0.0),
            Self::Auto => None,
            Self::Distance(distance) => Some(distance),
            Self::Model(model) => Some(model.max_vertex),
        }
    }

    /// The same for operands whose largest coordinates are `magnitudes`. The smallest operand decides what
    /// is noise, so that a huge one blurs nothing that it cuts. The 3D engine refines this rule.
    ///
    /// ```
    /// use polysect_geometry::Tolerance;
    ///
    /// assert_eq!(Tolerance::Auto.distance([1.0, 1e30]), 1e-12);
    /// assert_eq!(Tolerance::from(0.5).distance([1.0, 1e30]), 0.5);
    /// ```
    #[inline]
    pub fn distance(self, magnitudes: impl IntoIterator<Item = f64>) -> f64 {
        self.fixed().unwrap_or_else(|| {
            let usable = magnitudes.into_iter().filter(|&magnitude| magnitude > 0.0 && magnitude.is_finite());
            Self::NOISE * usable.reduce(f64::min).unwrap_or(0.0)
        })
    }
}

impl From<f64> for Tolerance {
    fn from(distance: f64) -> Self {
        Self::Distance(distance)
    }
}

/// Each vertex and face has a tolerance, which starts at the nominal value and grows to cover all
/// that merges with it. A vertex at which an edge cuts a face has the nominal value over the sine of their
/// angle, so that by default a cut at less than 0.6 degrees is an error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ToleranceModel {
    /// The tolerance that a vertex starts with.
    pub vertex: f64,
    /// Vertices this near merge, and no vertex's tolerance may pass it.
    pub max_vertex: f64,
    /// The least tolerance of a face. A warped face's is its vertices' distance from its Newell plane.
    pub face: f64,
    /// Overlapping faces this near share a plane, and no face's tolerance may pass it.
    pub max_face: f64,
}

/// The values of the paper's program.
impl Default for ToleranceModel {
    fn default() -> Self {
        Self { vertex: 1e-9, max_vertex: 1e-7, face: 1e-6, max_face: 1e-4 }
    }
}
