//! The code pages of Windows, DOS and ISO, by the names that files give them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

#[derive(Clone, Copy)]
pub(crate) enum CodePage {
    Web(&'static Encoding),
    Dos(&'static TableType),
}

impl CodePage {
    pub const UTF_8: Self = Self::Web(UTF_8);
    pub const WESTERN: Self = Self::Web(WINDOWS_1252);

    /// From a name such as `UTF-8`, `ANSI 1251`, `CP850` or `88592`.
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
    pub fn numbered(number: u16) -> Option<Self> {
        let label = match number {
            932 => "shift_jis",
            936 => "gbk",
            949 => "euc-kr",
            950 => "big5",
            10000 => "macintosh",
            10007 => "x-mac-cyrillic",
            20866 => "koi8-r",
            20932 | 51932 => "euc-jp",
            21866 => "koi8-u",
            54936 => "gb18030",
            65001 => "utf-8",
            1250..=1258 => &format!("windows-{number}"),
            28591..=28606 => &format!("iso-8859-{}", number - 28590),
            _ => return DECODING_TABLE_CP_MAP.get(&number).map(Self::Dos),
        };
        Self::labelled(label)
    }

    fn labelled(label: &str) -> Option<Self> {
        Encoding::for_label(label.as_bytes()).filter(|found| found.is_ascii_compatible()).map(Self::Web)
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(table) => table.decode_string_lossy(bytes).into(),
        }
    }
}
