//! Machinery that polysect's engines share. It is public for them only, and may change in any release.
#![allow(missing_docs, reason = "not part of the documented interface")]

mod blocks;
mod box_tree;
mod circuit;
mod extent;
mod lists;
mod merge;
mod parallel;
#[cfg_attr(not(feature = "threads"), path = "serial.rs")]
mod pool;
mod ranks;
mod sets;
mod sort;
mod tally;
mod tour;

use std::cmp::Ordering;

pub use blocks::Blocks;
pub use box_tree::BoxTree;
pub use extent::Extent;
pub use lists::Lists;
pub use merge::leaders;
pub use parallel::{
    Slots, chunks_by, concat, concat_slices, filled, for_each_part, join, map_chunks, map_each, map_each_if,
    map_ranges, tabulate,
};
pub use ranks::Ranks;
pub use sets::DisjointSets;
pub use sort::{
    Buckets, first_equal_points, float_key, hash_point, mix, scatter, sort_by_number, sort_few_by_number,
    sort_made,
};
pub use tally::{Rule, Step, Tally};
pub use tour::tour;

pub use crate::measure::careful_sum;
pub use crate::mesh::{coordinates_mut, into_arrays, triangles_with_faces};
pub use crate::store::links::{Links, complex_of, store_of};
pub use crate::triangulate::{Corners, Triangulator};

/// The absent index.
pub const NONE: u32 = u32::MAX;

/// Each item with the next, and the last with the first.
#[inline]
pub fn cyclic_pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    (0..items.len()).map(move |i| [items[i], items[if i + 1 == items.len() { 0 } else { i + 1 }]])
}

/// Orders finite points by their first coordinate that differs.
#[inline]
pub fn compare_points<const D: usize>(a: &[f64; D], b: &[f64; D]) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

/// The first axis on which a vector is longest.
#[inline]
pub fn largest_axis<const D: usize>(vector: [f64; D]) -> usize {
    (1..D).fold(0, |best, axis| if vector[axis].abs() > vector[best].abs() { axis } else { best })
}

/// The two axes that remain when looking at a plane along `axis`, ordered so that counter-clockwise
/// stays so: `positive` tells whether the plane's normal points along that axis.
#[inline]
pub fn view_axes(axis: usize, positive: bool) -> [usize; 2] {
    if positive { [(axis + 1) % 3, (axis + 2) % 3] } else { [(axis + 2) % 3, (axis + 1) % 3] }
}

/// The axes that a face is projected on when it is triangulated.
pub fn face_axes(face: crate::Face, coordinates: &[[f64; 3]]) -> [usize; 2] {
    let (axis, positive) = face.view(coordinates);
    view_axes(axis, positive)
}

/// A face that is in no mesh yet. Its holes start at `hole_offsets` among the `indices`.
pub fn face<'a>(indices: &'a [u32], hole_offsets: &'a [usize]) -> crate::Face<'a> {
    crate::Face { indices, hole_offsets, base: 0 }
}

/// A point for a message, with the fewest digits that give back its coordinates.
pub fn show_point<const D: usize>(point: &nalgebra::Point<f64, D>) -> String {
    show_coordinates(point.coords.as_slice())
}

pub fn show_coordinates(point: &[f64]) -> String {
    let show = |x: &f64| {
        if *x == 0.0 || (1e-5..1e16).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") }
    };
    format!("({})", point.iter().map(show).collect::<Vec<_>>().join(", "))
}
