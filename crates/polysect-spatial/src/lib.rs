//! What polysect's engines share that knows no shape: typed ids, box trees, sorting and tasks.
//!
//! | For | Use |
//! |---|---|
//! | Numbering things | [`id!`], [`IdVec`], [`Lists`], [`Ranks`], [`Blocks`], [`DisjointSets`], [`Renumbering`] |
//! | Edges | [`uncancelled`], [`linked`] |
//! | Finding what is near | [`Extent`], [`BoxTree`], [`leaders`], [`first_equal_points`] |
//! | Sorting | [`sort_by_number`] with [`float_key`], and [`distinct`] |
//! | Sharing work among threads | [`map_ranges`], [`map_each`], [`tabulate`], [`join`] |
//! | Watching and stopping a call | [`Watch`], [`checkpoint`], [`expect_steps`], [`finish_step`] |
//!
//! Work is cut into tasks by its size alone, so no result depends on the number of threads. Without the
//! `threads` feature the same tasks run in turn.
//!
//! ```
//! use polysect_spatial::{BoxTree, Extent, map_ranges};
//!
//! let tiles: Vec<_> = (0..100).map(|x| Extent::point([f64::from(x), 0.0]).grown(0.75)).collect();
//! let tree = BoxTree::new(tiles.iter().copied(), tiles.len());
//! let pairs = map_ranges(tiles.len(), 32, |range| {
//!     let mut count = 0;
//!     range.for_each(|tile| tree.meeting(&tiles[tile], |other| count += usize::from(tile < other as usize)));
//!     count
//! });
//! assert_eq!(pairs.iter().sum::<usize>(), 99);
//! ```

mod arrays;
mod blocks;
mod box_tree;
mod edges;
mod extent;
mod id;
mod lists;
mod merge;
mod parallel;
#[cfg_attr(not(feature = "threads"), path = "serial.rs")]
mod pool;
mod ranks;
mod renumbering;
mod sets;
mod sort;
mod tour;
mod watch;
mod weld;

pub use arrays::{
    careful_sum, compare_points, cyclic_pairs, largest_axis, ones, starts, twice_area, view_axes,
};
pub use blocks::Blocks;
pub use box_tree::BoxTree;
pub use edges::{ascending, linked, pair_key, uncancelled};
pub use extent::Extent;
pub use id::{Id, IdVec, NONE};
pub use lists::Lists;
pub use merge::leaders;
pub use parallel::{
    HAS_THREADS, Slots, chunks_by, concat, filled, for_each_part, join, map_chunks, map_each, map_each_if,
    map_items, map_ranges, map_weighed, tabulate,
};
pub use pool::on_this_thread;
pub use ranks::Ranks;
pub use renumbering::{Renumbering, used_items};
pub use sets::DisjointSets;
pub use sort::{
    distinct, first_equal_points, float_key, hash_point, mix, morton_code, order_by_code, sort_by_number,
    sort_by_order, sort_few_by_number, sort_made,
};
pub use tour::tour;
pub use watch::{Progress, Stopped, Watch, checkpoint, expect_steps, finish_step};
pub use weld::welded;
