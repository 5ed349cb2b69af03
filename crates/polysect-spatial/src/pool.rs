//! All that polysect asks of rayon. Without the `threads` feature, `serial.rs` takes this file's place.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

/// Runs two tasks at once.
pub fn join(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    rayon::join(a, b);
}

/// Runs tasks `0..count` on all threads, which take them in order. It is not generic, so that
/// rayon's machinery is compiled once.
pub fn run_tasks(count: usize, task: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let work = |_| {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&number| number < count)
            .for_each(task)
    };
    (0..count.min(2 * rayon::current_num_threads())).into_par_iter().with_max_len(1).for_each(work);
}

/// The values on `0..length`, at least `grain` of them to a task.
pub fn tabulate<R: Send>(length: usize, grain: usize, value: impl Fn(usize) -> R + Sync + Send) -> Vec<R> {
    (0..length).into_par_iter().with_min_len(grain).map(value).collect()
}
