//! Operations on features that keep lines and points, as [`polysect_planar::mixed`] does, on all threads.
//!
//! The operations beside this module are regularised: polygons that only touch share nothing there, and lines
//! do not act on each other. Here they give the border or the crossing that they share.
//!
//! ```
//! use polysect_layers::{Feature, How, Options, mixed};
//!
//! let road = |from, to| [Feature::of_paths(vec![vec![from, to]], Vec::new())];
//! let (high, mill) = (road([0.0, 1.0], [4.0, 1.0]), road([3.0, 0.0], [3.0, 2.0]));
//! let junctions = mixed::overlay([&high, &mill], How::Intersection, None, &Options::default())?;
//! assert_eq!(junctions.shapes[0].points, [[3.0, 1.0]]);
//! # Ok::<(), polysect_layers::Error>(())
//! ```
//!
//! Each row is computed alone, from the features that it meets. A feature in many rows is indexed once.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use polysect_geometry::{FillRule, Operation};
use polysect_planar::mixed::{self, Dimension, Indexed, Matrix, Predicate};
use polysect_planar::{Collection, Figure, Options, Subdivision};
use polysect_spatial::Lists;

use super::error::{Error, require_length};
use super::finish::{Reliefs, drape};
use super::grid;
use super::heights::Relief;
use super::overlay::{How, Row};
use super::tasks::{Index, each, valid};
use super::tolerance::Snapped;
use crate::Feature;

impl Feature {
    /// Lends its polygons, lines and points to the 2D engine.
    pub fn figure(&self) -> Figure<'_> {
        Figure::from(&self.region).with_paths(&self.paths).with_points(&self.points)
    }
}

impl From<Collection> for Feature {
    fn from(Collection { region, paths, points }: Collection) -> Self {
        Self { paths, points, ..region.into() }
    }
}

/// The matrix of each pair of a position in `a` and one in `b`.
pub fn relate(layers: [&[Feature]; 2], pairs: &[[usize; 2]]) -> Result<Vec<Matrix>, Error> {
    each_pair(layers, pairs, |a, b| Ok(mixed::relate(a, b)?))
}

/// Whether a predicate holds for each pair of a position in `a` and one in `b`.
pub fn holds(
    predicate: Predicate,
    layers: [&[Feature]; 2],
    pairs: &[[usize; 2]],
) -> Result<Vec<bool>, Error> {
    each_pair(layers, pairs, |a, b| Ok(predicate.holds(a, b)?))
}

/// One boolean for each pair of a position in `a` and one in `b`.
///
/// With a grid, each pair is snap rounded together first, so what lies within a cell of the other touches it.
pub fn combine(
    operation: Operation,
    sources: [&[Feature]; 2],
    pairs: &[[usize; 2]],
    options: &Options,
) -> Result<Vec<Feature>, Error> {
    let [a, b] = as_read(sources, options)?;
    let mut results = each_pair([&a, &b], pairs, |a, b| {
        if options.grid == 0.0 {
            return Ok(mixed::boolean(operation, a, b)?.into());
        }
        let [a, b] = snap_rounded([a.figure(), b.figure()], options.grid)?;
        let mut result =
            [mixed::boolean(operation, &Indexed::new(a.figure())?, &Indexed::new(b.figure())?)?.into()];
        keep_on_grid(&mut result, options.grid)?;
        Ok(std::mem::take(&mut result[0]))
    })?;
    let reliefs = [Reliefs::of(sources[0])?, Reliefs::of(sources[1])?];
    drape(&mut results, |at| [0, 1].map(|side| reliefs[side].get(pairs[at][side])))?;
    Ok(results)
}

/// The union of each group. `groups` has each feature's group, which is below `count`.
pub fn unite(
    features: &[Feature],
    groups: &[usize],
    count: usize,
    options: &Options,
) -> Result<Vec<Feature>, Error> {
    let members = super::dissolve::checked_members(features, groups, count)?;
    let [layer] = as_read([features], options)?;
    let mut unions =
        each(count, |group| Ok(mixed::union(members[group].iter().map(|&at| layer[at].figure()))?.into()))?;
    keep_on_grid(&mut unions, options.grid)?;
    let reliefs = each(count, |group| Ok(Relief::of(members[group].iter().map(|&at| &features[at]))))?;
    drape(&mut unions, |at| [reliefs[at].as_ref(), None])?;
    Ok(unions)
}

/// The rows of an [`overlay`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Overlay {
    /// The geometry of each row. None is empty.
    pub shapes: Vec<Feature>,
    /// Where each comes from.
    pub rows: Vec<Row>,
    /// Whether any part was left out for its dimension.
    pub has_dropped_parts: bool,
}

/// A row for each pair of features that share a point, and then for what is left of `a` and of `b`, as `how` says.
///
/// With a `dimension`, only parts of that one are kept. Lines and points that meet nothing stay as they are.
pub fn overlay(
    sources: [&[Feature]; 2],
    how: How,
    dimension: Option<Dimension>,
    options: &Options,
) -> Result<Overlay, Error> {
    let layers = as_read(sources, options)?;
    let (a, b) = (indexed(&layers[0])?, indexed(&layers[1])?);
    let index = Index::new(&Vec::from_iter(b.iter().map(|it| *it.extent())));
    let partners = each(a.len(), |i| Ok(index.meeting(a[i].extent())))?;
    let mut pairs =
        Vec::from_iter((0..).zip(partners).flat_map(|(i, list)| list.into_iter().map(move |j| [i, j])));

    let has_dropped = AtomicBool::new(false);
    let kept = |mut parts: Collection| {
        let is_dropped = |own| dimension.is_some_and(|wanted| wanted != own);
        let had_area = is_dropped(Dimension::Area) && !std::mem::take(&mut parts.region).is_empty();
        let had_lines = is_dropped(Dimension::Line) && !std::mem::take(&mut parts.paths).is_empty();
        let had_points = is_dropped(Dimension::Point) && !std::mem::take(&mut parts.points).is_empty();
        if had_area || had_lines || had_points {
            has_dropped.store(true, Relaxed);
        }
        Feature::from(parts)
    };
    let mut shapes = Vec::new();
    let mut rows = Vec::new();
    if matches!(how, How::Intersection | How::Union | How::Identity) {
        // Once a contact is known to be dropped, no other need be found.
        let wants_only_area = || dimension == Some(Dimension::Area) && has_dropped.load(Relaxed);
        shapes = each(pairs.len(), |at| {
            let (a, b) = (&a[pairs[at][0]], &b[pairs[at][1]]);
            let is_polygonal = a.figure().is_only_polygons() && b.figure().is_only_polygons();
            Ok(kept(match is_polygonal && wants_only_area() {
                true => mixed::shared_area(a, b)?.into(),
                false => mixed::boolean(Operation::Intersection, a, b)?,
            }))
        })?;
        rows.extend(pairs.iter().map(|&[i, j]| Row { a: Some(i), b: Some(j) }));
        if dimension == Some(Dimension::Area) && a.iter().chain(&b).all(|it| it.figure().is_only_polygons()) {
            let mut overlaps = shapes.iter().map(|shape| !shape.is_empty());
            pairs.retain(|_| overlaps.next() == Some(true));
        }
    }
    if how != How::Intersection {
        shapes.extend(rests(&a, &b, pairs.iter().copied())?.into_iter().map(kept));
        rows.extend((0..a.len()).map(|i| Row { a: Some(i), b: None }));
    }
    if matches!(how, How::Union | How::SymmetricDifference) {
        shapes.extend(rests(&b, &a, pairs.iter().map(|&[i, j]| [j, i]))?.into_iter().map(kept));
        rows.extend((0..b.len()).map(|j| Row { a: None, b: Some(j) }));
    }

    keep_on_grid(&mut shapes, options.grid)?;
    let (mut shapes, rows): (Vec<_>, Vec<_>) =
        shapes.into_iter().zip(rows).filter(|row| !row.0.is_empty()).unzip();
    let reliefs = [Reliefs::of(sources[0])?, Reliefs::of(sources[1])?];
    drape(&mut shapes, |at| {
        [rows[at].a.and_then(|i| reliefs[0].get(i)), rows[at].b.and_then(|j| reliefs[1].get(j))]
    })?;
    Ok(Overlay { shapes, rows, has_dropped_parts: has_dropped.into_inner() })
}

/// What its partners leave of each feature.
fn rests(
    own: &[Indexed],
    others: &[Indexed],
    pairs: impl Iterator<Item = [usize; 2]> + Clone,
) -> Result<Vec<Collection>, Error> {
    let partners = Lists::grouped(own.len(), pairs.map(|[at, partner]| (at as u32, partner)));
    each(own.len(), |at| {
        let partners = partners[at].iter().map(|&partner| &others[partner]);
        let figure = own[at].figure();
        let mut meetings = partners.clone().map(|other| Predicate::Intersects.holds(&own[at], other));
        if figure.region.is_some_and(|region| !region.is_empty()) || meetings.any(|meets| meets != Ok(false))
        {
            return Ok(mixed::difference(&own[at], partners)?);
        }
        let mut whole = Collection::default();
        whole.append(figure);
        Ok(whole)
    })
}

/// The layers after their tolerance and their fill rule.
fn as_read<'a, const N: usize>(
    layers: [&'a [Feature]; N],
    options: &Options,
) -> Result<[Cow<'a, [Feature]>; N], Error> {
    require_length("grid", options.grid)?;
    let Snapped { mut layers, options } = Snapped::new(layers, options)?;
    for layer in layers.iter_mut().filter(|_| options.fill != FillRule::Auto) {
        *layer = valid(layer, options.fill)?.into();
    }
    Ok(layers)
}

fn indexed(features: &[Feature]) -> Result<Vec<Indexed<'_>>, Error> {
    each(features.len(), |at| Indexed::new(features[at].figure()).map_err(|_| Error::NotFinite(at)))
}

fn each_pair<T: Send>(
    [a, b]: [&[Feature]; 2],
    pairs: &[[usize; 2]],
    work: impl Fn(&Indexed, &Indexed) -> Result<T, Error> + Sync + Send,
) -> Result<Vec<T>, Error> {
    if let Some(&[i, j]) = pairs.iter().find(|&&[i, j]| i >= a.len() || j >= b.len()) {
        return Err(Error::OutOfRange(if i >= a.len() { i } else { j }));
    }
    let (a, b) = (indexed(a)?, indexed(b)?);
    each(pairs.len(), |at| work(&a[pairs[at][0]], &b[pairs[at][1]]))
}

/// Two figures on the grid, both bent through the cells in which any of their edges cross.
fn snap_rounded(figures: [Figure; 2], step: f64) -> Result<[Feature; 2], Error> {
    let [a, b] = [mixed::union([figures[0]])?, mixed::union([figures[1]])?];
    let paths = [a.paths.as_slice(), &b.paths].concat();
    let both = Subdivision::with_paths([&a.region, &b.region], &paths, &Default::default())?;
    let crossings = Collection { points: both.vertices().collect(), ..Collection::default() };
    let mut all = [a, b, crossings].map(Feature::from);
    grid::round(&mut all, step)?;
    let [a, b, _] = all;
    Ok([a, b])
}

/// Rounds results together to a grid, if they are not on it. Lines and points that so come to lie on other parts
/// of their feature go, which in rare cases makes a vertex that must be rounded in turn.
fn keep_on_grid(results: &mut [Feature], step: f64) -> Result<(), Error> {
    for _ in 0..grid::MOST_ROUNDS {
        if step == 0.0 || grid::holds(results, step) {
            return Ok(());
        }
        grid::round(results, step)?;
        let united = each(results.len(), |at| {
            let figure = results[at].figure();
            Ok((!figure.is_only_polygons()).then(|| mixed::union([figure])).transpose()?)
        })?;
        for (result, union) in results.iter_mut().zip(united) {
            if let Some(union) = union {
                *result = union.into();
            }
        }
    }
    Err(Error::Unsettled(grid::MOST_ROUNDS))
}
