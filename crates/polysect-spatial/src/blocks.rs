use std::ops::{Index, IndexMut, Range};

/// A power of two, so that indexing is a shift, and small, so that each task wastes little.
const BLOCK: usize = 128;

/// A list that grows and joins others without moving its items, for what is most of a run's memory.
/// A block that is not full leaves a gap in the items' numbers.
#[derive(Debug)]
pub struct Blocks<T>(Vec<Vec<T>>);

impl<T> Default for Blocks<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Blocks<T> {
    /// Adds an item. The first block starts small, since most lists stay short.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.0.last().is_none_or(|block| block.len() == BLOCK) {
            self.add_block();
        }
        let last = self.0.len() - 1;
        self.0[last].push(item);
    }

    #[cold]
    fn add_block(&mut self) {
        self.0.push(Vec::with_capacity(if self.0.is_empty() { BLOCK / 8 } else { BLOCK }));
    }

    /// Keeps the first block's room, so that a short list can be used again without allocating.
    #[inline]
    pub fn clear(&mut self) {
        self.0.truncate(1);
        self.0.shrink_to(4);
        self.0.iter_mut().for_each(Vec::clear);
    }

    /// Takes over the blocks of another list, and leaves that empty.
    pub fn append(&mut self, other: &mut Self) {
        if self.is_empty() {
            std::mem::swap(self, other);
        } else if !other.is_empty() {
            self.0.append(&mut other.0);
        }
    }

    /// The number of items. It takes time for each block.
    pub fn len(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    /// Whether there is no item.
    pub fn is_empty(&self) -> bool {
        self.0.first().is_none_or(Vec::is_empty)
    }

    /// The number after the greatest.
    #[inline]
    pub fn end(&self) -> usize {
        self.0.last().map_or(0, |last| (self.0.len() - 1) * BLOCK + last.len())
    }

    /// The items in order.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flatten()
    }

    /// The items in order, to change them.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().flatten()
    }

    /// The items of the blocks that start in a range of numbers, with their numbers.
    #[inline]
    pub fn numbered(&self, range: Range<usize>) -> impl Iterator<Item = (usize, &T)> {
        (range.start.div_ceil(BLOCK)..range.end.div_ceil(BLOCK))
            .flat_map(|block| (block * BLOCK..).zip(&self.0[block]))
    }
}

impl<T> Index<usize> for Blocks<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, number: usize) -> &T {
        &self.0[number / BLOCK][number % BLOCK]
    }
}

impl<T> IndexMut<usize> for Blocks<T> {
    #[inline(always)]
    fn index_mut(&mut self, number: usize) -> &mut T {
        &mut self.0[number / BLOCK][number % BLOCK]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_division_of_the_numbers_gives_each_item_once() {
        let (mut all, mut count) = (Blocks::default(), 0);
        for length in [0, 5, 128, 0, 300, 1] {
            let mut part = Blocks::default();
            (count..count + length).for_each(|item| part.push(item));
            all.append(&mut part);
            count += length;
        }
        assert_eq!(all.len(), count);
        for middle in [0, 1, 128, 200, all.end()] {
            let numbered: Vec<_> = all.numbered(0..middle).chain(all.numbered(middle..all.end())).collect();
            assert!(numbered.iter().map(|entry| *entry.1).eq(0..count));
            assert!(numbered.iter().all(|&(number, item)| all[number] == *item));
        }
    }
}
