//! Polysolids from regions and meshes.

use std::sync::Arc;

use dashu_int::IBig;
use polysect_geometry::mend::{Edges, open_edges};
use polysect_geometry::{FillRule, Mesh, Operation, Region};
use polysect_spatial::cyclic_pairs;
use rustc_hash::FxHashMap;

use crate::flat::{Flat, Point};
use crate::node::{Node, Shape};
use crate::sides::Wall;
use crate::tasks::map_all;
use crate::workshop::Workshop;
use crate::{Error, Exact, Hyperplane, Tag, combine, winding};

/// Named by hyperplanes square to the axes, so that its estimate is exact.
fn vertex(space: &Arc<Flat>, coordinates: &[f64]) -> Result<Shape, Error> {
    let mut flat = space.clone();
    for (axis, value) in coordinates.iter().enumerate() {
        flat = flat.cut_at(axis, &value.exact()?).unwrap_or(flat);
    }
    Ok(Node::new(flat, Tag::Inside, Vec::new()))
}

/// A positive multiple of the vector between two points.
fn direction(from: &Point, to: &Point) -> Vec<IBig> {
    let (from, to) = (from.exact(), to.exact());
    (1..from.len()).map(|at| &to[at] * &from[0] - &from[at] * &to[0]).collect()
}

/// The hyperplane with this normal, and whether the normal points to its positive side.
fn through(point: &Point, normal: Vec<IBig>) -> Option<(Hyperplane, bool)> {
    let point = point.exact();
    let constant = normal.iter().zip(&point[1..]).fold(IBig::ZERO, |sum, (a, x)| sum - a * x);
    Hyperplane::oriented([constant].into_iter().chain(normal.into_iter().map(|a| a * &point[0])).collect())
}

/// The hyperplane along a direction's shadow on two axes, with its normal to the right.
fn along(point: &Point, direction: &[IBig], [u, v]: [usize; 2]) -> Option<(Hyperplane, bool)> {
    let mut normal = vec![IBig::ZERO; direction.len()];
    (normal[u], normal[v]) = (direction[v].clone(), -&direction[u]);
    through(point, normal)
}

fn bounded_by(flat: Arc<Flat>, mut faces: Vec<Shape>) -> Shape {
    faces.sort_by(|a, b| a.flat.compare_in(&b.flat, &flat));
    Node::new(flat, Tag::Outside, faces)
}

fn ring_walls(space: &Arc<Flat>, ring: &[[f64; 2]]) -> Result<Vec<Wall>, Error> {
    let vertices = map_all(ring, |point| vertex(space, point)).into_iter().collect::<Result<Vec<_>, _>>()?;
    let edges: Vec<_> = vertices.iter().zip(vertices.iter().cycle().skip(1)).collect();
    let wall = |&(from, to): &(&Shape, &Shape)| {
        let (plane, faces_up) = along(&from.flat, &direction(&from.flat, &to.flat), [0, 1])?;
        Some(Wall {
            shape: bounded_by(space.cut(&plane).flat()?, vec![from.clone(), to.clone()]),
            is_floor: !faces_up,
        })
    };
    Ok(map_all(&edges, wall).into_iter().flatten().collect())
}

pub(crate) fn region(region: &Region, fill: FillRule) -> Result<Shape, Error> {
    let space = Flat::space(2);
    let fill_rings = |rings: &mut dyn Iterator<Item = &[[f64; 2]]>, fill| -> Result<Shape, Error> {
        let walls = rings.map(|ring| ring_walls(&space, ring)).collect::<Result<Vec<_>, _>>()?;
        Ok(winding::filled(&space, walls.concat(), fill))
    };
    if fill != FillRule::Auto {
        return fill_rings(&mut region.rings(), fill);
    }
    let polygons = map_all(&Vec::from_iter(region.polygons()), |polygon| {
        fill_rings(&mut polygon.rings(), FillRule::EvenOdd)
    });
    let united = combine::all(Operation::Union, polygons.into_iter().collect::<Result<_, _>>()?);
    Ok(united.unwrap_or_else(|| Node::new(space.clone(), Tag::Outside, Vec::new())))
}

/// The distinct edges, each with its lesser end first.
fn closed_edges(mesh: &Mesh) -> Result<Vec<[u32; 2]>, Error> {
    let (ordered, open) = (|[a, b]: [u32; 2]| [a.min(b), a.max(b)], open_edges(mesh));
    match open.first().map(|&edge| ordered(edge).map(|end| mesh.coordinates()[end as usize])) {
        Some([from, to]) => Err(Error::NotClosed { edges: open.len(), from, to }),
        None => Ok(Edges::new(mesh).iter().map(|uses| ordered(uses[0].edge)).collect()),
    }
}

pub(crate) fn mesh(mesh: &Mesh, fill: FillRule) -> Result<Shape, Error> {
    let (space, mesh) = (Flat::space(3), mesh.welded());
    let vertices = map_all(mesh.coordinates(), |point| vertex(&space, point))
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?;
    let mesh = mesh.triangulated();
    let segment = |ends: &[u32; 2]| {
        let [from, to] = ends.map(|end| &vertices[end as usize]);
        let direction = direction(&from.flat, &to.flat);
        let first = direction.iter().position(|step| !step.is_zero())?;
        let planes = [1, 2].map(|turn| along(&from.flat, &direction, [first, (first + turn) % 3]));
        let line =
            planes.iter().flatten().try_fold(space.clone(), |flat, (plane, _)| flat.cut(plane).flat())?;
        Some((*ends, bounded_by(line, vec![from.clone(), to.clone()])))
    };
    let segments: FxHashMap<_, _> = map_all(&closed_edges(&mesh)?, segment).into_iter().flatten().collect();
    let workshop = Workshop::default();
    let wall = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|corner| &*vertices[corner as usize].flat);
        let (u, v) = (direction(a, b), direction(a, c));
        let normal = [[1, 2], [2, 0], [0, 1]].map(|[i, j]| &u[i] * &v[j] - &u[j] * &v[i]);
        let (plane, faces_up) = through(a, normal.into())?;
        let edges = cyclic_pairs(corners).map(|[a, b]| segments.get(&[a.min(b), a.max(b)]).cloned());
        let shape = bounded_by(workshop.cut(&space, &plane).flat()?, edges.collect::<Option<_>>()?);
        Some(Wall { shape, is_floor: !faces_up })
    };
    let walls = map_all(mesh.indices().as_chunks().0, wall);
    Ok(winding::filled(&space, walls.into_iter().flatten().collect(), fill))
}
