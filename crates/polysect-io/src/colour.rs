//! A scene's colours as red, green, blue and opacity, each from 0 to 1.

use polysect_scene::Colour;

pub(crate) type Rgba = [f64; 4];

/// For a material that is known only by its name.
pub(crate) const GREY: Rgba = [0.8, 0.8, 0.8, 1.0];

pub(crate) fn named(name: String, rgba: Option<Rgba>) -> Colour {
    let mut colour = Colour::default();
    (colour.name, colour.is_rgb) = (name, true);
    colour.values = rgba.map_or(Vec::new(), |rgba| rgba[..if rgba[3] == 1.0 { 3 } else { 4 }].to_vec());
    colour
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
