use insta::assert_snapshot;
use polysect::partition::check;

use crate::support::{CUBE, assert_near, counts, faces, folder, outline, run};

fn ugisect(flags: &str, scene: &str) -> String {
    let done = run(".", &format!("ugisect {flags}"), &format!("{CUBE}{scene}"));
    assert_eq!(done.status, 0, "{}", done.err);
    done.out
}

#[test]
fn two_blocks_of_eight_cubes_give_three_files_at_once() {
    let blocks = "def row; a (cube -sa 2) 2 -tx 3; end; def sheet; a (row) 2 -ty 3; end; def block; a (sheet) 2 -tz 3; end; i (block); i (block -ta 1.5 1.5 1.5);";
    let place = folder(&[]);
    let done = run(&place, "ugisect -r -A", &format!("{CUBE}{blocks}"));
    assert_eq!((done.status, done.out.as_str()), (0, ""));
    assert_snapshot!("statistics", done.err);
    let results = ["inter", "diff", "union"]
        .map(|end| faces(&std::fs::read_to_string(place.path().join(format!("inter.{end}"))).unwrap()));
    for (mesh, volume) in results.iter().zip([3.375, 60.625, 124.625]) {
        assert_near(mesh.volume(), volume);
    }
    assert_eq!((results[0].component_count(), counts(&results[0])), (27, [27 * 8, 27 * 12, 27 * 6]));
    assert_snapshot!("two_blocks_difference", outline(&results[1]));
}

#[test]
fn coplanar_faces_follow_the_papers_table() {
    let mut shown = String::new();
    for (second, volumes) in [("", [1.0, 0.0, 1.0]), ("-mx", [0.0, 1.0, 2.0]), ("-tx 0.5", [0.5, 0.5, 1.5])] {
        for (flag, volume) in ["-I", "-D", "-U"].into_iter().zip(volumes) {
            let mesh = faces(&ugisect(flag, &format!("i (cube); i (cube {second});")));
            assert_eq!((mesh.volume(), check(&mesh).unwrap()), (volume, vec![]));
            shown += &format!("{flag} with (cube {second})\n{}\n\n", outline(&mesh));
        }
    }
    assert_snapshot!(shown);
}

#[test]
fn faces_keep_their_names_colours_and_holes() {
    let done = run("..", "polysect difference docs/samples/cubes.ug", "");
    assert_near(faces(&done.out).volume(), 29.0);
    let drilled = run(".", "ugisect -D", include_str!("../../../docs/samples/cubes.ug")).out;
    assert_eq!(counts(&faces(&drilled)), [16, 24, 10]);
    assert_snapshot!(drilled);
}

#[test]
fn a_faces_pieces_stay_together_and_wires_are_cut() {
    let scene = "c grey 0.5; v a 0 0 0; v b 8 0 0; v c 0 8 0; f base (a b c) grey; v d 2 -1 -1; v e 2 9 -1; v g 2 4 9; f fin (d e g);
        v p 1 2 -1; v q 1 4 1; w probe (p q); l 1 { from above } 0 0 1;";
    let out = ugisect("", scene);
    assert!(out.contains(" 1 3 0;"));
    assert_eq!((out.matches("f base").count(), faces(&out).face_count()), (1, 3));
    assert_snapshot!(out);
}

#[test]
fn instances_that_nothing_cuts_stay_instances() {
    // The row's box holds the small cube's, yet they do not touch. The pair cuts itself.
    let scene = "def row; a (cube) 2 -tx 2; end; def pair; i (cube); i (cube -ta 0.5 0.5 0.5); end;
        a far (cube -ty 9) 1000 -tz 2; i (row); i (cube -sa 0.5 -ta 1.25 0.25 0.25); i (pair -tx 20);";
    let out = ugisect("", scene);
    let top: Vec<&str> =
        out.rsplit_once("end;").unwrap().1.lines().filter(|line| line.starts_with(['a', 'i'])).collect();
    assert_eq!(
        top,
        [
            "a far (cube -ta 0 9 0) 1000 -ta 0 0 2;",
            "i (row);",
            "i (cube -M3 0.5 0 0 0 0.5 0 0 0 0.5 -ta 1.25 0.25 0.25);"
        ]
    );
    assert_near(faces(&out).surface_area(), 6000.0 + 12.0 + 1.5 + 12.0);
    assert_eq!(ugisect("-U", "i (cube); i (cube -tx 2);").matches("\ni (cube").count(), 2);
}

#[test]
fn transforms_apply_from_left_to_right() {
    for (transforms, low, high) in [
        ("-tx 1 -rz 90", [-1.0, 1.0, 0.0], [0.0, 2.0, 1.0]),
        ("-sv 1 2 3 -ma", [-1.0, -2.0, -3.0], [0.0; 3]),
        ("-M4 1 0 0 0 0 1 0 0 0 0 2 0 4 5 6 1", [4.0, 5.0, 6.0], [5.0, 6.0, 8.0]),
    ] {
        let mesh = faces(&format!("{CUBE} i (cube {transforms});"));
        let bounds = mesh.bounds().unwrap();
        assert_eq!((bounds.min, bounds.max, mesh.volume() > 0.0), (low.into(), high.into(), true));
    }
}

#[test]
fn a_hole_may_come_first_and_either_winding_is_a_solid() {
    let mesh = faces("v a 0 0 0; v b 9 0 0; v c 0 9 0; v d 1 1 0; v e 1 2 0; v g 2 1 0; f (d e g) (a b c);");
    assert_eq!((mesh.face_count(), mesh.surface_area()), (1, 40.0));
    let clockwise = "def t; v a 0 0 0; v b 1 0 0; v c 0 1 0; v d 0 0 6; f (a b c); f (a d b); f (b d c); f (c d a); end; i (t); i (cube -tx 5);";
    assert_near(faces(&ugisect("-U", clockwise)).volume(), 2.0);
}

#[test]
fn includes_stay_within_the_folder() {
    let place = folder(&[
        ("cube.ug", CUBE),
        ("main.ug", "include cube.ug; i (cube);"),
        ("loop.ug", "include loop.ug;"),
    ]);
    std::fs::create_dir(place.path().join("inner")).unwrap();
    std::fs::write(place.path().join("inner/up.ug"), "include ../cube.ug;").unwrap();
    assert_eq!(run(&place, "polysect check main.ug", "").status, 0);
    assert!(run(&place, "polysect check inner/up.ug", "").err.contains("in or below"));
    assert!(run(&place, "polysect check loop.ug", "").err.contains("limit"));
}

#[test]
fn ugisect_says_what_is_wrong() {
    let warped = CUBE.replace("v k 1 1 1;", "v k 1 1 1.01;");
    let cases = [
        ("-U", format!("{CUBE} i (cube);")),
        ("-U", format!("{warped} i (cube); i (cube);")),
        ("", "execute ls;".to_owned()),
    ];
    let runs = cases.map(|(flags, scene)| run(".", &format!("ugisect {flags}"), &scene));
    assert!(runs.iter().all(|done| done.status == 2 && done.out.is_empty()));
    assert_snapshot!(runs.map(|done| done.err).concat());
}
