/// Union-find in which a set is named by its least member.
///
/// ```
/// let mut sets = polysect_spatial::DisjointSets::new(4);
/// sets.unite(3, 1);
/// assert_eq!(sets.into_numbers(), (vec![0, 1, 2, 1], 3));
/// ```
#[derive(Clone, Debug, Default)]
pub struct DisjointSets(Vec<u32>);

impl DisjointSets {
    /// Each of `0..count` in a set of its own.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The least member of a member's set.
    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        loop {
            let parent = self.0[member as usize];
            let grandparent = self.0[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
    }

    /// Unites the sets of two members, and tells whether they were apart.
    #[inline]
    pub fn unite(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }

    /// Unites any number of members, and counts the sets that this does away with.
    #[inline]
    pub fn unite_all(&mut self, mut members: impl Iterator<Item = u32>) -> usize {
        let Some(mut root) = members.next().map(|first| self.find(first)) else { return 0 };
        let mut count = 0;
        for member in members {
            let other = self.find(member);
            count += usize::from(other != root);
            self.0[root.max(other) as usize] = root.min(other);
            root = root.min(other);
        }
        count
    }

    /// For each member its set's number, in the order of least members, and the number of sets.
    pub fn into_numbers(mut self) -> (Vec<u32>, usize) {
        let mut count = 0;
        for member in 0..self.0.len() {
            let parent = self.0[member] as usize;
            self.0[member] = if parent == member { count } else { self.0[parent] };
            count += u32::from(parent == member);
        }
        (self.0, count as usize)
    }
}
