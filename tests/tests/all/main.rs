//! Tests across crates, in one program so that they link once.

mod files;
mod program;
mod regions;
mod scenes;
mod solids;
mod subdivisions;
mod support;
mod tolerance;
