//! All that goes to standard error but errors: progress, notes and the summary.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use polysect::shape::{Fault, Outcome};

/// Work that ends sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

static IS_QUIET: AtomicBool = AtomicBool::new(false);
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Reading,
    Computing,
    Writing,
}

fn bar() -> MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn start(is_quiet: bool) {
    IS_QUIET.store(is_quiet, Ordering::Relaxed);
    if is_quiet || !io::stderr().is_terminal() {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} {msg:9} [{bar:24}] {elapsed}");
    let hidden = ProgressBar::with_draw_target(Some(6), ProgressDrawTarget::hidden());
    *bar() = style.ok().map(|style| hidden.with_style(style.progress_chars("=> ")));
    thread::spawn(|| {
        thread::sleep(PATIENCE);
        if let Some(bar) = &*bar() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(Duration::from_millis(100));
        }
    });
}

pub(crate) fn enter(stage: Stage) {
    if let Some(bar) = &*bar() {
        bar.set_position(2 * stage as u64 + 1);
        bar.set_message(["reading", "computing", "writing"][stage as usize]);
    }
}

/// Shows how many steps of a model are done.
pub(crate) fn steps(done: usize, total: usize) {
    if let Some(bar) = &*bar() {
        bar.set_message(format!("step {} of {total}", total.min(done + 1)));
    }
}

/// Removes the progress bar for good.
pub(crate) fn finish() {
    if let Some(bar) = bar().take() {
        bar.finish_and_clear();
    }
}

/// Shown even with `--quiet`.
pub(crate) fn always(text: impl Display) {
    // Unlike `eprintln!`, this does not panic if nobody listens.
    let print = || drop(writeln!(io::stderr(), "{text}"));
    match &*bar() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

pub(crate) fn is_quiet() -> bool {
    IS_QUIET.load(Ordering::Relaxed)
}

pub(crate) fn say(text: impl Display) {
    if !is_quiet() {
        always(text);
    }
}

/// Tells an outcome's notes and faults, and gives its value.
pub(crate) fn told<T>(outcome: Outcome<T>) -> T {
    outcome.notes.iter().for_each(|note| say(format_args!("note: {note}")));
    warn_of(&outcome.faults);
    outcome.value
}

pub(crate) fn warn_of(faults: &[Fault]) {
    if let Some(warning) = Fault::warning(faults) {
        always(format_args!("warning: {warning}"));
    }
}
