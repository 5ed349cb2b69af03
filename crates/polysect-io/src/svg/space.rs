//! Viewports and the page. Failures are causes, which the caller gives a place.

use svgtypes::{Align, AspectRatio, ViewBox};

use super::document::Element;
use super::style::{Style, unreadable};
use crate::Page;
use crate::drawing::Affine;

/// On the root of a drawing that was mirrored to stand upright, so that reading undoes the mirror.
pub(super) const Y_AXIS: &str = "data-y-axis";
const MILLIMETRES_PER_PIXEL: f64 = 25.4 / 96.0;

#[derive(Clone, Copy)]
pub(super) struct Space {
    /// Takes an element's coordinates to those of the root.
    pub transform: Affine,
    /// What percentages refer to.
    pub viewport: [f64; 2],
}

pub(super) fn view_box(element: &Element) -> Result<Option<ViewBox>, String> {
    element
        .attribute("viewBox")
        .map(|value| value.parse().map_err(|_| unreadable("viewBox", value)))
        .transpose()
}

impl Space {
    /// The root's own user space, and the page that it lies on.
    pub fn of_root(root: &Element, style: &Style) -> (Self, Page) {
        // Browsers pass over what they cannot read here, and no coordinate depends on it.
        let view = view_box(root).ok().flatten();
        let stated = |name| root.attribute(name).or(style.get(name));
        let size =
            ["width", "height"].map(|name| style.in_pixels(stated(name)?, 0.0).filter(|&size| size > 0.0));
        let viewport =
            view.map_or([size[0].unwrap_or(300.0), size[1].unwrap_or(150.0)], |view| [view.w, view.h]);
        let scale =
            size.iter().zip(viewport).filter_map(|(size, units)| Some((*size)? / units)).reduce(f64::min);
        let names = Page::ATTRIBUTES.into_iter();
        let millimetres = scale.unwrap_or(1.0) * MILLIMETRES_PER_PIXEL;
        let page = Page {
            attributes: names.filter_map(|name| Some((name, stated(name)?.to_owned()))).collect(),
            // Without the noise of going through pixels.
            millimetres: format!("{millimetres:.13e}").parse().unwrap_or(millimetres),
            has_size: scale.is_some(),
            bottom: view.map_or(size[1].unwrap_or(0.0), |view| view.y + view.h),
            view: view
                .map(|view| [view.x, view.y])
                .or(scale.map(|_| [0.0; 2]))
                .map(|corner| [corner, viewport]),
        };
        (Self { transform: Affine::IDENTITY, viewport }, page)
    }

    /// Equal just if the spaces are.
    pub fn bits(&self) -> [u64; 8] {
        std::array::from_fn(|at| if at < 6 { self.transform.0[at] } else { self.viewport[at - 6] }.to_bits())
    }

    /// The lengths in some attributes or, since CSS may set those too, properties. `stated` gives the text
    /// of each. Those that are not given are zero.
    pub fn lengths<'a, const N: usize>(
        &self,
        style: &Style,
        names: [&str; N],
        stated: impl Fn(&str) -> Option<&'a str>,
    ) -> Result<[f64; N], String> {
        let mut lengths = [0.0; N];
        for (length, name) in lengths.iter_mut().zip(names) {
            *length = style.length(name, stated(name), self.viewport)?.unwrap_or(0.0);
        }
        Ok(lengths)
    }

    /// The space within an inner `svg` or a `symbol`, and the corners of its viewport. The `use` that
    /// copies it may give its size.
    pub fn of_viewport(
        self,
        element: &Element,
        user: Option<&Element>,
        style: &Style,
    ) -> Result<(Self, [[f64; 2]; 4]), String> {
        let corner = self.lengths(style, ["x", "y"], |name| element.attribute(name))?;
        let mut size = self.viewport;
        for source in [element].into_iter().chain(user) {
            for (side, name) in size.iter_mut().zip(["width", "height"]) {
                *side = style.length(name, source.attribute(name), self.viewport)?.unwrap_or(*side);
            }
        }
        let mut inner = Self { transform: self.transform.shifted(corner), viewport: size };
        let corners = [[0.0, 0.0], [size[0], 0.0], size, [0.0, size[1]]]
            .map(|corner| inner.transform.place(corner.into()).into());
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
            inner.transform = inner
                .transform
                .then([scale[0], 0.0, 0.0, scale[1], shift[0], shift[1]])
                .shifted([-view.x, -view.y]);
            inner.viewport = [view.w, view.h];
        }
        Ok((inner, corners))
    }
}

/// The share of the spare room that goes before the content, on each axis.
pub(super) fn alignment(align: Align) -> [f64; 2] {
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
