//! How the corners and ends of an offset look.

/// What fills the gap at a corner.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::EnumMessage,
    strum::EnumString,
    strum::VariantArray,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Join {
    /// An arc, which keeps the distance.
    #[default]
    Round,
    /// The two sides go on until they meet, or reach the mitre limit.
    #[strum(to_string = "mitre", serialize = "miter")]
    Mitre,
    /// A straight line between the two sides.
    Bevel,
}

/// How a path ends, and what a point becomes.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::EnumMessage,
    strum::EnumString,
    strum::VariantArray,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Cap {
    /// Half a disc. A point becomes a disc.
    #[default]
    Round,
    /// At its last point. A point vanishes.
    Flat,
    /// Half a square. A point becomes a square.
    Square,
}

/// How an offset is drawn.
///
/// ```
/// use polysect_offset::plane::{Cap, Figure, Join, Style, offset};
///
/// let road = [vec![[0.0, 0.0], [4.0, 0.0], [4.0, 4.0]]];
/// let style = Style::default().with_join(Join::Mitre).with_cap(Cap::Flat);
/// assert_eq!(offset(Figure::default().with_paths(&road), 1.0, &style, &Default::default())?.area(), 16.0);
/// # Ok::<(), polysect_offset::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// How far the border may stray from the true one. Without it, a thousandth of the distance.
    pub accuracy: Option<f64>,
    /// Round by default.
    pub join: Join,
    /// A mitre is cut off at so many distances from its corner; 5 by default.
    pub mitre_limit: f64,
    /// Round by default.
    pub cap: Cap,
    /// Whether paths grow to one side only: the left for a positive distance, and otherwise the right.
    /// Their ends are then flat.
    pub single_sided: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self { accuracy: None, join: Join::Round, mitre_limit: 5.0, cap: Cap::Round, single_sided: false }
    }
}

impl Style {
    polysect_geometry::setters! {
        with_accuracy, accuracy: impl Into<Option<f64>>;
        with_join, join: Join;
        with_mitre_limit, mitre_limit: f64;
        with_cap, cap: Cap;
        with_single_sided, single_sided: bool;
    }

    /// Sets the accuracy at which a whole circle of this radius has so many sides, which are at least four.
    #[must_use]
    pub fn with_circle_sides(self, radius: f64, sides: u32) -> Self {
        let sagitta = 2.0 * libm::sin(std::f64::consts::FRAC_PI_2 / f64::from(sides.max(4))).powi(2);
        self.with_accuracy(Some(radius.abs() * sagitta).filter(|accuracy| accuracy.is_normal()))
    }
}
