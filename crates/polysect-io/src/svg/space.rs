//! Lengths, transforms and viewports. Failures are causes, which the caller gives a place.

use std::f64::consts::SQRT_2;

use polysect_topology::nalgebra::{Matrix2x3, Vector2};
use svgtypes::{Align, AspectRatio, Length, LengthUnit, TransformListParser, TransformListToken, ViewBox};

use super::document::Element;
use crate::Page;
use crate::text::quoted;

pub(super) type Point = Vector2<f64>;

const MILLIMETRES_PER_PIXEL: f64 = 25.4 / 96.0;

pub(super) fn unreadable(name: &str, value: &str) -> String {
    format!("the {name} {} cannot be read", quoted(value.as_bytes()))
}

/// Takes an element's coordinates to those of the root.
#[derive(Clone, Copy)]
pub(super) struct Space {
    matrix: Matrix2x3<f64>,
    /// What percentages refer to.
    viewport: [f64; 2],
}

/// Exact for quarter turns.
pub(super) fn sin_cos(degrees: f64) -> (f64, f64) {
    let (sin, cos) = degrees.to_radians().sin_cos();
    if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) }
}

fn view_box(element: &Element) -> Result<Option<ViewBox>, String> {
    element
        .attribute("viewBox")
        .map(|value| value.parse().map_err(|_| unreadable("viewBox", value)))
        .transpose()
}

impl Space {
    /// The root's own user space, and the page that it lies on.
    pub fn of_root(root: &Element) -> (Self, Page) {
        // Browsers pass over what they cannot read here, and no coordinate depends on it.
        let (mut space, view) =
            (Self { matrix: Matrix2x3::identity(), viewport: [0.0; 2] }, view_box(root).ok().flatten());
        let size = ["width", "height"]
            .map(|name| space.length(root, name).ok().flatten().filter(|&size| size > 0.0));
        space.viewport =
            view.map_or([size[0].unwrap_or(300.0), size[1].unwrap_or(150.0)], |view| [view.w, view.h]);
        let scales = size.iter().zip(space.viewport).filter_map(|(size, units)| Some((*size)? / units));
        let names = ["width", "height", "viewBox", "preserveAspectRatio"].into_iter();
        let attributes = names.filter_map(|name| Some((name, root.attribute(name)?.to_owned()))).collect();
        (
            space,
            Page { attributes, millimetres: scales.reduce(f64::min).unwrap_or(1.0) * MILLIMETRES_PER_PIXEL },
        )
    }

    pub fn place(&self, point: Point) -> Point {
        // The identity is left out, since it would turn -0 into 0.
        if self.matrix == Matrix2x3::identity() { point } else { self.matrix * point.push(1.0) }
    }

    pub fn stretch(&self, vector: Point) -> Point {
        self.matrix * vector.push(0.0)
    }

    /// By the numbers of SVG's `matrix`.
    pub fn then(mut self, [a, b, c, d, e, f]: [f64; 6]) -> Self {
        let origin = self.place(Point::new(e, f));
        self.matrix = Matrix2x3::from_columns(&[
            self.stretch(Point::new(a, b)),
            self.stretch(Point::new(c, d)),
            origin,
        ]);
        self
    }

    pub fn shifted(self, [x, y]: [f64; 2]) -> Self {
        self.then([1.0, 0.0, 0.0, 1.0, x, y])
    }

    /// With the element's own transform.
    pub fn within(mut self, element: &Element) -> Result<Self, String> {
        let Some(list) = element.property("transform").filter(|&list| list != "none") else {
            return Ok(self);
        };
        if let Some(origin) = element.property("transform-box").filter(|&value| value != "view-box") {
            return Err(unreadable("transform-box", origin));
        }
        let origin = element.property("transform-origin").map_or(Ok([0.0; 2]), |value| self.origin(value))?;
        self = self.shifted(origin);
        // CSS wants the units that the attribute leaves out.
        for token in TransformListParser::from(list.replace("px", "").replace("deg", "").as_str()) {
            let slope = |degrees: f64| {
                if degrees % 45.0 == 0.0 {
                    degrees.to_radians().tan().round()
                } else {
                    degrees.to_radians().tan()
                }
            };
            self = self.then(match token.map_err(|_| unreadable("transform", list))? {
                TransformListToken::Matrix { a, b, c, d, e, f } => [a, b, c, d, e, f],
                TransformListToken::Translate { tx, ty } => [1.0, 0.0, 0.0, 1.0, tx, ty],
                TransformListToken::Scale { sx, sy } => [sx, 0.0, 0.0, sy, 0.0, 0.0],
                TransformListToken::SkewX { angle } => [1.0, 0.0, slope(angle), 1.0, 0.0, 0.0],
                TransformListToken::SkewY { angle } => [1.0, slope(angle), 0.0, 1.0, 0.0, 0.0],
                TransformListToken::Rotate { angle } => {
                    let (sin, cos) = sin_cos(angle);
                    [cos, sin, -sin, cos, 0.0, 0.0]
                }
            });
        }
        Ok(self.shifted(origin.map(|x| -x)))
    }

    fn origin(&self, value: &str) -> Result<[f64; 2], String> {
        let origin: svgtypes::TransformOrigin =
            value.parse().map_err(|_| unreadable("transform-origin", value))?;
        Ok([in_units(origin.x_offset, self.viewport[0]), in_units(origin.y_offset, self.viewport[1])])
    }

    pub fn length(&self, element: &Element, name: &str) -> Result<Option<f64>, String> {
        let Some(value) = element.attribute(name).filter(|&value| value != "auto" && !value.is_empty())
        else {
            return Ok(None);
        };
        let whole = match name {
            "r" => self.viewport[0].hypot(self.viewport[1]) / SQRT_2,
            _ => self.viewport[usize::from(name == "height" || name.contains('y'))],
        };
        Ok(Some(in_units(value.parse().map_err(|_| unreadable(name, value))?, whole)))
    }

    /// Those that are not given are zero.
    pub fn lengths<const N: usize>(&self, element: &Element, names: [&str; N]) -> Result<[f64; N], String> {
        let mut lengths = [0.0; N];
        for (length, name) in lengths.iter_mut().zip(names) {
            *length = self.length(element, name)?.unwrap_or(0.0);
        }
        Ok(lengths)
    }

    /// The space within an inner `svg` or a `symbol`, and the corners of its viewport. The `use` that
    /// copies it may give its size.
    pub fn of_viewport(
        self,
        element: &Element,
        user: Option<&Element>,
    ) -> Result<(Self, [[f64; 2]; 4]), String> {
        let ([x, y], mut size) = (self.lengths(element, ["x", "y"])?, self.viewport);
        for source in [element].into_iter().chain(user) {
            size = [
                self.length(source, "width")?.unwrap_or(size[0]),
                self.length(source, "height")?.unwrap_or(size[1]),
            ];
        }
        let mut inner = Self { viewport: size, ..self.shifted([x, y]) };
        let corners = [[0.0, 0.0], [size[0], 0.0], size, [0.0, size[1]]]
            .map(|corner| inner.place(corner.into()).into());
        if let Some(view) = view_box(element)? {
            let ratio: AspectRatio = element
                .attribute("preserveAspectRatio")
                .and_then(|value| value.parse().ok())
                .unwrap_or_default();
            let mut scale = [size[0] / view.w, size[1] / view.h];
            if ratio.align != Align::None {
                scale = [if ratio.slice { scale[0].max(scale[1]) } else { scale[0].min(scale[1]) }; 2];
            }
            let [across, down] = alignment(ratio.align);
            let shift = [across * (size[0] - scale[0] * view.w), down * (size[1] - scale[1] * view.h)];
            inner =
                inner.then([scale[0], 0.0, 0.0, scale[1], shift[0], shift[1]]).shifted([-view.x, -view.y]);
            inner.viewport = [view.w, view.h];
        }
        Ok((inner, corners))
    }
}

fn in_units(Length { number, unit }: Length, whole: f64) -> f64 {
    match unit {
        LengthUnit::None | LengthUnit::Px => number,
        LengthUnit::Em | LengthUnit::Pc => number * 16.0,
        LengthUnit::Ex => number * 8.0,
        LengthUnit::In => number * 96.0,
        LengthUnit::Cm => number * 96.0 / 2.54,
        LengthUnit::Mm => number * 96.0 / 25.4,
        LengthUnit::Pt => number * 96.0 / 72.0,
        LengthUnit::Percent => number * whole / 100.0,
    }
}

/// The share of the spare room that goes before the content, on each axis.
fn alignment(align: Align) -> [f64; 2] {
    match align {
        Align::None | Align::XMinYMin => [0.0, 0.0],
        Align::XMidYMin => [0.5, 0.0],
        Align::XMaxYMin => [1.0, 0.0],
        Align::XMinYMid => [0.0, 0.5],
        Align::XMidYMid => [0.5, 0.5],
        Align::XMaxYMid => [1.0, 0.5],
        Align::XMinYMax => [0.0, 1.0],
        Align::XMidYMax => [0.5, 1.0],
        Align::XMaxYMax => [1.0, 1.0],
    }
}
