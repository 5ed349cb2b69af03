//! The stages of an offset, in order.

use std::f64::consts::{PI, TAU};

use polysect_geometry::{Operation, Region};
use polysect_planar::{Figure, Options, boolean};
use polysect_spatial::{Extent, map_each};

use super::curves::{Curves, MOST_VERTICES, Point, Sense, polygon};
use super::dents;
use super::pen::{NOISE, Pen, step_angle};
use super::style::{Cap, Join, Style};
use crate::error::{Error, relative_accuracy, require_thickness};

/// The accuracy as a share of the distance, unless one is given. A circle then has 72 sides.
const ACCURACY: f64 = 1e-3;
/// Vertices that one task draws around: enough to outweigh starting it.
const TASK_VERTICES: usize = 4096;

/// All points within a distance of a figure or, for a negative one, those at least so deep in its region.
///
/// The result is valid. With round joins and caps, its border is within the style's accuracy of the true
/// one everywhere, or within some tens of ulps if that is more. The options tell what the region covers.
///
/// ```
/// use polysect_offset::plane::{Style, offset};
/// use polysect_geometry::Region;
///
/// let plot = Region::rectangle([0.0, 0.0], [4.0, 4.0]);
/// let around = offset(&plot, 1.0, &Style::default().with_accuracy(1e-4), &Default::default())?;
/// assert!((around.area() - (32.0 + std::f64::consts::PI)).abs() < 1e-3);
/// assert!(offset(&plot, -2.0, &Style::default(), &Default::default())?.is_empty());
/// # Ok::<(), polysect_offset::Error>(())
/// ```
pub fn offset<'a>(
    figure: impl Into<Figure<'a>>,
    distance: f64,
    style: &Style,
    options: &Options,
) -> Result<Region, Error> {
    let (figure, accuracy) = (figure.into(), relative_accuracy(distance, style.accuracy, ACCURACY)?);
    validate(&figure, style)?;
    let region = boolean(Operation::Union, figure.region, options)?;
    if distance == 0.0 {
        return Ok(region);
    }
    let draft = Draft { style, distance: distance.abs(), accuracy };
    let sense = if distance > 0.0 { Sense::Outward } else { Sense::Inward };
    let rings = region.polygons().flat_map(|polygon| polygon.rings().enumerate());
    let mut parts =
        Vec::from_iter(rings.map(|(position, points)| Part::Ring { points, sense, is_hole: position > 0 }));
    if sense == Sense::Outward {
        parts.extend(figure.points.iter().map(|point| Part::Path(std::slice::from_ref(point))));
    }
    let sides = figure.paths.iter().map(|points| Part::Side { points, is_left: distance > 0.0 });
    match (style.single_sided, sense) {
        (false, Sense::Outward) => parts.extend(figure.paths.iter().map(|points| Part::Path(points))),
        (true, Sense::Outward) => parts.extend(sides),
        (true, Sense::Inward) if !figure.paths.is_empty() => {
            let grown = draft.draw(&Vec::from_iter(sides))?;
            return Sense::Outward.resolve(&[sense.resolve(&[draft.draw(&parts)?])?, grown]);
        }
        (_, Sense::Inward) => {}
    }
    let curves = draft.draw(&parts)?;
    drop(parts);
    drop(region);
    sense.resolve(&[curves])
}

/// A region without the points that are deeper inside than `thickness`.
///
/// ```
/// let plot = polysect_geometry::Region::rectangle([0.0, 0.0], [4.0, 4.0]);
/// assert_eq!(polysect_offset::plane::hollow(&plot, 1.0, None, &Default::default())?.area(), 12.0);
/// # Ok::<(), polysect_offset::Error>(())
/// ```
pub fn hollow(
    region: &Region,
    thickness: f64,
    accuracy: Option<f64>,
    options: &Options,
) -> Result<Region, Error> {
    require_thickness(thickness)?;
    let (whole, exactly) = (boolean(Operation::Union, [region], options)?, Options::default());
    let core = offset(&whole, -thickness, &Style::default().with_accuracy(accuracy), &exactly)?;
    Ok(boolean(Operation::Difference, [&whole, &core], &exactly)?)
}

fn validate(figure: &Figure, style: &Style) -> Result<(), Error> {
    let mut points = figure.paths.iter().flatten().chain(figure.points);
    match points.find(|point| !point.iter().all(|x| x.is_finite())) {
        Some(&point) => Err(Error::NotFinite(point)),
        None if style.mitre_limit > 0.0 => Ok(()),
        None => Err(Error::BadMitreLimit(style.mitre_limit)),
    }
}

/// What gets a curve of its own.
#[derive(Clone, Copy)]
enum Part<'a> {
    /// Of a valid region.
    Ring {
        points: &'a [Point],
        sense: Sense,
        is_hole: bool,
    },
    /// Both sides of a path, or a point.
    Path(&'a [Point]),
    Side {
        points: &'a [Point],
        is_left: bool,
    },
}

impl Part<'_> {
    fn points(&self) -> &[Point] {
        let (Self::Ring { points, .. } | Self::Path(points) | Self::Side { points, .. }) = self;
        points
    }

    /// No less than the angle that its arcs span.
    fn turning(&self) -> f64 {
        let turn = |p: &[Point]| {
            let [first, second] =
                [0, 1].map(|at| libm::atan2(p[at + 1][1] - p[at][1], p[at + 1][0] - p[at][0]));
            PI - (PI - (first - second).abs()).abs()
        };
        TAU + self.points().windows(3).map(turn).sum::<f64>()
    }
}

struct Draft<'a> {
    style: &'a Style,
    /// Positive.
    distance: f64,
    /// A share of the distance.
    accuracy: f64,
}

/// One task's pen and buffers.
struct Desk {
    pen: Pen,
    ring: Vec<Point>,
    back: Vec<Point>,
    excesses: Vec<f64>,
}

impl Draft<'_> {
    fn draw(&self, parts: &[Part]) -> Result<Region, Error> {
        self.refuse_too_many_vertices(parts)?;
        let mut held = 0;
        let tasks = parts.split_inclusive(|part| {
            held = held % TASK_VERTICES + part.points().len();
            held >= TASK_VERTICES
        });
        polygon(Curves::concat(map_each(tasks.collect(), |parts| {
            let capacity = 2 * parts.iter().map(|part| part.points().len()).sum::<usize>();
            let pen = Pen::new(self.style, self.distance, self.accuracy, capacity);
            let mut desk = Desk { pen, ring: Vec::new(), back: Vec::new(), excesses: Vec::new() };
            for &part in parts {
                match part {
                    Part::Ring { points, sense, is_hole } => {
                        self.draw_ring(points, sense, is_hole, &mut desk)
                    }
                    Part::Path(points) => self.draw_path(points, &mut desk),
                    Part::Side { points, is_left } => self.draw_side(points, is_left, &mut desk),
                }
            }
            desk.pen.curves
        })))
    }

    fn refuse_too_many_vertices(&self, parts: &[Part]) -> Result<(), Error> {
        let most = MOST_VERTICES as f64 * step_angle(self.accuracy);
        let span = |part: &Part| match (self.style.join, self.style.cap, part) {
            (Join::Round, ..) => part.turning(),
            (_, Cap::Round, Part::Path(_)) => TAU,
            _ => 0.0,
        };
        let is_surely_few = parts.iter().map(|part| part.points().len()).sum::<usize>() as f64 * TAU <= most;
        if is_surely_few || parts.iter().map(span).sum::<f64>() <= most {
            Ok(())
        } else {
            Err(Error::TooFine(MOST_VERTICES))
        }
    }

    fn noise(&self, extent: &Extent<2>) -> f64 {
        NOISE * (extent.magnitude() + self.distance)
    }

    /// Other joins than round ones show every corner, so only those that are rounding noise may go.
    fn allowed_excess(&self, extent: &Extent<2>) -> f64 {
        (self.noise(extent) / self.distance).max(if self.style.join == Join::Round {
            self.accuracy / 2.0
        } else {
            0.0
        })
    }

    fn draw_ring(&self, points: &[Point], sense: Sense, is_hole: bool, desk: &mut Desk) {
        let extent = Extent::of(points.iter().copied());
        let shrinks = is_hole == (sense == Sense::Outward);
        if shrinks
            && self.style.join == Join::Round
            && extent.half_size().iter().any(|&half| half <= self.distance)
        {
            return;
        }
        sense.orient(points, &mut desk.ring);
        self.draw_closed(&extent, desk);
    }

    fn draw_closed(&self, extent: &Extent<2>, Desk { pen, ring, excesses, .. }: &mut Desk) {
        ring.push(ring[0]);
        dents::fill(ring, self.distance, self.allowed_excess(extent), excesses);
        ring.pop();
        pen.ring(ring);
    }

    /// Fills `ring` with a path, without the vertices that are within noise of the one before.
    fn copy_path(&self, points: &[Point], ring: &mut Vec<Point>) -> Extent<2> {
        let extent = Extent::of(points.iter().copied());
        let noise = self.noise(&extent);
        ring.clear();
        ring.extend_from_slice(points);
        ring.dedup_by(|a, b| (a[0] - b[0]).abs() <= noise && (a[1] - b[1]).abs() <= noise);
        extent
    }

    fn draw_path(&self, points: &[Point], desk: &mut Desk) {
        let extent = self.copy_path(points, &mut desk.ring);
        let Desk { pen, ring, back, excesses } = desk;
        back.clear();
        back.extend(ring.iter().rev());
        match ring[..] {
            [] => {}
            [point] => pen.point(point),
            [first, _, _, .., last] if first == last => {
                for _ in 0..2 {
                    desk.ring.pop();
                    self.draw_closed(&extent, desk);
                    std::mem::swap(&mut desk.ring, &mut desk.back);
                }
            }
            _ => {
                let is_round = (self.style.join, self.style.cap) == (Join::Round, Cap::Round);
                if is_round {
                    dents::fill(ring, self.distance, self.allowed_excess(&extent), excesses);
                    dents::fill(back, self.distance, self.allowed_excess(&extent), excesses);
                }
                let tip = ring.len() - 1;
                ring.extend_from_slice(&back[1..back.len() - 1]);
                if is_round { pen.ring(ring) } else { pen.capped_ring(ring, tip) }
            }
        }
    }

    fn draw_side(&self, points: &[Point], is_left: bool, Desk { pen, ring, .. }: &mut Desk) {
        self.copy_path(points, ring);
        if is_left {
            ring.reverse();
        }
        if ring.len() > 1 {
            pen.side(ring);
        }
    }
}
