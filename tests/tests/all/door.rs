//! Rust gives the program's answers. The tests of Python, C and JavaScript run the same table.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use polysect::shape::{
    self, Extrusion, Options, ReadOptions, Revolution, Segments, Separation, Shape, Step, Style, Target,
};
use polysect::{Boolean, Expression, Mesh, Operation};
use serde_json::{Value, json};

use crate::support::run;

fn cases() -> impl Iterator<Item = &'static str> {
    include_str!("../../door/cases.txt").lines().filter(|line| !line.starts_with('#'))
}

/// A line of the table, without its output.
struct Case<'a> {
    command: &'a str,
    words: Vec<&'a str>,
    flags: HashMap<&'a str, &'a str>,
}

impl<'a> Case<'a> {
    fn new(line: &'a str) -> Self {
        let mut rest = line.split(' ');
        let mut case = Self { command: rest.next().unwrap(), words: Vec::new(), flags: HashMap::new() };
        while let Some(word) = rest.next() {
            match word.strip_prefix("--") {
                Some(flag @ ("json" | "triangulate")) => _ = case.flags.insert(flag, ""),
                Some(flag) => _ = case.flags.insert(flag, rest.next().unwrap()),
                None => case.words.push(word),
            }
        }
        case
    }

    fn get<T: std::str::FromStr>(&self, flag: &str) -> Option<T> {
        self.flags.get(flag).and_then(|text| text.parse().ok())
    }

    fn number(&self, flag: &str) -> f64 {
        self.get(flag).unwrap()
    }

    fn options(&self) -> Options {
        let tolerance = self.get::<f64>("tolerance").filter(|_| self.command != "simplify");
        (Options::default().with_fill(self.get("fill").unwrap_or_default()))
            .with_engine(self.get("engine"))
            .with_tolerance(tolerance.map(Into::into))
            .with_triangulate(self.flags.contains_key("triangulate"))
    }

    fn shapes(&self) -> Vec<Shape> {
        let mut options = ReadOptions::default();
        options.as_layer = ["overlay", "clip", "clean", "simplify", "cells"].contains(&self.command);
        let names =
            self.words.iter().filter(|word| word.contains('.')).filter_map(|word| word.rsplit('=').next());
        names.map(|name| Shape::open(Path::new("door").join(name), &options).unwrap().value).collect()
    }

    fn write(&self, output: &Path) -> shape::Result<()> {
        let options = &self.options().with_target(Target::Format(shape::format_of(output)?));
        let (shapes, list) = (self.shapes(), |flag| numbers(self.flags[flag]));
        let (first, last) = (&shapes[0], &shapes[shapes.len() - 1]);
        let result =
            match self.command {
                "eval" => shape::evaluate(&Expression::parse(self.words[0], &["a", "b"])?, &shapes, options),
                "partition" => shape::partition(&shapes, options),
                "hull" => shape::hull(&shapes, options),
                "repair" => shape::repair(first, options),
                "offset" => {
                    let style = Style::default().with_join(self.get("join").unwrap_or_default());
                    first.offset(self.number("distance"), &style, options)
                }
                "hollow" => first.hollow(self.number("thickness"), None, options),
                "thicken" => first.thicken(self.number("thickness"), None, options),
                "minkowski" => first.minkowski_sum(last, options),
                "transform" => first.transform(&[Step::Rotate(list("rotate"))], options),
                "extrude" => first
                    .extrude(Extrusion::new(self.number("height")).with_twist(self.number("twist")), options),
                "revolve" => first
                    .revolve(Revolution::new(360.0, Segments::Count(self.get("segments").unwrap())), options),
                "split" => Ok(first.split(&list("plane"), options)?.map(|[below, _]| below)),
                "section" => first.section(&list("plane"), options),
                "slice" => first.slice_by_step(self.number("step"), options),
                "project" => first.project(options),
                "overlay" => first.overlay_pairs(last, self.get("how").unwrap(), options),
                "clip" => first.clip(last, false, options),
                "clean" => first.clean(self.number("gap"), Default::default(), options),
                "simplify" => first.simplify(self.number("tolerance"), options),
                "draw" => return first.save(output, options).map(drop),
                operation => {
                    let inputs = self.words.iter().map(|name| Path::new("door").join(name));
                    return shape::boolean_of_files(operation.parse().unwrap(), inputs, output, options)
                        .map(drop);
                }
            };
        result?.value.save(output, options).map(drop)
    }

    /// Some members of what the program prints.
    fn answer(&self) -> shape::Result<Value> {
        let (shapes, options) = (self.shapes(), &self.options());
        Ok(match self.command {
            "info" => {
                let covered = shapes[0].covered(options)?.value;
                json!({"measure": covered.measure()?, "bounds": covered.bounds()?, "faces": covered.counts()?.faces})
            }
            "check" => {
                let faults = shapes[0].check()?.value.into_iter();
                json!({"faults": Vec::from_iter(faults.map(|it| json!({"cause": it.cause.to_string(), "place": it.place})))})
            }
            "cells" => {
                let measures = shape::cells(&shapes, false, options)?.value.measures.into_iter();
                json!({"cells": Vec::from_iter(measures.map(|measure| json!({"measure": measure})))})
            }
            "separate" => match shapes[0].separate(&shapes[1], options)?.value {
                Separation::Apart { plane, .. } => json!({"plane": plane}),
                Separation::Meeting { point, dimension, .. } => {
                    json!({"point": point, "dimension": dimension})
                }
            },
            "relate" => json!({"matrix": shapes[0].relate(&shapes[1], options)?.value.to_string()}),
            "locate" => {
                let found = shapes[0].locate(&numbers(&self.words[1..].join(",")), options)?.value;
                json!({"lines": Vec::from_iter(found.iter().map(|it| format!("{it:?}").to_lowercase()))})
            }
            other => panic!("{other} has no call here"),
        })
    }
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(',').map(|number| number.parse().unwrap()).collect()
}

#[test]
fn rust_and_the_program_write_the_same_bytes() {
    for (line, name) in cases().filter_map(|line| line.split_once(" -o ")) {
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let [ours, theirs] = folders.each_ref().map(|folder| folder.path().join(name));
        let done = run("door", &format!("polysect {line} -o {}", theirs.display()), "");
        let outcome = Case::new(line).write(&ours);
        let has_result = !name.starts_with("refused");
        assert_eq!((done.status == 0, outcome.is_ok()), (has_result, has_result), "{line}: {}", done.err);
        assert!(fs::read(ours).ok() == fs::read(theirs).ok(), "{line}");
    }
}

#[test]
fn rust_and_the_program_give_the_same_answers() {
    for line in cases().filter(|line| !line.contains(" -o ")) {
        let text = run("door", &format!("polysect {line}"), "").out;
        let printed =
            serde_json::from_str(&text).unwrap_or_else(|_| json!({"lines": Vec::from_iter(text.lines())}));
        for (key, value) in Case::new(line).answer().unwrap().as_object().unwrap() {
            assert_eq!(&printed[key], value, "{line}: {key}");
        }
    }
}

#[test]
fn every_command_has_a_case() {
    let help = run(".", "polysect --help", "").out;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands =
        listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    let lacking = commands.filter(|command| !cases().any(|line| line.split(' ').next() == Some(command)));
    assert_eq!(Vec::from_iter(lacking), ["completions", "manual", "help"]);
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
