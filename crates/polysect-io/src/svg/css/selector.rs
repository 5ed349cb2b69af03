//! Lets the `selectors` crate parse selectors, and match them against a document's elements.

use std::cell::Cell;
use std::fmt;

use cssparser::{ParseError, ToCss};
use precomputed_hash::PrecomputedHash;
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::matching::{ElementSelectorFlags, MatchingContext};
use selectors::parser::{NonTSPseudoClass, PseudoElement, SelectorParseErrorKind};
use selectors::{OpaqueElement, SelectorImpl};

use crate::svg::document::Element;

/// The most steps in matching selectors and in replacing variables, beyond those for each byte.
const STEP_LIMIT: usize = 100_000_000;
const STEPS_PER_BYTE: usize = 100;

/// Counts work that a short style sheet can make quadratic or exponential.
pub(in crate::svg) struct Steps {
    spent: Cell<usize>,
    limit: usize,
}

impl Steps {
    /// For a file of `length` bytes.
    pub fn new(length: usize) -> Self {
        Self { spent: Cell::new(0), limit: STEP_LIMIT.saturating_add(length.saturating_mul(STEPS_PER_BYTE)) }
    }

    /// Tells whether work may go on.
    pub fn spend(&self, steps: usize) -> bool {
        self.spent.set(self.spent.get().saturating_add(steps));
        self.spent.get() <= self.limit
    }

    pub fn check(&self) -> Result<(), String> {
        self.spend(0)
            .then_some(())
            .ok_or_else(|| format!("the styles pass the limit of {} steps", self.limit))
    }
}

/// Any name or text in a selector. A namespace goes by its prefix, as it does in the document.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Name(pub String);

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, text: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, text)
    }
}

impl PrecomputedHash for Name {
    /// Only filters of ancestors use it, and there are none.
    fn precomputed_hash(&self) -> u32 {
        0
    }
}

impl PseudoElement for Name {}

impl NonTSPseudoClass for Name {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        false
    }
}

/// The selectors of a drawing at rest: states such as `:hover` parse, and match nothing.
#[derive(Clone, Debug)]
pub(super) struct Dialect;

impl SelectorImpl for Dialect {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = Name;
    type PseudoElement = Name;
}

impl selectors::Parser<'_> for Dialect {
    type Impl = Self;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_parent_selector(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Result<Name, ParseError<Self::Error>> {
        Ok(name.into())
    }

    fn parse_pseudo_element(&self, name: &str) -> Result<Name, ParseError<Self::Error>> {
        Ok(name.into())
    }

    fn namespace_for_prefix(&self, prefix: &Name) -> Option<Name> {
        Some(prefix.clone())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub elements: &'a [Element],
    pub at: usize,
    pub steps: &'a Steps,
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "element {}", self.at)
    }
}

impl Node<'_> {
    fn element(&self) -> &Element {
        &self.elements[self.at]
    }

    fn step(&self, to: Option<usize>) -> Option<Self> {
        to.filter(|_| self.steps.spend(1)).map(|at| Self { at, ..*self })
    }

    fn attribute(&self, name: &str) -> Option<&str> {
        self.element().attribute(name).filter(|value| self.steps.spend(1 + value.len() / 16))
    }
}

impl selectors::Element for Node<'_> {
    type Impl = Dialect;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.element())
    }

    fn parent_element(&self) -> Option<Self> {
        self.step(self.element().parent)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step(self.element().previous)
    }

    fn next_sibling_element(&self) -> Option<Self> {
        let Element { parent, end, .. } = *self.element();
        self.step(self.elements.get(end).filter(|next| next.parent == parent).map(|_| end))
    }

    fn first_element_child(&self) -> Option<Self> {
        self.step(self.element().children.first().copied())
    }

    fn has_local_name(&self, name: &Name) -> bool {
        self.element().name == name.0
    }

    fn has_namespace(&self, prefix: &Name) -> bool {
        !prefix.0.is_empty() && !self.element().name.is_empty()
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.element().name == other.element().name
    }

    fn attr_matches(
        &self,
        space: &NamespaceConstraint<&Name>,
        name: &Name,
        test: &AttrSelectorOperation<&Name>,
    ) -> bool {
        let value = match space {
            NamespaceConstraint::Specific(Name(prefix)) if !prefix.is_empty() && name.0 != "href" => {
                self.attribute(&format!("{prefix}:{}", name.0))
            }
            _ => self.attribute(&name.0),
        };
        value.is_some_and(|value| test.eval_str(value))
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        self.attribute("id") == Some(&id.0)
    }

    fn has_class(&self, name: &Name, _: CaseSensitivity) -> bool {
        self.attribute("class").is_some_and(|list| list.split_ascii_whitespace().any(|class| class == name.0))
    }

    fn is_empty(&self) -> bool {
        self.element().children.is_empty()
    }

    fn is_root(&self) -> bool {
        self.at == 0
    }

    fn is_link(&self) -> bool {
        self.element().name == "a" && self.attribute("href").is_some()
    }

    fn match_non_ts_pseudo_class(&self, class: &Name, _: &mut MatchingContext<Dialect>) -> bool {
        matches!(class.0.as_str(), "link" | "any-link") && self.is_link()
    }

    // The rest is for HTML, shadow trees and documents that change.

    fn match_pseudo_element(&self, _: &Name, _: &mut MatchingContext<Dialect>) -> bool {
        false
    }

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn is_html_element_in_html_document(&self) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &Name) -> bool {
        false
    }

    fn imported_part(&self, _: &Name) -> Option<Name> {
        None
    }

    fn is_part(&self, _: &Name) -> bool {
        false
    }

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }
}
