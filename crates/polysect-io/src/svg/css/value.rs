//! The values of properties. The tokenizer's numbers have 32 bits, so each is read again from its text.

use cssparser::{ParseError, Parser, Token};

pub type Parsed<T> = Result<T, ParseError<()>>;

/// Gives a number in a unit its value. The unit is in lower case, and may be empty or `%`.
pub type Units<'a> = &'a dyn Fn(f64, &str) -> Option<f64>;

fn or_invalid<T>(value: Option<T>) -> Parsed<T> {
    value.ok_or_else(ParseError::unexpected_token)
}

/// Passes the next token with all that it encloses, and returns its text.
fn component<'i>(input: &mut Parser<'i>) -> Option<&'i str> {
    input.skip_whitespace();
    let start = input.position();
    if opens_block(input.next().ok()?) {
        let skip =
            |inner: &mut Parser| Parsed::Ok(std::iter::from_fn(|| inner.next().ok().map(drop)).count());
        input.parse_nested_block(skip).ok()?;
    }
    Some(input.slice_from(start))
}

pub fn opens_block(token: &Token) -> bool {
    matches!(
        token,
        Token::Function(_) | Token::ParenthesisBlock | Token::SquareBracketBlock | Token::CurlyBracketBlock
    )
}

/// The parts of a value, without the commas between them.
pub fn components(value: &str) -> Vec<&str> {
    let mut input = Parser::new(value);
    std::iter::from_fn(|| component(&mut input)).filter(|&part| part != ",").collect()
}

/// A function's name in lower case, and the text of its arguments.
pub fn function(component: &str) -> Option<(String, &str)> {
    let (name, rest) = component.split_once('(')?;
    Some((name.to_ascii_lowercase(), rest.strip_suffix(')')?))
}

/// The `id` in `url(#id)`, at the start of a value.
pub fn reference(value: &str) -> Option<String> {
    Some(Parser::new(value).expect_url().ok()?.rsplit_once('#')?.1.trim().to_owned())
}

/// A number with or without a unit, or a calculation of such.
pub fn quantity(value: &str, units: Units) -> Option<f64> {
    match fast_float2::parse(value) {
        Ok(number) => units(number, ""),
        Err(_) => Parser::new(value).parse_entirely(|input| term(input, units)).ok(),
    }
}

fn term(input: &mut Parser, units: Units) -> Parsed<f64> {
    input.skip_whitespace();
    let (start, token) = (input.position(), input.next()?.clone());
    let number = fast_float2::parse_partial::<f64, _>(input.slice_from(start)).ok().map(|parsed| parsed.0);
    let name = match token {
        Token::Number { .. } => return or_invalid(number),
        Token::Percentage { .. } => return or_invalid(units(or_invalid(number)?, "%")),
        Token::Dimension { unit, .. } => {
            return or_invalid(units(or_invalid(number)?, &unit.to_ascii_lowercase()));
        }
        Token::ParenthesisBlock => "calc".to_owned(),
        Token::Function(name) => name.to_ascii_lowercase(),
        _ => return or_invalid(None),
    };
    let arguments = input.parse_nested_block(|inner| inner.parse_comma_separated(|one| sum(one, units)))?;
    or_invalid(match (name.as_str(), &arguments[..]) {
        ("calc", &[only]) => Some(only),
        ("min", _) => arguments.into_iter().reduce(f64::min),
        ("max", _) => arguments.into_iter().reduce(f64::max),
        ("clamp", &[least, value, most]) => Some(value.min(most).max(least)),
        _ => None,
    })
}

fn sum(input: &mut Parser, units: Units) -> Parsed<f64> {
    let (mut total, mut product) = (0.0, term(input, units)?);
    while let Ok(operator) = input.next().cloned() {
        let operand = term(input, units)?;
        (total, product) = match operator {
            Token::Delim('*') => (total, product * operand),
            Token::Delim('/') => (total, product / operand),
            Token::Delim('+') => (total + product, operand),
            Token::Delim('-') => (total + product, -operand),
            _ => return or_invalid(None),
        };
    }
    Ok(total + product)
}

/// A number or a percentage.
pub fn share(value: &str) -> Option<f64> {
    quantity(value, &|number, unit| match unit {
        "" => Some(number),
        "%" => Some(number / 100.0),
        _ => None,
    })
}

pub fn degrees(value: &str) -> Option<f64> {
    quantity(value, &|number, unit| match unit {
        "" | "deg" => Some(number),
        "grad" => Some(number * 9.0 / 10.0),
        "rad" => Some(number.to_degrees()),
        "turn" => Some(number * 360.0),
        _ => None,
    })
}

/// Whether anything of a colour shows, if it is one.
pub fn is_opaque(colour: &str) -> Option<bool> {
    if let Ok(colour) = colour.parse::<svgtypes::Color>() {
        return Some(colour.alpha > 0);
    }
    // Which colour it is does not matter, so any function and any system colour will do.
    let parts = components(colour);
    let Some((_, arguments)) = function(parts.first()?) else {
        let is_named = |name: &str| parts[0].to_ascii_lowercase().starts_with(name);
        let names = [
            "#",
            "rebeccapurple",
            "canvas",
            "window",
            "button",
            "field",
            "highlight",
            "linktext",
            "graytext",
        ];
        return names.into_iter().any(is_named).then_some(true);
    };
    Some(match components(arguments)[..] {
        [.., "/", alpha] => share(alpha).is_none_or(|alpha| alpha > 0.0),
        _ => true,
    })
}

pub fn is_paint(value: &str) -> bool {
    ["none", "currentcolor", "context-fill", "context-stroke"].iter().any(|it| it.eq_ignore_ascii_case(value))
        || is_opaque(value).is_some()
}

/// Gives a variable's value by its name.
pub type Lookup<'a> = &'a dyn Fn(&str) -> Option<String>;

/// A value with each `var()` replaced, unless one has neither a value nor a fallback.
pub fn substituted(value: &str, lookup: Lookup) -> Option<String> {
    let mut text = String::new();
    copy(&mut Parser::new(value), Some(lookup), &mut text).ok()?;
    Some(text.trim().to_owned())
}

/// Appends the rest of the input, without its comments and, given a `lookup`, without its variables.
pub fn copy(input: &mut Parser, lookup: Option<Lookup>, text: &mut String) -> Parsed<()> {
    loop {
        let start = input.position();
        let Ok(token) = input.next_including_whitespace_and_comments().cloned() else { return Ok(()) };
        match (&token, lookup) {
            (Token::Comment(_), _) => text.push(' '),
            (Token::Function(name), Some(lookup)) if name.eq_ignore_ascii_case("var") => input
                .parse_nested_block(|inner| match lookup(inner.expect_ident()?) {
                    Some(value) => {
                        *text += &value;
                        while inner.next().is_ok() {}
                        Ok(())
                    }
                    None => {
                        inner.expect_comma()?;
                        copy(inner, Some(lookup), text)
                    }
                })?,
            _ if opens_block(&token) => {
                *text += input.slice_from(start);
                input.parse_nested_block(|inner| copy(inner, lookup, text))?;
                text.push(match token {
                    Token::SquareBracketBlock => ']',
                    Token::CurlyBracketBlock => '}',
                    _ => ')',
                });
            }
            _ => *text += input.slice_from(start),
        }
    }
}
