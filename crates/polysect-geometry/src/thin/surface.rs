//! Triangles that know their neighbours, in which a vertex can be merged into another.

use polysect_spatial::{Lists, NONE, tabulate};

/// The edge that leaves a corner of a triangle. It is numbered as that corner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct HalfEdge(u32);

impl HalfEdge {
    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn triangle(self) -> usize {
        self.index() / 3
    }

    #[inline(always)]
    pub fn next(self) -> Self {
        Self(if self.0 % 3 == 2 { self.0 - 2 } else { self.0 + 1 })
    }

    #[inline(always)]
    pub fn previous(self) -> Self {
        Self(if self.0.is_multiple_of(3) { self.0 + 2 } else { self.0 - 1 })
    }
}

/// The triangles around a vertex, counter-clockwise.
#[derive(Default)]
pub(super) struct Fan {
    pub centre: u32,
    /// The edge that leaves the centre in each triangle.
    pub spokes: Vec<HalfEdge>,
    /// The neighbours. On a border there is one more of them than of the spokes.
    pub rim: Vec<u32>,
}

impl Fan {
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.rim.len() > self.spokes.len()
    }

    /// The positions in the rim that the centre can go to. A border stays a border.
    pub fn targets(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.rim.len()).step_by(if self.is_open() { self.spokes.len() } else { 1 })
    }

    /// The triangles that a merge leaves, in order around the target: each by its spoke and its two other corners.
    #[inline(always)]
    pub fn kept(&self, target: usize) -> impl Iterator<Item = (HalfEdge, [u32; 2])> + Clone {
        let count = self.rim.len();
        let wrapped = move |at: usize| if at >= count { at - count } else { at };
        (target + 1..target + count - 1)
            .map(move |at| (self.spokes[wrapped(at)], [self.rim[wrapped(at)], self.rim[wrapped(at + 1)]]))
    }
}

#[derive(Clone)]
pub(super) struct Surface {
    /// The vertex at each corner, or `NONE` in a triangle that is gone.
    corners: Vec<u32>,
    /// `NONE` unless just two triangles have the edge, in opposite directions.
    twins: Vec<u32>,
    /// The first edge of each vertex's fan. It is `NONE` if the vertex is gone, or has several fans.
    firsts: Vec<u32>,
}

impl Surface {
    pub fn new(vertices: usize, triangles: &[[u32; 3]]) -> Self {
        let corners = triangles.as_flattened().to_vec();
        let leaving = Lists::grouped(vertices, corners.iter().copied().zip(0u32..));
        let twins = tabulate(corners.len(), |edge| twin_of(HalfEdge(edge as u32), &corners, &leaving));
        let mut surface = Self { corners, twins, firsts: Vec::new() };
        surface.firsts = tabulate(vertices, |vertex| {
            let edges = &leaving[vertex];
            let first = edges.iter().find(|&&edge| surface.twins[edge as usize] == NONE).or(edges.first());
            let is_whole = |&&first: &&u32| surface.around(HalfEdge(first)).count() == edges.len();
            first.filter(is_whole).copied().unwrap_or(NONE)
        });
        surface
    }

    #[inline(always)]
    pub fn tail(&self, edge: HalfEdge) -> u32 {
        self.corners[edge.index()]
    }

    #[inline(always)]
    pub fn head(&self, edge: HalfEdge) -> u32 {
        self.tail(edge.next())
    }

    /// The corner of its triangle that is not on an edge.
    #[inline(always)]
    pub fn apex(&self, edge: HalfEdge) -> u32 {
        self.tail(edge.previous())
    }

    #[inline(always)]
    pub fn twin(&self, edge: HalfEdge) -> Option<HalfEdge> {
        Some(HalfEdge(self.twins[edge.index()])).filter(|twin| twin.0 != NONE)
    }

    #[inline(always)]
    fn around(&self, first: HalfEdge) -> impl Iterator<Item = HalfEdge> {
        std::iter::successors(Some(first).filter(|first| first.0 != NONE), move |edge| {
            self.twin(edge.previous()).filter(|&next| next != first)
        })
    }

    /// The edges that leave a vertex, counter-clockwise, if they make one fan.
    #[inline(always)]
    pub fn spokes(&self, vertex: u32) -> impl Iterator<Item = HalfEdge> {
        self.around(HalfEdge(self.firsts[vertex as usize]))
    }

    pub fn has_fan(&self, vertex: u32) -> bool {
        self.firsts[vertex as usize] != NONE
    }

    /// Replaces `fan` with that of a vertex, and tells whether it has enough triangles to lose one.
    #[inline]
    pub fn gather(&self, centre: u32, fan: &mut Fan) -> bool {
        fan.centre = centre;
        fan.spokes.clear();
        fan.rim.clear();
        for spoke in self.spokes(centre) {
            fan.spokes.push(spoke);
            fan.rim.push(self.head(spoke));
        }
        let last = fan.spokes.last().filter(|last| self.twin(last.previous()).is_none());
        fan.rim.extend(last.map(|&last| self.apex(last)));
        fan.rim.len() > 2
    }

    /// Whether a merge makes no edge or triangle that is there already, and leaves every neighbour a fan.
    pub fn can_merge(&self, fan: &Fan, target: usize) -> bool {
        let (count, vertex) = (fan.rim.len(), fan.rim[target]);
        // The ends of a border are not yet joined, though they follow each other in the rim.
        let is_joined = |at: usize| match at.abs_diff(target) {
            0 | 1 => true,
            gap => gap == count - 1 && !fan.is_open(),
        };
        let is_new = |other: u32| (0..count).any(|at| fan.rim[at] == other && !is_joined(at));
        let would_repeat = |edge: HalfEdge| {
            let [head, apex] = [self.head(edge), self.apex(edge)];
            is_new(head) || is_new(apex) || count == 3 && fan.rim.contains(&head) && fan.rim.contains(&apex)
        };
        self.has_fan(vertex) && !self.spokes(vertex).any(would_repeat)
    }

    pub fn merge(&mut self, fan: &Fan, target: usize) {
        let (vertex, count) = (fan.rim[target], fan.rim.len());
        for (spoke, _) in fan.kept(target) {
            self.corners[spoke.index()] = vertex;
        }
        for &spoke in [target, (target + count - 1) % count].iter().filter_map(|&at| fan.spokes.get(at)) {
            // The triangle's two other edges become one.
            let along = if self.head(spoke) == vertex { spoke } else { spoke.previous() };
            let [from_apex, to_apex] = [along.next(), along.previous()].map(|edge| self.twins[edge.index()]);
            for (edge, twin) in [(from_apex, to_apex), (to_apex, from_apex)] {
                self.twins.get_mut(edge as usize).into_iter().for_each(|slot| *slot = twin);
            }
            let apex = self.apex(along) as usize;
            if self.firsts[apex] == along.previous().0 {
                self.firsts[apex] = from_apex;
            }
            self.corners[3 * spoke.triangle()..][..3].fill(NONE);
        }
        self.firsts[fan.centre as usize] = NONE;
        if self.corners[self.firsts[vertex as usize] as usize] == NONE
            && let Some((spoke, _)) = fan.kept(target).next()
        {
            self.firsts[vertex as usize] = self.rewound(spoke).0;
        }
    }

    /// Replaces `both` with the fan that a neighbour has once a fan's centre is merged into it. Gives an edge of each
    /// triangle that goes, from the centre and back, unless either fan is open.
    pub fn gather_both(&self, fan: &Fan, target: usize, both: &mut Fan) -> Option<[HalfEdge; 2]> {
        let there = *fan.spokes.get(target).filter(|_| !fan.is_open())?;
        let back = self.twin(there)?;
        both.centre = fan.rim[target];
        both.spokes.clear();
        both.spokes.extend(fan.kept(target).map(|kept| kept.0).chain(self.around(back).skip(1)));
        let is_closed = both.spokes.pop().is_some_and(|last| self.apex(last) == fan.centre);
        both.rim.clear();
        both.rim.extend(both.spokes.iter().map(|&spoke| self.head(spoke)));
        (is_closed && both.rim.len() > 2).then_some([there, back])
    }

    /// Puts a vertex that is gone in the place of another.
    pub fn replace(&mut self, old: u32, new: u32) {
        for spoke in Vec::from_iter(self.spokes(old)) {
            self.corners[spoke.index()] = new;
        }
        self.firsts.swap(old as usize, new as usize);
    }

    /// The first edge of the fan that an edge is in.
    fn rewound(&self, start: HalfEdge) -> HalfEdge {
        let earlier = |edge: &HalfEdge| Some(self.twin(*edge)?.next()).filter(|&edge| edge != start);
        std::iter::successors(Some(start), earlier).last().unwrap_or(start)
    }

    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.corners.as_chunks().0.iter().copied().filter(|corners| corners[0] != NONE)
    }
}

/// Looks at the end with fewer edges, so that the hub of a large fan is not searched again and again.
fn twin_of(edge: HalfEdge, corners: &[u32], leaving: &Lists<u32>) -> u32 {
    let [tail, head, apex] = [edge, edge.next(), edge.previous()].map(|edge| corners[edge.index()]);
    let is_from_tail = leaving[tail as usize].len() < leaving[head as usize].len();
    let (near, far) = if is_from_tail { (tail, head) } else { (head, tail) };
    let (mut twin, mut uses) = (NONE, 0);
    for out in leaving[near as usize].iter().copied().map(HalfEdge) {
        for (other, end) in [(out, out.next()), (out.previous(), out.previous())] {
            if corners[end.index()] == far {
                uses += 1;
                twin = if corners[other.index()] == head { other.0 } else { twin };
            }
        }
    }
    if uses == 2 && tail != head && twin / 3 != edge.0 / 3 && apex != tail && apex != head {
        twin
    } else {
        NONE
    }
}
