//! Small degenerate input under erratic plans, which reach what only large input otherwise would.

use fastrand::Rng;
use polysect_spatial::hash_point;
use polysect_topology::{Expression, FillRule, Operation, Region};

use super::cell::Splitter;
use super::*;
use crate::boolean::select;
use crate::{Options, check};

/// Splits at vertices, beside them and between them, and ends in a leaf or in lines.
fn erratic(rings: &Rings, cell: &Cell) -> Plan {
    let Window { low, high } = cell.window;
    let seed = hash_point(&[low[0], low[1], high[0], high[1], f64::from(cell.stalls)]);
    let (mut random, runs) = (Rng::with_seed(seed), &cell.fragment.runs);
    let axis = random.usize(..2);
    let [a, b] = [(); 2].map(|()| rings.start_of(runs[random.usize(..runs.len())].start)[axis]);
    let at = [a, a.next_down(), 0.5 * a + 0.5 * b, 0.5 * low[axis] + 0.5 * high[axis]][random.usize(..4)];
    let splitter = Splitter { axis, at: at.clamp(low[axis], high[axis]), long: f64::from(random.u8(..3)) };
    match random.u8(..10) {
        0..4 => Plan::Split(splitter, splitter.halves(rings, runs)),
        4..6 if cell.stalls < 2 && cell.fragment.edges > 8 => {
            Plan::Split(splitter, splitter.halves(rings, runs))
        }
        4..8 => Plan::Leaf,
        _ => Plan::Lines,
    }
}

fn result(rings: &Rings, rule: Rule, plan: Planner) -> Region {
    let window = Window::around(&Extent::around(rings.runs.iter().map(|run| run.extent)));
    let fragment = Fragment { runs: rings.runs.clone(), edges: rings.runs.iter().map(Run::len).sum() };
    let cell = Cell { window, fragment, coverage: Coverage::outside(rule), stalls: 0 };
    select(rings, |findings| decompose(rings, cell, plan, findings)).unwrap()
}

/// A needless repair may start a ring at another vertex, or list the rings in another order.
fn in_order(region: &Region) -> Vec<Vec<Vec<[f64; 2]>>> {
    let from_least = |ring: &[[f64; 2]]| {
        let least = (0..ring.len()).min_by(|&a, &b| ring[a].partial_cmp(&ring[b]).unwrap()).unwrap();
        [&ring[least..], &ring[..least]].concat()
    };
    fn sorted<T: PartialOrd>(items: impl Iterator<Item = T>) -> Vec<T> {
        let mut items = Vec::from_iter(items);
        items.sort_by(|a, b| a.partial_cmp(b).unwrap());
        items
    }
    sorted(region.polygons().map(|polygon| sorted(polygon.rings().map(from_least))))
}

#[test]
fn the_plan_does_not_change_the_result() {
    let [a, b, c] = Expression::operands();
    let expression = ((a.clone() | b.clone()) - (c.clone() & a.clone())) ^ (c & !(a | b));
    for seed in 0..std::env::var("POLYSECT_CASES").map_or(1500, |text| text.parse().unwrap()) {
        let mut random = Rng::with_seed(seed);
        let ((sine, cosine), kind) = (random.f64().sin_cos(), random.u8(..5));
        let point = |random: &mut Rng| match (kind, [(); 2].map(|()| f64::from(random.i8(-2..3)))) {
            (0, [x, y]) => [x * cosine - y * sine, x * sine + y * cosine],
            (1, _) => [(); 2].map(|()| 1.0 + f64::from(random.i8(-6..7)) * f64::EPSILON),
            (2, _) => [random.f64(), random.f64()],
            (_, point) => point,
        };
        let mut operands = vec![Region::new(); 3];
        for region in &mut operands {
            for _ in 0..random.usize(1..5) {
                let ring: Vec<_> = (0..random.usize(3..7)).map(|_| point(&mut random)).collect();
                (0..random.usize(1..3)).for_each(|_| region.push_polygon(ring.clone()));
            }
        }
        let fills =
            [FillRule::Auto, FillRule::EvenOdd, FillRule::NonZero, FillRule::Positive, FillRule::Negative];
        let options = Options::default().with_fill(fills[random.usize(..5)]);
        let mut rings = Rings::new(&Vec::from_iter(&operands), &options).unwrap();
        if random.bool() {
            crate::repeats::merge(&mut rings);
        }
        let operations = [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor];
        for rule in operations.map(Rule::Operation).into_iter().chain([Rule::Expression(&expression)]) {
            let whole = result(&rings, rule, |_, _| Plan::Leaf);
            assert_eq!(check(&whole).unwrap(), [], "seed {seed}, {rule:?}");
            assert_eq!(in_order(&result(&rings, rule, erratic)), in_order(&whole), "seed {seed}, {rule:?}");
            assert_eq!(
                in_order(&result(&rings, rule, |_, _| Plan::Lines)),
                in_order(&whole),
                "seed {seed}, {rule:?}"
            );
        }
    }
}
