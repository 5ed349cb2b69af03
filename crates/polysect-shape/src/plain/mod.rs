//! Operations on plain regions, meshes and polysolids, with the default options. Each needs only its own engines.

pub(crate) mod boolean;
#[cfg(feature = "geo-types")]
pub mod geo;
#[cfg(feature = "offset")]
pub(crate) mod offset;
#[cfg(feature = "polysolid")]
pub(crate) mod polysolids;
#[cfg(feature = "partition")]
pub(crate) mod solids;
