//! Tells why a region is not valid in the sense of OGC Simple Features.

use polysect_predicates::Site;
use polysect_spatial::DisjointSets;
use polysect_topology::tally::Rule;
use polysect_topology::{Cause, Fault, FillRule, Region};

use crate::cycles::is_counter_clockwise;
use crate::graph::Graph;
use crate::nesting::Nesting;
use crate::rings::Rings;
use crate::winding::{self, Heading};
use crate::{Error, decompose};

/// The faults of a region as it stands. Rings may run either way, and repeat a point at once.
pub fn check(region: &Region) -> Result<Vec<Fault<2>>, Error> {
    crate::rings::require_finite(&[region])?;
    let (mut faults, mut oriented) = (Vec::new(), Region::new());
    for (position, ring) in region.polygons().flat_map(|polygon| polygon.rings().enumerate()) {
        let mut points = ring.to_vec();
        points.dedup();
        points.truncate(points.len() - usize::from(points.len() > 1 && points.first() == points.last()));
        faults.extend(
            points.first().filter(|_| points.len() < 3).map(|&at| Fault::new(Cause::TooFewPoints, at)),
        );
        if is_counter_clockwise(&points) != (position == 0) {
            points.reverse();
        }
        if position == 0 { oriented.push_polygon(points) } else { oriented.push_hole(points) }
    }
    let rings = Rings::new(&[&oriented], FillRule::Auto)?;
    let contacts = decompose::contacts(&rings);
    let graph = Graph::new(rings, contacts)?;
    faults.extend(graph.crossings.iter().map(|crossing| Fault::new(Cause::Crossing, crossing.at)));
    if graph.crossings.is_empty() {
        faults.extend(junction_faults(&graph));
    }
    if faults.is_empty() {
        faults.extend(nesting_faults(&graph));
    }
    Ok(Fault::in_order(faults))
}

fn place(graph: &Graph, stop: u32) -> [f64; 2] {
    graph.point(graph.stop(stop).name).rounded().at
}

fn junction_faults(graph: &Graph) -> impl Iterator<Item = Fault<2>> {
    // The rings of one polygon may touch, but a cycle of touches cuts its interior in two.
    let mut touching = DisjointSets::new(graph.rings.list.len());
    graph.junctions.iter().filter_map(move |spokes| {
        let at = place(graph, spokes.iter().find(|spoke| spoke.leaves)?.arc);
        let mut rings: Vec<u32> =
            spokes.iter().filter(|spoke| spoke.leaves).map(|spoke| graph.stop(spoke.arc).ring()).collect();
        rings.sort_unstable();
        let mut open = Vec::new();
        for ring in spokes.iter().map(|spoke| graph.stop(spoke.arc).ring()) {
            if open.pop_if(|last| *last == ring).is_none() {
                open.push(ring);
            }
        }
        let same_polygon = |pair: &&[u32]| {
            graph.rings.list[pair[0] as usize].layer == graph.rings.list[pair[1] as usize].layer
        };
        let cause = if spokes.iter().any(|spoke| !spoke.leads) {
            Cause::Overlap
        } else if rings.windows(2).any(|pair| pair[0] == pair[1]) {
            Cause::RingTouchesItself
        } else if !open.is_empty() {
            Cause::Crossing
        } else {
            (rings.windows(2).filter(same_polygon).filter(|pair| !touching.unite(pair[0], pair[1])).count()
                > 0)
            .then_some(Cause::DisconnectedInterior)?
        };
        Some(Fault::new(cause, at))
    })
}

/// With outlines counter-clockwise and holes clockwise, every ring must have the region on its left only.
fn nesting_faults(graph: &Graph) -> Vec<Fault<2>> {
    let (headings, list) = (winding::headings(graph, &Nesting::new(graph), Rule::UNION), &graph.rings.list);
    let mut wrong: Vec<u32> =
        (0..).zip(headings).filter(|&(_, heading)| heading != Heading::FORWARD).map(|(arc, _)| arc).collect();
    wrong.dedup_by_key(|arc| graph.stop(*arc).ring());
    let fault = |arc: u32| {
        let ring = graph.stop(arc).ring() as usize;
        let is_hole = ring > 0 && list[ring - 1].layer == list[ring].layer;
        Fault::new(if is_hole { Cause::MisplacedHole } else { Cause::Nested }, place(graph, arc))
    };
    wrong.into_iter().map(fault).collect()
}
