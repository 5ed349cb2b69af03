//! Applies style sheets and `style` attributes.

use std::cell::Cell;

use simplecss::{AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, StyleSheet};

use super::document::{Document, Element};
use crate::Error;

/// The properties that decide which points are painted.
const PROPERTIES: [&str; 14] = [
    "clip-path",
    "clip-rule",
    "display",
    "fill",
    "fill-opacity",
    "fill-rule",
    "mask",
    "opacity",
    "overflow",
    "stroke",
    "transform",
    "transform-box",
    "transform-origin",
    "visibility",
];
/// The most steps in matching selectors, which can take exponential time.
const STEP_LIMIT: usize = 200_000_000;
/// The most bytes of one selector, whose parts are matched by recursion.
const SELECTOR_LIMIT: usize = 1000;

#[derive(Clone, Copy)]
struct Node<'a> {
    elements: &'a [Element],
    at: usize,
    steps: &'a Cell<usize>,
}

impl Node<'_> {
    fn spend(&self, steps: usize) -> bool {
        self.steps.set(self.steps.get() + steps);
        self.steps.get() <= STEP_LIMIT
    }

    fn step(&self, to: Option<usize>) -> Option<Self> {
        to.filter(|_| self.spend(1)).map(|at| Self { at, ..*self })
    }
}

impl simplecss::Element for Node<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.step(self.elements[self.at].parent)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step(self.elements[self.at].previous)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.elements[self.at].name == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.elements[self.at]
            .attribute(name)
            .is_some_and(|value| self.spend(value.len() / 16) && operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.elements[self.at].previous.is_none()
    }
}

pub(super) fn apply(document: &mut Document) -> Result<(), Error> {
    let (text, steps) = (std::mem::take(&mut document.style_sheet), Cell::new(0));
    let known = |declaration: &Declaration| {
        PROPERTIES.into_iter().find(|name| name.eq_ignore_ascii_case(declaration.name))
    };
    // They come in the order of their specificity.
    let mut rules = StyleSheet::parse(&text).rules;
    rules.iter_mut().for_each(|rule| rule.declarations.retain(|declaration| known(declaration).is_some()));
    rules.retain(|rule| !rule.declarations.is_empty());
    if rules.iter().any(|rule| rule.selector.to_string().len() > SELECTOR_LIMIT) {
        return Err(document.fault(0, format!("a selector passes the limit of {SELECTOR_LIMIT} bytes")));
    }
    for at in 0..document.elements.len() {
        let node = Node { elements: &document.elements, at, steps: &steps };
        let matching = rules.iter().filter(|rule| node.spend(1) && rule.selector.matches(&node));
        let own = DeclarationTokenizer::from(document.elements[at].attribute("style").unwrap_or_default());
        let all = matching.flat_map(|rule| rule.declarations.iter().copied()).chain(own);
        let mut all: Vec<_> =
            all.take_while(|declaration| node.spend(16 + declaration.value.len())).collect();
        if steps.get() > STEP_LIMIT {
            return Err(document.fault(at, format!("the style sheet passes the limit of {STEP_LIMIT} steps")));
        }
        all.sort_by_key(|declaration| declaration.important);
        document.elements[at].declarations =
            all.iter().filter_map(|it| Some((known(it)?, it.value.to_owned()))).collect();
    }
    Ok(())
}
