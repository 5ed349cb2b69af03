//! From open edges to holes: simple loops, and for a flat one the loops of its islands.

use polysect_geometry::mend::Use;
use polysect_spatial::{BoxTree, Extent, cyclic_pairs, largest_axis, view_axes};
use rustc_hash::FxHashMap;

use crate::surface::Vector;

/// A loop is flat if it is within this share of its size of a plane, or within 32-bit rounding.
const FLAT: f64 = 1e-4;

/// It runs the way that its patch will.
pub(crate) struct Loop {
    pub vertices: Vec<u32>,
    /// The triangle beside the edge that leaves each vertex.
    pub neighbours: Vec<u32>,
    pub extent: Extent<3>,
    /// Its normal, twice as long as the area that it shows in that direction.
    area: Vector,
    /// How far from its plane a point may be, if it is flat.
    pub thickness: Option<f64>,
}

pub(crate) struct Hole {
    pub rim: Loop,
    pub islands: Vec<Loop>,
}

impl Loop {
    fn new(points: &[[f64; 3]], steps: &[Use]) -> Self {
        let (vertices, neighbours): (Vec<_>, Vec<_>) =
            steps.iter().map(|step| (step.edge[0], step.face)).unzip();
        let extent = Extent::of(vertices.iter().map(|&vertex| points[vertex as usize]));
        let at =
            |vertex: u32| Vector::from(points[vertex as usize]) - Vector::from(points[vertices[0] as usize]);
        let area: Vector = cyclic_pairs(&vertices).map(|[from, to]| at(from).cross(&at(to))).sum();
        let thickness = 2.0 * FLAT * Vector::from(extent.half_size()).norm()
            + 4.0 * f64::from(f32::EPSILON) * extent.magnitude();
        let normal = area.normalize();
        let is_flat = vertices.iter().all(|&vertex| at(vertex).dot(&normal).abs() <= thickness);
        Self { thickness: is_flat.then_some(thickness), vertices, neighbours, extent, area }
    }

    /// Whether another flat loop lies in its plane and inside it.
    fn surrounds(&self, other: &Self, points: &[[f64; 3]]) -> bool {
        let (Some(thickness), normal) = (self.thickness, self.area.normalize()) else { return false };
        let at = |vertex: u32| Vector::from(points[vertex as usize]);
        if other
            .vertices
            .iter()
            .any(|&vertex| (at(vertex) - at(self.vertices[0])).dot(&normal).abs() > thickness)
        {
            return false;
        }
        let ([u, v], place) = (
            view_axes(largest_axis(normal.into()), true),
            (at(other.vertices[0]) + at(other.vertices[1])) / 2.0,
        );
        let is_crossed = |[a, b]: &[Vector; 2]| {
            (a[v] > place[v]) != (b[v] > place[v])
                && place[u] < a[u] + (place[v] - a[v]) / (b[v] - a[v]) * (b[u] - a[u])
        };
        cyclic_pairs(&self.vertices).map(|edge| edge.map(at)).filter(is_crossed).count() % 2 == 1
    }
}

pub(crate) fn find(points: &[[f64; 3]], open: &[Use]) -> Vec<Hole> {
    let mut loops = loops(points, open);
    loops.sort_by(|a, b| b.area.norm().total_cmp(&a.area.norm()));
    let boxes =
        loops.iter().map(|own| own.thickness.map_or(Extent::EMPTY, |thickness| own.extent.grown(thickness)));
    let tree = BoxTree::new(boxes, loops.len());
    let mut owners = Vec::<Option<usize>>::new();
    for (position, own) in loops.iter().enumerate() {
        let mut around = Vec::new();
        let holds = |_: &_, outer: &Extent<3>| own.thickness.is_some() && outer.joined(&own.extent) == *outer;
        tree.search(&mut around, holds, |around: &mut Vec<_>, other| {
            around.extend(Some(other as usize).filter(|&it| it < position))
        });
        around.sort_unstable();
        let nearest = around.into_iter().rev().find(|&other| loops[other].surrounds(own, points));
        owners
            .push(nearest.filter(|&other| owners[other].is_none() && loops[other].area.dot(&own.area) < 0.0));
    }
    let mut holes = Vec::<Option<Hole>>::new();
    for (own, owner) in loops.into_iter().zip(owners) {
        if let Some(hole) = owner.and_then(|owner| holes[owner].as_mut()) {
            hole.islands.push(own);
            holes.push(None);
        } else {
            holes.push(Some(Hole { rim: own, islands: Vec::new() }));
        }
    }
    holes.into_iter().flatten().collect()
}

/// As many open edges arrive at each vertex as leave it, so a walk along them always comes round.
fn loops(points: &[[f64; 3]], open: &[Use]) -> Vec<Loop> {
    let mut leaving = FxHashMap::<u32, Vec<Use>>::default();
    for &Use { edge: [from, to], face } in open {
        leaving.entry(to).or_default().push(Use { edge: [to, from], face });
    }
    let (mut loops, mut path, mut positions) = (Vec::new(), Vec::<Use>::new(), FxHashMap::default());
    for start in open.iter().map(|it| it.edge[1]) {
        let mut vertex = start;
        while let Some(choices) = leaving.get_mut(&vertex).filter(|choices| !choices.is_empty()) {
            let step =
                choices.swap_remove(path.last().map_or(0, |last| across_the_hole(points, last, choices)));
            positions.insert(vertex, path.len());
            path.push(step);
            vertex = step.edge[1];
            if let Some(&first) = positions.get(&vertex) {
                loops.push(Loop::new(points, &path[first..]));
                path.drain(first..).for_each(|step| _ = positions.remove(&step.edge[0]));
            }
        }
    }
    loops
}

/// Where holes touch, the way on that stays in the same one: not along the triangle that the last edge was
/// beside, and otherwise the sharpest turn.
fn across_the_hole(points: &[[f64; 3]], last: &Use, choices: &[Use]) -> usize {
    let spoke = |vertex: u32| {
        (Vector::from(points[vertex as usize]) - Vector::from(points[last.edge[1] as usize])).normalize()
    };
    let rank = |step: &Use| {
        spoke(step.edge[1]).dot(&spoke(last.edge[0])) - if step.face == last.face { 4.0 } else { 0.0 }
    };
    (0..choices.len()).max_by(|&a, &b| rank(&choices[a]).total_cmp(&rank(&choices[b]))).unwrap_or(0)
}
