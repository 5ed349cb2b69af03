//! Splits a cell along the lines of its own edges, as in the paper, until no edge is left.
//!
//! Every node then lies on exactly one splitter, where it is found with all its edges at once. So long
//! diagonals, edges through one point and edges that overlap need no case of their own.

mod chord;
mod convex;

use polysect_predicates::Sign;
use polysect_spatial::{checkpoint, float_key, join, mix, sort_few_by_number};

use self::chord::Chord;
use self::convex::{Convex, Passage};
use super::cell::{Cell, Window};
use super::coverage::Chain;
use crate::findings::Findings;
use crate::geometry::Line;
use crate::rings::Rings;

/// Two cells with more parts than this each are worth a task.
const TASK_PARTS: usize = 256;
/// With no more parts than this, any of them is as good a splitter as choosing one would find.
const FEW_PARTS: usize = 24;
/// How many parts offer their line, and how many judge each offer.
const CANDIDATES: usize = 4;
const JUDGES: usize = 20;

/// Whether floats can describe a box around the window. They cannot at the very end of their range.
pub(super) fn can_frame(window: &Window) -> bool {
    (0..2).all(|axis| window.low[axis].is_finite() && window.high[axis].next_up().is_finite())
}

pub(super) fn examine(rings: &Rings, Cell { window, fragment, coverage, .. }: Cell, findings: &mut Findings) {
    // Splitters part edges however close they are, so near misses go unseen.
    fragment.runs.iter().for_each(|run| findings.add_risk(Chain::edges(run)));
    findings.may_touch = true;
    let cell = Convex::framing(rings, &window, &fragment.runs, coverage);
    drop(fragment);
    decompose(rings, &window, cell, findings);
}

fn decompose(rings: &Rings, window: &Window, mut cell: Convex, findings: &mut Findings) {
    while cell.coverage.prune(rings, None, &mut cell.parts, findings)
        && (cell.parts.len() > 1 || cell.parts[0].ends.iter().any(|end| end.side.is_none()))
        && let Some((line, passage)) = splitter(rings, &cell)
    {
        checkpoint();
        let mut split = cell.split(rings, &line, passage);
        Chord { rings, window, cell: &cell, line: &line }.walk(&mut split, findings);
        let [mut smaller, mut larger] = split.halves;
        drop((cell, split.contacts));
        if smaller.parts.len() > larger.parts.len() {
            std::mem::swap(&mut smaller, &mut larger);
        }
        if smaller.parts.len() > TASK_PARTS && 8 * smaller.parts.len() > larger.parts.len() {
            let mut other = findings.for_a_task();
            join(
                true,
                || decompose(rings, window, smaller, findings),
                || decompose(rings, window, larger, &mut other),
            );
            return findings.append(other);
        }
        decompose(rings, window, smaller, findings);
        cell = larger;
    }
}

/// A line that parts the cell evenly, and cuts few parts.
///
/// An edge's line takes that edge out, so the splitting ends. But all edges of a convex curve are on
/// one side of each other, and for those a level line is offered too.
fn splitter(rings: &Rings, cell: &Convex) -> Option<(Line, Passage)> {
    let parts = &cell.parts;
    // The choice is scattered, but depends on the cell alone.
    let seed = (parts.len() as u64) << 32 | u64::from(parts[0].edge.to_u32());
    let scattered = |number: usize| {
        &parts[(((mix(seed ^ mix(number as u64)) >> 32) * parts.len() as u64) >> 32) as usize]
    };
    let with_passage = |line: Line| Some((line, cell.outline.passage(&line)?));
    if parts.len() <= FEW_PARTS {
        return with_passage(*rings.line(scattered(0).edge));
    }
    let judges: [_; JUDGES] = std::array::from_fn(|number| scattered(CANDIDATES + number));
    let sizes = |line: &Line| {
        let signs = judges.map(|part| cell.outline.signs(rings, part, line));
        [Sign::Positive, Sign::Negative]
            .map(|side| signs.iter().filter(|signs| signs.contains(&side)).count())
    };
    let pairs_left = |line: &Line| sizes(line).iter().map(|size| size * size).sum::<usize>();
    let lines = (0..CANDIDATES).map(|number| *rings.line(scattered(number).edge));
    let (left, best) = lines.map(|line| (pairs_left(&line), line)).min_by_key(|entry| entry.0)?;
    if 4 * left <= 3 * JUDGES * JUDGES {
        return with_passage(best);
    }
    let level = |axis: usize| {
        let mut middles = judges.map(|part| 0.5 * part.ends[0].at[axis] + 0.5 * part.ends[1].at[axis]);
        sort_few_by_number(&mut middles, |&middle| float_key(middle));
        let at = middles[JUDGES / 2];
        if axis == 0 { [[at, 0.0], [at, 1.0]] } else { [[0.0, at], [1.0, at]] }
    };
    // Such a line must leave a part out of each half, or the splitting might not end.
    let levels = [0, 1].map(level).into_iter().filter(|line| sizes(line).iter().all(|&size| size < JUDGES));
    let better = levels
        .map(|line| (pairs_left(&line), line))
        .filter(|entry| entry.0 < left)
        .min_by_key(|entry| entry.0);
    better.and_then(|(_, line)| with_passage(line)).or_else(|| with_passage(best))
}
