//! Solids that several workloads use.

use std::f64::consts::TAU;

use polysect::Mesh;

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

pub(crate) fn polar(radius: f64, angle: f64) -> [f64; 2] {
    [radius * angle.cos(), radius * angle.sin()]
}
