use insta::assert_snapshot;
use serde_json::Value;

use crate::support::{folder, run};

const SQUARE: &str = "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))";
const OPEN: &str = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 0 0 6\nf 1 3 2\nf 1 2 4\nf 3 1 4\n";

#[test]
fn the_readmes_command_drills_the_block() {
    let place = folder(&[
        ("block.obj", include_str!("../../../docs/samples/block.obj")),
        ("drill.obj", include_str!("../../../docs/samples/drill.obj")),
    ]);
    assert_eq!(
        run(&place, "polysect difference block.obj drill.obj -o part.stl --stats stats.json", "").status,
        0
    );
    assert_eq!(run(&place, "polysect check part.stl", "").out, "part.stl is valid\n");
    let facts: Value = serde_json::from_str(&run(&place, "polysect info part.stl --json", "").out).unwrap();
    assert!((facts["measure"].as_f64().unwrap() - 18.0).abs() < 1e-4);
    let stats: Value =
        serde_json::from_str(&std::fs::read_to_string(place.path().join("stats.json")).unwrap()).unwrap();
    assert_eq!(
        (stats["found"]["new_vertices"].as_u64(), stats["seconds"]["compute"].is_f64()),
        (Some(24), true)
    );
}

#[test]
fn info_describes_what_a_file_covers() {
    let shown = [SQUARE, "POLYGON EMPTY"].map(|wkt| run(".", "polysect info - --from wkt", wkt).out);
    assert!(shown[0].contains("measure     4.0"));
    assert_snapshot!(shown.join("\n"));
}

#[test]
fn check_lists_faults_with_status_1() {
    let done = run(".", "polysect check - --from wkt", "POLYGON ((0 0, 74 2, 74 0, 0 2, 0 0))");
    assert_eq!(
        (done.status, done.out.as_str()),
        (1, "standard input is not valid:\n  the boundary intersects itself at (37, 1)\n")
    );
}

#[test]
fn bad_input_has_status_2_and_leaves_the_output_alone() {
    let huge = format!("{OPEN}f 2 3 4\n").replace('6', "1e39");
    let place = folder(&[
        ("a.wkt", SQUARE),
        ("open.obj", OPEN),
        ("huge.obj", &huge),
        ("nan.wkt", "POLYGON ((0 0, 1 NaN, 1 1))"),
        ("out.stl", "earlier"),
    ]);
    let lines = [
        "open.obj -o out.stl",
        "huge.obj -o out.stl",
        "a.wkt -o out.stl",
        "a.wkt open.obj",
        "nan.wkt",
        "notes.docx",
        "a.wkt --engine partition",
    ];
    let runs = lines.map(|line| run(&place, &format!("polysect union {line}"), ""));
    assert!(runs.iter().all(|done| done.status == 2));
    assert_eq!(
        (
            std::fs::read_to_string(place.path().join("out.stl")).unwrap().as_str(),
            std::fs::read_dir(&place).unwrap().count()
        ),
        ("earlier", 5)
    );
    assert_snapshot!(runs.map(|done| done.err).concat());
}

#[test]
fn the_output_does_not_depend_on_the_thread_count() {
    let place = |i: u32| [7919, 104_729, 1_299_709].map(|prime| f64::from(i * prime % 1009) / 101.0);
    let ring = |i: u32| {
        format!(
            "POLYGON (({0} {1}, {2} {1}, {0} {3}))\n",
            7.0 * place(i)[0] + f64::from(i / 1009) / 3.0,
            7.0 * place(i)[1],
            7.0 * place(i)[0] + 2.1,
            7.0 * place(i)[1] + 1.7
        )
    };
    let shell = |i: u32| {
        let corner = |step: [f64; 3]| {
            format!("v {} {} {}\n", place(i)[0] + step[0], place(i)[1] + step[1], place(i)[2] + step[2])
        };
        [[0.0; 3], [1.3, 0.1, 0.0], [0.2, 1.1, 0.1], [0.0, 0.3, 1.7]].map(corner).concat()
            + "f -4 -2 -3\nf -4 -3 -1\nf -3 -2 -1\nf -2 -4 -1\n"
    };
    for (format, input) in
        [("wkt", (0..3000).map(ring).collect::<String>()), ("obj", (0..1000).map(shell).collect())]
    {
        let [one, many] = [1, 5].map(|threads| {
            run(".", &format!("polysect union - --from {format} --threads {threads}"), &input)
        });
        assert!(one.status == 0 && one.out.len() > 10_000 && one.out == many.out, "{format}: {}", one.err);
    }
}

#[test]
fn the_manuals_examples_of_tolerances_hold() {
    let facts = |line: &str, format: &str| {
        let result = run("../docs/samples", &format!("polysect {line}"), "").out;
        serde_json::from_str::<Value>(
            &run(".", &format!("polysect info - --json --from {format}"), &result).out,
        )
        .unwrap()
    };
    assert_eq!(facts("union fields.wkt --tolerance 0", "wkt")["faces"], 2);
    assert_eq!(facts("union fields.wkt --tolerance 0.01", "wkt")["faces"], 1);
    assert_eq!(facts("difference turned-block.ug turned-pocket.ug --to obj", "obj")["vertices"], 16);
}
