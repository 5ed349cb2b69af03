//! The operations against plain booleans and the checker, on seeded layers, and coordinate systems.

use polysect_geometry::{Cause, Operation, Region};
use polysect_layers::*;
use polysect_planar as planar;

/// Cells with wavy borders that tile a square of this `side`, each row and column `wave` points long.
fn coverage(side: usize, wave: usize, seed: u64) -> Vec<Feature> {
    let point = |i: usize, j: usize| {
        let mut random = fastrand::Rng::with_seed(seed << 32 | (1000 * i + j) as u64);
        [i, j].map(|step| (step as f64 + 0.8 * random.f64()) / wave as f64 + 0.37 * seed as f64 % 1.0)
    };
    let cell = |at: usize| {
        let (i, j) = (at % side * wave, at / side * wave);
        let sides = (0..4 * wave).map(|step| match (step / wave, step % wave) {
            (0, k) => point(i + k, j),
            (1, k) => point(i + wave, j + k),
            (2, k) => point(i + wave - k, j + wave),
            (_, k) => point(i, j + wave - k),
        });
        Feature::from(Region::from_ring(sides))
    };
    clean(&Vec::from_iter((0..side * side).map(cell)), 1.0, Keeper::First, &exact()).unwrap().shapes
}

fn exact() -> Options {
    Options::default()
}

fn area(features: &[Feature]) -> f64 {
    features.iter().map(|feature| feature.region.area()).sum()
}

fn boolean<'a>(operation: Operation, regions: impl IntoIterator<Item = &'a Region>) -> Region {
    planar::boolean(operation, regions, &planar::Options::default()).unwrap()
}

fn union(features: &[Feature]) -> Region {
    boolean(Operation::Union, features.iter().map(|feature| &feature.region))
}

#[track_caller]
fn assert_coverage(features: &[Feature], wanted: f64, within: f64) {
    assert_eq!(check(features, 0.0).unwrap(), []);
    assert!((area(features) - wanted).abs() <= within, "{} is not {wanted}", area(features));
}

#[test]
fn an_overlay_of_two_coverages_is_a_coverage_of_their_boolean() {
    for seed in 1..6 {
        let (a, b) = (coverage(3, 24, seed), coverage(4, 3, seed + 10));
        for (how, operation) in [
            (How::Intersection, Operation::Intersection),
            (How::Union, Operation::Union),
            (How::Difference, Operation::Difference),
            (How::SymmetricDifference, Operation::Xor),
        ] {
            let (shapes, rows) = overlay_rows([&a, &b], how, &exact()).unwrap();
            assert_coverage(&shapes, boolean(operation, [&union(&a), &union(&b)]).area(), 1e-9);
            for (shape, row) in shapes.iter().zip(rows) {
                let Row { a: Some(i), b: Some(j), .. } = row else { continue };
                let wanted = boolean(Operation::Intersection, [&a[i].region, &b[j].region]);
                assert!(boolean(Operation::Xor, [&shape.region, &wanted]).is_empty());
            }
        }
    }
}

#[test]
fn clipping_and_dissolving_keep_borders_shared() {
    let (layer, mask) = (coverage(6, 3, 1), union(&coverage(3, 20, 2)));
    let [inside, outside] = [false, true].map(|outside| clip(&layer, &mask, outside, &exact()).unwrap());
    assert_coverage(&[inside, outside].concat(), area(&layer), 1e-9);
    let groups: Vec<_> = (0..layer.len()).map(|at| at * at % 5).collect();
    assert_coverage(&unite(&layer, &groups, 5, &exact()).unwrap(), area(&layer), 1e-9);
    let squares: Vec<_> = (0..9).map(|at| [at % 3, at / 3].map(f64::from)).collect();
    let squares: Vec<_> =
        squares.iter().map(|&[x, y]| Region::rectangle([x, y], [x + 1.0, y + 1.0]).into()).collect();
    assert_coverage(&unite(&squares, &[0, 0, 0, 1, 2, 3, 1, 1, 3], 4, &exact()).unwrap(), 9.0, 0.0);
}

#[test]
fn a_grid_keeps_a_coverage_valid_however_coarse_or_fine() {
    for (seed, (step, per_unit)) in
        (1..).zip([(1.0, 1.0), (0.25, 4.0), (0.1, 10.0), (0.01, 100.0), (1e-14, 1e14)])
    {
        let (a, b) = (coverage(4, 8, seed), coverage(3, 5, seed + 10));
        let (shapes, _) = overlay_rows([&a, &b], How::Union, &exact().with_grid(step)).unwrap();
        assert_coverage(
            &shapes,
            area(&overlay_rows([&a, &b], How::Union, &exact()).unwrap().0),
            16.0 * step + 1e-9,
        );
        assert!(
            shapes
                .iter()
                .flat_map(Feature::coordinates)
                .flatten()
                .all(|x| (x * per_unit).round() / per_unit == x)
        );
    }
}

#[test]
fn a_tolerance_makes_no_neighbours_overlap() {
    for seed in 1..20 {
        let snapped = snap(&coverage(4, 4, seed), &exact().with_tolerance(0.03 * seed as f64)).unwrap();
        assert!((area(&snapped) - union(&snapped).area()).abs() < 1e-9, "{seed}");
    }
}

#[test]
fn the_end_of_a_path_joins_a_line_that_it_falls_short_of() {
    let paths = vec![vec![[0.0, 0.0], [4.0, 0.0]], vec![[1.0, 3.0], [1.0, 0.001]]];
    let joined = snap(&[Feature::of_paths(paths, Vec::new())], &exact().with_tolerance(0.01)).unwrap();
    assert_eq!(joined[0].paths[0], [[0.0, 0.0], [1.0, 0.001], [4.0, 0.0]]);
}

#[test]
fn cleaning_removes_what_the_check_finds() {
    let (layer, mut random) = (coverage(5, 4, 3), fastrand::Rng::with_seed(3));
    let shifted = |feature: &Feature| {
        let [dx, dy] = [(); 2].map(|()| 0.01 * random.f64());
        Feature::from(Region::from_ring(feature.coordinates().map(|[x, y]| [x + dx, y + dy])))
    };
    let rough: Vec<_> = layer.iter().map(shifted).collect();
    let mut causes: Vec<_> = check(&rough, 0.05).unwrap().iter().map(|fault| fault.cause).collect();
    causes.dedup();
    assert_eq!(causes, [Cause::FeaturesOverlap, Cause::NarrowGap]);
    for keeper in [Keeper::LongestBorder, Keeper::Largest, Keeper::Smallest, Keeper::First, Keeper::Last] {
        let cleaned = clean(&rough, 0.05, keeper, &exact()).unwrap();
        assert_eq!((check(&cleaned.shapes, 0.05).unwrap(), cleaned.holes), (Vec::new(), 0));
        assert!(
            cleaned.shapes.iter().zip(&layer).all(|(a, b)| (a.region.area() - b.region.area()).abs() < 0.05)
        );
    }
}

#[test]
fn a_gap_is_as_wide_as_the_largest_disc_in_it() {
    let mut field = Region::rectangle([-1.0, -1.0], [50.0, 50.0]);
    // Its inscribed circle has the radius 10.
    field.push_hole([[0.0, 0.0], [0.0, 30.0], [40.0, 0.0]]);
    let filled = |width| clean(&[field.clone().into()], width, Keeper::First, &exact()).unwrap().gaps;
    assert_eq!([1.0, 19.9, 20.1, 99.0].map(filled), [0, 0, 1, 1]);
}

#[test]
fn simplifying_keeps_a_coverage_valid_and_near() {
    for (seed, distance) in (1..).zip([0.02, 0.1, 0.5, 9.0]) {
        let layer =
            overlay_rows([&coverage(3, 16, seed), &coverage(2, 9, 7)], How::Union, &exact()).unwrap().0;
        let simple = simplify(&layer, distance, &exact()).unwrap();
        assert_coverage(&simple, area(&layer), 12.0 * distance);
        assert!(simple.iter().zip(&layer).all(|(a, b)| a.region.ring_count() == b.region.ring_count()));
        let count = |features: &[Feature]| features.iter().flat_map(Feature::coordinates).count();
        assert!(count(&simple) < count(&layer));
    }
}

#[test]
fn neighbours_keep_their_own_heights() {
    let roof = |x: f64, z: f64| {
        let mut roof = Feature::from(Region::rectangle([x, 0.0], [x + 2.0, 2.0]));
        roof.heights = roof.coordinates().map(|[_, y]| [z + y, f64::NAN]).collect();
        roof
    };
    let mask = Region::rectangle([-1.0, -1.0], [9.0, 0.5]);
    for (part, z) in
        clip(&[roof(0.0, 10.0), roof(2.0, 20.0)], &mask, false, &exact()).unwrap().iter().zip([10.0, 20.0])
    {
        assert_eq!(
            Vec::from_iter(part.heights.iter().map(|it| it[0])),
            Vec::from_iter(part.coordinates().map(|it| z + it[1]))
        );
    }
}

#[test]
fn aggregates_skip_nulls() {
    let row =
        |depth| Feature::of_region(Region::rectangle([0.0; 2], [1.0; 2]), vec![("depth".into(), depth)]);
    let layer =
        Layer::from_iter([Value::Null, Value::Integer(7), Value::Integer(1), Value::Integer(4)].map(row));
    let all: Vec<_> = Function::ALL.iter().map(|known| Aggregate::new("depth", known.1)).collect();
    let attributes = &dissolve(&layer, &[], &all, &exact()).unwrap().features[0].attributes;
    let told: Vec<_> = attributes.iter().map(|(name, value)| format!("{}={value}", &name[6..])).collect();
    assert_eq!(told.join(" "), "first=7 last=4 count=3 sum=12 mean=4 median=4 min=1 max=7");
}

const ESRI: &str = r#"PROJCS["NAD_1983_UTM_Zone_15N",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",
    SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],
    PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],
    PARAMETER["Central_Meridian",-93.0],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1.0]]"#;

#[test]
fn a_system_is_what_its_definition_says_and_not_its_name() {
    assert_eq!(Crs::new(&ESRI.replace("NAD_1983_UTM_Zone_15N", "site")).code(), Some(26915));
    assert_eq!(Crs::new(&ESRI.replace("-93.0", "-87.0")).code(), Some(26916));
    let feet = ESRI.replace(r#""Meter",1.0]"#, r#""Foot",0.3048],AUTHORITY["EPSG","26915"]"#);
    assert_eq!(Crs::new(&feet).code(), None);
    assert_ne!(Crs::new(&feet), Crs::epsg(26915));
    assert_ne!(Crs::new(&ESRI.replace("North_American_1983", "Elsewhere")), Crs::epsg(26915));
}

#[test]
fn the_meridian_of_paris_may_be_in_degrees_among_grads() {
    let lambert = Crs::epsg(27572).to_wkt().unwrap().replace("Lambert zone II", "site");
    assert!(
        lambert.contains(r#"PRIMEM["Paris",2.33722917"#) && lambert.contains(r#"UNIT["grad""#),
        "{lambert}"
    );
    assert_eq!(Crs::new(&lambert), Crs::epsg(27572));
    assert_eq!(Crs::new(&lambert.replace("2.33722917", "2.5969213")), Crs::epsg(27572));
    assert_ne!(Crs::new(&lambert.replace("2.33722917", "2.0")), Crs::epsg(27572));
}

#[test]
fn a_system_is_the_same_in_every_spelling() {
    let codes = [4326, 4267, 3857, 2154, 2056, 2263, 3031, 3035, 27572, 27700, 28992, 31467];
    for crs in codes.map(Crs::epsg).into_iter().chain([Crs::new(&ESRI.replace("-93.0", "-92.5"))]) {
        let mut json: serde_json::Value = serde_json::from_str(&crs.to_projjson().unwrap()).unwrap();
        json.as_object_mut().unwrap().remove("id");
        let json = json.to_string();
        assert_eq!((Crs::new(&json).code(), Crs::new(&json)), (crs.code(), crs.clone()));
        assert_eq!(Crs::new(&Crs::new(&json).to_wkt().unwrap()), crs);
    }
    assert_ne!(Crs::epsg(3857), Crs::epsg(3395));
}
