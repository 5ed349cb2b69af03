//! A stable radix sort on 64-bit keys, from the most significant digit down.

use std::cmp::Ordering;
use std::ops::Range;

use super::{Slots, filled, for_each_part, map_each, tabulate};

/// Up to this many items, insertion is quicker than counting.
const FEW: usize = 24;
/// Fewer items than this are sorted before a thread wakes.
const PARALLEL_FROM: usize = 1 << 13;
/// The first pass has up to this many buckets, so that each stays in cache from then on.
const FIRST_PASS_BITS: u32 = 8;
/// Fixed, so that the work is divided alike on any machine.
const TASKS: usize = 32;

/// Maps a range of keys onto bucket numbers, in order.
#[derive(Clone, Copy)]
struct Digit {
    least: u64,
    shift: u32,
    buckets: usize,
}

impl Digit {
    fn new((least, most): (u64, u64), bits: u32) -> Self {
        let span = most.saturating_sub(least);
        let shift = (u64::BITS - span.leading_zeros()).saturating_sub(bits);
        Self { least, shift, buckets: (span >> shift) as usize + 1 }
    }

    fn first(keys: (u64, u64), length: usize) -> Self {
        Self::new(keys, FIRST_PASS_BITS.min(length.ilog2() - 9))
    }

    #[inline(always)]
    fn of(self, key: u64) -> usize {
        ((key - self.least) >> self.shift) as usize
    }
}

fn hull(ranges: impl Iterator<Item = (u64, u64)>) -> (u64, u64) {
    ranges.fold((u64::MAX, 0), |all, range| (all.0.min(range.0), all.1.max(range.1)))
}

/// The items of all parts, ordered by key and otherwise as they came.
///
/// ```
/// use polysect_spatial::{float_key, sort_by_number};
///
/// assert_eq!(sort_by_number(vec![vec![2.5, -1.0], vec![0.0]], |&x| float_key(x)), [-1.0, 0.0, 2.5]);
/// ```
pub fn sort_by_number<T: Copy + Send + Sync>(parts: Vec<Vec<T>>, key: impl Fn(&T) -> u64 + Sync) -> Vec<T> {
    let length: usize = parts.iter().map(Vec::len).sum();
    let Some(&first) = parts.iter().flatten().next().filter(|_| length >= PARALLEL_FROM) else {
        let mut all = super::concat(parts);
        sort_in_cache(&mut all, &key, &mut Vec::new(), &mut Vec::new());
        return all;
    };
    let share = length.div_ceil(TASKS);
    let (mut tasks, mut held): (Vec<Vec<&[T]>>, usize) = (Vec::new(), share);
    for chunk in parts.iter().flat_map(|part| part.chunks(share)) {
        match tasks.last_mut() {
            Some(task) if held < share => task.push(chunk),
            _ => {
                tasks.push(vec![chunk]);
                held = 0;
            }
        }
        held += chunk.len();
    }
    let range_of = |chunk: &&[T]| hull(chunk.iter().map(|item| (key(item), key(item))));
    let ranges = map_each(tasks.iter().collect(), |task| hull(task.iter().map(range_of)));
    let digit = Digit::first(hull(ranges.into_iter()), length);
    sort_tasks(tasks.len(), digit, first, |task| tasks[task].iter().copied().flatten().copied(), &key)
}

/// The positions `0..length` in the order of their codes, which are below 2^30. Unlike [`sort_by_number`], it is
/// as quick on codes that lie in clumps, as those of a surface on a space-filling curve do.
///
/// ```
/// assert_eq!(polysect_spatial::order_by_code(3, |position| [7, 2, 7][position]), [1, 0, 2]);
/// ```
pub fn order_by_code(length: usize, code: impl Fn(usize) -> u32 + Sync + Send) -> Vec<u32> {
    const BITS: usize = 10;
    /// Outside these lengths, clearing the counts or missing the cache costs more than the passes save.
    const SUITED: Range<usize> = 1 << 8..1 << 19;
    let mut keys = tabulate(length, |position| u64::from(code(position)) << 32 | position as u64);
    if SUITED.contains(&length) {
        let digit = |key: u64, pass: usize| (key >> (32 + BITS * pass)) as usize % (1 << BITS);
        let (mut counts, mut spare) = ([[0u32; 1 << BITS]; 3], vec![0; length]);
        keys.iter().for_each(|&key| (0..3).for_each(|pass| counts[pass][digit(key, pass)] += 1));
        for (pass, places) in counts.iter_mut().enumerate() {
            let mut start = 0;
            places.iter_mut().for_each(|place| (*place, start) = (start, start + *place));
            for &key in &keys {
                let place = &mut places[digit(key, pass)];
                spare[*place as usize] = key;
                *place += 1;
            }
            std::mem::swap(&mut keys, &mut spare);
        }
    } else {
        keys = sort_by_number(vec![keys], |&key| key >> 32);
    }
    keys.iter().map(|&key| key as u32).collect()
}

/// The position on a Morton curve of a cell, given ten bits for each axis.
#[inline(always)]
pub fn morton_code([x, y, z]: [u32; 3]) -> u32 {
    let spread = |bits: u32| {
        let bits = (bits | bits << 16) & 0x0300_00ff;
        let bits = (bits | bits << 8) & 0x0300_f00f;
        let bits = (bits | bits << 4) & 0x030c_30c3;
        (bits | bits << 2) & 0x0924_9249
    };
    spread(x) << 2 | spread(y) << 1 | spread(z)
}

/// Sorts the items that `make` gives for all of `0..length`, whose keys are at most `most`. They are
/// made twice, which takes half the memory of keeping them.
pub fn sort_made<T: Copy + Default + Send + Sync, I: Iterator<Item = T>>(
    length: usize,
    most: u64,
    make: impl Fn(Range<usize>) -> I + Sync,
    key: impl Fn(&T) -> u64 + Sync,
) -> Vec<T> {
    if length < PARALLEL_FROM / 2 {
        let mut all = Vec::with_capacity(length);
        make(0..length).for_each(|item| all.push(item));
        sort_few_by_number(&mut all, key);
        return all;
    }
    let items = |task: usize| make(length * task / TASKS..length * (task + 1) / TASKS);
    sort_tasks(TASKS, Digit::first((0, most), length), T::default(), items, &key)
}

fn sort_tasks<T: Copy + Send + Sync, I: Iterator<Item = T>>(
    tasks: usize,
    digit: Digit,
    blank: T,
    items: impl Fn(usize) -> I + Sync,
    key: &(impl Fn(&T) -> u64 + Sync),
) -> Vec<T> {
    let counts = map_each((0..tasks).collect(), |task| {
        let mut counts = vec![0; digit.buckets];
        items(task).for_each(|item| counts[digit.of(key(&item))] += 1);
        counts
    });
    // Each task has places of its own in each bucket.
    let mut all = filled(blank, counts.iter().flatten().sum());
    let (mut places, mut rest) =
        (Vec::from_iter((0..tasks).map(|task| (task, Vec::new()))), all.as_mut_slice());
    for bucket in 0..digit.buckets {
        for ((_, own), counts) in places.iter_mut().zip(&counts) {
            own.push(rest.split_off_mut(..counts[bucket]).unwrap_or_default().iter_mut());
        }
    }
    map_each(places, |(task, mut own)| {
        items(task)
            .for_each(|item| own[digit.of(key(&item))].next().into_iter().for_each(|place| *place = item))
    });
    let lengths = (0..digit.buckets).map(|bucket| counts.iter().map(|counts| counts[bucket]).sum());
    for_each_part(&mut all, lengths, |_, bucket| sort_few_by_number(bucket, key));
    all
}

/// The different ones among some items, in order.
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// Like [`sort_by_number`], in place and on the calling thread.
#[inline]
pub fn sort_few_by_number<T: Copy>(items: &mut [T], key: impl Fn(&T) -> u64) {
    if items.len() > 1 {
        sort_in_cache(items, &key, &mut Vec::new(), &mut Vec::new());
    }
}

fn sort_in_cache<T: Copy>(
    items: &mut [T],
    key: &impl Fn(&T) -> u64,
    spare: &mut Vec<T>,
    ends: &mut Vec<u32>,
) {
    if items.len() > FEW {
        let range = hull(items.iter().map(|item| (key(item), key(item))));
        if range.0 == range.1 {
            return;
        }
        let (digit, base) = (Digit::new(range, (items.len().ilog2() + 1).min(14)), ends.len());
        ends.resize(base + digit.buckets, 0);
        let places = &mut ends[base..];
        items.iter().for_each(|item| places[digit.of(key(item))] += 1);
        let (mut start, mut largest) = (0, 0);
        for place in places.iter_mut() {
            largest = largest.max(*place);
            (*place, start) = (start, start + *place);
        }
        spare.clear();
        spare.extend_from_slice(items);
        for item in spare.iter() {
            let place = &mut places[digit.of(key(item))];
            items[*place as usize] = *item;
            *place += 1;
        }
        let mut start = 0;
        for bucket in (base..base + digit.buckets).take_while(|_| largest as usize > FEW) {
            let end = ends[bucket] as usize;
            if end - start > FEW {
                sort_in_cache(&mut items[start..end], key, spare, ends);
            }
            start = end;
        }
        ends.truncate(base);
    }
    // One pass of insertion finishes all the small buckets.
    for next in 1..items.len() {
        let (item, mut place) = (items[next], next);
        let number = key(&item);
        while place > 0 && key(&items[place - 1]) > number {
            items[place] = items[place - 1];
            place -= 1;
        }
        items[place] = item;
    }
}

/// A stable sort for lists that are mostly short, or whose comparison is costly. The standard sorts are
/// some kilobytes of code for each caller, which a web page must load; here all callers share one.
///
/// ```
/// let mut words = ["three", "one", "two"];
/// polysect_spatial::sort_by_order(&mut words, |a, b| a.len().cmp(&b.len()));
/// assert_eq!(words, ["one", "two", "three"]);
/// ```
#[inline]
pub fn sort_by_order<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    /// Up to this many items, insertion takes no more comparisons than merging.
    const SHORT: usize = 8;
    if items.len() <= SHORT {
        for next in 1..items.len() {
            let is_later = |&place: &usize| compare(&items[place], &items[next]).is_gt();
            let passed = (0..next).rev().take_while(is_later).count();
            (next - passed..next).rev().for_each(|place| items.swap(place, place + 1));
        }
        return;
    }
    let mut sources = sorted_places(items.len(), &|a, b| compare(&items[a], &items[b]));
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

fn sorted_places(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places = Vec::from_iter(0..length);
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// The bits of a float, turned so that they rise with it. The two zeros are equal.
#[inline(always)]
pub fn float_key(value: f64) -> u64 {
    let bits = (value + 0.0).to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

/// Spreads the bits of a number; distinct numbers stay distinct.
#[inline(always)]
pub fn mix(number: u64) -> u64 {
    let number = (number ^ (number >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let number = (number ^ (number >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    number ^ (number >> 32)
}

/// Equal for equal points, and the two zeros are equal.
#[inline(always)]
pub fn hash_point<const D: usize>(point: &[f64; D]) -> u64 {
    point.iter().fold(1, |hash, x| mix(hash.wrapping_add((x + 0.0).to_bits())))
}

/// For each point, the first position at which it occurs.
pub fn first_equal_points<const D: usize>(points: &[[f64; D]]) -> Vec<u32> {
    let keyed = tabulate(points.len(), |i| hash_point(&points[i]) << 32 | i as u64);
    let sorted = sort_by_number(vec![keyed], |&entry| entry >> 32);
    let first = Slots::new(points.len(), 0);
    for group in sorted.chunk_by(|a, b| a >> 32 == b >> 32) {
        for &entry in group {
            let point = &points[entry as u32 as usize];
            let same = group.iter().find(|&&other| other == entry || points[other as u32 as usize] == *point);
            first.set(entry as u32, *same.unwrap_or(&entry) as u32);
        }
    }
    first.into_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorting_by_order_is_stable_for_short_and_long_lists() {
        let mut random = fastrand::Rng::with_seed(2);
        for length in 0..60 {
            let mut items = Vec::from_iter((0..length).map(|i| (random.u8(..10), i)));
            let mut expected = items.clone();
            expected.sort_unstable();
            sort_by_order(&mut items, |a, b| a.0.cmp(&b.0));
            assert_eq!(items, expected);
        }
    }

    #[test]
    fn codes_are_ordered_stably_at_any_length() {
        let mut random = fastrand::Rng::with_seed(3);
        for length in [0, 100, 5000, 1 << 19] {
            let codes = Vec::from_iter((0..length).map(|_| random.u32(..1 << 30) >> random.u32(..30)));
            let mut expected = Vec::from_iter(0..length);
            expected.sort_by_key(|&position| codes[position as usize]);
            assert!(order_by_code(codes.len(), |position| codes[position]) == expected);
        }
    }

    #[test]
    fn sorting_is_stable_for_any_size_and_spread() {
        let mut random = fastrand::Rng::with_seed(1);
        for (length, spread) in [(0, 1), (20, 5), (3000, 40), (50_000, 1), (50_000, 64), (50_000, 12)] {
            let mut key = || random.u64(..) >> random.u32(64 - spread..64);
            let items: Vec<(u64, usize)> = (0..length).map(|i| (key(), i)).collect();
            let mut expected = items.clone();
            expected.sort();
            assert_eq!(
                sort_by_number(items.chunks(777).map(<[_]>::to_vec).collect(), |item| item.0),
                expected
            );
            let made = sort_made(
                length,
                u64::MAX >> (64 - spread),
                |range| items[range].iter().copied(),
                |item| item.0,
            );
            assert_eq!(made, expected);
        }
    }
}
