//! The one place where bytes become text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::UTF_8;

/// The detector is slow, and this much of what is not ASCII tells it enough.
const SAMPLE_BYTES: usize = 1 << 14;
/// How many bytes before and after such a byte belong to its word.
const CONTEXT: usize = 16;

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Web(&'static encoding_rs::Encoding),
    #[cfg(any(feature = "dxf", feature = "shapefile"))]
    Dos(&'static oem_cp::code_table_type::TableType),
}

impl Encoding {
    pub const UTF_8: Self = Self::Web(UTF_8);

    /// From a label such as `UTF-8` or `windows-1251`. A label that could be read as ASCII is not UTF-16's.
    pub fn labelled(label: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .map(|it| Self::Web(it.output_encoding()))
    }

    /// The same, or from a code page as DXF and shapefiles name it: `ANSI 1251`, `CP850` or `88592`.
    #[cfg(any(feature = "dxf", feature = "shapefile"))]
    pub fn named(name: &str) -> Option<Self> {
        let digits: String = name.chars().filter(char::is_ascii_digit).collect();
        let by_number = || match digits.strip_prefix("8859") {
            Some(part) => Self::labelled(&format!("iso-8859-{part}")),
            None => Self::numbered(digits.parse().ok()?),
        };
        let bare = name.trim_matches(['"', '\'']);
        Self::labelled(bare).or_else(|| Self::labelled(&bare.replace([' ', '_'], "-"))).or_else(by_number)
    }

    /// From the number that Windows has for it.
    #[cfg(any(feature = "dxf", feature = "shapefile"))]
    pub fn numbered(number: u16) -> Option<Self> {
        let of_dos = || oem_cp::code_table::DECODING_TABLE_CP_MAP.get(&number).map(Self::Dos);
        codepage::to_encoding_no_replacement(number).map(Self::Web).or_else(of_dos)
    }

    /// For a file that declares none, the one that Firefox would take these parts of it to be in.
    pub fn detected<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let (mut detector, mut fed) = (EncodingDetector::new(Iso2022JpDetection::Deny), 0);
        for mut text in texts {
            while fed < SAMPLE_BYTES
                && let at = encoding_rs::Encoding::ascii_valid_up_to(text)
                && at < text.len()
            {
                let gap = text[at..].windows(CONTEXT).position(<[u8]>::is_ascii);
                let end = gap.map_or(text.len(), |gap| at + gap + CONTEXT);
                detector.feed(&text[at.saturating_sub(CONTEXT)..end], false);
                detector.feed(b" ", false);
                (fed, text) = (fed + end - at, &text[end..]);
            }
        }
        Self::Web(detector.guess(None, Utf8Detection::Allow))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Web(encoding) => encoding.name(),
            #[cfg(any(feature = "dxf", feature = "shapefile"))]
            Self::Dos(_) => "a code page of DOS",
        }
    }

    /// A byte-order mark overrides the encoding.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => encoding.decode(bytes).0,
            #[cfg(any(feature = "dxf", feature = "shapefile"))]
            Self::Dos(table) => table.decode_string_lossy(bytes).into(),
        }
    }
}

/// A whole file of a format that cannot declare its encoding, as UTF-8.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    match Encoding::detected([bytes]).decode(bytes) {
        Cow::Borrowed(text) => without_end_mark(text.as_bytes()).into(),
        Cow::Owned(text) => without_end_mark(text.as_bytes()).to_vec().into(),
    }
}

/// DOS ended text with a byte of its own, and programs that write whole blocks pad it with zeros.
pub(crate) fn without_end_mark(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|byte| !matches!(byte, 0 | 0x1a)).map_or(0, |last| last + 1)]
}
