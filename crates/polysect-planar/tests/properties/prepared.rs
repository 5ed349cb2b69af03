//! A prepared operand, against plain booleans and the sweep's point location.

use fastrand::Rng;
use polysect_geometry::{Location, Operation, Region};
use polysect_planar::{Options, Prepared, Subdivision, boolean, check};

use super::{RULES, seeds, tangles};

/// Valid, with long rings, holes and islands, on a lattice that the small shapes share.
fn land(random: &mut Rng) -> Region {
    let mut cells = Region::new();
    for (x, y) in (0..900).map(|cell| (f64::from(cell / 30), f64::from(cell % 30))) {
        match random.u8(..5) {
            0 | 1 => cells.append(&Region::rectangle([x, y], [x + 1.0, y + 1.0])),
            2 => cells.push_polygon([[x, y], [x + 1.0, y], [x, y + 1.0]]),
            _ => {}
        }
    }
    boolean(Operation::Union, [&cells], &Options::default()).unwrap()
}

#[test]
fn clipping_and_erasing_agree_with_plain_booleans() {
    for seed in seeds(10) {
        let random = &mut Rng::with_seed(seed);
        let (land, options) = (land(random), Options::default().with_fill(RULES[seed as usize % 4]));
        let prepared = Prepared::new([&land], &options).unwrap();
        for _ in 0..40 {
            let (corner, size) = ([(); 2].map(|()| f64::from(random.i8(-3..30))), random.u8(2..24));
            let shapes =
                tangles(random, 2, 6, |random, _| corner.map(|x| x + f64::from(random.u8(..size)) / 2.0));
            let results = [prepared.clip(&shapes[0]).unwrap(), prepared.erase(&shapes[0]).unwrap()];
            for (got, operation) in results.iter().zip([Operation::Intersection, Operation::Difference]) {
                let wanted = boolean(operation, [&shapes[0], &land], &options).unwrap();
                assert_eq!(check(got).unwrap(), [], "seed {seed}");
                assert_eq!(got.ring_count(), wanted.ring_count(), "seed {seed}");
                assert!((got.area() - wanted.area()).abs() < 1e-11, "seed {seed}");
            }
        }
    }
}

#[test]
fn points_are_located_as_the_sweep_locates_them() {
    for seed in seeds(5) {
        let land = land(&mut Rng::with_seed(seed));
        let points: Vec<_> =
            (0..4096).map(|i| [i / 64, i % 64].map(|step| f64::from(step) / 2.0 - 1.0)).collect();
        let swept = Subdivision::new([&land], &Options::default()).unwrap();
        let locator = swept.locator();
        let wanted: Vec<_> = points.iter().map(|&point| locator.locate(point)).collect();
        assert_eq!(Prepared::new([&land], &Options::default()).unwrap().locate_all(&points), wanted);
    }
}

#[test]
fn answers_hold_once_long_diagonals_have_called_for_slabs() {
    let (mut strips, mut random) = (Region::new(), Rng::with_seed(0));
    for x in (0..1000).map(|strip| f64::from(2 * strip)) {
        strips.push_polygon([[x, 0.0], [x + 1.0, 0.0], [x + 4001.0, 4000.0], [x + 4000.0, 4000.0]]);
    }
    let prepared = Prepared::new([&strips], &Options::default()).unwrap();
    let swept = Subdivision::new([&strips], &Options::default()).unwrap();
    let locator = swept.locator();
    for _ in 0..1500 {
        let (quarter, y) = (random.u32(..7000), f64::from(random.u32(1..3990)));
        let x = y + f64::from(quarter) / 4.0;
        let wanted = match quarter % 8 {
            0 | 4 => Location::Boundary,
            1..4 => Location::Inside,
            _ => Location::Outside,
        };
        assert_eq!([prepared.locate([x, y]), locator.locate([x, y])], [wanted; 2]);
        // Two periods wide, so half of it is covered.
        let parcel = Region::rectangle([x + 2.0, y], [x + 6.0, y + 1.0]);
        assert_eq!(
            [prepared.clip(&parcel), prepared.erase(&parcel)].map(|part| part.unwrap().area()),
            [2.0; 2]
        );
    }
}
