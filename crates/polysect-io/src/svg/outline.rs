//! The subpaths of a path or a basic shape. Failures are causes, which the caller gives a place.

use svgtypes::{NumberListParser, PathParser, PathSegment};

use super::css::value;
use super::document::Element;
use super::space::Space;
use super::style::{Style, unreadable};
use crate::drawing::{Pen, Point, decimal_sum};

pub(super) fn trace(element: &Element, style: &Style, space: Space, pen: &mut Pen) -> Result<(), String> {
    pen.transform = space.transform;
    let radii = || {
        let [x, y] = ["rx", "ry"].map(|name| style.length(name, style.get(name), space.viewport));
        let (x, y) = (x?, y?);
        Ok::<_, String>([x.or(y), y.or(x)].map(|radius| radius.unwrap_or(0.0)))
    };
    match element.name.as_str() {
        "path" => {
            let data = style.unless_none("d").unwrap_or_default();
            // CSS wraps the data in `path("")`.
            path(value::function(data).map_or(data, |(_, text)| text.trim().trim_matches(['"', '\''])), pen)
        }
        "rect" => {
            let [x, y, width, height] =
                space.lengths(style, ["x", "y", "width", "height"], |name| style.get(name))?;
            let [rx, ry] = radii()?;
            let radii = [rx.min(width / 2.0), ry.min(height / 2.0)];
            let ends = [[x, decimal_sum(x, width)], [y, decimal_sum(y, height)]];
            rounded_box(
                ends,
                if rx > 0.0 && ry > 0.0 {
                    [0, 1].map(|i| [decimal_sum(ends[i][0], radii[i]), decimal_sum(ends[i][1], -radii[i])])
                } else {
                    ends
                },
                pen,
            )
        }
        "circle" | "ellipse" => {
            let [x, y, radius] = space.lengths(style, ["cx", "cy", "r"], |name| style.get(name))?;
            let [rx, ry] = if element.name == "circle" { [radius; 2] } else { radii()? };
            if rx <= 0.0 || ry <= 0.0 {
                return Ok(());
            }
            pen.ellipse(Point::new(x, y), [Point::new(rx, 0.0), Point::new(0.0, ry)])
        }
        "line" => {
            polyline(&space.lengths(style, ["x1", "y1", "x2", "y2"], |name| element.attribute(name))?, pen);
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
    let sum = |a: Point, b: Point| a.zip_map(&b, decimal_sum);
    pen.at = start;
    for segment in PathParser::from(data) {
        let segment = segment.map_err(|error| {
            format!("the path's data cannot be read: {}", error.to_string().escape_debug())
        })?;
        let at = pen.at;
        let point = |x, y| if segment.is_abs() { Point::new(x, y) } else { sum(at, Point::new(x, y)) };
        let [smooth_cubic, smooth_quadratic] =
            [cubic.take(), quadratic.take()].map(|last| last.map_or(at, |last| sum(at, sum(at, -last))));
        let goes_on = !matches!(segment, PathSegment::MoveTo { .. } | PathSegment::ClosePath { .. });
        if goes_on && pen.subpaths.last().is_none_or(|subpath| subpath.is_closed) {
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
