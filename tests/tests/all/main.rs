//! Tests across crates, in one program so that they link once.

mod attributes;
mod convex;
mod door;
mod dxf;
mod files;
mod floats;
mod formats;
mod gis;
#[cfg(unix)]
mod manual;
mod mending;
mod models;
mod neighbours;
mod openscad;
#[cfg(unix)]
mod output;
mod pictures;
mod polysolids;
mod program;
mod regions;
mod scenes;
mod simd;
mod solids;
mod subdivisions;
mod support;
mod svg;
mod tolerance;
