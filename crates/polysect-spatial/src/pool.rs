//! All that polysect asks of rayon. Without the `threads` feature, `serial.rs` takes this file's place.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

thread_local! {
    static IS_ALONE: Cell<bool> = const { Cell::new(false) };
}

/// Runs work with all its tasks on the calling thread. For a small call, waking another costs more than it saves.
pub fn on_this_thread<R>(work: impl FnOnce() -> R) -> R {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_ALONE.set(self.0);
        }
    }
    let _restore = Restore(IS_ALONE.replace(true));
    work()
}

/// Runs two tasks at once.
pub fn join(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    if IS_ALONE.get() {
        a();
        b();
    } else {
        rayon::join(a, b);
    }
}

/// Runs tasks `0..count` on all threads, which take them in order. It is not generic, so that
/// rayon's machinery is compiled once.
pub fn run_tasks(count: usize, task: &(dyn Fn(usize) + Sync)) {
    if IS_ALONE.get() {
        return (0..count).for_each(task);
    }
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
    if IS_ALONE.get() {
        return (0..length).map(value).collect();
    }
    (0..length).into_par_iter().with_min_len(grain).map(value).collect()
}
