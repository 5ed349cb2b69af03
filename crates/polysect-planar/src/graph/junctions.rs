//! Gathers the stops at each point where edges touch or more than two cross, and orders the arcs around it.

use std::cmp::Ordering;
use std::ops::Range;

use polysect_predicates::{Site, compare_sites, turn};
use polysect_spatial::{Lists, Slots, chunks_by, hash_point, map_chunks, map_each, sort_by_number};

use super::Graph;

const TASK_SIZE: usize = 1 << 12;

/// An arc's end at a junction.
///
/// Spokes in one direction form a *bundle*. Its arcs coincide from end to end, and the first one,
/// which has the lowest number, stands for them all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spoke {
    pub arc: u32,
    pub junction: u32,
    /// Whether the arc starts here.
    pub leaves: bool,
    /// Whether it is the first of its bundle.
    pub leads: bool,
}

type Direction = [[f64; 2]; 2];

fn compare_directions(a: &Direction, b: &Direction) -> Ordering {
    let is_late = |[from, to]: &Direction| to[1] > from[1] || (to[1] == from[1] && to[0] < from[0]);
    is_late(a).cmp(&is_late(b)).then_with(|| turn(*b, *a).ordering())
}

impl Graph {
    /// Makes junctions of the given stops.
    pub(super) fn join(&mut self, stops: Vec<u32>) {
        if stops.is_empty() {
            return;
        }
        let keyed = map_chunks(&stops, TASK_SIZE, |stops| {
            stops
                .iter()
                .map(|&stop| {
                    hash_point(&self.point(self.stop(stop).name).rounded().at) << 32 | u64::from(stop)
                })
                .collect()
        });
        // Each group of equal hashes is then named by its first stop, which restores the rings' order.
        let hashed = sort_by_number(keyed, |entry| entry >> 32);
        let is_same = |a: &u64, b: &u64| a >> 32 == b >> 32;
        let renamed = map_each(chunks_by(&hashed, TASK_SIZE, is_same), |hashed| {
            let mut renamed = Vec::with_capacity(hashed.len());
            for group in hashed.chunk_by(is_same) {
                renamed.extend(group.iter().map(|&entry| [group[0] as u32, entry as u32]));
            }
            renamed
        });
        drop(hashed);
        let grouped = sort_by_number(renamed, |entry| entry[0].into());
        self.passages = Slots::new(2 * stops.len(), 0);
        (0..).step_by(2).zip(stops).for_each(|(passage, stop)| self.stops[stop as usize].other = passage);

        let mut parts =
            map_each(chunks_by(&grouped, TASK_SIZE, |a, b| a[0] == b[0]), |grouped| self.spokes(grouped));
        drop(grouped);
        let numbered = parts.iter_mut().scan([0; 2], |firsts, part| {
            let ends = [firsts[0] + part.len() as u32, firsts[1] + part.items.len() as u32];
            Some((std::mem::replace(firsts, ends), part))
        });
        map_each(numbered.collect(), |([first_junction, first_spoke], part)| {
            for (index, spoke) in (first_spoke..).zip(&mut part.items) {
                spoke.junction += first_junction;
                let stop = if spoke.leaves { spoke.arc } else { self.after(spoke.arc) };
                self.passages.set(self.stop(stop).other + u32::from(!spoke.leaves), index);
            }
        });
        self.junctions = Lists::concat(parts);
    }

    fn spokes(&self, grouped: &[[u32; 2]]) -> Lists<Spoke> {
        let (mut junctions, mut stops, mut around) =
            (Lists::with_capacity(grouped.len() / 2, 2 * grouped.len()), Vec::new(), Vec::new());
        let compare = |a: &u32, b: &u32| {
            compare_sites(&self.point(self.stop(*a).name), &self.point(self.stop(*b).name))
        };
        for group in grouped.chunk_by(|a, b| a[0] == b[0]) {
            stops.clear();
            stops.extend(group.iter().map(|entry| entry[1]));
            let is_one_point = stops.windows(2).all(|pair| compare(&pair[0], &pair[1]).is_eq());
            if !is_one_point {
                stops.sort_by(compare);
            }
            for junction in stops.chunk_by(|a, b| is_one_point || compare(a, b).is_eq()) {
                around.clear();
                for &stop in junction {
                    let [from, to] = self.rings.edge(self.arriving_edge(stop));
                    around.push((self.rings.edge(self.stop(stop).edge), stop, true));
                    around.push(([to, from], self.before(stop), false));
                }
                around.sort_unstable_by(|a, b| compare_directions(&a.0, &b.0).then(a.1.cmp(&b.1)));
                let junction = junctions.len() as u32;
                junctions.push(around.iter().enumerate().map(|(i, &(direction, arc, leaves))| {
                    let leads = i == 0 || compare_directions(&around[i - 1].0, &direction).is_ne();
                    Spoke { arc, junction, leaves, leads }
                }));
            }
        }
        junctions
    }

    #[inline]
    pub fn spoke(&self, spoke: usize) -> &Spoke {
        &self.junctions.items[spoke]
    }

    /// The spokes of the junction that a spoke is at.
    #[inline]
    pub fn spokes_around(&self, spoke: usize) -> Range<usize> {
        self.junctions.span(self.spoke(spoke).junction as usize)
    }

    /// The spokes of the bundle that a spoke is in.
    #[inline]
    pub fn bundle(&self, spoke: usize) -> Range<usize> {
        let (before, after) = self.junctions.items.split_at(spoke + 1);
        let follows = |spoke: &&Spoke| !spoke.leads;
        spoke - before.iter().rev().take_while(follows).count()
            ..spoke + 1 + after.iter().take_while(follows).count()
    }
}
