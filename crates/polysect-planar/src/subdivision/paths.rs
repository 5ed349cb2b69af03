//! Cuts open paths where they pass between kept and dropped edges.

use polysect_spatial::{IdVec, Lists};

use super::network::{EdgeId, Network, SegmentId, VertexId};
use crate::figure::Path;

/// A segment of a path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub segment: SegmentId,
    pub is_rightwards: bool,
}

/// A longest part of a segment whose edges are all kept, or all dropped.
struct Stretch {
    ends: [VertexId; 2],
    is_kept: bool,
}

/// For each path, its parts on the edges that are kept.
pub(super) fn kept_parts(
    network: &Network,
    paths: &Lists<Leg>,
    is_kept: impl Fn(EdgeId) -> bool,
) -> Vec<Vec<Path>> {
    // With the last edge of each stretch known, paths that overlap do not each pass all its edges.
    let mut lasts: IdVec<EdgeId, EdgeId> = network.edges.ids().collect();
    for (id, edge) in network.edges.entries().rev() {
        if let Some(onward) = edge.onward.filter(|&onward| is_kept(onward) == is_kept(id)) {
            lasts[id] = lasts[onward];
        }
    }
    let stretches = |leg: &Leg| {
        let (course, mut stretches) = (network.courses[leg.segment], Vec::new());
        let mut next = Some(course.first_edge);
        while let Some(edge) = next {
            let end = network.tails[lasts[edge].leftwards()];
            let last = course.last_vertex.filter(|&last| last <= end);
            let mut ends = [network.tails[edge.rightwards()], last.unwrap_or(end)];
            ends.rotate_left(usize::from(!leg.is_rightwards));
            stretches.push(Stretch { ends, is_kept: is_kept(edge) });
            next = network.edges[lasts[edge]].onward.filter(|_| last.is_none());
        }
        if !leg.is_rightwards {
            stretches.reverse();
        }
        stretches
    };
    let parts_of = |legs: &[Leg]| {
        let (mut parts, mut is_open) = (Vec::<Path>::new(), false);
        for Stretch { ends, is_kept } in legs.iter().flat_map(stretches) {
            let [start, end] = ends.map(|vertex| network.vertices[vertex].rounded.at);
            match (is_kept, parts.last_mut()) {
                (false, _) => {}
                (true, Some(part)) if is_open => part.push(end),
                (true, _) => parts.push(vec![start, end]),
            }
            is_open = is_kept;
        }
        parts.iter_mut().for_each(Vec::dedup);
        parts.retain(|part| part.len() > 1);
        parts
    };
    paths.iter().map(parts_of).collect()
}
