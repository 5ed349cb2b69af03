//! Walks over the entities of the model, and into the blocks that they insert.

use std::collections::{BTreeMap, BTreeSet};

use polysect_geometry::nalgebra::Vector3;
use polysect_geometry::sin_cos_degrees;
use polysect_geometry::{FillRule, Operation, Region};
use polysect_planar::{self as planar, Subdivision};

use super::clipping;
use super::document::{Document, Entity};
use super::entities::{self, Drawn, Placement, own_plane, seen_from_above};
use super::groups::{self, BINARY_MARK, Record};
use crate::artwork::{FILL, LAYER, STROKE};
use crate::collector::{Collector, DEPTH_LIMIT};
use crate::drawing::{self, Division, Pen, Subpath, enclose, filled};
use crate::encoding::{Encoding, decode, without_end_mark};
use crate::text::{counted, quoted, skipped};
use crate::{Contents, Error, Feature, ReadOptions, Value};

/// The most groups that inserts may repeat, beyond a few for each byte of the file.
const GROUP_LIMIT: usize = 20_000_000;
const GROUPS_PER_BYTE: usize = 4;
/// The numbers of colours that stand for that of the insert, for black or white, and for that of the layer.
const BY_BLOCK: i64 = 0;
const PLAIN: i64 = 7;
const BY_LAYER: i64 = 256;

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    walked(bytes, options, None, |walker| {
        let (mut found, bytes, document) = (Collector::new(options), walker.bytes, walker.document);
        (found.frame.unit, found.notes) = (Some(document.unit), walker.notes());
        let (mut features, fault) = (walker.features, |cause| groups::fault(bytes, 0, cause));
        let mut sheet = drawing::start(&mut features, walker.pen.curves, &mut found.notes);
        sheet.outlines = enclose(&mut features, options, &mut found.notes).map_err(fault)?;
        if features.is_empty() && !document.entities.is_empty() {
            let reasons: String = found.notes.iter().map(|note| format!("; {note}")).collect();
            return Err(fault(format!("the model, seen from above, has no closed outline{reasons}")));
        }
        Ok(drawing::finish(features, sheet, found))
    })
}

type Lines = Vec<Vec<[f64; 2]>>;

/// The lines of all layers, hidden ones too, and notes on what was skipped.
pub(super) fn lines(
    bytes: &[u8],
    options: &ReadOptions,
    division: Division,
) -> Result<(Lines, Vec<String>), Error> {
    walked(bytes, options, Some(division), |mut walker| {
        // That all layers are read is no news to a model's author.
        walker.layers.clear();
        let fills = walker.features.iter().filter(|feature| !feature.region.is_empty()).count();
        let notes = walker.notes().into_iter().chain(skipped(fills, "fill", "as OpenSCAD does")).collect();
        Ok((walker.features.into_iter().flat_map(|feature| feature.paths).collect(), notes))
    })
}

fn walked<T>(
    bytes: &[u8],
    options: &ReadOptions,
    division: Option<Division>,
    finish: impl FnOnce(Walker) -> Result<T, Error>,
) -> Result<T, Error> {
    if matches!(bytes, [b'A', b'C', b'1', b'0', ..]) {
        return Err(groups::fault(bytes, 0, "this is a DWG file; save it as DXF"));
    }
    // Without a byte-order mark, the header tells how names are decoded.
    let is_marked = encoding_rs::Encoding::for_bom(bytes).is_some();
    let bytes = match bytes {
        _ if is_marked => decode(bytes),
        _ if bytes.starts_with(BINARY_MARK) => bytes.into(),
        _ => without_end_mark(bytes).into(),
    };
    let groups = groups::read(&bytes)?;
    let document = Document::new(&bytes, &groups, is_marked.then_some(Encoding::UTF_8))?;
    let mut walker = Walker {
        bytes: &bytes,
        document: &document,
        accuracy: options.accuracy.filter(|&accuracy| accuracy > 0.0),
        thin: 0,
        chosen: options.layer_names().map(str::to_uppercase).collect(),
        pen: Pen::new(options.accuracy, bytes.len()),
        features: Vec::new(),
        visited: 0,
        layers: BTreeSet::new(),
        hidden: BTreeSet::new(),
        skipped: BTreeMap::new(),
    };
    walker.pen.division = division;
    let mut in_model = document.entities.iter().filter(|entity| !entity.record.has(67, 1));
    let model = Look { layer: "0".to_owned(), colour: Value::Integer(PLAIN) };
    in_model.try_for_each(|entity| walker.visit(entity, &Placement::identity(), &model, 0))?;

    let known: BTreeSet<_> = walker.layers.iter().map(|name| name.to_uppercase()).collect();
    let is_known = |name: &String| known.contains(name) || document.layers.contains_key(name);
    if let Some(name) = options.layer_names().find(|name| !is_known(&name.to_uppercase())) {
        return Err(Error::no_layer(name, walker.layers.iter().map(String::as_str)));
    }
    finish(walker)
}

/// What the entities of a block may take over from its insert.
struct Look {
    layer: String,
    /// The number of one of DXF's colours, or else a true colour as CSS spells it.
    colour: Value,
}

/// That of an entity or a layer. A layer that is off has a negative number.
fn colour_of(record: Record) -> Value {
    match record.number(420, f64::NAN) {
        Ok(rgb) if rgb.is_finite() => Value::Text(format!("#{:06x}", rgb as i64 & 0xff_ffff)),
        _ => {
            Value::Integer(record.number(62, BY_LAYER as f64).map_or(BY_LAYER, |number| number.abs() as i64))
        }
    }
}

/// What is within at least one of the rings and, if only the `outermost` part counts, within no second.
fn covered(rings: &[Subpath], outermost: bool) -> Result<Region, planar::Error> {
    let mut regions = Vec::from_iter(rings.iter().map(|ring| Region::from_ring(ring.points.iter().copied())));
    let options = planar::Options::default();
    if outermost {
        let cells = Subdivision::new(&regions, &options)?.overlay()?.into_iter();
        regions = cells.filter(|cell| cell.covering.len() == 1).map(|cell| cell.region).collect();
    }
    planar::boolean(
        Operation::Union,
        [&regions.iter().flat_map(Region::polygons).collect::<Region>()],
        &options,
    )
}

struct Walker<'a> {
    bytes: &'a [u8],
    document: &'a Document<'a>,
    accuracy: Option<f64>,
    /// How many polylines have a width that was left out.
    thin: usize,
    /// The layers that were asked for, in upper case.
    chosen: Vec<String>,
    pen: Pen,
    features: Vec<Feature>,
    /// How many groups.
    visited: usize,
    /// All that have entities.
    layers: BTreeSet<String>,
    hidden: BTreeSet<String>,
    /// How many entities of each kind.
    skipped: BTreeMap<&'a [u8], usize>,
}

impl<'a> Walker<'a> {
    fn notes(&self) -> Vec<String> {
        let listed = |items: &mut dyn Iterator<Item = String>| items.take(10).collect::<Vec<_>>().join(", ");
        let names = |layers: Vec<&String>| listed(&mut layers.into_iter().map(quoted));
        let kinds = listed(&mut self.skipped.iter().map(|(kind, count)| format!("{count} {}", quoted(kind))));
        let shown: Vec<_> = self.layers.difference(&self.hidden).collect();
        let notes = [
            (shown.len() > 1 && self.chosen.is_empty())
                .then(|| format!("read the layers {} together", names(shown))),
            (!self.hidden.is_empty())
                .then(|| format!("skipped the hidden layers {}", names(self.hidden.iter().collect()))),
            (self.thin > 0).then(|| {
                format!("took {} with a very small width for lines", counted(self.thin, "polyline"))
            }),
            (!kinds.is_empty()).then(|| format!("skipped entities that are no curves: {kinds}")),
        ];
        notes.into_iter().flatten().collect()
    }

    fn spend(&mut self, record: Record, groups: usize, depth: usize) -> Result<(), Error> {
        self.visited = self.visited.saturating_add(groups);
        let limit = GROUP_LIMIT.saturating_add(self.bytes.len().saturating_mul(GROUPS_PER_BYTE));
        if depth > DEPTH_LIMIT {
            Err(self.fault(
                record,
                format!("blocks nest past the limit of {DEPTH_LIMIT}; does one insert itself?"),
            ))
        } else if self.visited > limit {
            Err(self.fault(record, format!("blocks expand the drawing past the limit of {limit} values")))
        } else {
            Ok(())
        }
    }

    fn fault(&self, record: Record, cause: String) -> Error {
        groups::fault(
            self.bytes,
            record.first().at,
            format!("in this {}, {cause}", quoted(record.first().text)),
        )
    }

    /// Within a block, the layer `0` stands for that of the insert.
    fn visit(
        &mut self,
        entity: &'a Entity,
        placement: &Placement,
        outer: &Look,
        depth: usize,
    ) -> Result<(), Error> {
        let (record, document) = (entity.record, self.document);
        let names = [2, 8].map(|code| record.text(code).map_or(0, <[u8]>::len)).iter().sum::<usize>()
            + outer.layer.len();
        let groups = entity.vertices.iter().chain([&record]).map(|record| record.0.len()).sum::<usize>();
        self.spend(record, groups + names / 16, depth)?;
        let layer = Some(document.name(record, 8)).filter(|name| !name.is_empty() && name != "0");
        let layer = layer.unwrap_or_else(|| outer.layer.clone());
        let key = layer.to_uppercase();
        let entry = document.layers.get(&key);
        let is_frozen = entry.is_some_and(|entry| entry.has(70, 1));
        // A negative colour turns a layer off, and the code 290 tells whether it is printed.
        let is_off = entry.is_some_and(|it| {
            it.number(62, 0.0).is_ok_and(|colour| colour < 0.0) || it.number(290, 1.0) == Ok(0.0)
        });
        let is_insert = record.first().is("INSERT");
        let is_hidden = self.pen.division.is_none()
            && !self.chosen.contains(&key)
            && (is_frozen || (!is_insert && (is_off || key == "DEFPOINTS")));
        let colour = match colour_of(record) {
            Value::Integer(BY_BLOCK) => outer.colour.clone(),
            Value::Integer(BY_LAYER..) => entry.map_or(Value::Integer(PLAIN), |&entry| colour_of(entry)),
            own => own,
        };
        if record.has(60, 1) {
            return Ok(());
        } else if is_insert && !is_hidden {
            return self.insert(record, placement, &Look { layer, colour }, depth);
        }
        self.layers.insert(layer.clone());
        if is_hidden && self.chosen.is_empty() {
            self.hidden.insert(layer);
        } else if self.chosen.is_empty() || self.chosen.contains(&key) {
            self.draw(entity, placement, Look { layer, colour })
                .map_err(|cause| self.fault(record, cause))?;
        }
        Ok(())
    }

    fn draw(&mut self, entity: &'a Entity, placement: &Placement, look: Look) -> Result<(), String> {
        let drawn = entities::trace(entity, placement, &mut self.pen)?;
        let (subpaths, mut feature) = (self.pen.take()?, Feature::default());
        match drawn {
            Drawn::Nothing => *self.skipped.entry(entity.record.first().text).or_default() += 1,
            Drawn::Lines | Drawn::ThinLines => {
                feature.paths.extend(subpaths.into_iter().filter_map(Subpath::into_path))
            }
            Drawn::Alternating => feature.region = filled(&subpaths, FillRule::EvenOdd)?,
            Drawn::Outermost | Drawn::Pieces => {
                feature.region =
                    covered(&subpaths, drawn == Drawn::Outermost).map_err(|error| error.to_string())?
            }
        }
        self.thin += usize::from(drawn == Drawn::ThinLines);
        feature.attributes.push((LAYER.to_owned(), Value::Text(look.layer)));
        let is_plain = matches!(look.colour, Value::Integer(BY_BLOCK | PLAIN | BY_LAYER..));
        if !feature.region.is_empty() {
            feature
                .attributes
                .push((FILL.to_owned(), if is_plain { Value::Integer(PLAIN) } else { look.colour }));
        } else if !is_plain {
            feature.attributes.push((STROKE.to_owned(), look.colour));
        }
        self.features.extend(Some(feature).filter(|it| !it.is_empty()));
        Ok(())
    }

    fn insert(
        &mut self,
        record: Record<'a>,
        outer: &Placement,
        look: &Look,
        depth: usize,
    ) -> Result<(), Error> {
        let name = self.document.name(record, 2);
        let missing = |cause: &str| self.fault(record, format!("the block {} {cause}", quoted(&name)));
        let block =
            self.document.blocks.get(&name.to_uppercase()).ok_or_else(|| missing("is not defined"))?;
        if block.record.has(70, 4) && block.entities.is_empty() {
            return Err(missing("is in another file; bind it to this one"));
        }
        let array = Array::of(record, block.record).map_err(|cause| self.fault(record, cause))?;
        let boundary =
            clipping::boundary(self.document, record).map_err(|cause| self.fault(record, cause))?;
        let ([columns, rows], start) = (array.counts, self.features.len());
        self.spend(
            record,
            columns.saturating_mul(rows).saturating_mul(4).saturating_add(block.record.0.len()),
            depth,
        )?;
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let step = Vector3::new(array.steps[0] * column as f64, array.steps[1] * row as f64, 0.0);
            let placement = outer * array.whole * array.copy.append_translation(&step);
            block.entities.iter().try_for_each(|entity| self.visit(entity, &placement, look, depth + 1))?;
        }
        if let Some(corners) = boundary {
            self.spend(record, corners.len() + 16 * (self.features.len() - start), depth)?;
            let placement = outer * array.whole * array.copy;
            let window =
                Region::from_ring(corners.into_iter().map(|corner| seen_from_above(&placement, corner)));
            let shown = clipping::clipped(self.features.split_off(start), &window, self.accuracy);
            let shown = shown.map_err(|cause| self.fault(record, cause))?;
            self.features.extend(shown);
        }
        Ok(())
    }
}

/// The copies that an insert makes, in columns and rows. Those turn with it, but are not scaled.
struct Array {
    whole: Placement,
    copy: Placement,
    counts: [usize; 2],
    steps: [f64; 2],
}

impl Array {
    fn of(insert: Record, block: Record) -> Result<Self, String> {
        let [sin, cos] = sin_cos_degrees(insert.number(50, 0.0)?);
        let mut turn = Placement::identity();
        (turn.m11, turn.m12, turn.m21, turn.m22) = (cos, -sin, sin, cos);
        let scale = Vector3::new(insert.number(41, 1.0)?, insert.number(42, 1.0)?, insert.number(43, 1.0)?);
        Ok(Self {
            whole: own_plane(insert)? * turn.append_translation(&insert.point(10)?),
            copy: Placement::new_nonuniform_scaling(&scale).prepend_translation(&-block.point(10)?),
            counts: [insert.number(70, 1.0)?, insert.number(71, 1.0)?]
                .map(|count| count.clamp(1.0, 1e9) as usize),
            steps: [insert.number(44, 0.0)?, insert.number(45, 0.0)?],
        })
    }
}
