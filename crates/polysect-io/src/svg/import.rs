//! A drawing as OpenSCAD imports it. Paint, clip paths and masks mean nothing: what is closed is filled by the even-odd
//! rule, and what is open is stroked.

use svgtypes::{Align, AspectRatio, Length, LengthUnit};

use super::css::Cascade;
use super::document::{Document, Element};
use super::space::{Space, alignment, view_box};
use super::style::Style;
use super::{outline, transform, walk};
use crate::Error;
use crate::collector::DEPTH_LIMIT;
use crate::drawing::{Affine, Division, Pen, Subpath};
use crate::imported::{Drawing, Figure, Import, Sides};
use crate::text::{quoted, skipped};

/// A path whose ends are nearer than this, in its own units, is closed.
const WIDEST_GAP: f64 = 0.1;
/// A thinner stroke is one unit wide.
const THINNEST_STROKE: f64 = 0.01;
/// The edges of a circle and of a Bézier curve. Only later versions give them more.
const CIRCLE_EDGES: usize = 40;
const CURVE_EDGES: usize = 20;

pub(crate) fn import(text: &str, request: &Import, sides: Sides, is_recent: bool) -> Result<Drawing, Error> {
    let document = Document::new(text)?;
    document.check_expansion()?;
    let mut pen = Pen::new(None, text.len());
    pen.division = Some(Division {
        sides: if is_recent { sides } else { Box::new(|_| 0) },
        least_sides: CIRCLE_EDGES,
        // One for each 18 degrees, and four more.
        least_arc_edges: |degrees| (degrees / 18.0 + 1e-9) as usize + 4,
        curve_edges: CURVE_EDGES.max(if is_recent { request.fineness.count } else { 0 }),
        starts_on_second_axis: true,
    });
    let (cascade, fault) = (Cascade::of(&document)?, |cause| document.fault(0, cause));
    let style = Style::initial([0.0; 2]).of_child(0, &document, &cascade).map_err(fault)?;
    let (space, _) = Space::of_root(&document.elements[0], &style);
    let (figures, is_all) = (Vec::new(), request.id.is_none() && (request.layer.is_none() || !is_recent));
    let mut importer =
        Importer { document: &document, cascade, request, is_recent, pen, figures, chosen: 0, texts: 0 };
    for &child in &document.elements[0].children {
        importer.visit(child, Context { space, is_chosen: is_all, is_in_layer: false, depth: 0 })?;
    }
    if let Some(name) =
        request.id.as_ref().or(request.layer.as_ref()).filter(|_| !is_all && importer.chosen == 0)
    {
        let what = if request.id.is_some() { "element with the id" } else { "layer" };
        return Err(fault(format!("there is no {what} {}", quoted(name))));
    }
    let notes = skipped(importer.texts, "element", "of text or images; convert text to paths");
    let (to_model, middle) = page(&document.elements[0], request.dpi);
    Ok(Drawing { figures: importer.figures, to_model, middle, notes: notes.into_iter().collect() })
}

/// The map from user units to millimetres, with y up from the page's lower edge, and the middle of a centred drawing.
/// Without a `viewBox`, a unit is a millimetre.
fn page(root: &Element, dpi: f64) -> ([[f64; 3]; 2], [f64; 2]) {
    let view = view_box(root).ok().flatten();
    let (corner, units) = view.map_or(([0.0; 2], [0.0; 2]), |view| ([view.x, view.y], [view.w, view.h]));
    let lengths = ["width", "height"].map(|name| {
        root.attribute(name)
            .and_then(|text| text.parse().ok())
            .unwrap_or(Length::new(100.0, LengthUnit::Percent))
    });
    let size = [0, 1].map(|axis| match lengths[axis] {
        Length { number, unit: LengthUnit::None } => 25.4 * number / dpi,
        Length { number, unit: LengthUnit::Px } => 25.4 * number / 96.0,
        Length { number, unit: LengthUnit::Pt } => 25.4 * number / 72.0,
        Length { number, unit: LengthUnit::Pc } => 25.4 * number / 6.0,
        Length { number, unit: LengthUnit::In } => 25.4 * number,
        Length { number, unit: LengthUnit::Cm } => 10.0 * number,
        Length { number, unit: LengthUnit::Mm } => number,
        Length { number, unit: LengthUnit::Percent } => 25.4 * (number / 100.0) * units[axis] / dpi,
        Length { unit: LengthUnit::Em | LengthUnit::Ex, .. } => units[axis],
    });
    let ratio: AspectRatio =
        root.attribute("preserveAspectRatio").and_then(|it| it.parse().ok()).unwrap_or_default();
    let (mut scale, mut margin) = ([1.0; 2], [0.0; 2]);
    if view.is_some() {
        scale = [0, 1].map(|axis| size[axis] / units[axis]);
        if ratio.align != Align::None {
            scale = [if ratio.slice { scale[0].max(scale[1]) } else { scale[0].min(scale[1]) }; 2];
            margin =
                [0, 1].map(|axis| alignment(ratio.align)[axis] * (size[axis] - scale[axis] * units[axis]));
        }
    }
    // OpenSCAD shifts by the corner before it turns y round, and also when it centres. Models are placed to suit that.
    let share = |axis: usize| {
        if lengths[axis].unit == LengthUnit::Percent { lengths[axis].number / 100.0 } else { 1.0 }
    };
    let [x, y] = [0, 1].map(|axis| -scale[axis] * share(axis) * corner[axis]);
    ([[scale[0], 0.0, x + margin[0]], [0.0, -scale[1], y + size[1] - margin[1]]], [x, y])
}

#[derive(Clone, Copy)]
struct Context {
    space: Space,
    is_chosen: bool,
    /// Whether it is in the layer that was asked for.
    is_in_layer: bool,
    depth: usize,
}

struct Importer<'a> {
    document: &'a Document<'a>,
    cascade: Cascade,
    request: &'a Import,
    is_recent: bool,
    pen: Pen,
    figures: Vec<Figure>,
    /// How many elements have the id or are the layer that was asked for.
    chosen: usize,
    texts: usize,
}

impl Importer<'_> {
    fn visit(&mut self, at: usize, mut context: Context) -> Result<(), Error> {
        let (document, Import { id, layer, .. }) = (self.document, self.request);
        let (element, fault) = (&document.elements[at], |cause: String| document.fault(at, cause));
        context.depth += 1;
        if context.depth > DEPTH_LIMIT {
            return Err(fault(format!(
                "references nest past the limit of {DEPTH_LIMIT}; does an element refer to itself?"
            )));
        }
        // OpenSCAD lets no property be inherited.
        let style =
            Style::initial(context.space.viewport).of_child(at, document, &self.cascade).map_err(fault)?;
        let is_layer = layer.is_some() && element.layer_name() == layer.as_deref();
        context.is_in_layer |= is_layer;
        let is_asked_for = match id {
            Some(id) => element.attribute("id") == Some(id) && (layer.is_none() || context.is_in_layer),
            None => is_layer,
        };
        self.chosen += usize::from(is_asked_for);
        context.is_chosen =
            is_asked_for || (context.is_chosen && !(self.is_recent && style.has("display", "none")));
        let space = &mut context.space;
        space.transform =
            transform::within(space.transform, &style, [[0.0; 2], space.viewport]).map_err(fault)?;
        match element.name.as_str() {
            "defs" => {}
            "text" | "flowRoot" | "image" => self.texts += usize::from(context.is_chosen),
            "use" if self.is_recent => {
                let shift =
                    space.lengths(&style, ["x", "y"], |name| element.attribute(name)).map_err(fault)?;
                space.transform = space.transform.shifted(shift);
                document
                    .original(element)
                    .into_iter()
                    .try_for_each(|original| self.visit(original, context))?;
            }
            name if walk::is_shape(name) && context.is_chosen => {
                let local = Space { transform: Affine::IDENTITY, ..context.space };
                outline::trace(element, &style, local, &mut self.pen).map_err(fault)?;
                let subpaths = self.pen.take().map_err(fault)?;
                self.figures.push(figure(name, subpaths, &style, context.space, self.is_recent));
            }
            _ => element.children.iter().try_for_each(|&child| self.visit(child, context))?,
        }
        Ok(())
    }
}

fn figure(name: &str, subpaths: Vec<Subpath>, style: &Style, space: Space, is_recent: bool) -> Figure {
    let keyword =
        |property, known: [&'static str; 3]| known.into_iter().find(|word| style.has(property, word));
    let width = style.get("stroke-width").and_then(|text| text.parse::<Length>().ok());
    let mut figure = Figure {
        width: width.map(|width| width.number).filter(|&width| width >= THINNEST_STROKE).unwrap_or(1.0),
        cap: keyword("stroke-linecap", ["butt", "round", "square"]).unwrap_or(if is_recent {
            "butt"
        } else {
            "square"
        }),
        join: keyword("stroke-linejoin", ["miter", "round", "bevel"]).unwrap_or("miter"),
        transform: space.transform.rows(),
        ..Figure::default()
    };
    // Once a path has closed a subpath, OpenSCAD takes its last one for closed too.
    let (count, has_closed) = (subpaths.len(), subpaths.iter().any(|subpath| subpath.is_closed));
    for (position, Subpath { points, is_closed }) in subpaths.into_iter().enumerate() {
        let [first, .., last] = points[..] else { continue };
        let is_open = !is_closed && libm::hypot(last[0] - first[0], last[1] - first[1]) > WIDEST_GAP;
        if matches!(name, "line" | "polyline") || (is_open && !(has_closed && position + 1 == count)) {
            figure.strokes.push(points);
        } else {
            figure.rings.push_hole(points);
        }
    }
    figure
}
