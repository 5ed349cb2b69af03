//! The boundary of a bounded polysolid as rings or faces, with each vertex rounded to the nearest float.

use std::sync::Arc;

use dashu_int::IBig;
use polysect_geometry::{Mesh, Polygons, Region};
use polysect_spatial::{BoxTree, Extent};
use rustc_hash::FxHashMap;

use crate::flat::Point;
use crate::node::{Node, Shape};
use crate::sides::{Survey, Wall};
use crate::tasks::map_all;
use crate::{Error, components, counts};

type Loop = Vec<u32>;

/// The vertices of a polysolid, in the order of their coordinates.
struct Vertices<const D: usize> {
    points: Vec<Arc<Point>>,
    tree: BoxTree<D>,
}

fn extent_of<const D: usize>(point: &Point) -> Extent<D> {
    let [low, high] = [0, 1].map(|end| std::array::from_fn(|axis| point.estimate()[axis].ends()[end]));
    Extent { low, high }
}

impl<const D: usize> Vertices<D> {
    fn of(survey: &Survey) -> Self {
        let points = counts::vertices(survey);
        Self { tree: BoxTree::new(points.iter().map(|point| extent_of(point)), usize::MAX), points }
    }

    fn rounded(&self) -> Result<Vec<[f64; D]>, Error> {
        let all: Vec<[f64; D]> =
            map_all(&self.points, |point| std::array::from_fn(|axis| point.rounded(axis)));
        if all.as_flattened().iter().all(|x| x.is_finite()) { Ok(all) } else { Err(Error::Overflow) }
    }

    /// All vertices on a segment, in order, so that the edges of neighbouring faces match.
    fn on(&self, line: &Node, ends: [&Point; 2]) -> Vec<u32> {
        let (mut found, axis) = (Vec::new(), line.flat.free.last().unwrap_or(0));
        self.tree.meeting(&Extent::around(ends.map(extent_of)), |vertex| {
            let point = &self.points[vertex as usize];
            let is_end = || ends.iter().any(|end| end.has_name_of(point));
            let is_between =
                || point.compare_along(ends[0], axis).is_ge() && point.compare_along(ends[1], axis).is_le();
            if is_end() || (point.lies_on(&line.flat) && is_between()) {
                found.push(vertex);
            }
        });
        // A line's free axis is the first on which it moves.
        found.sort_unstable();
        found
    }

    /// The simple loops around a shape in a plane, with the inside on the left as seen in its free axes.
    fn loops(&self, survey: &Survey, shape: &Shape) -> Vec<Loop> {
        let mut edges = Vec::new();
        for Wall { shape: line, is_floor } in survey.walls(shape) {
            let is_forward = *is_floor == (Some(shape.pivot_of(line)) == shape.flat.free.last());
            for ends in line.faces.chunks_exact(2) {
                let path = self.on(line, [&ends[0].flat, &ends[1].flat]);
                edges.extend(
                    path.windows(2).map(|at| if is_forward { [at[0], at[1]] } else { [at[1], at[0]] }),
                );
            }
        }
        simple_loops(edges)
    }

    /// A loop starts at its least vertex, where it turns its own way.
    fn turns_left(&self, ring: &Loop, shape: &Node) -> bool {
        let terms: Vec<_> = [0].into_iter().chain(shape.flat.free.map(|axis| axis + 1)).collect();
        let [a, b, c] = [ring.len() - 1, 0, 1].map(|at| self.points[ring[at] as usize].exact());
        let term = |[i, j, k]: [usize; 3]| {
            &a[terms[i]] * (&b[terms[j]] * &c[terms[k]] - &b[terms[k]] * &c[terms[j]])
        };
        term([0, 1, 2]) + term([1, 2, 0]) + term([2, 0, 1]) > IBig::ZERO
    }

    /// For each connected part of a shape in a plane, its outline and then its holes.
    fn polygons(&self, survey: &Survey, shape: &Shape) -> Vec<Vec<Loop>> {
        let loops = self.loops(survey, shape);
        if loops.len() == 1 {
            return vec![loops];
        }
        let polygon = |part: &Shape| {
            let mut loops = self.loops(&Survey::of(part), part);
            loops.sort_by_cached_key(|ring| !self.turns_left(ring, part));
            loops
        };
        let mut polygons: Vec<_> = components::all(&Survey::of(shape)).iter().map(polygon).collect();
        polygons.sort();
        polygons
    }
}

/// Divides directed edges, as many entering each vertex as leaving it, into loops that repeat no vertex.
fn simple_loops(mut edges: Vec<[u32; 2]>) -> Vec<Loop> {
    edges.sort_unstable();
    let (mut loops, mut is_taken) = (Vec::new(), vec![false; edges.len()]);
    let (mut path, mut positions) = (Loop::new(), FxHashMap::default());
    for first in 0..edges.len() {
        let mut next = Some(first).filter(|&edge| !is_taken[edge]);
        while let Some(edge) = next {
            let [from, to] = edges[edge];
            is_taken[edge] = true;
            positions.insert(from, path.len());
            path.push(from);
            if let Some(&start) = positions.get(&to) {
                let mut ring = path.split_off(start);
                ring.iter().for_each(|vertex| _ = positions.remove(vertex));
                let least = (0..ring.len()).min_by_key(|&at| ring[at]).unwrap_or(0);
                ring.rotate_left(least);
                loops.push(ring);
            }
            let leaving = edges.partition_point(|edge| edge[0] < to)..edges.len();
            next = leaving.take_while(|&edge| edges[edge][0] == to).find(|&edge| !is_taken[edge]);
        }
    }
    loops.sort();
    loops
}

pub(crate) fn rings(survey: &Survey) -> Result<Region, Error> {
    let vertices = Vertices::<2>::of(survey);
    let (coordinates, mut region) = (vertices.rounded()?, Region::new());
    for ring in vertices.loops(survey, survey.solid()) {
        region.push_polygon(ring.iter().map(|&vertex| coordinates[vertex as usize]));
    }
    Ok(region)
}

pub(crate) fn surface(survey: &Survey) -> Result<Mesh, Error> {
    let (vertices, walls) = (Vertices::<3>::of(survey), survey.walls(survey.solid()));
    let mut faces = Polygons::default();
    for (wall, polygons) in walls.iter().zip(map_all(walls, |wall| vertices.polygons(survey, &wall.shape))) {
        // From above, the axes x and z turn the other way than both other pairs.
        let is_reversed = wall.is_floor != (survey.solid().pivot_of(&wall.shape) == 1);
        for mut polygon in polygons {
            polygon.iter_mut().filter(|_| is_reversed).for_each(|ring| ring[1..].reverse());
            faces.push(polygon);
        }
    }
    let broken = Error::Inconsistent { cell: None, cause: "has a face with a vertex that it lacks" };
    faces.into_mesh(vertices.rounded()?).map_err(|_| broken)
}
