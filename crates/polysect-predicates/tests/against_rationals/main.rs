//! Every predicate and construction against plain rational arithmetic, on nearly degenerate input.

mod filters;

use std::array::from_fn;

use dashu_ratio::RBig;
use polysect_predicates::batch::{self, LANES};
use polysect_predicates::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Exact<const D: usize> = [RBig; D];

fn exact<const D: usize>(point: [f64; D]) -> Exact<D> {
    point.map(|x| RBig::try_from(x).unwrap())
}

fn sign(value: &RBig) -> Sign {
    value.cmp(&RBig::ZERO).into()
}

fn area<const D: usize>(a: &Exact<D>, b: &Exact<D>, c: &Exact<D>, [i, j]: [usize; 2]) -> RBig {
    (&b[i] - &a[i]) * (&c[j] - &a[j]) - (&b[j] - &a[j]) * (&c[i] - &a[i])
}

fn height(plane: &Plane, point: &Exact<3>) -> RBig {
    match *plane {
        Plane::Through(corners) => {
            let [a, b, c] = corners.map(exact);
            (0..3)
                .map(|k| area(&a, &b, &c, [(k + 1) % 3, (k + 2) % 3]) * (&point[k] - &a[k]))
                .fold(RBig::ZERO, |s, x| s + x)
        }
        Plane::Wall([a, b], k) => area(&exact(a), &exact(b), point, [(k + 1) % 3, (k + 2) % 3]),
        _ => unreachable!(),
    }
}

/// The point between `a` and `b` where a linear function is zero.
fn root<const D: usize>(
    a: &Exact<D>,
    b: &Exact<D>,
    function: impl Fn(&Exact<D>) -> RBig,
) -> Option<Exact<D>> {
    let (from, to) = (function(a), function(b));
    (from != to).then(|| from_fn(|k| &a[k] + (&b[k] - &a[k]) * &from / (&from - &to)))
}

fn crossing([a, b, c, d]: [[f64; 2]; 4]) -> Option<Exact<2>> {
    root(&exact(a), &exact(b), |p| area(&exact(c), &exact(d), p, [0, 1]))
}

fn solve(construction: &Construction3) -> Option<Exact<3>> {
    match construction {
        Construction3::Piercing([a, b], plane) => root(&exact(*a), &exact(*b), |p| height(plane, p)),
        Construction3::Meeting([Plane::Through(corners), second, third]) => {
            let [a, b, c] = corners.map(exact);
            let on_second = |p: &Exact<3>| height(second, p);
            root(&root(&a, &b, on_second)?, &root(&a, &c, on_second)?, |p| height(third, p))
        }
        _ => unreachable!(),
    }
}

fn assert_nearest<const D: usize>(rounded: Rounded<D>, truth: &Exact<D>) {
    for (axis, truth) in truth.iter().enumerate() {
        let x = rounded.at[axis];
        if !x.is_finite() || x.abs() == f64::MAX {
            assert!(truth * truth > exact([1e308])[0].sqr());
            continue;
        }
        let [miss, below, above] = exact([x, x.next_down(), x.next_up()]).map(|y| (y - truth).sqr());
        assert!(miss <= below && miss <= above, "{x:e} is not the nearest float");
        assert!(x.to_bits() & 1 == 0 || (miss < below && miss < above), "a tie went to the odd float");
        assert!(!rounded.exact[axis] || miss.is_zero(), "{x:e} is not exact");
    }
}

/// Points of a small lattice, so that many are collinear or coplanar, then disturbed: by a unit that
/// is no power of two, an offset, a few ulps, a tiny residue in place of zero, and an extreme scale.
fn points<const D: usize, const N: usize>() -> impl Strategy<Value = [[f64; D]; N]> {
    let unit = prop::sample::select(vec![1.0, 1.0, 0.1, 1.0 / 3.0, 67_108_865.0]);
    let offset = prop::sample::select(vec![0.0, 0.0, 0.7, 1e9]);
    let power = prop::sample::select(vec![0, 0, 0, 0, -1020, -540, -350, -150, 160, 340, 520, 980]);
    let coordinates = prop::collection::vec((-3..=3, 0..24u32), D * N);
    (unit, offset, power, any::<bool>(), coordinates).prop_map(|(unit, offset, power, noisy, coordinates)| {
        from_fn(|point| {
            from_fn(|axis| {
                let (step, noise) = coordinates[point * D + axis];
                let x: f64 = f64::from(step) * unit + offset;
                let x = match noise {
                    0 | 1 if noisy && x != 0.0 => x.next_up(),
                    2 | 3 if noisy && x != 0.0 => x.next_down(),
                    4 if noisy => x + 1e-200,
                    _ => x,
                };
                x * 2f64.powi(power)
            })
        })
    })
}

fn constructions3(p: [[f64; 3]; 9]) -> Vec<(Derived<Construction3, 3>, Exact<3>)> {
    let through = |i: usize, j: usize, k: usize| Plane::Through([p[i], p[j], p[k]]);
    let all = [
        Construction3::Piercing([p[3], p[4]], through(0, 1, 2)),
        Construction3::Piercing([p[4], p[3]], through(1, 0, 2)),
        Construction3::Piercing([p[3], p[5]], through(0, 1, 2)),
        Construction3::Piercing([p[6], p[7]], Plane::Wall([p[0], p[8]], 1)),
        Construction3::Meeting([through(3, 4, 5), through(0, 1, 2), through(6, 7, 8)]),
    ];
    let flat = (0..3).all(|axis| through(3, 4, 5).facing(axis).is_zero());
    all.iter().filter(|_| !flat).filter_map(|c| Some((Derived::new(*c), solve(c)?))).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(1000) })]

    #[test]
    fn a_line_that_clearly_misses_a_box_has_all_its_corners_on_one_side(p in points::<2, 5>()) {
        let [low, high] = [f64::min, f64::max].map(|pick| from_fn::<_, 2, _>(|axis| pick(p[2][axis], p[3][axis])));
        // Differences of lattice points are margins at which a grown corner lies on the line, or nearly so.
        for (margin, high) in [(0.0, high), ((p[4][0] - p[4][1]).abs(), high), ((p[4][0] - low[0]).abs(), low)] {
            if margin.is_finite() && clearly_misses([p[0], p[1]], [low, high], margin) {
                let [margin] = exact([margin]);
                let ends = [exact(low).map(|x| x - &margin), exact(high).map(|x| x + &margin)];
                let corners = [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[i, j]| [ends[i][0].clone(), ends[j][1].clone()]);
                let sides = corners.map(|corner| sign(&area(&exact(p[0]), &exact(p[1]), &corner, [0, 1])));
                prop_assert!(!sides[0].is_zero() && sides == [sides[0]; 4]);
            }
        }
    }

    #[test]
    fn a_segment_passes_a_level_between_its_bounds(p in points::<2, 3>(), axis in 0..2usize) {
        let level = p[2][axis].clamp(p[0][axis].min(p[1][axis]), p[0][axis].max(p[1][axis]));
        if let Some(truth) = root(&exact(p[0]), &exact(p[1]), |point| &point[axis] - &exact([level])[0]) {
            let [low, high] = exact(bounds_at_level([p[0], p[1]], axis, p[2][axis]));
            prop_assert!(low <= truth[1 - axis] && truth[1 - axis] <= high);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn orientation_in_the_plane([a, b, c] in points::<2, 3>()) {
        prop_assert_eq!(orient2d(a, b, c), sign(&area(&exact(a), &exact(b), &exact(c), [0, 1])));
    }

    #[test]
    fn orientation_in_space_and_its_filter(p in points::<3, 6>()) {
        let lanes = |at: usize| from_fn(|corner| p[at + corner].map(|x| [x; LANES]));
        let sides = batch::sides(&lanes(0), &lanes(3), 0.0);
        for corner in 0..3 {
            let truth = sign(&height(&Plane::Through([p[0], p[1], p[2]]), &exact(p[3 + corner])));
            prop_assert_eq!(orient3d(p[0], p[1], p[2], p[3 + corner]), truth);
            prop_assert!(sides.front[corner] == 0 || truth.is_positive());
            prop_assert!(sides.back[corner] == 0 || truth.is_negative());
        }
    }

    #[test]
    fn crossings_round_to_the_nearest_float(p in points::<2, 4>()) {
        if let Some(truth) = crossing(p) {
            assert_nearest(Construction2::Crossing([p[0], p[1]], [p[2], p[3]]).round(), &truth);
            let lanes = |at: usize| from_fn(|end| p[at + end].map(|x| [x; LANES]));
            assert_nearest(batch::crossings(&lanes(0), &lanes(2)).get(5, &lanes(0), &lanes(2)), &truth);
        }
    }

    #[test]
    fn the_batch_at_a_height_never_lies([a, b, c] in points::<3, 3>()) {
        let (at, settled) = batch::at_height(&[a, b].map(|end| end.map(|x| [x; LANES])), c[2]);
        if settled != 0 && a[2] != b[2] {
            let [from, to] = [a, b].map(exact);
            let share = (&exact(c)[2] - &from[2]) / (&to[2] - &from[2]);
            let truth = from_fn(|axis| &from[axis] + &share * (&to[axis] - &from[axis]));
            assert_nearest(Rounded { at: [at[0][3], at[1][3]], exact: [false; 2] }, &truth);
        }
    }

    #[test]
    fn the_segment_filter_never_lies(p in points::<2, 4>()) {
        let lanes = |at: usize| from_fn(|end| p[at + end].map(|x| [x; LANES]));
        let largest = p.as_flattened().iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        let found = batch::segment_pairs(&lanes(0), &lanes(2), largest * 2f64.powi(-48));
        let across = |a: usize, c: usize| orient2d(p[a], p[a + 1], p[c]) * orient2d(p[a], p[a + 1], p[c + 1]);
        prop_assert!(found.apart == 0 || across(0, 2).is_positive() || across(2, 0).is_positive());
        prop_assert!(found.crossing == 0 || (across(0, 2).is_negative() && across(2, 0).is_negative()));
        prop_assert!(found.crossing == 0 || (found.leftward != 0) == orient2d(p[0], p[1], p[3]).is_positive());
    }

    #[test]
    fn derived_points_of_the_plane(p in points::<2, 6>()) {
        let lines = [[0, 1, 2, 3], [0, 1, 4, 5], [3, 2, 5, 4], [1, 0, 3, 4]].map(|ends| ends.map(|i| p[i]));
        let sites: Vec<_> = lines
            .into_iter()
            .filter_map(|l| Some((Derived::new(Construction2::Crossing([l[0], l[1]], [l[2], l[3]])), crossing(l)?)))
            .collect();
        if let [(a, p), (b, q), rest @ ..] = &sites[..] {
            for (c, r) in rest {
                prop_assert_eq!(compare_sites(a, c), p.cmp(r));
                prop_assert_eq!(orient_sites([0, 1], a, b, c), sign(&area(p, q, r, [0, 1])));
            }
        }
    }

    #[test]
    fn derived_points_of_space(corners in points::<3, 9>()) {
        let sites = constructions3(corners);
        let plane = Plane::Through([corners[3], corners[4], corners[5]]);
        for (site, truth) in &sites {
            assert_nearest(site.rounded(), truth);
            prop_assert_eq!(plane.side_of_site(site), sign(&height(&plane, truth)));
            prop_assert_eq!(compare_sites(site, &sites[0].0), truth.cmp(&sites[0].1));
        }
        if let [_, (a, p), (b, q), rest @ ..] = &sites[..] {
            for (c, r) in rest {
                prop_assert_eq!(orient_sites([2, 0], a, b, c), sign(&area(p, q, r, [2, 0])));
            }
        }
    }

    #[test]
    fn planes_turn_as_their_normals_do(p in points::<3, 6>()) {
        let normal = |at: usize, axes| area(&exact(p[at]), &exact(p[at + 1]), &exact(p[at + 2]), axes);
        let truth = normal(0, [1, 2]) * normal(3, [2, 0]) - normal(0, [2, 0]) * normal(3, [1, 2]);
        prop_assert_eq!(Plane::Through([p[0], p[1], p[2]]).turn_to(&Plane::Through([p[3], p[4], p[5]]), 2), sign(&truth));
    }

    #[test]
    fn lines_compare_at_a_height_and_by_distance(p in points::<2, 6>()) {
        let [a, b, c, d, e, f] = p.map(exact);
        let length = |a: &Exact<2>, b: &Exact<2>| (&b[0] - &a[0]).sqr() + (&b[1] - &a[1]).sqr();
        let distances = (area(&a, &b, &e, [0, 1]).sqr() * length(&c, &d)).cmp(&(area(&c, &d, &f, [0, 1]).sqr() * length(&a, &b)));
        prop_assert_eq!(compare_distances((p[4], [p[0], p[1]]), (p[5], [p[2], p[3]])), distances);
        if a[1] < b[1] && c[1] < d[1] {
            let slope = |a: &Exact<2>, b: &Exact<2>| (&b[0] - &a[0]) / (&b[1] - &a[1]);
            let key = |a: &Exact<2>, b: &Exact<2>| (&a[0] + (&e[1] - &a[1]) * slope(a, b), slope(a, b));
            prop_assert_eq!(compare_at_height([p[0], p[1]], [p[2], p[3]], p[4][1]), key(&a, &b).cmp(&key(&c, &d)));
        }
    }
}

#[test]
fn numbers_that_are_not_finite_cause_no_panic() {
    for bad in [f64::NAN, f64::INFINITY] {
        orient2d([bad, 0.0], [1.0, 2.0], [3.0, 5.0]);
        orient3d([bad, 0.0, 1.0], [1.0, 2.0, 0.0], [3.0, 5.0, 7.0], [1.0; 3]);
    }
    assert!(
        Construction2::Crossing([[0.0, 0.0], [1.0, 1.0]], [[0.0, 1.0], [1.0, 2.0]]).round().at[0].is_nan()
    );
}
