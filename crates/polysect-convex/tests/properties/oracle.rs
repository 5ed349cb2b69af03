//! Convex sets by brute force, in whole numbers.

use std::collections::BTreeSet;

use dashu_ratio::RBig;
use polysect_convex::{ConvexPolyhedron, Hyperplane};

pub type Point = [i64; 3];
/// `a x + b y + c z <= d`.
pub type Row = [i64; 4];
/// Coordinates times a positive weight, and the weight, in lowest terms.
pub type Vertex = [i64; 4];

fn cross(u: &[i64], v: &[i64]) -> Point {
    [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
}

fn dot(u: &[i64], v: &[i64]) -> i64 {
    u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
}

fn reduced(numbers: [i64; 4]) -> [i64; 4] {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a.abs() } else { gcd(b, a % b) }
    }
    let divisor = numbers.into_iter().fold(0, gcd).max(1);
    numbers.map(|x| x / divisor)
}

/// Half-spaces whose intersection is the hull, also if that is flat.
pub fn rows(points: &[Point]) -> BTreeSet<Row> {
    let axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    let mut rows = BTreeSet::new();
    for a in points {
        let arms: Vec<Point> = points.iter().map(|b| [0, 1, 2].map(|k| b[k] - a[k])).chain(axes).collect();
        for normal in arms.iter().flat_map(|u| arms.iter().map(move |v| cross(u, v))) {
            if normal != [0; 3] && points.iter().all(|b| dot(&normal, b) <= dot(&normal, a)) {
                rows.insert(reduced([normal[0], normal[1], normal[2], dot(&normal, a)]));
            }
        }
    }
    rows
}

/// By how much a vertex is outside.
fn excess(row: &Row, vertex: &Vertex) -> i64 {
    dot(row, vertex) - row[3] * vertex[3]
}

pub struct Body {
    rows: Vec<Row>,
    vertices: BTreeSet<Vertex>,
}

impl Body {
    pub fn new(rows: impl IntoIterator<Item = Row>) -> Self {
        let (rows, mut vertices) = (Vec::from_iter(BTreeSet::from_iter(rows)), BTreeSet::new());
        for (i, p) in rows.iter().enumerate() {
            for (j, q) in rows[..i].iter().enumerate() {
                for r in &rows[..j] {
                    let (qr, rp, pq, weight) = (cross(q, r), cross(r, p), cross(p, q), dot(&cross(p, q), r));
                    let [x, y, z] = [0, 1, 2].map(|k| p[3] * qr[k] + q[3] * rp[k] + r[3] * pq[k]);
                    let vertex = [x, y, z, weight].map(|x| x * weight.signum());
                    if weight != 0 && rows.iter().all(|row| excess(row, &vertex) <= 0) {
                        vertices.insert(reduced(vertex));
                    }
                }
            }
        }
        Self { rows, vertices }
    }

    /// The sets of more than two vertices that lie in one of the planes.
    fn faces(&self) -> BTreeSet<Vec<&Vertex>> {
        let face = |row| self.vertices.iter().filter(|vertex| excess(row, vertex) == 0).collect::<Vec<_>>();
        self.rows.iter().map(face).filter(|face| face.len() > 2).collect()
    }

    pub fn dimension(&self) -> Option<usize> {
        if self.faces().len() > 1 { Some(3) } else { self.vertices.len().min(3).checked_sub(1) }
    }

    /// Whether a point is inside, or outside by no more than its rounding.
    pub fn nearly_holds(&self, point: [f64; 3]) -> bool {
        let height = |row: &Row| (0..3).map(|k| row[k] as f64 * point[k]).sum::<f64>() - row[3] as f64;
        self.rows.iter().all(|row| height(row) < 1e-12)
    }

    /// The vertices must be the nearest floats, after scaling by a power of two.
    #[track_caller]
    pub fn assert_is(&self, found: &ConvexPolyhedron, scale: f64, case: &str) {
        let sorted = |mut points: Vec<[f64; 3]>| {
            points.sort_by(|a, b| a.partial_cmp(b).unwrap());
            points
        };
        let wanted = self.vertices.iter().map(|v| [0, 1, 2].map(|k| v[k] as f64 / v[3] as f64 * scale));
        assert_eq!(sorted(found.vertices().to_vec()), sorted(wanted.collect()), "{case}");
        assert_eq!(found.dimension(), self.dimension(), "{case}");
        assert_eq!(found.store().faces().len(), self.faces().len(), "{case}");
        found.store().check().unwrap();
    }
}

/// Whether all of one set is strictly below a plane and all of the other strictly above, in rationals.
pub fn separates<const D: usize>(plane: &Hyperplane<D>, below: &[[f64; D]], above: &[[f64; D]]) -> bool {
    let exact = |x: f64| RBig::try_from(x).unwrap();
    let height = |point: &[f64; D]| {
        (0..D).fold(-exact(plane.offset), |sum, k| sum + exact(plane.normal[k]) * exact(point[k]))
    };
    below.iter().all(|point| height(point) < RBig::ZERO)
        && above.iter().all(|point| height(point) > RBig::ZERO)
}
