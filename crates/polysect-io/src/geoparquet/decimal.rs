//! A decimal is stored as a whole number of its last place, in two's complement with the high byte first.

use crate::Value;

/// Arrow reads no longer ones.
pub(super) const MOST_DIGITS: usize = 76;

fn negate(bytes: &mut [u8]) {
    let mut carry = true;
    for byte in bytes.iter_mut().rev() {
        (*byte, carry) = (!*byte).overflowing_add(carry.into());
    }
}

pub(super) fn value(bytes: &[u8], scale: i32) -> Value {
    let (mut rest, scale) = (bytes.to_vec(), scale.clamp(0, 255) as usize);
    if rest.len() > 4 * MOST_DIGITS {
        return Value::Bytes(rest);
    }
    let is_negative = rest.first().is_some_and(|&high| high >= 0x80);
    if is_negative {
        negate(&mut rest);
    }
    let mut reversed = String::new();
    while reversed.len() <= scale || rest.iter().any(|&byte| byte != 0) {
        let mut remainder = 0;
        for byte in &mut rest {
            let part = remainder << 8 | u16::from(*byte);
            (*byte, remainder) = ((part / 10) as u8, part % 10);
        }
        reversed.push(char::from(b'0' + remainder as u8));
    }
    if scale > 0 {
        reversed.insert(scale, '.');
    }
    reversed.extend(is_negative.then_some('-'));
    Value::of_digits(&String::from_iter(reversed.chars().rev())).unwrap_or_default()
}

/// How many digits a number has before its point, and after it.
pub(super) fn places(value: &Value) -> [usize; 2] {
    let text = value.to_string();
    let digits = text.trim_start_matches(['-', '0']);
    <[&str; 2]>::from(digits.split_once('.').unwrap_or((digits, ""))).map(str::len)
}

/// The bytes that hold any number of so many digits, with its sign.
pub(super) fn width(precision: u8) -> usize {
    ((f64::from(precision) * std::f64::consts::LOG2_10 + 1.0) / 8.0).ceil() as usize
}

/// A number that fits the precision and the scale.
pub(super) fn bytes(value: &Value, precision: u8, scale: u8) -> Vec<u8> {
    let (text, mut bytes) = (value.to_string(), vec![0u8; width(precision)]);
    let padding = std::iter::repeat_n(b'0', usize::from(scale) - places(value)[1]);
    for digit in text.bytes().filter(u8::is_ascii_digit).chain(padding) {
        let mut carry = u16::from(digit - b'0');
        for byte in bytes.iter_mut().rev() {
            let part = 10 * u16::from(*byte) + carry;
            (*byte, carry) = (part as u8, part >> 8);
        }
    }
    if text.starts_with('-') {
        negate(&mut bytes);
    }
    bytes
}
