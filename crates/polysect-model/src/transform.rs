//! Affine maps whose quarter turns are exact.

use std::array::from_fn;

use polysect_geometry::nalgebra::{Affine2, Affine3, Matrix3, Matrix4};
use polysect_geometry::sin_cos_degrees;
use polysect_geometry::{Mesh, Region};
use polysect_predicates::orient3d;

/// An affine map of space. On a 2D shape, only its rows and columns for x and y apply.
///
/// ```
/// use polysect_model::Transform;
///
/// let map = Transform::translation([1.0, 0.0, 0.0]).then(&Transform::rotation([0.0, 0.0, 90.0]));
/// assert_eq!(map.apply([0.1, 0.2, 0.3]), [-0.2, 1.1, 0.3]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    /// For each coordinate of the image, the factors of x, y and z, and then the shift.
    pub rows: [[f64; 4]; 3],
}

impl Default for Transform {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Transform {
    /// It moves nothing.
    pub const IDENTITY: Self =
        Self { rows: [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]] };

    fn linear(entry: impl Fn(usize, usize) -> f64) -> Self {
        Self { rows: from_fn(|row| from_fn(|column| if column < 3 { entry(row, column) } else { 0.0 })) }
    }

    /// A shift.
    pub fn translation(shift: [f64; 3]) -> Self {
        let mut map = Self::IDENTITY;
        (0..3).for_each(|axis| map.rows[axis][3] = shift[axis]);
        map
    }

    /// A factor for each axis.
    pub fn scaling(factors: [f64; 3]) -> Self {
        Self::linear(|row, column| if row == column { factors[row] } else { 0.0 })
    }

    /// Turns about x, then y, then z, each counter-clockwise and in degrees.
    pub fn rotation(degrees: [f64; 3]) -> Self {
        let about = |axis: usize| {
            let ([sin, cos], u, v) = (sin_cos_degrees(degrees[axis]), (axis + 1) % 3, (axis + 2) % 3);
            let mut map = Self::IDENTITY;
            (map.rows[u][u], map.rows[u][v], map.rows[v][u], map.rows[v][v]) = (cos, -sin, sin, cos);
            map
        };
        about(0).then(&about(1)).then(&about(2))
    }

    /// The reflection in the plane through the origin that has this normal. It is not finite if that is zero.
    pub fn mirror(normal: [f64; 3]) -> Self {
        let longest = normal.iter().fold(0.0, |most, x| x.abs().max(most));
        let normal = normal.map(|x| x / longest);
        let square: f64 = normal.iter().map(|x| x * x).sum();
        Self::linear(|row, column| f64::from(row == column) - 2.0 * normal[row] * normal[column] / square)
    }

    /// This map, and then another.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        let entry = |row: [f64; 4], column: usize| {
            let shift = if column == 3 { row[3] } else { 0.0 };
            row[0] * self.rows[0][column]
                + row[1] * self.rows[1][column]
                + row[2] * self.rows[2][column]
                + shift
        };
        Self { rows: next.rows.map(|row| from_fn(|column| entry(row, column))) }
    }

    /// The image of a point.
    pub fn apply(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        self.rows.map(|row| row[0] * x + row[1] * y + row[2] * z + row[3])
    }

    /// Whether all its numbers are finite.
    pub fn is_finite(&self) -> bool {
        self.rows.as_flattened().iter().all(|x| x.is_finite())
    }

    /// The part of it that applies to shapes of a dimension.
    pub(crate) fn within(&self, dimension: usize) -> Self {
        let [x, y, _] = self.rows.map(|[a, b, _, shift]| [a, b, 0.0, shift]);
        if dimension == 2 { Self { rows: [x, y, Self::IDENTITY.rows[2]] } } else { *self }
    }

    /// Whether it takes all of space into a plane.
    pub fn flattens(&self) -> bool {
        let [x, y, z] = self.rows.map(|[a, b, c, _]| [a, b, c]);
        orient3d([0.0; 3], x, y, z).is_zero()
    }

    /// The length of the longest image of a unit along an axis.
    pub(crate) fn scale(&self) -> f64 {
        let squared = |axis: usize| self.rows.iter().map(|row| row[axis] * row[axis]).sum::<f64>();
        (0..3).map(squared).fold(0.0, f64::max).sqrt()
    }

    /// No length shrinks by more than this factor.
    pub(crate) fn least_stretch(&self) -> f64 {
        let linear = Matrix3::from_fn(|row, column| self.rows[row][column]);
        linear.try_inverse().map_or(0.0, |inverse| 1.0 / inverse.norm())
    }

    /// The image of a mesh. After a mirror its faces still point outwards.
    pub fn mesh(&self, mesh: &Mesh) -> Mesh {
        mesh.transformed(Affine3::from(*self))
    }

    /// The image of a region. After a mirror its outlines keep their sense.
    pub fn region(&self, region: &Region) -> Region {
        let [[a, b, _, x], [c, d, _, y], _] = self.rows;
        region.transformed(Affine2::from_matrix_unchecked(Matrix3::new(a, b, x, c, d, y, 0.0, 0.0, 1.0)))
    }
}

impl From<Affine3<f64>> for Transform {
    fn from(map: Affine3<f64>) -> Self {
        Self { rows: from_fn(|row| from_fn(|column| map[(row, column)])) }
    }
}

impl From<Transform> for Affine3<f64> {
    fn from(map: Transform) -> Self {
        let entry =
            |row, column| map.rows.get(row).map_or(f64::from(column == 3), |row: &[f64; 4]| row[column]);
        Self::from_matrix_unchecked(Matrix4::from_fn(entry))
    }
}

impl From<[[f64; 4]; 3]> for Transform {
    fn from(rows: [[f64; 4]; 3]) -> Self {
        Self { rows }
    }
}

/// The rows of a map of the plane.
impl From<[[f64; 3]; 2]> for Transform {
    fn from([[a, b, x], [c, d, y]]: [[f64; 3]; 2]) -> Self {
        Self { rows: [[a, b, 0.0, x], [c, d, 0.0, y], Self::IDENTITY.rows[2]] }
    }
}
