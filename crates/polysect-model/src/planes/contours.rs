//! The lines in which level planes meet a surface that need not be closed.

use polysect_geometry::{Mesh, Operation, Region};
use polysect_predicates::{Plane, orient3d};
use polysect_spatial::{ascending, distinct, pair_key};

use super::slice::{Layer, layers};
use crate::error::Error;

/// Where a surface meets a plane.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contours {
    /// Each ends at a border of the surface, or where it branches. A closed one ends with its first point.
    pub paths: Vec<Vec<[f64; 2]>>,
    /// The faces that lie in the plane.
    pub region: Region,
}

/// The contours of a surface at each height. Its faces may point either way. Where it only touches the plane in a
/// point, there is none.
///
/// ```
/// use polysect_geometry::Mesh;
///
/// let ramp = Mesh::from_polygons([[0.0; 3], [4.0, 0.0, 0.0], [4.0, 2.0, 2.0], [0.0, 2.0, 2.0]], [[0, 1, 2, 3]])?;
/// assert_eq!(polysect_model::contours(&ramp, &[0.5])?[0].paths, [[[0.0, 0.5], [4.0, 0.5]]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn contours(surface: &Mesh, heights: &[f64]) -> Result<Vec<Contours>, Error> {
    layers(&surface.welded(), heights, of_layer)
}

/// An edge that passes through the plane, in ascending order, or twice a vertex that lies in it.
type Node = [u32; 2];

/// A triangle's part of a path, seen from one of its ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    from: Node,
    to: Node,
    triangle: [u32; 3],
}

fn of_layer(layer: &Layer) -> Result<Contours, Error> {
    let side = |vertex: u32| (layer.at(vertex)[2] + 0.0).total_cmp(&(layer.height + 0.0));
    let (mut links, mut flat, mut flat_edges) = (Vec::new(), Region::new(), Vec::new());
    for &triangle @ [a, b, c] in &layer.triangles {
        let edges = [[a, b], [b, c], [c, a]];
        let passes = |&[from, to]: &[u32; 2]| side(from).is_ne() && side(from) == side(to).reverse();
        let lying = triangle.into_iter().filter(|&vertex| side(vertex).is_eq()).map(|vertex| [vertex; 2]);
        let mut nodes = lying.chain(edges.into_iter().filter(passes).map(ascending));
        match [nodes.next(), nodes.next(), nodes.next()] {
            [_, _, Some(_)] => {
                flat.push_polygon(triangle.map(|vertex| layer.crossing([vertex; 2])));
                flat_edges.extend(edges.map(|edge| pair_key(ascending(edge))));
            }
            [Some(from), Some(to), _] if from != to => {
                links.extend([Link { from, to, triangle }, Link { from: to, to: from, triangle }]);
            }
            _ => {}
        }
    }
    let flat_edges = distinct(flat_edges);
    let borders_region = |&Link { from, to, .. }: &Link| {
        from[0] == from[1]
            && to[0] == to[1]
            && flat_edges.binary_search(&pair_key(ascending([from[0], to[0]]))).is_ok()
    };
    links.retain(|link| !borders_region(link));
    links.sort_unstable();
    links.dedup_by_key(|link| [link.from, link.to]);
    let region = polysect_planar::boolean(Operation::Union, [&flat], &Default::default())?;
    Ok(Contours { paths: paths(layer, &links), region })
}

/// The links are sorted, and each has its reverse among them.
fn paths(layer: &Layer, links: &[Link]) -> Vec<Vec<[f64; 2]>> {
    let leaving = |node: Node| {
        links.partition_point(|link| link.from < node)..links.partition_point(|link| link.from <= node)
    };
    let (mut paths, mut is_used) = (Vec::new(), vec![false; links.len()]);
    // Paths that have ends come first, so that what is left are loops.
    let from_ends = (0..links.len()).filter(|&at| leaving(links[at].from).len() != 2);
    for first in from_ends.chain(0..links.len()) {
        let (mut path, mut next) = (Vec::new(), Some(first).filter(|&first| !is_used[first]));
        path.extend(next.map(|first| layer.crossing(links[first].from)));
        while let Some(at) = next {
            let (link, onward) = (&links[at], leaving(links[at].to));
            is_used[at] = true;
            onward.clone().filter(|&back| links[back].to == link.from).for_each(|back| is_used[back] = true);
            next = onward.clone().find(|&other| onward.len() == 2 && !is_used[other]);
            if !next.is_some_and(|next| goes_straight(layer, link, &links[next])) {
                path.push(layer.crossing(link.to));
            }
        }
        path.dedup();
        paths.extend((path.len() > 1).then_some(path));
    }
    paths
}

/// Between two triangles side by side in one plane, a rounded corner would only bend a straight edge.
fn goes_straight(layer: &Layer, link: &Link, next: &Link) -> bool {
    let apex = |own: &Link| {
        own.triangle.into_iter().find(|vertex| !link.to.contains(vertex)).map(|vertex| layer.at(vertex))
    };
    let [a, b] = link.to.map(|vertex| layer.at(vertex));
    let (Some(c), Some(d)) = (apex(link), apex(next)) else { return false };
    let turns = |corner| [0, 1, 2].map(|axis| Plane::Through([a, b, corner]).facing(axis));
    orient3d(a, b, c, d).is_zero()
        && turns(c).into_iter().zip(turns(d)).any(|(own, other)| (own * other).is_negative())
}
