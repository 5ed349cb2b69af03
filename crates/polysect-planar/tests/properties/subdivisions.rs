//! What the sweep gives beyond booleans.

use std::collections::BTreeMap;

use fastrand::Rng;
use polysect_geometry::{Expression, FillRule, Location, Operation, Place, Region};
use polysect_planar::{Decomposition, Options, Path, Subdivision, boolean, check};
use polysect_predicates::{Sign, orient2d};

use super::{covers, seeds, tangles, winding};

fn lattice_point(random: &mut Rng) -> [f64; 2] {
    [(); 2].map(|()| f64::from(random.u8(0..5)))
}

fn lattice_rings(random: &mut Rng) -> Vec<Region> {
    tangles(random, 3, 7, |random, _| lattice_point(random))
}

fn lattice_paths(random: &mut Rng) -> Vec<Path> {
    (0..random.usize(0..5))
        .map(|_| (0..random.usize(0..5)).map(|_| lattice_point(random)).collect())
        .collect()
}

/// Operands with many edges that pass within ulps of other edges' ends and crossings.
fn close_calls(random: &mut Rng) -> Vec<Region> {
    let (sine, cosine) = random.f64().sin_cos();
    let is_tiny = random.bool();
    tangles(random, 3, 7, |random, _| match lattice_point(random) {
        point if is_tiny => point.map(|x| 1.0 + (x * 3.0 - f64::from(random.u8(0..6))) * f64::EPSILON),
        [x, y] => [x * cosine - y * sine, x * sine + y * cosine],
    })
}

#[test]
fn eulers_formula_and_the_stores_invariants_hold() {
    for seed in seeds(600) {
        let random = &mut Rng::with_seed(seed);
        let operands = if seed % 3 == 0 { close_calls(random) } else { lattice_rings(random) };
        let all = Subdivision::with_paths(&operands, &lattice_paths(random), &Options::default()).unwrap();
        let (v, e, f) = (all.vertex_count(), all.edge_count(), all.cell_count() + 1);
        assert_eq!(v + f, 1 + all.component_count() + e, "seed {seed}");
        all.check().unwrap();
        let store = all.to_store();
        store.check().unwrap();
        assert_eq!(
            (store.vertices().len(), store.edges().count(), store.faces().len() + 1),
            (v, e, f),
            "seed {seed}"
        );
    }
}

#[test]
fn both_engines_give_the_same_polygons_for_expressions() {
    let [a, b, c] = Expression::operands();
    let expression = ((a.clone() | b.clone()) - (c.clone() & a.clone())) ^ (c & !(a | b));
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let operands: Vec<_> = (0..3).flat_map(|_| lattice_rings(random)).take(3).collect();
        let one = Decomposition::new(&operands, &Options::default()).unwrap().evaluate(&expression).unwrap();
        let other = Subdivision::new(&operands, &Options::default()).unwrap().evaluate(&expression).unwrap();
        assert_eq!(
            (one.polygon_count(), one.ring_count()),
            (other.polygon_count(), other.ring_count()),
            "seed {seed}"
        );
        assert!((one.area() - other.area()).abs() < 1e-12, "seed {seed}");
        for point in (0..20).map(|_| [random.f64() * 4.0, random.f64() * 4.0]) {
            let wanted = expression.accepts(|operand| covers(&operands[operand], FillRule::Auto, point));
            assert_eq!(winding(one.rings(), point), i32::from(wanted), "seed {seed}");
        }
    }
}

/// The edges that are left when those that run both ways cancel.
fn outline<'a>(regions: impl Iterator<Item = &'a Region>) -> BTreeMap<[[u64; 2]; 2], i32> {
    let mut counts = BTreeMap::new();
    for ring in regions.flat_map(Region::rings) {
        for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let [a, b] = [a, b].map(|point| point.map(|x| (x + 0.0).to_bits()));
            *counts.entry([a.min(b), a.max(b)]).or_insert(0) += if a < b { 1 } else { -1 };
        }
    }
    counts.retain(|_, count| *count != 0);
    counts
}

#[test]
fn an_overlay_has_no_gap_and_no_overlap() {
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let mut operands = if seed % 2 == 0 { close_calls(random) } else { lattice_rings(random) };
        let frame = Region::rectangle([-9.0, -9.0], [9.0, 9.0]);
        operands.push(frame.clone());
        let cells = Subdivision::new(&operands, &Options::default()).unwrap().overlay().unwrap();
        // Valid pieces whose borders cancel but for the frame tile it.
        assert!(cells.iter().all(|cell| check(&cell.region).unwrap().is_empty()), "seed {seed}");
        assert_eq!(outline(cells.iter().map(|cell| &cell.region)), outline([frame].iter()), "seed {seed}");
        for point in (0..10).map(|_| [random.f64() * 4.0, random.f64() * 4.0]) {
            let wanted =
                (0..operands.len()).filter(|&operand| covers(&operands[operand], FillRule::Auto, point));
            let cell = cells.iter().find(|cell| winding(cell.region.rings(), point) == 1).unwrap();
            assert_eq!(cell.covering, wanted.collect::<Vec<_>>(), "seed {seed}");
        }
    }
}

#[test]
fn a_dissolved_group_is_the_union_of_its_members() {
    for seed in seeds(200) {
        let random = &mut Rng::with_seed(seed);
        let operands: Vec<_> = (0..3).flat_map(|_| lattice_rings(random)).collect();
        let groups = Subdivision::new(&operands, &Options::default())
            .unwrap()
            .dissolve(2, |operand| operand % 3)
            .unwrap();
        for (group, got) in groups.iter().enumerate() {
            let wanted =
                boolean(Operation::Union, operands.iter().skip(group).step_by(3), &Options::default())
                    .unwrap();
            assert_eq!((check(got).unwrap(), got.ring_count()), (vec![], wanted.ring_count()), "seed {seed}");
            assert!((got.area() - wanted.area()).abs() < 1e-12, "seed {seed}");
        }
    }
}

#[test]
fn points_are_found_in_their_cells_and_on_edges() {
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let operands = lattice_rings(random);
        let all = Subdivision::new(&operands, &Options::default()).unwrap();
        let (locator, cells) = (all.locator(), all.cells().unwrap());
        let edges = operands
            .iter()
            .flat_map(Region::rings)
            .filter(|ring| ring.iter().any(|&p| orient2d(ring[0], ring[1 % ring.len()], p) != Sign::Zero));
        let edges: Vec<_> = edges.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))).collect();
        for point in (0..60).map(|_| [(); 2].map(|()| f64::from(random.i8(-1..18)) / 4.0)) {
            let is_on = |&(&a, &b): &(&[f64; 2], &[f64; 2])| {
                a != b && orient2d(a, b, point) == Sign::Zero && (a <= point) != (b < point)
            };
            // Every face at a point of this lattice is seen in one of these directions.
            let around = (0..720).map(|step| (f64::from(step) * 0.008_727 + 1e-4).sin_cos()).map(|(x, y)| {
                let near = [point[0] + x * 1e-6, point[1] + y * 1e-6];
                operands.iter().any(|region| covers(region, FillRule::Auto, near))
            });
            let wanted = match around.filter(|&is_covered| is_covered).count() {
                0 => Location::Outside,
                720 => Location::Inside,
                _ => Location::Boundary,
            };
            assert_eq!(locator.locate(point), wanted, "seed {seed} at {point:?}");
            let holding = cells.iter().position(|cell| winding(cell.region.rings(), point) == 1);
            match locator.find(point) {
                Place::Border => {}
                _ if edges.iter().any(is_on) => panic!("seed {seed}: {point:?} is on an edge"),
                place => assert_eq!(place, holding.map_or(Place::Unbounded, Place::Cell), "seed {seed}"),
            }
        }
    }
}

#[test]
fn a_path_is_split_between_inside_and_outside() {
    let length =
        |path: &Path| path.windows(2).map(|p| (p[1][0] - p[0][0]).hypot(p[1][1] - p[0][1])).sum::<f64>();
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let (operands, paths) = (lattice_rings(random), lattice_paths(random));
        let all = Subdivision::with_paths(&operands, &paths, &Options::default()).unwrap();
        let locator = all.locator();
        for ((path, inside), outside) in paths.iter().zip(all.paths_inside()).zip(all.paths_outside()) {
            assert!(
                (inside.iter().chain(&outside).map(length).sum::<f64>() - length(path)).abs() < 1e-12,
                "seed {seed}"
            );
            for ends in outside.iter().flat_map(|part| part.windows(2)) {
                let along = random.f64();
                let point = [0, 1].map(|axis| ends[0][axis] + along * (ends[1][axis] - ends[0][axis]));
                assert_eq!(locator.locate(point), Location::Outside, "seed {seed}");
            }
        }
    }
}
