//! An element's computed style: its attributes, its declarations, and what it inherits.

use std::borrow::Cow;
use std::f64::consts::SQRT_2;
use std::rc::Rc;

use polysect_geometry::FillRule;

use super::css::{Cascade, Property, Variables, value};
use super::document::Document;
use crate::text::quoted;

/// That of the keyword `medium`, in pixels.
const FONT_SIZE: f64 = 16.0;
/// A variable that refers to others deeper than this is taken to refer to itself.
const VARIABLE_DEPTH: usize = 16;

pub(super) fn unreadable(name: &str, value: &str) -> String {
    format!("the {name} {} cannot be read", quoted(value))
}

/// The variables of an element, and of those around it.
struct Scope<'a> {
    variables: &'a Variables,
    outer: Option<Rc<Scope<'a>>>,
}

#[derive(Clone)]
pub(super) struct Style<'a> {
    values: Vec<(&'static Property, Cow<'a, str>)>,
    scope: Option<Rc<Scope<'a>>>,
    font_size: f64,
    root_font_size: f64,
    /// What `vw` and `vh` refer to.
    pub window: [f64; 2],
}

impl<'a> Style<'a> {
    /// What the root inherits.
    pub fn initial(window: [f64; 2]) -> Self {
        Self { values: Vec::new(), scope: None, font_size: FONT_SIZE, root_font_size: FONT_SIZE, window }
    }

    /// The style of an element that inherits from this one. A copy inherits from its `use`.
    pub fn of_child(&self, at: usize, document: &'a Document, cascade: &'a Cascade) -> Result<Self, String> {
        let declared = &cascade.declared[at];
        let values = self.values.iter().filter(|it| it.0.is_inherited).cloned().collect();
        let mut style = Self { values, scope: self.scope.clone(), ..*self };
        if !declared.variables.is_empty() {
            style.scope = Some(Rc::new(Scope { variables: &declared.variables, outer: self.scope.clone() }));
        }
        let attributes = document.elements[at].attributes();
        let attributes = attributes.filter_map(|(name, value)| {
            Some((Property::named(name).filter(|it| it.has_attribute())?, value))
        });
        let declarations =
            declared.properties.iter().filter_map(|it| Some((Property::named(&it.name)?, it.value.as_str())));
        for (property, value) in attributes.chain(declarations) {
            cascade.steps.spend(1 + value.len() / 16);
            let mut value = Cow::Borrowed(value);
            if property.name != "d" && value.contains('(') && value.to_ascii_lowercase().contains("var(") {
                let replaced = replace_variables(&value, style.scope.as_deref(), 0, cascade);
                value =
                    replaced.filter(|value| (property.is_valid)(value)).map_or("unset".into(), Cow::Owned);
            }
            style.set(property, value, self);
        }
        cascade.steps.check()?;
        if at == 0 {
            style.root_font_size = style.font_size;
        }
        Ok(style)
    }

    fn set(&mut self, property: &'static Property, value: Cow<'a, str>, parent: &Self) {
        let is = |keyword: &str| value.eq_ignore_ascii_case(keyword);
        let is_unset = is("unset") || is("revert") || is("revert-layer");
        if property.name.starts_with("font") {
            self.font_size = match () {
                () if is("inherit") || is_unset => parent.font_size,
                () if is("initial") => FONT_SIZE,
                // In the shorthand, a bare number is a weight.
                () if property.name == "font" => {
                    let mut sizes =
                        value::components(&value).into_iter().filter(|part| part.parse::<f64>().is_err());
                    sizes.find_map(|part| parent.inner_font_size(part)).unwrap_or(self.font_size)
                }
                () => parent.inner_font_size(&value).unwrap_or(self.font_size),
            };
            return;
        }
        let value = if is("inherit") || (is_unset && property.is_inherited) {
            parent.values.iter().find(|it| it.0.name == property.name).map(|it| it.1.clone())
        } else if is("initial") || is_unset {
            None
        } else if (property.is_valid)(&value) {
            Some(value)
        } else {
            return;
        };
        self.values.retain(|it| it.0.name != property.name);
        self.values.extend(value.map(|value| (property, value)));
    }

    /// The size that a child's value stands for.
    fn inner_font_size(&self, value: &str) -> Option<f64> {
        Some(match value.to_ascii_lowercase().as_str() {
            "xx-small" => 9.0,
            "x-small" => 10.0,
            "small" => 13.0,
            "medium" => FONT_SIZE,
            "large" => 18.0,
            "x-large" => 24.0,
            "xx-large" => 32.0,
            "xxx-large" => 48.0,
            "smaller" => self.font_size / 1.2,
            "larger" => self.font_size * 1.2,
            _ => self.in_pixels(value, self.font_size).filter(|&size| size >= 0.0)?,
        })
    }

    /// `None` is the property's initial value.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.values.iter().find(|it| it.0.name == name).map(|it| &*it.1)
    }

    /// The same, but `None` also for the keyword `none`.
    pub fn unless_none(&self, name: &str) -> Option<&str> {
        self.get(name).filter(|value| !value.eq_ignore_ascii_case("none"))
    }

    pub fn has(&self, name: &str, keyword: &str) -> bool {
        self.get(name).is_some_and(|value| value.eq_ignore_ascii_case(keyword))
    }

    /// For an opacity.
    pub fn is_zero(&self, name: &str) -> bool {
        self.get(name).and_then(value::share).is_some_and(|opacity| opacity <= 0.0)
    }

    pub fn rule(&self, name: &str) -> FillRule {
        if self.has(name, "evenodd") { FillRule::EvenOdd } else { FillRule::NonZero }
    }

    /// The `fill` or the `stroke`, if it paints anything.
    pub fn paint(&self, name: &str, document: &Document) -> Option<&str> {
        let mut paint = self.get(name).or((name == "fill").then_some("black"))?;
        if let Some(id) = paint.contains('(').then(|| value::reference(paint)).flatten() {
            if document.element_with(&id).is_some() {
                return Some(paint);
            }
            paint = value::components(paint).get(1)?;
        }
        if paint.eq_ignore_ascii_case("currentcolor") {
            paint = self.get("color").unwrap_or("black");
        }
        (!paint.eq_ignore_ascii_case("none") && value::is_opaque(paint) != Some(false)).then_some(paint)
    }

    /// A length in user units. A percentage is one of `whole`.
    pub fn in_pixels(&self, length: &str, whole: f64) -> Option<f64> {
        let [width, height] = self.window;
        value::quantity(length, &|number, unit| {
            let (pixels, units) = match unit {
                "" | "px" => return Some(number),
                "in" => (96.0, 1.0),
                "cm" => (96.0, 2.54),
                "mm" => (96.0, 25.4),
                "q" => (96.0, 101.6),
                "pt" => (96.0, 72.0),
                "pc" => (16.0, 1.0),
                "em" => (self.font_size, 1.0),
                "rem" => (self.root_font_size, 1.0),
                // What CSS takes if it has no font to measure.
                "ex" | "ch" => (self.font_size, 2.0),
                "%" => (whole, 100.0),
                "vw" => (width, 100.0),
                "vh" => (height, 100.0),
                "vmin" => (width.min(height), 100.0),
                "vmax" => (width.max(height), 100.0),
                _ => return None,
            };
            Some(number * pixels / units)
        })
    }

    /// The `value` of an attribute or a property, whose name tells what a percentage refers to.
    pub fn length(&self, name: &str, value: Option<&str>, viewport: [f64; 2]) -> Result<Option<f64>, String> {
        let whole = match name {
            "r" => libm::hypot(viewport[0], viewport[1]) / SQRT_2,
            _ => viewport[usize::from(name == "height" || name.contains('y'))],
        };
        let value = value.filter(|value| !value.is_empty() && !value.eq_ignore_ascii_case("auto"));
        value.map(|value| self.in_pixels(value, whole).ok_or_else(|| unreadable(name, value))).transpose()
    }
}

/// A variable's own references are looked up where it was declared.
fn replace_variables(value: &str, scope: Option<&Scope>, depth: usize, cascade: &Cascade) -> Option<String> {
    if depth == VARIABLE_DEPTH || !cascade.steps.spend(16 + value.len()) {
        return None;
    }
    value::substituted(value, &|name| {
        let mut scopes = std::iter::successors(scope, |scope| scope.outer.as_deref());
        let (scope, declaration) = scopes.find_map(|scope| Some((scope, scope.variables.get(name)?)))?;
        replace_variables(&declaration.value, Some(scope), depth + 1, cascade)
    })
}
