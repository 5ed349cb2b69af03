//! Finds the turns in a cell with few edges, by testing all pairs.
//!
//! The crossings that the result does not need are forgotten with the leaf.

mod contacts;
mod graph;
mod pieces;
mod rows;
mod spacing;
mod stops;
mod walk;

use polysect_geometry::tally::Tally;

use self::contacts::{Contacts, Leaf};
use self::graph::Graph;
use self::rows::Rows;
use self::walk::Walk;
use super::cell::Window;
use super::coverage::Coverage;
use crate::findings::{Findings, Survey};
use crate::rings::{Rings, Run};
use crate::spare::{Spare, with_spare};

#[derive(Default)]
struct Buffers {
    rows: Rows,
    contacts: Contacts,
    graph: Graph,
    tally: Tally,
    walk: walk::Buffers,
}

thread_local! {
    static BUFFERS: Spare<Buffers> = const { Spare::new(None) };
}

pub(super) fn examine(
    rings: &Rings,
    window: &Window,
    runs: &[Run],
    coverage: &Coverage,
    findings: &mut Findings,
) {
    with_spare(&BUFFERS, |Buffers { rows, contacts, graph, tally, walk }| {
        rows::fill(rows, rings, runs, window);
        let leaf = Leaf { rings, rows, window };
        contacts.find(leaf);
        for edge in contacts.near_misses.iter().map(|&row| rows[row].edge.index()) {
            findings.add_risk(edge..edge + 1);
        }
        graph.build(leaf, contacts);
        if graph.strands.is_empty() {
            return;
        }
        findings.may_touch |= !graph.junctions.is_empty();
        if let Some(survey) = &mut findings.survey {
            record(leaf, contacts, graph, survey);
        }
        coverage.start(tally, rings, &rows.layers);
        Walk { leaf, contacts, graph, tally, buffers: walk, findings }.run();
    });
}

fn record(leaf: Leaf, contacts: &Contacts, graph: &Graph, survey: &mut Survey) {
    for stop in &graph.stops.list {
        if let Ok((crossing, 0)) = stop.passage.kind(contacts) {
            survey.crossings.push(contacts.crossings[crossing].rounded.at);
        }
    }
    for junction in graph.junctions.iter() {
        let spokes = &graph.spokes[junction.spokes.clone()];
        survey.add(junction.name.node(leaf, contacts).rounded.at, spokes);
    }
}
