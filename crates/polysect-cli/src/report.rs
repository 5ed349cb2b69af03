//! All that goes to standard error but errors: progress, notes and the summary.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use polysect::shape::Outcome;
use polysect::{Progress, Watch};

/// Work that ends sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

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

pub(crate) fn start(is_quiet: bool, watch: &Watch) {
    IS_QUIET.store(is_quiet, Ordering::Relaxed);
    if is_quiet || !io::stderr().is_terminal() {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} {msg:9} [{bar:24}] {elapsed}");
    let hidden = ProgressBar::with_draw_target(Some(6), ProgressDrawTarget::hidden());
    *bar() = style.ok().map(|style| hidden.with_style(style.progress_chars("=> ")));
    let watch = watch.clone();
    thread::spawn(move || {
        thread::sleep(PATIENCE);
        bar().iter().for_each(|bar| bar.set_draw_target(ProgressDrawTarget::stderr()));
        while tick(watch.progress()) {
            thread::sleep(TICK);
        }
    });
}

/// Shows how many steps are done, and tells whether there still is a bar.
fn tick(Progress { steps, steps_done, .. }: Progress) -> bool {
    let Some(bar) = &*bar() else { return false };
    if steps_done < steps {
        bar.set_message(format!("step {} of {steps}", steps_done + 1));
    }
    bar.tick();
    true
}

pub(crate) fn enter(stage: Stage) {
    if let Some(bar) = &*bar() {
        bar.set_position(2 * stage as u64 + 1);
        bar.set_message(["reading", "computing", "writing"][stage as usize]);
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
    if let Some(warning) = outcome.warning() {
        always(format_args!("warning: {warning}"));
    }
    outcome.value
}
