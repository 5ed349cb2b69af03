//! Triangles across a hole, between the vertices of its rim.

use polysect_geometry::Face;
use polysect_geometry::triangulate::Triangulator;
use polysect_spatial::{cyclic_pairs, map_chunks};

use crate::fairing;
use crate::holes::{Hole, Loop};
use crate::surface::{Surface, Vector};

/// The best triangles of a loop take cubic time to find, which at this length is some microseconds an edge.
const LONGEST_SEARCHED: usize = 32;
/// A longer loop is halved by the best chord among this many of its vertices.
const CHORD_ENDS: usize = 24;

pub(crate) struct Patch {
    /// Vertices past the surface's are the patch's own.
    pub triangles: Vec<[u32; 3]>,
    pub points: Vec<[f64; 3]>,
    /// The triangles of the surface around it.
    pub neighbours: Vec<u32>,
    pub middle: [f64; 3],
}

pub(crate) fn fill(surface: &Surface, holes: &[Hole]) -> Vec<Patch> {
    let patches = map_chunks(holes, holes.len() / 64 + 1, |holes| {
        let mut triangulator = Triangulator::default();
        Vec::from_iter(holes.iter().map(|hole| patch(surface, hole, &mut triangulator)))
    });
    patches.into_iter().flatten().collect()
}

fn patch(surface: &Surface, Hole { rim, islands }: &Hole, triangulator: &mut Triangulator) -> Patch {
    let loops = || std::iter::once(rim).chain(islands);
    let (mut indices, mut starts, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
    for own in loops() {
        starts.push(indices.len());
        indices.extend_from_slice(&own.vertices);
    }
    // Seen along its normal, most often a hole is a simple polygon.
    let is_projected = (rim.thickness.is_some() || rim.vertices.len() > LONGEST_SEARCHED)
        && triangulator.face(Face::with_holes(&indices, &starts[1..]), surface.points(), &mut triangles);
    if !is_projected {
        triangles.clear();
        loops().for_each(|own| span(surface, own, &mut triangles));
    }
    let neighbours = loops().flat_map(|own| own.neighbours.iter().copied()).collect();
    let mut patch = Patch { triangles, points: Vec::new(), neighbours, middle: rim.extent.centre() };
    if rim.thickness.is_none() {
        patch.points = fairing::smooth(surface, rim, &mut patch.triangles);
    }
    patch
}

/// A vertex of a loop, and the normal of what is beside the edge that leaves it, if that is known.
#[derive(Clone, Copy)]
struct Corner {
    vertex: u32,
    place: Vector,
    normal: Option<Vector>,
}

/// Triangles for any loop in space.
fn span(surface: &Surface, rim: &Loop, triangles: &mut Vec<[u32; 3]>) {
    let corner = |(&vertex, &neighbour): (&u32, &u32)| Corner {
        vertex,
        place: surface.points()[vertex as usize].into(),
        normal: surface.normal(neighbour as usize),
    };
    let mut pending = vec![Vec::from_iter(rim.vertices.iter().zip(&rim.neighbours).map(corner))];
    while let Some(corners) = pending.pop() {
        if corners.len() <= LONGEST_SEARCHED {
            least_folded(&corners, triangles);
            continue;
        }
        let [from, to] = neck(&corners);
        for mut half in [corners[from..=to].to_vec(), [&corners[to..], &corners[..=from]].concat()] {
            half.last_mut().into_iter().for_each(|last| last.normal = None);
            pending.push(half);
        }
    }
}

/// The chord that is shortest beside the shorter way round, and leaves an eighth of the corners on each side.
fn neck(corners: &[Corner]) -> [usize; 2] {
    let mut along = vec![0.0];
    cyclic_pairs(corners).for_each(|[a, b]| along.push(along[along.len() - 1] + (b.place - a.place).norm()));
    let (count, ends) = (corners.len(), || (0..CHORD_ENDS).map(|at| at * corners.len() / CHORD_ENDS));
    let chords = ends().flat_map(|from| ends().map(move |to| [from, to]));
    let narrowness = |&[from, to]: &[usize; 2]| {
        let way = along[to] - along[from];
        (corners[to].place - corners[from].place).norm() / way.min(along[count] - way)
    };
    let balanced = chords.filter(|&[from, to]| to >= from + count / 8 && to - from <= count - count / 8);
    balanced.min_by(|a, b| narrowness(a).total_cmp(&narrowness(b))).unwrap_or([0, count / 2])
}

/// The best triangles between two corners.
#[derive(Clone, Copy, Default)]
struct Span {
    /// One less the cosine of the sharpest fold.
    fold: f64,
    area: f64,
    apex: usize,
    normal: Option<Vector>,
}

/// Liepa's choice (2003): the sharpest fold is least, and then the area.
fn least_folded(corners: &[Corner], triangles: &mut Vec<[u32; 3]>) {
    /// Folds that differ by less are equal.
    const SAME: f64 = 1e-3;
    let count = corners.len();
    let mut spans = vec![Span::default(); count * count];
    (0..count - 1).for_each(|from| spans[from * count + from + 1].normal = corners[from].normal);
    for (from, to) in (2..count).flat_map(|length| (0..count - length).map(move |from| (from, from + length)))
    {
        let closing = corners[to].normal.filter(|_| to - from == count - 1);
        let with = |apex: usize| {
            let (left, right) = (&spans[from * count + apex], &spans[apex * count + to]);
            let area =
                (corners[apex].place - corners[from].place).cross(&(corners[to].place - corners[from].place));
            let normal = area.try_normalize(0.0);
            let folds = [left.normal, right.normal, closing]
                .into_iter()
                .flatten()
                .map(|other| normal.map_or(2.0, |own| 1.0 - own.dot(&other)));
            Span {
                fold: folds.fold(left.fold.max(right.fold), f64::max),
                area: left.area + right.area + area.norm(),
                apex,
                normal,
            }
        };
        let better = |a: Span, b: Span| {
            if b.fold < a.fold - SAME || (b.fold <= a.fold + SAME && b.area < a.area) { b } else { a }
        };
        spans[from * count + to] = (from + 2..to).map(with).fold(with(from + 1), better);
    }
    let mut pending = vec![[0, count - 1]];
    while let Some([from, to]) = pending.pop() {
        if to > from + 1 {
            let apex = spans[from * count + to].apex;
            triangles.push([from, apex, to].map(|at| corners[at].vertex));
            pending.extend([[from, apex], [apex, to]]);
        }
    }
}
