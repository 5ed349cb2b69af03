//! The gap between two convex sets that are apart, and a plane in it.

mod cloud;
pub(crate) mod plane;
pub(crate) mod walk;

pub(crate) use self::cloud::Cloud;
pub use self::plane::Hyperplane;
