//! New numbers for some of many things, at a cost that follows the few.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

pub(crate) enum Renumbering {
    /// Each number plus one, so that the array comes from zeroed pages.
    Dense(Vec<Option<NonZeroU32>>),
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
