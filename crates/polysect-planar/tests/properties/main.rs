//! Random degenerate regions, judged by exact winding numbers at sample points and by `check`.

mod clusters;
mod mixed;
mod prepared;
mod pruning;
mod subdivisions;

use fastrand::Rng;
use polysect_geometry::{FillRule, Operation, Region};
use polysect_planar::{Decomposition, Options, Subdivision, check};
use polysect_predicates::orient2d;

const RULES: [FillRule; 5] =
    [FillRule::Auto, FillRule::EvenOdd, FillRule::NonZero, FillRule::Positive, FillRule::Negative];

/// More cases can be asked for with `POLYSECT_CASES`.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("POLYSECT_CASES").map_or(count, |text| text.parse().unwrap())
}

fn winding<'a>(rings: impl Iterator<Item = &'a [[f64; 2]]>, point: [f64; 2]) -> i32 {
    let edges = rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let passing = edges.filter(|(a, b)| (a[1] <= point[1]) != (b[1] <= point[1]));
    passing
        .map(|(&a, &b)| {
            if orient2d(a, b, point).is_positive() == (a[1] < b[1]) {
                orient2d(a, b, point) as i32
            } else {
                0
            }
        })
        .sum()
}

fn covers(region: &Region, fill: FillRule, point: [f64; 2]) -> bool {
    match (fill, winding(region.rings(), point)) {
        (FillRule::Auto, _) => region.polygons().any(|polygon| winding(polygon.rings(), point) % 2 != 0),
        (FillRule::EvenOdd, turns) => turns % 2 != 0,
        (FillRule::Positive, turns) => turns > 0,
        (FillRule::Negative, turns) => turns < 0,
        (_, turns) => turns != 0,
    }
}

/// Judges both engines.
fn assert_right(seed: u64, operands: &[Region], mut sample: impl FnMut() -> [f64; 2]) {
    let fill = RULES[seed as usize % 5];
    let all = Decomposition::new(operands, &Options::default().with_fill(fill)).unwrap();
    let swept = Subdivision::new(operands, &Options::default().with_fill(fill)).unwrap();
    assert_eq!([all.check(), swept.check()], [Ok(()), Ok(())], "seed {seed}");
    for operation in [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor] {
        let results = [all.result(operation).unwrap(), swept.result(operation).unwrap()];
        assert_eq!(
            results.each_ref().map(|result| check(result).unwrap()),
            [[], []],
            "seed {seed}, {operation:?}"
        );
        for point in (0..20).map(|_| sample()) {
            let inside: Vec<bool> = operands.iter().map(|region| covers(region, fill, point)).collect();
            let count = inside.iter().filter(|&&inside| inside).count();
            let wanted = match operation {
                Operation::Union => count > 0,
                Operation::Intersection => count == inside.len(),
                Operation::Difference => inside[0] && count == 1,
                _ => count % 2 == 1,
            };
            assert_eq!(
                results.each_ref().map(|result| winding(result.rings(), point)),
                [i32::from(wanted); 2],
                "seed {seed}, {operation:?} at {point:?}"
            );
        }
    }
}

/// One to three operands of `rings` rings, each through `corners` points that `point` gives.
fn tangles(
    random: &mut Rng,
    rings: usize,
    corners: usize,
    mut point: impl FnMut(&mut Rng, [f64; 2]) -> [f64; 2],
) -> Vec<Region> {
    let mut operands = vec![Region::new(); random.usize(1..4)];
    for region in &mut operands {
        for _ in 0..random.usize(1..=rings) {
            let centre = [random.f64(), random.f64()];
            let ring: Vec<_> = (0..random.usize(1..=corners)).map(|_| point(random, centre)).collect();
            if random.bool() { region.push_polygon(ring) } else { region.push_hole(ring) }
        }
    }
    operands
}

#[test]
fn rings_on_a_small_lattice() {
    for seed in seeds(600) {
        let mut random = Rng::with_seed(seed);
        let operands = tangles(&mut random, 3, 9, |random, _| [(); 2].map(|()| f64::from(random.u8(0..5))));
        assert_right(seed, &operands, || [random.f64() * 4.0, random.f64() * 4.0]);
    }
}

#[test]
fn rings_on_a_turned_lattice_miss_each_other_by_ulps() {
    for seed in seeds(400) {
        let mut random = Rng::with_seed(seed);
        let ((sine, cosine), scale) =
            (random.f64().sin_cos(), 2f64.powi([0, 0, -600, 600][random.usize(..4)]));
        let turned = |x: f64, y: f64| [(x * cosine - y * sine) * scale, (x * sine + y * cosine) * scale];
        let operands =
            tangles(&mut random, 3, 9, |random, _| turned(random.i8(-2..3).into(), random.i8(-2..3).into()));
        assert_right(seed, &operands, || turned(random.f64() * 4.0 - 2.0, random.f64() * 4.0 - 2.0));
    }
}

#[test]
fn rings_a_few_ulps_wide_stay_valid() {
    for seed in seeds(400) {
        let mut random = Rng::with_seed(seed);
        // Across a power of two, where the spacing of floats changes.
        let operands = tangles(&mut random, 2, 9, |random, _| {
            [(); 2].map(|()| 1.0 + f64::from(random.i8(-6..7)) * f64::EPSILON)
        });
        assert_right(seed, &operands, || [0.0, 1.0]);
    }
}

#[test]
fn arrangements_that_are_shared_among_tasks() {
    for seed in seeds(5).take(40) {
        let mut random = Rng::with_seed(seed);
        // Long rings that cross everywhere, and small ones that are islands or share points of a grid.
        let mut operands = tangles(&mut random, 1500, 5, |random, centre| {
            centre.map(|x| ((x * 400.0).round() + f64::from(random.u8(0..6))) / 200.0)
        });
        operands[0].push_polygon((0..200).map(|_| [random.f64(), random.f64()]));
        assert_right(seed, &operands, || [random.f64() * 1.2, random.f64() * 1.2]);
    }
}

#[test]
fn many_small_rings_are_split_among_cells() {
    for seed in seeds(15) {
        let mut random = Rng::with_seed(seed);
        let operands = tangles(&mut random, 900, 7, |random, centre| {
            centre.map(|x| (x * 120.0).floor() + f64::from(random.u8(0..5)))
        });
        assert_right(seed, &operands, || [random.f64() * 120.0, random.f64() * 120.0]);
    }
}

#[test]
fn long_diagonal_slivers_are_split_by_their_own_lines() {
    for seed in seeds(15) {
        let mut random = Rng::with_seed(seed);
        let sliver = |random: &mut Rng, centre: [f64; 2]| {
            let (along, across) = (
                f64::from(random.u8(0..3)) * 500.0,
                (centre[0] * 900.0).floor() + f64::from(random.u8(0..3)),
            );
            [along + across, along - across]
        };
        let operands = tangles(&mut random, 300, 5, sliver);
        assert_right(seed, &operands, || [500.0 + random.f64() * 900.0, -random.f64() * 400.0]);
    }
}

#[test]
fn many_edges_through_one_point_and_many_copies() {
    for seed in seeds(15) {
        let mut random = Rng::with_seed(seed);
        let (mut star, hub) = (Region::new(), [[0.0, 0.0], [0.1, 1.0 / 3.0]][usize::from(seed % 4 == 1)]);
        let copies = if seed % 3 == 0 { 400 } else { 3 };
        for _ in 0..if seed % 3 == 0 { 6 } else { 400 } {
            // Corners on the side of a square, so that blades meet mostly at the hub.
            let [x, y, step] = [
                f64::from(random.i16(-900..900)) / 64.0,
                if random.bool() { 16.0 } else { -16.0 },
                f64::from(random.i8(1..3)) / 64.0,
            ];
            let blade = if random.bool() {
                vec![hub, [x, y], [x + step, y]]
            } else {
                vec![[x, y], [x + step, y], [-x - step, -y], [-x, -y]]
            };
            (0..random.usize(1..copies)).for_each(|_| star.push_polygon(blade.iter().copied()));
        }
        assert_right(seed, &[star], || [random.f64() * 40.0 - 20.0, random.f64() * 40.0 - 20.0]);
    }
}

#[test]
fn fans_of_any_size_are_crossed_by_other_rings() {
    for seed in seeds(30) {
        let mut random = Rng::with_seed(seed);
        let (mut fan, blades) = (Region::new(), random.u32(10..250));
        let mut rim = |step: u32| {
            let (angle, radius) =
                (std::f64::consts::PI * f64::from(step) / f64::from(blades), 20.0 + 20.0 * random.f64());
            [angle.cos(), angle.sin()].map(|x| if seed % 2 == 0 { radius * x } else { (radius * x).round() })
        };
        (0..blades).for_each(|blade| fan.push_polygon([[0.0; 2], rim(2 * blade), rim(2 * blade + 1)]));
        let other = Region::from_ring((0..6).map(|_| [(); 2].map(|()| f64::from(random.i8(-2..3)) * 10.0)));
        assert_right(seed, &[fan, other], || [(); 2].map(|()| random.f64() * 60.0 - 30.0));
    }
}

#[test]
fn crossings_at_one_point_are_not_counted_pair_by_pair() {
    let blade = |i: u32| {
        [
            [f64::from(2 * i), 4000.0],
            [f64::from(2 * i + 1), 4000.0],
            [-f64::from(2 * i + 1), -4000.0],
            [-f64::from(2 * i), -4000.0],
        ]
    };
    let (mut star, mut copies) = (Region::new(), Region::new());
    for i in 0..2000 {
        star.push_polygon(blade(i));
        copies.push_polygon([[0.0, 0.0], [3.0, 1.0], [3.0, 0.0], [0.0, 2.0]]);
    }
    for (region, polygons) in [(star, 4000), (copies, 2)] {
        let all = Decomposition::new([&region], &Options::default()).unwrap();
        assert_eq!(all.result(Operation::Union).unwrap().polygon_count(), polygons);
    }
}

#[test]
fn repeated_rings_count_as_often_as_they_occur() {
    for seed in seeds(200) {
        let mut random = Rng::with_seed(seed);
        let kinds: Vec<Vec<[f64; 2]>> =
            (0..4).map(|_| (0..4).map(|_| [(); 2].map(|()| f64::from(random.u8(0..5)))).collect()).collect();
        let mut operands = vec![Region::new(); random.usize(1..4)];
        for _ in 0..random.usize(8..40) {
            let (mut ring, operand) = (kinds[random.usize(..4)].clone(), random.usize(..operands.len()));
            ring.rotate_left(random.usize(..4));
            if random.u8(..3) == 0 {
                ring.reverse();
            }
            if random.u8(..4) > 0 {
                operands[operand].push_polygon(ring)
            } else {
                operands[operand].push_hole(ring)
            }
        }
        assert_right(seed, &operands, || [random.f64() * 4.0, random.f64() * 4.0]);
    }
}

#[test]
fn long_tilted_strips_find_what_is_around_them() {
    for seed in seeds(10) {
        let mut random = Rng::with_seed(seed);
        let (sine, cosine) = (0.3 + random.f64()).sin_cos();
        let turned = |x: f64, y: f64| [x * cosine - y * sine, x * sine + y * cosine];
        let mut operands = vec![Region::new(); 2];
        for x in (0..300).map(f64::from) {
            // Each lies in a wider one, and some lean across their neighbours.
            let (lean, low) = (if random.u8(..30) == 0 { 3.0 } else { 0.0 }, random.f64() * 100.0);
            for (inset, region) in [0.1, 0.3].into_iter().zip(&mut operands) {
                let ([left, right], [bottom, top]) =
                    ([x + inset, x + 1.0 - inset], [low + inset, 400.0 - inset]);
                region.push_polygon([
                    turned(left, bottom),
                    turned(right, bottom),
                    turned(right + lean, top),
                    turned(left + lean, top),
                ]);
            }
        }
        assert_right(seed, &operands, || turned(random.f64() * 300.0, random.f64() * 400.0));
    }
}
