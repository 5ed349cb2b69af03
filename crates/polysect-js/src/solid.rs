//! Runs the steps that make a shape, and gives what is asked of the last.

use polysect_geometry::{Mesh, Precision};
use polysect_model::Tree;
use polysect_shape::{
    self as shape, Decoded, Error, ErrorKind, Extrusion, Format, Options, Outcome, Revolution, Segments,
    Shape, Step, Style,
};

use crate::message::{Failure, Reader, Result, Writer, choice};

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::NotClosed => "not-closed",
            ErrorKind::InvalidResult => "invalid-result",
            ErrorKind::Format => "format",
            ErrorKind::Internal => "internal",
            _ => "input",
        };
        Self { kind, message: error.to_string() }
    }
}

pub(crate) fn answer(request: &mut Reader, reply: &mut Writer) -> Result<()> {
    let (question, format) = (request.text()?, request.text()?);
    // Each shape is given away at its last use, so that memory follows what is still needed.
    let (mut shapes, mut report) = (Vec::<Option<Shape>>::new(), Outcome::<()>::default());
    while !request.0.is_empty() {
        let (name, operands) = (request.text()?, request.positions()?);
        let take = |&[at, is_last]: &[usize; 2]| {
            shapes.get_mut(at).and_then(|it| if is_last == 1 { it.take() } else { it.clone() })
        };
        let operands: Option<Vec<_>> = operands.as_chunks().0.iter().map(take).collect();
        let operands = operands.ok_or_else(|| Failure::input("a step lacks an operand"))?;
        shapes.push(Some(step(name, &operands, request, &mut report)?));
    }
    let last = shapes.pop().flatten().ok_or_else(|| Failure::input("there is no step"))?;
    match question {
        "write" | "arcs" => {
            let mut options = Options::default();
            options.writing.arcs = question == "arcs";
            let mut bytes = Vec::new();
            last.write(named(format)?, &mut bytes, &options)?.after(&mut report);
            reply.bytes(&bytes);
        }
        "check" => reply.bytes(lines(&last.check()?.value).as_bytes()),
        _ => arrays(last, question == "single", reply, &mut report)?,
    }
    reply.bytes(lines(&report.notes).as_bytes());
    Ok(())
}

fn lines(items: &[impl ToString]) -> String {
    items.iter().map(|item| item.to_string() + "\0").collect()
}

fn named(format: &str) -> Result<Format> {
    Ok(shape::format_of(format!("file.{}", format.trim_start_matches('.')))?)
}

fn arrays(last: Shape, is_single: bool, reply: &mut Writer, report: &mut Outcome<()>) -> Result<()> {
    reply.array(&[last.dimension() as u32], u32::to_le_bytes);
    if last.dimension() == 2 {
        reply.region(&*last.region()?);
        return Ok(());
    }
    let precision = if is_single { Precision::Single } else { Precision::Double };
    let options = Options::default().with_triangulate(true);
    let triangles =
        last.in_precision(precision, &options)?.after(report).triangulated(&options)?.after(report);
    let mesh = triangles.mesh()?;
    if is_single {
        reply.array(mesh.coordinates().as_flattened(), |x| (x as f32).to_le_bytes());
    } else {
        reply.array(mesh.coordinates().as_flattened(), f64::to_le_bytes);
    }
    reply.array(mesh.indices(), u32::to_le_bytes);
    reply.array(&[mesh.volume()], f64::to_le_bytes);
    Ok(())
}

fn step(name: &str, operands: &[Shape], request: &mut Reader, report: &mut Outcome<()>) -> Result<Shape> {
    let options = Options::default().with_keep_exact(true);
    match name {
        "region" => return Ok(request.region()?.into()),
        "mesh" => {
            let (points, corners) = (request.points()?, request.bytes()?.as_chunks().0.as_chunks().0);
            let triangles =
                corners.iter().map(|triangle: &[[u8; 4]; 3]| triangle.map(u32::from_le_bytes)).collect();
            return Ok(Mesh::from_triangles(points, triangles).map_err(Failure::input)?.into());
        }
        "read" => {
            let (format, bytes) = (named(request.text()?)?, request.bytes()?);
            return Ok(Decoded::new(bytes, format, None, None, &Default::default())?
                .after(report)
                .into_shape());
        }
        _ => {}
    }
    let numbers = request.numbers()?;
    let (count, primitive) = (|number: f64| Segments::Count(number as usize), |tree: Tree| Ok(tree.into()));
    let moved = |shape: &Shape, step| shape.transform(&[step], &options);
    let outcome = match (name, operands, &numbers[..]) {
        ("cube", [], &[x, y, z, center]) => return primitive(Tree::cube([x, y, z], center != 0.0)),
        ("sphere", [], &[radius, segments]) => return primitive(Tree::sphere(radius, count(segments))),
        ("cylinder", [], &[height, low, high, segments, center]) => {
            return primitive(Tree::cylinder(height, [low, high], count(segments), center != 0.0));
        }
        ("extrude", [region], &[height, twist, slices, scale]) => {
            let extrusion =
                Extrusion::new(height).with_twist(twist).with_slices(slices as usize).with_scale([scale; 2]);
            region.extrude(extrusion, &options)
        }
        ("revolve", [region], &[angle, segments]) => {
            region.revolve(Revolution::new(angle, count(segments)), &options)
        }
        ("translate", [shape], _) => moved(shape, Step::Translate(numbers)),
        ("scale", [shape], _) => moved(shape, Step::Scale(numbers)),
        ("rotate", [shape], _) => moved(shape, Step::Rotate(numbers)),
        ("mirror", [shape], _) => moved(shape, Step::Mirror(numbers)),
        ("transform", [shape], _) => {
            let row = |row: usize| numbers.iter().skip(row).step_by(4).copied().collect();
            moved(shape, Step::Matrix((0..4).map(row).collect()))
        }
        ("offset", [shape], &[distance, ref accuracy @ ..]) => {
            shape.offset(distance, &Style::default().with_accuracy(accuracy.first().copied()), &options)
        }
        ("repair", [shape], []) => shape::repair(shape, &options),
        ("hull", ..) => shape::hull(operands, &options),
        _ => shape::boolean(choice("operation", name)?, operands, &options),
    };
    Ok(outcome?.after(report))
}
