//! The properties that decide which points are painted.

use super::value;

pub(in crate::svg) struct Property {
    pub name: &'static str,
    pub is_inherited: bool,
    /// A value that is not valid is passed over, and a weaker one counts. Lengths and transforms are all
    /// taken for valid, so that one that cannot be read is an error and no wrong shape.
    pub is_valid: fn(&str) -> bool,
}

const fn inherited(name: &'static str, is_valid: fn(&str) -> bool) -> Property {
    Property { name, is_inherited: true, is_valid }
}

const fn own(name: &'static str) -> Property {
    Property { name, is_inherited: false, is_valid: |value| !value.is_empty() }
}

fn is_among(value: &str, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(value))
}

const PROPERTIES: &[Property] = &[
    inherited("clip-rule", |value| is_among(value, &["nonzero", "evenodd"])),
    inherited("color", |colour| value::is_opaque(colour).is_some()),
    inherited("fill", value::is_paint),
    inherited("fill-opacity", |opacity| value::share(opacity).is_some()),
    inherited("fill-rule", |value| is_among(value, &["nonzero", "evenodd"])),
    inherited("stroke", value::is_paint),
    inherited("stroke-linecap", |value| is_among(value, &["butt", "round", "square"])),
    inherited("stroke-linejoin", |value| is_among(value, &["miter", "round", "bevel"])),
    inherited("stroke-width", |value| !value.is_empty()),
    inherited("visibility", |value| is_among(value, &["visible", "hidden", "collapse"])),
    // The computed size is inherited, and not the value.
    own("font"),
    own("font-size"),
    own("clip-path"),
    own("display"),
    own("mask"),
    Property { is_valid: |opacity| value::share(opacity).is_some(), ..own("opacity") },
    own("overflow"),
    own("rotate"),
    own("scale"),
    own("vector-effect"),
    own("transform"),
    own("transform-box"),
    own("transform-origin"),
    own("translate"),
    own("cx"),
    own("cy"),
    own("d"),
    own("height"),
    own("r"),
    own("rx"),
    own("ry"),
    own("width"),
    own("x"),
    own("y"),
];

impl Property {
    pub fn named(name: &str) -> Option<&'static Self> {
        PROPERTIES.iter().find(|property| property.name == name)
    }

    /// Whether an attribute of its name sets it.
    pub fn has_attribute(&self) -> bool {
        !matches!(self.name, "font" | "rotate" | "scale" | "translate")
    }
}
