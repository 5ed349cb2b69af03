//! Tests across crates, in one program so that they link once.

mod convex;
mod door;
mod files;
mod formats;
#[cfg(unix)]
mod manual;
mod mending;
mod neighbours;
mod pictures;
mod polysolids;
mod program;
mod regions;
mod scenes;
mod simd;
mod solids;
mod subdivisions;
mod support;
mod tolerance;
