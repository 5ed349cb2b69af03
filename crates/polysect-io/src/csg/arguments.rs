//! The arguments of a node.

use std::cell::Cell;

use super::Fineness;
use crate::Error;
use crate::text::{Scanner, quoted};

/// No node takes more than lists of lists, and reading them recurses.
const DEEPEST_LIST: usize = 8;
/// OpenSCAD raises a smaller `$fa` or `$fs` to this.
const FINEST: f64 = 0.01;

/// Why a node has no meaning. It becomes an error, whose line takes a pass to find, only if the node counts.
pub(super) struct Refusal {
    pub at: usize,
    pub cause: String,
    /// Whether the cause is a file that it cannot reach.
    pub is_about_file: bool,
}

impl Refusal {
    pub fn new(at: usize, cause: String) -> Self {
        Self { at, cause, is_about_file: false }
    }
}

pub(super) enum Value {
    Undefined,
    Boolean(bool),
    Number(f64),
    Text(String),
    List(Vec<Value>),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        if let &Self::Number(number) = self { Some(number).filter(|it| it.is_finite()) } else { None }
    }

    pub fn flag(&self) -> Option<bool> {
        if let &Self::Boolean(flag) = self { Some(flag) } else { self.number().map(|number| number != 0.0) }
    }

    pub fn text(&self) -> Option<String> {
        if let Self::Text(text) = self { Some(text.clone()) } else { None }
    }

    pub fn list<T>(&self, item: impl Fn(&Self) -> Option<T>) -> Option<Vec<T>> {
        if let Self::List(items) = self { items.iter().map(item).collect() } else { None }
    }

    pub fn vector<const N: usize>(&self) -> Option<[f64; N]> {
        self.list(Self::number)?.try_into().ok()
    }

    fn is_finite(&self) -> bool {
        match self {
            Self::Number(number) => number.is_finite(),
            Self::List(items) => items.iter().all(Self::is_finite),
            _ => true,
        }
    }

    /// A vector, or one number for all its components.
    pub fn sizes<const N: usize>(&self) -> Option<[f64; N]> {
        self.number().map(|size| [size; N]).or_else(|| self.vector())
    }

    fn read(text: &mut Scanner, depth: usize) -> Result<Self, Error> {
        if text.skip_space().eat(b'[') {
            if depth == DEEPEST_LIST {
                return Err(text.fault(format!("lists pass the limit of {DEEPEST_LIST} levels")));
            }
            return separated(text, b']', |text| Self::read(text, depth + 1)).map(Self::List);
        } else if text.eat(b'"') {
            return string(text).map(Self::Text);
        }
        let start = *text;
        Ok(match name(text) {
            b"true" => Self::Boolean(true),
            b"false" => Self::Boolean(false),
            b"undef" => Self::Undefined,
            _ => {
                *text = start;
                Self::Number(text.any_number(b",])")?)
            }
        })
    }
}

pub(super) fn name<'a>(text: &mut Scanner<'a>) -> &'a [u8] {
    text.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$')
}

/// After its opening quote.
fn string(text: &mut Scanner) -> Result<String, Error> {
    let mut bytes = Vec::new();
    while !text.eat(b'"') {
        let is_escaped = text.eat(b'\\');
        bytes.push(match text.peek().ok_or_else(|| text.expected("`\"`"))? {
            b'n' if is_escaped => b'\n',
            b't' if is_escaped => b'\t',
            b'r' if is_escaped => b'\r',
            byte => byte,
        });
        text.at += 1;
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The same for what a `text` says. OpenSCAD 2021.01 writes that as it is, quotes and backslashes too, so it ends at
/// a quote only if another argument or the end of the node follows.
fn wording(text: &mut Scanner) -> Result<String, Error> {
    let (start, rest) = (*text, text.rest());
    let is_end = |&at: &usize| {
        let mut after = Scanner::new(rest, at + 1);
        if after.skip_space().eat(b')') {
            return after.skip_space().eat(b';');
        }
        after.eat(b',') && !name(after.skip_space()).is_empty() && after.skip_space().eat(b'=')
    };
    let Some(raw) = memchr::memchr_iter(b'"', rest).find(is_end).map(|end| &rest[..end]) else {
        return string(text);
    };
    let (escaped, end) = (string(text), start.at + raw.len() + 1);
    // Later versions escape its quotes.
    if text.at == end && raw.contains(&b'"') {
        return escaped;
    }
    text.at = end;
    Ok(String::from_utf8_lossy(raw).into_owned())
}

/// Items with commas between them, up to a closing bracket.
fn separated<'a, T>(
    text: &mut Scanner<'a>,
    end: u8,
    item: impl Fn(&mut Scanner<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    while !text.skip_space().eat(end) {
        items.push(item(text)?);
        if !text.skip_space().eat(b',') {
            return text.expect(end).map(|()| items);
        }
    }
    Ok(items)
}

struct Argument<'a> {
    /// Empty if it is given by its position.
    name: &'a [u8],
    value: Value,
    at: usize,
    is_taken: Cell<bool>,
}

pub(super) struct Arguments<'a>(Vec<Argument<'a>>);

impl<'a> Arguments<'a> {
    pub fn read(text: &mut Scanner<'a>) -> Result<Self, Error> {
        text.expect(b'(')?;
        let argument = |text: &mut Scanner<'a>| {
            let (place, mut name) = (*text, name(text));
            if !text.skip_space().eat(b'=') {
                (*text, name) = (place, b"");
            }
            let is_wording = name == b"text" && text.skip_space().eat(b'"');
            let value = if is_wording { Value::Text(wording(text)?) } else { Value::read(text, 0)? };
            Ok(Argument { name, value, at: place.at, is_taken: Cell::new(false) })
        };
        separated(text, b')', argument).map(Self)
    }

    /// Gives the arguments that have none their names.
    pub fn in_order(&mut self, names: &[&'static str]) -> &Self {
        let unnamed = self.0.iter_mut().filter(|argument| argument.name.is_empty());
        unnamed.zip(names).for_each(|(argument, name)| argument.name = name.as_bytes());
        self
    }

    /// An argument, unless it is absent or `undef`. `what` says what `convert` takes.
    pub fn get<T>(
        &self,
        name: &str,
        what: &str,
        convert: impl Fn(&Value) -> Option<T>,
    ) -> Result<Option<T>, Refusal> {
        let named = self.0.iter().filter(|it| it.name == name.as_bytes()).inspect(|it| it.is_taken.set(true));
        let found = named.filter(|it| !matches!(it.value, Value::Undefined)).last();
        found
            .map(|it| {
                convert(&it.value).ok_or_else(|| Refusal::new(it.at, format!("`{name}` must be {what}")))
            })
            .transpose()
    }

    /// Where one of this name is among them.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|it| it.name == name.as_bytes())
    }

    pub fn are_finite(&self) -> bool {
        self.0.iter().all(|it| it.name.starts_with(b"$") || it.value.is_finite())
    }

    /// Refuses one that was not asked for, unless it is known not to change the shape of that `node`.
    pub fn require_all_taken(&self, node: &[u8]) -> Result<(), Refusal> {
        let is_idle = |it: &Argument| match it.name {
            b"convexity" | b"timestamp" => true,
            b"$fe" => it.value.number() == Some(0.0),
            name => name.starts_with(b"$") || matches!(it.value, Value::Undefined),
        };
        let Some(left) = self.0.iter().find(|it| !it.is_taken.get() && !is_idle(it)) else { return Ok(()) };
        let which = if left.name.is_empty() { "this argument".to_owned() } else { quoted(left.name) };
        Err(Refusal::new(
            left.at,
            format!("{which} may change the shape of {}, and is not supported", quoted(node)),
        ))
    }

    /// A text, which is empty if it is absent.
    pub fn text(&self, name: &str) -> Result<String, Refusal> {
        Ok(self.get(name, "text", Value::text)?.unwrap_or_default())
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>, Refusal> {
        self.get(name, "a finite number", Value::number)
    }

    pub fn flag(&self, name: &str) -> Result<bool, Refusal> {
        Ok(self.get(name, "true or false", Value::flag)?.unwrap_or(false))
    }

    pub fn sizes<const N: usize>(&self, name: &str) -> Result<[f64; N], Refusal> {
        Ok(self.get(name, &format!("one finite number, or {N}"), Value::sizes)?.unwrap_or([1.0; N]))
    }

    /// `r`, `r1` or `r2`, or half the matching diameter.
    pub fn radius(&self, suffix: &str) -> Result<Option<f64>, Refusal> {
        Ok(self.number(&format!("d{suffix}"))?.map(|it| it / 2.0).or(self.number(&format!("r{suffix}"))?))
    }

    pub fn fineness(&self) -> Result<Fineness, Refusal> {
        Ok(Fineness {
            count: self
                .number("$fn")?
                .filter(|&count| count > 0.0)
                .map_or(0, |count| count.max(3.0) as usize),
            angle: self.number("$fa")?.unwrap_or(12.0).max(FINEST),
            length: self.number("$fs")?.unwrap_or(2.0).max(FINEST),
        })
    }
}
