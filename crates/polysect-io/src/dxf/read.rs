//! Walks over the entities of the model, and into the blocks that they insert.

use std::collections::{BTreeMap, BTreeSet};

use polysect_geometry::FillRule;
use polysect_geometry::nalgebra::Vector3;
use polysect_geometry::sin_cos_degrees;

use super::document::{Document, Entity};
use super::entities::{self, Placement, own_plane};
use super::groups::{self, BINARY_MARK, Record};
use crate::collector::{Collector, DEPTH_LIMIT};
use crate::drawing::{Pen, Subpath, enclose, filled};
use crate::encoding::{Encoding, decode, without_end_mark};
use crate::text::quoted;
use crate::{Contents, Error, Feature, ReadOptions, Value};

/// The most groups that inserts may repeat, beyond a few for each byte of the file.
const GROUP_LIMIT: usize = 20_000_000;
const GROUPS_PER_BYTE: usize = 4;

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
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
        has_attributes: options.gives_layer(),
        chosen: options.layer_names().map(str::to_uppercase).collect(),
        pen: Pen::new(options.accuracy, bytes.len()),
        features: Vec::new(),
        visited: 0,
        layers: BTreeSet::new(),
        hidden: BTreeSet::new(),
        skipped: BTreeMap::new(),
    };
    let mut in_model = document.entities.iter().filter(|entity| !entity.record.has(67, 1));
    in_model.try_for_each(|entity| walker.visit(entity, &Placement::identity(), "0", 0))?;

    let mut found = Collector::new(options);
    let known: BTreeSet<_> = walker.layers.iter().map(|name| name.to_uppercase()).collect();
    let is_known = |name: &String| known.contains(name) || document.layers.contains_key(name);
    if let Some(name) = options.layer_names().find(|name| !is_known(&name.to_uppercase())) {
        return Err(Error::no_layer(name, walker.layers.iter().map(String::as_str)));
    }
    (found.frame.unit, found.notes) = (Some(document.unit), walker.notes());
    let (mut features, fault) = (walker.features, |cause| groups::fault(&bytes, 0, cause));
    enclose(&mut features, options, &mut found.notes).map_err(fault)?;
    if features.is_empty() && !document.entities.is_empty() {
        let reasons: String = found.notes.iter().map(|note| format!("; {note}")).collect();
        return Err(fault(format!("the model, seen from above, has no closed outline{reasons}")));
    }
    features.into_iter().for_each(|feature| found.add_feature(feature));
    Ok(found.finish())
}

struct Walker<'a> {
    bytes: &'a [u8],
    document: &'a Document<'a>,
    has_attributes: bool,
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
        outer_layer: &str,
        depth: usize,
    ) -> Result<(), Error> {
        let (record, document) = (entity.record, self.document);
        let names = [2, 8].map(|code| record.text(code).map_or(0, <[u8]>::len)).iter().sum::<usize>()
            + outer_layer.len();
        let groups = entity.vertices.iter().chain([&record]).map(|record| record.0.len()).sum::<usize>();
        self.spend(record, groups + names / 16, depth)?;
        let layer = Some(document.name(record, 8)).filter(|name| !name.is_empty() && name != "0");
        let layer = layer.unwrap_or_else(|| outer_layer.to_owned());
        let key = layer.to_uppercase();
        let entry = document.layers.get(&key);
        let is_frozen = entry.is_some_and(|entry| entry.has(70, 1));
        // A negative colour turns a layer off, and the code 290 tells whether it is printed.
        let is_off = entry.is_some_and(|it| {
            it.number(62, 0.0).is_ok_and(|colour| colour < 0.0) || it.number(290, 1.0) == Ok(0.0)
        });
        let is_insert = record.first().is("INSERT");
        let is_hidden =
            !self.chosen.contains(&key) && (is_frozen || (!is_insert && (is_off || key == "DEFPOINTS")));
        if record.has(60, 1) {
            return Ok(());
        } else if is_insert && !is_hidden {
            return self.insert(record, placement, &layer, depth);
        }
        self.layers.insert(layer.clone());
        if is_hidden && self.chosen.is_empty() {
            self.hidden.insert(layer);
        } else if self.chosen.is_empty() || self.chosen.contains(&key) {
            self.draw(entity, placement, layer).map_err(|cause| self.fault(record, cause))?;
        }
        Ok(())
    }

    fn draw(&mut self, entity: &'a Entity, placement: &Placement, layer: String) -> Result<(), String> {
        let kind = entity.record.first();
        if !entities::trace(entity, placement, &mut self.pen)? {
            *self.skipped.entry(kind.text).or_default() += 1;
            return Ok(());
        }
        let subpaths = self.pen.take()?;
        let attributes =
            Vec::from_iter(self.has_attributes.then(|| ("layer".to_owned(), Value::Text(layer))));
        let feature = if kind.is("HATCH") {
            Feature::of_region(filled(&subpaths, FillRule::EvenOdd)?, attributes)
        } else {
            Feature::of_paths(subpaths.into_iter().filter_map(Subpath::into_path).collect(), attributes)
        };
        self.features.extend(Some(feature).filter(|it| !it.is_empty()));
        Ok(())
    }

    fn insert(
        &mut self,
        record: Record<'a>,
        outer: &Placement,
        layer: &str,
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
        let [columns, rows] = array.counts;
        self.spend(
            record,
            columns.saturating_mul(rows).saturating_mul(4).saturating_add(block.record.0.len()),
            depth,
        )?;
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let step = Vector3::new(array.steps[0] * column as f64, array.steps[1] * row as f64, 0.0);
            let placement = outer * array.whole * array.copy.append_translation(&step);
            block.entities.iter().try_for_each(|entity| self.visit(entity, &placement, layer, depth + 1))?;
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
