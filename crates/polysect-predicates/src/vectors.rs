//! Vectors of space in plain floats. Nothing here is exact: these serve filters and tolerances.

/// The cross product.
#[inline(always)]
pub fn cross(u: [f64; 3], v: [f64; 3]) -> [f64; 3] {
    [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
}

/// The dot product.
#[inline(always)]
pub fn dot(u: [f64; 3], v: [f64; 3]) -> f64 {
    u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
}

/// The vector between two points.
#[inline(always)]
pub fn vector(from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

/// A multiple of a vector.
#[inline(always)]
pub fn scaled([x, y, z]: [f64; 3], factor: f64) -> [f64; 3] {
    [x * factor, y * factor, z * factor]
}

/// The sum of the absolute coordinates, which is no less than the length.
#[inline(always)]
pub fn norm1([x, y, z]: [f64; 3]) -> f64 {
    x.abs() + y.abs() + z.abs()
}

/// The length. It neither overflows nor underflows.
#[inline]
pub fn length<const D: usize>(v: [f64; D]) -> f64 {
    let plain = v.iter().map(|x| x * x).sum::<f64>().sqrt();
    if (1e-150..1e150).contains(&plain) { plain } else { v.into_iter().fold(0.0, f64::hypot) }
}

/// The vector of unit length in the same direction. It is NaN for the zero vector.
#[inline]
pub fn unit(v: [f64; 3]) -> [f64; 3] {
    scaled(v, 1.0 / length(v))
}

/// A triangle's normal, as long as twice its area.
#[inline(always)]
pub fn area_normal([a, b, c]: [[f64; 3]; 3]) -> [f64; 3] {
    cross(vector(a, b), vector(a, c))
}

/// A triangle's normal of unit length, at any scale. It is NaN if floats see no area.
#[inline]
pub fn unit_normal(triangle: [[f64; 3]; 3]) -> [f64; 3] {
    let [u, v] = unit_sides(triangle);
    unit(cross(u, v))
}

/// The sides that leave a triangle's first corner, scaled by a power of two so that their products stay in range.
#[inline(always)]
pub(crate) fn unit_sides([a, b, c]: [[f64; 3]; 3]) -> [[f64; 3]; 2] {
    let (u, v) = (vector(a, b), vector(a, c));
    let size = (0.125 * norm1(u) + 0.125 * norm1(v)).clamp(1e-300, 1e300);
    let scale = 1.0 / f64::from_bits(size.to_bits() & f64::INFINITY.to_bits());
    [scaled(u, scale), scaled(v, scale)]
}
