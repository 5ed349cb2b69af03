//! Divides each triangle by the vertices and edges that lie in it within the tolerance.
//!
//! Two triangles that overlap then have the same cells there, and a cell's triangles depend only on
//! its corners. Where features as small as the tolerance make the picture inconsistent, a triangle
//! keeps just the vertices on its edges, so that the surface still closes.

use polysect_geometry::triangulate::Triangulator;
use polysect_geometry::{Face, Polygons};
use polysect_predicates::epsilon::{along_segment, height};
use polysect_predicates::orient2d;
use polysect_spatial::{BoxTree, Extent, Lists, ascending, concat, cyclic_pairs, map_ranges, uncancelled};

use super::Soup;
use crate::arrange::pieces::{Drawing, DrawnEdge, GraphNode, Side, Tracer};
use crate::store::{Carrier, Vertex};
use crate::view::View;

/// Tells whether any triangle was divided.
pub(super) fn divide(soup: &mut Soup, nearby: &[u32], reach: f64) -> bool {
    let tree =
        BoxTree::new(nearby.iter().map(|&vertex| Extent::point(soup.points[vertex as usize])), usize::MAX);
    let parts = map_ranges(soup.triangles.len(), 1024, |range| {
        let (mut rims, mut insides, mut near) = (Lists::default(), Lists::default(), Vec::new());
        for triangle in range {
            near.clear();
            tree.meeting(&Extent::of(soup.corners(triangle as u32)).grown(reach), |visitor| {
                near.push(nearby[visitor as usize])
            });
            place_nearby(soup, triangle as u32, &near, reach, &mut rims, &mut insides);
        }
        (rims, insides)
    });
    let (rims, insides): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    let (rims, insides) = (Lists::concat(rims), Lists::concat(insides));
    let is_plain = |triangle: usize| rims[triangle].len() == 3 && insides[triangle].is_empty();
    if (0..rims.len()).all(is_plain) {
        return false;
    }
    let onward = Lists::grouped(
        soup.points.len(),
        rims.iter().flat_map(cyclic_pairs).map(ascending).map(|[low, high]| (low, high)),
    );
    let points = std::mem::take(&mut soup.points);
    let parts = map_ranges(soup.triangles.len(), 512, |range| {
        let (mut triangles, mut sources, mut tracer, mut triangulator) =
            (Vec::new(), Vec::new(), Tracer::default(), Triangulator::default());
        for triangle in range {
            let (rim, known) = (&rims[triangle], triangles.len());
            let view = View::of(soup.triangles[triangle].map(|vertex| points[vertex as usize]))
                .filter(|_| !is_plain(triangle));
            let is_tiled = view
                .and_then(|view| draw(&points, view, rim, &insides[triangle], &onward))
                .is_some_and(|drawing| {
                    let mut pieces = Polygons::default();
                    tracer.trace(&drawing, &mut pieces, &mut Vec::new());
                    (0..pieces.count())
                        .all(|piece| pieces.triangulate(piece, &points, &mut triangulator, &mut triangles))
                        && has_rim(&triangles[known..], rim)
                });
            if !is_tiled {
                triangles.truncate(known);
                triangulator.face(Face::new(rim), &points, &mut triangles);
            }
            sources.resize(triangles.len(), soup.sources[triangle]);
        }
        (triangles, sources)
    });
    let (triangles, sources) = parts.into_iter().unzip();
    *soup = Soup { points, triangles: concat(triangles), sources: concat(sources) };
    true
}

/// Appends the triangle's boundary with the near vertices on it, and the near vertices inside.
fn place_nearby(
    soup: &Soup,
    triangle: u32,
    near: &[u32],
    reach: f64,
    rims: &mut Lists<u32>,
    insides: &mut Lists<u32>,
) {
    let (at, start) = (|vertex: u32| soup.points[vertex as usize], rims.items.len());
    for edge in cyclic_pairs(&soup.triangles[triangle as usize]).filter(|edge| edge[0] != edge[1]) {
        // Measured in one direction, so that all triangles at the edge agree.
        let line = ascending(edge).map(at);
        let mut passed: Vec<(f64, u32)> = near
            .iter()
            .filter_map(|&visitor| Some((along_segment(line, at(visitor), reach)?, visitor)))
            .collect();
        passed.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        if edge[0] > edge[1] {
            passed.reverse();
        }
        rims.items.extend([edge[0]].into_iter().chain(passed.into_iter().map(|entry| entry.1)));
    }
    let corners = soup.corners(triangle);
    if let Some(view) = View::of(corners) {
        let flat = |point: [f64; 3]| view.axes().map(|axis| point[axis]);
        let is_inside = |point| {
            cyclic_pairs(&corners).all(|[from, to]| orient2d(flat(from), flat(to), flat(point)).is_positive())
        };
        let lies_inside = |visitor: &u32| {
            is_inside(at(*visitor))
                && height(corners, at(*visitor)).abs() <= reach
                && !rims.items[start..].contains(visitor)
        };
        insides.items.extend(near.iter().copied().filter(lies_inside));
    }
    rims.close();
    insides.close();
}

/// The rim, the near vertices, and all edges between them. `None` if the rim passes a vertex twice.
fn draw(
    points: &[[f64; 3]],
    view: View,
    rim: &[u32],
    inside: &[u32],
    onward: &Lists<u32>,
) -> Option<Drawing<'static>> {
    let axes = view.axes();
    let mut nodes: Vec<GraphNode> = rim
        .iter()
        .chain(inside)
        .map(|&number| GraphNode { point: Vertex::input(points[number as usize]), number })
        .collect();
    nodes.sort_by(|a, b| a.point.compare(&b.point, axes));
    if nodes.windows(2).any(|pair| pair[0].point.compare(&pair[1].point, axes).is_eq()) {
        return None;
    }
    let ranks: rustc_hash::FxHashMap<u32, u32> = nodes.iter().map(|node| node.number).zip(0..).collect();
    let rim_edges = cyclic_pairs(rim).map(|edge| edge.map(|vertex| ranks[&vertex]));
    let mut edges = Vec::from_iter(rim_edges.map(|ends| DrawnEdge::of_boundary(ends, Carrier::Ends)));
    for (rank, node) in (0..).zip(&nodes) {
        let others = onward[node.number as usize].iter().filter_map(|other| ranks.get(other));
        edges.extend(others.map(|&other| DrawnEdge {
            ends: ascending([rank, other]),
            side: Side::Both,
            carrier: Carrier::Ends,
        }));
    }
    edges.sort_unstable_by_key(|edge| (edge.ends, edge.side));
    edges.dedup_by_key(|edge| edge.ends);
    Some(Drawing { axes, nodes, edges, anchor: [ranks[&rim[0]], ranks[&rim[1]]] })
}

/// Whether the triangles' boundary is the rim.
fn has_rim(triangles: &[[u32; 3]], rim: &[u32]) -> bool {
    let edges = triangles.iter().flat_map(|triangle| cyclic_pairs(triangle)).collect();
    uncancelled(vec![edges, cyclic_pairs(rim).map(|[from, to]| [to, from]).collect()]).is_empty()
}
