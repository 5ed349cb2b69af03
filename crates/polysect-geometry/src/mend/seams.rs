//! Closes seams: vertices that nearly coincide, and T-junctions, where a vertex lies on another face's edge.

use nalgebra::Vector3;
use polysect_spatial::{BoxTree, Extent, ascending, cyclic_pairs, distinct, leaders, map_chunks};
use rustc_hash::FxHashMap;

use crate::Mesh;

/// A vertex that was computed to lie on an edge is off it by some ulps.
const ON_EDGE: f64 = 8.0 * f64::EPSILON;

/// What closes the seams among the open edges of a mesh.
#[derive(Default)]
pub struct Seams {
    /// Vertices, and the one that each becomes.
    pub merged: FxHashMap<u32, u32>,
    /// Edges, with the lesser end first, and the vertices that lie on each in order.
    pub junctions: FxHashMap<[u32; 2], Vec<u32>>,
}

impl Seams {
    /// Seams may gape by `reach`. So may a wider one, up to `furthest`, if it is no wider than that `share` of
    /// the edges along it.
    pub fn new(points: &[[f64; 3]], rims: &[[u32; 2]], reach: f64, (furthest, share): (f64, f64)) -> Self {
        let at = |vertex: u32| Vector3::from(points[vertex as usize]);
        let (mut seams, mut rims) = (Self::default(), rims.to_vec());
        for (reach, share) in
            [(reach, f64::INFINITY), (furthest, share)].into_iter().filter(|round| round.0 > 0.0)
        {
            let vertices = distinct(rims.concat());
            let mut shortest = FxHashMap::default();
            for &[from, to] in rims.iter().filter(|_| share.is_finite()) {
                let length = (at(to) - at(from)).norm();
                for end in [from, to] {
                    shortest.entry(end).and_modify(|it: &mut f64| *it = it.min(length)).or_insert(length);
                }
            }
            let places = Vec::from_iter(vertices.iter().map(|&vertex| points[vertex as usize]));
            let pairs = vertices
                .iter()
                .zip(leaders(&places, reach))
                .map(|(&own, leader)| (own, vertices[leader as usize]));
            let is_near = |&(own, leader): &(u32, u32)| {
                let gap = (at(own) - at(leader)).norm();
                own != leader
                    && [own, leader]
                        .iter()
                        .all(|end| shortest.get(end).is_none_or(|edge| gap <= share * edge))
            };
            let merged = FxHashMap::from_iter(pairs.filter(is_near));
            let renamed = |vertex: &mut u32| *vertex = merged.get(vertex).copied().unwrap_or(*vertex);
            seams.merged.values_mut().chain(rims.as_flattened_mut()).for_each(renamed);
            seams.merged.extend(merged);
            rims.iter_mut().for_each(|edge| *edge = ascending(*edge));
            rims.sort_unstable();
            let still_open =
                rims.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1 && same[0][0] != same[0][1]);
            rims = still_open.map(|same| same[0]).collect();
        }
        seams.junctions = junctions(points, &rims, reach);
        seams
    }

    /// Whether there is nothing to sew.
    pub fn is_empty(&self) -> bool {
        self.merged.is_empty() && self.junctions.is_empty()
    }

    /// Each face keeps its position, and gains a corner at each junction.
    pub fn sew(&self, mesh: &Mesh) -> Mesh {
        let mut is_involved = vec![false; mesh.coordinates.len()];
        (self.merged.keys().chain(self.junctions.keys().flatten()))
            .for_each(|&vertex| is_involved[vertex as usize] = true);
        let renamed = |vertex: u32| {
            if is_involved[vertex as usize] { *self.merged.get(&vertex).unwrap_or(&vertex) } else { vertex }
        };
        mesh.edited(|_, corners, sewn| {
            for edge @ [from, to] in cyclic_pairs(corners).map(|edge| edge.map(renamed)) {
                sewn.push(from);
                let between =
                    is_involved[from as usize].then(|| self.junctions.get(&ascending(edge))).flatten();
                if let Some(between) = between {
                    let start = sewn.len();
                    sewn.extend(between);
                    if from > to {
                        sewn[start..].reverse();
                    }
                }
            }
        })
    }
}

fn junctions(points: &[[f64; 3]], rims: &[[u32; 2]], reach: f64) -> FxHashMap<[u32; 2], Vec<u32>> {
    let (vertices, at) = (distinct(rims.concat()), |vertex: u32| Vector3::from(points[vertex as usize]));
    let tree =
        BoxTree::new(vertices.iter().map(|&vertex| Extent::point(points[vertex as usize])), rims.len());
    let on = |&edge: &[u32; 2]| {
        let (edge, own) = (ascending(edge), Extent::of(edge.map(|end| points[end as usize])));
        let reach = reach.max(ON_EDGE * own.magnitude());
        let (start, along, own) = (at(edge[0]), at(edge[1]) - at(edge[0]), own.grown(reach));
        let (length, direction) = (along.norm(), along.normalize());
        let distance = |point: Vector3<f64>| (point - start).cross(&direction).norm();
        // A long diagonal edge passes far from most of what is in its box.
        let is_near = |_: &Vec<_>, other: &Extent<3>| {
            own.meets(other)
                && distance(other.centre().into()) <= reach + Vector3::from(other.half_size()).norm()
        };
        let mut found = Vec::new();
        tree.search(&mut found, is_near, |found, other| {
            let vertex = vertices[other as usize];
            let progress = (at(vertex) - start).dot(&direction);
            found.extend(
                (!edge.contains(&vertex) && 0.0 < progress && progress < length)
                    .then_some((progress, vertex)),
            );
        });
        found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        (!found.is_empty()).then(|| (edge, found.into_iter().map(|entry| entry.1).collect()))
    };
    map_chunks(rims, 1 << 10, |rims| Vec::from_iter(rims.iter().filter_map(on)))
        .into_iter()
        .flatten()
        .collect()
}
