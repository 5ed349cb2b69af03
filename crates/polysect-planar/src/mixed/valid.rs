//! Valid shapes from invalid ones, by the two methods that GEOS and JTS offer.

use polysect_geometry::{FillRule, Operation, Region};

use super::boolean::union;
use super::indexed::Indexed;
use crate::check::check;
use crate::error::Error;
use crate::figure::{Collection, Figure, Path, as_point};
use crate::matrix::Predicate;
use crate::options::Options;
use crate::subdivision::Labelled;

/// How [`make_valid`] reads polygons that are not valid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// Every edge stays, and counts once. A face is covered if the fewest edges between it and the outside are
    /// odd in number. Edges that so bound no polygon become paths, and rings without length points.
    #[default]
    Linework,
    /// Each ring covers all that it winds around. Holes are taken from their outline, but one that lies outside
    /// it becomes a polygon, and all polygons are united.
    Structure {
        /// Whether an outline without area becomes a path or a point, instead of nothing.
        keep_collapsed: bool,
    },
}

/// A valid shape that keeps what it can of a figure. Parts that are valid come back as they are.
///
/// ```
/// use polysect_planar::mixed::{Repair, make_valid};
/// use polysect_geometry::Region;
///
/// let mut squares = Region::rectangle([0.0, 0.0], [2.0, 2.0]);
/// squares.append(&Region::rectangle([1.0, 1.0], [3.0, 3.0]));
/// assert_eq!(make_valid(&squares, Repair::Linework)?.region.area(), 6.0);
/// assert_eq!(make_valid(&squares, Repair::Structure { keep_collapsed: true })?.region.area(), 7.0);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn make_valid<'a>(figure: impl Into<Figure<'a>>, method: Repair) -> Result<Collection, Error> {
    let figure = Indexed::new(figure)?.figure();
    let mut valid = match (figure.region, method) {
        (None, _) => Collection::default(),
        (Some(region), _) if check(region)?.is_empty() => region.clone().into(),
        (Some(region), Repair::Linework) => {
            let rings = Vec::from_iter(region.rings().map(closed));
            let linework = Figure::default().with_paths(&rings);
            Labelled::new([linework, Figure::default()], FillRule::Auto)?.select_by_depth()?
        }
        (Some(region), Repair::Structure { keep_collapsed }) => by_structure(region, keep_collapsed)?,
    };
    for path in figure.paths.iter().filter(|path| !path.is_empty()) {
        match as_point(path) {
            None => valid.paths.push(path.clone()),
            Some(_) if method == (Repair::Structure { keep_collapsed: false }) => {}
            Some(point) => valid.points.push(point),
        }
    }
    valid.points.extend_from_slice(figure.points);
    Ok(valid)
}

fn closed(ring: &[[f64; 2]]) -> Path {
    ring.iter().chain(ring.first()).copied().collect()
}

fn by_structure(region: &Region, keep_collapsed: bool) -> Result<Collection, Error> {
    let non_zero = Options::default().with_fill(FillRule::NonZero);
    let filled = |ring: &[[f64; 2]]| {
        crate::boolean(Operation::Union, [&Region::from_ring(ring.iter().copied())], &non_zero)
    };
    let mut parts = Collection::default();
    for polygon in region.polygons() {
        let mut rings = polygon.rings();
        let Some(outline) = rings.next() else { continue };
        let shell = filled(outline)?;
        if shell.is_empty() {
            parts.paths.extend(keep_collapsed.then(|| closed(outline)));
            continue;
        }
        let indexed = Indexed::new(&shell)?;
        let mut holes = Region::new();
        for ring in rings {
            let hole = filled(ring)?;
            let is_hole = Predicate::Intersects.holds(&indexed, &Indexed::new(&hole)?)?;
            if is_hole { &mut holes } else { &mut parts.region }.append(&hole);
        }
        parts.region.append(&crate::boolean(Operation::Difference, [&shell, &holes], &Options::default())?);
    }
    union([parts.figure()])
}
