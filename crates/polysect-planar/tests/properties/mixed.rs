//! Points, lines and polygons together, judged at sample points.
//!
//! Edges run along the axes and diagonals of a lattice. So every vertex, edge and face of any overlay holds a
//! point whose coordinates are quarters, and looking at those finds every entry of the matrix.

use fastrand::Rng;
use polysect_geometry::{FillRule, Location, Operation, Region};
use polysect_planar::mixed::{self, Dimension, Indexed, Predicate, Repair};
use polysect_planar::{Collection, Figure, Options, Subdivision, check};
use polysect_predicates::orient2d;
use polysect_spatial::Extent;

use super::{covers, seeds};

type Point = [f64; 2];

const SIDE: i32 = 6;
const OPERATIONS: [Operation; 4] =
    [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor];

/// Random steps within a part of the lattice. It closes along the axes, if it is to.
fn walk(random: &mut Rng, area: [[i32; 2]; 2], steps: usize, closes: bool) -> Vec<Point> {
    let start = [0, 1].map(|axis| random.i32(area[axis][0]..=area[axis][1]));
    let mut points = vec![start];
    for _ in 0..steps {
        let (from, length) = (points[points.len() - 1], random.i32(1..3));
        let to = from.map(|x| x + length * random.i32(-1..=1));
        points.extend((0..2).all(|axis| (area[axis][0]..=area[axis][1]).contains(&to[axis])).then_some(to));
    }
    points.extend(closes.then_some([start[0], points[points.len() - 1][1]]));
    points.into_iter().map(|point| point.map(f64::from)).collect()
}

/// Any mix of parts, none of which need be valid. Some are long enough for the index to shorten them.
fn collection(random: &mut Rng) -> Collection {
    let area = [(); 2].map(|()| {
        let low = random.i32(0..4);
        [low, SIDE.min(low + random.i32(1..=SIDE))]
    });
    let most_steps = [4, 10, 10, 150][random.usize(..4)];
    let kinds = [1, 1, 1, 2, 2, 4, 3, 7, 0][random.usize(..9)];
    let mut all = Collection::default();
    for _ in 0..random.usize(1..4) {
        let steps = random.usize(..most_steps);
        if kinds & 1 != 0 {
            let ring = walk(random, area, steps + 2, true);
            if random.bool() { all.region.push_polygon(ring) } else { all.region.push_hole(ring) }
        }
        if kinds & 2 != 0 {
            all.paths.push(walk(random, area, steps, false));
        }
        if kinds & 4 != 0 {
            all.points.extend(walk(random, area, 0, false));
        }
    }
    all
}

fn samples() -> impl Iterator<Item = (Point, Dimension)> {
    let quarters = (0..=4 * SIDE).flat_map(|x| (0..=4 * SIDE).map(move |y| (x, y)));
    quarters.map(|(x, y)| {
        let lines = [x, y, x + y, x - y].iter().filter(|&&level| level % 4 == 0).count();
        let dimension = [Dimension::Area, Dimension::Line, Dimension::Point][lines.min(2)];
        ([x, y].map(|it| f64::from(it) / 4.0), dimension)
    })
}

fn passes(paths: &[Vec<Point>], point: Point) -> usize {
    let edges = paths.iter().flat_map(|path| path.windows(2));
    edges
        .filter(|it| Extent::of([it[0], it[1]]).holds(point) && orient2d(it[0], it[1], point).is_zero())
        .count()
}

fn in_region(region: &Region, [x, y]: Point) -> Location {
    if !Extent::of(region.coordinates().iter().copied()).holds([x, y]) {
        return Location::Outside;
    }
    let sectors = [[2, 1], [1, 2], [-1, 2], [-2, 1], [-2, -1], [-1, -2], [1, -2], [2, -1]];
    let probes = sectors.map(|[right, up]| [x + f64::from(right) / 1024.0, y + f64::from(up) / 1024.0]);
    match probes.iter().filter(|&&probe| covers(region, FillRule::Auto, probe)).count() {
        0 => Location::Outside,
        8 => Location::Inside,
        _ => Location::Boundary,
    }
}

fn locate(all: &Collection, point: Point) -> Location {
    let ends = all.paths.iter().flat_map(|path| [path[0], path[path.len() - 1]]);
    match in_region(&all.region, point) {
        Location::Outside if ends.filter(|&end| end == point).count() % 2 == 1 => Location::Boundary,
        Location::Outside if passes(&all.paths, point) > 0 => Location::Inside,
        Location::Outside if all.points.contains(&point) || all.paths.contains(&vec![point]) => {
            Location::Inside
        }
        location => location,
    }
}

#[test]
fn the_matrix_and_every_predicate_agree_with_the_samples() {
    for seed in seeds(150) {
        let random = &mut Rng::with_seed(seed);
        let (a, b) = (collection(random), collection(random));
        let (first, second) = (Indexed::new(&a).unwrap(), Indexed::new(&b).unwrap());
        let matrix = mixed::relate(&first, &second).unwrap();
        let found =
            Vec::from_iter(samples().map(|(at, dimension)| (locate(&a, at), locate(&b, at), dimension)));
        let places = [Location::Inside, Location::Boundary, Location::Outside];
        for (own, other) in places.iter().flat_map(|&own| places.map(|other| (own, other))).take(8) {
            let wanted = found.iter().filter(|it| (it.0, it.1) == (own, other)).map(|it| it.2).max();
            assert_eq!(matrix.get(own, other), wanted, "seed {seed}: {matrix} at {own:?}, {other:?}");
        }
        let letters = (0..9).map(|_| ['*', '*', '*', '*', '*', 'T', 'F', '0', '1', '2'][random.usize(..10)]);
        let pattern = Predicate::Matches(String::from_iter(letters).parse().unwrap());
        for predicate in Predicate::NAMED.map(|named| named.1).into_iter().chain([pattern]) {
            let holds = predicate.holds(&first, &second).unwrap();
            assert_eq!(holds, matrix.satisfies(predicate), "seed {seed}: {predicate:?} of {matrix}");
        }
    }
}

#[test]
fn a_result_is_the_closure_of_its_set_with_each_point_once() {
    for seed in seeds(60) {
        let random = &mut Rng::with_seed(seed);
        let (a, b) = (collection(random), collection(random));
        let (first, second) = (Indexed::new(&a).unwrap(), Indexed::new(&b).unwrap());
        let holds = |all: &Collection, at: Point| locate(all, at) != Location::Outside;
        let known = Vec::from_iter(samples().map(|(at, _)| (at, holds(&a, at), holds(&b, at))));
        for operation in OPERATIONS {
            let accepts = |in_a: bool, in_b: bool| match operation {
                Operation::Union => in_a | in_b,
                Operation::Intersection => in_a & in_b,
                Operation::Difference => in_a & !in_b,
                _ => in_a ^ in_b,
            };
            let result = mixed::boolean(operation, &first, &second).unwrap();
            assert_eq!(check(&result.region).unwrap(), [], "seed {seed}");
            for (&(at, in_a, in_b), (_, dimension)) in known.iter().zip(samples()) {
                let beside =
                    (-2..=2).flat_map(|x| (-2..=2).map(move |y| [x, y].map(|it| f64::from(it) / 32.0)));
                let mut near = beside.map(|step| [at[0] + step[0], at[1] + step[1]]);
                let wanted = accepts(in_a, in_b)
                    || (in_a && in_b && operation != Operation::Intersection)
                        && near.any(|it| accepts(holds(&a, it), holds(&b, it)));
                assert_eq!(holds(&result, at), wanted, "seed {seed}, {operation:?} at {at:?}");
                let in_area = usize::from(in_region(&result.region, at) != Location::Outside);
                let (lines, dots) =
                    (passes(&result.paths, at), result.points.iter().filter(|&&it| it == at).count());
                let parts =
                    if dimension == Dimension::Point { (in_area + lines).min(1) } else { in_area + lines };
                assert!(parts + dots <= 1, "seed {seed}, {operation:?} has {at:?} twice");
            }
        }
    }
}

#[test]
fn rounded_results_come_through_a_union_unchanged() {
    for seed in seeds(150) {
        let random = &mut Rng::with_seed(seed);
        let (sine, cosine) = random.f64().sin_cos();
        let turned = |all: Collection| {
            let turn = |&[x, y]: &Point| [x * cosine - y * sine, x * sine + y * cosine];
            let corners = all.region.coordinates().iter().map(turn).collect();
            let (rings, polygons) =
                (all.region.ring_offsets().to_vec(), all.region.polygon_offsets().to_vec());
            Collection {
                region: Region::from_parts(corners, rings, polygons).unwrap(),
                paths: all.paths.iter().map(|path| path.iter().map(turn).collect()).collect(),
                points: all.points.iter().map(turn).collect(),
            }
        };
        let (a, b) = (turned(collection(random)), turned(collection(random)));
        let operation = OPERATIONS[seed as usize % 4];
        let result =
            mixed::boolean(operation, &Indexed::new(&a).unwrap(), &Indexed::new(&b).unwrap()).unwrap();
        assert_eq!(check(&result.region).unwrap(), [], "seed {seed}");
        let again = mixed::union([result.figure()]).unwrap();
        assert_eq!((&again.paths, &again.points), (&result.paths, &result.points), "seed {seed}");
    }
}

#[test]
fn clipping_by_an_index_is_clipping_by_the_whole_mask() {
    for seed in seeds(150) {
        let random = &mut Rng::with_seed(seed);
        let (lines, mask) = (collection(random), collection(random).region);
        let fill = super::RULES[seed as usize % 5];
        let whole =
            Subdivision::with_paths([&mask], &lines.paths, &Options::default().with_fill(fill)).unwrap();
        let inside = mixed::clip(lines.figure(), &Indexed::new(&mask).unwrap(), fill, false).unwrap();
        assert_eq!(inside.paths, whole.paths_inside().concat(), "seed {seed}");
        let is_kept = |point: &Point| whole.locator().locate(*point) != Location::Outside;
        assert_eq!(inside.points, Vec::from_iter(lines.points.into_iter().filter(is_kept)), "seed {seed}");
    }
}

#[test]
fn linework_keeps_every_edge_and_structure_every_wound_point() {
    for seed in seeds(60) {
        let random = &mut Rng::with_seed(seed);
        let mut ring = walk(random, [[0, SIDE]; 2], 12, true);
        let region = Region::from_ring(ring.clone());
        ring.push(ring[0]);
        let linework = mixed::make_valid(&region, Repair::Linework).unwrap();
        let structure = mixed::make_valid(&region, Repair::Structure { keep_collapsed: false }).unwrap();
        assert_eq!([&linework, &structure].map(|it| check(&it.region).unwrap()), [[], []], "seed {seed}");
        for (at, dimension) in samples() {
            if dimension == Dimension::Area {
                let is_wound = covers(&region, FillRule::NonZero, at);
                assert_eq!(covers(&structure.region, FillRule::Auto, at), is_wound, "seed {seed}");
            } else if dimension == Dimension::Line {
                let is_drawn =
                    in_region(&linework.region, at) == Location::Boundary || passes(&linework.paths, at) > 0;
                assert_eq!(is_drawn, passes(std::slice::from_ref(&ring), at) > 0, "seed {seed}");
            }
        }
    }
}

#[test]
fn a_line_that_leaves_a_polygon_starts_at_one_of_its_vertices() {
    let (field, track) =
        (Region::from_ring([[0.0, 0.0], [3.0, 1.0], [0.0, 3.0]]), [vec![[1.0, 1.0], [1.0, -1.0]]]);
    let both = mixed::union([Figure::from(&field).with_paths(&track)]).unwrap();
    assert_eq!(both.paths, [[[1.0, 1.0 / 3.0], [1.0, -1.0]]]);
    assert!(both.region.coordinates().contains(&[1.0, 1.0 / 3.0]));
}
