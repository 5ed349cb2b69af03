//! The statements of a model, and their marks.

use std::collections::HashMap;

use super::arguments::{Arguments, Refusal, name};
use super::kinds::{Imports, is_recent, kind};
use super::{Kind, Node};
use crate::encoding::decode;
use crate::text::Scanner;
use crate::{Error, ReadOptions};

/// A statement whose children are still being read.
struct Open {
    /// The node, or why there is none.
    node: Result<Node, Refusal>,
    /// How many nodes were complete when it began.
    first: usize,
    is_left_out: bool,
    is_root: bool,
    /// Without braces, it has just the next statement as its child.
    has_braces: bool,
}

/// The nodes of a model, each after its children. The last is the root. Imports are found in the options' folder
/// and libraries.
///
/// What is marked `%` or `*` is left out, `#` changes nothing, and the first node marked `!` is the whole model.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Node>, Error> {
    let bytes = decode(bytes);
    let (mut text, mut nodes) = (Scanner::new(&bytes, 0), Vec::new());
    let mut imports = Imports { folder: options.folder(), files: HashMap::new() };
    let top = Node { kind: Kind::Union, children: Vec::new(), line: 1, is_recent: false };
    let mut current = Open { node: Ok(top), first: 0, is_left_out: false, is_root: false, has_braces: true };
    let (mut outer, mut has_root, mut disabled) = (Vec::<Open>::new(), false, None);
    let (mut line, mut counted) = (1, 0);
    let located = |Refusal { at, cause, is_about_file }| match Scanner::new(&bytes, at).fault(cause) {
        Error::Malformed { place, cause } if is_about_file => Error::Import { place, cause },
        error => error,
    };
    loop {
        skip_comments(&mut text)?;
        if text.peek().is_none() && outer.is_empty() {
            nodes.push(current.node.map_err(located)?);
            return Ok(nodes);
        } else if text.eat(b';') {
            if current.has_braces {
                continue;
            }
        } else if outer.is_empty() || !current.has_braces || !text.eat(b'}') {
            let marks = text.take_while(|byte| b"%#!*".contains(&byte) || byte.is_ascii_whitespace());
            let (place, name) = (text, name(&mut text));
            if name.is_empty() {
                return Err(text.expected(if outer.is_empty() { "a node" } else { "a node or `}`" }));
            }
            line += memchr::memchr_iter(b'\n', &bytes[counted..place.at]).count();
            counted = place.at;
            let mut arguments = Arguments::read(&mut text).map_err(|error| as_source(error, name))?;
            disabled = disabled.or(marks.contains(&b'*').then_some(outer.len()));
            let is_left_out = marks.contains(&b'%') || disabled.is_some();
            let is_root = marks.contains(&b'!') && !has_root && disabled.is_none();
            let node = kind(name, &mut arguments, place.at, &mut imports).map(|kind| Node {
                is_recent: is_recent(&kind, &arguments),
                kind,
                children: Vec::new(),
                line,
            });
            has_root |= is_root;
            skip_comments(&mut text)?;
            let opened = Open { node, first: nodes.len(), is_left_out, is_root, has_braces: text.eat(b'{') };
            outer.push(std::mem::replace(&mut current, opened));
            continue;
        }
        // The current statement ends, and with it those that had only it as their child.
        while let Some(parent) = outer.pop() {
            let done = std::mem::replace(&mut current, parent);
            disabled.take_if(|depth| *depth == outer.len());
            if done.is_root {
                nodes.push(done.node.map_err(located)?);
                nodes.drain(..done.first);
                nodes.iter_mut().flat_map(|node| &mut node.children).for_each(|child| *child -= done.first);
                return Ok(nodes);
            }
            match (&mut current.node, done.node) {
                (Ok(parent), Ok(node)) if !done.is_left_out => {
                    parent.children.push(nodes.len());
                    nodes.push(node);
                }
                (parent @ Ok(_), Err(error)) if !done.is_left_out => *parent = Err(error),
                _ => nodes.truncate(done.first),
            }
            if current.has_braces {
                break;
            }
        }
    }
}

/// Source text fails at its first variable or module, which is no help in finding out what is wrong.
fn as_source(error: Error, name: &[u8]) -> Error {
    match error {
        Error::Malformed { place, cause }
            if [&b"module"[..], b"include", b"use", b"function", b"for"].contains(&name) =>
        {
            let advice = "this looks like source text; run `openscad --render -o model.csg model.scad` first";
            Error::at(place, format!("{cause}\n  {advice}"))
        }
        other => other,
    }
}

fn skip_comments(text: &mut Scanner) -> Result<(), Error> {
    loop {
        match text.skip_space().rest() {
            [b'/', b'/', ..] => text.skip_line(),
            [b'/', b'*', rest @ ..] => {
                let end =
                    memchr::memmem::find(rest, b"*/").ok_or_else(|| text.fault("a comment does not end"))?;
                text.at += end + 4;
            }
            _ => return Ok(()),
        }
    }
}
