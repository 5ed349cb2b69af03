//! Data parallelism whose results do not depend on the number of threads. Work of a single part
//! stays on the calling thread, so small calls never touch the pool.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::pool;
use crate::watch::{Scope, checkpoint};

/// Below this many cheap items, waking a thread costs more than it saves.
const GRAIN: usize = 1 << 14;

/// Whether tasks can run at once. If not, code that only shares out work is best left out of the program.
pub const HAS_THREADS: bool = cfg!(feature = "threads");

/// Runs two jobs, at once if the work is `large`.
#[inline]
pub fn join<A: Send, B: Send>(
    large: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if !large {
        checkpoint();
        return (a(), b());
    }
    let (mut jobs, mut results) = ((Some(a), Some(b)), (None, None));
    let mut first = || results.0 = jobs.0.take().map(|job| job());
    let mut second = || results.1 = jobs.1.take().map(|job| job());
    run_both(&mut first, &mut second);
    results.0.zip(results.1).expect("both tasks have run")
}

/// Like [`run_tasks`], it is not generic, so that rayon's machinery is compiled once.
fn run_both(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    let scope = Scope::enter(None);
    pool::join(&mut || scope.run_task(a), &mut || scope.run_task(b));
}

fn run_tasks<'a>(count: usize, next: &mut (dyn FnMut() -> Option<&'a mut dyn Task> + Send)) {
    let (scope, next) = (Scope::enter(None), Mutex::new(next));
    pool::run_tasks(count, &|| {
        let task = next.lock().unwrap_or_else(PoisonError::into_inner)();
        task.map(|task| scope.run_task(&mut || task.run())).is_some()
    });
}

fn tabulate_at_once<R: Send>(
    length: usize,
    grain: usize,
    value: impl Fn(usize) -> R + Sync + Send,
) -> Vec<R> {
    checkpoint();
    let _scope = Scope::enter(None);
    pool::tabulate(length, grain, value)
}

/// Maps jobs that are each worth a task.
pub fn map_each<T: Send, R: Send>(jobs: Vec<T>, work: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    map_each_if(true, jobs, work)
}

/// Maps jobs, at once if the work is `large`.
pub fn map_each_if<T: Send, R: Send>(
    large: bool,
    jobs: Vec<T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    map_jobs(large, jobs, &work)
}

struct Job<'a, T, R> {
    input: Option<T>,
    output: Option<R>,
    work: &'a (dyn Fn(T) -> R + Sync),
}

trait Task: Send {
    fn run(&mut self);
}

impl<T: Send, R: Send> Task for Job<'_, T, R> {
    fn run(&mut self) {
        self.output = self.input.take().map(self.work);
    }
}

/// This is compiled for each pair of types that any caller has, so it is kept to plain loops, which are far less
/// code than `collect`.
fn map_jobs<T: Send, R: Send>(large: bool, inputs: Vec<T>, work: &(dyn Fn(T) -> R + Sync)) -> Vec<R> {
    let (count, mut jobs) = (inputs.len(), Vec::new());
    let mut outputs = Vec::with_capacity(count);
    for input in inputs {
        if large && count > 1 {
            jobs.push(Job { input: Some(input), output: None, work });
        } else {
            checkpoint();
            outputs.push(work(input));
        }
    }
    if !jobs.is_empty() {
        let mut rest = jobs.iter_mut();
        run_tasks(count, &mut || rest.next().map(|job| job as _));
        for job in &mut jobs {
            outputs.push(job.output.take().expect("every task has run"));
        }
    }
    outputs
}

/// Maps `0..length` in ranges of `size`.
pub fn map_ranges<R: Send>(
    length: usize,
    size: usize,
    work: impl Fn(Range<usize>) -> R + Sync + Send,
) -> Vec<R> {
    map_each(ranges(length, size), work)
}

fn ranges(length: usize, size: usize) -> Vec<Range<usize>> {
    (0..length).step_by(size).map(|start| start..length.min(start + size)).collect()
}

/// Maps the positions of some weights, in ranges that each weigh about `size`, so that heavy items get a task each.
///
/// ```
/// assert_eq!(polysect_spatial::map_weighed([1, 1, 9, 9, 1].into_iter(), 5, |range| range), [0..3, 3..4, 4..5]);
/// ```
pub fn map_weighed<R: Send>(
    weights: impl ExactSizeIterator<Item = usize>,
    size: usize,
    work: impl Fn(Range<usize>) -> R + Sync + Send,
) -> Vec<R> {
    let (mut ranges, mut start, mut held, length) = (Vec::new(), 0, 0, weights.len());
    for (end, weight) in (1..).zip(weights) {
        held += weight;
        if held >= size || end == length {
            ranges.push(start..end);
            (start, held) = (end, 0);
        }
    }
    map_each(ranges, work)
}

/// Maps `items` in chunks of `size`.
pub fn map_chunks<T: Sync, R: Send>(
    items: &[T],
    size: usize,
    work: impl Fn(&[T]) -> R + Sync + Send,
) -> Vec<R> {
    map_ranges(items.len(), size, |range| work(&items[range]))
}

/// Maps each item, in tasks of `size`.
pub fn map_items<T: Sync, R: Copy + Send + Sync>(
    items: &[T],
    size: usize,
    work: impl Fn(&T) -> R + Sync + Send,
) -> Vec<R> {
    concat(map_chunks(items, size, |items| items.iter().map(&work).collect()))
}

/// Divides `items` into consecutive parts of the given lengths, and works on each with its position.
pub fn for_each_part<T: Send, R: Send>(
    mut items: &mut [T],
    lengths: impl Iterator<Item = usize>,
    work: impl Fn(usize, &mut [T]) -> R + Sync + Send,
) -> Vec<R> {
    let parts = lengths.map(|length| items.split_off_mut(..length).unwrap_or_default()).enumerate().collect();
    map_each(parts, |(position, part)| work(position, part))
}

/// The values of a cheap function on `0..length`.
pub fn tabulate<R: Send>(length: usize, value: impl Fn(usize) -> R + Sync + Send) -> Vec<R> {
    if length <= GRAIN {
        (0..length).map(value).collect()
    } else {
        tabulate_at_once(length, GRAIN / 4, value)
    }
}

/// Like `vec![value; length]`, but all threads share the page faults.
pub fn filled<T: Copy + Send + Sync>(value: T, length: usize) -> Vec<T> {
    if length <= 8 * GRAIN { vec![value; length] } else { tabulate_at_once(length, 4 * GRAIN, |_| value) }
}

/// The items of all parts. If the first has room for all it is kept; and many are copied by all threads.
pub fn concat<T: Copy + Send + Sync>(mut parts: Vec<Vec<T>>) -> Vec<T> {
    if parts.first().is_some_and(|first| first.capacity() >= parts.iter().map(Vec::len).sum()) {
        let mut all = std::mem::take(&mut parts[0]);
        parts[1..].iter().for_each(|part| all.extend_from_slice(part));
        return all;
    }
    let length = parts.iter().map(Vec::len).sum();
    let Some(&first) = parts.iter().flatten().next().filter(|_| length > 8 * GRAIN) else {
        return parts.concat();
    };
    let (mut all, chunks) =
        (filled(first, length), Vec::from_iter(parts.iter().flat_map(|part| part.chunks(4 * GRAIN))));
    for_each_part(&mut all, chunks.iter().map(|chunk| chunk.len()), |position, part| {
        part.copy_from_slice(chunks[position])
    });
    all
}

/// Chunks of about `size` that keep runs of the `same` items together.
pub fn chunks_by<T>(mut items: &[T], size: usize, same: impl Fn(&T, &T) -> bool) -> Vec<&[T]> {
    let next = || {
        let last = items.get(size).or(items.last())?;
        let start = size.min(items.len());
        items.split_off(..start + items[start..].partition_point(|item| same(item, last)))
    };
    std::iter::from_fn(next).collect()
}

/// Numbers that many threads write, each to places of its own or all with the same value. The end
/// of a parallel stage orders those writes before the next stage's reads.
#[derive(Debug, Default)]
pub struct Slots(Vec<AtomicU32>);

impl Slots {
    /// That many copies of a value.
    pub fn new(length: usize, value: u32) -> Self {
        Self(tabulate(length, |_| AtomicU32::new(value)))
    }

    /// Reads one.
    #[inline(always)]
    pub fn get(&self, index: u32) -> u32 {
        self.0[index as usize].load(Ordering::Relaxed)
    }

    /// Writes one.
    #[inline(always)]
    pub fn set(&self, index: u32, value: u32) {
        self.0[index as usize].store(value, Ordering::Relaxed);
    }

    /// The numbers, once all threads are done.
    pub fn into_vec(self) -> Vec<u32> {
        self.0.into_iter().map(AtomicU32::into_inner).collect()
    }
}
