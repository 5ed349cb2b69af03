use std::ops::{Index, Range};

/// Many lists in one array.
///
/// ```
/// use polysect_spatial::Lists;
///
/// let by_owner = Lists::grouped(2, [(1, 'a'), (0, 'b'), (1, 'c')].into_iter());
/// assert_eq!((&by_owner[0], &by_owner[1]), (&['b'][..], &['a', 'c'][..]));
/// ```
#[derive(Clone, Debug)]
pub struct Lists<T> {
    /// The items of one list after another.
    pub items: Vec<T>,
    /// Where each list starts, and where the last ends.
    pub offsets: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), offsets: vec![0] }
    }
}

impl<T> Lists<T> {
    /// No lists, with room for this many.
    #[inline]
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut offsets = Vec::with_capacity(lists + 1);
        offsets.push(0);
        Self { items: Vec::with_capacity(items), offsets }
    }

    /// Puts each item in the list of its number, keeping their order.
    pub fn grouped(count: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self
    where
        T: Copy + Default,
    {
        let mut offsets = vec![0u32; count + 2];
        entries.clone().for_each(|(list, _)| offsets[list as usize + 2] += 1);
        for list in 2..offsets.len() {
            offsets[list] += offsets[list - 1];
        }
        let mut items = vec![T::default(); offsets[count + 1] as usize];
        entries.for_each(|(list, item)| {
            let place = &mut offsets[list as usize + 1];
            items[*place as usize] = item;
            *place += 1;
        });
        offsets.pop();
        Self { items, offsets }
    }

    /// The lists of all parts, in order.
    pub fn concat(parts: Vec<Self>) -> Self
    where
        T: Copy + Send + Sync,
    {
        let mut offsets = Vec::with_capacity(parts.iter().map(Self::len).sum::<usize>() + 1);
        offsets.push(0);
        for part in &parts {
            let base = offsets[offsets.len() - 1];
            offsets.extend(part.offsets[1..].iter().map(|offset| base + offset));
        }
        Self { items: super::concat(parts.into_iter().map(|part| part.items).collect()), offsets }
    }

    /// The number of lists.
    #[inline]
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether there is no list.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where a list is among the items.
    #[inline]
    pub fn span(&self, list: usize) -> Range<usize> {
        self.offsets[list] as usize..self.offsets[list + 1] as usize
    }

    /// The lists in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|list| &self[list])
    }

    /// Makes a list of the items that were pushed since the last one.
    #[inline]
    pub fn close(&mut self) {
        self.offsets.push(self.items.len() as u32);
    }

    /// Adds a list.
    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.close();
    }

    /// Removes all lists, and keeps their memory.
    #[inline]
    pub fn clear(&mut self) {
        self.items.clear();
        self.offsets.truncate(1);
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.span(list)]
    }
}
