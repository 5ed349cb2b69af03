//! Finds the turns on a splitter, by walking along it with a tally on each side.
//!
//! The edges that lie along it change neither tally. However many overlap, they are one piece with
//! the difference of the two as its weight, and each costs time only where it begins and ends.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use polysect_geometry::tally::Tally;
use polysect_predicates::{Rounded, Sign, compare_along, turn};
use polysect_spatial::sort_by_order;

use super::convex::{Contact, Convex, Split};
use crate::decompose::cell::Window;
use crate::findings::Findings;
use crate::geometry::{ExactPoint, Line, heading};
use crate::nodes::{Border, Node, Ray, Spoke, bundles, has_turns, pass_bundle};
use crate::rings::{EdgeId, LayerId, Rings};
use crate::spare::{Spare, with_spare};

#[derive(Default)]
struct Buffers {
    layers: Vec<LayerId>,
    /// On the left, and on the right.
    tallies: [Tally; 2],
    /// A node's spokes on each side, counter-clockwise.
    spokes: [Vec<Spoke>; 2],
    borders: Vec<Border>,
}

thread_local! {
    static BUFFERS: Spare<Buffers> = const { Spare::new(None) };
}

/// The edges along the splitter at one place.
#[derive(Default)]
struct Overlap {
    /// By operand and edge. Each spoke points the splitter's way.
    edges: BTreeMap<(u32, EdgeId), Spoke>,
    /// Every operand that covers one side only, and perhaps others.
    candidates: BTreeSet<u32>,
}

impl Overlap {
    /// The border that they make, as it leaves in the splitter's direction. It is on the edge that
    /// [`pass_bundle`] would pick.
    fn border(&mut self, [left, right]: &[Tally; 2]) -> Option<Border> {
        if left.accepts() == right.accepts() {
            return None;
        }
        while self.candidates.first().is_some_and(|&operand| left.covers(operand) == right.covers(operand)) {
            self.candidates.pop_first();
        }
        let (_, spoke) = self.edges.range((*self.candidates.first()?, EdgeId::default())..).next()?;
        Some(Border { ray: spoke.ray, is_outward: left.accepts() })
    }

    /// Enough spokes to show whether there is an overlap, and to connect its rings.
    fn witnesses(&self, is_ahead: bool) -> Vec<Spoke> {
        let spoke = |(position, spoke): (usize, &Spoke)| Spoke {
            ray: if is_ahead { spoke.ray } else { reversed(spoke.ray) },
            starts_bundle: position == 0,
            ..*spoke
        };
        self.edges.values().take(2).enumerate().map(spoke).collect()
    }
}

fn reversed(ray: Ray) -> Ray {
    Ray { is_forward: !ray.is_forward, ..ray }
}

pub(super) struct Chord<'a> {
    pub rings: &'a Rings,
    pub window: &'a Window,
    pub cell: &'a Convex,
    pub line: &'a Line,
}

impl Chord<'_> {
    pub fn walk(&self, split: &mut Split, findings: &mut Findings) {
        let placed = split.contacts.iter().filter(|contact| contact.point.is_some());
        // One edge that passes through a bare splitter makes no node.
        if placed.clone().next().is_none() || split.contacts.len() == 1 && split.contacts[0].end.is_none() {
            return;
        }
        sort_by_order(&mut split.contacts, |a, b| self.compare(a, b));
        with_spare(&BUFFERS, |buffers| {
            self.start(split, buffers);
            let (mut overlap, mut behind) = (Overlap::default(), None);
            for contacts in split.contacts.chunk_by(|a, b| self.compare(a, b).is_eq()) {
                behind = self.pass(contacts, behind, &mut overlap, buffers, findings);
            }
        });
    }

    fn point(&self, contact: &Contact) -> Option<ExactPoint<'_>> {
        let edge = self.rings.line(self.cell.parts[contact.part as usize].edge);
        Some(ExactPoint {
            rounded: contact.point?,
            lines: contact.end.is_none().then_some([edge, self.line]),
        })
    }

    #[inline(always)]
    fn compare(&self, a: &Contact, b: &Contact) -> Ordering {
        let (axis, rises) = heading(self.line);
        let (Some(p), Some(q)) = (a.point, b.point) else { return a.point.is_some().cmp(&b.point.is_some()) };
        let order = match (p.at[axis] == q.at[axis]).then(|| self.point(a).zip(self.point(b))).flatten() {
            Some((p, q)) => compare_along(axis, &p, &q),
            None => p.at[axis].total_cmp(&q.at[axis]),
        };
        if rises { order } else { order.reverse() }
    }

    fn start(&self, split: &Split, Buffers { layers, tallies, .. }: &mut Buffers) {
        layers.clear();
        layers.extend(self.cell.parts.iter().map(|part| part.layer));
        layers.dedup();
        for (tally, more) in tallies.iter_mut().zip([&[][..], &split.to_right]) {
            self.cell.coverage.start(tally, self.rings, layers);
            for change in split.to_left.iter().chain(more) {
                tally.add(layers.partition_point(|&layer| layer < change.layer) as u32, change.number);
            }
        }
    }

    /// Passes the contacts at one point, and gives the border that goes on from there.
    fn pass(
        &self,
        contacts: &[Contact],
        behind: Option<Border>,
        overlap: &mut Overlap,
        Buffers { layers, tallies, spokes, borders }: &mut Buffers,
        findings: &mut Findings,
    ) -> Option<Border> {
        let (rings, (axis, rises)) = (self.rings, heading(self.line));
        let witnesses_behind = findings.survey.as_ref().map(|_| overlap.witnesses(false));
        spokes.iter_mut().for_each(Vec::clear);
        for contact in contacts {
            let part = &self.cell.parts[contact.part as usize];
            let layer = layers.partition_point(|&layer| layer < part.layer) as u32;
            let spoke = |is_forward| {
                Spoke::new(
                    Ray { edge: part.edge, ring: part.ring, is_forward },
                    layer,
                    rings.list[part.ring].weight,
                )
            };
            let operand = tallies[0].operand_of(layer);
            if contact.signs == [Sign::Zero; 2] {
                let [a, b] = rings.line(part.edge);
                let is_forward = (a[axis] < b[axis]) == rises;
                if (contact.end == Some(0)) == is_forward {
                    overlap.edges.insert((operand, part.edge), spoke(is_forward));
                } else {
                    overlap.edges.remove(&(operand, part.edge));
                }
            }
            for (end, sign) in contact.signs.into_iter().enumerate().filter(|(_, sign)| !sign.is_zero()) {
                spokes[usize::from(sign.is_negative())].push(spoke(end == 1));
            }
            if !overlap.edges.is_empty() {
                overlap.candidates.insert(operand);
            }
        }
        spokes.iter_mut().for_each(|spokes| self.sort(spokes));

        // Counter-clockwise from the splitter's direction, whose border is known last.
        borders.clear();
        borders.extend(
            bundles(&spokes[0]).rev().filter_map(|bundle| pass_bundle(&mut tallies[0], bundle, true)),
        );
        borders.reverse();
        borders.extend(
            behind.map(|border| Border { ray: reversed(border.ray), is_outward: !border.is_outward }),
        );
        borders.extend(bundles(&spokes[1]).filter_map(|bundle| pass_bundle(&mut tallies[1], bundle, false)));
        let ahead = overlap.border(tallies);
        borders.extend(ahead);

        let Some(rounded) = contacts[0].point.filter(|point| self.window.owns(point.at)) else {
            return ahead;
        };
        if (has_turns(borders) || findings.survey.is_some())
            && let Some(node) = self.node(rounded, contacts, overlap)
        {
            if has_turns(borders) {
                node.link(rings, borders, &mut findings.turns);
            }
            if let (Some(survey), Some(behind)) = (&mut findings.survey, witnesses_behind) {
                survey.add(
                    node.rounded.at,
                    &[&overlap.witnesses(true)[..], &spokes[0], &behind, &spokes[1]].concat(),
                );
            }
        }
        ahead
    }

    /// Orders the spokes on one side counter-clockwise, and marks their bundles.
    fn sort(&self, spokes: &mut [Spoke]) {
        let direction = |spoke: &Spoke| {
            let [a, b] = *self.rings.line(spoke.ray.edge);
            if spoke.ray.is_forward { [a, b] } else { [b, a] }
        };
        let compare = |a: &Spoke, b: &Spoke| match [direction(a), direction(b)] {
            [a, b] if a == b => Ordering::Equal,
            [a, b] => turn(b, a).ordering(),
        };
        sort_by_order(spokes, |a, b| compare(a, b).then(a.ray.edge.cmp(&b.ray.edge)));
        for later in 1..spokes.len() {
            spokes[later].starts_bundle = compare(&spokes[later - 1], &spokes[later]).is_ne();
        }
    }

    /// `None` where nothing ends, and the edges that pass are all on one line.
    fn node(&self, rounded: Rounded<2>, contacts: &[Contact], overlap: &Overlap) -> Option<Node> {
        if let Some(rounded) =
            contacts.iter().find(|contact| contact.end.is_some()).and_then(|contact| contact.point)
        {
            return Some(Node { rounded, edges: None });
        }
        let mut edges = contacts.iter().map(|contact| self.cell.parts[contact.part as usize].edge);
        let first = edges.next()?;
        let crosses = |&other: &EdgeId| !turn(*self.rings.line(first), *self.rings.line(other)).is_zero();
        let second = overlap.edges.keys().next().map(|key| key.1).or_else(|| edges.find(crosses))?;
        Some(Node { rounded, edges: Some([first, second]) })
    }
}
