//! Solids that several workloads use.

use std::f64::consts::TAU;

use fastrand::Rng;
use polysect::Mesh;
use polysect::nalgebra::{Rotation3, Vector3};

/// A surface of revolution about z between two poles, from its rings' radii and heights.
pub(crate) fn lathe(sides: u32, poles: [f64; 2], rings: &[[f64; 2]]) -> Mesh {
    let mut points: Vec<[f64; 3]> = rings
        .iter()
        .flat_map(|&[radius, z]| {
            (0..sides)
                .map(move |i| polar(radius, TAU * f64::from(i) / f64::from(sides)))
                .map(move |[x, y]| [x, y, z])
        })
        .collect();
    let (bottom, mut triangles) = (points.len() as u32, Vec::new());
    points.extend(poles.map(|z| [0.0, 0.0, z]));
    for (i, j) in (0..sides).map(|i| (i, (i + 1) % sides)) {
        triangles.extend([[bottom, j, i], [bottom + 1, bottom - sides + i, bottom - sides + j]]);
        triangles.extend(
            (0..bottom - sides)
                .step_by(sides as usize)
                .flat_map(|at| [[at + i, at + j, at + sides + j], [at + i, at + sides + j, at + sides + i]]),
        );
    }
    Mesh::from_triangles(points, triangles).unwrap_or_default()
}

pub(crate) fn sphere(bands: u32) -> Mesh {
    let rings: Vec<_> =
        (1..bands).map(|band| polar(1.0, TAU * (f64::from(band) / f64::from(bands) - 0.5) / 2.0)).collect();
    lathe(2 * bands, [-1.0, 1.0], &rings)
}

/// A rough, turned ring in 32-bit floats, as a scanner would give it. In one spot a few of its faces cross.
pub(crate) fn scan(seed: u64, size: f64) -> Mesh {
    let (mut random, across) = (Rng::with_seed(seed), (200.0 * size.sqrt()) as u32);
    let (around, turn) = (3 * across, Rotation3::new(Vector3::from_fn(|_, _| 2.0 * random.f64())));
    let place = |at: u32| {
        let [u, v] = [(at / across, around), (at % across, across)]
            .map(|(step, steps)| TAU * f64::from(step) / f64::from(steps));
        let thickness =
            1.0 + 0.1 * (7.0 * u + 3.0 * v).sin() * (5.0 * v).cos() + random.f64() / f64::from(across);
        let [out, z] = polar(thickness, v);
        let [x, y] = polar(3.0 + out, u);
        (turn * Vector3::new(x, y, z)).into()
    };
    let mut points: Vec<[f64; 3]> = (0..around * across).map(place).collect();
    let (near, far) = (points[across as usize + 1], points[2 * across as usize + 3]);
    points[0] = [0, 1, 2].map(|axis| 0.3 * near[axis] + 0.7 * far[axis]);
    points.as_flattened_mut().iter_mut().for_each(|x| *x = f64::from(*x as f32));
    let quad = |at: u32| {
        let corner = |ring: u32, side: u32| (at / across + ring) % around * across + (at + side) % across;
        [[corner(0, 0), corner(1, 0), corner(1, 1)], [corner(0, 0), corner(1, 1), corner(0, 1)]]
    };
    Mesh::from_triangles(points, (0..around * across).flat_map(quad).collect()).unwrap_or_default()
}

pub(crate) fn polar(radius: f64, angle: f64) -> [f64; 2] {
    [radius * angle.cos(), radius * angle.sin()]
}
