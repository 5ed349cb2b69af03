//! The C interface: opaque shapes, flat arrays in and out, and a status for each call.
//!
//! The `unsafe` here is sound if callers keep the one rule at the top of the header: each pointer is null or
//! valid for its count, and each shape or watch is one that this library gave and has not freed.
//! Enumerations arrive as plain numbers, so that a wrong one is an error.
#![allow(unsafe_code, non_camel_case_types, reason = "it is the boundary to C, and has C's names")]
#![allow(clippy::missing_safety_doc, reason = "all functions have the one rule above")]

mod boundary;
mod operations;
mod options;
mod shapes;
mod watch;
