use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use polysect::io::{self, Format, Geometry};
use polysect::{Mesh, Region};

pub const CUBE: &str =
    "def cube; v a 0 0 0; v b 0 0 1; v c 0 1 0; v d 0 1 1; v e 1 0 0; v g 1 0 1; v h 1 1 0; v k 1 1 1;
    f (a b d c); f (e h k g); f (a e g b); f (c d k h); f (a c h e); f (b g k d); end;\n";

pub fn region(wkt: &str) -> Region {
    match io::read(wkt.as_bytes(), Format::Wkt, &Default::default()).unwrap().shape {
        Geometry::Region(region) => region,
        other => panic!("{other:?} is no region"),
    }
}

/// The faces of a UNIGRAFIX scene.
pub fn faces(scene: &str) -> Mesh {
    match io::read(scene.as_bytes(), Format::Unigrafix, &Default::default()).unwrap().shape {
        Geometry::Scene(scene) => scene.flattened().unwrap().mesh,
        other => panic!("{other:?} is no scene"),
    }
}

pub fn text(shape: Geometry, format: Format) -> String {
    let mut bytes = Vec::new();
    io::write(&shape, format, &Default::default(), &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// A mesh's faces with four decimals, in an order that does not depend on the mesh's own.
pub fn outline(mesh: &Mesh) -> String {
    let point = |&vertex: &u32| {
        mesh.coordinates()[vertex as usize].map(|x| ((x * 1e4).round() / 1e4 + 0.0).to_string()).join(" ")
    };
    let ring = |corners: &[u32]| {
        let mut points: Vec<String> = corners.iter().map(point).collect();
        let least = (0..points.len()).min_by_key(|&i| &points[i]).unwrap();
        points.rotate_left(least);
        format!("({})", points.join(", "))
    };
    let mut lines: Vec<String> =
        mesh.faces().map(|face| face.loops().map(ring).collect::<Vec<_>>().join(" ")).collect();
    lines.sort();
    lines.join("\n")
}

/// Vertices, edges and faces.
pub fn counts(mesh: &Mesh) -> [usize; 3] {
    [mesh.coordinates().len(), mesh.edge_count(), mesh.face_count()]
}

#[track_caller]
pub fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() < 1e-9, "{got} is not {wanted}");
}

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Runs a command line that starts with `polysect` or `ugisect`.
pub fn run(folder: impl AsRef<Path>, line: &str, input: &str) -> Run {
    let mut words = line.split_whitespace();
    let program = if words.next() == Some("ugisect") {
        env!("CARGO_BIN_EXE_ugisect-under-test")
    } else {
        env!("CARGO_BIN_EXE_polysect-under-test")
    };
    let mut child = Command::new(program)
        .args(words)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A program that refuses its arguments does not read.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let done = child.wait_with_output().unwrap();
    Run {
        status: done.status.code().unwrap(),
        out: String::from_utf8_lossy(&done.stdout).into_owned(),
        err: String::from_utf8(done.stderr).unwrap(),
    }
}

/// Each line of arguments to `polysect`, and all that it prints.
pub fn transcript(folder: impl AsRef<Path>, lines: &[&str]) -> String {
    let entry = |line: &&str| {
        let done = run(&folder, &format!("polysect {line}"), "");
        assert_eq!(done.status != 0, done.err.contains("error:"), "{line}");
        format!("$ polysect {line}\n{}{}", done.out, done.err)
    };
    lines.iter().map(entry).collect::<Vec<_>>().join("\n")
}

/// A new folder with these files.
pub fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}
