//! Fewer vertices, with shapes still valid and borders still shared.
//!
//! All edges make one graph, which is cut into *arcs* wherever lines meet or end. Each arc is thinned once, for
//! all features that have it, by Douglas and Peucker's recursion. A shortcut is taken only if no other vertex
//! lies on it, or between it and the stretch that it replaces (Saalfeld's test). An edge that crossed the
//! shortcut but not that stretch would have just such an end, so no crossing arises, in any order of arcs.
//!
//! Paths that already cross each other, as tracks along one route do, have no sides of each other to keep. So the
//! vertices of the one do not stand in the way of the other.

use polysect_predicates::orient2d;
use polysect_spatial::{Lists, checkpoint, cyclic_pairs};
use rustc_hash::FxHashSet;

use super::error::{Error, require_length};
use super::finish::finish_each;
use super::tangle::Tangle;
use super::tasks::{each, redrawn, valid};
use super::vertices::{Point, Vertices, lies_on, nearest, routed};
use crate::Feature;
use polysect_planar::Options;

/// The geometry of each feature, within `distance` of what it was. Its vertices are some of the layer's own.
///
/// At 0 only vertices that lie in line go, which is the last step of Vaněček and Nau. Those at which
/// features meet always stay. The options' tolerance does not apply.
///
/// ```
/// use polysect_layers::{Feature, Options, simplify};
/// use polysect_geometry::Region;
///
/// let plot = [Feature::from(Region::from_ring([[0.0, 0.0], [2.0, 0.1], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]]))];
/// assert_eq!(simplify(&plot, 0.2, &Options::default())?[0].region.area(), 16.0);
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn simplify(features: &[Feature], distance: f64, options: &Options) -> Result<Vec<Feature>, Error> {
    require_length("tolerance", distance)?;
    let shapes = valid(features, options.fill)?;
    let vertices = Vertices::new(shapes.iter().flat_map(Feature::coordinates));
    // A vertex on a neighbour's edge becomes the neighbour's too.
    let shapes =
        each(shapes.len(), |at| Ok(redrawn(&shapes[at], |line| routed(line, |it| vertices.within(it)))))?;
    let graph = Graph::of(&shapes, &vertices);
    let arcs = graph.arcs();
    let is_path = |arc: &&Arc| distance > 0.0 && !graph.is_on_ring[arc.path[1]];
    let (paths, borders): (Vec<_>, Vec<_>) = arcs.iter().partition(is_path);
    let lines = Vec::from_iter(paths.iter().map(|arc| arc.points(&vertices)));
    let tangle = Tangle::of(&lines, &vertices)?;
    let mut kept = each(borders.len(), |at| Ok(borders[at].thinned(&vertices, &[&vertices], distance)))?;
    kept.extend(each(paths.len(), |at| {
        Ok(match tangle.as_ref().and_then(|tangle| tangle.obstacles_of(at)) {
            Some((common, own)) => paths[at].thinned(&vertices, &[common, &own], distance),
            None => paths[at].thinned(&vertices, &[&vertices], distance),
        })
    })?);
    let mut is_kept = graph.is_node;
    kept.into_iter().flatten().for_each(|vertex| is_kept[vertex] = true);
    let thin =
        |line: &[Point]| line.iter().copied().filter(|&point| is_kept[vertices.position(point)]).collect();
    let mut shapes = each(shapes.len(), |at| Ok(redrawn(&shapes[at], thin)))?;
    finish_each(&mut shapes, features, options).map(|()| shapes)
}

/// Its vertices are positions among the [`Vertices`].
struct Graph {
    neighbours: Lists<usize>,
    /// Whether lines meet, end or turn back there.
    is_node: Vec<bool>,
    is_on_ring: Vec<bool>,
}

impl Graph {
    fn of(shapes: &[Feature], vertices: &Vertices) -> Self {
        let (mut edges, mut is_node) = (Vec::new(), vec![false; vertices.points.len()]);
        let positions =
            |line: &[Point]| line.iter().map(|&point| vertices.position(point)).collect::<Vec<_>>();
        let mut is_on_ring = is_node.clone();
        for shape in shapes {
            for ring in shape.region.rings().map(positions) {
                edges.extend(cyclic_pairs(&ring));
                ring.into_iter().for_each(|vertex| is_on_ring[vertex] = true);
            }
            for path in shape.paths.iter().map(|path| positions(path)) {
                edges.extend(path.windows(2).map(|ends| [ends[0], ends[1]]));
                let turns = path.windows(3).filter(|three| three[0] == three[2]).map(|three| &three[1]);
                turns.chain(path.first()).chain(path.last()).for_each(|&vertex| is_node[vertex] = true);
            }
            positions(&shape.points).into_iter().for_each(|vertex| is_node[vertex] = true);
        }
        let mut edges: Vec<_> = edges.into_iter().flat_map(|[a, b]| [(a as u32, b), (b as u32, a)]).collect();
        edges.sort_unstable();
        edges.dedup();
        let neighbours = Lists::grouped(is_node.len(), edges.iter().copied());
        is_node.iter_mut().zip(neighbours.iter()).for_each(|(is_node, list)| *is_node |= list.len() != 2);
        Self { neighbours, is_node, is_on_ring }
    }

    /// Those that have inner vertices. A ring that meets nothing starts at its least, which is a corner.
    fn arcs(&self) -> Vec<Arc> {
        let (mut is_passed, mut arcs, mut joined) = (self.is_node.clone(), Vec::new(), FxHashSet::default());
        let count = self.is_node.len();
        for start in
            (0..count).filter(|&at| self.is_node[at]).chain((0..count).filter(|&at| !self.is_node[at]))
        {
            for &first in &self.neighbours[start] {
                if is_passed[first] {
                    continue;
                }
                let (mut path, mut at) = (vec![start], first);
                is_passed[start] = true;
                while !std::mem::replace(&mut is_passed[at], true) {
                    let (before, pair) = (path[path.len() - 1], &self.neighbours[at]);
                    path.push(at);
                    at = if pair[0] == before { pair[1] } else { pair[0] };
                }
                path.push(at);
                let may_be_straight = self.neighbours[start].binary_search(&at).is_err()
                    && joined.insert([start.min(at), start.max(at)]);
                arcs.push(Arc { path, may_be_straight });
            }
        }
        arcs
    }
}

struct Arc {
    path: Vec<usize>,
    /// Only one of the arcs between two nodes may become an edge.
    may_be_straight: bool,
}

impl Arc {
    fn points(&self, vertices: &Vertices) -> Vec<Point> {
        self.path.iter().map(|&vertex| vertices.points[vertex]).collect()
    }

    /// The vertices that stay. No shortcut passes any of the `obstacles` on the other side.
    fn thinned(&self, vertices: &Vertices, obstacles: &[&Vertices], distance: f64) -> Vec<usize> {
        let mut corners = Vec::<usize>::new();
        for &vertex in &self.path {
            let point = |vertex: usize| vertices.points[vertex];
            if matches!(corners[..], [.., before, last] if lies_on([point(before), point(vertex)], point(last)))
            {
                corners.pop();
            }
            corners.push(vertex);
        }
        if distance == 0.0 {
            return corners;
        }
        let points: Vec<_> = corners.iter().map(|&vertex| vertices.points[vertex]).collect();
        let last = corners.len() - 1;
        // How many levels must split whatever the distance: a closed arc needs two to keep an area.
        let forced = if corners[0] == corners[last] { 2 } else { u8::from(!self.may_be_straight) };
        let (mut kept, mut pending) = (vec![corners[0]], vec![(0, last, forced)]);
        while let Some((start, end, forced)) = pending.pop() {
            checkpoint();
            let stretch = &points[start..=end];
            let strays = (start + 1..end).map(|at| (nearest([points[start], points[end]], points[at]).1, at));
            // Of equals the most central, so that a zigzag is halved.
            let central = |at: usize| (at - start).min(end - at);
            let furthest = strays.max_by(|a, b| a.0.total_cmp(&b.0).then(central(a.1).cmp(&central(b.1))));
            if let Some((reach, at)) = furthest
                && (forced > 0
                    || reach > distance
                    || reach.is_nan()
                    || obstacles.iter().any(|it| is_blocked(stretch, reach, it)))
            {
                kept.push(corners[at]);
                pending
                    .extend([(start, at), (at, end)].map(|(from, to)| (from, to, forced.saturating_sub(1))));
            }
        }
        kept
    }
}

/// Whether a vertex that is not on the `stretch` lies on its shortcut, or between the two. They are at most
/// `reach` apart.
fn is_blocked(stretch: &[Point], reach: f64, vertices: &Vertices) -> bool {
    let shortcut = [stretch[0], stretch[stretch.len() - 1]];
    let own: FxHashSet<_> = stretch.iter().map(|point| point.map(f64::to_bits)).collect();
    vertices.any_near(shortcut, reach, |vertex| {
        let point = vertices.points[vertex];
        let is_crossed = |&[a, b]: &[Point; 2]| {
            (a[1] <= point[1]) != (b[1] <= point[1]) && orient2d(a, b, point).is_negative() == (b[1] < a[1])
        };
        !own.contains(&point.map(f64::to_bits))
            && (lies_on(shortcut, point) || cyclic_pairs(stretch).filter(is_crossed).count() % 2 == 1)
            && !stretch.windows(2).any(|ends| lies_on([ends[0], ends[1]], point))
    })
}
