//! Splits a predicate into numbers, names and symbols.

use super::Mistake;
use winnow::Result as Parsed;
use winnow::ascii::{digit0, digit1};
use winnow::combinator::{alt, delimited, opt, preceded};
use winnow::prelude::*;
use winnow::token::{one_of, take_till, take_while};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind<'a> {
    Number(f64),
    Word(&'a str),
    /// A name in backticks, which is never a keyword.
    Quoted(&'a str),
    Parameter(&'a str),
    Symbol(&'a str),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub text: &'a str,
    pub offset: usize,
}

/// What other languages write, and what this one does.
const FOREIGN: [(&str, &str); 8] = [
    ("===", "=="),
    ("**", "^"),
    ("<>", "!="),
    ("~=", "!="),
    ("=>", ">="),
    ("=<", "<="),
    ("≥", ">="),
    ("≤", "<="),
];

/// The last token is always [`Kind::End`].
pub(super) fn split(text: &str) -> Result<Vec<Token<'_>>, Mistake> {
    let mut tokens = Vec::new();
    let mut rest = text;
    loop {
        rest = rest.trim_start();
        let offset = text.len() - rest.len();
        let Some(first) = rest.chars().next() else {
            tokens.push(Token { kind: Kind::End, text: "", offset });
            return Ok(tokens);
        };
        if let Some((theirs, ours)) = FOREIGN.iter().find(|(it, _)| rest.starts_with(it)) {
            return Err(Mistake::new(offset, not_an_operator(theirs, ours)));
        }
        let (kind, text) = (token.with_taken().parse_next(&mut rest))
            .map_err(|_| Mistake::new(offset, stray(first)))?;
        tokens.push(Token { kind, text, offset });
    }
}

fn token<'a>(input: &mut &'a str) -> Parsed<Kind<'a>> {
    let pair = alt(("&&", "||", "<=", ">=", "==", "!="));
    let single = one_of(|it| "+-*/%^<>!(),.@".contains(it)).take();
    alt((
        number.map(Kind::Number),
        word.map(Kind::Word),
        delimited('`', take_till(1.., '`'), '`').map(Kind::Quoted),
        preceded('$', word).map(Kind::Parameter),
        alt((pair, single)).map(Kind::Symbol),
    ))
    .parse_next(input)
}

fn number(input: &mut &str) -> Parsed<f64> {
    let digits = alt(((digit1, opt(('.', digit0))).void(), ('.', digit1).void()));
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    (digits, opt(exponent)).take().parse_to().parse_next(input)
}

fn word<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let first = one_of(|it: char| it.is_alphabetic() || it == '_');
    (first, take_while(0.., |it: char| it.is_alphanumeric() || it == '_')).take().parse_next(input)
}

pub(super) fn not_an_operator(theirs: &str, ours: &str) -> String {
    format!("`{theirs}` is not an operator; write `{ours}`")
}

/// Why no token starts with this character.
fn stray(character: char) -> String {
    match character {
        '=' => not_an_operator("=", "=="),
        '&' => not_an_operator("&", "&&"),
        '|' => not_an_operator("|", "||"),
        '$' => "a parameter needs a name, as in `$limit`".to_owned(),
        '`' => "a quoted name needs some text and a closing backtick".to_owned(),
        '"' | '\'' => "there are no strings; write an enumerator's name without quotes".to_owned(),
        '[' => "arrays cannot be indexed; group with round brackets".to_owned(),
        other => format!("{other:?} has no meaning here; remove it"),
    }
}
