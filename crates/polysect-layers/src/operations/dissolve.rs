//! The union of each group of features.

use std::collections::{HashMap, HashSet};

use polysect_geometry::Operation;
use polysect_planar as planar;
use polysect_spatial::Lists;

use super::aggregate::Aggregate;
use super::clip::{cut_lines, has_lines};
use super::error::Error;
use super::finish::finish_with;
use super::heights::Relief;
use super::tasks::each;
use super::tolerance::Snapped;
use crate::{Column, Feature, Kind, Layer, Value};
use polysect_planar::Options;

/// One feature for each combination of the values of some `keys`, in the order of first appearance.
///
/// It has the keys and the `aggregates` as its attributes. An aggregate has the name of its attribute or,
/// where that would be ambiguous, one such as `area_sum`. Groups without a geometry are left out.
///
/// ```
/// use polysect_layers::{Aggregate, Feature, Function, Layer, Options, Value, dissolve};
/// use polysect_geometry::Region;
///
/// let plot = |(x, owner, trees)| {
///     let attributes = vec![("owner".into(), Value::Integer(owner)), ("trees".into(), Value::Integer(trees))];
///     Feature::of_region(Region::rectangle([x, 0.0], [x + 1.0, 1.0]), attributes)
/// };
/// let plots = Layer::from_iter([(0.0, 7, 10), (1.0, 7, 5), (2.0, 9, 1)].map(plot));
/// let farms = dissolve(&plots, &["owner"], &[Aggregate::new("trees", Function::Sum)], &Options::default())?;
/// assert_eq!(farms.features[0].attribute("trees"), Some(&Value::Integer(15)));
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn dissolve(
    layer: &Layer,
    keys: &[&str],
    aggregates: &[Aggregate],
    options: &Options,
) -> Result<Layer, Error> {
    let (schema, features) = (layer.schema(), &layer.features);
    let column = |name: &str| match schema.iter().position(|column| column.name == name) {
        Some(at) => Ok((at, schema[at].clone())),
        // An empty file need not tell its columns.
        None if features.is_empty() => Ok((0, Column::new(name, Kind::Text))),
        None => Err(Error::NoAttribute {
            name: name.to_owned(),
            known: schema.iter().map(|column| column.name.clone()).collect(),
        }),
    };
    let mut seen = HashSet::new();
    let keys =
        keys.iter().filter(|&key| seen.insert(key)).map(|key| column(key)).collect::<Result<Vec<_>, _>>()?;
    let (mut known, mut groups) = (HashMap::new(), Vec::new());
    for feature in features {
        // The same for 1 and 1.0, but not for the text "1".
        let identity = |value: &Value| (matches!(value, Value::Text(_)), value.to_string());
        let identities: Vec<_> =
            keys.iter().map(|(at, key)| identity(feature.value(*at, &key.name))).collect();
        let count = known.len();
        groups.push(*known.entry(identities).or_insert(count));
    }
    let members = members_of(&groups, known.len());

    // Attributes come first, so that a misspelt name is told before the work.
    let mut columns = Vec::from_iter(keys.iter().map(|(_, key)| key.clone()));
    let keys_of = |first: &Feature| {
        Vec::from_iter(keys.iter().map(|(at, key)| (key.name.clone(), first.value(*at, &key.name).clone())))
    };
    let mut rows = Vec::from_iter(members.iter().map(|group| keys_of(&features[group[0]])));
    for (position, aggregate @ Aggregate { column: name, function }) in aggregates.iter().enumerate() {
        if aggregates[..position].contains(aggregate) {
            continue;
        }
        let (at, source) = column(name)?;
        let is_shared = keys.iter().any(|key| key.1.name == *name)
            || aggregates.iter().any(|other| other.column == *name && other != aggregate);
        let mut heading = if is_shared { format!("{name}_{}", function.name()) } else { name.clone() };
        while columns.iter().any(|column| column.name == heading) {
            heading += "_1";
        }
        for (row, group) in rows.iter_mut().zip(members.iter()) {
            let value =
                function.apply(source.kind, group.iter().map(|&member| features[member].value(at, name)));
            row.push((heading.clone(), value.ok_or_else(|| Error::NotNumbers(name.clone()))?));
        }
        columns.push(Column { kind: function.kind(source.kind), ..source.renamed(heading) });
    }
    let mut features = unite(features, &groups, members.len(), options)?;
    features.iter_mut().zip(rows).for_each(|(feature, row)| feature.attributes = row);
    features.retain(|feature| !feature.is_empty());
    Ok(Layer { features, columns, key: None })
}

fn members_of(groups: &[usize], count: usize) -> Lists<usize> {
    Lists::grouped(count, groups.iter().enumerate().map(|(at, &group)| (group as u32, at)))
}

/// The positions of each group's features, given a group below `count` for each feature.
pub(super) fn checked_members(
    features: &[Feature],
    groups: &[usize],
    count: usize,
) -> Result<Lists<usize>, Error> {
    if groups.len() != features.len() {
        return Err(Error::OutOfRange(groups.len().min(features.len())));
    }
    match groups.iter().find(|&&group| group >= count) {
        Some(&group) => Err(Error::OutOfRange(group)),
        None => Ok(members_of(groups, count)),
    }
}

/// The geometry of the union of each group. `groups` has each feature's group, which is below `count`.
///
/// Each group is one boolean, whose cost follows its result. Lines and points are gathered as they are,
/// but for those that the group's polygons cover.
///
/// ```
/// use polysect_layers::{Feature, Options, unite};
/// use polysect_geometry::Region;
///
/// let plots = [0.0, 1.0, 2.0].map(|x| Feature::from(Region::rectangle([x, 0.0], [x + 1.0, 1.0])));
/// assert_eq!(unite(&plots, &[0, 0, 1], 2, &Options::default())?[0].region.area(), 2.0);
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn unite(
    features: &[Feature],
    groups: &[usize],
    count: usize,
    options: &Options,
) -> Result<Vec<Feature>, Error> {
    let members = checked_members(features, groups, count)?;
    let Snapped { layers: [layer], options: mut planar } = Snapped::new([features], options)?;
    planar.keep_junctions = count > 1;
    let mut unions = each(count, |group| {
        let members = members[group].iter().map(|&at| &layer[at]);
        let region = match members.len() {
            0 => Default::default(),
            _ => planar::boolean(Operation::Union, members.clone().map(|it| &it.region), &planar)?,
        };
        let (mut lines, mut union, mut seen) = (Feature::default(), Feature::default(), HashSet::new());
        for member in members.filter(|member| has_lines(member)) {
            lines.paths.extend_from_slice(&member.paths);
            lines.points.extend(member.points.iter().filter(|point| seen.insert(point.map(f64::to_bits))));
        }
        if region.is_empty() {
            return Ok(lines);
        }
        cut_lines([(&lines, &mut union)].into_iter(), &region, true, &planar::Options::default())?;
        Ok(Feature { region, ..union })
    })?;
    let reliefs = each(count, |group| Ok(Relief::of(members[group].iter().map(|&at| &features[at]))))?;
    finish_with(&mut unions, |at| [reliefs[at].as_ref(), None], options)?;
    Ok(unions)
}
