//! Open surfaces that solids clip, judged by areas on a lattice.

use fastrand::Rng;
use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::{Rotation3, Vector3};
use polysect_partition::{Options, clip};

#[test]
fn a_sheet_is_clipped_by_boxes_that_overlap_and_lie_flush() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let (mut solid, mut is_covered) = (Mesh::new(), [[false; 6]; 6]);
        for _ in 0..3 {
            let low = [random.usize(..4), random.usize(..4), random.usize(..3)];
            let high = low.map(|at| at + random.usize(1..3));
            solid.append(&Mesh::cuboid(low.map(|at| at as f64), high.map(|at| at as f64)));
            for column in is_covered[low[0]..high[0]].iter_mut().filter(|_| low[2] <= 1 && 1 <= high[2]) {
                column[low[1]..high[1]].fill(true);
            }
        }
        // Its border lies in the boxes' sides too, and its two faces point opposite ways.
        let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]].map(|[x, y]| [x, y, 1.0]);
        let sheet = Mesh::from_polygons(corners, [[0, 1, 2], [0, 3, 2]]).unwrap();
        let covered = is_covered[..4].iter().flat_map(|column| &column[..4]).filter(|&&it| it).count() as f64;
        let turn = Rotation3::new(Vector3::from_fn(|_, _| random.f64() * (seed % 2) as f64));
        for (outside, wanted) in [(false, covered), (true, 16.0 - covered)] {
            let part = clip(&sheet.transformed(turn), &solid.transformed(turn), outside, &Options::default())
                .unwrap();
            assert!(
                (part.mesh.surface_area() - wanted).abs() < 1e-9,
                "seed {seed}: {}, not {wanted}",
                part.mesh.surface_area()
            );
            assert!(
                part.faults.is_empty() && part.sources.iter().all(|source| source.operand == 0),
                "seed {seed}"
            );
        }
    }
}
