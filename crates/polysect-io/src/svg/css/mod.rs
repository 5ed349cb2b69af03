//! CSS: `sheet` parses rules, `selector` matches one against an element, `cascade` finds each element's
//! declarations, and `value` reads those.

mod cascade;
mod properties;
mod selector;
mod sheet;
pub(super) mod value;

pub(super) use self::cascade::{Cascade, Variables};
pub(super) use self::properties::Property;
