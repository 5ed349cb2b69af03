//! What polysect's engines share that knows no shape: typed ids, box trees, sorting and tasks.
#![allow(missing_docs)]

mod arrays;
mod blocks;
mod box_tree;
mod extent;
mod id;
mod lists;
mod merge;
mod parallel;
#[cfg_attr(not(feature = "threads"), path = "serial.rs")]
mod pool;
mod ranks;
mod sets;
mod sort;
mod tour;

pub use arrays::{careful_sum, compare_points, cyclic_pairs, largest_axis, view_axes};
pub use blocks::Blocks;
pub use box_tree::BoxTree;
pub use extent::Extent;
pub use id::{Id, IdVec};
pub use lists::Lists;
pub use merge::leaders;
pub use parallel::{
    Slots, chunks_by, concat, concat_slices, filled, for_each_part, join, map_chunks, map_each, map_each_if,
    map_ranges, spaced, tabulate,
};
pub use ranks::Ranks;
pub use sets::DisjointSets;
pub use sort::{
    Buckets, first_equal_points, float_key, hash_point, mix, scatter, sort_by_number, sort_few_by_number,
    sort_made,
};
pub use tour::tour;

/// The absent index, in a flat array of plain indices.
pub const NONE: u32 = u32::MAX;
