//! A datum has only its name to tell it from others on the same ellipsoid, and programs spell that differently.

/// Words that only some programs write.
const FILLERS: &[&str] = &["d", "gcs", "datum", "ensemble", "of", "the", "v1"];
/// What Esri spells out and the EPSG shortens, or the reverse.
const SHORT: &[(&str, &str)] = &[
    ("worldgeodeticsystem", "wgs"),
    ("northamerican", "nad"),
    ("southamerican", "sad"),
    ("europeanterrestrialreferencesystem", "etrs"),
    ("european", "ed"),
    ("australian", "agd"),
    ("newzealand", "nzgd"),
    ("euref89", "etrs89"),
];

/// Only its letters and digits, in lower case.
pub(super) fn squeezed(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// The same for `D_North_American_1927`, `North American Datum 1927` and `NAD27`.
pub(super) fn essence(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let words =
        name.split(|c: char| !c.is_ascii_alphanumeric() && c != '+').filter(|it| !FILLERS.contains(it));
    let mut essence = String::new();
    for word in words {
        let (stem, year) = word.split_at(word.len().saturating_sub(4));
        let is_year = year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit());
        essence.extend([stem, year.strip_prefix("19").filter(|_| is_year).unwrap_or(year)]);
    }
    match SHORT.iter().find(|pair| essence.starts_with(pair.0)) {
        Some((long, short)) => essence.replacen(long, short, 1),
        None => essence,
    }
}

/// Whether two datums are one, given for each its own name and that of its geographic system.
pub(super) fn is_same_datum(a: &[String; 2], b: &[String; 2]) -> bool {
    let is_telling = |name: &&String| !matches!(name.as_str(), "" | "unknown" | "unnamed" | "undefined");
    a[0] == b[0] || a.iter().filter(is_telling).any(|name| b.contains(name))
}
