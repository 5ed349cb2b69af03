use std::ops::Range;

/// A set of small numbers that knows each one's position in it.
#[derive(Debug)]
pub struct Ranks {
    /// For every 32 numbers, a bit for each member, and how many members are before them.
    words: Vec<[u32; 2]>,
}

impl Ranks {
    /// The positions of the `wanted` items.
    #[inline]
    pub fn of<T>(items: &[T], wanted: impl Fn(&T) -> bool) -> Self {
        let bits =
            |items: &[T]| (0..).zip(items).fold(0, |bits, (bit, item)| bits | u32::from(wanted(item)) << bit);
        let (whole, rest) = items.as_chunks::<32>();
        Self::counted(whole.iter().map(|items| [bits(items), 0]).chain([[bits(rest), 0]]).collect())
    }

    /// The given numbers, which are below `end`.
    pub fn new(end: usize, members: impl Iterator<Item = u32>) -> Self {
        let mut words = vec![[0; 2]; end / 32 + 1];
        members.for_each(|member| words[member as usize / 32][0] |= 1 << (member % 32));
        Self::counted(words)
    }

    fn counted(mut words: Vec<[u32; 2]>) -> Self {
        let mut count = 0;
        for [bits, before] in &mut words {
            (*before, count) = (count, count + bits.count_ones());
        }
        Self { words }
    }

    /// The number of members.
    #[expect(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.words.last().map_or(0, |[bits, before]| (before + bits.count_ones()) as usize)
    }

    /// Whether a number is a member.
    #[inline(always)]
    pub fn holds(&self, number: u32) -> bool {
        self.words[number as usize / 32][0] >> (number % 32) & 1 == 1
    }

    /// How many members are less than a number, which may be the end.
    #[inline(always)]
    pub fn before(&self, number: u32) -> u32 {
        let [bits, before] = self.words[number as usize / 32];
        before + (bits & !(u32::MAX << (number % 32))).count_ones()
    }

    /// How many members are in a range.
    pub fn count_in(&self, range: Range<usize>) -> usize {
        (self.before(range.end as u32) - self.before(range.start as u32)) as usize
    }

    /// The members in a range, in order.
    #[inline]
    pub fn members(&self, range: Range<usize>) -> impl Iterator<Item = u32> {
        let mut word = range.start / 32;
        let mut bits = self.words[word][0] & u32::MAX << (range.start % 32);
        (0..self.count_in(range)).map(move |_| {
            while bits == 0 {
                word += 1;
                bits = self.words[word][0];
            }
            let member = 32 * word as u32 + bits.trailing_zeros();
            bits &= bits - 1;
            member
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_agree_with_counting() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in [0, 1, 31, 32, 33, 64, 500] {
            let flags: Vec<bool> = (0..length).map(|at| random.bool() && !(100..200).contains(&at)).collect();
            let members = |range: Range<usize>| range.filter(|&at| flags[at]).map(|at| at as u32);
            for ranks in [Ranks::of(&flags, |&flag| flag), Ranks::new(length, members(0..length))] {
                assert_eq!(ranks.len(), members(0..length).count());
                for at in 0..=length {
                    assert_eq!(ranks.before(at as u32) as usize, members(0..at).count());
                    assert_eq!(ranks.holds(at as u32), flags.get(at) == Some(&true));
                    assert!(ranks.members(at / 3..at).eq(members(at / 3..at)));
                }
            }
        }
    }
}
