//! Coplanar triangles that are cut as one polygon.

use super::*;

fn joining() -> Options {
    Options::default().with_triangulate(true).with_join_coplanar(true)
}

/// Over a convex polygon with corners on a grid of quarters, along any axis.
fn prism(random: &mut Rng) -> Mesh {
    let octagon = [[1, 0], [2, 0], [3, 1], [3, 2], [2, 3], [1, 3], [0, 2], [0, 1]];
    let base: Vec<[u8; 2]> =
        (0..8).filter(|corner| corner % 3 == 0 || random.bool()).map(|corner| octagon[corner]).collect();
    let (scale, shift, axis) = (random.u8(1..4), [(); 2].map(|()| random.u8(0..4)), random.usize(..3));
    let (heights, count) = ([random.u8(0..3) * 2, random.u8(3..6) * 2], base.len() as u32);
    let place = |[x, y]: [u8; 2], z: u8| {
        let mut point =
            [scale * x + shift[0], scale * y + shift[1], z].map(|quarters| f64::from(quarters) / 4.0);
        point.rotate_left(axis);
        point
    };
    let points: Vec<_> =
        heights.iter().flat_map(|&z| base.iter().map(move |&corner| place(corner, z))).collect();
    let sides = (0..count).map(|i| vec![i, (i + 1) % count, count + (i + 1) % count, count + i]);
    let faces: Vec<Vec<u32>> =
        sides.chain([(0..count).rev().collect(), (count..2 * count).collect()]).collect();
    Mesh::from_polygons(points, faces.iter().map(Vec::as_slice)).unwrap()
}

#[test]
fn prisms_are_right_as_polygons_and_as_joined_triangles() {
    for_seeds(60, |random| {
        let shear = Matrix3::from_fn(|row, column| {
            if row < column { f64::from(random.i8(-1..2)) / 8.0 } else { f64::from(row == column) }
        });
        let shear = Affine3::from_matrix_unchecked(shear.to_homogeneous());
        let prisms: Vec<_> = (0..random.usize(2..5)).map(|_| prism(random).transformed(shear)).collect();
        let options = joining().with_assume_simple(random.bool());
        assert_right(&prisms, &options, random);
        assert_right(&prisms.iter().map(Mesh::triangulated).collect::<Vec<_>>(), &options, random);
    });
}

#[test]
fn folded_and_welded_solids_are_right_when_joined() {
    for_seeds(100, |random| {
        let mut solid = || if random.bool() { crumpled(random) } else { boxes(random).welded() };
        let operands = [solid().triangulated(), solid().triangulated()];
        assert_right(&operands, &joining().with_tolerance(Tolerance::Distance(0.0)), random);
    });
}

#[test]
fn a_lattice_of_bars_has_no_corner_on_a_diagonal() {
    let bars = |axis: usize| {
        let bar = |number: u8| {
            let [x, y] = [number / 4, number % 4].map(|step| f64::from(3 * step + 1));
            let [mut low, mut high] = [[x, y, 0.0], [x + 1.0, y + 1.0, 13.0]];
            low.rotate_left(axis);
            high.rotate_left(axis);
            Mesh::cuboid(low, high).triangulated()
        };
        (0..16).map(bar).fold(Mesh::new(), |all, bar| joined(all, &bar))
    };
    let operands = [bars(0), bars(1), bars(2)];
    let outcome = boolean(Operation::Union, &operands, &joining()).unwrap();
    assert_eq!(
        (outcome.mesh.volume(), check(&outcome.mesh).unwrap()),
        (3.0 * 16.0 * 13.0 - 2.0 * 64.0, vec![])
    );
    assert!(outcome.mesh.coordinates().as_flattened().iter().all(|x| x.fract() == 0.0));
    for (face, source) in outcome.mesh.faces().zip(outcome.sources) {
        let operand = &operands[source.operand as usize];
        let [a, b, c] = operand.as_triangles().unwrap()[source.face as usize]
            .map(|at| operand.coordinates()[at as usize]);
        assert!(
            face.indices()
                .iter()
                .all(|&at| orient3d(a, b, c, outcome.mesh.coordinates()[at as usize]).is_zero())
        );
    }
}
