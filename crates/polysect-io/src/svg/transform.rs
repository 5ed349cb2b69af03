//! An element's transform, as SVG's attribute spells it or as CSS does. Failures are causes.

use polysect_geometry::sin_cos_degrees;
use svgtypes::{TransformListParser, TransformListToken};

use super::css::value;
use super::style::{Style, unreadable};
use crate::drawing::Affine;

/// The numbers of SVG's `matrix`.
type Matrix = [f64; 6];

/// The properties that transform, the outermost first.
const PROPERTIES: [&str; 4] = ["translate", "rotate", "scale", "transform"];

pub(super) fn has_transform(style: &Style) -> bool {
    PROPERTIES.iter().any(|name| style.unless_none(name).is_some())
}

/// `outer` with the element's own transform. Its origin and its percentages refer to a box, which is
/// given by a corner and a size.
pub(super) fn within(outer: Affine, style: &Style, [corner, size]: [[f64; 2]; 2]) -> Result<Affine, String> {
    let offset = style.get("transform-origin").map_or(Ok([0.0; 2]), |text| {
        origin(text, style, size).ok_or_else(|| unreadable("transform-origin", text))
    })?;
    let origin = [corner[0] + offset[0], corner[1] + offset[1]];
    let mut inner = outer.shifted(origin);
    for (name, text) in PROPERTIES.into_iter().filter_map(|name| Some((name, style.unless_none(name)?))) {
        let of_css = |part| value::function(part).and_then(|(name, text)| function(&name, text, style, size));
        let matrices = match name {
            "transform" => {
                of_attribute(text).or_else(|| value::components(text).into_iter().map(of_css).collect())
            }
            _ => function(name, text, style, size).map(|matrix| vec![matrix]),
        };
        inner = matrices.ok_or_else(|| unreadable(name, text))?.into_iter().fold(inner, Affine::then);
    }
    Ok(inner.shifted(origin.map(|x| -x)))
}

fn rotation(degrees: f64) -> Matrix {
    let [sin, cos] = sin_cos_degrees(degrees);
    [cos, sin, -sin, cos, 0.0, 0.0]
}

fn skew(degrees: [f64; 2]) -> Matrix {
    let [x, y] = degrees.map(|degrees| {
        let [sin, cos] = sin_cos_degrees(degrees);
        sin / cos
    });
    [1.0, y, x, 1.0, 0.0, 0.0]
}

fn translation(x: f64, y: f64) -> Matrix {
    [1.0, 0.0, 0.0, 1.0, x, y]
}

fn scaling(x: f64, y: f64) -> Matrix {
    [x, 0.0, 0.0, y, 0.0, 0.0]
}

fn of_attribute(text: &str) -> Option<Vec<Matrix>> {
    let matrix = |token| match token {
        TransformListToken::Matrix { a, b, c, d, e, f } => [a, b, c, d, e, f],
        TransformListToken::Translate { tx, ty } => translation(tx, ty),
        TransformListToken::Scale { sx, sy } => scaling(sx, sy),
        TransformListToken::SkewX { angle } => skew([angle, 0.0]),
        TransformListToken::SkewY { angle } => skew([0.0, angle]),
        TransformListToken::Rotate { angle } => rotation(angle),
    };
    TransformListParser::from(text).map(|token| token.ok().map(matrix)).collect()
}

/// One function of CSS. Those of space are seen from the front.
fn function(name: &str, arguments: &str, style: &Style, size: [f64; 2]) -> Option<Matrix> {
    let arguments = value::components(arguments);
    let length = |text, axis: usize| style.in_pixels(text, size[axis]);
    let numbers = || arguments.iter().copied().map(value::share).collect::<Option<Vec<_>>>();
    Some(match (name, &arguments[..]) {
        ("matrix", _) => numbers()?.try_into().ok()?,
        ("matrix3d", _) => {
            let all: [f64; 16] = numbers()?.try_into().ok()?;
            ([all[3], all[7], all[15]] == [0.0, 0.0, 1.0]).then(|| [0, 1, 4, 5, 12, 13].map(|at| all[at]))?
        }
        ("translate" | "translatex", &[x]) => translation(length(x, 0)?, 0.0),
        ("translatey", &[y]) => translation(0.0, length(y, 1)?),
        ("translate" | "translate3d", &[x, y] | &[x, y, _]) => translation(length(x, 0)?, length(y, 1)?),
        ("translatez" | "scalez", [_]) => scaling(1.0, 1.0),
        ("scale", &[both]) => scaling(value::share(both)?, value::share(both)?),
        ("scale" | "scale3d", &[x, y] | &[x, y, _]) => scaling(value::share(x)?, value::share(y)?),
        ("scalex", &[x]) => scaling(value::share(x)?, 1.0),
        ("scaley", &[y]) => scaling(1.0, value::share(y)?),
        ("rotate" | "rotatez", &[angle]) | ("rotate3d", &["0", "0", "1", angle]) => {
            rotation(value::degrees(angle)?)
        }
        ("rotatex", &[angle]) => scaling(1.0, sin_cos_degrees(value::degrees(angle)?)[1]),
        ("rotatey", &[angle]) => scaling(sin_cos_degrees(value::degrees(angle)?)[1], 1.0),
        ("skew" | "skewx", &[x]) => skew([value::degrees(x)?, 0.0]),
        ("skewy", &[y]) => skew([0.0, value::degrees(y)?]),
        ("skew", &[x, y]) => skew([value::degrees(x)?, value::degrees(y)?]),
        _ => return None,
    })
}

fn origin(text: &str, style: &Style, size: [f64; 2]) -> Option<[f64; 2]> {
    let text = text.to_ascii_lowercase();
    let parts = value::components(&text);
    let mut parts = [*parts.first()?, parts.get(1).copied().unwrap_or("center")];
    if matches!(parts, ["top" | "bottom", _] | [_, "left" | "right"]) {
        parts.reverse();
    }
    let [x, y] = [0, 1].map(|axis| match parts[axis] {
        "left" | "top" => Some(0.0),
        "center" => Some(size[axis] / 2.0),
        "right" | "bottom" => Some(size[axis]),
        length => style.in_pixels(length, size[axis]),
    });
    Some([x?, y?])
}
