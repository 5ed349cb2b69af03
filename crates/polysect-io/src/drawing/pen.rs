//! Flattens curves into edges. The accuracy holds after all transforms.
//!
//! Two shapes that share a curve must get the same vertices along it, or slivers lie between them. So
//! the vertices depend on the curve alone, and not on its direction, nor on where an arc of it starts.
//! Failures are causes, which the caller gives a place.

use std::f64::consts::{FRAC_PI_2, TAU};

use polysect_geometry::nalgebra::{Matrix2, Vector3};
use polysect_geometry::sin_cos_degrees;
use polysect_spatial::Extent;

use super::affine::{Affine, Point};
use super::decimal::{places_for, rounded};
use crate::artwork::Curve;
use crate::polyline::require_finite;

/// Without a stated accuracy, an edge strays from its curve by this share of the curve's size at most.
const RELATIVE_ACCURACY: f64 = 1e-4;
/// Without a stated accuracy, a shallow arc of a large ellipse still gets this many edges.
const LEAST_ARC_EDGES: f64 = 8.0;
/// The most points that a drawing may become, beyond those that its length accounts for.
const POINT_LIMIT: usize = 5_000_000;
/// A circle takes 30 bytes or more, and becomes 224 points.
const POINTS_PER_BYTE: usize = 8;

#[derive(Default)]
pub(crate) struct Subpath {
    pub points: Vec<[f64; 2]>,
    pub is_closed: bool,
}

impl Subpath {
    /// A closed one ends with its first point.
    pub fn into_path(mut self) -> Option<Vec<[f64; 2]>> {
        let first = *self.points.first()?;
        self.points.extend((self.is_closed && self.points.last() != Some(&first)).then_some(first));
        (self.points.len() > 1).then_some(self.points)
    }
}

/// Numbers of edges that take the place of an accuracy, as in OpenSCAD.
pub(crate) struct Division {
    /// Of a whole circle, by its radius. An arc gets its share.
    pub sides: Box<dyn Fn(f64) -> usize>,
    pub least_sides: usize,
    /// By its angle in degrees.
    pub least_arc_edges: fn(f64) -> usize,
    /// Of a cubic curve.
    pub curve_edges: usize,
    /// Where a whole ellipse has its first corner.
    pub starts_on_second_axis: bool,
}

/// Collects the subpaths of one shape after another. It takes local points, and keeps placed ones.
pub(crate) struct Pen {
    accuracy: Option<f64>,
    pub division: Option<Division>,
    pub transform: Affine,
    pub subpaths: Vec<Subpath>,
    pub at: Point,
    /// All that it has flattened.
    pub curves: Vec<Curve>,
    /// How many shapes have been taken.
    shapes: u32,
    points: usize,
    limit: usize,
}

impl Pen {
    /// For a file of `length` bytes.
    pub fn new(accuracy: Option<f64>, length: usize) -> Self {
        Self {
            accuracy: accuracy.filter(|&accuracy| accuracy > 0.0),
            division: None,
            transform: Affine::IDENTITY,
            subpaths: Vec::new(),
            at: Point::zeros(),
            curves: Vec::new(),
            shapes: 0,
            points: 0,
            limit: POINT_LIMIT.saturating_add(length.saturating_mul(POINTS_PER_BYTE)),
        }
    }

    /// All that was drawn since the last call.
    pub fn take(&mut self) -> Result<Vec<Subpath>, String> {
        self.require_room(0)?;
        self.subpaths.iter().try_for_each(|subpath| require_finite(&subpath.points))?;
        self.shapes += 1;
        Ok(std::mem::take(&mut self.subpaths))
    }

    fn require_room(&self, points: usize) -> Result<(), String> {
        if self.points.saturating_add(points) <= self.limit {
            return Ok(());
        }
        let advice =
            if self.accuracy.is_some() { "ask for less accuracy" } else { "state a coarser accuracy" };
        Err(format!("curves and copies pass the limit of {} points; {advice}", self.limit))
    }

    fn accuracy_for(&self, size: f64) -> f64 {
        self.accuracy.unwrap_or(RELATIVE_ACCURACY * size)
    }

    pub fn move_to(&mut self, to: Point) {
        self.subpaths.push(Subpath::default());
        self.line_to(to);
    }

    /// Starts a subpath at a point that is already placed.
    pub fn start_at_placed(&mut self, point: Point) {
        self.subpaths.push(Subpath::default());
        self.push(point);
    }

    pub fn line_to(&mut self, to: Point) {
        self.at = to;
        self.push(self.transform.place(to));
    }

    pub fn close(&mut self) {
        self.subpaths.last_mut().into_iter().for_each(|subpath| subpath.is_closed = true);
    }

    fn push(&mut self, placed: Point) {
        self.points += 1;
        self.subpaths.last_mut().into_iter().for_each(|subpath| subpath.points.push(placed.into()));
    }

    /// Keeps the points that were drawn since there were `before` of them, with the one that they started from.
    fn end_curve(&mut self, before: usize) {
        let Some(Subpath { points, is_closed }) = self.subpaths.last() else { return };
        let mut points = points[points.len().saturating_sub(self.points - before + 1)..].to_vec();
        points.extend(points.first().copied().filter(|_| *is_closed));
        self.curves.push(Curve { points, shape: self.shapes });
    }

    pub fn cubic_to(&mut self, first: Point, second: Point, to: Point) -> Result<(), String> {
        let before = self.points;
        let mut controls = [self.at, first, second, to].map(|point| self.transform.place(point));
        let is_reversed = controls.iter().flatten().gt(controls.iter().rev().flatten());
        if is_reversed {
            controls.reverse();
        }
        let [a, b, c, d] = controls;
        // Editors write straight edges as curves.
        let is_straight = [b, c]
            .iter()
            .all(|&control| (control - a).perp(&(d - a)) == 0.0 && (control - a).dot(&(control - d)) <= 0.0);
        // The chord of a step `h` strays by at most `h² / 8` times the largest second derivative.
        let bend = 6.0 * (a - 2.0 * b + c).norm().max((b - 2.0 * c + d).norm());
        let steps =
            if is_straight { 1.0 } else { (bend / (8.0 * self.accuracy_for(size_around(controls)))).sqrt() };
        let steps = self
            .division
            .as_ref()
            .filter(|_| !is_straight)
            .map_or(steps.ceil() as usize, |it| it.curve_edges);
        self.require_room(steps)?;
        for step in 1..steps {
            let t = if is_reversed { steps - step } else { step } as f64 / steps as f64;
            let s = 1.0 - t;
            self.push(a + (b - a) * (3.0 * s * s * t) + (c - a) * (3.0 * s * t * t) + (d - a) * (t * t * t));
        }
        self.line_to(to);
        self.end_curve(before);
        Ok(())
    }

    pub fn quadratic_to(&mut self, control: Point, to: Point) -> Result<(), String> {
        self.cubic_to(self.at.lerp(&control, 2.0 / 3.0), to.lerp(&control, 2.0 / 3.0), to)
    }

    /// A rational Bézier curve of any degree, as part of a curve of this `size`. Each control point is
    /// already placed, and is `(w x, w y, w)` for its positive weight `w`.
    pub fn rational_to(&mut self, controls: Vec<Vector3<f64>>, size: f64) -> Result<(), String> {
        let plain = |control: &Vector3<f64>| control.xy() / control.z;
        let (mut pending, before) = (vec![controls], self.points);
        while let Some(mut controls) = pending.pop() {
            self.require_room(pending.len())?;
            let [from, to] = [0, controls.len() - 1].map(|end| plain(&controls[end]));
            // The curve lies in the hull of its control points, and rounding sets a floor.
            let reach = self.accuracy_for(size).max(64.0 * f64::EPSILON * from.amax().max(to.amax()));
            if !controls.iter().any(|control| distance_to_edge(plain(control), from, to) > reach) {
                self.push(to);
                continue;
            }
            let mut first_half = Vec::with_capacity(controls.len());
            for length in (0..controls.len()).rev() {
                first_half.push(controls[0]);
                (0..length).for_each(|at| controls[at] = (controls[at] + controls[at + 1]) / 2.0);
            }
            pending.extend([controls, first_half]);
        }
        self.end_curve(before);
        Ok(())
    }

    /// A whole ellipse, `centre + axes[0] cos t + axes[1] sin t`, as a subpath of its own.
    pub fn ellipse(&mut self, centre: Point, axes: [Point; 2]) -> Result<(), String> {
        if let Some(division) = &self.division {
            let edges = (division.sides)(axes[0].norm().max(axes[1].norm())).max(division.least_sides);
            let start = if division.starts_on_second_axis { 90.0 } else { 0.0 };
            self.subpaths.push(Subpath { points: Vec::new(), is_closed: true });
            return self.push_evenly(centre, axes, [start, 360.0], 0..edges);
        }
        let ellipse = self.placed(centre, axes);
        let quarter = self.quarter_steps(&ellipse);
        self.require_room((4.0 * quarter) as usize)?;
        self.subpaths.push(Subpath { points: Vec::new(), is_closed: true });
        let before = self.points;
        (0..4 * quarter as i64)
            .for_each(|step| self.push(ellipse.vertex(ellipse.sense as i64 * step, quarter)));
        self.end_curve(before);
        Ok(())
    }

    /// Along such an ellipse, as `t` goes from `start` by `sweep`.
    pub fn turn_to(
        &mut self,
        centre: Point,
        axes: [Point; 2],
        [start, sweep]: [f64; 2],
        to: Point,
    ) -> Result<(), String> {
        if let Some(division) = &self.division {
            let degrees = sweep.abs().to_degrees();
            let share = (division.sides)(axes[0].norm().max(axes[1].norm())) as f64 * degrees / 360.0;
            let edges = ((share - 1e-9).ceil() as usize).max((division.least_arc_edges)(degrees));
            self.push_evenly(centre, axes, [start, sweep].map(f64::to_degrees), 1..edges)?;
            self.line_to(to);
            return Ok(());
        }
        let ellipse = self.placed(centre, axes);
        let mut quarter = self.quarter_steps(&ellipse);
        // An arc that is flatter still is its chord, to the accuracy.
        let is_bent = sweep.abs() > 8.0 * RELATIVE_ACCURACY;
        while self.accuracy.is_none() && is_bent && quarter * sweep.abs() < LEAST_ARC_EDGES * FRAC_PI_2 {
            quarter *= 2.0;
        }
        let [from, until] =
            [start, start + sweep].map(|t| (ellipse.phase + ellipse.sense * t) / FRAC_PI_2 * quarter);
        self.require_room((until - from).abs() as usize)?;
        let has_vertices = is_bent || self.accuracy.is_some();
        // A vertex that falls on an end is left to it.
        let (first, last) = ((from.min(until) + 1e-3).ceil() as i64, (from.max(until) - 1e-3).floor() as i64);
        let before = self.points;
        for step in (first..=last).filter(|_| has_vertices) {
            self.push(ellipse.vertex(if from < until { step } else { last - (step - first) }, quarter));
        }
        self.line_to(to);
        self.end_curve(before);
        Ok(())
    }

    /// Some of the points that divide an arc, in degrees, into `steps.end` equal parts.
    fn push_evenly(
        &mut self,
        centre: Point,
        axes: [Point; 2],
        [start, sweep]: [f64; 2],
        steps: std::ops::Range<usize>,
    ) -> Result<(), String> {
        self.require_room(steps.len())?;
        for step in steps.clone() {
            let [sin, cos] = sin_cos_degrees(start + sweep * step as f64 / steps.end as f64);
            self.line_to(centre + axes[0] * cos + axes[1] * sin);
        }
        Ok(())
    }

    fn quarter_steps(&self, ellipse: &Ellipse) -> f64 {
        let share = self.accuracy.map_or(RELATIVE_ACCURACY, |accuracy| accuracy / ellipse.radius);
        (FRAC_PI_2 / (8.0 * share).sqrt()).ceil().clamp(1.0, 1e12)
    }

    fn placed(&self, centre: Point, axes: [Point; 2]) -> Ellipse {
        let (centre, [u, v]) = (self.transform.place(centre), axes.map(|axis| self.transform.stretch(axis)));
        let sense = if u.perp(&v) < 0.0 { -1.0 } else { 1.0 };
        let v = v * sense;
        let phase = libm::atan2(u.y - v.x, u.x + v.y);
        let (sin, cos) = libm::sincos(phase);
        let shape = Matrix2::from_columns(&[u * cos - v * sin, u * sin + v * cos]);
        let radius = 0.5 * (shape.trace() + libm::hypot(shape.m11 - shape.m22, 2.0 * shape.m12));
        // The noise of transforms goes, since it differs from one arc to the next.
        let places = places_for((1e-10 * radius).max(1e-13 * centre.amax()));
        let clean = |value| rounded(value, places) + 0.0;
        Ellipse { centre: centre.map(clean), shape: shape.map(clean), radius, phase, sense }
    }

    /// A quarter of an ellipse, in the corner that the two straight edges would make.
    pub fn round_to(&mut self, corner: Point, to: Point) -> Result<(), String> {
        self.turn_to(self.at + (to - corner), [corner - to, corner - self.at], [0.0, FRAC_PI_2], to)
    }

    /// A circular arc whose `bulge` is the tangent of a quarter of its angle.
    pub fn bulge_to(&mut self, bulge: f64, to: Point) -> Result<(), String> {
        let half = (to - self.at) / 2.0;
        if bulge.abs() < 1e-9 || half == Point::zeros() {
            self.line_to(to);
            return Ok(());
        }
        let centre = self.at + half + Point::new(-half.y, half.x) * ((1.0 / bulge - bulge) / 2.0);
        let radial = self.at - centre;
        self.turn_to(centre, [radial, Point::new(-radial.y, radial.x)], [0.0, 4.0 * libm::atan(bulge)], to)
    }

    /// By the notes on elliptical arcs in SVG's specification.
    pub fn arc_to(
        &mut self,
        radii: Point,
        degrees: f64,
        [is_large, rises]: [bool; 2],
        to: Point,
    ) -> Result<(), String> {
        let [sin, cos] = sin_cos_degrees(degrees);
        let (axes, half) = ([Point::new(cos, sin), Point::new(-sin, cos)], (to - self.at) / 2.0);
        // In this frame the ellipse is the unit circle, and the chord's middle the origin.
        let chord = Point::new(axes[0].dot(&half), axes[1].dot(&half)).component_div(&radii.abs());
        let length = chord.norm();
        if !length.is_normal() {
            self.line_to(to);
            return Ok(());
        }
        // The root below would turn the noise in a diameter's length into a shift of the centre.
        let stretch = if length > 1.0 - 1e-13 { length } else { 1.0 };
        let (radii, chord, length) = (radii.abs() * stretch, chord / stretch, length / stretch);
        let offset = (1.0 / (length * length) - 1.0).sqrt() * if is_large == rises { -1.0 } else { 1.0 };
        let centre = Point::new(-chord.y, chord.x) * offset;
        let small = 2.0 * libm::asin(length);
        let sweep = if is_large { TAU - small } else { small } * if rises { 1.0 } else { -1.0 };
        let (axes, from) = ([axes[0] * radii.x, axes[1] * radii.y], -chord - centre);
        let centre = self.at + half + axes[0] * centre.x + axes[1] * centre.y;
        self.turn_to(self.meant_centre(centre, radii, to), axes, [libm::atan2(from.y, from.x), sweep], to)
    }

    /// Editors round an arc's ends to a few decimals, which moves its centre off that of the circle
    /// that it was cut from. This is a rounder centre that lies as near as that rounding, if any does.
    fn meant_centre(&self, centre: Point, radii: Point, to: Point) -> Point {
        let is_written_with = |places: &i32| self.at.iter().chain(&to).all(|&x| rounded(x, *places) == x);
        let Some(places) = (0..12).find(is_written_with) else { return centre };
        let reach = 2.0 * libm::pow(0.1, places.into());
        let placed = self.transform.0.fixed_columns::<2>(0).amax();
        let meant = centre.map(|x| rounded(x, places - 2));
        let is_near =
            (meant - centre).amax() <= reach && reach * placed <= self.accuracy_for(radii.min() * placed);
        if is_near { meant } else { centre }
    }
}

/// The points `centre + shape (cos a, sin a)`. The matrix is symmetric, so each ellipse has just one.
struct Ellipse {
    centre: Point,
    shape: Matrix2<f64>,
    /// The larger one.
    radius: f64,
    /// The angle `a` is `phase + sense t` for the parameter `t` that the ellipse was given with.
    phase: f64,
    sense: f64,
}

impl Ellipse {
    /// So many steps from the angle 0, where `quarter` steps make a quarter turn.
    fn vertex(&self, step: i64, quarter: f64) -> Point {
        let (sin, cos) = libm::sincos(FRAC_PI_2 * (step.rem_euclid(quarter as i64) as f64 / quarter));
        let directions = [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]];
        self.centre
            + self.shape * Point::from(directions[step.div_euclid(quarter as i64).rem_euclid(4) as usize])
    }
}

/// The longer side of the box around some points.
pub(crate) fn size_around(points: impl IntoIterator<Item = impl Into<[f64; 2]>>) -> f64 {
    let [x, y] = Extent::of(points.into_iter().map(Into::into)).half_size();
    2.0 * x.max(y)
}

pub(super) fn distance_to_edge(point: Point, from: Point, to: Point) -> f64 {
    let share = (point - from).dot(&(to - from)) / (to - from).norm_squared();
    (point - from.lerp(&to, if share > 0.0 { share.min(1.0) } else { 0.0 })).norm()
}
