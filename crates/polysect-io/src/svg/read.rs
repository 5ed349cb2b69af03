//! Finds what a browser would fill. Each element has a fill rule of its own, so each is resolved into
//! valid polygons before it joins the others.

use polysect_planar::{self as planar, Subdivision};
use polysect_topology::{FillRule, Operation, Region};

use super::curves::Pen;
use super::document::{Document, Element};
use super::space::Space;
use super::{Y_AXIS, outline, style};
use crate::collector::Collector;
use crate::text::counted;
use crate::{Contents, Error, Options, Value};

/// What an element takes over from those around it.
#[derive(Clone, Copy)]
struct Context<'a> {
    space: Space,
    /// Within a clip path, paint does not matter, and `clip-rule` is the fill rule.
    is_clip: bool,
    has_fill: bool,
    is_clear: bool,
    has_stroke: bool,
    is_visible: bool,
    is_even_odd: bool,
    /// The `use` that copies this very element.
    user: Option<&'a Element>,
}

fn is_zero(value: &str) -> bool {
    value.trim_end_matches('%').parse().is_ok_and(|opacity: f64| opacity <= 0.0)
}

impl Context<'_> {
    fn inherit(&mut self, element: &Element) {
        let paints = |paint: &str| {
            !paint.eq_ignore_ascii_case("none")
                && !paint.parse().is_ok_and(|colour: svgtypes::Color| colour.alpha == 0)
        };
        let rule = element.property(if self.is_clip { "clip-rule" } else { "fill-rule" });
        self.is_even_odd = rule.map_or(self.is_even_odd, |rule| rule.eq_ignore_ascii_case("evenodd"));
        self.has_fill = element.property("fill").map_or(self.has_fill, paints);
        self.is_clear = element.property("fill-opacity").map_or(self.is_clear, is_zero);
        self.has_stroke = element.property("stroke").map_or(self.has_stroke, paints);
        self.is_visible =
            element.property("visibility").map_or(self.is_visible, |it| it.eq_ignore_ascii_case("visible"));
    }
}

/// What one element paints.
struct Figure {
    element: usize,
    region: Region,
    paths: Vec<Vec<[f64; 2]>>,
}

struct Walker<'a> {
    document: &'a Document<'a>,
    pen: Pen,
    /// Text, images and copies from other files.
    skipped: usize,
    masks: usize,
}

pub(crate) fn read(text: &str, options: &Options) -> Result<Contents, Error> {
    let mut document = Document::new(text)?;
    style::apply(&mut document)?;
    document.check_expansion()?;
    let (mut found, root) = (Collector::new(options.as_layer), &document.elements[0]);
    let (mut space, page) = Space::of_root(root);
    if root.attribute(Y_AXIS) == Some("up") {
        space = space.then([1.0, 0.0, 0.0, -1.0, 0.0, 0.0]);
    } else {
        found.frame.page = Some(page);
    }
    let accuracy = options.accuracy.filter(|&accuracy| accuracy > 0.0);
    let mut walker = Walker { document: &document, pen: Pen::new(accuracy, space), skipped: 0, masks: 0 };
    let context = Context {
        space,
        is_clip: false,
        has_fill: true,
        is_clear: false,
        has_stroke: false,
        is_visible: true,
        is_even_odd: false,
        user: None,
    };
    let mut figures = walker.walk(0, context)?;

    if !options.as_layer && figures.iter().all(|figure| figure.region.is_empty()) {
        let rings = take_rings(&mut figures);
        if !rings.is_empty() {
            let count = counted(rings.ring_count(), "closed outline");
            found
                .notes
                .push(format!("nothing is filled, so took what the {count} enclose, by the even-odd rule"));
            found.region = resolved(&rings, true).map_err(|cause| document.fault(0, cause))?;
        }
    }
    for Figure { element, region, paths } in figures {
        found.region.append(&region);
        if !paths.is_empty() {
            found.add_paths(paths.iter().map(Vec::as_slice));
        }
        let attribute = |name: &str| {
            Some((name.to_owned(), Value::Text(document.elements[element].property(name)?.to_owned())))
        };
        found.end_feature(["id", "class", "fill"].into_iter().filter_map(attribute).collect());
    }
    if walker.skipped > 0 {
        found.notes.push(format!(
            "skipped {} of text, images or other files; convert text to paths",
            counted(walker.skipped, "element")
        ));
    }
    if walker.masks > 0 {
        found.notes.push(format!("skipped {}, and kept what would be hidden", counted(walker.masks, "mask")));
    }
    Ok(found.finish())
}

/// Drawings for cutters and plotters have only outlines.
fn take_rings(figures: &mut [Figure]) -> Region {
    let mut rings = Region::new();
    for figure in figures {
        let closed = figure.paths.extract_if(.., |path| path.len() > 3 && path.first() == path.last());
        closed.for_each(|ring| rings.push_polygon(ring));
    }
    rings
}

fn resolved(rings: &Region, is_even_odd: bool) -> Result<Region, String> {
    let options =
        planar::Options::default().with_fill(if is_even_odd { FillRule::EvenOdd } else { FillRule::NonZero });
    planar::boolean(Operation::Union, [rings], &options).map_err(|error| error.to_string())
}

fn clip(figures: &mut [Figure], window: &Region) -> Result<(), planar::Error> {
    let options = planar::Options::default();
    for Figure { region, paths, .. } in figures {
        *region = planar::boolean(Operation::Intersection, [&*region, window], &options)?;
        if !paths.is_empty() {
            *paths = Subdivision::with_paths([window], &*paths, &options)?
                .paths_inside()
                .into_iter()
                .flatten()
                .collect();
        }
    }
    Ok(())
}

impl<'a> Walker<'a> {
    fn walk(&mut self, at: usize, mut context: Context<'a>) -> Result<Vec<Figure>, Error> {
        let (document, user) = (self.document, context.user.take());
        let (element, fault) = (&document.elements[at], |cause: String| document.fault(at, cause));
        let is_faded = !context.is_clip && element.property("opacity").is_some_and(is_zero);
        if element.has("display", "none") || is_faded {
            return Ok(Vec::new());
        }
        let (name, mut windows) = (element.name.as_str(), Vec::new());
        let is_shape =
            matches!(name, "path" | "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon");
        if !(is_shape
            || matches!(name, "g" | "a" | "switch" | "svg" | "use")
            || (name == "symbol" && user.is_some()))
        {
            self.skipped += usize::from(matches!(name, "text" | "image" | "flowRoot" | "foreignObject"));
            return Ok(Vec::new());
        }
        context.inherit(element);
        context.space = context.space.within(element).map_err(fault)?;
        self.masks += usize::from(element.property("mask").is_some_and(|mask| mask != "none"));
        if name == "use" {
            context.space = context.space.shifted(context.space.lengths(element, ["x", "y"]).map_err(fault)?);
        }
        windows.extend(self.window(element, context)?);

        let mut figures = match name {
            _ if is_shape => Vec::from_iter(self.figure(at, context).map_err(fault)?),
            "use" => {
                let original = document.original(element);
                self.skipped += usize::from(original.is_none());
                original.map_or(Ok(Vec::new()), |original| {
                    self.walk(original, Context { user: Some(element), ..context })
                })?
            }
            "switch" => {
                let is_offered = |child: &&usize| {
                    let child = &document.elements[**child];
                    child.attribute("requiredExtensions").is_none()
                        && !matches!(child.name.as_str(), "" | "title" | "desc" | "foreignObject")
                };
                self.walk_all(element.children.iter().find(is_offered), context)?
            }
            "svg" | "symbol" if at > 0 => {
                let (space, corners) = context.space.of_viewport(element, user).map_err(fault)?;
                let overflows = element.has("overflow", "visible") || element.has("overflow", "auto");
                windows.extend((!overflows).then(|| Region::from_ring(corners)));
                self.walk_all(&element.children, Context { space, ..context })?
            }
            _ => self.walk_all(&element.children, context)?,
        };
        windows
            .iter()
            .try_for_each(|window| clip(&mut figures, window))
            .map_err(|error| fault(error.to_string()))?;
        Ok(figures)
    }

    fn walk_all(
        &mut self,
        elements: impl IntoIterator<Item = &'a usize>,
        context: Context<'a>,
    ) -> Result<Vec<Figure>, Error> {
        let mut figures = Vec::new();
        for &element in elements {
            figures.append(&mut self.walk(element, context)?);
        }
        Ok(figures)
    }

    /// What an element's clip path lets through.
    fn window(&mut self, element: &Element, user: Context<'a>) -> Result<Option<Region>, Error> {
        let document = self.document;
        let Some(at) = document.clip_path(element) else { return Ok(None) };
        let (path, fault) = (&document.elements[at], |cause: String| document.fault(at, cause));
        if path.attribute("clipPathUnits") == Some("objectBoundingBox") {
            return Err(fault(
                "a clip path in the units of a bounding box cannot be read; apply or release it".to_owned(),
            ));
        }
        let space = user.space.within(path).map_err(fault)?;
        let mut context = Context { space, is_clip: true, is_visible: true, is_even_odd: false, ..user };
        context.inherit(path);
        let mut figures = self.walk_all(&path.children, context)?;
        if let Some(outer) = self.window(path, user)? {
            clip(&mut figures, &outer).map_err(|error| fault(error.to_string()))?;
        }
        Ok(Some(figures.iter().flat_map(|figure| figure.region.polygons()).collect()))
    }

    fn figure(&mut self, at: usize, context: Context) -> Result<Option<Figure>, String> {
        let element = &self.document.elements[at];
        let is_filled = context.is_clip || (context.has_fill && !context.is_clear);
        if !context.is_visible || !(is_filled || context.has_stroke) {
            return Ok(None);
        }
        self.pen.space = context.space;
        outline::trace(element, &mut self.pen)?;
        let subpaths = std::mem::take(&mut self.pen.subpaths);
        if let Some(value) =
            subpaths.iter().flat_map(|subpath| subpath.0.as_flattened()).find(|value| !value.is_finite())
        {
            return Err(format!("the coordinate {value} is not a finite number"));
        }
        let mut figure = Figure { element: at, region: Region::new(), paths: Vec::new() };
        if is_filled {
            subpaths.iter().for_each(|subpath| figure.region.push_polygon(subpath.0.iter().copied()));
            figure.region = resolved(&figure.region, context.is_even_odd)?;
        }
        if figure.region.is_empty() && !context.is_clip {
            for (mut points, is_closed) in subpaths.into_iter().filter(|subpath| subpath.0.len() > 1) {
                points.extend((is_closed && points.first() != points.last()).then(|| points[0]));
                figure.paths.push(points);
            }
        }
        Ok(Some(figure).filter(|figure| !figure.region.is_empty() || !figure.paths.is_empty()))
    }
}
