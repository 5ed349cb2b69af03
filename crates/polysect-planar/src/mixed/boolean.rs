//! Booleans that keep lines and points, and clipping.

use polysect_geometry::tally::Rule;
use polysect_geometry::{FillRule, Location, Operation, Region};
use polysect_spatial::Extent;

use super::indexed::Indexed;
use crate::boolean::apply;
use crate::error::Error;
use crate::figure::{Collection, Figure};
use crate::options::Options;
use crate::subdivision::{Labelled, Subdivision};

/// The decomposition reads a polygon of fewer vertices about as fast as the index shortens it.
const LEAST_SHORTENED: usize = 48;

/// One operation on two figures. The result is the closure of the set that the operation gives.
///
/// So polygons that touch have their common border as their intersection, and a polygon less a line is that
/// polygon. Each point of the result is in one part only: no path lies in a polygon or along another path, and
/// no point lies on either. Paths keep their direction, and are divided wherever anything meets them. Polygons
/// keep the vertices at which the operands' borders meet. All of this still holds as the result is rounded.
///
/// ```
/// use polysect_planar::mixed::{Indexed, boolean};
/// use polysect_geometry::{Operation, Region};
///
/// let west = Region::rectangle([0.0, 0.0], [1.0, 3.0]);
/// let east = Region::rectangle([1.0, 1.0], [2.0, 5.0]);
/// let border = boolean(Operation::Intersection, &Indexed::new(&west)?, &Indexed::new(&east)?)?;
/// assert_eq!(border.paths, [[[1.0, 1.0], [1.0, 3.0]]]);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn boolean(operation: Operation, a: &Indexed, b: &Indexed) -> Result<Collection, Error> {
    match operation {
        Operation::Intersection => intersection(a, b, true),
        Operation::Difference => difference(a, [b]),
        _ => of_figures(operation, [a.figure(), b.figure()], true),
    }
}

/// The polygons of an intersection alone. That takes less time where borders touch.
pub fn shared_area(a: &Indexed, b: &Indexed) -> Result<Region, Error> {
    Ok(intersection(a, b, false)?.region)
}

/// What any number of figures leave of one, rounded once. Its parts are as for [`boolean`].
pub fn difference<'a>(
    a: &Indexed,
    others: impl IntoIterator<Item = &'a Indexed<'a>>,
) -> Result<Collection, Error> {
    let mut near = Collection::default();
    for other in others.into_iter().filter(|other| other.extent().meets(a.extent())) {
        if is_small(other) {
            near.append(other.figure());
            continue;
        }
        match other.covers_box(a.extent(), FillRule::Auto) {
            Some(true) => return Ok(Collection::default()),
            Some(false) => {}
            None => near.append(other.near(|extent| a.may_meet(extent)).figure()),
        }
    }
    if near.is_empty() {
        alone(a.figure())
    } else {
        of_figures(Operation::Difference, [a.figure(), near.figure()], true)
    }
}

fn intersection(a: &Indexed, b: &Indexed, wants_contacts: bool) -> Result<Collection, Error> {
    if !a.extent().meets(b.extent()) {
        return Ok(Collection::default());
    }
    let (small, large) = if a.size() > b.size() { (b, a) } else { (a, b) };
    if !(is_small(a) && is_small(b))
        && let Some(is_covered) = large.covers_box(small.extent(), FillRule::Auto)
    {
        return if is_covered { alone(small.figure()) } else { Ok(Collection::default()) };
    }
    let near_a = (!is_small(a)).then(|| a.near(|extent| b.may_meet(extent)));
    let near_b = (!is_small(b)).then(|| b.near(|extent| a.may_meet(extent)));
    let figures =
        [near_a.as_ref().map_or(a.figure(), Figure::from), near_b.as_ref().map_or(b.figure(), Figure::from)];
    of_figures(Operation::Intersection, figures, wants_contacts)
}

fn is_small(operand: &Indexed) -> bool {
    operand.size() < LEAST_SHORTENED && operand.figure().is_only_polygons()
}

/// What any of the figures covers, rounded once. Its parts are as for [`boolean`].
///
/// ```
/// use polysect_planar::{Figure, mixed};
///
/// let there = [vec![[0.0, 0.0], [3.0, 4.0]]];
/// let back = [vec![[3.0, 4.0], [0.0, 0.0]]];
/// let street = mixed::union([&there, &back].map(|paths| Figure::default().with_paths(paths)))?;
/// assert_eq!(street.paths, there);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn union<'a>(figures: impl IntoIterator<Item = Figure<'a>>) -> Result<Collection, Error> {
    let figures = Vec::from_iter(figures);
    if figures.iter().all(|figure| figure.is_only_polygons()) {
        let regions = figures.iter().filter_map(|figure| figure.region);
        return crate::boolean(Operation::Union, regions, &with_junctions()).map(Collection::from);
    }
    let mut all = Collection::default();
    figures.into_iter().for_each(|figure| all.append(figure));
    alone(Indexed::new(&all)?.figure())
}

/// The paths and points of a figure that are in a mask's polygons, boundary included, or else `outside` them.
///
/// Unlike [`boolean`], this cuts each path alone and only at the mask: where paths cross or retrace each
/// other, they stay as they are. So the cost is the sum of what each would cost by itself.
///
/// ```
/// use polysect_planar::Figure;
/// use polysect_planar::mixed::{Indexed, clip};
/// use polysect_geometry::{FillRule, Region};
///
/// let park = Region::rectangle([0.0, 0.0], [2.0, 2.0]);
/// let walk = [vec![[-1.0, 1.0], [1.0, 1.0], [-1.0, 1.0]]];
/// let inside = clip(Figure::default().with_paths(&walk), &Indexed::new(&park)?, FillRule::Auto, false)?;
/// assert_eq!(inside.paths, [[[0.0, 1.0], [1.0, 1.0], [0.0, 1.0]]]);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn clip(figure: Figure, mask: &Indexed, fill: FillRule, outside: bool) -> Result<Collection, Error> {
    let options = Options::default().with_fill(fill);
    let mut kept = Collection::default();
    for path in figure.paths.chunks(1) {
        let own = Indexed::new(Figure::default().with_paths(path))?;
        if let Some(is_covered) = mask.covers_box(own.extent(), fill) {
            let mut whole = path[0].clone();
            whole.dedup();
            kept.paths.extend((is_covered != outside && whole.len() > 1).then_some(whole));
        } else {
            let near = mask.near(|extent| own.may_meet(extent));
            let both = Subdivision::with_paths([&near.region], path, &options)?;
            kept.paths.extend(if outside { both.paths_outside() } else { both.paths_inside() }.concat());
        }
    }
    for &point in figure.points {
        let spot = Extent::point(point);
        let is_covered = match mask.covers_box(&spot, fill) {
            Some(is_covered) => is_covered,
            None => {
                let near = mask.near(|extent| extent.meets(&spot));
                Subdivision::new([&near.region], &options)?.locator().locate(point) != Location::Outside
            }
        };
        kept.points.extend((is_covered != outside).then_some(point));
    }
    Ok(kept)
}

/// A neighbour that is not among the operands may have its corner where their borders meet.
fn with_junctions() -> Options {
    Options { keep_junctions: true, ..Options::default() }
}

/// The union of one figure's parts.
fn alone(figure: Figure) -> Result<Collection, Error> {
    if figure.is_only_polygons() {
        return crate::boolean(Operation::Union, figure.region, &with_junctions()).map(Collection::from);
    } else if figure.corners().is_empty() && figure.paths.is_empty() && figure.points.len() == 1 {
        return Ok(Collection { points: figure.points.to_vec(), ..Collection::default() });
    }
    Labelled::new([figure, Figure::default()], FillRule::Auto)?.select(Operation::Union)
}

/// Polygons have a line or a point in their result only if it is an intersection and their borders touch.
/// The decomposition is several times as fast as the sweep, and tells whether they may.
fn of_figures(operation: Operation, [a, b]: [Figure; 2], wants_contacts: bool) -> Result<Collection, Error> {
    let swept = || Labelled::new([a, b], FillRule::Auto);
    if !(a.is_only_polygons() && b.is_only_polygons()) {
        return swept()?.select(operation);
    }
    let empty = (a.region.is_none() || b.region.is_none()).then(Region::new);
    let regions = Vec::from_iter([a, b].iter().filter_map(|figure| figure.region.or(empty.as_ref())));
    let (region, may_touch) = apply(Rule::Operation(operation), &regions, &with_junctions())?;
    if may_touch && wants_contacts && operation == Operation::Intersection {
        let labelled = swept()?;
        if labelled.has_lower_parts(operation) {
            return labelled.select(operation);
        }
    }
    Ok(region.into())
}
