//! Buffers that a thread keeps between calls, so that a small call allocates little but its result.

use std::cell::Cell;
use std::thread::LocalKey;

/// Buffers with room for more items than this are freed. Filling them costs far more than getting them.
pub(crate) const MOST_KEPT: usize = 1 << 12;

pub(crate) type Spare<T> = Cell<Option<Box<T>>>;

/// Lends the thread's buffers, or new ones if those are in use: a thread that waits for a task may
/// start on another call.
#[inline(always)]
pub(crate) fn with_spare<T: Default, R>(
    spare: &'static LocalKey<Spare<T>>,
    work: impl FnOnce(&mut T) -> R,
) -> R {
    let mut buffers = spare.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let outcome = work(&mut buffers);
    // This fails only while the thread ends, and then there is nobody to keep them for.
    let _ = spare.try_with(|spare| spare.set(Some(buffers)));
    outcome
}
