//! Shares work among threads.

/// Maps items that each take some microseconds, on all threads if there are many.
pub(crate) fn map_all<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    let size = (items.len() / 64).max(8);
    let parts = polysect_spatial::map_chunks(items, size, |part| part.iter().map(&work).collect::<Vec<_>>());
    parts.into_iter().flatten().collect()
}
