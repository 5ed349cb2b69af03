//! Input whose arrangement is far larger than its result.

use std::f64::consts::TAU;

use fastrand::Rng;
use polysect_geometry::{FillRule, Operation, Region};
use polysect_planar::{Options, Subdivision, boolean};
use polysect_predicates::simd::Level;

use super::{RULES, assert_right, seeds, tangles};

fn piled_discs(random: &mut Rng, count: usize) -> Vec<Region> {
    let mut operands = vec![Region::new(); random.usize(1..4)];
    for _ in 0..count {
        let (centre, sense) = ([random.f64(), random.f64()], if random.u8(..8) == 0 { -TAU } else { TAU });
        let rim = (0..12).map(|step| (sense * f64::from(step) / 12.0).sin_cos());
        let operand = random.usize(..operands.len());
        operands[operand].push_polygon(rim.map(|(y, x)| [2.0 * centre[0] + x, 2.0 * centre[1] + y]));
    }
    operands
}

#[test]
fn piled_discs_are_right_under_every_rule() {
    for seed in seeds(5) {
        let random = &mut Rng::with_seed(seed);
        assert_right(seed, &piled_discs(random, 120), || [(); 2].map(|()| random.f64() * 4.0 - 1.0));
    }
}

#[test]
fn edges_that_overlap_along_lines_of_any_slope() {
    for seed in seeds(10) {
        let random = &mut Rng::with_seed(seed);
        let [dx, dy] = [[1.0, 0.0], [3.0, 1.0]][seed as usize % 2];
        let mut operands = vec![Region::new(); 2];
        for _ in 0..300 {
            let ([from, to], row) =
                ([(); 2].map(|()| f64::from(random.u16(..500))), f64::from(random.u8(..2)));
            let corners = [[from, row], [to, row], [to, row + 1.0], [from, row + 1.0]];
            operands[random.usize(..2)].push_polygon(corners.map(|[x, y]| [x * dx, x * dy + y]));
        }
        assert_right(seed, &operands, || {
            let along = random.f64() * 500.0;
            [along * dx, along * dy + random.f64() * 3.0]
        });
    }
}

/// Pair by pair, these would be 400 million overlaps.
#[test]
fn twenty_thousand_staggered_bars_make_one_rectangle() {
    let mut bars = Region::new();
    (0..20_000).map(f64::from).for_each(|x| bars.append(&Region::rectangle([x, 0.0], [x + 20_000.0, 1.0])));
    let options = Options::default().with_fill(FillRule::NonZero);
    let swept = Subdivision::new([&bars], &options).unwrap();
    for union in
        [boolean(Operation::Union, [&bars], &options).unwrap(), swept.result(Operation::Union).unwrap()]
    {
        assert_eq!((union.coordinates().len(), union.area()), (4, 39_999.0));
    }
}

#[test]
fn every_simd_level_gives_the_same_bits() {
    for seed in seeds(12) {
        let random = &mut Rng::with_seed(seed);
        let operands = match seed % 3 {
            0 => piled_discs(random, 60),
            1 => tangles(random, 200, 7, |random, centre| {
                centre.map(|x| (x * 40.0).floor() + f64::from(random.u8(..5)))
            }),
            _ => tangles(random, 2, 60, |random, _| [random.f64(), random.f64()]),
        };
        let options = Options::default().with_fill(RULES[seed as usize % 5]);
        let results = Level::ALL.map(|level| {
            level.choose();
            let result = boolean(Operation::Xor, &operands, &options).unwrap();
            (result.coordinates().iter().map(|point| point.map(f64::to_bits)).collect::<Vec<_>>(), result)
        });
        assert!(results.iter().all(|result| *result == results[0]), "seed {seed}");
    }
}
