//! What the program does to the files that it writes.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use polysect::shape::Drafts;

use crate::support::{folder, run};

const SQUARE: &str = "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))\n";

#[test]
fn a_stream_that_is_named_as_the_output_keeps_what_it_had() {
    let place = folder(&[("a.wkt", SQUARE), ("log", "first\n")]);
    let square = run(&place, "polysect union a.wkt", "").out;
    let script = r#"
        "$0" union a.wkt --to wkt -o /dev/fd/3 3>> log
        { echo before; "$0" union a.wkt --to wkt -o /dev/stdout; echo after; } > all"#;
    let program = env!("CARGO_BIN_EXE_polysect-under-test");
    assert!(
        Command::new("sh")
            .args(["-ec", script, program])
            .current_dir(&place)
            .output()
            .unwrap()
            .status
            .success()
    );
    let read = |name| fs::read_to_string(place.path().join(name)).unwrap();
    assert_eq!([read("log"), read("all")], [format!("first\n{square}"), format!("before\n{square}after\n")]);
}

#[test]
fn a_failure_of_the_statistics_leaves_the_output_and_the_picture() {
    let place = folder(&[("a.wkt", SQUARE), ("out.wkt", "old"), ("out.svg", "old")]);
    for stats in ["missing/stats.json", "out.wkt", "."] {
        let line = format!("polysect union a.wkt -o out.wkt --draw out.svg --stats {stats}");
        assert_eq!(run(&place, &line, "").status, 2);
        assert!(
            ["out.wkt", "out.svg"].iter().all(|name| fs::read(place.path().join(name)).unwrap() == b"old")
        );
        assert_eq!(fs::read_dir(&place).unwrap().count(), 3);
    }
}

#[test]
fn a_draft_beside_a_private_file_is_never_open_to_others() {
    let place = folder(&[("private", "old")]);
    let (target, link) = (place.path().join("private"), place.path().join("link"));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
    symlink("private", &link).unwrap();
    let modes = || {
        let entries = fs::read_dir(&place).unwrap().map(|entry| fs::metadata(entry.unwrap().path()).unwrap());
        entries.map(|entry| entry.permissions().mode() & 0o777).collect::<Vec<_>>()
    };
    let mut drafts = Drafts::default();
    let content = |writer: &mut dyn std::io::Write| {
        assert!(modes().iter().all(|&mode| mode == 0o600));
        Ok(write!(writer, "new")?)
    };
    drafts.write(&link, content).unwrap();
    drafts.commit().unwrap();
    assert_eq!((modes(), fs::read_to_string(target).unwrap()), (vec![0o600; 2], "new".to_owned()));
    assert!(link.is_symlink());
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let place = folder(&[("a.wkt", SQUARE), ("out.wkt", "old"), ("out.gpkg", "old"), ("out.dbf", "old")]);
    for (kept, output) in [("out.wkt", "out.wkt"), ("out.gpkg", "out.gpkg"), ("out.dbf", "out.shp")] {
        fs::set_permissions(place.path().join(kept), fs::Permissions::from_mode(0o444)).unwrap();
        let done = run(&place, &format!("polysect union a.wkt -o {output}"), "");
        assert!(done.status == 2 && done.err.contains("read-only"), "{}", done.err);
        assert_eq!(fs::read(place.path().join(kept)).unwrap(), b"old");
    }
}
