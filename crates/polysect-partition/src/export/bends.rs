//! Mends the polygons that rounding has made cross themselves, or that touch themselves inside an edge.
//!
//! As in snap rounding, corners that are close become one, and an edge is led through the corners beside it.
//! The polygon on its other side follows, so the surface stays closed.

use polysect_predicates::epsilon::along_segment;
use polysect_spatial::{BoxTree, Extent, Lists, cyclic_pairs, leaders};
use rustc_hash::FxHashMap;

use super::outlines::{Outlines, Polygon, link};
use super::rounded::{InspectReason, VertexKind};
use super::vertices::OutputVertexId;
use crate::Error;

/// The corners that an edge is led through, from its lower end on.
#[derive(Default)]
struct Detour {
    stops: Vec<(f64, OutputVertexId)>,
    /// How much more often polygons use it upwards than downwards. Copied triangles make up the difference.
    balance: i32,
}

impl Outlines {
    /// `reach` tells how far the corners in a box may move. Input vertices merge only within the tolerance.
    pub fn unbend(
        &mut self,
        bent: &[usize],
        reach: impl Fn(Extent<3>) -> f64,
        tolerance: f64,
    ) -> Result<(), Error> {
        let mut pairs = Vec::new();
        for &polygon in bent {
            let corners = Vec::from_iter(self.edges(polygon).map(|edge| edge[0]));
            let places = Vec::from_iter(corners.iter().map(|&corner| self.corners[corner].at));
            let reach = reach(Extent::of(places.iter().copied()));
            for (leader, &corner) in leaders(&places, reach).into_iter().zip(&corners) {
                let ends = [corners[leader as usize], corner];
                let are_inputs = ends.iter().all(|&end| self.corners[end].kind == VertexKind::Input);
                pairs.extend(
                    (ends[0] != ends[1]).then_some((ends, if are_inputs { tolerance } else { reach })),
                );
            }
        }
        self.merge(&pairs);
        let detours = self.detours(bent, reach);
        self.follow(detours, bent)
    }

    fn edges(&self, polygon: usize) -> impl Iterator<Item = [OutputVertexId; 2]> {
        self.polygons[polygon].loops.clone().flat_map(|ring| cyclic_pairs(&self.loops[ring]))
    }

    fn detours(
        &self,
        bent: &[usize],
        reach: impl Fn(Extent<3>) -> f64,
    ) -> FxHashMap<[OutputVertexId; 2], Detour> {
        let (mut detours, at) =
            (FxHashMap::<_, Detour>::default(), |corner: OutputVertexId| self.corners[corner].at);
        for &polygon in bent {
            let edges = Vec::from_iter(self.edges(polygon));
            let reach = reach(Extent::of(edges.iter().map(|edge| at(edge[0]))));
            let tree = BoxTree::new(edges.iter().map(|edge| Extent::point(at(edge[0]))), edges.len());
            for ends in edges.iter().map(|&[from, to]| [from.min(to), from.max(to)]) {
                tree.meeting(&Extent::of(ends.map(at)).grown(reach), |other| {
                    let corner = edges[other as usize][0];
                    if let Some(share) = along_segment(ends.map(at), at(corner), reach) {
                        detours.entry(ends).or_default().stops.push((share, corner));
                    }
                });
            }
        }
        for Detour { stops, .. } in detours.values_mut() {
            stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            stops.dedup();
        }
        detours
    }

    fn follow(
        &mut self,
        mut detours: FxHashMap<[OutputVertexId; 2], Detour>,
        bent: &[usize],
    ) -> Result<(), Error> {
        let mut is_end = vec![false; self.corners.len()];
        for (ends, detour) in &detours {
            ends.iter().for_each(|end| is_end[end.index()] = true);
            ends.iter()
                .chain(detour.stops.iter().map(|stop| &stop.1))
                .for_each(|&corner| self.corners[corner].reason = InspectReason::Moved);
        }
        let (mut loops, mut edges, mut used) =
            (Lists::with_capacity(self.loops.len(), self.loops.items.len()), Vec::new(), Vec::new());
        for polygon in 0..self.polygons.len() {
            let (first, known) = (loops.len(), used.len());
            edges.clear();
            for [from, to] in self.edges(polygon) {
                let ends = [from.min(to), from.max(to)];
                let Some(detour) =
                    (is_end[from.index()] && is_end[to.index()]).then(|| detours.get_mut(&ends)).flatten()
                else {
                    edges.push([from, to]);
                    continue;
                };
                let path = Vec::from_iter(
                    [ends[0]].into_iter().chain(detour.stops.iter().map(|stop| stop.1)).chain([ends[1]]),
                );
                edges.extend(
                    path.windows(2)
                        .map(|step| if from < to { [step[0], step[1]] } else { [step[1], step[0]] }),
                );
                detour.balance += if from < to { 1 } else { -1 };
                used.push((ends, polygon));
            }
            if used.len() > known || bent.binary_search(&polygon).is_ok() {
                link(&edges, &mut loops)?;
            } else {
                self.polygons[polygon]
                    .loops
                    .clone()
                    .for_each(|ring| loops.push(self.loops[ring].iter().copied()));
            }
            self.polygons[polygon].loops = first..loops.len();
        }
        // Slivers close the gap to a triangle that is copied. The repair flips them away.
        for (ends @ [low, high], polygon) in used {
            let Some(Detour { stops, balance }) = detours.remove(&ends) else { continue };
            let starts = [low].into_iter().chain(stops.iter().map(|stop| stop.1));
            for (start, &(_, stop)) in
                starts.zip(&stops).flat_map(|step| std::iter::repeat_n(step, balance.unsigned_abs() as usize))
            {
                loops.push(if balance > 0 { [start, high, stop] } else { [start, stop, high] });
                self.polygons.push(Polygon { loops: loops.len() - 1..loops.len(), ..self.polygons[polygon] });
            }
        }
        self.loops = loops;
        Ok(())
    }
}
