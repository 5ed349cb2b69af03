//! New facets, and how edges that come in any order are linked into their loops.

use polysect_spatial::sort_few_by_number;

use super::records::*;
use super::tables::Tables;
use crate::Error;

/// An edge of a new facet, or several in a row that an old one had.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub from: PointId,
    pub to: PointId,
    pub course: Course,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Course {
    Straight(Carrier),
    /// The edges that leave these of the old corners.
    Copied {
        start: u32,
        end: u32,
    },
}

impl Link {
    #[inline(always)]
    pub fn straight(from: PointId, to: PointId, carrier: Carrier) -> Self {
        Self { from, to, course: Course::Straight(carrier) }
    }
}

/// Facets that are not yet in the tables. Their corners are counted from the first here.
#[derive(Default)]
pub(crate) struct Batch {
    pub facets: Vec<Facet>,
    pub corners: Vec<Corner>,
    pub touched: Vec<bool>,
}

/// With more links than this, they are sorted before they are followed.
const FEW_LINKS: usize = 24;

impl Batch {
    /// Makes a part of `model` of the corners from `start` on, if there are any.
    pub fn close(&mut self, start: usize, model: Facet, facing: Facing, is_touched: bool) {
        if self.corners.len() > start {
            self.facets
                .push(model.with_outline(Outline::Polygon { facing, corners: start..self.corners.len() }));
            self.touched.push(is_touched);
        }
    }

    /// Adds the loops that some links form. Where they touch, any way through bounds the same facet.
    pub fn link(&mut self, links: &mut [Link], old: &[Corner]) -> Result<(), Error> {
        if links.len() > FEW_LINKS {
            return self.link_many(links, old);
        }
        let mut first = 0;
        for done in 0..links.len() {
            let link = links[done];
            self.follow(link, old);
            if link.to == links[first].from {
                self.corners.push(Corner::new(link.to, None));
                first = done + 1;
            } else {
                let next = links[done + 1..].iter().position(|next| next.from == link.to);
                links.swap(done + 1, done + 1 + next.ok_or(OPEN_LOOP)?);
            }
        }
        Ok(())
    }

    fn link_many(&mut self, links: &[Link], old: &[Corner]) -> Result<(), Error> {
        // The link that ends at the k-th point in order goes on with the one that starts at the k-th.
        let sorted = |end: fn(&Link) -> PointId| {
            let mut ends: Vec<(PointId, u32)> = links.iter().map(end).zip(0..).collect();
            sort_few_by_number(&mut ends, |end| end.0.key());
            ends
        };
        let mut next = vec![None; links.len()];
        for (arriving, leaving) in sorted(|link| link.to).into_iter().zip(sorted(|link| link.from)) {
            next[arriving.1 as usize] =
                Some((arriving.0 == leaving.0).then_some(leaving.1).ok_or(OPEN_LOOP)?);
        }
        for first in 0..links.len() {
            let (mut at, start) = (first, self.corners.len());
            while let Some(following) = next[at].take() {
                self.follow(links[at], old);
                at = following as usize;
            }
            if self.corners.len() > start {
                self.corners.push(Corner::new(links[first].from, None));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn follow(&mut self, link: Link, old: &[Corner]) {
        match link.course {
            Course::Straight(carrier) => self.corners.push(Corner::new(link.from, Some(carrier))),
            Course::Copied { start, end } => {
                self.corners.extend_from_slice(&old[start as usize..end as usize])
            }
        }
    }

    /// Leaves some vertices out of the loops from `start` on.
    pub fn drop_corners(&mut self, start: usize, is_dropped: impl Fn(PointId) -> bool) {
        let (mut end, mut first) = (start, start);
        for position in start..self.corners.len() {
            let corner = self.corners[position];
            if !corner.ends_loop() && !is_dropped(corner.point) {
                self.corners[end] = corner;
                end += 1;
            } else if corner.ends_loop() && end > first {
                self.corners[end] = Corner::new(self.corners[first].point, None);
                (end, first) = (end + 1, end + 1);
            }
        }
        self.corners.truncate(end);
    }

    /// Adds a facet of the tables.
    #[inline]
    pub fn push(&mut self, tables: &Tables, facet: Facet, flips: bool, is_touched: bool) {
        match facet.outline() {
            Outline::Triangle([a, b, c]) => {
                self.facets.push(facet.with_outline(Outline::Triangle(if flips {
                    [a, c, b]
                } else {
                    [a, b, c]
                })));
                self.touched.push(is_touched);
            }
            Outline::Polygon { facing, corners } => {
                let (start, corners) = (self.corners.len(), tables.corners.slice(corners));
                if flips {
                    self.corners.extend(reversed(corners))
                } else {
                    self.corners.extend_from_slice(corners)
                }
                self.close(start, facet, facing.flipped_if(flips), is_touched);
            }
        }
    }
}

const OPEN_LOOP: Error = Error::Internal("the edges of a facet do not close");
