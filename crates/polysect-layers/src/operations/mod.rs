//! The operations. Most have a form on layers, and under it one on bare geometries, for callers who keep
//! their attributes in tables of their own.

mod aggregate;
mod check;
mod clean;
mod clip;
mod dissolve;
mod error;
mod finish;
mod gaps;
mod grid;
mod heights;
pub mod mixed;
mod overlay;
mod pairs;
mod simplify;
mod tangle;
mod tasks;
mod tolerance;
mod vertices;

pub use polysect_planar::Options;

pub use self::aggregate::{Aggregate, Function};
pub use self::check::check;
pub use self::clean::{Cleaned, Keeper, clean};
pub use self::clip::clip;
pub use self::dissolve::{dissolve, unite};
pub use self::error::Error;
pub use self::finish::finish;
pub use self::overlay::{How, Row, overlay, overlay_rows};
pub use self::pairs::combine;
pub use self::simplify::simplify;
pub use self::tolerance::snap;
