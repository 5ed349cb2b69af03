//! Parses style sheets and `style` attributes. What is not valid is passed over, as far as CSS says.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, Delimiter, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, StyleSheetParser, Token,
};
use selectors::SelectorList;
use selectors::parser::ParseRelative;

use super::properties::Property;
use super::selector::Dialect;
use super::value::{self, Parsed};

/// The most bytes of one selector, whose parts are matched by recursion. Those of the rules around a
/// nested one count too.
const SELECTOR_LIMIT: usize = 1000;
/// The layer of the rules that are in none, which are the strongest.
const NO_LAYER: usize = usize::MAX;

#[derive(PartialEq, Eq, Hash)]
pub(in crate::svg) struct Declaration {
    /// That of a known property, or of a variable.
    pub name: String,
    pub value: String,
    pub is_important: bool,
}

#[derive(Clone)]
pub(super) struct Selectors {
    pub list: SelectorList<Dialect>,
    /// With that of the rules around it.
    pub text: Rc<str>,
    /// The bytes of the longest, with those of the rules around it.
    pub cost: usize,
}

pub(super) struct Rule {
    pub selectors: Selectors,
    pub layer: usize,
    pub declarations: Vec<Rc<Declaration>>,
}

/// The rules of all style sheets of a drawing, in order.
#[derive(Default)]
pub(super) struct Sheet {
    pub rules: Vec<Rule>,
    pub notes: BTreeSet<&'static str>,
    /// The cause, if a limit was passed.
    pub excess: Option<String>,
    layers: HashMap<String, usize>,
}

impl Sheet {
    pub fn add(&mut self, text: &str, media: &str) {
        if self.applies_to(media) {
            let mut block = Block { sheet: self, selectors: None, layer: NO_LAYER, declarations: Vec::new() };
            StyleSheetParser::new(&mut Parser::new(text), &mut block).for_each(drop);
        }
    }

    /// Those of a `style` attribute.
    pub fn declarations(text: &str) -> Vec<Rc<Declaration>> {
        let mut block =
            Block { sheet: &mut Self::default(), selectors: None, layer: NO_LAYER, declarations: Vec::new() };
        RuleBodyParser::new(&mut Parser::new(text), &mut block).for_each(drop);
        block.declarations
    }

    /// Whether a list of media queries holds on a screen with a light ground.
    fn applies_to(&mut self, queries: &str) -> bool {
        let holds = |part: &str| match part.replace(char::is_whitespace, "").as_str() {
            "all" | "screen" | "only" | "and" | "not" | "(prefers-color-scheme:light)" => Some(true),
            feature if feature.starts_with('(') => feature.starts_with("(prefers-").then_some(false),
            _ => Some(false),
        };
        let mut applies = false;
        for query in queries.to_ascii_lowercase().split(',') {
            let parts = value::components(query);
            match parts.iter().try_fold(true, |all, part| if all { holds(part) } else { Some(false) }) {
                Some(all) => applies |= all != (parts.first() == Some(&"not")),
                None => {
                    _ = self.notes.insert("skipped the styles that depend on the size or kind of the screen")
                }
            }
        }
        applies
    }

    fn layer(&mut self, name: &str) -> usize {
        let count = self.layers.len();
        *self
            .layers
            .entry(if name.is_empty() { format!(" {count}") } else { name.to_owned() })
            .or_insert(count)
    }
}

/// What is between one pair of braces.
struct Block<'a> {
    sheet: &'a mut Sheet,
    selectors: Option<Selectors>,
    layer: usize,
    declarations: Vec<Rc<Declaration>>,
}

impl Block<'_> {
    fn read_inner(&mut self, selectors: Option<Selectors>, layer: usize, input: &mut Parser) {
        self.end_rule();
        let mut inner = Block { sheet: self.sheet, selectors, layer, declarations: Vec::new() };
        RuleBodyParser::new(input, &mut inner).for_each(drop);
        inner.end_rule();
    }

    fn end_rule(&mut self) {
        if let Some(selectors) = self.selectors.clone().filter(|_| !self.declarations.is_empty()) {
            let declarations = std::mem::take(&mut self.declarations);
            self.sheet.rules.push(Rule { selectors, layer: self.layer, declarations });
        }
    }
}

fn rest<'i>(input: &mut Parser<'i>) -> &'i str {
    let start = input.position();
    while input.next().is_ok() {}
    input.slice_from(start).trim()
}

impl<'i> DeclarationParser<'i> for Block<'_> {
    type Declaration = ();
    type Error = ();

    fn parse_value(&mut self, name: CowRcStr<'i>, input: &mut Parser<'i>, _: &ParserState) -> Parsed<()> {
        let is_variable = name.starts_with("--");
        let name = if is_variable { name.to_string() } else { name.to_ascii_lowercase() };
        let start = input.state();
        while let Ok(token) = input.next() {
            // It is a nested rule, such as `a:hover {}`.
            if *token == Token::CurlyBracketBlock && !is_variable {
                return Err(ParseError::unexpected_token());
            }
        }
        if is_variable || Property::named(&name).is_some() {
            input.reset(&start);
            let mut text = String::new();
            input.parse_until_before(Delimiter::Bang, |input| value::copy(input, None, &mut text))?;
            let is_important = input.try_parse(cssparser::parse_important).is_ok();
            input.expect_exhausted()?;
            self.declarations.push(Rc::new(Declaration {
                name,
                value: text.trim().to_owned(),
                is_important,
            }));
        }
        Ok(())
    }
}

impl<'i> QualifiedRuleParser<'i> for Block<'_> {
    type Prelude = Selectors;
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'i>) -> Parsed<Selectors> {
        let start = input.state();
        let outer = self.selectors.as_ref();
        let outer_cost = outer.map_or(0, |outer| outer.cost.max(outer.text.len()));
        let parts = input.parse_comma_separated(|one| Parsed::Ok(rest(one)))?;
        let cost = parts
            .iter()
            .map(|part| part.len() + part.matches('&').count().max(1) * outer_cost)
            .max()
            .unwrap_or(0);
        if cost > SELECTOR_LIMIT {
            self.sheet.excess = Some(format!("a selector passes the limit of {SELECTOR_LIMIT} bytes"));
            return Err(ParseError::unexpected_token());
        }
        let text = format!("{}{{{}", outer.map_or("", |outer| &outer.text), parts.join(",")).into();
        input.reset(&start);
        let relative = if outer.is_some() { ParseRelative::ForNesting } else { ParseRelative::No };
        let list =
            SelectorList::parse(&Dialect, input, relative).map_err(|_| ParseError::unexpected_token())?;
        Ok(Selectors {
            list: outer.map_or(list.clone(), |outer| list.replace_parent_selector(&outer.list)),
            text,
            cost,
        })
    }

    fn parse_block(&mut self, selectors: Selectors, _: &ParserState, input: &mut Parser<'i>) -> Parsed<()> {
        self.read_inner(Some(selectors), self.layer, input);
        Ok(())
    }
}

impl<'i> AtRuleParser<'i> for Block<'_> {
    /// The name in lower case, and the text after it.
    type Prelude = (String, &'i str);
    type AtRule = ();
    type Error = ();

    fn parse_prelude(&mut self, name: CowRcStr<'i>, input: &mut Parser<'i>) -> Parsed<Self::Prelude> {
        Ok((name.to_ascii_lowercase(), rest(input)))
    }

    fn rule_without_block(&mut self, (name, text): Self::Prelude, _: &ParserState) -> Result<(), ()> {
        match name.as_str() {
            "import" => {
                _ = self.sheet.notes.insert("skipped a style sheet that is imported from another file")
            }
            "layer" => text.split(',').for_each(|name| _ = self.sheet.layer(name.trim())),
            _ => {}
        }
        Ok(())
    }

    fn parse_block(
        &mut self,
        (name, text): Self::Prelude,
        _: &ParserState,
        input: &mut Parser<'i>,
    ) -> Parsed<()> {
        let layer = match name.as_str() {
            "media" if self.sheet.applies_to(text) => self.layer,
            "supports" if !text.to_ascii_lowercase().starts_with("not") => self.layer,
            "layer" => self.sheet.layer(text),
            "container" | "scope" => {
                self.sheet.notes.insert("skipped the styles within `@container` and `@scope`");
                return Err(ParseError::unexpected_token());
            }
            _ => return Err(ParseError::unexpected_token()),
        };
        self.read_inner(self.selectors.clone(), layer, input);
        Ok(())
    }
}

impl RuleBodyItemParser<'_, (), ()> for Block<'_> {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        true
    }
}
