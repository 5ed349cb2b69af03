use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

/// New numbers for some of many things, at a cost that follows the few.
pub enum Renumbering {
    /// Each number plus one, so that the array comes from zeroed pages.
    Dense(Vec<Option<NonZeroU32>>),
    /// By the old numbers.
    Sparse(FxHashMap<u32, u32>),
}

impl Renumbering {
    /// For `total` things, of which about `expected` get a number.
    pub fn new(total: usize, expected: usize) -> Self {
        // Clearing this many entries takes as long as one lookup in a hash map.
        const ENTRIES_PER_LOOKUP: usize = 64;
        if total <= ENTRIES_PER_LOOKUP * expected {
            Self::Dense(vec![None; total])
        } else {
            Self::Sparse(FxHashMap::with_capacity_and_hasher(expected, Default::default()))
        }
    }

    /// The new number, if it has one.
    #[inline(always)]
    pub fn get(&self, old: usize) -> Option<usize> {
        match self {
            Self::Dense(numbers) => numbers[old].map(|number| number.get() as usize - 1),
            Self::Sparse(numbers) => numbers.get(&(old as u32)).map(|&number| number as usize),
        }
    }

    /// Gives the number that it had.
    #[inline(always)]
    pub fn replace(&mut self, old: usize, new: u32) -> Option<u32> {
        match self {
            Self::Dense(numbers) => {
                numbers[old].replace(NonZeroU32::MIN.saturating_add(new)).map(|number| number.get() - 1)
            }
            Self::Sparse(numbers) => numbers.insert(old as u32, new),
        }
    }

    /// The new number, which `new` gives if there is none yet.
    #[inline(always)]
    pub fn get_or_insert(&mut self, old: usize, new: impl FnOnce() -> usize) -> usize {
        match self {
            Self::Dense(numbers) => {
                numbers[old].get_or_insert_with(|| NonZeroU32::MIN.saturating_add(new() as u32)).get()
                    as usize
                    - 1
            }
            Self::Sparse(numbers) => *numbers.entry(old as u32).or_insert_with(|| new() as u32) as usize,
        }
    }
}

/// The items that some indices use, in the order of their first use. The indices are changed to match.
///
/// ```
/// let mut indices = [7, 3, 7];
/// assert_eq!((polysect_spatial::used_items(&mut indices, |old| old), indices), (vec![7, 3], [0, 1, 0]));
/// ```
pub fn used_items<T>(indices: &mut [u32], item: impl Fn(usize) -> T) -> Vec<T> {
    let (least, most) =
        indices.iter().fold((u32::MAX, 0), |all, &index| (all.0.min(index), all.1.max(index)));
    let (mut numbers, mut used) =
        (Renumbering::new(most.saturating_sub(least) as usize + 1, indices.len()), Vec::new());
    for index in indices {
        *index = numbers.get_or_insert((*index - least) as usize, || {
            used.push(item(*index as usize));
            used.len() - 1
        }) as u32;
    }
    used
}
