//! The 3D kernels at each SIMD level that this processor has. `polysect-planar` tests its own.

use fastrand::Rng;
use polysect::predicates::simd::Level;
use polysect::{Mesh, Operation, convex, partition};

#[test]
fn every_level_gives_the_same_solids() {
    let results = Level::ALL.map(|level| {
        level.choose();
        let mut random = Rng::with_seed(1);
        let balls = [0.0, 0.3, 0.5].map(|shift| {
            let on_sphere = |_| {
                let (z, (y, x)) = (2.0 * random.f64() - 1.0, (7.0 * random.f64()).sin_cos());
                [x * (1.0 - z * z).sqrt() + shift, y * (1.0 - z * z).sqrt(), z]
            };
            let points: Vec<[f64; 3]> = (0..600).map(on_sphere).collect();
            convex::ConvexPolyhedron::from_points(&points)
                .unwrap()
                .to_mesh(&convex::Options::default())
                .unwrap()
        });
        let solids: [Mesh; 2] = [false, true].map(|is_simple| {
            let options = partition::Options::default().with_assume_simple(is_simple);
            partition::boolean(Operation::Difference, &balls, &options).unwrap().mesh
        });
        (balls, solids)
    });
    assert!(results[0].1[0].volume() > 0.1);
    assert!(results.iter().all(|result| *result == results[0]));
}
