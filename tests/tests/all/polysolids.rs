//! Booleans in any dimension: against the other engines, in files, and on the command line.

use fastrand::Rng;
use insta::assert_snapshot;
use polysect::io::{self, Format, Geometry};
use polysect::partition::{self, Tolerance};
use polysect::polysolid::{self, Polysolid};
use polysect::{FillRule, Mesh, Operation, Region, planar};
use serde_json::Value;

use crate::support::{assert_near, folder, run, text};

const OPERATIONS: [Operation; 4] =
    [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor];
const FILLS: [FillRule; 5] =
    [FillRule::Auto, FillRule::EvenOdd, FillRule::NonZero, FillRule::Positive, FillRule::Negative];
const WEDGE: &str =
    "* x, y >= 0 and 3 x + y <= 1\nH-representation\nbegin\n3 3 rational\n0 1 0\n0 0 1\n1/3 -1 -1/3\nend\n";

fn read(text: &str, format: Format) -> Result<Polysolid, String> {
    match io::read(text.as_bytes(), format, &Default::default()).map_err(|error| error.to_string())?.shape {
        Geometry::Polysolid(shape) => Ok(shape),
        other => panic!("{other:?} is no polysolid"),
    }
}

/// Overlapping tetrahedra that face either way.
fn tetrahedra(random: &mut Rng, count: usize, mut point: impl FnMut(&mut Rng) -> [f64; 3]) -> Mesh {
    let mut mesh = Mesh::new();
    for _ in 0..count {
        let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
        mesh.append(&Mesh::from_polygons([(); 4].map(|()| point(random)), faces).unwrap());
    }
    mesh
}

fn assert_agrees_in_space(operation: Operation, operands: &[Mesh], fill: FillRule) {
    let options = partition::Options::default().with_fill(fill).with_tolerance(Tolerance::Distance(0.0));
    let wanted = partition::boolean(operation, operands, &options).unwrap().mesh;
    let exact: Vec<_> = operands.iter().map(|mesh| polysolid::from_mesh(mesh, fill).unwrap()).collect();
    let result = polysolid::boolean(operation, &exact).unwrap();
    let rounded = polysolid::to_mesh(&result, &options).unwrap().mesh;
    assert_near(result.measure().unwrap(), wanted.volume());
    assert_near(rounded.volume(), wanted.volume());
    assert_eq!(partition::check(&rounded).unwrap(), []);
}

/// Neither engine rounds between steps, so even what is far thinner than an ulp must agree.
#[test]
fn chains_of_exact_solids_agree_with_polysolids() {
    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        let options =
            partition::Options::default().with_tolerance(Tolerance::Exact).with_join_coplanar(random.bool());
        let (mut solid, mut exact) =
            (partition::Solid::default(), polysolid::from_mesh(&Mesh::new(), FillRule::NonZero).unwrap());
        for step in 0..6 {
            // Thirds are no floats, so planes that would share a line or a point just miss.
            let unit = if seed % 2 == 0 { 1.0 } else { 1.0 / 3.0 };
            let tool = tetrahedra(&mut random, 1, |random| [0; 3].map(|_| unit * f64::from(random.u8(..4))));
            let operation = [Operation::Union, Operation::Difference, Operation::Xor]
                [if step < 2 { 0 } else { random.usize(..3) }];
            solid = partition::Solid::boolean(
                operation,
                [solid, partition::Solid::new(&tool, &options).unwrap()],
                &options,
            )
            .unwrap();
            exact = polysolid::boolean(
                operation,
                &[exact, polysolid::from_mesh(&tool, FillRule::NonZero).unwrap()],
            )
            .unwrap();
            assert_near(solid.volume(), exact.measure().unwrap());
            assert_eq!(solid.is_empty(), exact.is_empty(), "seed {seed}");
        }
        let (outcome, wanted) =
            (solid.export(&options).unwrap(), polysolid::to_mesh(&exact, &options).unwrap().mesh);
        assert_eq!(partition::check(&outcome.mesh).unwrap(), [], "seed {seed}");
        assert_near(outcome.mesh.volume(), wanted.volume());
        if seed % 2 == 0 {
            assert_near(outcome.mesh.surface_area(), wanted.surface_area());
        }
    }
}

#[test]
fn polysolids_agree_with_the_decomposition() {
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let ring = |_| Region::from_ring((0..7).map(|_| [0; 2].map(|_| f64::from(random.u8(..6)))));
        let (operands, fill) = ([0, 1].map(ring), FILLS[seed as usize % 5]);
        let exact = operands.each_ref().map(|region| Polysolid::from_region(region, fill).unwrap());
        for operation in OPERATIONS {
            let wanted =
                planar::boolean(operation, &operands, &planar::Options::default().with_fill(fill)).unwrap();
            let result = polysolid::boolean(operation, &exact).unwrap();
            let rounded = polysolid::to_region(&result).unwrap();
            assert_near(result.measure().unwrap(), wanted.area());
            assert_near(rounded.area(), wanted.area());
            assert_eq!(planar::check(&rounded).unwrap(), [], "seed {seed}");
        }
    }
}

#[test]
fn polysolids_agree_with_the_partitioner() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let operands = [2, 1]
            .map(|count| tetrahedra(&mut random, count, |random| [0; 3].map(|_| f64::from(random.u8(..4)))));
        assert_agrees_in_space(OPERATIONS[seed as usize % 4], &operands, FILLS[seed as usize % 5]);
    }
}

#[test]
fn large_operands_are_clipped_without_changing_the_result() {
    let mut random = Rng::with_seed(1);
    let operands = [0, 1].map(|_| {
        let mut corners = 0..;
        tetrahedra(&mut random, 64, |random| {
            let cell = corners.next().unwrap() / 4;
            [cell % 4, cell / 4 % 4, cell / 16].map(|at| f64::from(at) + 1.2 * random.f64())
        })
    });
    assert_agrees_in_space(Operation::Difference, &operands, FillRule::NonZero);
}

#[test]
fn half_spaces_are_read_as_cddlib_and_lrslib_write_them() {
    let wedge = read(WEDGE, Format::Ine).unwrap();
    assert_eq!(wedge.measure(), Some(1.0 / 6.0));
    for same in [
        "A title\r\nBEGIN\r\n 3  3  real\r\n0.0 1.0E+00 0\r\n* between rows\r\n0 0 2.5\r\n0.5 -1.5\r\n -.5\r\nEND\r\nminimize\r\n0 1 1\r\n",
        "\u{feff}linearity 1 4\nbegin\n***** 3 integer\n0 1 0\n0 0 1\n+1 -3 -1\n0 0 0\nend",
    ] {
        assert_eq!(read(same, Format::Ine).as_ref(), Ok(&wedge));
    }
    let flat =
        io::read(format!("linearity 1 2\n{WEDGE}").as_bytes(), Format::Ine, &Default::default()).unwrap();
    assert_eq!(flat.notes, ["its equations leave no interior, so the shape is empty"]);
    assert_eq!(read("begin\n0 3 real\nend", Format::Ine), Ok(Polysolid::everything(2).unwrap()));
}

#[test]
fn the_documented_file_is_the_one_that_is_written() {
    let wedge = read(WEDGE, Format::Ine).unwrap();
    let written = text(Geometry::Polysolid(wedge.clone()), Format::Polysolid);
    assert!(include_str!("../../../docs/polysolids.md").contains(&written), "{written}");
    assert_eq!(read(&written, Format::Polysolid), Ok(wedge));
}

#[test]
fn bad_exact_files_are_refused_with_place_and_cause() {
    let stored = text(Geometry::Polysolid(read(WEDGE, Format::Ine).unwrap()), Format::Polysolid);
    let ine = [
        ("H-rep", "V-rep"),
        ("3 3", "999999999999 3"),
        ("3 3", "2 3"),
        ("3 3", "3 4000"),
        ("1/3 ", "1/0 "),
        ("1/3 ", "1e999 "),
        ("begin", "linearity 1 7\nbegin"),
        ("end\n", ""),
    ];
    let json = [
        ("\"version\": 1", "\"version\": 2"),
        ("\"dimension\": 2", "\"dimension\": 99"),
        ("\"3\"", "3.5"),
        ("[3, 4, 5]", "[3, 4]"),
        ("[3, 4, 5]", "[3, 4, 50]"),
        ("\"hyperplanes\": [0],", "\"hyperplanes\": [1],"),
        ("]}\n", "]"),
    ];
    let refusals = ine.map(|(old, new)| read(&WEDGE.replace(old, new), Format::Ine)).into_iter();
    let refusals = refusals.chain(json.map(|(old, new)| read(&stored.replace(old, new), Format::Polysolid)));
    assert_snapshot!(refusals.map(Result::unwrap_err).collect::<Vec<_>>().join("\n"));
}

#[test]
fn unbounded_results_and_slices_of_regions_are_polysolids() {
    let place = folder(&[("a.wkt", "POLYGON ((0 0, 4 0, 4 2, 0 2, 0 0))"), ("wedge.ine", WEDGE)]);
    let facts = |file: &str| -> Value {
        serde_json::from_str(&run(&place, &format!("polysect info {file} --json"), "").out).unwrap()
    };
    let refused = run(&place, "polysect eval !a a=a.wkt -o out.wkt", "");
    assert!(refused.status == 2 && refused.err.contains("unbounded") && refused.err.contains(".polysolid"));

    let outside = run(&place, "polysect eval !a a=a.wkt", "").out;
    assert_eq!(
        run(&place, "polysect locate - --from polysolid 1,1 4,1 -5,0", &outside).out,
        "outside\nboundary\ninside\n"
    );
    assert_eq!(run(&place, "polysect section a.wkt --plane 0,1,2 -o top.polysolid", "").status, 0);
    assert_eq!(
        (&facts("top.polysolid")["dimension"], &facts("top.polysolid")["measure"]),
        (&1.into(), &4.0.into())
    );
    assert_eq!(
        run(&place, "polysect intersection a.wkt wedge.ine", "").out,
        "POLYGON ((0 0, 0.3333333333333333 0, 0 1, 0 0))\n"
    );
    // A region's moments are summed in floats, and a polysolid's are rounded once.
    let [mut exact, mut summed] = ["a.wkt --engine polysolid", "a.wkt"].map(facts);
    assert_eq!(exact["inertia"].take(), serde_json::json!([[8.0 / 3.0, 0.0], [0.0, 32.0 / 3.0]]));
    assert!((summed["inertia"].take()[0][0].as_f64().unwrap() - 8.0 / 3.0).abs() < 1e-14);
    assert_eq!(exact, summed);
}
