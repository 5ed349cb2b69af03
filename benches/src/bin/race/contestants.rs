//! Each library, timed from coordinate arrays to coordinate arrays.

use std::time::Instant;

use clipper2::{Clipper, One, Path, Paths, Point};
use i_overlay::core::{fill_rule::FillRule, overlay_rule::OverlayRule};
use i_overlay::float::overlay::FloatOverlay;

use polysect::{Operation, Region};
use polysect_benches::{Operands, Workload};

type Ring = Vec<[f64; 2]>;

pub fn peers(operands: &Operands) -> &'static [&'static str] {
    match operands {
        Operands::Regions(_) => &["iOverlay", "Clipper2"],
        _ => &["Manifold", "trueform"],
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
        _ => crate::python::time(contestant, workload, operands),
    }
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
