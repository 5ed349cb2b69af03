//! What a decomposition reports.

use std::ops::Range;

use polysect_spatial::{Blocks, Lists, Ranks, sort_by_order};

use crate::geometry::Point;
use crate::nodes::{Spoke, Turn, bundles};
use crate::rings::Rings;

/// The turns of a result's boundary, and what is known of how it will stand rounding.
///
/// Slide every crossing to its float, which bends its edges. The result stays valid unless on the way
/// a vertex X of it meets a part of an edge that X does not end. Either X is a crossing, and then its
/// leaf sees that edge and reports a *close call*. Or X is an input vertex and the edge is bent. So
/// each edge that passes close to a vertex, or that was not examined for it, is *at risk*.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub turns: Blocks<Turn>,
    pub has_close_call: bool,
    /// False if all edges that were examined meet only in pairs that cross, away from their ends.
    pub may_touch: bool,
    pub at_risk: Vec<Range<usize>>,
    pub survey: Option<Survey>,
}

impl Findings {
    pub fn clear(&mut self) {
        self.turns.clear();
        self.at_risk.clear();
        self.has_close_call = false;
        self.may_touch = false;
    }

    /// Empty, for a task that will be appended to these.
    pub fn for_a_task(&self) -> Self {
        Self { survey: self.survey.as_ref().map(|_| Survey::default()), ..Self::default() }
    }

    pub fn append(&mut self, mut other: Self) {
        self.turns.append(&mut other.turns);
        self.has_close_call |= other.has_close_call;
        self.may_touch |= other.may_touch;
        self.at_risk.append(&mut other.at_risk);
        if let (Some(survey), Some(other)) = (&mut self.survey, other.survey) {
            survey.append(other);
        }
    }

    pub fn add_risk(&mut self, edges: Range<usize>) {
        match self.at_risk.last_mut() {
            Some(last) if last.end == edges.start => last.end = edges.end,
            _ => self.at_risk.push(edges),
        }
    }

    pub fn may_break_in_rounding(&self, rings: &Rings) -> bool {
        if self.has_close_call || self.at_risk.is_empty() {
            return self.has_close_call;
        }
        let at_risk =
            Ranks::new(rings.points.len(), self.at_risk.iter().cloned().flatten().map(|edge| edge as u32));
        let mut rounded = self.turns.iter().filter(|turn| !turn.is_exact());
        rounded
            .any(|turn| [turn.arrival, turn.departure].iter().any(|port| at_risk.holds(port.edge().to_u32())))
    }
}

/// Every point at which edges meet, whether or not a result has it.
#[derive(Debug, Default)]
pub(crate) struct Survey {
    /// Where just two edges cross.
    pub crossings: Blocks<Point>,
    /// All others, and the spokes of each in counter-clockwise order. Of a bundle, only two are sure
    /// to be listed.
    pub junctions: Vec<Point>,
    pub spokes: Lists<Spoke>,
}

impl Survey {
    pub fn add(&mut self, at: Point, spokes: &[Spoke]) {
        match spokes {
            [_, second] if second.starts_bundle => {}
            [_, _, _, _] if passing_lines(spokes) == 2 => self.crossings.push(at),
            _ => {
                self.junctions.push(at);
                self.spokes.push(spokes.iter().copied());
            }
        }
    }

    fn append(&mut self, mut other: Self) {
        self.crossings.append(&mut other.crossings);
        self.junctions.append(&mut other.junctions);
        other.spokes.iter().for_each(|spokes| self.spokes.push(spokes.iter().copied()));
    }
}

/// The number of lines on which an edge passes through a node, instead of ending there.
pub(crate) fn passing_lines(spokes: &[Spoke]) -> usize {
    let mut backward: Vec<_> =
        spokes.iter().filter(|spoke| !spoke.ray.is_forward).map(|spoke| spoke.ray.edge).collect();
    sort_by_order(&mut backward, Ord::cmp);
    let passes = |spoke: &Spoke| spoke.ray.is_forward && backward.binary_search(&spoke.ray.edge).is_ok();
    let mut forward: Vec<_> =
        spokes.iter().filter(|spoke| passes(spoke)).map(|spoke| spoke.ray.edge).collect();
    sort_by_order(&mut forward, Ord::cmp);
    bundles(spokes)
        .filter(|bundle| bundle.iter().any(|spoke| forward.binary_search(&spoke.ray.edge).is_ok()))
        .count()
        / 2
}
