//! UNIGRAFIX scenes.

mod contours;
mod read;
mod tokens;
mod transform;
mod write;

pub(crate) use self::read::read;
pub(crate) use self::write::write;

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b':' | b'#')
}
