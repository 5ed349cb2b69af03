//! A DXF file is a list of groups, each a code and a value, as lines of text or as binary data.

use polysect_geometry::nalgebra::Vector3;

use crate::Error;
use crate::binary::Cursor;
use crate::text::{Scanner, quoted};

pub(super) const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
const COMMENT: u16 = 999;

pub(super) struct Group<'a> {
    pub code: u16,
    pub text: &'a [u8],
    /// NaN if the value is no number.
    number: f64,
    pub at: usize,
}

impl Group<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text.as_bytes())
    }

    pub fn number(&self) -> Result<f64, String> {
        let cause = || {
            format!("expected a finite number for the code {}, but found {}", self.code, quoted(self.text))
        };
        Some(self.number).filter(|number| number.is_finite()).ok_or_else(cause)
    }
}

/// The error for a place in a file of either kind.
pub(super) fn fault(bytes: &[u8], at: usize, cause: impl Into<String>) -> Error {
    if bytes.starts_with(BINARY_MARK) {
        Error::at_byte(at, cause)
    } else {
        Scanner::new(bytes, at).fault(cause)
    }
}

/// All groups up to `EOF`, without comments and without the data of other programs.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<Group<'_>>, Error> {
    let (mut scanner, mut cursor) = (Scanner::new(bytes, 0), Cursor::new(bytes, BINARY_MARK.len()));
    // The first code is 0, which took one byte until release 13.
    let (is_binary, has_wide_codes) = (bytes.starts_with(BINARY_MARK), cursor.rest().starts_with(&[0, 0]));
    let mut groups = Vec::new();
    while if is_binary { !cursor.rest().is_empty() } else { scanner.skip_space().peek().is_some() } {
        let group =
            if is_binary { binary_group(&mut cursor, has_wide_codes)? } else { text_group(&mut scanner)? };
        if group.code == 0 && group.is("EOF") {
            break;
        } else if group.code < COMMENT {
            groups.push(group);
        }
    }
    Ok(groups)
}

fn text_group<'a>(scanner: &mut Scanner<'a>) -> Result<Group<'a>, Error> {
    let start = *scanner;
    let code = scanner.digits().and_then(|code| u16::try_from(code).ok());
    let returns = scanner.skip_blanks().take_while(|byte| byte == b'\r').len();
    let has_feed = scanner.eat(b'\n');
    let code = code
        .filter(|_| has_feed || returns > 0)
        .ok_or_else(|| start.expected("a line with a code of DXF"))?;
    // Where a return alone ends a line, a second one ends an empty value.
    scanner.at -= if has_feed { 0 } else { returns - 1 };
    let value = *scanner;
    scanner.skip_line();
    let text = scanner.since(&value).trim_ascii();
    // Some programs write the decimal comma of their locale.
    let with_point = || text.iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect::<Vec<_>>();
    let number = if code < 10 {
        None
    } else {
        fast_float2::parse(text).or_else(|_| fast_float2::parse(with_point())).ok()
    };
    Ok(Group { code, text, number: number.unwrap_or(f64::NAN), at: start.at })
}

fn binary_group<'a>(cursor: &mut Cursor<'a>, has_wide_codes: bool) -> Result<Group<'a>, Error> {
    let at = cursor.at;
    let narrow = if has_wide_codes { u8::MAX } else { cursor.array::<1>()?[0] };
    let code = if narrow == u8::MAX { u16::from_le_bytes(cursor.array()?) } else { narrow.into() };
    let mut text = &[][..];
    let number = match code {
        10..60 | 110..150 | 210..240 | 460..470 | 1010..1060 => f64::from_le_bytes(cursor.array()?),
        60..80 | 170..180 | 270..290 | 370..390 | 400..410 | 1060..=1070 => {
            i16::from_le_bytes(cursor.array()?).into()
        }
        90..100 | 420..430 | 440..460 | 1071 => i32::from_le_bytes(cursor.array()?).into(),
        160..170 => i64::from_le_bytes(cursor.array()?) as f64,
        290..300 => cursor.array::<1>()?[0].into(),
        310..320 | 1004 => {
            let [length] = cursor.array()?;
            cursor.items(length.into(), 1, "bytes")?;
            f64::NAN
        }
        _ => {
            text =
                cursor.items(memchr::memchr(0, cursor.rest()).unwrap_or(cursor.rest().len()), 1, "bytes")?;
            cursor.array::<1>()?;
            f64::NAN
        }
    };
    Ok(Group { code, text, number, at })
}

/// Groups that describe one thing. There is at least one. Failures are causes.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(pub &'a [Group<'a>]);

impl<'a> Record<'a> {
    /// The records that each start with this code. What is before the first is left out.
    pub fn split(groups: &'a [Group<'a>], code: u16) -> impl Iterator<Item = Self> {
        groups
            .chunk_by(move |_, next| next.code != code)
            .filter(move |groups| groups[0].code == code)
            .map(Self)
    }

    pub fn first(self) -> &'a Group<'a> {
        &self.0[0]
    }

    pub fn all(self, code: u16) -> impl Iterator<Item = &'a Group<'a>> {
        self.0.iter().filter(move |group| group.code == code)
    }

    pub fn text(self, code: u16) -> Option<&'a [u8]> {
        self.all(code).next().map(|group| group.text)
    }

    pub fn number(self, code: u16, default: f64) -> Result<f64, String> {
        self.all(code).next().map_or(Ok(default), Group::number)
    }

    pub fn numbers(self, code: u16) -> Result<Vec<f64>, String> {
        self.all(code).map(Group::number).collect()
    }

    /// Whether a number has any of these bits.
    pub fn has(self, code: u16, bits: u32) -> bool {
        self.all(code).next().is_some_and(|group| group.number as u32 & bits != 0)
    }

    /// By the code of its x. Those of y and z are greater by 10 and by 20.
    pub fn point(self, code: u16) -> Result<Vector3<f64>, String> {
        Ok(Vector3::new(self.number(code, 0.0)?, self.number(code + 10, 0.0)?, self.number(code + 20, 0.0)?))
    }

    pub fn points(self, code: u16) -> Result<Vec<Vector3<f64>>, String> {
        Self::split(self.0, code).map(|record| record.point(code)).collect()
    }
}
