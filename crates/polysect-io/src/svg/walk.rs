//! Finds what a browser would fill. Each element has a fill rule of its own, so each is resolved into
//! valid polygons before it joins the others.

use std::collections::{BTreeMap, HashMap};

use polysect_geometry::{Operation, Region};
use polysect_planar as planar;
use polysect_spatial::Extent;

use super::css::{Cascade, value};
use super::cuts::HAIRLINE_MILLIMETRES;
use super::document::{Document, Element};
use super::outline;
use super::space::Space;
use super::style::{Style, unreadable};
use super::transform::{self, has_transform};
use crate::artwork::{Curve, FILL, LAYER, LINE_WIDTH, STROKE};
use crate::collector::DEPTH_LIMIT;
use crate::drawing::{Affine, Pen, Point, Subpath, clip, filled};
use crate::text::{counted, skipped};
use crate::{Error, Feature, ReadOptions, Value};

/// The most elements that are visited, beyond one for each byte of the file.
const VISIT_LIMIT: usize = 2_000_000;

/// What a walk is for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Painting,
    /// Paint does not matter, and `clip-rule` is the fill rule.
    Clipping,
    /// Only the box around the shapes matters.
    Measuring,
}

/// What an element takes over from those around it, beside its style.
#[derive(Clone, Copy)]
struct Context<'a> {
    space: Space,
    purpose: Purpose,
    /// The `use` that copies this very element.
    user: Option<&'a Element>,
    layer: Option<&'a str>,
    /// Whether it is in a layer that was asked for.
    is_chosen: bool,
    depth: usize,
}

/// Figures, and which of them each window has yet to clip. A window clips them all at once.
#[derive(Default)]
struct Canvas {
    figures: Vec<Feature>,
    clipped: BTreeMap<usize, Vec<usize>>,
}

pub(super) struct Walker<'a> {
    document: &'a Document<'a>,
    cascade: &'a Cascade,
    /// The length of a unit of the root.
    millimetres: f64,
    layers: Vec<usize>,
    pen: Pen,
    initial: Style<'a>,
    /// Each as one polygon, whose rings fill by the even-odd rule.
    windows: Vec<Region>,
    /// The window of a clip path in a space.
    known_windows: HashMap<(usize, [u64; 8]), usize>,
    visits: usize,
    /// Text, images and copies from other files.
    skipped: usize,
    masks: usize,
}

pub(super) fn is_shape(name: &str) -> bool {
    matches!(name, "path" | "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon")
}

/// Whether a `switch` may choose it, for a reader of English.
fn is_offered(element: &Element) -> bool {
    let is_english =
        |list: &str| list.split(',').any(|language| language.trim().split('-').next() == Some("en"));
    element.attribute("requiredExtensions").is_none()
        && element.attribute("systemLanguage").is_none_or(is_english)
        && !matches!(element.name.as_str(), "" | "title" | "desc" | "metadata" | "style" | "foreignObject")
}

impl<'a> Walker<'a> {
    /// Only what is in one of the `layers` is painted, if there are any.
    pub fn new(
        document: &'a Document,
        cascade: &'a Cascade,
        options: &ReadOptions,
        layers: Vec<usize>,
        millimetres: f64,
    ) -> Self {
        Self {
            document,
            cascade,
            millimetres,
            layers,
            pen: Pen::new(options.accuracy, document.length()),
            initial: Style::initial([0.0; 2]),
            windows: Vec::new(),
            known_windows: HashMap::new(),
            visits: 0,
            skipped: 0,
            masks: 0,
        }
    }

    /// A feature for each element that paints anything, and all their curves.
    pub fn paint(
        mut self,
        space: Space,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<Feature>, Vec<Curve>), Error> {
        let (purpose, is_chosen) = (Purpose::Painting, self.layers.is_empty());
        let (context, mut canvas) =
            (Context { space, purpose, user: None, layer: None, is_chosen, depth: 0 }, Canvas::default());
        self.initial.window = space.viewport;
        self.walk(0, context, &self.initial.clone(), &mut canvas)?;
        let which = "of text, images or other files; convert text to paths";
        notes.extend(skipped(self.skipped, "element", which));
        if self.masks > 0 {
            notes.push(format!("skipped {}, and kept what would be hidden", counted(self.masks, "mask")));
        }
        let features = self.finished(canvas).map_err(|error| self.document.fault(0, error.to_string()))?;
        Ok((features, self.pen.curves))
    }

    fn finished(&self, Canvas { mut figures, clipped }: Canvas) -> Result<Vec<Feature>, planar::Error> {
        for (window, members) in clipped {
            let mut taken: Vec<_> = members.iter().map(|&at| std::mem::take(&mut figures[at])).collect();
            clip(&mut taken.iter_mut().collect::<Vec<_>>(), &self.windows[window])?;
            members.into_iter().zip(taken).for_each(|(at, figure)| figures[at] = figure);
        }
        figures.retain(|figure| !figure.is_empty());
        Ok(figures)
    }

    fn descend(&mut self, at: usize, context: &mut Context) -> Result<(), Error> {
        (self.visits, context.depth) = (self.visits + 1, context.depth + 1);
        let limit = VISIT_LIMIT + self.document.length();
        let cause = if context.depth > DEPTH_LIMIT {
            format!("references nest past the limit of {DEPTH_LIMIT}; does an element refer to itself?")
        } else if self.visits > limit {
            format!("copies and clip paths expand the drawing past the limit of {limit} elements")
        } else {
            return Ok(());
        };
        Err(self.document.fault(at, cause))
    }

    fn walk(
        &mut self,
        at: usize,
        mut context: Context<'a>,
        parent: &Style<'a>,
        canvas: &mut Canvas,
    ) -> Result<(), Error> {
        self.descend(at, &mut context)?;
        let (document, is_painting) = (self.document, context.purpose == Purpose::Painting);
        let (element, fault) = (&document.elements[at], |cause: String| document.fault(at, cause));
        let (name, style) =
            (element.name.as_str(), parent.of_child(at, document, self.cascade).map_err(fault)?);
        // A layer that is asked for counts even if it is hidden.
        let is_asked_for = self.layers.binary_search(&at).is_ok();
        if !is_asked_for && (style.has("display", "none") || (is_painting && style.is_zero("opacity"))) {
            return Ok(());
        }
        context.is_chosen |= is_asked_for;
        context.layer = element.layer_name().or(context.layer);
        let is_noted = is_painting && context.is_chosen;
        if !(is_shape(name)
            || matches!(name, "g" | "a" | "switch" | "svg" | "use")
            || (name == "symbol" && context.user.is_some()))
        {
            self.skipped +=
                usize::from(is_noted && matches!(name, "text" | "image" | "flowRoot" | "foreignObject"));
            return Ok(());
        }
        self.masks += usize::from(is_noted && style.unless_none("mask").is_some());
        if has_transform(&style) {
            let reference =
                match style.get("transform-box").filter(|_| !style.has("transform-box", "view-box")) {
                    Some(_) => self.bounds(at, context, &style)?,
                    None => [[0.0; 2], context.space.viewport],
                };
            context.space.transform =
                transform::within(context.space.transform, &style, reference).map_err(fault)?;
        }
        if name == "use" {
            let shift =
                context.space.lengths(&style, ["x", "y"], |name| element.attribute(name)).map_err(fault)?;
            context.space.transform = context.space.transform.shifted(shift);
        }
        let start = canvas.figures.len();
        self.walk_content(at, context, &style, canvas)?;
        if canvas.figures.len() > start
            && context.purpose != Purpose::Measuring
            && let Some(window) = self.window(&style, (at, &style), context)?
        {
            canvas.clipped.entry(window).or_default().extend(start..canvas.figures.len());
        }
        Ok(())
    }

    /// What is within an element, in the space that its transform makes.
    fn walk_content(
        &mut self,
        at: usize,
        mut context: Context<'a>,
        style: &Style<'a>,
        canvas: &mut Canvas,
    ) -> Result<(), Error> {
        let (document, user) = (self.document, context.user.take());
        let (element, fault) = (&document.elements[at], |cause: String| document.fault(at, cause));
        let mut children = element.children.iter().copied();
        match element.name.as_str() {
            name if is_shape(name) => {
                canvas.figures.extend(self.figure(element, context, style).map_err(fault)?)
            }
            "use" => match document.original(element) {
                Some(original) => {
                    self.walk(original, Context { user: Some(element), ..context }, style, canvas)?
                }
                None => self.skipped += usize::from(context.purpose == Purpose::Painting),
            },
            "switch" => {
                let chosen = children.find(|&child| is_offered(&document.elements[child]));
                chosen.into_iter().try_for_each(|child| self.walk(child, context, style, canvas))?
            }
            "svg" | "symbol" if at > 0 => {
                let (space, corners) = context.space.of_viewport(element, user, style).map_err(fault)?;
                let start = canvas.figures.len();
                children
                    .try_for_each(|child| self.walk(child, Context { space, ..context }, style, canvas))?;
                if !style.has("overflow", "visible") && !style.has("overflow", "auto") {
                    canvas.clipped.insert(self.windows.len(), (start..canvas.figures.len()).collect());
                    self.windows.push(Region::from_ring(corners));
                }
            }
            _ => children.try_for_each(|child| self.walk(child, context, style, canvas))?,
        }
        Ok(())
    }

    /// A corner and the size of the box around an element's shapes, in its own space.
    fn bounds(
        &mut self,
        at: usize,
        mut context: Context<'a>,
        style: &Style<'a>,
    ) -> Result<[[f64; 2]; 2], Error> {
        (context.space.transform, context.purpose, context.is_chosen) =
            (Affine::IDENTITY, Purpose::Measuring, true);
        let (mut canvas, curves) = (Canvas::default(), self.pen.curves.len());
        self.walk_content(at, context, style, &mut canvas)?;
        self.pen.curves.truncate(curves);
        let extent = Extent::of(canvas.figures.iter().flat_map(|figure| &figure.paths).flatten().copied());
        Ok(if extent.is_empty() {
            [[0.0; 2]; 2]
        } else {
            [extent.low, [0, 1].map(|i| extent.high[i] - extent.low[i])]
        })
    }

    /// An element's style where it stands, whoever refers to it.
    fn style_in_place(&self, at: usize) -> Result<Style<'a>, String> {
        let parent =
            self.document.elements[at].parent.map(|parent| self.style_in_place(parent)).transpose()?;
        parent.as_ref().unwrap_or(&self.initial).of_child(at, self.document, self.cascade)
    }

    /// What the clip path that `style` names lets through of the `target`, an element with its style.
    fn window(
        &mut self,
        style: &Style,
        target: (usize, &Style<'a>),
        user: Context<'a>,
    ) -> Result<Option<usize>, Error> {
        let document = self.document;
        let Some(text) = style.unless_none("clip-path") else { return Ok(None) };
        let id =
            value::reference(text).ok_or_else(|| document.fault(target.0, unreadable("clip-path", text)))?;
        let Some(at) = document.element_with(&id).filter(|&at| document.elements[at].name == "clipPath")
        else {
            return Ok(None);
        };
        let (path, fault) = (&document.elements[at], |cause: String| document.fault(at, cause));
        let mut context = Context { purpose: Purpose::Clipping, user: None, is_chosen: true, ..user };
        self.descend(at, &mut context)?;
        let style = self.style_in_place(at).map_err(fault)?;
        let mut transform = transform::within(user.space.transform, &style, [[0.0; 2], user.space.viewport])
            .map_err(fault)?;
        if path.attribute("clipPathUnits") == Some("objectBoundingBox") {
            let [[x, y], [width, height]] = self.bounds(target.0, user, target.1)?;
            transform = transform.then([width, 0.0, 0.0, height, x, y]);
        }
        context.space.transform = transform;
        // The clip path's own clip path may depend on the target.
        let outer = self.window(&style, target, Context { depth: context.depth, ..user })?;
        let key = (at, context.space.bits());
        if let Some(&known) = self.known_windows.get(&key).filter(|_| outer.is_none()) {
            return Ok(Some(known));
        }
        let mut canvas = Canvas::default();
        path.children.iter().try_for_each(|&child| self.walk(child, context, &style, &mut canvas))?;
        canvas.clipped.extend(outer.map(|outer| (outer, (0..canvas.figures.len()).collect())));
        let union = self.finished(canvas).and_then(|figures| {
            let all: Region = figures.iter().flat_map(|figure| figure.region.polygons()).collect();
            planar::boolean(Operation::Union, [&all], &planar::Options::default())
        });
        let mut window = Region::new();
        union
            .map_err(|error| fault(error.to_string()))?
            .rings()
            .for_each(|ring| window.push_hole(ring.iter().copied()));
        self.known_windows.extend(outer.is_none().then_some((key, self.windows.len())));
        self.windows.push(window);
        Ok(Some(self.windows.len() - 1))
    }

    fn figure(
        &mut self,
        element: &Element,
        context: Context,
        style: &Style,
    ) -> Result<Option<Feature>, String> {
        let fill = style.paint("fill", self.document).filter(|_| !style.is_zero("fill-opacity"));
        let stroke = style.paint("stroke", self.document);
        let is_visible = style.get("visibility").is_none() || style.has("visibility", "visible");
        let (rule, is_drawn) = match context.purpose {
            Purpose::Painting => (fill.map(|_| "fill-rule"), is_visible && fill.or(stroke).is_some()),
            Purpose::Clipping => (Some("clip-rule"), is_visible),
            Purpose::Measuring => (None, true),
        };
        if !is_drawn || !context.is_chosen {
            return Ok(None);
        }
        outline::trace(element, style, context.space, &mut self.pen)?;
        let (subpaths, mut figure) = (self.pen.take()?, Feature::default());
        if let Some(rule) = rule {
            figure.region = filled(&subpaths, style.rule(rule))?;
        }
        if figure.region.is_empty() && context.purpose != Purpose::Clipping {
            figure.paths = subpaths.into_iter().filter_map(Subpath::into_path).collect();
        }
        if context.purpose == Purpose::Painting {
            let [id, class] = ["id", "class"].map(|name| (name, element.attribute(name)));
            let all = [
                id,
                class,
                (FILL, fill.filter(|_| !figure.region.is_empty()).or(Some("none"))),
                (STROKE, stroke),
                (LAYER, context.layer),
            ];
            let attribute =
                |(name, value): (&str, Option<&str>)| Some((name.to_owned(), Value::Text(value?.to_owned())));
            figure.attributes = all.into_iter().filter_map(attribute).collect();
            let width = stroke.map(|_| Value::Real(self.line_width(style, context.space)));
            figure.attributes.extend(width.map(|width| (LINE_WIDTH.to_owned(), width)));
        }
        Ok(Some(figure))
    }

    /// In millimetres on paper, to four digits.
    fn line_width(&self, style: &Style, space: Space) -> f64 {
        let width =
            style.length("r", style.get("stroke-width"), space.viewport).ok().flatten().unwrap_or(1.0);
        let millimetres = if style.has("vector-effect", "non-scaling-stroke") {
            // Inkscape's hairline is one pixel of the screen, however far that is zoomed in.
            width * HAIRLINE_MILLIMETRES
        } else {
            let [x, y] = [Point::x(), Point::y()].map(|axis| space.transform.stretch(axis));
            width * x.perp(&y).abs().sqrt() * self.millimetres
        };
        format!("{millimetres:.3e}").parse().unwrap_or(millimetres)
    }
}
