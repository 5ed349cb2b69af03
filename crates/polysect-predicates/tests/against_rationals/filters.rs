//! A filter may give no answer, but never a wrong one.

use std::array::from_fn;

use dashu_ratio::RBig;
use polysect_predicates::Sign;
use polysect_predicates::filter::*;
use polysect_predicates::vectors::vector;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Exact, area, exact, points, sign};

/// One of the furthest points that round to a float. Each coordinate takes a bit of `choice`.
fn unrounded<const D: usize>(point: [f64; D], choice: u32) -> Exact<D> {
    from_fn(|axis| {
        let x = point[axis];
        let [own, next] = exact([x, if choice >> axis & 1 == 1 { x.next_up() } else { x.next_down() }]);
        if x == 0.0 { own } else { (own + next) / RBig::from(2) }
    })
}

fn margins() -> impl Strategy<Value = f64> {
    prop::sample::select(vec![0.0, 1e-15, 1e-3, 0.5])
}

/// Each coordinate moves up or down by a bit of `choice`.
fn moved(point: [f64; 3], step: f64, choice: u32) -> Exact<3> {
    from_fn(|axis| {
        let [own, step] = exact([point[axis], if choice >> axis & 1 == 1 { step } else { -step }]);
        own + step
    })
}

fn minus(from: &Exact<3>, to: &Exact<3>) -> Exact<3> {
    from_fn(|axis| &to[axis] - &from[axis])
}

fn cross(u: &Exact<3>, v: &Exact<3>) -> Exact<3> {
    from_fn(|k| &u[(k + 1) % 3] * &v[(k + 2) % 3] - &u[(k + 2) % 3] * &v[(k + 1) % 3])
}

fn dot(u: &Exact<3>, v: &Exact<3>) -> RBig {
    &u[0] * &v[0] + &u[1] * &v[1] + &u[2] * &v[2]
}

fn normal(triangle: [[f64; 3]; 3]) -> Exact<3> {
    let [a, b, c] = triangle.map(exact);
    cross(&minus(&a, &b), &minus(&a, &c))
}

fn holds(answer: Sign, truth: &RBig) -> bool {
    answer.is_zero() || answer == sign(truth)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_plane_places_rounded_points([a, b, c, p, q] in points::<3, 5>(), choice in any::<u32>()) {
        let (plane, truth) = (PlaneFilter::new([a, b, c]), normal([a, b, c]));
        let height = |point| sign(&dot(&truth, &minus(&exact(a), &unrounded(point, choice))));
        let (low, high) = (from_fn(|k| p[k].min(q[k])), from_fn(|k| p[k].max(q[k])));
        for (low, high) in [(p, p), (low, high)] {
            let bound = plane.error_bound(low, high);
            prop_assert!(!plane.height(p).abs().gt(&bound) || Sign::of(plane.height(p)) == height(p));
            if plane.clears(low, high, bound) || plane.clears_by(low, high, 0.0) {
                prop_assert!(!height(p).is_zero() && height(low) == height(p) && height(high) == height(p));
            }
        }
        prop_assert!((0..3).all(|axis| holds(plane.facing(axis), &truth[axis])));
    }

    #[test]
    fn a_plane_that_clears_a_point_by_a_margin_is_that_far([a, b, c, p] in points::<3, 4>(), margin in 0.0..2.0) {
        if PlaneFilter::new([a, b, c]).clears_by(p, p, margin) {
            let truth = normal([a, b, c]);
            let moved = truth.clone().map(|x| if sign(&x).is_negative() { -x } else { x }).into_iter();
            let moved = moved.fold(RBig::ZERO, |sum, x| sum + x) * &exact([margin])[0];
            prop_assert!(dot(&truth, &minus(&exact(a), &exact(p))).sqr() > moved.sqr());
        }
    }

    #[test]
    fn two_planes_cross([a, b, c, d, e, f] in points::<3, 6>()) {
        // The second pair is nearly parallel whenever the points are a lattice's.
        for other in [[d, e, f], [b, c, from_fn(|k| b[k] + (c[k] - a[k]))]] {
            let (first, second) = (PlaneFilter::new([a, b, c]), PlaneFilter::new(other));
            let direction = cross(&normal([a, b, c]), &normal(other));
            if let Some((axis, is_upwards)) = first.heading(&second) {
                prop_assert_eq!(sign(&direction[axis]), if is_upwards { Sign::Positive } else { Sign::Negative });
            }
            prop_assert!(!first.crosses(&second, 0.0) || direction.iter().any(|x| !x.is_zero()));
        }
    }

    #[test]
    fn triangles_and_their_cones([a, b, c, d, e, f] in points::<3, 6>(), power in prop::sample::select(vec![0, 0, -500, 500])) {
        let scale = 2f64.powi(power);
        let (own, other) = (TriangleFilter::new([a, b, c], scale), TriangleFilter::new([d, e, f], scale));
        let truth = normal([a, b, c]);
        prop_assert!(!own.has_area() || truth.iter().any(|x| !x.is_zero()));
        prop_assert!(!own.agrees_with(&other) || sign(&dot(&truth, &normal([d, e, f]))).is_positive());
        let volume = dot(&truth, &minus(&exact(d), &exact(a)));
        prop_assert!(holds(own.cone(d, a, scale).sign(0), &volume));
        prop_assert!(holds(volume_sign([[a, b, c], [b, a, d], [c, b, d], [a, c, d]].into_iter(), scale), &volume));
    }

    #[test]
    fn a_triangle_faces_a_way_while_it_moves([a, b, c, d] in points::<3, 4>(), choice in any::<u32>(), margin in margins()) {
        let direction = vector(a, d);
        let [along, against] = TriangleFilter::new([a, b, c], 1.0).faces(direction, margin);
        if along || against {
            let [p, q, r] = [(a, 0), (b, 3), (c, 6)].map(|(point, shift)| moved(point, margin / 8.0, choice >> shift));
            let truth = sign(&dot(&cross(&minus(&p, &q), &minus(&p, &r)), &exact(direction)));
            prop_assert_eq!(truth, if along { Sign::Positive } else { Sign::Negative });
        }
    }

    #[test]
    fn a_gap_stays_while_its_points_move([a, b, c, d, e] in points::<3, 5>(), choice in any::<u32>(), margin in margins()) {
        let filter = GapFilter::new([[0.0; 3], vector(a, b)], [vector(a, c), vector(a, d)], margin);
        let axes = [vector(a, e), polysect_predicates::vectors::area_normal([a, b, c])];
        for axis in axes.into_iter().filter(|&axis| !filter.order_along(axis).is_zero()) {
            let [p, q, r, s] = [(a, 0), (b, 3), (c, 6), (d, 9)].map(|(point, shift)| moved(point, margin / 2.0, choice >> shift));
            for (own, other) in [(&p, &r), (&p, &s), (&q, &r), (&q, &s)] {
                prop_assert_eq!(filter.order_along(axis), sign(&dot(&minus(own, other), &exact(axis))));
            }
        }
    }

    #[test]
    fn a_crossing_is_within_its_range([a, b, c, p, q] in points::<3, 5>(), choice in any::<u32>(), axis in 0..3usize) {
        let (plane, truth) = (PlaneFilter::new([a, b, c]), normal([a, b, c]));
        let (from, to) = (unrounded(p, choice), unrounded(q, choice >> 3));
        let [before, after] = [&from, &to].map(|point| dot(&truth, &minus(&exact(a), point)));
        if sign(&before) != sign(&after) {
            let place = &from[axis] + &before / (&before - &after) * (&to[axis] - &from[axis]);
            let bound = plane.error_bound(from_fn(|k| p[k].min(q[k])), from_fn(|k| p[k].max(q[k])));
            let [low, high] = plane.crossing_range([p, q], bound, axis);
            prop_assert!(low == f64::NEG_INFINITY || exact([low])[0] <= place);
            prop_assert!(high == f64::INFINITY || place <= exact([high])[0]);
        }
    }

    #[test]
    fn turns_in_the_plane([a, b, c] in points::<2, 3>(), choice in any::<u32>(), least in prop::sample::select(vec![0.0, 0.01, 1.0])) {
        let [p, q, r] = [(a, 0), (b, 2), (c, 4)].map(|(point, shift)| unrounded(point, choice >> shift));
        prop_assert!(holds(turn_of_rounded([a, b, c]), &area(&p, &q, &r, [0, 1])));
        let truth = area(&exact(a), &exact(b), &exact(c), [0, 1]);
        prop_assert!(!area_exceeds([a, b, c], least) || truth > exact([least])[0]);
    }

    #[test]
    fn distances_from_lines([a, b, c] in points::<3, 3>(), distance in prop::sample::select(vec![0.0, 1e-9, 0.01, 1.0])) {
        let (area, base, [least]) = (normal([a, b, c]), minus(&exact(a), &exact(b)), exact([distance]));
        prop_assert!(!is_far_from_line([a, b], c, distance) || dot(&area, &area) > &least * &least * dot(&base, &base));
    }

    #[test]
    fn turns_in_space([a, b, c, d] in points::<3, 4>(), choice in any::<u32>()) {
        let [p, q, r, s] = [(a, 0), (b, 3), (c, 6), (d, 9)].map(|(point, shift)| unrounded(point, choice >> shift));
        let truth = dot(&cross(&minus(&p, &q), &minus(&r, &s)), &minus(&p, &r));
        prop_assert!(holds(side_of_lines([a, b], [c, d]), &truth));
        let up = vector(a, d);
        if turns_about(up, [vector(a, b), vector(a, c)], 0.0) {
            prop_assert!(sign(&dot(&normal([a, b, c]), &exact(up))).is_positive());
        }
    }

    #[test]
    fn tilted_boxes_with_a_common_point_are_not_clear([a, b, c, d, e] in points::<3, 5>()) {
        let own = TiltedBox::around(&[a, b, c], [a, b, c], 0.0);
        for other in [[c, d, e], [d, e, b], [e, a, b]] {
            prop_assert!(!own.is_clear_of(&TiltedBox::around(&other, other, 0.0)));
        }
        if let Some(axes) = Axes::of([a, b, c]) {
            let ([low, high], [other_low, other_high]) = (axes.bounds(d, 0.0), axes.bounds(d.map(f64::next_up), 0.0));
            prop_assert!((0..3).all(|k| low[k] <= other_high[k] && other_low[k] <= high[k]));
        }
    }
}

#[test]
fn plain_cases_get_an_answer() {
    let [o, x, y, z] = [[0.0; 3], [1.0, 0.0, 0.1], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let (ground, wall) = (PlaneFilter::new([o, x, y]), PlaneFilter::new([o, y, z]));
    assert!(ground.clears_by(z, z, 0.5) && ground.crosses(&wall, 0.5) && ground.facing(2).is_positive());
    assert_eq!(ground.heading(&wall), Some((1, true)));
    let triangle = TriangleFilter::new([o, x, y], 1.0);
    assert!(triangle.has_area() && triangle.agrees_with(&triangle) && turns_about(z, [x, y], 0.1));
    assert!(volume_sign([[o, y, x], [o, x, z], [x, y, z], [y, o, z]].into_iter(), 1.0).is_positive());
    assert_eq!(triangle.faces(z, 0.1), [true, false]);
    assert!(GapFilter::new([o, y], [z], 0.5).order_along(z).is_positive());
    let [low, high] = wall.crossing_range([[-1.0, 0.0, 0.0], [3.0, 4.0, 0.0]], 1e-15, 1);
    assert!(0.999_999 < low && high < 1.000_001);
    let corner = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    assert!(area_exceeds(corner, 0.5) && turn_of_rounded(corner).is_positive());
    assert!(!side_of_lines([o, x], [y, z]).is_zero() && is_far_from_line([o, x], y, 0.1));
    let mut planes = PlaneFilters::default();
    planes.set(3, ground);
    assert!(planes.get(3).clears_by(z, z, 0.5) && !planes.get(2).clears_by(z, z, 0.5));
    let lifted = [o, x, y].map(|[x, y, z]| [x, y, z + 1e-6]);
    assert!(
        TiltedBox::around(&[o, x, y], [o, x, y], 0.0).is_clear_of(&TiltedBox::around(&lifted, lifted, 0.0))
    );
}
