//! The overlay of two layers, pair by pair.

use std::collections::HashSet;

use polysect_geometry::{Operation, Region};
use polysect_planar as planar;
use polysect_spatial::{Lists, map_each};

use super::clip::{cut_lines, has_lines};
use super::error::Error;
use super::finish::{Reliefs, finish_with};
use super::pairs::Side;
use super::tasks::{Index, each};
use super::tolerance::Snapped;
use crate::{Column, Feature, Layer, Value};
use polysect_planar::Options;

/// Which rows an overlay has.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    strum::EnumMessage,
    strum::EnumString,
    strum::VariantArray,
    strum::VariantNames,
)]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
#[non_exhaustive]
pub enum How {
    /// One for each pair of features that overlap.
    Intersection,
    /// Those, and what is left of each feature of both layers.
    Union,
    /// Those, and what is left of each feature of the first layer.
    Identity,
    /// Only what is left of the first layer.
    Difference,
    /// Only what is left of both layers.
    #[strum(to_string = "symmetric_difference", serialize = "symmetric-difference")]
    SymmetricDifference,
}

/// Where a row of an overlay comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The position of its feature in the first layer, if it has one.
    pub a: Option<usize>,
    /// The same for the second.
    pub b: Option<usize>,
}

/// An overlay with the attributes of both layers. A name that both have gets `_1` and `_2` after it.
///
/// The pairs come first, in order, and then what is left of `a` and of `b`. Lines and points are cut by the
/// other layer's polygons. The crate's first page has an example.
pub fn overlay(a: &Layer, b: &Layer, how: How, options: &Options) -> Result<Layer, Error> {
    let (mut features, rows) = overlay_rows([&a.features, &b.features], how, options)?;
    if how == How::Difference {
        for (feature, own) in features.iter_mut().zip(rows.iter().filter_map(|row| a.features.get(row.a?))) {
            (feature.id, feature.attributes) = (own.id.clone(), own.attributes.clone());
        }
        return Ok(Layer { features, columns: a.schema(), key: a.key.clone() });
    }
    let layers = [a, b].map(Layer::with_ids_as_attribute);
    let schemas = layers.each_ref().map(|layer| layer.schema());
    let columns = joined(&schemas);
    for (feature, row) in features.iter_mut().zip(rows) {
        let values = [row.a, row.b].into_iter().enumerate().flat_map(|(side, source)| {
            let source = source.map(|at| &layers[side].features[at]);
            let columns = schemas[side].iter().enumerate();
            columns
                .map(move |(at, column)| source.map_or(Value::Null, |it| it.value(at, &column.name).clone()))
        });
        feature.attributes = columns.iter().map(|column| column.name.clone()).zip(values).collect();
    }
    Ok(Layer { features, columns, key: None })
}

fn joined(schemas: &[Vec<Column>; 2]) -> Vec<Column> {
    let names = schemas.each_ref().map(|columns| columns.iter().map(|it| &it.name).collect::<HashSet<_>>());
    let mut taken: HashSet<String> = names.iter().flatten().map(|&name| name.clone()).collect();
    let mut columns = Vec::new();
    for (side, column) in (0..2).flat_map(|side| schemas[side].iter().map(move |column| (side, column))) {
        let mut name = column.name.clone();
        while names[1 - side].contains(&column.name) && !taken.insert(name.clone()) {
            name += ["_1", "_2"][side];
        }
        columns.push(column.renamed(name));
    }
    columns
}

/// The geometry of each row of an [`overlay`], and where it comes from.
///
/// ```
/// use polysect_layers::{Feature, How, Options, overlay_rows};
/// use polysect_geometry::Region;
///
/// let [a, b] = [0.0, 1.0].map(|x| [Feature::from(Region::rectangle([x, x], [x + 2.0, x + 2.0]))]);
/// let (shapes, rows) = overlay_rows([&a, &b], How::Identity, &Options::default())?;
/// assert_eq!((shapes[1].region.area(), rows[1].a, rows[1].b), (3.0, Some(0), None));
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn overlay_rows(
    sources: [&[Feature]; 2],
    how: How,
    options: &Options,
) -> Result<(Vec<Feature>, Vec<Row>), Error> {
    let Snapped { layers: [a, b], options: planar } = Snapped::new(sources, options)?;
    let (mut first, mut second) = (Side::new(&a, &planar)?, Side::new(&b, &planar)?);
    let index = Index::new(&second.extents);
    let partners = each(a.len(), |i| Ok(index.meeting(&first.extents[i])))?;
    let mut pairs: Vec<_> =
        (0..).zip(partners).flat_map(|(i, list)| list.into_iter().map(move |j| [i, j])).collect();
    if how != How::Difference {
        first.prepare(&second, pairs.iter().copied())?;
    }
    second.prepare(&first, pairs.iter().map(|&[i, j]| [j, i]))?;

    let (mut shapes, mut rows) = (Vec::new(), Vec::new());
    if matches!(how, How::Intersection | How::Union | How::Identity) {
        shapes = each(pairs.len(), |at| {
            first.operand(pairs[at][0]).intersection(second.operand(pairs[at][1])).map(Feature::from)
        })?;
        rows.extend(pairs.iter().map(|&[i, j]| Row { a: Some(i), b: Some(j) }));
        add_lines(&mut shapes, pairs.iter().map(|&[i, j]| (&a[i], j)), &b, &planar)?;
        add_lines(&mut shapes, pairs.iter().map(|&[i, j]| (&b[j], i)), &a, &planar)?;
        let mut overlaps = shapes.iter().map(|shape| !shape.region.is_empty());
        pairs.retain(|_| overlaps.next() == Some(true));
    }
    if how != How::Intersection {
        shapes.extend(rests([&a, &b], [&first, &second], pairs.iter().copied(), &planar)?);
        rows.extend((0..a.len()).map(|i| Row { a: Some(i), b: None }));
    }
    if matches!(how, How::Union | How::SymmetricDifference) {
        shapes.extend(rests([&b, &a], [&second, &first], pairs.iter().map(|&[i, j]| [j, i]), &planar)?);
        rows.extend((0..b.len()).map(|j| Row { a: None, b: Some(j) }));
    }

    let reliefs = [Reliefs::of(sources[0])?, Reliefs::of(sources[1])?];
    let of_row =
        |at: usize| [rows[at].a.and_then(|i| reliefs[0].get(i)), rows[at].b.and_then(|j| reliefs[1].get(j))];
    finish_with(&mut shapes, of_row, options)?;
    let mut is_kept = shapes.iter().map(|shape| !shape.is_empty());
    rows.retain(|_| is_kept.next() == Some(true));
    shapes.retain(|shape| !shape.is_empty());
    Ok((shapes, rows))
}

/// Adds to each shape the lines and points of its source that are in one of the `masks`, mask by mask.
fn add_lines<'a>(
    shapes: &mut [Feature],
    sources: impl Iterator<Item = (&'a Feature, usize)>,
    masks: &[Feature],
    options: &planar::Options,
) -> Result<(), Error> {
    let mut jobs: Vec<_> = sources.zip(shapes).filter(|((source, _), _)| has_lines(source)).collect();
    jobs.sort_by_key(|((_, mask), _)| *mask);
    let groups =
        jobs.chunk_by_mut(|a, b| a.0.1 == b.0.1).filter(|group| !masks[group[0].0.1].region.is_empty());
    let cut = |group: &mut [((&Feature, usize), &mut Feature)]| {
        let (mask, mut parts) = (&masks[group[0].0.1].region, vec![Feature::default(); group.len()]);
        cut_lines(group.iter().map(|job| job.0.0).zip(&mut parts), mask, false, options)?;
        for ((_, shape), part) in group.iter_mut().zip(parts) {
            shape.paths.extend(part.paths);
            shape.points.extend(part.points);
        }
        Ok(())
    };
    map_each(groups.collect(), cut).into_iter().collect()
}

/// What the other layer leaves of each feature. The `pairs` include all whose polygons overlap.
fn rests(
    [own, other]: [&[Feature]; 2],
    sides: [&Side; 2],
    pairs: impl Iterator<Item = [usize; 2]> + Clone,
    options: &planar::Options,
) -> Result<Vec<Feature>, Error> {
    let partners = Lists::grouped(own.len(), pairs.map(|[at, partner]| (at as u32, partner)));
    let mut rests = each(own.len(), |at| {
        let others = partners[at].iter().map(|&partner| sides[1].operand(partner));
        sides[0].operand(at).difference(others).map(Feature::from)
    })?;
    if own.iter().any(has_lines) {
        let mask: Region = planar::boolean(Operation::Union, other.iter().map(|it| &it.region), options)?;
        cut_lines(own.iter().zip(&mut rests), &mask, true, &planar::Options::default())?;
    }
    Ok(rests)
}
