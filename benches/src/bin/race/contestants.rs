//! Each library, timed from coordinate arrays to coordinate arrays.

use std::time::Instant;

use clipper2::{Clipper, One, Path, Paths, Point};
use i_overlay::core::{fill_rule::FillRule, overlay_rule::OverlayRule};
use i_overlay::float::overlay::FloatOverlay;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{MeshGL64, OpType};
use polysect::{Mesh, Operation, Region};
use polysect_benches::{Operands, Workload};

type Ring = Vec<[f64; 2]>;

pub fn peers(operands: &Operands) -> &'static [&'static str] {
    match operands {
        Operands::Regions(_) => &["iOverlay", "Clipper2"],
        _ => &["manifold-rust"],
    }
}

/// The least time of several calls, and the last result. A tiny call is repeated for a fifth of a second.
fn timed<R>(mut call: impl FnMut() -> R) -> (f64, R) {
    let (begin, mut best) = (Instant::now(), f64::INFINITY);
    for count in 1.. {
        let start = Instant::now();
        let result = call();
        best = best.min(start.elapsed().as_secs_f64());
        if begin.elapsed().as_secs_f64() > if count < 3 { 1.0 } else { 0.2 } {
            return (best, result);
        }
    }
    (best, call())
}

/// The seconds that a contestant takes, and its result's area or volume.
pub fn time(contestant: &str, workload: &Workload, operands: &Operands) -> Option<(f64, f64)> {
    match (contestant, operands) {
        ("polysect", _) => {
            let (seconds, result) = timed(|| workload.run(operands));
            Some((seconds, result.ok()?.0()))
        }
        (_, Operands::Regions(regions)) => {
            let [a, b] = rings_of(regions);
            let run = if contestant == "iOverlay" { ioverlay } else { clipper };
            let (seconds, rings) = timed(|| run(workload.operation, &a, &b));
            Some((seconds, rings?.iter().map(signed_area).sum()))
        }
        (_, Operands::Meshes(meshes)) => {
            let arrays: Vec<_> = meshes.iter().map(arrays).collect();
            timed_solid(|| manifold(workload.operation, &arrays))
        }
        (_, Operands::Model(parts)) => {
            let parts: Vec<Vec<_>> = parts.iter().map(|part| part.iter().map(arrays).collect()).collect();
            let each = || Vec::from_iter(parts.iter().map(|part| manifold(Operation::Difference, part)));
            timed_solid(|| Manifold::batch_boolean(&each(), OpType::Add))
        }
        (_, Operands::Chain(meshes)) => {
            let arrays: Vec<_> = meshes.iter().map(arrays).collect();
            let (first, tools) = arrays.split_first()?;
            let cut = |stock: Manifold, tool: &MeshGL64| {
                let rest =
                    Manifold::batch_boolean(&[stock, Manifold::from_mesh_gl64(tool)], OpType::Subtract);
                std::hint::black_box(rest.volume());
                rest
            };
            timed_solid(|| tools.iter().fold(Manifold::from_mesh_gl64(first), cut))
        }
    }
}

/// The seconds that it takes to make a solid and its arrays, and its volume.
fn timed_solid(make: impl Fn() -> Manifold) -> Option<(f64, f64)> {
    let (seconds, result) = timed(|| make().get_mesh_gl64(-1));
    let triangles =
        result.tri_verts.as_chunks::<3>().0.iter().map(|triangle| triangle.map(|index| index as u32));
    Some((
        seconds,
        Mesh::from_triangles(result.vert_properties.as_chunks().0.to_vec(), triangles.collect())
            .ok()?
            .volume(),
    ))
}

/// The two operands as the peers take them. The second may be missing.
pub fn rings_of(regions: &[Region]) -> [Vec<Ring>; 2] {
    [0, 1].map(|i| regions.get(i).map_or_else(Vec::new, |region| region.rings().map(<[_]>::to_vec).collect()))
}

fn signed_area(ring: &Ring) -> f64 {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(p, q)| (p[0] - q[0]) * (p[1] + q[1]) / 2.0).sum()
}

pub fn ioverlay(operation: Operation, a: &[Ring], b: &[Ring]) -> Option<Vec<Ring>> {
    let rule = match operation {
        Operation::Union => OverlayRule::Union,
        Operation::Intersection => OverlayRule::Intersect,
        Operation::Difference => OverlayRule::Difference,
        _ => OverlayRule::Xor,
    };
    Some(
        FloatOverlay::with_subj_and_clip(a, b)
            .overlay(rule, FillRule::NonZero)
            .into_iter()
            .flatten()
            .collect(),
    )
}

/// Clipper2 works on integers; no workload's coordinates reach 2^20.
pub fn clipper(operation: Operation, a: &[Ring], b: &[Ring]) -> Option<Vec<Ring>> {
    const SCALE: f64 = (1u64 << 32) as f64;
    let [subject, clip] = [a, b].map(|rings| {
        Paths::<One>::new(
            rings
                .iter()
                .map(|ring| Path::new(ring.iter().map(|&[x, y]| Point::new(x * SCALE, y * SCALE)).collect()))
                .collect(),
        )
    });
    let (both, fill) = (Clipper::new().add_subject(subject).add_clip(clip), clipper2::FillRule::NonZero);
    let paths = match operation {
        Operation::Union => both.union(fill),
        Operation::Intersection => both.intersect(fill),
        Operation::Difference => both.difference(fill),
        _ => both.xor(fill),
    };
    Some(
        paths
            .ok()?
            .iter()
            .map(|path| path.iter().map(|point| [point.x() / SCALE, point.y() / SCALE]).collect())
            .collect(),
    )
}

fn arrays(mesh: &Mesh) -> MeshGL64 {
    let tri_verts = mesh.indices().iter().map(|&index| index.into()).collect();
    MeshGL64 {
        num_prop: 3,
        vert_properties: mesh.coordinates().as_flattened().to_vec(),
        tri_verts,
        ..MeshGL64::default()
    }
}

fn manifold(operation: Operation, arrays: &[MeshGL64]) -> Manifold {
    let kind = match operation {
        Operation::Union => OpType::Add,
        Operation::Difference => OpType::Subtract,
        _ => OpType::Intersect,
    };
    Manifold::batch_boolean(&arrays.iter().map(Manifold::from_mesh_gl64).collect::<Vec<_>>(), kind)
}
