//! Finds the declarations that apply to each element, in the order of their strength.
//!
//! A selector is tried only on the elements that have its rarest name, class or attribute, or that lie
//! within one that has. So a rule for each element takes linear time.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use selectors::attr::{AttrSelectorOperator, ParsedCaseSensitivity};
use selectors::context::{
    MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode, SelectorCaches,
};
use selectors::matching::{MatchingContext, matches_selector};
use selectors::parser::{Combinator, Component, NthType, Selector};

use super::selector::{Dialect, Node, Steps};
use super::sheet::{Declaration, Rule, Sheet};
use crate::Error;
use crate::svg::document::{Document, Element};

/// The variables that one element declares, by name.
pub(in crate::svg) type Variables = HashMap<String, Rc<Declaration>>;

#[derive(Default)]
pub(in crate::svg) struct Declared {
    /// The strongest last.
    pub properties: Vec<Rc<Declaration>>,
    pub variables: Variables,
}

pub(in crate::svg) struct Cascade {
    /// For each element.
    pub declared: Vec<Declared>,
    pub steps: Steps,
    pub notes: Vec<String>,
}

impl Cascade {
    pub fn of(document: &Document) -> Result<Self, Error> {
        let (elements, mut sheet, steps) =
            (&document.elements, Sheet::default(), Steps::new(document.length()));
        for style in elements.iter().filter(|element| element.name == "style") {
            if style
                .attribute("type")
                .is_none_or(|kind| kind.is_empty() || kind.eq_ignore_ascii_case("text/css"))
            {
                sheet.add(&style.text, style.attribute("media").unwrap_or_default());
            }
        }
        if let Some(cause) = sheet.excess {
            return Err(document.fault(0, cause));
        }
        let mut found = matching(&sheet.rules, elements, &steps);
        steps.check().map_err(|cause| document.fault(0, cause))?;
        let declared = elements.iter().zip(&mut found).map(|(element, found)| {
            let mut all = std::mem::take(found);
            all.extend(element.attribute("style").map(Sheet::declarations).unwrap_or_default());
            all.sort_by_key(|declaration| declaration.is_important);
            let (variables, properties): (Vec<_>, _) =
                all.into_iter().partition(|it| it.name.starts_with("--"));
            Declared {
                properties,
                variables: variables.into_iter().map(|it| (it.name.clone(), it)).collect(),
            }
        });
        Ok(Self {
            declared: declared.collect(),
            steps,
            notes: sheet.notes.into_iter().map(str::to_owned).collect(),
        })
    }
}

/// What it costs to keep a declaration for an element, which bounds the memory too.
const DECLARATION_STEPS: usize = 8;

fn matching(rules: &[Rule], elements: &[Element], steps: &Steps) -> Vec<Vec<Rc<Declaration>>> {
    let mut found = vec![Vec::new(); elements.len()];
    // Drawings that were pasted together repeat their style sheets, and only the last copy counts.
    let mut seen = HashSet::new();
    let mut rules: Vec<_> = rules
        .iter()
        .rev()
        .filter(|it| seen.insert((&it.selectors.text, it.layer, &it.declarations)))
        .collect();
    rules.reverse();
    let mut selectors: Vec<_> = rules
        .iter()
        .flat_map(|&rule| rule.selectors.list.slice().iter().map(move |one| (one, rule)))
        .collect();
    if selectors.is_empty() {
        return found;
    }
    selectors.sort_by_key(|(selector, rule)| (rule.layer, selector.specificity()));
    let (index, mut caches) = (Index::of(elements), SelectorCaches::default());
    let (flags, invalidation) = (NeedsSelectorFlags::No, MatchingForInvalidation::No);
    let mut context = MatchingContext::new(
        MatchingMode::Normal,
        None,
        &mut caches,
        QuirksMode::NoQuirks,
        flags,
        invalidation,
    );
    for (selector, rule) in selectors {
        for at in index.candidates(selector).take_while(|_| steps.spend(1 + rule.selectors.cost / 16)) {
            if matches_selector(selector, 0, None, Node { elements, at, steps }, &mut context)
                && steps.spend(DECLARATION_STEPS * rule.declarations.len())
            {
                found[at].extend_from_slice(&rule.declarations);
            }
        }
    }
    found
}

/// Something that a selector can demand of an element.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Name(&'a str),
    Class(&'a str),
    Attribute(&'a str, &'a str),
    /// Among its siblings, from 1.
    Position(i32),
}

impl<'a> Key<'a> {
    fn of(component: &'a Component<Dialect>) -> Option<Self> {
        Some(match component {
            Component::LocalName(local) => Self::Name(&local.name.0),
            Component::Class(class) => Self::Class(&class.0),
            Component::ID(id) => Self::Attribute("id", &id.0),
            Component::AttributeInNoNamespace {
                local_name,
                operator: AttrSelectorOperator::Equal,
                value,
                case_sensitivity,
            } if *case_sensitivity != ParsedCaseSensitivity::AsciiCaseInsensitive => {
                Self::Attribute(&local_name.0, &value.0)
            }
            Component::Nth(nth) if nth.ty == NthType::Child && nth.an_plus_b.0 == 0 => {
                Self::Position(nth.an_plus_b.1)
            }
            Component::Is(list) if list.len() == 1 => return list.slice()[0].iter().find_map(Self::of),
            _ => return None,
        })
    }
}

#[derive(Default)]
struct Holders {
    elements: Vec<usize>,
    /// Those that are in no other of them.
    outermost: Vec<usize>,
    /// How many elements lie in those.
    within: usize,
}

struct Index<'a> {
    elements: &'a [Element],
    holders: HashMap<Key<'a>, Holders>,
}

impl<'a> Index<'a> {
    fn of(elements: &'a [Element]) -> Self {
        let (mut holders, mut positions) = (HashMap::<_, Holders>::new(), Vec::new());
        for (at, element) in elements.iter().enumerate() {
            positions.push(element.previous.map_or(1, |previous| positions[previous] + 1));
            let classes =
                element.attribute("class").unwrap_or_default().split_ascii_whitespace().map(Key::Class);
            let attributes = element.attributes().map(|(name, value)| Key::Attribute(name, value));
            for key in [Key::Name(&element.name), Key::Position(positions[at])]
                .into_iter()
                .chain(classes)
                .chain(attributes)
            {
                let holders = holders.entry(key).or_default();
                holders.elements.push(at);
                if holders.outermost.last().is_none_or(|&last| elements[last].end <= at) {
                    holders.outermost.push(at);
                    holders.within += element.end - at;
                }
            }
        }
        Self { elements, holders }
    }

    /// Elements among which are all that match.
    fn candidates(&'a self, selector: &'a Selector<Dialect>) -> Box<dyn Iterator<Item = usize> + 'a> {
        let (mut count, mut best): (_, Box<dyn Iterator<Item = usize>>) =
            (self.elements.len(), Box::new(0..self.elements.len()));
        let (mut parts, mut relation) = (selector.iter(), None);
        loop {
            for key in parts.by_ref().filter_map(Key::of) {
                let Some(holders) = self.holders.get(&key) else { return Box::new(0..0) };
                match relation {
                    None if holders.elements.len() < count => {
                        (count, best) = (holders.elements.len(), Box::new(holders.elements.iter().copied()));
                    }
                    Some(Combinator::Child | Combinator::Descendant) if holders.within < count => {
                        let within = holders.outermost.iter().flat_map(|&at| at..self.elements[at].end);
                        (count, best) = (holders.within, Box::new(within));
                    }
                    _ => {}
                }
            }
            relation = parts.next_sequence();
            if relation.is_none() {
                return best;
            }
        }
    }
}
