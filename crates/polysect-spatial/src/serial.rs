//! The functions of `pool.rs`, on the calling thread.

/// Runs work. Without threads, all its tasks are on the calling thread anyway.
pub fn on_this_thread<R>(work: impl FnOnce() -> R) -> R {
    work()
}

pub fn join(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    a();
    b();
}

pub fn run_tasks(_count: usize, run_next: &(dyn Fn() -> bool + Sync)) {
    while run_next() {}
}

pub fn tabulate<R>(length: usize, _grain: usize, value: impl Fn(usize) -> R) -> Vec<R> {
    (0..length).map(value).collect()
}
