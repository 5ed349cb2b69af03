//! The colours of CSS and of DXF, each in the other's terms.

use crate::colour::hex;

/// That of the number 7, which DXF shows as black on paper and as white on a screen.
const PLAIN: [u8; 3] = [0; 3];

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Colour {
    rgb: [u8; 3],
    /// Its number in DXF, if it was given as one.
    number: Option<u8>,
}

impl Colour {
    /// Gradients and patterns have no one colour.
    pub fn named(paint: &str) -> Option<Self> {
        if let Ok(number @ 1..) = paint.parse() {
            return Some(Self { rgb: of_number(number), number: Some(number) });
        }
        let svgtypes::Color { red, green, blue, .. } = paint.parse().ok()?;
        Some(Self { rgb: [red, green, blue], number: None })
    }

    /// A paint as CSS spells it.
    pub fn in_css(paint: &str) -> Option<String> {
        Self::named(paint).map(|it| if it.number.is_some() { hex(&it.rgb) } else { paint.to_owned() })
    }

    pub fn is_red(self) -> bool {
        self.rgb == [255, 0, 0]
    }

    /// The nearest of DXF's numbered colours, and the true one if that differs.
    pub fn in_dxf(self) -> (u8, Option<u32>) {
        let distance = |number: &u8| -> u32 {
            of_number(*number).into_iter().zip(self.rgb).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
        };
        let nearest = self.number.or_else(|| (1..=u8::MAX).min_by_key(distance)).unwrap_or_default();
        let [red, green, blue] = self.rgb;
        (nearest, (of_number(nearest) != self.rgb).then(|| u32::from_be_bytes([0, red, green, blue])))
    }
}

/// From 10 to 249 there are 24 hues, each in five shades that are full and pale by turns.
fn of_number(number: u8) -> [u8; 3] {
    match number {
        1..=6 => of_number(10 + 40 * (number - 1)),
        0 | 7 => PLAIN,
        8 => [128; 3],
        9 => [192; 3],
        250.. => [[51, 91, 132, 173, 214, 255][usize::from(number - 250)]; 3],
        _ => {
            let (hue, shade) =
                (i32::from(number / 10 - 1), [255, 165, 127, 76, 38][usize::from(number % 10 / 2)]);
            [0, 8, 16].map(|peak| {
                let quarters = (((hue - peak + 12).rem_euclid(24) - 12).abs() - 4).clamp(0, 4);
                (shade * (8 - quarters * if number.is_multiple_of(2) { 2 } else { 1 }) / 8) as u8
            })
        }
    }
}
