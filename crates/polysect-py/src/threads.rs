//! Runs work on a pool of threads, without the interpreter's lock.

use std::sync::{Arc, Mutex, PoisonError};

use polysect::shape::{Outcome, Result};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{raised, told};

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

pub(crate) fn run<T: Send>(py: Python, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    let pool = pool(None)?;
    py.detach(|| pool.install(work)).map_err(raised)
}

/// Runs an operation, and tells what it has to tell.
pub(crate) fn operate<T: Send>(py: Python, work: impl FnOnce() -> Result<Outcome<T>> + Send) -> PyResult<T> {
    told(py, run(py, work)?)
}

#[pyfunction]
pub(crate) fn set_threads(count: usize) -> PyResult<()> {
    pool(Some(count)).map(drop)
}
