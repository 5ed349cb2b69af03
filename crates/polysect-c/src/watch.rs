//! Watching and stopping long calls.

use polysect_spatial::{Progress, Watch};

use crate::boundary::{WATCH, item};

/// Lets any thread see how far the calls of another are, and stop them.
pub struct polysect_watch(Watch);

/// How far the calls under a watch are. No count ever falls.
#[repr(C)]
pub struct polysect_progress {
    /// The steps that are known so far.
    pub steps: usize,
    pub steps_done: usize,
    /// The tasks that threads have finished. Their total is not known, but this rises within a long step.
    pub tasks_done: usize,
}

/// A watch that is not stopped. Free it with polysect_watch_free().
#[unsafe(no_mangle)]
pub extern "C" fn polysect_watch_new() -> *mut polysect_watch {
    Box::into_raw(Box::new(polysect_watch(Watch::new())))
}

/// Puts this thread's later calls under a watch or, if it is null, under none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_watch_calls(watch: *const polysect_watch) {
    // SAFETY: the caller's rule.
    WATCH.set(unsafe { item(watch, "watch") }.ok().map(|watch| watch.0.clone()));
}

/// Ends the calls under a watch soon with POLYSECT_STOPPED, and all later ones at once. A signal handler may call it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_watch_stop(watch: *const polysect_watch) {
    // SAFETY: the caller's rule. Unlike `item`, this allocates nothing for a null pointer.
    if let Some(watch) = unsafe { watch.as_ref() } {
        watch.0.stop();
    }
}

/// How far the calls under a watch are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_watch_progress(watch: *const polysect_watch) -> polysect_progress {
    // SAFETY: the caller's rule.
    let watch = unsafe { item(watch, "watch") };
    let Progress { steps, steps_done, tasks_done, .. } =
        watch.map(|watch| watch.0.progress()).unwrap_or_default();
    polysect_progress { steps, steps_done, tasks_done }
}

/// Frees a watch, unless it is null. A thread whose calls are under it keeps them so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_watch_free(watch: *mut polysect_watch) {
    if !watch.is_null() {
        // SAFETY: by the caller's rule it is a box that this library gave away, and has not had back.
        drop(unsafe { Box::from_raw(watch) });
    }
}
