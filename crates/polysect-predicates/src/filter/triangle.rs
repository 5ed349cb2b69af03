//! The normals of many triangles, and the volume that they enclose.

use crate::Sign;
use crate::number::{TINY, UNIT};
use crate::vectors::{cross, dot, norm1, scaled, vector};

/// Added to sizes, so that the square of any covers underflow.
const LEAST_SIZE: f64 = 1e-135;

/// A triangle's normal in floats. It has no branches, so that a loop over triangles is vectorised.
#[derive(Clone, Copy, Debug)]
pub struct TriangleFilter {
    /// The normal of the scaled triangle, as long as twice its area.
    pub normal: [f64; 3],
    /// The sum of the absolute coordinates of two sides. The products in the normal sum to at most a quarter of
    /// its square, and each is rounded four times. So the normal is off by less than 2 u of its square.
    pub size: f64,
}

impl TriangleFilter {
    /// `scale` is a power of two that brings the triangle near unit size.
    #[inline(always)]
    pub fn new([a, b, c]: [[f64; 3]; 3], scale: f64) -> Self {
        let (u, v) = (scaled(vector(a, b), scale), scaled(vector(a, c), scale));
        Self { normal: cross(u, v), size: norm1(u) + norm1(v) + LEAST_SIZE }
    }

    /// Whether the corners are certainly not in line.
    #[inline(always)]
    pub fn has_area(&self) -> bool {
        norm1(self.normal) > 2.0 * UNIT * self.size * self.size
    }

    /// Whether the two normals certainly make an acute angle.
    #[inline(always)]
    pub fn agrees_with(&self, other: &Self) -> bool {
        // Each term is rounded eleven times, and they sum to at most a sixteenth of both squares.
        let squares = (self.size * self.size) * (other.size * other.size);
        dot(self.normal, other.normal) > UNIT * squares + TINY
    }

    /// Whether the normal certainly points along a direction, and whether it certainly points against it. That still
    /// holds if each coordinate of each corner moves by an eighth of `margin`, which is scaled as the triangle is.
    #[inline(always)]
    pub fn faces(&self, direction: [f64; 3], margin: f64) -> [bool; 2] {
        // The dot product adds less than u of the square to the normal's own error. The move changes the normal by less
        // than half the margin times the size, and by a square that is far less wherever the test can succeed.
        let least = (4.0 * UNIT * self.size + margin) * self.size * norm1(direction);
        let along = dot(self.normal, direction);
        [along > least, along < -least]
    }

    /// The tetrahedron between the triangle and an apex. `corner` and `scale` are its first corner and its scale.
    #[inline(always)]
    pub fn cone(&self, apex: [f64; 3], corner: [f64; 3], scale: f64) -> Cone {
        let arm = scaled(vector(apex, corner), scale);
        let terms = 0.25 * self.size * self.size * (norm1(arm) + LEAST_SIZE) + TINY;
        Cone { volume: dot(self.normal, arm), terms }
    }
}

/// The signed volume between some triangles and one apex.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cone {
    /// Six times the scaled volume. It is positive if the apex is behind the triangles.
    pub volume: f64,
    /// No less than the sum of the absolute products that made it.
    pub terms: f64,
}

impl Cone {
    /// The cone of the triangles of both.
    #[inline(always)]
    pub fn joined(self, other: Self) -> Self {
        Self { volume: self.volume + other.volume, terms: self.terms + other.terms }
    }

    /// Whether the volume is certainly positive, if no triangle's has been [`joined`](Self::joined) more often than this.
    #[inline(always)]
    pub fn is_positive(&self, joins: usize) -> bool {
        // Each product is rounded eight times for its triangle, and once for each join. Twice that covers
        // the errors of the errors.
        self.volume > (joins + 8) as f64 * 2.0 * UNIT * self.terms
    }

    /// The sign of the volume, on the same terms.
    pub fn sign(&self, joins: usize) -> Sign {
        let opposite = Self { volume: -self.volume, ..*self };
        Sign::from(self.is_positive(joins).cmp(&opposite.is_positive(joins)))
    }
}

/// The sign of the volume that a closed surface encloses. `scale` is a power of two that brings it near unit size.
pub fn volume_sign(triangles: impl Iterator<Item = [[f64; 3]; 3]>, scale: f64) -> Sign {
    let (mut apex, mut cone, mut count) = (None, Cone::default(), 0);
    for triangle in triangles {
        let apex = *apex.get_or_insert(triangle[0]);
        cone = cone.joined(TriangleFilter::new(triangle, scale).cone(apex, triangle[0], scale));
        count += 1;
    }
    cone.sign(count)
}
