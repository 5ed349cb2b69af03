//! Cells, point location and expressions.

use fastrand::Rng;
use polysect_geometry::{Expression, Location, Mesh, Operation, Place};
use polysect_partition::{Options, Partition, Subdivision, Tolerance, boolean, check};

use super::{boxes, crumpled, for_seeds, winding};

fn exact() -> Options {
    Options::default().with_tolerance(Tolerance::Exact)
}

fn anywhere(random: &mut Rng) -> [f64; 3] {
    [(); 3].map(|()| random.f64() * 4.0 - 0.5)
}

fn sheets(random: &mut Rng) -> Mesh {
    let points: Vec<[f64; 3]> = (0..9).map(|_| [(); 3].map(|()| f64::from(random.i8(-1..5)))).collect();
    Mesh::from_triangles(
        points,
        (0..random.usize(0..9)).map(|_| [(); 3].map(|()| random.u32(0..9))).collect(),
    )
    .unwrap()
}

#[test]
fn cells_are_valid_solids_that_hold_their_points() {
    for_seeds(100, |random| {
        let operands = [if random.bool() { boxes(random) } else { crumpled(random) }, sheets(random)];
        let all = Subdivision::of_surfaces(&operands, &exact()).unwrap();
        let complex = all.to_complex();
        complex.check().unwrap();
        assert_eq!(
            (complex.cells().count(), complex.walls().faces().len()),
            (all.cell_count(), 2 * all.facet_count())
        );
        let solids: Vec<Mesh> = (0..all.cell_count()).map(|cell| all.solid(cell).unwrap().mesh).collect();
        for (cell, solid) in solids.iter().enumerate() {
            assert_eq!(check(solid).unwrap(), []);
            assert!(solid.volume() > 0.0 && (solid.volume() - all.volume(cell).unwrap()).abs() < 1e-9);
        }
        let locator = all.locator();
        for point in (0..20).map(|_| anywhere(random)) {
            let holding: Vec<_> =
                (0..solids.len()).filter(|&cell| winding(&solids[cell], point) != 0).collect();
            assert!(holding.len() < 2);
            assert_eq!(locator.find(point), holding.first().copied().map_or(Place::Unbounded, Place::Cell));
            assert!(!holding.is_empty() || winding(&operands[0], point) == 0);
        }
    });
}

#[test]
fn points_on_faces_edges_and_corners_are_located() {
    for_seeds(80, |random| {
        let operands = [boxes(random), boxes(random)];
        let union = boolean(Operation::Union, &operands, &exact().with_triangulate(true)).unwrap().mesh;
        let all = Subdivision::new(&operands, &exact()).unwrap();
        let points: Vec<_> = (0..30).map(|_| [(); 3].map(|()| f64::from(random.i8(-1..8)) / 2.0)).collect();
        for (point, got) in points.iter().zip(all.locator().locate_all(&points)) {
            let near = |octant: usize| {
                [0, 1, 2].map(|axis| point[axis] + [0.11, 0.17, 0.29][axis] * [1.0, -1.0][octant >> axis & 1])
            };
            let wanted = match (0..8).map(|octant| winding(&union, near(octant))).sum() {
                0 => Location::Outside,
                8 => Location::Inside,
                _ => Location::Boundary,
            };
            assert_eq!(got, wanted, "at {point:?}");
        }
    });
}

#[test]
fn an_expression_covers_what_its_operands_say() {
    let expression = Expression::parse("(a | b) - c & a ^ c & !(a | b)", &["a", "b", "c"]).unwrap();
    for_seeds(60, |random| {
        let operands = [boxes(random), crumpled(random), boxes(random)];
        let mesh = Partition::new(&operands, &exact()).unwrap().evaluate(&expression).unwrap().mesh;
        assert_eq!(check(&mesh).unwrap(), []);
        for point in (0..30).map(|_| anywhere(random)) {
            let wanted = expression.accepts(|operand| winding(&operands[operand], point) != 0);
            assert_eq!(winding(&mesh, point), i32::from(wanted));
        }
    });
}
