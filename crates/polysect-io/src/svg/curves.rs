//! Flattens curves into edges whose ends lie on them. The accuracy holds after all transforms.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::space::{Point, Space, sin_cos};

/// Without a stated accuracy, an edge strays from its curve by this share of the curve's size at most.
const RELATIVE_ACCURACY: f64 = 1e-4;
/// The most points that all curves of a drawing may become.
const POINT_LIMIT: usize = 50_000_000;

/// Collects the subpaths of one element after another. It takes local points, and keeps placed ones.
pub(super) struct Pen {
    accuracy: Option<f64>,
    pub space: Space,
    /// Each with whether it was closed.
    pub subpaths: Vec<(Vec<[f64; 2]>, bool)>,
    pub at: Point,
    /// How many points curves have become.
    pub flattened: usize,
}

impl Pen {
    pub fn new(accuracy: Option<f64>, space: Space) -> Self {
        Self { accuracy, space, subpaths: Vec::new(), at: Point::zeros(), flattened: 0 }
    }

    pub fn move_to(&mut self, to: Point) {
        self.subpaths.push((Vec::new(), false));
        self.line_to(to);
    }

    pub fn line_to(&mut self, to: Point) {
        self.at = to;
        self.push(self.space.place(to));
    }

    pub fn close(&mut self) {
        self.subpaths.last_mut().into_iter().for_each(|subpath| subpath.1 = true);
    }

    fn push(&mut self, placed: Point) {
        self.subpaths.last_mut().into_iter().for_each(|subpath| subpath.0.push(placed.into()));
    }

    /// The chord of a step `h` strays by at most `h² / 8` times the largest second derivative, which
    /// is `bend` on a parameter from 0 to 1.
    fn steps(&mut self, bend: f64, size: f64) -> Result<usize, String> {
        let steps = (bend / (8.0 * self.accuracy.unwrap_or(RELATIVE_ACCURACY * size))).sqrt().ceil() as usize;
        self.flattened = self.flattened.saturating_add(steps);
        if self.flattened > POINT_LIMIT {
            return Err(format!("curves pass the limit of {POINT_LIMIT} points; ask for less accuracy"));
        }
        Ok(steps)
    }

    pub fn cubic_to(&mut self, first: Point, second: Point, to: Point) -> Result<(), String> {
        let [a, b, c, d] = [self.at, first, second, to].map(|point| self.space.place(point));
        let bend = 6.0 * (a - 2.0 * b + c).norm().max((b - 2.0 * c + d).norm());
        let steps = self.steps(bend, (a.sup(&b).sup(&c).sup(&d) - a.inf(&b).inf(&c).inf(&d)).max())?;
        // Editors write straight edges as curves.
        let is_straight = [b, c]
            .iter()
            .all(|&control| (control - a).perp(&(d - a)) == 0.0 && (control - a).dot(&(control - d)) <= 0.0);
        for t in (1..steps).filter(|_| !is_straight).map(|step| step as f64 / steps as f64) {
            let s = 1.0 - t;
            self.push(a + (b - a) * (3.0 * s * s * t) + (c - a) * (3.0 * s * t * t) + (d - a) * (t * t * t));
        }
        self.line_to(to);
        Ok(())
    }

    pub fn quadratic_to(&mut self, control: Point, to: Point) -> Result<(), String> {
        self.cubic_to(self.at.lerp(&control, 2.0 / 3.0), to.lerp(&control, 2.0 / 3.0), to)
    }

    /// Along `centre + axes[0] cos t + axes[1] sin t`, as `t` goes from `start` by `sweep`.
    fn turn_to(
        &mut self,
        centre: Point,
        axes: [Point; 2],
        start: f64,
        sweep: f64,
        to: Point,
    ) -> Result<(), String> {
        let (centre, [u, v]) = (self.space.place(centre), axes.map(|axis| self.space.stretch(axis)));
        let (uu, vv) = (u.norm_squared(), v.norm_squared());
        let radius = (0.5 * (uu + vv + (uu - vv).hypot(2.0 * u.dot(&v)))).sqrt();
        let steps = self.steps(radius * sweep * sweep, radius * sweep.abs().min(1.0))?;
        for step in 1..steps {
            let (sin, cos) = (start + sweep * step as f64 / steps as f64).sin_cos();
            self.push(centre + u * cos + v * sin);
        }
        self.line_to(to);
        Ok(())
    }

    /// A quarter of an ellipse, in the corner that the two straight edges would make.
    pub fn round_to(&mut self, corner: Point, to: Point) -> Result<(), String> {
        self.turn_to(self.at + (to - corner), [corner - to, corner - self.at], 0.0, FRAC_PI_2, to)
    }

    /// By the notes on elliptical arcs in SVG's specification.
    pub fn arc_to(
        &mut self,
        radii: Point,
        degrees: f64,
        [is_large, rises]: [bool; 2],
        to: Point,
    ) -> Result<(), String> {
        let (sin, cos) = sin_cos(degrees);
        let (axes, half) = ([Point::new(cos, sin), Point::new(-sin, cos)], (to - self.at) / 2.0);
        // In this frame the ellipse is the unit circle, and the chord's middle the origin.
        let chord = Point::new(axes[0].dot(&half), axes[1].dot(&half)).component_div(&radii.abs());
        let length = chord.norm();
        if !length.is_normal() {
            self.line_to(to);
            return Ok(());
        }
        let (radii, chord) = (radii.abs() * length.max(1.0), chord / length.max(1.0));
        let offset =
            (1.0 / (length * length) - 1.0).max(0.0).sqrt() * if is_large == rises { -1.0 } else { 1.0 };
        let centre = Point::new(-chord.y, chord.x) * offset;
        let small = 2.0 * length.min(1.0).asin();
        let sweep = if is_large { TAU - small } else { small } * if rises { 1.0 } else { -1.0 };
        let (axes, from) = ([axes[0] * radii.x, axes[1] * radii.y], -chord - centre);
        let centre = self.at + half + axes[0] * centre.x + axes[1] * centre.y;
        self.turn_to(centre, axes, from.y.atan2(from.x), sweep, to)
    }
}
