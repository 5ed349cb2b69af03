//! Which facets a solid has, and boxes around them.
//!
//! Facets are stored in an order that keeps neighbours together, so boxes around consecutive ones serve
//! as a hierarchy that never needs building. A step copies only the groups that it changes.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use polysect_spatial::{Extent, map_ranges};

use super::measure::Cone;
use super::records::FacetId;
use super::run::{RUN, Run};
use super::tables::Tables;

/// Runs in a group.
const GROUP: usize = 32;
/// A run is divided if that makes its boxes so many times smaller.
const LEAP: f64 = 4.0;

/// Where a run leaps across a mesh, as from the end of one row of a grid to the start of the next. Its box
/// would meet all that lies between.
#[inline]
fn leap(extents: &[Extent<3>], whole: &Extent<3>) -> Option<usize> {
    let size = |extent: &Extent<3>| extent.half_size().into_iter().sum::<f64>();
    let limit = size(whole) / LEAP;
    let (mut before, mut lane) = (extents[0], 1);
    if size(&before) + size(&extents[extents.len() - 1]) >= limit {
        return None;
    }
    while size(&before.joined(extents.get(lane)?)) < limit {
        (before, lane) = (before.joined(&extents[lane]), lane + 1);
    }
    (size(&before) + size(&Extent::around(extents[lane..].iter().copied())) < limit).then_some(lane)
}

#[derive(Clone, Debug)]
pub(crate) struct Runs {
    pub runs: Vec<Run>,
    pub cone: OnceLock<Cone>,
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub extent: Extent<3>,
    /// No facet of it is before this one, nor one of an earlier group after it.
    pub first: FacetId,
    /// During a step, whether it is of the operand that was added to the other's tables.
    pub is_tool: bool,
    pub content: Arc<Runs>,
}

impl Group {
    fn new(runs: Vec<Run>, is_tool: bool) -> Self {
        let (extent, first) = (Extent::around(runs.iter().map(|run| run.extent)), runs[0].first);
        Self { extent, first, is_tool, content: Arc::new(Runs { runs, cone: OnceLock::new() }) }
    }

    #[inline(always)]
    pub fn runs(&self) -> &[Run] {
        &self.content.runs
    }

    /// The same facets, after as many others.
    pub fn shifted(&self, shift: usize) -> Self {
        let (mut content, later) =
            ((*self.content).clone(), |facet: FacetId| FacetId::new(facet.index() + shift));
        content.runs.iter_mut().for_each(|run| run.first = later(run.first));
        Self { extent: self.extent, first: later(self.first), is_tool: true, content: Arc::new(content) }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    pub groups: Vec<Group>,
}

impl Index {
    /// Takes in the facets from `first` to the end of the tables.
    pub fn add(
        &mut self,
        tables: &Tables,
        first: usize,
        is_touched: impl Fn(usize) -> bool + Sync,
        is_tool: bool,
    ) {
        let count = tables.facets.len() - first;
        let facets = tables.facets.slice(first..first + count);
        let group = |start: usize| {
            let (mut runs, mut extents) =
                (Vec::with_capacity(GROUP.min(count.div_ceil(RUN))), [Extent::EMPTY; RUN]);
            for start in (start..count.min(start + RUN * GROUP)).step_by(RUN) {
                let own = &facets[start..count.min(start + RUN)];
                extents.iter_mut().zip(own).for_each(|(extent, &facet)| *extent = tables.extent(facet));
                let run = |lanes: Range<usize>| Run {
                    extent: Extent::around(extents[lanes.clone()].iter().copied()),
                    first: FacetId::new(first + start + lanes.start),
                    alive: u8::MAX >> (RUN - lanes.len()),
                    touched: lanes
                        .enumerate()
                        .map(|(bit, lane)| u8::from(is_touched(start + lane)) << bit)
                        .sum(),
                };
                let whole = run(0..own.len());
                match leap(&extents[..own.len()], &whole.extent) {
                    Some(lane) => runs.extend([run(0..lane), run(lane..own.len())]),
                    None => runs.push(whole),
                }
            }
            Group::new(runs, is_tool)
        };
        if count <= RUN * GROUP {
            return self.groups.extend((count > 0).then(|| group(0)));
        }
        let parts = map_ranges(count, 32 * RUN * GROUP, |range| {
            range.step_by(RUN * GROUP).map(group).collect::<Vec<_>>()
        });
        self.groups.extend(parts.into_iter().flatten());
    }

    pub fn side(&self, is_tool: bool) -> impl Iterator<Item = &Group> + Clone {
        self.groups.iter().filter(move |group| group.is_tool == is_tool)
    }

    pub fn runs(&self) -> impl Iterator<Item = &Run> + Clone {
        self.groups.iter().flat_map(Group::runs)
    }

    /// The runs of one operand whose boxes meet a box.
    pub fn meeting(&self, is_tool: bool, extent: Extent<3>) -> impl Iterator<Item = &Run> + Clone {
        let groups = self.side(is_tool).filter(move |group| group.extent.meets(&extent));
        groups.flat_map(Group::runs).filter(move |run| run.extent.meets(&extent))
    }

    pub fn extent(&self, is_tool: bool) -> Extent<3> {
        Extent::around(self.side(is_tool).map(|group| group.extent))
    }

    /// Calls `change` on each run that holds some of the facets, which are in order, with their bits.
    pub fn change(&mut self, mut facets: &[FacetId], mut change: impl FnMut(&mut Run, u8)) {
        while let Some(&first) = facets.first() {
            let position = self.groups.partition_point(|group| group.first <= first) - 1;
            let end = self.groups.get(position + 1).map(|next| next.first);
            let group = &mut self.groups[position];
            let content = Arc::make_mut(&mut group.content);
            let mut own = facets
                .split_off(..facets.partition_point(|&facet| end.is_none_or(|end| facet < end)))
                .unwrap_or_default();
            // From the back, since a short run is followed by another at once.
            for run in content.runs.iter_mut().rev() {
                let theirs =
                    own.split_off(own.partition_point(|&facet| facet < run.first)..).unwrap_or_default();
                if !theirs.is_empty() {
                    change(run, theirs.iter().fold(0, |bits, &facet| bits | run.bit(facet)));
                }
            }
            content.runs.retain(|run| run.alive != 0);
            content.cone = OnceLock::new();
            group.extent = Extent::around(content.runs.iter().map(|run| run.extent));
        }
    }

    pub fn touch_all(&mut self) {
        let runs = self.groups.iter_mut().flat_map(|group| &mut Arc::make_mut(&mut group.content).runs);
        runs.for_each(|run| run.touched = u8::MAX);
    }

    /// Drops the runs of one operand that are not among some, which are in order.
    pub fn retain(&mut self, is_tool: bool, kept: &[Run]) {
        let is_kept = |run: &Run| kept.binary_search_by_key(&run.first, |run| run.first).is_ok();
        self.groups.retain_mut(|group| {
            if group.is_tool != is_tool || group.runs().iter().all(is_kept) {
                return true;
            }
            let runs: Vec<Run> = group.runs().iter().copied().filter(is_kept).collect();
            (!runs.is_empty()).then(|| *group = Group::new(runs, is_tool)).is_some()
        });
    }

    /// Ends a step: makes all groups the solid's own, drops empty ones, and joins small ones at the end.
    /// Those before `first` are known to need nothing.
    pub fn settle_from(&mut self, first: usize) {
        self.groups
            .extract_if(first.., |group| {
                group.is_tool = false;
                group.runs().is_empty()
            })
            .for_each(drop);
        while let [.., before, last] = &mut self.groups[..]
            && before.runs().len() + last.runs().len() <= GROUP
        {
            let content = Arc::make_mut(&mut before.content);
            content.runs.extend_from_slice(last.runs());
            content.cone = OnceLock::new();
            before.extent = before.extent.joined(&last.extent);
            self.groups.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn leap_among(cells: &[f64]) -> Option<usize> {
        let extents = Vec::from_iter(cells.iter().map(|&x| Extent::of([[x, 0.0, 0.0], [x + 1.0, 1.0, 0.0]])));
        leap(&extents, &Extent::around(extents.iter().copied()))
    }

    #[test]
    fn a_run_is_divided_only_where_that_leaves_two_small_boxes() {
        assert_eq!(leap_among(&[97.0, 98.0, 99.0, 0.0, 1.0]), Some(3));
        assert_eq!(leap_among(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]), None);
        assert_eq!(leap_among(&[0.0, 99.0, 1.0, 98.0]), None);
        assert_eq!(leap_among(&[5.0]), None);
    }
}
