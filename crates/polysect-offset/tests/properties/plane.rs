use fastrand::Rng;
use polysect_geometry::nalgebra::Vector2;
use polysect_geometry::{Location, Operation, Region};
use polysect_offset::Error;
use polysect_offset::plane::{Cap, Figure, Join, Style, erosion, minkowski_sum, offset};
use polysect_planar::{Options, Prepared, boolean, check};
use polysect_predicates::orient2d;

use super::seeds;

type Point = [f64; 2];

/// A walk on a lattice that doubles back on itself. It may be turned, noisy, or far from the origin.
fn scribble(random: &mut Rng, most: usize) -> Vec<Point> {
    let (noise, far) = ([0.0, 0.0, 1e-15, 1e-9, 0.3][random.usize(..5)], [0.0, 0.0, 5e6][random.usize(..3)]);
    let ((sine, cosine), mut at) = (if random.bool() { 0.0 } else { random.f64() }.sin_cos(), [0.0; 2]);
    let step = |_| {
        at = at.map(|x| x + f64::from(random.i8(-2..3)) + noise * random.f64());
        [at[0] * cosine - at[1] * sine + far, at[0] * sine + at[1] * cosine + far]
    };
    (0..most).map(step).collect()
}

fn dissolved(ring: &[Point]) -> Region {
    union(&[Region::from_ring(ring.iter().copied())])
}

fn union(regions: &[Region]) -> Region {
    boolean(Operation::Union, regions, &Options::default()).unwrap()
}

fn edges(region: &Region) -> Vec<[Point; 2]> {
    region
        .rings()
        .flat_map(|ring| (0..ring.len()).map(|at| [ring[at], ring[(at + 1) % ring.len()]]))
        .collect()
}

fn distance_to(segments: &[[Point; 2]], point: Point) -> f64 {
    let to_segment = |&[a, b]: &[Point; 2]| {
        let [along, to] = [b, point].map(|end| Vector2::from(end) - Vector2::from(a));
        let share = if a == b { 0.0 } else { (to.dot(&along) / along.norm_squared()).clamp(0.0, 1.0) };
        (to - share * along).norm()
    };
    segments.iter().map(to_segment).fold(f64::INFINITY, f64::min)
}

fn assert_same(seed: u64, got: &Region, wanted: &Region, within: f64) {
    assert_eq!(check(got).unwrap(), [], "seed {seed}");
    let difference = boolean(Operation::Xor, [got, wanted], &Options::default()).unwrap().area();
    assert!(difference < within, "seed {seed}: they differ by {difference}");
}

#[test]
fn round_offsets_keep_their_distance() {
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let count = random.usize(1..60);
        let paths = [scribble(random, count)];
        let (is_region, region) = (seed % 2 == 0, dissolved(&paths[0]));
        let size = [0.01, 0.25, 0.5, 1.0, 3.0, 40.0][random.usize(..6)];
        let distance = if is_region && random.bool() { -size } else { size };
        let accuracy = size * [0.3, 0.02, 0.002][random.usize(..3)];
        let (figure, segments) = match is_region {
            true => (Figure::from(&region), edges(&region)),
            false => {
                let ends = paths[0].iter().zip(paths[0].iter().skip(1).chain(paths[0].last()));
                (Figure::default().with_paths(&paths), ends.map(|(&a, &b)| [a, b]).collect())
            }
        };
        let result =
            offset(figure, distance, &Style::default().with_accuracy(accuracy), &Options::default()).unwrap();
        assert_eq!(check(&result).unwrap(), [], "seed {seed}");

        let [source, covered] =
            [&region, &result].map(|it| Prepared::new([it], &Options::default()).unwrap());
        let beyond = |point: Point| {
            let is_inside = is_region && source.locate(point) == Location::Inside;
            distance_to(&segments, point) * if is_inside { -1.0 } else { 1.0 } - distance
        };
        let slack = accuracy + 1e-7;
        for [a, b] in edges(&result) {
            let errors = [a, [0, 1].map(|axis| (a[axis] + b[axis]) / 2.0)].map(beyond);
            assert!(errors.iter().all(|error| error.abs() <= slack), "seed {seed}: {errors:?} at {a:?}");
        }
        for _ in 0..200 {
            let point =
                paths[0][random.usize(..count)].map(|x| x + (size + 0.5) * (3.0 * random.f64() - 1.5));
            let (beyond, is_covered) = (beyond(point), covered.locate(point) == Location::Inside);
            assert!(beyond.abs() <= slack || is_covered == (beyond < 0.0), "seed {seed} at {point:?}");
        }
    }
}

#[test]
fn bevelled_paths_are_the_union_of_their_strips_and_corners() {
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let mut path = scribble(random, 12);
        path.dedup_by(|a, b| (a[0] - b[0]).hypot(a[1] - b[1]) < 1e-3);
        if path.first() == path.last() {
            continue;
        }
        let (distance, single_sided) = ([0.1, 1.0, 5.0][random.usize(..3)], random.bool());
        let beside = |ends: &[Point], end: usize, side: f64| -> Point {
            let along = (Vector2::from(ends[1]) - Vector2::from(ends[0])).normalize() * distance * side;
            [ends[end][0] - along.y, ends[end][1] + along.x]
        };
        let mut pieces = Vec::new();
        for side in [1.0, -1.0].into_iter().take(if single_sided { 1 } else { 2 }) {
            let strip = |ends: &[Point]| [ends[0], ends[1], beside(ends, 1, side), beside(ends, 0, side)];
            pieces.extend(path.windows(2).map(strip).map(Region::from_ring));
            let opens = |p: &&[Point]| f64::from(orient2d(p[0], p[1], p[2]) as i8) * side < 0.0;
            let corner = |p: &[Point]| [p[1], beside(&p[1..], 0, side), beside(p, 1, side)];
            pieces.extend(path.windows(3).filter(opens).map(corner).map(Region::from_ring));
        }
        let style =
            Style::default().with_join(Join::Bevel).with_cap(Cap::Flat).with_single_sided(single_sided);
        let got =
            offset(Figure::default().with_paths(&[path]), distance, &style, &Options::default()).unwrap();
        assert_same(seed, &got, &union(&pieces), 1e-6);
    }
}

#[test]
fn joins_and_caps_have_their_areas() {
    let (square, origin) = (Region::rectangle([0.0; 2], [4.0; 2]), [[0.0; 2]]);
    let (bend, ring) =
        ([vec![[0.0, 0.0], [4.0, 0.0], [4.0, 4.0]]], [[square.coordinates(), &origin].concat()]);
    let [bend, ring] = [&bend, &ring].map(|paths| Figure::default().with_paths(paths));
    let (mitre, point) = (Style::default().with_join(Join::Mitre), Figure::default().with_points(&origin));
    for (figure, distance, style, area) in [
        ((&square).into(), 1.0, mitre.with_join(Join::Bevel), 34.0),
        ((&square).into(), 1.0, mitre.with_mitre_limit(1.0), 24.0 + 8.0 * 2f64.sqrt()),
        (bend, 1.0, mitre.with_cap(Cap::Square), 20.0),
        (bend, 1.0, mitre.with_single_sided(true), 7.0),
        (bend, -1.0, mitre.with_single_sided(true), 9.0),
        (bend, -1.0, mitre, 0.0),
        (ring, 1.0, mitre.with_cap(Cap::Flat), 32.0),
        (point, 1.0, mitre.with_cap(Cap::Square), 4.0),
        (point, 1.0, mitre.with_cap(Cap::Flat), 0.0),
        (point, 1.0, mitre.with_circle_sides(1.0, 12), 3.0),
    ] {
        let found = offset(figure, distance, &style, &Options::default()).unwrap().area();
        assert!((found - area).abs() < 1e-12, "{found} is not {area}");
    }
}

#[test]
fn offsets_do_not_depend_on_the_scale() {
    let ell = [[0.0, 0.0], [6.0, 0.0], [6.0, 3.0], [3.0, 3.0], [3.0, 6.0], [0.0, 6.0]];
    let results = [1.0, 2f64.powi(-900), 2f64.powi(900)].map(|scale| {
        let region = Region::from_ring(ell.map(|point| point.map(|x| x * scale)));
        let result = offset(&region, -scale, &Style::default(), &Options::default()).unwrap();
        Vec::from_iter(result.coordinates().as_flattened().iter().map(|x| x / scale))
    });
    assert!(results[0].len() > 40 && results.iter().all(|result| *result == results[0]));
}

#[test]
fn what_has_no_result_is_refused() {
    let square = Region::rectangle([0.0; 2], [1e308; 2]);
    let refusal = |distance, style| offset(&square, distance, &style, &Options::default()).unwrap_err();
    assert_eq!(refusal(f64::INFINITY, Style::default()), Error::BadDistance(f64::INFINITY));
    assert_eq!(refusal(1.0, Style::default().with_accuracy(0.0)), Error::BadAccuracy(0.0));
    assert_eq!(refusal(1.0, Style::default().with_mitre_limit(-1.0)), Error::BadMitreLimit(-1.0));
    assert!(matches!(refusal(1.0, Style::default().with_accuracy(1e-18)), Error::TooFine(_)));
    assert_eq!(refusal(1e308, Style::default()), Error::Overflow);
    assert_eq!(erosion(&square, &Region::new(), &Options::default()), Err(Error::EmptyTool));
}

/// Two shapes meet if their borders do, or if a vertex of one is in the other.
fn sum_by_pairs(a: &Region, b: &Region) -> Region {
    let plus = |p: Point, q: Point| [p[0] + q[0], p[1] + q[1]];
    let mut pieces = Vec::new();
    for [p, q] in edges(a) {
        let swept = |[r, s]: [Point; 2]| Region::from_ring([plus(p, r), plus(q, r), plus(q, s), plus(p, s)]);
        pieces.extend(edges(b).into_iter().map(swept));
    }
    for (one, other) in [(a, b), (b, a)] {
        let moved =
            |ring: &[Point]| one.transformed(polysect_geometry::nalgebra::Translation2::from(ring[0]));
        pieces.extend(other.rings().map(moved));
    }
    union(&pieces)
}

#[test]
fn sums_and_erosions_agree_with_those_of_all_pairs_of_edges() {
    for seed in seeds(150) {
        let random = &mut Rng::with_seed(seed);
        let large = scribble(random, 14).into_iter().map(|point| point.map(|x| 4.0 * x));
        let (a, b) = (dissolved(&Vec::from_iter(large)), dissolved(&scribble(random, 6)));
        assert_same(seed, &minkowski_sum(&a, &b, &Options::default()).unwrap(), &sum_by_pairs(&a, &b), 1e-5);
        let (Some(bounds), Some(&anchor)) = (a.bounds(), b.coordinates().first()) else { continue };
        let frame = Region::rectangle(bounds.min.map(|x| x - 50.0), bounds.max.map(|x| x + 50.0));
        let outside = boolean(Operation::Difference, [&frame, &a], &Options::default()).unwrap();
        let mirrored = b.transformed(polysect_geometry::nalgebra::Scale2::new(-1.0, -1.0));
        let moved = a.transformed(polysect_geometry::nalgebra::Translation2::from(anchor.map(|x| -x)));
        let wanted =
            boolean(Operation::Difference, [&moved, &sum_by_pairs(&outside, &mirrored)], &Options::default());
        assert_same(seed, &erosion(&a, &b, &Options::default()).unwrap(), &wanted.unwrap(), 1e-5);
    }
}

#[test]
fn a_turned_strip_that_is_offset_by_half_its_width_leaves_no_whisker() {
    for (length, degrees) in
        [3.0, 5.0, 10.0].into_iter().flat_map(|length| (1..90).map(move |turn| (length, turn)))
    {
        let turn = polysect_geometry::nalgebra::Rotation2::new(f64::from(degrees).to_radians());
        let strip = Region::rectangle([0.0, 0.0], [length, 2.0]).transformed(turn);
        let core =
            offset(&strip, -1.0, &Style::default(), &Default::default()).unwrap().transformed(turn.inverse());
        for &[x, y] in core.coordinates() {
            assert!(
                (y - 1.0).abs() < 1e-9 && (0.999..length - 0.999).contains(&x),
                "{length} at {degrees}: {x}, {y}"
            );
        }
    }
}
