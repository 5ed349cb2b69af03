//! Transforms of the plane.

use polysect_geometry::nalgebra::{Matrix2x3, Vector2};

pub(crate) type Point = Vector2<f64>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Affine(pub Matrix2x3<f64>);

impl Affine {
    pub const IDENTITY: Self = Self(Matrix2x3::new(1.0, 0.0, 0.0, 0.0, 1.0, 0.0));

    pub fn rows(&self) -> [[f64; 3]; 2] {
        [0, 1].map(|row| [0, 1, 2].map(|column| self.0[(row, column)]))
    }

    pub fn place(&self, point: Point) -> Point {
        // The identity is left out, since it would turn -0 into 0.
        if *self == Self::IDENTITY { point } else { self.0 * point.push(1.0) }
    }

    pub fn stretch(&self, vector: Point) -> Point {
        self.0 * vector.push(0.0)
    }

    /// With an inner transform, by the numbers of SVG's `matrix`.
    pub fn then(self, [a, b, c, d, e, f]: [f64; 6]) -> Self {
        let [x, y] = [Point::new(a, b), Point::new(c, d)].map(|axis| self.stretch(axis));
        Self(Matrix2x3::from_columns(&[x, y, self.place(Point::new(e, f))]))
    }

    pub fn shifted(self, [x, y]: [f64; 2]) -> Self {
        self.then([1.0, 0.0, 0.0, 1.0, x, y])
    }
}
