//! Many small rings, which `boolean` takes cluster by cluster and a `Decomposition` as a whole.

use fastrand::Rng;
use polysect_geometry::{Operation, Region};
use polysect_planar::{Decomposition, Error, Options, boolean, check};

use super::{RULES, seeds};

const OPERATIONS: [Operation; 4] =
    [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor];

/// The polygons, whatever their order and wherever their rings start.
fn in_order(region: &Region) -> Vec<Vec<Vec<[f64; 2]>>> {
    fn sorted<T: PartialOrd>(items: impl Iterator<Item = T>) -> Vec<T> {
        let mut items = Vec::from_iter(items);
        items.sort_by(|a, b| a.partial_cmp(b).unwrap());
        items
    }
    let from_least = |ring: &[[f64; 2]]| {
        sorted((0..ring.len()).map(|start| [&ring[start..], &ring[..start]].concat())).swap_remove(0)
    };
    sorted(region.polygons().map(|polygon| sorted(polygon.rings().map(from_least))))
}

/// Rings about a few centres, so that they nest, touch and cross, or stay apart.
fn scattered(random: &mut Rng, sites: i32, rings: usize) -> Region {
    let mut region = Region::new();
    for _ in 0..rings {
        let centre = [(); 2].map(|()| 40 * random.i32(0..sites));
        let size = random.i32(1..=20);
        let mut corners = match random.u8(..6) {
            0 => Vec::from_iter((0..random.usize(..7)).map(|_| [(); 2].map(|()| size * random.i32(-1..=1)))),
            1 => vec![[size, 0], [0, size], [-size, 0], [0, -size]],
            2 => vec![[-size, -size], [0, 1 - size], [size, -size], [size, size], [0, size], [-size, size]],
            _ => vec![[-size, -size], [size, -size], [size, size], [-size, size]],
        };
        if random.u8(..3) == 0 {
            corners.reverse();
        }
        let ring = corners.into_iter().map(|[x, y]| [centre[0] + x, centre[1] + y].map(f64::from));
        if random.u8(..4) == 0 { region.push_hole(ring) } else { region.push_polygon(ring) }
    }
    region
}

#[test]
fn clusters_give_what_the_whole_does() {
    for seed in seeds(400) {
        let mut random = Rng::with_seed(seed);
        let (sites, rings) = if seed == 0 { (25, 600) } else { (random.i32(1..5), random.usize(1..12)) };
        let operands = Vec::from_iter((0..random.usize(2..4)).map(|_| scattered(&mut random, sites, rings)));
        let options = Options::default().with_fill(RULES[seed as usize % 5]);
        let whole = Decomposition::new(&operands, &options).unwrap();
        for operation in OPERATIONS {
            let result = boolean(operation, &operands, &options).unwrap();
            assert_eq!(check(&result).unwrap(), [], "seed {seed}, {operation:?}");
            assert_eq!(
                in_order(&result),
                in_order(&whole.result(operation).unwrap()),
                "seed {seed}, {operation:?}"
            );
        }
    }
}

#[test]
fn a_star_that_always_turns_left_is_not_taken_for_convex() {
    let mut region = Region::from_ring([[0.0, 10.0], [-6.0, -8.0], [10.0, 3.0], [-10.0, 3.0], [6.0, -8.0]]);
    [20.0, 30.0].into_iter().for_each(|x| region.append(&Region::rectangle([x, 0.0], [x + 1.0, 1.0])));
    assert_eq!(boolean(Operation::Union, [&region], &Options::default()).unwrap().polygon_count(), 7);
}

#[test]
fn a_ring_that_cannot_bear_on_the_result_must_still_be_finite() {
    let squares = [0.0, 5.0].map(|x| Region::rectangle([x, 0.0], [x + 1.0, 1.0]));
    let broken = Region::from_ring([[9.0, 9.0], [10.0, 9.0], [f64::NAN, 10.0]]);
    let outcome = boolean(Operation::Difference, squares.iter().chain([&broken]), &Options::default());
    assert!(matches!(outcome, Err(Error::NotFinite { operand: 2, index: 2, .. })));
}
