//! A scene's colours as red, green, blue and opacity, each from 0 to 1.

use polysect_topology::scene::Colour;

pub(crate) type Rgba = [f64; 4];

/// For a material that is known only by its name.
pub(crate) const GREY: Rgba = [0.8, 0.8, 0.8, 1.0];

pub(crate) fn named(name: String, rgba: Option<Rgba>) -> Colour {
    let mut colour = Colour::default();
    (colour.name, colour.is_rgb) = (name, true);
    colour.values = rgba.map_or(Vec::new(), |rgba| rgba[..if rgba[3] == 1.0 { 3 } else { 4 }].to_vec());
    colour
}

pub(crate) fn rgba(colour: &Colour) -> Option<Rgba> {
    let value = |at: usize, default: f64| colour.values.get(at).copied().unwrap_or(default);
    let first = *colour.values.first()?;
    let rgba = if colour.is_rgb {
        [first, value(1, first), value(2, first), value(3, 1.0)]
    } else {
        let saturation = value(2, if colour.values.len() > 1 { 1.0 } else { 0.0 });
        let [red, green, blue] = of_hue(value(1, 0.0), saturation, first);
        [red, green, blue, 1.0 - value(3, 0.0)]
    };
    Some(rgba.map(|value| if value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) }))
}

/// The hue is in degrees from red.
pub(crate) fn of_hue(hue: f64, saturation: f64, lightness: f64) -> [f64; 3] {
    [0.0, 8.0, 4.0].map(|phase| {
        let at = (phase + hue / 30.0).rem_euclid(12.0);
        lightness - saturation * lightness.min(1.0 - lightness) * (at - 3.0).min(9.0 - at).clamp(-1.0, 1.0)
    })
}

pub(crate) fn bytes<const N: usize>(values: [f64; N]) -> [u8; N] {
    values.map(|value| (255.0 * value).round() as u8)
}

pub(crate) fn of_bytes(bytes: [u8; 4]) -> Rgba {
    bytes.map(|byte| f64::from(byte) / 255.0)
}

/// As `#rrggbb`, or with an opacity as `#rrggbbaa`.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().fold("#".to_owned(), |text, byte| format!("{text}{byte:02x}"))
}

/// Leaves out an opacity that is full.
pub(crate) fn without_opaque(bytes: &[u8; 4]) -> &[u8] {
    &bytes[..if bytes[3] == u8::MAX { 3 } else { 4 }]
}
