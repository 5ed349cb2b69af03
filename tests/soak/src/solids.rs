//! Workflows in space.

use polysect_geometry::{FillRule, Mesh, Operation, Precision};
use polysect_io::{Format, Geometry};
use polysect_partition::Solid;
use polysect_polysolid::Polysolid;

use crate::judge::{Margins, close, exported, options, valid};
use crate::parts::{self, Placing, any_turn, motion};
use crate::{Case, Failure};

/// How a result is kept until the next step.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Keeping {
    Exact,
    Arrays,
    /// Exact, from operands in 32 bits.
    Narrow,
    Stl,
    /// With polygons for faces.
    Obj,
}

impl Keeping {
    fn new(case: &mut Case) -> Self {
        let keeping = case.pick(&[Self::Exact, Self::Arrays, Self::Narrow, Self::Stl, Self::Obj]);
        case.note(format_args!("results are kept as {keeping:?}"));
        keeping
    }

    fn operands(self) -> Precision {
        if matches!(self, Self::Narrow | Self::Stl) { Precision::Single } else { Precision::Double }
    }

    fn results(self) -> Precision {
        if self == Self::Stl { Precision::Single } else { Precision::Double }
    }

    fn take(self, case: &mut Case, name: &str, mesh: &Mesh) -> Result<Solid, Failure> {
        if self.operands() == Precision::Double {
            return solid(case, name, mesh.clone());
        }
        let points = mesh.coordinates().iter().map(|point| point.map(|x| f64::from(x as f32)));
        solid(case, name, Mesh::from_polygons(points, mesh.faces().map(|face| face.outline()))?)
    }

    fn keep(self, case: &mut Case, result: Solid) -> Result<Solid, Failure> {
        let mesh = match self {
            Self::Exact | Self::Narrow => return Ok(result),
            Self::Arrays => exported(&result, Precision::Double)?,
            Self::Stl => through_file(exported(&result, Precision::Single)?, Format::Stl)?,
            Self::Obj => {
                let polygons = result.export(&options(Precision::Double).with_triangulate(false))?;
                through_file(valid(polygons)?, Format::Obj)?
            }
        };
        solid(case, "result", mesh)
    }
}

fn solid(case: &mut Case, name: &str, mesh: Mesh) -> Result<Solid, Failure> {
    case.keep(name, Geometry::Mesh(mesh.clone()));
    Ok(Solid::mended(&mesh, 0, None, &options(Precision::Double), Default::default())?.0)
}

fn through_file(mesh: Mesh, format: Format) -> Result<Mesh, Failure> {
    let mut bytes = Vec::new();
    polysect_io::write(&Geometry::Mesh(mesh), format, &Default::default(), &mut bytes)?;
    match polysect_io::read(&bytes, format, &Default::default())?.shape {
        Geometry::Mesh(mesh) => Ok(mesh),
        _ => Err(Failure::new("a file", "it holds no mesh")),
    }
}

/// A part meets its own cutter or offcut again, as in inlays and moulds.
pub fn reuse(case: &mut Case) -> Result<(), Failure> {
    let (keeping, placing) = (Keeping::new(case), Placing::new(case));
    let given = ["a", "b"].map(|name| placing.part(case, name));
    let (a, b) = (keeping.take(case, "a", &given[0])?, keeping.take(case, "b", &given[1])?);
    let identity = case.pick(&[
        "(a - b) - b = a - b",
        "(a - b) | b = a | b",
        "(a - b) | (a & b) = a",
        "(a | b) - b = a - b",
        "a - (a - b) = a & b",
        "(a - b) & b = 0",
    ]);
    case.note(identity);
    let mut keep = |result: Solid| keeping.keep(case, result);
    let (got, wanted) = match identity {
        "(a - b) - b = a - b" => (keep(a.difference(&b)?)?.difference(&b)?, a.difference(&b)?),
        "(a - b) | b = a | b" => (keep(a.difference(&b)?)?.union(&b)?, a.union(&b)?),
        "(a - b) | (a & b) = a" => (keep(a.difference(&b)?)?.union(&keep(a.intersection(&b)?)?)?, a),
        "(a | b) - b = a - b" => (keep(a.union(&b)?)?.difference(&b)?, a.difference(&b)?),
        "a - (a - b) = a & b" => (a.difference(&keep(a.difference(&b)?)?)?, a.intersection(&b)?),
        _ => (keep(a.difference(&b)?)?.intersection(&b)?, Solid::default()),
    };
    let (got, margins) = (exported(&got, keeping.results())?, Margins::new(&given, keeping.operands()));
    close("a wrong volume", got.volume(), wanted.volume(), margins.volume)?;
    if keeping == Keeping::Exact {
        let wanted = exported(&wanted, Precision::Double)?;
        close("a crack or a skin", got.surface_area(), wanted.surface_area(), margins.area)?;
    }
    Ok(())
}

/// Flush boxes, turned together, in one mesh.
pub fn assembly(case: &mut Case) -> Result<(), Failure> {
    const SIDE: u32 = 5;
    let (keeping, mut mesh, mut cells) = (Keeping::new(case), Mesh::new(), std::collections::HashSet::new());
    for _ in 0..case.within(1..=6) {
        let low = [(); 3].map(|()| case.below(SIDE));
        let high = low.map(|low| case.within(low + 1..=SIDE));
        case.note(format_args!("a box from {low:?} to {high:?}"));
        mesh.append(&Mesh::cuboid(low.map(f64::from), high.map(f64::from)).triangulated());
        let all = (0..SIDE.pow(3)).map(|cell| [cell / SIDE / SIDE, cell / SIDE % SIDE, cell % SIDE]);
        cells.extend(all.filter(|cell| (0..3).all(|axis| (low[axis]..high[axis]).contains(&cell[axis]))));
    }
    let (turn, is_welded) = (any_turn(case), case.below(4) > 0);
    case.note(format_args!(
        "turned by {turn:?}, {}",
        if is_welded { "welded" } else { "each with its vertices" }
    ));
    let mesh = mesh.transformed(motion(turn, [0.0; 3]));
    let whole = keeping.take(case, "assembly", &if is_welded { mesh.welded() } else { mesh })?;
    let got = exported(&whole, keeping.results())?;
    let next = |&[x, y, z]: &[u32; 3]| [[x + 1, y, z], [x, y + 1, z], [x, y, z + 1]];
    let inner_walls = cells.iter().flat_map(next).filter(|cell| cells.contains(cell)).count();
    close("a wrong volume", got.volume(), cells.len() as f64, 1e-3)?;
    close("a crack or a skin", got.surface_area(), (6 * cells.len() - 2 * inner_walls) as f64, 1e-2)
}

/// One operation, whose volume must fit that of the intersection.
fn judged(case: &mut Case, [a, b]: [&Solid; 2], margin: f64) -> Result<Solid, Failure> {
    let operation =
        case.pick(&[Operation::Difference, Operation::Union, Operation::Xor, Operation::Intersection]);
    case.note(format_args!("{operation:?}"));
    let result = Solid::boolean(operation, [a.clone(), b.clone()], &options(Precision::Double))?;
    let common = b.volume() - b.difference(a)?.volume();
    let wanted = match operation {
        Operation::Difference => a.volume() - common,
        Operation::Union => a.volume() + b.volume() - common,
        Operation::Intersection => common,
        _ => a.volume() + b.volume() - 2.0 * common,
    };
    close("a wrong volume", result.volume(), wanted, margin).map(|()| result)
}

/// Several steps, each on the last result and a new part or any earlier solid. The whole may be turned on the way.
pub fn chain(case: &mut Case) -> Result<(), Failure> {
    let (keeping, placing) = (Keeping::new(case), Placing::new(case));
    let mut given = vec![placing.part(case, "solid 0")];
    let mut solids = vec![keeping.take(case, "part", &given[0])?];
    for _ in 0..case.within(1..=4) {
        let mut last = solids[solids.len() - 1].clone();
        let other = if case.below(3) < 2 {
            given.push(placing.part(case, &format!("solid {}", solids.len())));
            solids.push(keeping.take(case, "part", &given[given.len() - 1])?);
            solids.len() - 1
        } else {
            case.below(solids.len() as u32) as usize
        };
        let margin = Margins::new(&given, keeping.operands()).volume;
        if case.below(6) == 5 {
            let turn = [0.0, 0.0, case.pick(&[90.0, 45.0, 30.0])];
            case.note(format_args!("the last result is turned by {turn:?}"));
            let back = placing.whole.inverse();
            let turned = last.transformed(placing.whole * motion(turn, [0.0; 3]) * back)?;
            close("a wrong volume", turned.volume(), last.volume(), margin)?;
            last = turned;
        }
        case.note(format_args!("solid {} is made of the last result and solid {other}", solids.len()));
        let result = judged(case, [&last, &solids[other]], margin)?;
        let kept = keeping.keep(case, result.clone())?;
        close("a wrong volume", kept.volume(), result.volume(), margin)?;
        solids.push(kept);
    }
    let (last, margin) = (&solids[solids.len() - 1], Margins::new(&given, keeping.operands()).volume);
    close("a wrong volume", exported(last, keeping.results())?.volume(), last.volume(), margin)
}

/// A part meets its own copy, which is off by anything from an ulp to a visible amount.
pub fn near_copy(case: &mut Case) -> Result<(), Failure> {
    let (keeping, placing) = (Keeping::new(case), Placing::new(case));
    let (part, amount) = (placing.part(case, "a"), libm::exp10(-f64::from(case.within(3..=16))));
    let [turn, shift] = [(); 2].map(|()| [(); 3].map(|()| amount * case.signed(3)));
    case.note(format_args!("b is a, turned by {turn:?} and moved by {shift:?}"));
    let copy = part.transformed(placing.whole * motion(turn, shift) * placing.whole.inverse());
    let (a, b) = (keeping.take(case, "a", &part)?, keeping.take(case, "b", &copy)?);
    let margin = Margins::new([&part, &copy], keeping.operands()).volume;
    let result = judged(case, [&a, &b], margin)?;
    close("a wrong volume", exported(&result, keeping.results())?.volume(), result.volume(), margin)
}

/// A scan that may cross itself is taken in, dragged about, and meets a part.
pub fn scan(case: &mut Case) -> Result<(), Failure> {
    let (keeping, placing) = (Keeping::new(case), Placing::new(case));
    let given = [parts::scan(case).transformed(placing.whole), placing.part(case, "b")];
    let (mut a, b) = (keeping.take(case, "a", &given[0])?, keeping.take(case, "b", &given[1])?);
    let margin = Margins::new(&given, keeping.operands()).volume;
    // By this rule the whole mesh is arranged, whatever a proof would say.
    let negative = |mesh: &Mesh| Solid::new(mesh, &options(Precision::Double).with_fill(FillRule::Negative));
    let mut flipped = given[0].clone();
    flipped.flip();
    let whole = negative(&given[0])?.volume() + negative(&flipped)?.volume();
    close("a wrong volume", a.volume(), whole, margin)?;
    for _ in 0..case.below(3) {
        let (turn, shift) = (any_turn(case), [(); 3].map(|()| case.signed(2)));
        case.note(format_args!("it is turned by {turn:?} and moved by {shift:?}"));
        a = a.transformed(placing.whole * motion(turn, shift) * placing.whole.inverse())?;
        close("a wrong volume", a.volume(), whole, margin)?;
    }
    let result = judged(case, [&a, &b], margin)?;
    close("a wrong volume", keeping.keep(case, result.clone())?.volume(), result.volume(), margin)?;
    close("a wrong volume", exported(&result, keeping.results())?.volume(), result.volume(), margin)
}

/// A plate gets holes, pockets and bosses one by one. Each is then near only a few of the others.
pub fn drilling(case: &mut Case) -> Result<(), Failure> {
    let (keeping, placing) = (Keeping::new(case), Placing::new(case));
    let plate =
        Mesh::cuboid([-12.0, -12.0, 0.0], [12.0, 12.0, 2.0]).triangulated().transformed(placing.whole);
    let (margins, mut solid) =
        (Margins::new([&plate; 4], keeping.operands()), keeping.take(case, "plate", &plate)?);
    let (mut at_once, mut holes) = (solid.clone(), Vec::new());
    for _ in 0..case.within(8..=24) {
        let (centre, radius) = ([case.signed(12), case.signed(12), 0.0], case.pick(&[1.0, 0.5, 2.0]));
        let (heights, adds) =
            (case.pick(&[[-1.0, 3.0], [0.0, 2.0], [1.0, 2.0], [1.0, 3.0]]), case.below(8) == 7);
        case.note(format_args!("a rod of {radius} at {centre:?} spans {heights:?}; added: {adds}"));
        let rod =
            parts::rod(radius, 24, heights).transformed(motion([0.0; 3], centre)).transformed(placing.whole);
        let rod = keeping.take(case, "rod", &rod)?;
        if adds {
            let operands = [at_once].into_iter().chain(holes.drain(..));
            at_once =
                Solid::boolean(Operation::Difference, operands, &options(Precision::Double))?.union(&rod)?;
            solid = solid.union(&rod)?;
        } else {
            solid = solid.difference(&rod)?;
            holes.push(rod);
        }
    }
    let at_once = Solid::boolean(
        Operation::Difference,
        [at_once].into_iter().chain(holes),
        &options(Precision::Double),
    )?;
    let got = exported(&solid, keeping.results())?;
    close("a wrong volume", got.volume(), at_once.volume(), margins.volume)?;
    if keeping == Keeping::Exact {
        close(
            "a crack or a skin",
            got.surface_area(),
            exported(&at_once, Precision::Double)?.surface_area(),
            margins.area,
        )?;
    }
    Ok(())
}

/// A part that has been cut is split by a plane of its own grid, and put together again.
pub fn split(case: &mut Case) -> Result<(), Failure> {
    let (keeping, placing) = (Keeping::new(case), Placing::new(case));
    let given = ["a", "b"].map(|name| placing.part(case, name));
    let whole = keeping.take(case, "a", &given[0])?.difference(&keeping.take(case, "b", &given[1])?)?;
    let normal = case.pick(&[[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [1.0, 1.0, 1.0]]);
    let (through, normal) = ([case.signed(3); 3], placing.whole.transform_vector(&normal.into()));
    let plane =
        [normal.x, normal.y, normal.z, normal.dot(&placing.whole.transform_point(&through.into()).coords)];
    case.note(format_args!("a - b is split by {plane:?}"));
    let [below, above] = polysect_model::split_solid(&whole, plane, &options(Precision::Double))?;
    let (below, above) = (keeping.keep(case, below)?, keeping.keep(case, above)?);
    let margins = Margins::new(&given, keeping.operands());
    close("a wrong volume", below.volume() + above.volume(), whole.volume(), margins.volume)?;
    let joined = exported(&below.union(&above)?, keeping.results())?;
    close("a wrong volume", joined.volume(), whole.volume(), margins.volume)?;
    if keeping == Keeping::Exact {
        let wanted = exported(&whole, Precision::Double)?.surface_area();
        close("a crack or a skin", joined.surface_area(), wanted, margins.area)?;
    }
    Ok(())
}

/// A part is grown or shrunk, and the lesser of the two is taken from the greater, as in hollowing.
pub fn offset(case: &mut Case) -> Result<(), Failure> {
    let (keeping, placing) = (Keeping::new(case), Placing::new(case).coarse());
    let (given, distance) = (placing.part(case, "a"), case.pick(&[-1.0, 1.0, -0.3, 0.5, -1.5, -2.0]));
    case.note(format_args!("it is offset by {distance}"));
    let part = keeping.take(case, "a", &given)?;
    let (mesh, options) = (exported(&part, keeping.results())?, options(keeping.results()));
    let moved = valid(polysect_offset::space::offset(&mesh, distance, Some(0.1), &options)?)?;
    crate::distances::in_space(&mesh, &moved, distance, 0.101)?;
    let margin = Margins::new([&mesh, &moved], keeping.operands()).volume;
    let moved = solid(case, "offset", moved)?;
    let [inner, outer] = if distance < 0.0 { [&moved, &part] } else { [&part, &moved] };
    let wall = exported(&outer.difference(inner)?, keeping.results())?;
    close("a wrong volume", wall.volume(), outer.volume() - inner.volume(), margin)
}

/// The polysolid engine computes in rationals, and shares no step with this one.
pub fn against_polysolids(case: &mut Case) -> Result<(), Failure> {
    let placing = Placing::new(case).coarse();
    let given = ["a", "b"].map(|name| placing.part(case, name));
    let operation =
        case.pick(&[Operation::Difference, Operation::Union, Operation::Xor, Operation::Intersection]);
    case.note(format_args!("{operation:?}"));
    let solids = [solid(case, "a", given[0].clone())?, solid(case, "b", given[1].clone())?];
    let got = exported(&Solid::boolean(operation, solids, &options(Precision::Double))?, Precision::Double)?;
    let [a, b] = given.each_ref().map(|mesh| Polysolid::from_mesh(mesh, FillRule::Auto));
    let wanted = polysect_polysolid::boolean(operation, [&a?, &b?])?.measure().unwrap_or(f64::NAN);
    close("a wrong volume", got.volume(), wanted, Margins::new(&given, Precision::Double).volume)
}
