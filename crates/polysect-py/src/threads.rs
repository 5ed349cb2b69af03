//! Runs work without the interpreter's lock: on a pool of threads, while the caller's waits for Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use polysect::shape::{Outcome, Result};
use polysect::{Error, Watch};
use polysect_spatial::{map_chunks, on_this_thread};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{raised, told};

/// How often a waiting thread looks for signals, and tells of progress.
const PATIENCE: Duration = Duration::from_millis(50);
/// Work on at most so many vertices takes less time than handing it to another thread would add, or at worst a
/// tenth of a second.
const MOST_SMALL: usize = 600;
/// Lists are dealt into about so many tasks, since their items differ widely in cost.
const TASKS: usize = 256;

struct Threads {
    /// Zero for one on each core.
    count: usize,
    /// With the process that started it.
    pool: Option<(u32, Arc<ThreadPool>)>,
}

static THREADS: Mutex<Threads> = Mutex::new(Threads { count: 0, pool: None });

/// A forked process has its parent's pool but none of its threads, and would wait for them for ever.
fn pool(count: Option<usize>) -> PyResult<Arc<ThreadPool>> {
    let (mut threads, process) = (THREADS.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
    std::mem::forget(threads.pool.take_if(|(owner, _)| *owner != process));
    if let Some(count) = count {
        *threads = Threads { count, pool: None };
    }
    if let Some((_, pool)) = &threads.pool {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads.count).build();
    let pool = Arc::new(pool.map_err(|error| PyOSError::new_err(error.to_string()))?);
    threads.pool = Some((process, pool.clone()));
    Ok(pool)
}

/// Runs the handlers of signals, and then the callback of `polysect.watching`. Either may raise.
fn look_up(watch: &Watch) -> PyResult<()> {
    Python::attach(|py| {
        py.check_signals()?;
        let progress = watch.progress();
        let counts = (progress.steps, progress.steps_done, progress.tasks_done);
        py.import("polysect._watching")?.call_method1("report", counts).map(drop)
    })
}

/// An exception from a signal's handler or from the callback stops the work, and is raised once that has ended.
pub(crate) fn run<T: Send>(py: Python, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    let mut work = Some(work);
    let mut result = None;
    wait_for(py, &mut || result = work.take().map(Error::catching))?;
    result.unwrap_or_else(|| Err(polysect::Stopped.into())).map_err(raised)
}

/// It is not generic, so that rayon's machinery is compiled once.
fn wait_for(py: Python, task: &mut (dyn FnMut() + Send)) -> PyResult<()> {
    let pool = pool(None)?;
    let watch = &Watch::new();
    py.detach(|| {
        let (running, ended) = channel::<()>();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                // A task that is stopped before it starts leaves no result.
                let _ = watch.run(task);
                drop(running);
            });
            while ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                look_up(watch).inspect_err(|_| watch.stop())?;
            }
            Ok(())
        })
    })
}

/// The same, but on the calling thread if the work is on few vertices.
pub(crate) fn run_small<T: Send>(
    py: Python,
    vertices: usize,
    work: impl FnOnce() -> Result<T> + Send,
) -> PyResult<T> {
    if vertices > MOST_SMALL {
        return run(py, work);
    }
    py.detach(|| on_this_thread(|| Error::catching(work))).map_err(raised)
}

/// Runs an operation, and tells what it has to tell.
pub(crate) fn operate<T: Send>(py: Python, work: impl FnOnce() -> Result<Outcome<T>> + Send) -> PyResult<T> {
    told(py, run(py, work)?)
}

/// Works on each item, on all threads. The error is that of the first item that has one.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync + Send,
) -> Result<Vec<R>> {
    if let [only] = items {
        return Ok(vec![work(only)?]);
    }
    map_chunks(items, items.len() / TASKS + 1, |items| Vec::from_iter(items.iter().map(&work)))
        .into_iter()
        .flatten()
        .collect()
}

#[pyfunction]
pub(crate) fn set_threads(count: usize) -> PyResult<()> {
    pool(Some(count)).map(drop)
}
