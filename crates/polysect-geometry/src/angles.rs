//! Angles in degrees.

/// The sine and cosine of an angle in degrees. They are exact wherever they are 0, ½ or 1, and have all the
/// symmetries of the circle, so that mirrored copies of a regular polygon coincide.
pub fn sin_cos_degrees(degrees: f64) -> [f64; 2] {
    let turn = degrees.abs() % 360.0;
    let within = turn % 90.0;
    let sine = |angle: f64| match angle {
        30.0 => 0.5,
        45.0 => std::f64::consts::FRAC_1_SQRT_2,
        ..45.0 => libm::sin(angle.to_radians()),
        _ => libm::cos((90.0 - angle).to_radians()),
    };
    let (sin, cos) = (sine(within), sine(90.0 - within));
    let [sin, cos] = [[sin, cos], [cos, -sin], [-sin, -cos], [-cos, sin]][(turn / 90.0) as usize % 4];
    [degrees.signum() * sin + 0.0, cos + 0.0]
}
