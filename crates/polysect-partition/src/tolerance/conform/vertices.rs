//! Merges near vertices, and makes one where two edges nearly cross.

use polysect_predicates::epsilon::{along_segment, approach, coincide, distance, height};
use polysect_predicates::orient3d;
use polysect_predicates::passes_through;
use polysect_spatial::{
    BoxTree, DisjointSets, Extent, ascending, concat, cyclic_pairs, distinct, leaders, map_chunks,
};

use super::{ResolvedTolerance, Soup, ToleranceModel};
use crate::Error;
use crate::store::Operand;
use crate::view::View;

pub(super) struct NearVertices {
    /// The vertices that may lie in another face. No two are within the tolerance.
    pub points: Vec<u32>,
    /// How many vertices merged into one elsewhere.
    pub moved: usize,
}

/// Whether any vertex or edge is within `reach` of a triangle's vertex, edge or plane without being
/// on it. If none is, the exact core already sees all that the tolerance would show it.
pub(super) fn any_near_miss(soup: &Soup, pairs: &[[u32; 2]], reach: f64) -> bool {
    let misses = |own: [[f64; 3]; 3], other @ [a, b, c]: [[f64; 3]; 3]| {
        cyclic_pairs(&own).any(|edge @ [p, q]| {
            let misses_side = |side @ [r, s]: [[f64; 3]; 2]| {
                (p != r && coincide(p, r, reach))
                    || (along_segment(side, p, reach).is_some() && View::of([r, s, p]).is_some())
                    || (!orient3d(p, q, r, s).is_zero() && approach(edge, side, reach).is_some())
            };
            (!orient3d(a, b, c, p).is_zero() && height(other, p).abs() <= reach)
                || cyclic_pairs(&other).any(misses_side)
        })
    };
    let pair_misses = |&[a, b]: &[u32; 2]| {
        misses(soup.corners(a), soup.corners(b)) || misses(soup.corners(b), soup.corners(a))
    };
    map_chunks(pairs, 512, |pairs| pairs.iter().any(pair_misses)).contains(&true)
}

pub(super) fn merge(
    soup: &mut Soup,
    pairs: &[[u32; 2]],
    tolerance: ResolvedTolerance,
) -> Result<NearVertices, Error> {
    let (model, reach) = (tolerance.model(), tolerance.model().max_vertex);
    let mut nearby =
        distinct(pairs.as_flattened().iter().flat_map(|&triangle| soup.triangles[triangle as usize]));
    let places: Vec<_> = nearby.iter().map(|&vertex| soup.points[vertex as usize]).collect();
    let merged = if tolerance.is_strict() { chains(&places, &model)? } else { leaders(&places, reach) };
    let mut renamed: Vec<u32> = (0..soup.points.len() as u32).collect();
    nearby
        .iter()
        .zip(&merged)
        .for_each(|(&vertex, &leader)| renamed[vertex as usize] = nearby[leader as usize]);
    soup.triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = renamed[*vertex as usize]);
    let moved =
        places.iter().zip(&merged).filter(|&(place, &leader)| *place != places[leader as usize]).count();
    nearby.retain(|&vertex| renamed[vertex as usize] == vertex);

    let mut places: Vec<_> = nearby.iter().map(|&vertex| soup.points[vertex as usize]).collect();
    places.extend(concat(map_chunks(pairs, 512, |pairs| {
        pairs.iter().flat_map(|&pair| crossings(soup, pair, reach)).collect()
    })));
    for (position, leader) in leaders(&places, reach).into_iter().enumerate().skip(nearby.len()) {
        if leader as usize == position {
            nearby.push(soup.points.len() as u32);
            soup.points.push(places[position]);
        }
    }
    Ok(NearVertices { points: nearby, moved })
}

/// Where edges of two triangles pass each other, away from their ends.
fn crossings(soup: &Soup, pair: [u32; 2], reach: f64) -> impl Iterator<Item = [f64; 3]> {
    let edges = move |own: usize| cyclic_pairs(&soup.triangles[pair[own] as usize]).map(ascending);
    edges(0).flat_map(move |own| edges(1).map(move |other| [own.min(other), own.max(other)])).filter_map(
        move |[own, other]| {
            let [first, second] = [own, other].map(|edge| edge.map(|vertex| soup.points[vertex as usize]));
            let is_candidate = !own.iter().any(|vertex| other.contains(vertex))
                && Extent::of(first).grown(reach).meets(&Extent::of(second));
            let ends_on = |edge: [[f64; 3]; 2], other| {
                edge.iter().any(|&end| along_segment(other, end, reach).is_some())
            };
            is_candidate
                .then(|| approach(first, second, reach))?
                .filter(|_| !ends_on(first, second) && !ends_on(second, first))
        },
    )
}

/// As in the paper: a vertex that is computed where an edge cuts a face could be anywhere within the face's
/// tolerance, so its own is half of that over the sine of the cut's angle. A flat face needs no more
/// tolerance than covers that of its vertices.
pub(super) fn check_cuts(
    soup: &Soup,
    pairs: &[[u32; 2]],
    operands: &[Operand],
    model: &ToleranceModel,
) -> Result<(), Error> {
    let is_hidden = |triangle: u32, ends: [[f64; 3]; 2]| {
        let source = soup.sources[triangle as usize];
        let mesh = &operands[source.operand as usize].mesh;
        let at = |vertex: u32| mesh.coordinates()[vertex as usize];
        mesh.face(source.face as usize).is_none_or(|face| face.edges().all(|edge| edge.map(at) != ends))
    };
    let cut = |own: u32, ends @ [from, to]: [[f64; 3]; 2], face: [[f64; 3]; 3]| {
        let heights = ends.map(|end| height(face, end));
        let rise = (heights[0] - heights[1]).abs();
        let tolerance = model.vertex * distance(from, to) / rise;
        // An end within the maximum of a face lies in it, and nothing is computed.
        let crosses =
            heights[0].min(heights[1]) < -model.max_face && heights[0].max(heights[1]) > model.max_face;
        (crosses && tolerance > model.max_vertex && passes_through(ends, face) && !is_hidden(own, ends)).then(
            || {
                (
                    tolerance,
                    [0, 1, 2].map(|axis| from[axis] + (to[axis] - from[axis]) * heights[0].abs() / rise),
                )
            },
        )
    };
    let cuts = pairs.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).flat_map(|[own, other]| {
        let [a, b, c] = soup.corners(own);
        [[a, b], [b, c], [c, a]].into_iter().filter_map(move |ends| cut(own, ends, soup.corners(other)))
    });
    cuts.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(Ok(()), |(tolerance, place)| {
        Err(Error::VertexTolerance {
            place: place.into(),
            maximum: model.max_vertex,
            suggestion: crate::error::round_up(tolerance),
        })
    })
}

/// As in the paper: near vertices merge however long the chain, and the tolerance grows to cover them.
fn chains(places: &[[f64; 3]], model: &ToleranceModel) -> Result<Vec<u32>, Error> {
    let tree = BoxTree::new(places.iter().copied().map(Extent::point), usize::MAX);
    let (mut sets, mut covered): (_, Vec<_>) =
        (DisjointSets::new(places.len()), places.iter().copied().map(Extent::point).collect());
    for (own, &place) in (0..).zip(places) {
        tree.meeting(&Extent::point(place).grown(model.max_vertex), |other| {
            if coincide(place, places[other as usize], model.max_vertex) {
                sets.unite(own, other);
            }
        });
    }
    let merged: Vec<u32> = (0..places.len() as u32).map(|vertex| sets.find(vertex)).collect();
    merged.iter().zip(places).for_each(|(&leader, &place)| {
        covered[leader as usize] = covered[leader as usize].joined(&Extent::point(place))
    });
    let tolerance = |extent: &Extent<3>| extent.half_size().into_iter().fold(0.0, f64::max) + model.vertex;
    match covered
        .iter()
        .max_by(|a, b| tolerance(a).total_cmp(&tolerance(b)))
        .filter(|worst| tolerance(worst) > model.max_vertex)
    {
        Some(worst) => Err(Error::VertexTolerance {
            place: worst.centre().into(),
            maximum: model.max_vertex,
            suggestion: crate::error::round_up(tolerance(worst)),
        }),
        None => Ok(merged),
    }
}
