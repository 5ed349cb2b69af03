//! A one-pass sweep from left to right.
//!
//! The sweep line meets the polygon in intervals. Each has a front: the chain of corners, from its
//! lower edge to its upper edge, behind which all is tiled. A new corner fans out to as much of the
//! front as it sees. Every triangle is tested to be counter-clockwise and every front to close, so
//! an invalid polygon gives `None`.

use polysect_spatial::NONE;

use super::{Corners, Tiling};

/// A polygon edge, by its corners in sweep order.
#[derive(Clone, Copy)]
struct Edge {
    left: u32,
    right: u32,
    /// Whether the inside is above it.
    floor: bool,
    /// For a floor, the front of the interval above.
    front: Front,
}

#[derive(Clone, Copy, Default)]
struct Front {
    bottom: u32,
    top: u32,
    /// The rightmost link, which every later corner in the interval sees.
    peak: u32,
}

#[derive(Clone, Copy)]
struct Link {
    corner: u32,
    up: u32,
    down: u32,
    /// The half-edge behind the front between this link and the next one up.
    behind: u32,
}

#[derive(Default)]
pub(super) struct Sweep {
    order: Vec<u32>,
    /// For each corner, the position in `order` of the first corner at its point.
    event: Vec<u32>,
    previous: Vec<u32>,
    /// The edges on the sweep line from the bottom up: floors and ceilings in turn.
    active: Vec<Edge>,
    starting: Vec<Edge>,
    links: Vec<Link>,
}

impl Sweep {
    /// The corners that the last run found at the same point as another, each with that other.
    pub(super) fn coincident(&self) -> impl Iterator<Item = [u32; 2]> {
        self.order
            .iter()
            .map(|&corner| [corner, self.order[self.event[corner as usize] as usize]])
            .filter(|pair| pair[0] != pair[1])
    }

    pub(super) fn run<C: Corners + ?Sized>(
        &mut self,
        corners: &C,
        next: &[u32],
        tiling: &mut Tiling,
    ) -> Option<()> {
        tiling.triangles.clear();
        tiling.twins.clear();
        self.active.clear();
        self.links.clear();
        self.order.clear();
        self.order.extend(0..next.len() as u32);
        self.order.sort_unstable_by(|&a, &b| corners.compare(a, b));
        self.event.resize(next.len(), 0);
        self.previous.resize(next.len(), 0);
        let mut event = 0;
        for (position, &corner) in self.order.iter().enumerate() {
            if position > 0 && corners.compare(self.order[position - 1], corner).is_ne() {
                event = position;
            }
            self.event[corner as usize] = event as u32;
            self.previous[next[corner as usize] as usize] = corner;
        }
        let mut position = 0;
        while position < next.len() {
            let (here, mut ending) = (position as u32, 0);
            self.starting.clear();
            while let Some(&corner) =
                self.order.get(position).filter(|&&corner| self.event[corner as usize] == here)
            {
                position += 1;
                for (other, floor) in [(self.previous[corner as usize], false), (next[corner as usize], true)]
                {
                    match self.event[other as usize] {
                        there if there < here => ending += 1,
                        there if there > here => self.starting.push(Edge {
                            left: corner,
                            right: other,
                            floor,
                            front: Front::default(),
                        }),
                        _ if other == corner => {}
                        _ => return None,
                    }
                }
            }
            self.pass(corners, self.order[here as usize], ending, tiling)?;
        }
        self.active.is_empty().then_some(())
    }

    /// Moves the sweep line over one point.
    fn pass<C: Corners + ?Sized>(
        &mut self,
        corners: &C,
        corner: u32,
        ending: usize,
        tiling: &mut Tiling,
    ) -> Option<()> {
        // By insertion, which is quick on two edges and puts a slit's ceiling below its floor.
        for sorted in 1..self.starting.len() {
            for place in (1..=sorted).rev() {
                let (lower, upper) = (self.starting[place - 1], self.starting[place]);
                let turn = corners.orient(corner, lower.right, upper.right);
                if turn.is_positive() || (turn.is_zero() && upper.floor) {
                    break;
                }
                self.starting.swap(place - 1, place);
            }
        }
        let ends_here = |edge: &Edge| self.event[edge.right as usize] == self.event[corner as usize];
        let start = self.active.partition_point(|edge| {
            !ends_here(edge) && corners.orient(edge.left, edge.right, corner).is_positive()
        });
        let end = start + ending;
        let alternate =
            self.starting.iter().enumerate().all(|(i, edge)| edge.floor == ((start + i) % 2 == 0));
        // With the edge below, which the search has tested, this shows that no two edges cross.
        let is_under = |edge: &Edge| corners.orient(edge.left, edge.right, corner).is_negative();
        if !alternate
            || !self.active.get(end).is_none_or(is_under)
            || !self.active.get(start..end)?.iter().all(ends_here)
            || (ending + self.starting.len()) % 2 == 1
        {
            return None;
        }

        let mut fronts = Fronts { links: &mut self.links, tiling, corners };
        let (mut below, mut above) = (None, None);
        if ending == 0 && start % 2 == 1 {
            let own = |edge: Option<&Edge>| edge.map_or(corner, |edge| edge.left);
            let (lower, upper) = fronts.split(
                self.active[start - 1].front,
                own(self.starting.first()),
                own(self.starting.last()),
            );
            (below, above) = (Some(lower), Some(upper));
        } else if ending > 0 {
            if start % 2 == 1 {
                below = Some(fronts.add_at_top(self.active[start - 1].front, self.active[start].right, NONE));
            }
            for floor in (start.next_multiple_of(2)..end).step_by(2) {
                let front = fronts.add_at_bottom(self.active[floor].front, self.active[floor].right, NONE);
                if floor + 1 == end {
                    above = Some(front);
                } else {
                    fronts.close(front)?;
                }
            }
        }
        if self.starting.is_empty() {
            below = below.zip(above).map(|(lower, upper)| fronts.merge(lower, upper));
        }
        let count = self.starting.len();
        for (i, edge) in self.starting.iter_mut().enumerate().filter(|(_, edge)| edge.floor) {
            edge.front = if i + 1 == count { above? } else { fronts.open(edge.left) };
        }
        if let Some(front) = below {
            self.active[start - 1].front = front;
        }
        if count == ending {
            self.active[start..end].copy_from_slice(&self.starting);
        } else {
            self.active.splice(start..end, self.starting.iter().copied());
        }
        Some(())
    }
}

struct Fronts<'a, C: ?Sized> {
    links: &'a mut Vec<Link>,
    tiling: &'a mut Tiling,
    corners: &'a C,
}

impl<C: Corners + ?Sized> Fronts<'_, C> {
    fn push(&mut self, link: Link) -> u32 {
        self.links.push(link);
        self.links.len() as u32 - 1
    }

    fn open(&mut self, corner: u32) -> Front {
        let link = self.push(Link { corner, up: NONE, down: NONE, behind: NONE });
        Front { bottom: link, top: link, peak: link }
    }

    /// Joins `corner` to the front between `lower` and the next link up, if it sees that stretch.
    /// Gives the new half-edges below and above.
    fn tile(&mut self, lower: u32, corner: u32) -> Option<(u32, u32)> {
        let Link { corner: low, up, behind, .. } = self.links[lower as usize];
        let high = self.links[up as usize].corner;
        self.corners.orient(low, corner, high).is_positive().then(|| {
            let first = self.tiling.twins.len() as u32;
            self.tiling.triangles.push([low, corner, high]);
            self.tiling.twins.extend([NONE; 3]);
            self.tiling.link(first + 2, behind);
            (first, first + 1)
        })
    }

    /// `behind` is what lies across the edge from the front's bottom to the corner.
    fn add_at_bottom(&mut self, front: Front, corner: u32, mut behind: u32) -> Front {
        let mut end = front.bottom;
        while end != front.top {
            let Some((below, above)) = self.tile(end, corner) else { break };
            self.tiling.link(below, behind);
            (behind, end) = (above, self.links[end as usize].up);
        }
        let link = self.push(Link { corner, up: end, down: NONE, behind });
        self.links[end as usize].down = link;
        Front { bottom: link, top: front.top, peak: link }
    }

    fn add_at_top(&mut self, front: Front, corner: u32, mut behind: u32) -> Front {
        let mut end = front.top;
        while end != front.bottom {
            let lower = self.links[end as usize].down;
            let Some((below, above)) = self.tile(lower, corner) else { break };
            self.tiling.link(above, behind);
            (behind, end) = (below, lower);
        }
        let link = self.push(Link { corner, up: NONE, down: end, behind: NONE });
        (self.links[end as usize].up, self.links[end as usize].behind) = (link, behind);
        Front { bottom: front.bottom, top: link, peak: link }
    }

    /// Divides a front by a diagonal from its peak to a corner inside its interval. If neither side of
    /// the diagonal is tiled at once, its half-edges are not linked, which only spares it from flips.
    fn split(&mut self, front: Front, lower_corner: u32, upper_corner: u32) -> (Front, Front) {
        let first_new = self.tiling.twins.len() as u32;
        let twin = self.push(self.links[front.peak as usize]);
        let top = if front.top == front.peak { twin } else { front.top };
        if top != twin {
            let above = self.links[twin as usize].up;
            self.links[above as usize].down = twin;
        }
        let upper = self.add_at_bottom(Front { bottom: twin, top, peak: twin }, upper_corner, NONE);
        let tiled_above = self.tiling.twins.len() as u32 > first_new;
        let first_lower = self.tiling.twins.len() as u32;
        let lower_front = Front { bottom: front.bottom, top: front.peak, peak: front.peak };
        let lower = self.add_at_top(lower_front, lower_corner, if tiled_above { first_new } else { NONE });
        if !tiled_above && self.tiling.twins.len() as u32 > first_lower {
            self.links[upper.bottom as usize].behind = first_lower + 1;
        }
        (lower, upper)
    }

    /// Joins two fronts whose ends are at one point.
    fn merge(&mut self, lower: Front, upper: Front) -> Front {
        let Link { up, behind, .. } = self.links[upper.bottom as usize];
        (self.links[lower.top as usize].up, self.links[lower.top as usize].behind) = (up, behind);
        self.links[up as usize].down = lower.top;
        Front { bottom: lower.bottom, top: upper.top, peak: lower.top }
    }

    /// Where an interval ends, nothing but its upper edge may be left of the front.
    fn close(&self, front: Front) -> Option<()> {
        (self.links[front.bottom as usize].up == front.top).then_some(())
    }
}
