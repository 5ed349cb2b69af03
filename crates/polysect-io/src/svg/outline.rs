//! The subpaths of a path or a basic shape. Failures are causes, which the caller gives a place.

use svgtypes::{NumberListParser, PathParser, PathSegment};

use super::curves::Pen;
use super::document::Element;
use super::space::{Point, unreadable};

pub(super) fn trace(element: &Element, pen: &mut Pen) -> Result<(), String> {
    let space = pen.space;
    let radii = || {
        let (x, y) = (space.length(element, "rx")?, space.length(element, "ry")?);
        Ok::<_, String>([x.or(y), y.or(x)].map(|radius| radius.unwrap_or(0.0)))
    };
    match element.name.as_str() {
        "path" => path(element.attribute("d").filter(|&data| data != "none").unwrap_or_default(), pen),
        "rect" => {
            let [x, y, width, height] = space.lengths(element, ["x", "y", "width", "height"])?;
            let [rx, ry] = radii()?;
            let radii = [rx.min(width / 2.0), ry.min(height / 2.0)];
            let ends = [[x, x + width], [y, y + height]];
            rounded_box(
                ends,
                if rx > 0.0 && ry > 0.0 {
                    [0, 1].map(|i| [ends[i][0] + radii[i], ends[i][1] - radii[i]])
                } else {
                    ends
                },
                pen,
            )
        }
        "circle" | "ellipse" => {
            let [x, y, radius] = space.lengths(element, ["cx", "cy", "r"])?;
            let [rx, ry] = if element.name == "circle" { [radius; 2] } else { radii()? };
            rounded_box([[x - rx, x + rx], [y - ry, y + ry]], [[x; 2], [y; 2]], pen)
        }
        "line" => {
            polyline(&space.lengths(element, ["x1", "y1", "x2", "y2"])?, pen);
            Ok(())
        }
        _ => {
            let list = element.attribute("points").unwrap_or_default();
            let numbers = NumberListParser::from(list).collect::<Result<Vec<_>, _>>().ok();
            polyline(
                &numbers
                    .filter(|numbers| numbers.len() % 2 == 0)
                    .ok_or_else(|| unreadable("points", list))?,
                pen,
            );
            if element.name == "polygon" {
                pen.close();
            }
            Ok(())
        }
    }
}

fn polyline(numbers: &[f64], pen: &mut Pen) {
    for (position, &point) in numbers.as_chunks::<2>().0.iter().enumerate() {
        if position == 0 { pen.move_to(point.into()) } else { pen.line_to(point.into()) }
    }
}

/// For each axis, the ends of the box and of its straight sides.
fn rounded_box(
    [xs, ys]: [[f64; 2]; 2],
    [inner_xs, inner_ys]: [[f64; 2]; 2],
    pen: &mut Pen,
) -> Result<(), String> {
    if xs[0] >= xs[1] || ys[0] >= ys[1] {
        return Ok(());
    }
    pen.move_to(Point::new(inner_xs[0], ys[0]));
    for (i, j) in [(1, 0), (1, 1), (0, 1), (0, 0)] {
        let (level, upright) = (Point::new(inner_xs[i], ys[j]), Point::new(xs[i], inner_ys[j]));
        let (from, to) = if i == j { (upright, level) } else { (level, upright) };
        if from != pen.at {
            pen.line_to(from);
        }
        if from != to {
            pen.round_to(Point::new(xs[i], ys[j]), to)?;
        }
    }
    pen.close();
    Ok(())
}

fn path(data: &str, pen: &mut Pen) -> Result<(), String> {
    // The last control point of the segment before, if that was a cubic or a quadratic.
    let (mut start, mut cubic, mut quadratic) = (Point::zeros(), None::<Point>, None::<Point>);
    pen.at = start;
    for segment in PathParser::from(data) {
        let segment = segment.map_err(|error| {
            format!("the path's data cannot be read: {}", error.to_string().escape_debug())
        })?;
        let at = pen.at;
        let point = |x, y| if segment.is_abs() { Point::new(x, y) } else { at + Point::new(x, y) };
        let [smooth_cubic, smooth_quadratic] =
            [cubic.take(), quadratic.take()].map(|last| last.map_or(at, |last| at + (at - last)));
        let goes_on = !matches!(segment, PathSegment::MoveTo { .. } | PathSegment::ClosePath { .. });
        if goes_on && pen.subpaths.last().is_none_or(|subpath| subpath.1) {
            pen.move_to(at);
        }
        match segment {
            PathSegment::MoveTo { x, y, .. } => {
                start = point(x, y);
                pen.move_to(start);
            }
            PathSegment::LineTo { x, y, .. } => pen.line_to(point(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => pen.line_to(Point::new(point(x, 0.0).x, at.y)),
            PathSegment::VerticalLineTo { y, .. } => pen.line_to(Point::new(at.x, point(0.0, y).y)),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                pen.cubic_to(point(x1, y1), *cubic.insert(point(x2, y2)), point(x, y))?
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                pen.cubic_to(smooth_cubic, *cubic.insert(point(x2, y2)), point(x, y))?
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => {
                pen.quadratic_to(*quadratic.insert(point(x1, y1)), point(x, y))?
            }
            PathSegment::SmoothQuadratic { x, y, .. } => {
                pen.quadratic_to(*quadratic.insert(smooth_quadratic), point(x, y))?
            }
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                pen.arc_to(Point::new(rx, ry), x_axis_rotation, [large_arc, sweep], point(x, y))?
            }
            PathSegment::ClosePath { .. } => {
                pen.close();
                pen.at = start;
            }
        }
    }
    Ok(())
}
