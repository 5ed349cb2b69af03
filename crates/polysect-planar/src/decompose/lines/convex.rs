//! A convex cell with sides on exact lines, and the parts of edges in it.
//!
//! The cell is open: what lies on a splitter belongs to neither half. No float is trusted, so it
//! parts edges that are less than an ulp apart, and edges through one point. Its reference point is
//! just inside the start of its first side, after every edge that ends in that corner on the last
//! side. An end in a corner always counts as on the newer of the two sides.

use std::ops::Range;

use polysect_predicates::{Construction, Construction2, Rounded, Sign};
use polysect_spatial::id;

use crate::decompose::cell::Window;
use crate::decompose::coverage::{Chain, Coverage, Winding};
use crate::geometry::{ExactPoint, Line, Point};
use crate::rings::{EdgeId, LayerId, RingId, Rings, Run};

id! {
    /// The number of sides that were made before this one, on the way down to a cell.
    pub(super) struct SideId;
}

#[derive(Clone, Copy)]
struct Side {
    id: SideId,
    /// With the cell on its left.
    line: Line,
    /// Where it meets the side before.
    start: Rounded<2>,
}

#[derive(Clone, Copy)]
pub(super) struct End {
    pub at: Point,
    pub exact: [bool; 2],
    /// Whether the edge itself ends here.
    pub is_vertex: bool,
    /// The side that it is on, if any.
    pub side: Option<SideId>,
}

/// What is in a cell of one edge.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub edge: EdgeId,
    pub ring: RingId,
    pub layer: LayerId,
    pub ends: [End; 2],
}

impl Chain for Part {
    #[inline(always)]
    fn layer(&self) -> LayerId {
        self.layer
    }

    fn edges(&self) -> Range<usize> {
        self.edge.index()..self.edge.index() + 1
    }

    fn reach(&self, rings: &Rings, _: Option<Point>, _: bool) -> u32 {
        rings.list[self.ring].weight.unsigned_abs()
    }
}

/// The sides of a cell, counter-clockwise.
pub(super) struct Outline(Vec<Side>);

pub(super) struct Convex {
    pub outline: Outline,
    pub parts: Vec<Part>,
    pub coverage: Coverage,
}

/// Where a line passes an outline, by the positions of its sides.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    /// The side in which, or at whose end, the line enters.
    entry: usize,
    enters_at_corner: bool,
    exit: usize,
    exits_at_corner: bool,
}

/// What a splitter makes of a cell.
pub(super) struct Split {
    /// On its left, and on its right.
    pub halves: [Convex; 2],
    /// The parts that reach the splitter between its entry and its exit, or lie along it.
    pub contacts: Vec<Contact>,
    /// The changes from the cell's reference point to just after the entry, on the left.
    pub to_left: Vec<Winding>,
    /// And from there, over the parts that lie along the splitter, to its right.
    pub to_right: Vec<Winding>,
}

/// A part on a splitter.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    /// Its position in the cell.
    pub part: u32,
    /// The sides of its ends.
    pub signs: [Sign; 2],
    /// The point; `None` for a part along the splitter that begins at its entry.
    pub point: Option<Rounded<2>>,
    /// The end of the part that is there, unless it passes through.
    pub end: Option<u8>,
}

/// Positive if a point is left of a line. Most points are placed against a level line by comparing.
#[inline(always)]
fn side_of(point: ExactPoint, line: &Line) -> Sign {
    let [a, b] = line;
    for axis in [0, 1] {
        if a[axis] == b[axis] && (point.rounded.at[axis] != a[axis] || point.rounded.exact[axis]) {
            let beyond = Sign::of(point.rounded.at[axis] - a[axis]);
            return if (b[1 - axis] < a[1 - axis]) == (axis == 0) { beyond } else { -beyond };
        }
    }
    point.side_of(line)
}

impl Outline {
    fn position(&self, id: SideId) -> usize {
        self.0.iter().take_while(|side| side.id != id).count()
    }

    fn next_id(&self) -> SideId {
        SideId::new(self.0.iter().map(|side| side.id.index() + 1).max().unwrap_or(0))
    }

    /// The sides of a line on which a part's ends are.
    #[inline(always)]
    pub fn signs(&self, rings: &Rings, part: &Part, line: &Line) -> [Sign; 2] {
        let own = rings.line(part.edge);
        if own == line {
            return [Sign::Zero; 2];
        }
        let sign = |end: &End| match end.side.filter(|_| !end.is_vertex) {
            None if line.contains(&end.at) => Sign::Zero,
            None => side_of(ExactPoint::input(end.at), line),
            Some(side) => {
                let rounded = Rounded { at: end.at, exact: end.exact };
                side_of(ExactPoint::crossing(rounded, own, &self.0[self.position(side)].line), line)
            }
        };
        [sign(&part.ends[0]), sign(&part.ends[1])]
    }

    /// `None` if the line misses the interior.
    pub fn passage(&self, line: &Line) -> Option<Passage> {
        let sides = &self.0;
        let corner = |at: usize| {
            let before = &sides[at.checked_sub(1).unwrap_or(sides.len() - 1)];
            side_of(ExactPoint::crossing(sides[at].start, &before.line, &sides[at].line), line)
        };
        let (first, mut entry, mut exit) = (corner(0), None, None);
        let mut start = first;
        for side in 0..sides.len() {
            let end = if side + 1 == sides.len() { first } else { corner(side + 1) };
            if start.is_positive() && !end.is_positive() {
                entry = Some((side, end.is_zero()));
            } else if start.is_negative() && !end.is_negative() {
                exit = Some((side, end.is_zero()));
            }
            start = end;
        }
        let ((entry, enters_at_corner), (exit, exits_at_corner)) = (entry?, exit?);
        Some(Passage { entry, enters_at_corner, exit, exits_at_corner })
    }

    /// The outlines on the left and right of a line. Both start where it enters.
    fn halves(&self, line: &Line, passage: Passage) -> [Self; 2] {
        let (sides, id) = (&self.0, self.next_id());
        let after = |side: usize| (side + 1) % sides.len();
        let meeting = |side: usize, is_at_corner: bool| match is_at_corner {
            true => (sides[after(side)].start, after(side)),
            false => (Construction2::Crossing(sides[side].line, *line).round(), side),
        };
        let arc = |(start, first): (Rounded<2>, usize), last: usize| {
            let others = (1..=(last + sides.len() - first) % sides.len())
                .map(move |step| sides[(first + step) % sides.len()]);
            [Side { start, ..sides[first] }].into_iter().chain(others)
        };
        let entry = meeting(passage.entry, passage.enters_at_corner);
        let exit = meeting(passage.exit, passage.exits_at_corner);
        let left = [Side { id, line: *line, start: entry.0 }].into_iter().chain(arc(exit, passage.entry));
        let right = arc(entry, passage.exit).chain([Side { id, line: [line[1], line[0]], start: exit.0 }]);
        [Self(left.collect()), Self(right.collect())]
    }
}

impl Part {
    /// Its parts on the left and right of a new side, given the signs of its ends, and the point at
    /// which it passes through.
    #[inline(always)]
    fn divided(
        mut self,
        rings: &Rings,
        signs: [Sign; 2],
        line: &Line,
        id: SideId,
    ) -> ([Option<Self>; 2], Option<Rounded<2>>) {
        if (signs[0] * signs[1]).is_negative() {
            let point = Construction2::Crossing(*rings.line(self.edge), *line).round();
            let cut = End { at: point.at, exact: point.exact, is_vertex: false, side: Some(id) };
            let [first, second] =
                [[self.ends[0], cut], [cut, self.ends[1]]].map(|ends| Some(Self { ends, ..self }));
            return (if signs[0].is_positive() { [first, second] } else { [second, first] }, Some(point));
        }
        for (end, sign) in self.ends.iter_mut().zip(signs) {
            end.side = if sign.is_zero() { Some(id) } else { end.side };
        }
        let side = signs[0].or_else(|| signs[1]);
        ([side.is_positive().then_some(self), side.is_negative().then_some(self)], None)
    }
}

impl Convex {
    /// An open box around all that a window owns, with the same reference point. The window must be
    /// finite with an ulp to spare.
    pub fn framing(rings: &Rings, window: &Window, runs: &[Run], coverage: Coverage) -> Self {
        let ([left, bottom], [right, top]) = (window.low, window.high.map(f64::next_up));
        let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
        let side = |at: usize| Side {
            id: SideId::new(at),
            line: [corners[at], corners[(at + 1) % 4]],
            start: Rounded::input(corners[at]),
        };
        let outline = Outline((0..4).map(side).collect());
        let clipped = |run: &Run, edge: EdgeId| {
            let ends = rings.line(edge).map(|at| End { at, exact: [true; 2], is_vertex: true, side: None });
            let whole = Part { edge, ring: run.ring, layer: run.layer, ends };
            if ends.iter().all(|end| window.owns(end.at)) {
                return Some(whole);
            }
            outline.0.iter().try_fold(whole, |part, side| {
                part.divided(rings, outline.signs(rings, &part, &side.line), &side.line, side.id).0[0]
            })
        };
        let mut parts = Vec::with_capacity(runs.iter().map(Run::len).sum());
        runs.iter().for_each(|run| parts.extend(run.edges().filter_map(|edge| clipped(run, edge))));
        Self { outline, parts, coverage }
    }

    pub fn split(&self, rings: &Rings, line: &Line, passage: Passage) -> Split {
        let (outline, id) = (&self.outline, self.outline.next_id());
        let signs: Vec<_> = self.parts.iter().map(|part| outline.signs(rings, part, line)).collect();
        let mut parts = [Sign::Positive, Sign::Negative]
            .map(|side| Vec::with_capacity(signs.iter().filter(|signs| signs.contains(&side)).count()));
        let past_entry = passage.enters_at_corner.then(|| (passage.entry + 1) % outline.0.len());
        // The changes on the way round the outline: to the entry, and there over the parts that go left,
        // along the line, and right.
        let [mut before, mut left, mut along, mut right] = [const { Vec::new() }; 4];
        let mut contacts = Vec::new();
        for ((position, part), &signs) in (0..).zip(&self.parts).zip(&signs) {
            for (number, end) in part.ends.iter().enumerate() {
                let contact = |point| Contact { part: position, signs, point, end: Some(number as u8) };
                let Some(side) = end.side.map(|side| outline.position(side)) else {
                    contacts.extend(signs[number].is_zero().then(|| contact(Some(Rounded::input(end.at)))));
                    continue;
                };
                let weight = rings.list[part.ring].weight;
                let change =
                    Winding { layer: part.layer, number: if number == 0 { -weight } else { weight } };
                if side < passage.entry || side == passage.entry && signs[number].is_positive() {
                    before.push(change);
                }
                if signs[number].is_zero() && (side == passage.entry || Some(side) == past_entry) {
                    match signs[1 - number] {
                        Sign::Positive => left.push(change),
                        Sign::Negative => right.push(change),
                        Sign::Zero => {
                            along.push(change);
                            contacts.push(contact(None));
                        }
                    }
                }
            }
            let (halves, point) = part.divided(rings, signs, line, id);
            parts.iter_mut().zip(halves).for_each(|(parts, half)| parts.extend(half));
            contacts.extend(point.map(|_| Contact { part: position, signs, point, end: None }));
        }
        let left_coverage = self.coverage.moved(before.iter().copied());
        let right_coverage = [&left, &along, &right]
            .into_iter()
            .filter(|changes| !changes.is_empty())
            .fold(left_coverage.clone(), |coverage, changes| coverage.moved(changes.iter().copied()));
        let ([left_outline, right_outline], [left_parts, right_parts]) =
            (outline.halves(line, passage), parts);
        before.append(&mut left);
        Split {
            halves: [
                Self { outline: left_outline, parts: left_parts, coverage: left_coverage },
                Self { outline: right_outline, parts: right_parts, coverage: right_coverage },
            ],
            contacts,
            to_left: before,
            to_right: along,
        }
    }
}
