//! An array that only grows, and whose copies share what they have in common.

use std::ops::Range;
use std::sync::Arc;

/// A copy takes time for the logarithm of the length. What is added at once stays in one segment.
#[derive(Clone, Debug)]
pub(crate) struct Shared<T> {
    /// Nearly all items are here, where one comparison finds them.
    first: Arc<Vec<T>>,
    /// Each of these is less than half as long as the one before, but for the last.
    later: Vec<Segment<T>>,
}

#[derive(Clone, Debug)]
struct Segment<T> {
    start: usize,
    items: Arc<Vec<T>>,
}

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for Shared<T> {
    fn from(items: Vec<T>) -> Self {
        Arc::new(items).into()
    }
}

impl<T> From<Arc<Vec<T>>> for Shared<T> {
    fn from(first: Arc<Vec<T>>) -> Self {
        Self { first, later: Vec::new() }
    }
}

impl<T: Clone> Shared<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.later.last().map_or(self.first.len(), |last| last.start + last.items.len())
    }

    /// The items from `index` to the end of its segment.
    #[inline(always)]
    fn tail(&self, index: usize) -> &[T] {
        if index < self.first.len() {
            return &self.first[index..];
        }
        let segment = self.later.iter().rfind(|segment| segment.start <= index);
        segment.map_or(&[], |segment| &segment.items[index - segment.start..])
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &T {
        &self.tail(index)[0]
    }

    /// Items that were added together.
    #[inline(always)]
    pub fn slice(&self, range: Range<usize>) -> &[T] {
        &self.tail(range.start)[..range.len()]
    }

    pub fn segments(&self) -> impl Iterator<Item = &[T]> + Clone {
        [self.first.as_slice()].into_iter().chain(self.later.iter().map(|segment| segment.items.as_slice()))
    }

    /// The last segment, for adding to. A new one is begun if a copy shares it, or if it would have to
    /// move for the sake of `more` items that are few beside it.
    pub fn open(&mut self, more: usize) -> &mut Vec<T> {
        /// Up to this length, moving a segment costs less than looking items up in another.
        const SHORT: usize = 1 << 14;
        let last = self.later.last_mut().map_or(&mut self.first, |last| &mut last.items);
        let has_room =
            |items: &mut Vec<T>| items.len() < SHORT.max(more) || items.capacity() - items.len() >= more;
        if !Arc::get_mut(last).is_some_and(has_room) {
            self.merge_short_segments();
            self.later.push(Segment { start: self.len(), items: Arc::default() });
        }
        let items = Arc::make_mut(self.later.last_mut().map_or(&mut self.first, |last| &mut last.items));
        items.reserve(more);
        items
    }

    pub fn reserve(&mut self, more: usize) {
        if more > 0 {
            self.open(more);
        }
    }

    pub fn extend(&mut self, items: &[T]) {
        if !items.is_empty() {
            self.open(items.len()).extend_from_slice(items);
        }
    }

    /// The same, without a copy if they are the first.
    pub fn adopt(&mut self, items: Vec<T>) {
        if self.len() == 0 && !items.is_empty() { *self = items.into() } else { self.extend(&items) }
    }

    /// Adds all of another array, each item changed.
    pub fn extend_mapped(&mut self, other: &Self, change: impl Fn(&T) -> T) {
        if other.len() > 0 {
            let target = self.open(other.len());
            other.segments().for_each(|items| target.extend(items.iter().map(&change)));
        }
    }

    /// Adds all of another array. A long one is shared, not copied.
    pub fn append(&mut self, other: &Self) {
        /// From this length on, the copy costs more than the lookups in one more segment.
        const LONG: usize = 1 << 16;
        if other.later.is_empty() && other.len() >= LONG && self.later.is_empty() {
            self.later.push(Segment { start: self.len(), items: other.first.clone() });
        } else {
            self.extend_mapped(other, T::clone);
        }
    }

    fn merge_short_segments(&mut self) {
        /// The segments of two large operands are left apart, unless there get to be this many.
        const MANY: usize = 3;
        while let Some(last) = self.later.pop() {
            let is_few = self.later.len() < MANY;
            let before = self.later.last_mut().map_or(&mut self.first, |before| &mut before.items);
            if before.len() > 2 * last.items.len() || (is_few && last.items.len() > 1 << 14) {
                self.later.push(last);
                return;
            }
            match Arc::get_mut(before) {
                Some(items) => items.extend_from_slice(&last.items),
                None => *before = Arc::new([before.as_slice(), &last.items].concat()),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_keep_their_items_while_others_grow_in_few_segments() {
        let mut versions = vec![Shared::from(vec![0usize])];
        for step in 1..2000 {
            let mut next = versions[step - 1].clone();
            next.extend(&[2 * step - 1, 2 * step]);
            versions.push(next);
        }
        for (step, version) in versions.iter().enumerate().step_by(37) {
            assert!(version.segments().flatten().copied().eq(0..=2 * step));
            assert!(version.later.len() <= 12);
            assert!(
                (1..=step).all(|step| version.slice(2 * step - 1..2 * step + 1) == [2 * step - 1, 2 * step])
            );
        }
    }
}
