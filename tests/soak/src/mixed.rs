//! Points, lines and polygons together.

use polysect_geometry::{Location, Operation};
use polysect_planar::mixed::{self, Indexed, Predicate, Repair};
use polysect_planar::{Collection, Figure, Options, boolean};

use crate::judge::close;
use crate::regions::{Sheet, valid};
use crate::{Case, Failure};

/// Any mix of parts on the sheet's lattice, so that they often share points and stretches.
fn collection(sheet: &Sheet, case: &mut Case, name: &str) -> Collection {
    let kinds = case.within(1..=7);
    let point = |case: &mut Case| sheet.place([case.signed(4), case.signed(4)]);
    let mut all = Collection::default();
    if kinds & 1 != 0 {
        for _ in 0..case.within(1..=3) {
            let most = case.pick(&[5, 5, 40]);
            all.paths.push((0..case.within(2..=most)).map(|_| point(case)).collect());
        }
    }
    if kinds & 2 != 0 {
        all.region = sheet.region(case, name);
    }
    if kinds & 4 != 0 {
        all.points = (0..case.within(1..=4)).map(|_| point(case)).collect();
    }
    case.note(format_args!("{name} has the paths {:?} and the points {:?}", all.paths, all.points));
    all
}

fn require(holds: bool, kind: &'static str, detail: impl std::fmt::Debug) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(Failure::new(kind, format_args!("{detail:?}"))) }
}

/// A result is valid and has each point once, so its own union leaves its lines and points as they are.
fn settled(result: Collection) -> Result<Collection, Failure> {
    let again = mixed::union([result.figure()])?;
    require(
        again.paths == result.paths && again.points == result.points,
        "a part that is there twice",
        &result,
    )?;
    Ok(Collection { region: valid(result.region)?, ..result })
}

fn length(all: &Collection) -> f64 {
    let edges = all.paths.iter().flat_map(|path| path.windows(2));
    edges.map(|ends| libm::hypot(ends[1][0] - ends[0][0], ends[1][1] - ends[0][1])).sum()
}

/// The matrix agrees with its mirror image, with each predicate asked alone, and with the booleans.
fn judge_relation(a: &Indexed, b: &Indexed) -> Result<(), Failure> {
    let (matrix, mirrored) = (mixed::relate(a, b)?, mixed::relate(b, a)?);
    let places = [Location::Inside, Location::Boundary, Location::Outside];
    let is_mirrored =
        places.iter().all(|&own| places.iter().all(|&its| matrix.get(own, its) == mirrored.get(its, own)));
    require(is_mirrored, "a matrix that depends on the order", (matrix, mirrored))?;
    for (name, predicate) in Predicate::NAMED {
        require(
            predicate.holds(a, b)? == matrix.satisfies(predicate),
            "a predicate against its matrix",
            name,
        )?;
    }
    let shared = mixed::boolean(Operation::Intersection, a, b)?;
    let rest = mixed::boolean(Operation::Difference, a, b)?;
    // Rounding may flatten an area to nothing, but it keeps something of each line and point.
    let has_area = matrix.get(Location::Inside, Location::Inside) == Some(mixed::Dimension::Area);
    require(has_area || shared.region.is_empty(), "an area that the matrix lacks", matrix)?;
    require(
        has_area || shared.is_empty() == matrix.satisfies(Predicate::Disjoint),
        "a wrong contact",
        matrix,
    )?;
    require(rest.is_empty() || !matrix.satisfies(Predicate::CoveredBy), "a rest of what is covered", matrix)
}

/// One operation agrees with the regularised one and with the matrix, and its result then meets the cutter again.
pub fn booleans(case: &mut Case) -> Result<(), Failure> {
    let sheet = Sheet::new(case);
    let [first, second] = ["a", "b"].map(|name| collection(&sheet, case, name));
    let (a, b) = (Indexed::new(&first)?, Indexed::new(&second)?);
    judge_relation(&a, &b)?;

    let operation =
        case.pick(&[Operation::Intersection, Operation::Difference, Operation::Union, Operation::Xor]);
    case.note(format_args!("{operation:?}"));
    let result = settled(mixed::boolean(operation, &a, &b)?)?;
    let regularised = boolean(operation, [&first.region, &second.region], &Options::default())?;
    close("a wrong area", result.region.area(), regularised.area(), sheet.margin())?;
    let again = Indexed::new(&result)?;
    judge_relation(&again, &b)?;
    settled(mixed::boolean(case.pick(&[Operation::Union, Operation::Difference]), &again, &b)?)?;

    // On a turned sheet, lines that nearly overlap may merge as they are rounded, and so lose length.
    if sheet.place([1.0, 2.0]) == [1.0, 2.0] {
        let lines = Figure::default().with_paths(&first.paths);
        let own = Indexed::new(lines)?;
        let [inside, outside] =
            [Operation::Intersection, Operation::Difference].map(|it| mixed::boolean(it, &own, &b));
        close("a wrong length", length(&inside?) + length(&outside?), length(&mixed::union([lines])?), 1e-9)?;
    }
    let method = case.pick(&[Repair::Linework, Repair::Structure { keep_collapsed: true }]);
    valid(mixed::make_valid(&first, method)?.region).map(drop)
}
