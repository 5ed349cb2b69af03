//! Keeps the loops of a large facet apart, so that a step copies only those that it is near.
//!
//! A facet's winding number is the sum of its loops'. So each loop can be a facet of its own, a *part*, and a hole is
//! then one that counts negatively. Volumes and rays add up as before. Before a step, the parts that meet the tool's box
//! become one facet; the others count for nothing within that box. Without this, drilling a plate hole by hole would copy
//! all its holes each time.

use polysect_spatial::Extent;

use super::loops::Batch;
use super::records::*;
use super::{Run, Store};
use crate::Error;

/// Loops are set apart once they have this many corners together.
const MANY_CORNERS: usize = 1 << 7;
/// A tool with more than this share of the base's corners costs more than copying the base's facets does.
const SMALL_TOOL: usize = 8;

/// A polygon that may be regrouped.
#[derive(Clone, Copy)]
struct Member {
    id: FacetId,
    facet: Facet,
    facing: Facing,
    is_touched: bool,
}

impl Store {
    /// Prepares the base for a step with a tool of some weight, which stays within a box.
    pub fn gather_near(&mut self, window: Extent<3>, tool_weight: usize) -> Result<(), Error> {
        let may_divide = SMALL_TOOL * tool_weight < self.weight && self.tables.corners.len() > MANY_CORNERS;
        if !self.has_parts && !may_divide {
            return Ok(());
        }
        let is_large =
            |facet: Facet| may_divide && facet.weight() > MANY_CORNERS && !facet.is_nearly_coplanar();
        let members = self.members(self.index.meeting(false, window), |facet| {
            (facet.is_part() || is_large(facet)) && self.tables.extent(facet).meets(&window)
        });
        self.regroup(&members, Some(window))
    }

    /// Makes each of the base's polygons one facet again, and tells whether any may have been several.
    pub fn join_parts(&mut self) -> Result<bool, Error> {
        if !std::mem::take(&mut self.has_parts) {
            return Ok(false);
        }
        let members = self.members(self.index.meeting(false, Extent::EVERYTHING), Facet::is_part);
        self.regroup(&members, None)?;

        Ok(true)
    }

    /// The wanted polygons of some runs, with those of one origin and plane together.
    fn members<'a>(
        &self,
        runs: impl Iterator<Item = &'a Run>,
        wanted: impl Fn(Facet) -> bool,
    ) -> Vec<Member> {
        let mut members = Vec::new();
        for run in runs {
            for (id, (_, facet)) in run.facets().zip(self.tables.alive(run)) {
                if let Outline::Polygon { facing, .. } = facet.outline()
                    && wanted(facet)
                {
                    members.push(Member { id, facet, facing, is_touched: run.touched & run.bit(id) != 0 });
                }
            }
        }
        members.sort_by_key(Member::family);
        members
    }

    /// Makes one facet of the loops of each family that meet a window, and a part of each other loop. Without a window,
    /// the members are whole families.
    fn regroup(&mut self, members: &[Member], window: Option<Extent<3>>) -> Result<(), Error> {
        let (mut batch, mut removed) = (Batch::default(), Vec::new());
        for family in members.chunk_by(|a, b| a.family() == b.family()) {
            let corners = family.iter().filter_map(|member| match member.facet.outline() {
                Outline::Polygon { corners, .. } => Some(self.tables.corners.slice(corners)),
                Outline::Triangle(_) => None,
            });
            let is_near = |ring: &&[Corner]| {
                window.is_none_or(|window| {
                    Extent::of(ring.iter().map(|it| self.tables.at(it.point))).meets(&window)
                })
            };
            let loops = corners.flat_map(|corners| corners.split_inclusive(|corner| corner.ends_loop()));
            let (near, far): (Vec<_>, Vec<_>) = loops.partition(is_near);
            if window.is_some()
                && family.len() == 1
                && far.iter().map(|ring| ring.len()).sum::<usize>() < MANY_CORNERS
            {
                continue;
            }
            let (model, is_touched) =
                (family[0].facet.as_part(window.is_some()), family.iter().any(|it| it.is_touched));
            for loops in far.chunks(1).chain([near.as_slice()]) {
                let start = batch.corners.len();
                loops.iter().for_each(|ring| batch.corners.extend_from_slice(ring));
                batch.close(start, model, family[0].facing, is_touched);
            }
            removed.extend(family.iter().map(|member| member.id));
            self.has_parts |= window.is_some();
        }
        if removed.is_empty() {
            return Ok(());
        }
        removed.sort_unstable();
        self.remove(&removed);
        self.index.groups.retain(|group| !group.runs().is_empty());
        self.add(&[batch], false)
    }
}

impl Member {
    fn family(&self) -> (OriginId, PlaneId, bool) {
        (self.facet.origin(), self.facing.plane, self.facing.is_flipped)
    }
}
