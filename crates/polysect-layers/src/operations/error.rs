/// Why an operation on layers has no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The 2D engine refused a feature.
    #[error(transparent)]
    Planar(#[from] polysect_planar::Error),
    /// A feature has a NaN or an infinity.
    #[error("feature {0} has a coordinate that is not finite")]
    NotFinite(usize),
    /// A position is past the end of its list.
    #[error("there is no feature or group {0}")]
    OutOfRange(usize),
    /// No feature has an attribute that was named.
    #[error("no feature has the attribute `{name}`\n  the attributes: {}", listed(known))]
    #[non_exhaustive]
    NoAttribute {
        /// What was asked for.
        name: String,
        /// Those that there are.
        known: Vec<String>,
    },
    /// An aggregate that takes numbers met something else in the attribute of this name.
    #[error("the attribute `{0}` has values that are no numbers")]
    NotNumbers(String),
    /// A length is negative or not finite.
    #[error("the {0} must be a finite number that is not negative, but is {1}")]
    Length(&'static str, f64),
    /// Each rounding to the grid made new crossings.
    #[error("rounding to the grid passes the limit of {0} rounds; a coarser grid may help")]
    Unsettled(usize),
}

fn listed(names: &[String]) -> String {
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}

pub(super) fn require_length(what: &'static str, length: f64) -> Result<(), Error> {
    if length >= 0.0 && length.is_finite() { Ok(()) } else { Err(Error::Length(what, length)) }
}
