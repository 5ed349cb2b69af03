//! Long calls can be watched and stopped from another thread.
//!
//! The watch of a call is kept by the thread that makes it, and the helpers of `parallel.rs` hand it on to their
//! tasks. So no engine takes it as an argument. A stopped call unwinds from its next [`checkpoint`], without
//! a panic's message, which frees all that it holds; operands are only ever borrowed, so they stay as they were.

use std::cell::Cell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// How many stopped watches there are. While there is none, a checkpoint is one load.
static STOPPED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static CURRENT: Cell<Option<Watch>> = const { Cell::new(None) };
}

/// Watches the calls that [run](Self::run) under it, and can stop them. Clones are the same watch.
///
/// ```
/// use polysect_spatial::{Stopped, Watch, checkpoint};
///
/// let watch = Watch::new();
/// let outcome = std::thread::scope(|scope| {
///     scope.spawn(|| watch.stop());
///     watch.run(|| (0_u64..).for_each(|_| checkpoint()))
/// });
/// assert_eq!(outcome, Err(Stopped));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Watch(Arc<State>);

#[derive(Debug, Default)]
struct State {
    is_stopped: AtomicBool,
    steps: AtomicUsize,
    steps_done: AtomicUsize,
    tasks_done: AtomicUsize,
}

impl Drop for State {
    fn drop(&mut self) {
        if *self.is_stopped.get_mut() {
            STOPPED.fetch_sub(1, Relaxed);
        }
    }
}

/// How far the calls under a [`Watch`] are. No count ever falls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps that are known so far, such as the booleans of a model.
    pub steps: usize,
    /// Those of them that are done.
    pub steps_done: usize,
    /// The tasks that threads have finished. Their total is not known, but this rises within a long step.
    pub tasks_done: usize,
}

/// A call was [stopped](Watch::stop).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the call was stopped")
    }
}

impl std::error::Error for Stopped {}

impl Watch {
    /// A watch that is not stopped.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs any calls of polysect on this thread. If watches nest, only the innermost applies.
    ///
    /// A program that is built with `panic = "abort"` cannot unwind, so there a call that has begun runs to its end.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Stopped> {
        if self.is_stopped() {
            return Err(Stopped);
        }
        let _scope = Scope::enter(Some(self.clone()));
        catch_unwind(AssertUnwindSafe(work))
            .map_err(|cause| if cause.is::<Stopped>() { Stopped } else { resume_unwind(cause) })
    }

    /// Ends the calls under it soon, and all later ones at once. Any thread may call this, and so may a signal handler.
    pub fn stop(&self) {
        if !self.0.is_stopped.swap(true, Relaxed) {
            STOPPED.fetch_add(1, Relaxed);
        }
    }

    /// Whether it was stopped.
    pub fn is_stopped(&self) -> bool {
        self.0.is_stopped.load(Relaxed)
    }

    /// How far its calls are.
    pub fn progress(&self) -> Progress {
        let steps_done = self.0.steps_done.load(Relaxed);
        let steps = self.0.steps.load(Relaxed).max(steps_done);
        Progress { steps, steps_done, tasks_done: self.0.tasks_done.load(Relaxed) }
    }
}

/// Ends the current call here, if its [`Watch`] was stopped. Every task starts with one, so only a loop that runs
/// for long on one thread needs its own.
#[inline(always)]
pub fn checkpoint() {
    #[cold]
    #[inline(never)]
    fn unwind_if_stopped() {
        if current().is_some_and(|watch| watch.is_stopped()) && !std::thread::panicking() {
            resume_unwind(Box::new(Stopped));
        }
    }
    if cfg!(panic = "unwind") && STOPPED.load(Relaxed) != 0 {
        unwind_if_stopped();
    }
}

/// Tells the current call's [`Watch`] of more steps to come.
pub fn expect_steps(count: usize) {
    if let Some(watch) = current() {
        watch.0.steps.fetch_add(count, Relaxed);
    }
}

/// Tells it that one of those is done. This is a [`checkpoint`] too.
pub fn finish_step() {
    if let Some(watch) = current() {
        watch.0.steps_done.fetch_add(1, Relaxed);
    }
    checkpoint();
}

fn current() -> Option<Watch> {
    Scope::enter(None).outer.clone()
}

/// While it lives, the thread has another watch or none.
pub(crate) struct Scope {
    outer: Option<Watch>,
}

impl Scope {
    /// A thread that waits for tasks takes on those of other calls, so it must first enter a scope of `None`.
    pub fn enter(watch: Option<Watch>) -> Self {
        Self { outer: CURRENT.try_with(|current| current.replace(watch)).ok().flatten() }
    }

    /// Runs a task, on any thread, under the watch that this scope replaced.
    pub fn run_task(&self, task: &mut dyn FnMut()) {
        let _scope = Self::enter(self.outer.clone());
        checkpoint();
        task();
        if let Some(watch) = &self.outer {
            watch.0.tasks_done.fetch_add(1, Relaxed);
        }
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        // This fails only while the thread ends, and then it makes no further call.
        let _ = CURRENT.try_with(|current| current.set(self.outer.take()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{join, map_ranges};

    #[test]
    fn a_stop_reaches_nested_tasks_and_no_other_call() {
        let (watch, started) = (Watch::new(), AtomicUsize::new(0));
        let nested = |work: &(dyn Fn() + Sync)| map_ranges(50, 1, |_| join(true, work, work)).len();
        let stop_at_the_tenth = || {
            if started.fetch_add(1, Relaxed) >= 10 {
                watch.stop();
                checkpoint();
                unreachable!("a stopped call passed a checkpoint");
            }
        };
        assert_eq!(watch.run(|| nested(&stop_at_the_tenth)), Err(Stopped));
        assert_eq!(nested(&checkpoint), 50);

        let other = Watch::new();
        assert_eq!((other.run(|| nested(&checkpoint)), other.progress().tasks_done), (Ok(50), 150));
    }
}
