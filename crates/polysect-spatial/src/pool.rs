//! All that polysect asks of rayon. Without the `threads` feature, `serial.rs` takes this file's place.

use rayon::prelude::*;
use std::cell::Cell;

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

/// Has all threads call `run_next` until it finds none of the `count` tasks left. It is not generic, so that
/// rayon's machinery is compiled once.
pub fn run_tasks(count: usize, run_next: &(dyn Fn() -> bool + Sync)) {
    if IS_ALONE.get() {
        while run_next() {}
        return;
    }
    let workers = count.min(2 * rayon::current_num_threads());
    (0..workers).into_par_iter().with_max_len(1).for_each(|_| while run_next() {});
}

/// The values on `0..length`, at least `grain` of them to a task.
pub fn tabulate<R: Send>(length: usize, grain: usize, value: impl Fn(usize) -> R + Sync + Send) -> Vec<R> {
    if IS_ALONE.get() {
        return (0..length).map(value).collect();
    }
    (0..length).into_par_iter().with_min_len(grain).map(value).collect()
}
