use std::collections::BTreeSet;

use insta::assert_snapshot;
use serde_json::Value;

use crate::support::{folder, run, transcript};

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
fn coplanar_triangles_are_joined_unless_their_groups_differ() {
    let cube = |shift: f64, group: &dyn Fn(usize) -> String| {
        let mesh = polysect::Mesh::cuboid([shift, shift / 2.0, shift / 4.0], [shift + 2.0; 3]).triangulated();
        let vertices = mesh.coordinates().iter().map(|[x, y, z]| format!("v {x} {y} {z}\n"));
        let faces = mesh.as_triangles().unwrap().iter().enumerate();
        vertices
            .chain(faces.map(|(face, [a, b, c])| format!("{}f {} {} {}\n", group(face), a + 1, b + 1, c + 1)))
            .collect::<String>()
    };
    let place = folder(&[
        ("plain.obj", &cube(0.0, &|_| String::new())),
        ("grouped.obj", &cube(0.0, &|face| format!("g side{face}\n"))),
        ("tool.obj", &cube(1.0, &|_| String::new())),
    ]);
    let lines = |file: &str, start: &str| {
        let out = run(place.path(), &format!("polysect difference {file} tool.obj --triangulate"), "").out;
        out.lines().filter(|line| line.starts_with(start)).map(str::to_owned).collect::<BTreeSet<_>>().len()
    };
    assert_eq!(lines("plain.obj", "v "), 14);
    assert!(lines("grouped.obj", "v ") > 14);
    assert_eq!(lines("grouped.obj", "g side"), 12);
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

/// A copy of the samples, with these further files.
fn with_samples(files: &[(&str, &str)]) -> tempfile::TempDir {
    let place = folder(files);
    for entry in std::fs::read_dir("samples").unwrap().flatten() {
        std::fs::copy(entry.path(), place.path().join(entry.file_name())).unwrap();
    }
    place
}

#[test]
fn a_coordinate_system_is_passed_through_and_two_are_refused() {
    let place = with_samples(&[("world.wkt", &format!("SRID=4326;{SQUARE}")), ("plain.wkt", SQUARE)]);
    let lines = [
        "union plots.shp --by crop -q",
        "intersection plain.wkt plots.shp -o a.wkb",
        "union a.wkb --to ewkt",
        "union a.wkb --to wkt",
        "union a.wkb world.wkt",
        "intersection hexadecimal.wkb world.wkt --crs EPSG:2056 --to geojson -q",
        "union plain.wkt -o a.shp",
    ];
    assert_snapshot!(transcript(&place, &lines));
}

#[test]
fn groups_and_colours_survive_a_boolean_in_every_format() {
    let cutter = "c_rgb steel 0.2 0.2 0.2; def c; v a -1 -1 3; v b 9 -1 3; v c -1 9 3; v d -1 -1 9;
        f cut (a c b); f (a b d); f (b c d); f (c a d); end; i (c steel);";
    let place = with_samples(&[("cutter.ug", cutter), ("part.mtl", "the user's own")]);
    let lines = [
        "difference materials.obj cutter.ug -o part.obj",
        "union part.obj -o part.3mf --draw part.svg",
        "union part.3mf --to ug",
        "union part.obj -o part.ply -q",
        "union part.ply --to off",
    ];
    let shown = transcript(&place, &lines);
    let file = |name: &str| std::fs::read_to_string(place.path().join(name)).unwrap();
    assert_eq!(file("part.mtl"), "the user's own");
    assert_eq!(run(&place, "polysect check part.3mf", "").status, 0);
    assert_snapshot!(shown + "\n" + &file("part.obj") + "\n" + &file("part.polysect.mtl"));
}

#[test]
fn a_material_library_is_not_read_from_outside_the_folder() {
    let place = with_samples(&[]);
    std::fs::create_dir(place.path().join("inner")).unwrap();
    let file = format!("mtllib ../materials.mtl\nusemtl glass\n{OPEN}f 2 3 4");
    let done = run(place.path().join("inner"), "polysect union - --from obj --to off", &file);
    assert!(done.err.contains("in or below") && done.out.lines().all(|line| line.split(' ').count() <= 4));
}

#[test]
fn each_command_has_an_example_a_completion_and_a_section_of_the_manual() {
    let [help, script, manual] =
        ["--help", "completions bash", "manual"].map(|it| run(".", &format!("polysect {it}"), "").out);
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|&it| !it.is_empty() && it != "help")
        .collect();
    assert!(commands.len() >= 18);
    for command in commands {
        let help = run(".", &format!("polysect {command} --help"), "").out;
        assert!(help.split("Example").nth(1).unwrap().contains(&format!("polysect {command}")), "{command}");
        assert!(
            script.contains(&format!("polysect,{command})"))
                && manual.contains(&format!("POLYSECT {}", command.to_uppercase()))
        );
    }
}

#[test]
fn negative_numbers_are_plain_arguments_and_quiet_is_silent() {
    let place = with_samples(&[]);
    let done = run(&place, "polysect draw materials.obj --view -30,-20 -o a.png --quiet", "");
    assert_eq!((done.status, done.err.as_str()), (0, ""));
    assert_eq!(run(&place, "polysect -q locate plots.shp -1,0 -.5,-1e3", "").out, "outside\noutside\n");
}

#[test]
fn a_closed_pipe_is_no_error() {
    use std::process::Command;
    for line in [
        "union samples/layers.svg",
        "union samples/materials.obj --to 3mf",
        "info samples/plots.shp",
        "completions zsh",
        "manual",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut program = Command::new(env!("CARGO_BIN_EXE_polysect-under-test"));
        program.args(line.split(' ')).stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(program.status().unwrap().code(), Some(0), "{line}");
    }
}

#[test]
fn each_command_has_the_summary_that_the_list_gives_it() {
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    let list = run(".", "polysect --help", "").out;
    let commands =
        list.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = Vec::from_iter(commands.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()));
    assert!(names.contains(&"union"));
    for name in names.into_iter().filter(|name| !["", "help"].contains(name)) {
        let own = words(run(".", &format!("polysect {name} -h"), "").out.split("Usage:").next().unwrap());
        assert!(!own.is_empty() && words(&list).contains(&format!("{name} {own}")), "{name}: {own}");
    }
}
