//! Rust gives the program's bytes. The Python package's tests run the same table.

use std::fs;
use std::path::Path;

use polysect::Tolerance;
use polysect::shape::{self, Engine, Options, ReadOptions, Shape, Target};
use polysect::{Boolean, FillRule, Mesh, Operation};

use crate::support::run;

fn in_rust(line: &str, output: &Path) -> shape::Result<()> {
    let (mut words, mut inputs, mut plane) = (line.split(' '), Vec::new(), Vec::<f64>::new());
    let command = words.next().unwrap();
    let mut options = Options::default().with_target(Target::Format(shape::format_of(output)?));
    while let Some(word) = words.next() {
        match (word, word.starts_with("--") && word != "--triangulate") {
            ("--triangulate", _) => options.triangulate = true,
            (path, false) => inputs.push(Path::new("door").join(path)),
            (flag, true) => match (flag, words.next().unwrap()) {
                ("--engine", "convex") => options.engine = Some(Engine::Convex),
                ("--engine", "sweep") => options.engine = Some(Engine::Sweep),
                ("--fill", "evenodd") => options.fill = FillRule::EvenOdd,
                ("--tolerance", text) => options.tolerance = Some(Tolerance::Distance(text.parse().unwrap())),
                ("--plane", text) => plane.extend(text.split(',').map(|x| x.parse::<f64>().unwrap())),
                other => panic!("{other:?} is unknown"),
            },
        }
    }
    let shapes =
        Vec::from_iter(inputs.iter().map(|path| Shape::open(path, &ReadOptions::default()).unwrap().value));
    let of_files = |operation| shape::boolean_of_files(operation, &inputs, output, &options).map(drop);
    let result = match command {
        "union" => return of_files(Operation::Union),
        "intersection" => return of_files(Operation::Intersection),
        "difference" => return of_files(Operation::Difference),
        "xor" => return of_files(Operation::Xor),
        "partition" => shape::partition(&shapes, &options),
        "hull" => shape::hull(&shapes, &options),
        "section" => shapes[0].section(&plane, &options),
        other => panic!("{other} is unknown"),
    };
    result?.value.save(output, &options).map(drop)
}

#[test]
fn rust_and_the_program_write_the_same_bytes() {
    for line in include_str!("../../door/cases.txt").lines().filter(|line| !line.starts_with('#')) {
        let (arguments, name) = line.split_once(" -o ").unwrap();
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let [ours, theirs] = folders.each_ref().map(|folder| folder.path().join(name));
        let done = run("door", &format!("polysect {arguments} -o {}", theirs.display()), "");
        let outcome = in_rust(arguments, &ours);
        let has_result = !name.starts_with("refused");
        assert_eq!((done.status == 0, outcome.is_ok()), (has_result, has_result), "{line}: {}", done.err);
        assert!(fs::read(ours).ok() == fs::read(theirs).ok(), "{line}");
    }
}

#[test]
fn the_trait_on_meshes_mends_as_the_program_does() {
    let [a, b] = ["door/flipped.obj", "door/triangles.obj"]
        .map(|path| Shape::open(path, &ReadOptions::default()).unwrap().value);
    let typed = a.mesh().unwrap().difference(&b.mesh().unwrap()).unwrap();
    let any = shape::boolean(Operation::Difference, [&a, &b], &Options::default()).unwrap().value;
    assert_eq!(&typed, any.mesh().unwrap().as_ref() as &Mesh);
    assert!((typed.volume() - (8.0 - 1.3 * 1.7 * 0.9)).abs() < 1e-12);
}

#[test]
fn a_polysolid_of_the_first_release_opens_whole() {
    use polysect::polysolid::Polysolid;

    let stored = Shape::open("released/corner.polysolid", &ReadOptions::default()).unwrap().value;
    let corner =
        (Polysolid::cuboid(&[0; 4], &[1; 4]).unwrap() & Polysolid::half_space(&[1; 4], 1).unwrap()).unwrap();
    assert_eq!(stored.polysolid(), Some(&corner));
}
