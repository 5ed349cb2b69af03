//! Merges points that are equal.

use crate::{NONE, concat, first_equal_points, for_each_part, hash_point, map_chunks, starts};

/// Corners for each task. Their table stays in the cache.
const TASK_SIZE: usize = 1 << 13;

/// The different points that some indices use, in the order of their first use, and indices into those.
///
/// ```
/// let welded = polysect_spatial::welded(&[[5.0], [7.0], [9.0], [7.0]], &[3, 0, 1]);
/// assert_eq!(welded, (vec![[7.0], [5.0]], vec![0, 1, 0]));
/// ```
pub fn welded<const D: usize>(points: &[[f64; D]], indices: &[u32]) -> (Vec<[f64; D]>, Vec<u32>) {
    // Most copies of a point are close together in a file, so each task first drops its own.
    let (mut kept, mut numbers): (Vec<_>, Vec<_>) =
        map_chunks(indices, TASK_SIZE, |indices| welded_alone(points, indices)).into_iter().unzip();
    if kept.len() <= 1 {
        return (kept.pop().unwrap_or_default(), numbers.pop().unwrap_or_default());
    }
    let firsts = starts(kept.iter().map(Vec::len));
    let mut kept = concat(kept);
    let (mut places, mut count) = (first_equal_points(&kept), 0);
    for own in 0..places.len() {
        if places[own] as usize == own {
            (kept[count], places[own]) = (kept[own], count as u32);
            count += 1;
        } else {
            places[own] = places[places[own] as usize];
        }
    }
    kept.truncate(count);
    kept.shrink_to_fit();
    let mut numbers = concat(numbers);
    for_each_part(&mut numbers, indices.chunks(TASK_SIZE).map(<[u32]>::len), |task, numbers| {
        numbers.iter_mut().for_each(|number| *number = places[(firsts[task] + *number) as usize])
    });
    (kept, numbers)
}

fn welded_alone<const D: usize>(points: &[[f64; D]], indices: &[u32]) -> (Vec<[f64; D]>, Vec<u32>) {
    let (mut table, mut kept) = (vec![NONE; (2 * indices.len()).next_power_of_two()], Vec::<[f64; D]>::new());
    let (mask, bits) = (table.len() - 1, |point: &[f64; D]| point.map(|x| (x + 0.0).to_bits()));
    let number = |&index: &u32| {
        let point = &points[index as usize];
        let mut slot = hash_point(point) as usize & mask;
        while table[slot] != NONE && bits(&kept[table[slot] as usize]) != bits(point) {
            slot = (slot + 1) & mask;
        }
        if table[slot] == NONE {
            table[slot] = kept.len() as u32;
            kept.push(*point);
        }
        table[slot]
    };
    let numbers = indices.iter().map(number).collect();
    (kept, numbers)
}
