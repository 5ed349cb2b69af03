//! Each step, by its name.

use polysect_model::Tree;
use polysect_shape::{self as shape, Extrusion, Options, Outcome, Revolution, Segments, Shape, Step, Style};

use super::triangles;
use crate::message::{Reader, Result, choice};

pub(super) fn run(
    name: &str,
    operands: &[Shape],
    request: &mut Reader,
    report: &mut Outcome<()>,
) -> Result<Shape> {
    match name {
        "region" => return Ok(request.region()?.into()),
        "mesh" => return triangles::read(request),
        _ => {}
    }
    let (options, numbers) = (Options::default().with_keep_exact(true).with_survey(true), request.numbers()?);
    let (count, primitive) = (|number: f64| Segments::Count(number as usize), |tree: Tree| Ok(tree.into()));
    let moved = |shape: &Shape, step| shape.transform(&[step], &options);
    let outcome = match (name, operands, &numbers[..]) {
        ("cube", [], &[x, y, z, center]) => return primitive(Tree::cube([x, y, z], center != 0.0)),
        ("sphere", [], &[radius, segments]) => return primitive(Tree::sphere(radius, count(segments))),
        ("cylinder", [], &[height, low, high, segments, center]) => {
            return primitive(Tree::cylinder(height, [low, high], count(segments), center != 0.0));
        }
        ("extrude", [region], &[height, twist, slices, x, y]) => {
            let extrusion =
                Extrusion::new(height).with_twist(twist).with_slices(slices as usize).with_scale([x, y]);
            region.extrude(extrusion, &options)
        }
        ("revolve", [region], &[angle, segments]) => {
            region.revolve(Revolution::new(angle, count(segments)), &options)
        }
        ("color", [shape], &[red, green, blue, opacity]) => {
            shape.color([red, green, blue, opacity], &options)
        }
        ("translate", [shape], _) => moved(shape, Step::Translate(numbers)),
        ("scale", [shape], _) => moved(shape, Step::Scale(numbers)),
        ("rotate", [shape], _) => moved(shape, Step::Rotate(numbers)),
        ("mirror", [shape], _) => moved(shape, Step::Mirror(numbers)),
        ("transform", [shape], _) => {
            let side = shape.dimension() + 1;
            let row = |row: usize| numbers.iter().skip(row).step_by(side).copied().collect();
            moved(shape, Step::Matrix((0..side).map(row).collect()))
        }
        ("offset", [shape], &[distance, ref accuracy @ ..]) => {
            shape.offset(distance, &Style::default().with_accuracy(accuracy.first().copied()), &options)
        }
        #[cfg(feature = "files")]
        ("inFrameOf", [shape, other], []) => shape.in_frame_of(other),
        ("repair", [shape], []) => shape::repair(shape, &options),
        ("hull", ..) => shape::hull(operands, &options),
        _ => shape::boolean(choice("operation", name)?, operands, &options),
    };
    Ok(outcome?.after(report))
}
