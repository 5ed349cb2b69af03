//! A polyline with a width covers a band, as a track on a circuit board does. Failures are causes.

use super::groups::Record;
use crate::drawing::{Affine, Pen, Point, size_around};

/// A width up to this share of a polyline's size only makes its line visible. Closed ones come first.
const THIN: [f64; 2] = [1e-2, 1e-3];
/// Where the band turns by more than about 150 degrees, its corner is cut off.
const LEAST_COSINE: f64 = -0.866;

/// An edge of the centre line, and half of the width at each of its ends.
type Edge = [(Point, f64); 2];

pub(super) struct Band<'a> {
    vertices: Vec<(Record<'a>, Point, [f64; 2])>,
    is_closed: bool,
}

impl<'a> Band<'a> {
    /// `usual` are the widths at the start and the end of a segment that states none.
    pub fn new(
        vertices: impl Iterator<Item = Record<'a>>,
        usual: [f64; 2],
        is_closed: bool,
    ) -> Result<Self, String> {
        let vertex = |it: Record<'a>| {
            Ok((it, it.point(10)?.xy(), [it.number(40, usual[0])?, it.number(41, usual[1])?]))
        };
        Ok(Self { vertices: vertices.map(vertex).collect::<Result<_, String>>()?, is_closed })
    }

    pub fn width(&self) -> f64 {
        self.vertices.iter().flat_map(|vertex| vertex.2).fold(0.0, f64::max)
    }

    pub fn is_line(&self) -> bool {
        self.width()
            <= THIN[usize::from(!self.is_closed)] * size_around(self.vertices.iter().map(|vertex| vertex.1))
    }

    /// Draws pieces whose union it is.
    pub fn trace(&self, pen: &mut Pen) -> Result<(), String> {
        let edges = self.edges(pen)?;
        let normal = |[from, to]: &Edge| Point::new(from.0.y - to.0.y, to.0.x - from.0.x).normalize();
        let count = edges.len();
        for (at, edge @ [from, to]) in edges.iter().enumerate() {
            let before = (self.is_closed || at > 0).then(|| &edges[(at + count - 1) % count]);
            let after = (self.is_closed || at + 1 < count).then(|| &edges[(at + 1) % count]);
            let own = normal(edge);
            let mitre = |other: Option<&Edge>| match other.map(normal) {
                Some(other) if own.dot(&other) >= LEAST_COSINE => (own + other) / (1.0 + own.dot(&other)),
                _ => own,
            };
            let [start, end] = [(from, mitre(before)), (to, mitre(after))].map(|(it, mitre)| mitre * it.1);
            let along = to.0 - from.0;
            // On a short edge the inner mitres would pass each other, so it gets square ends and the outer ones.
            let sides = if (start - end).dot(&along).abs() <= along.norm_squared() {
                [start, end]
            } else {
                [own * from.1, own * to.1]
            };
            polygon(&[from.0 + sides[0], to.0 + sides[1], to.0 - sides[1], from.0 - sides[0]], pen);
            if sides != [start, end] {
                let outer =
                    |mitre: Point, outwards: Point| if mitre.dot(&outwards) < 0.0 { -1.0 } else { 1.0 };
                for (point, mitre, side, outwards) in
                    [(from.0, start, sides[0], -along), (to.0, end, sides[1], along)]
                {
                    let sign = outer(mitre, outwards);
                    polygon(&[point, point + side * sign, point + mitre * sign], pen);
                }
            }
        }
        Ok(())
    }

    /// In the polyline's own plane, where its width is measured.
    fn edges(&self, pen: &mut Pen) -> Result<Vec<Edge>, String> {
        let (transform, curves) = (std::mem::replace(&mut pen.transform, Affine::IDENTITY), pen.curves.len());
        let nexts = self.vertices.iter().skip(1).chain(self.vertices.first().filter(|_| self.is_closed));
        let mut edges = Vec::new();
        for (&(record, from, [first, last]), next) in self.vertices.iter().zip(nexts) {
            pen.move_to(from);
            pen.bulge_to(record.number(42, 0.0)?, next.1)?;
            let points = pen.subpaths.pop().unwrap_or_default().points;
            let end = |at: usize| {
                (
                    Point::from(points[at]),
                    (first + (last - first) * at as f64 / (points.len() - 1) as f64) / 2.0,
                )
            };
            edges.extend(
                (1..points.len()).map(|at| [end(at - 1), end(at)]).filter(|[from, to]| from.0 != to.0),
            );
        }
        pen.transform = transform;
        pen.curves.truncate(curves);
        Ok(edges)
    }
}

pub(super) fn polygon(corners: &[Point], pen: &mut Pen) {
    pen.move_to(corners[0]);
    corners[1..].iter().for_each(|&corner| pen.line_to(corner));
    pen.close();
}
