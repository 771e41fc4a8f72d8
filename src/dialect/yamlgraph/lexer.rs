//! YAMLGraph's tokens. What `-` means depends on the token before it, so this lexer is written by hand.

use crate::dialect::lowering::Text;
use crate::dialect::syntax::Spanned;
use crate::runtime::operators::{Loose, Relation};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GraphToken {
    StartCondition,
    StartExpression,
    StartPath,
    /// `state.PATH`, in an expression.
    Reference,
    /// After a comparison operator it may also hold hyphens and empty segments.
    Path,
    Constant,
    Number,
    String,
    And,
    Or,
    Comparison(Relation),
    Operator(Loose),
    Comma,
    Colon,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    #[default]
    Invalid,
}

pub(super) const PREFIX: &str = "state.";

/// `start` is the first token, and says which language `source` is in.
pub(super) fn tokens(source: Text<'_>, start: GraphToken) -> impl Iterator<Item = Spanned<GraphToken>> {
    let (mut at, mut previous) = (0, start);
    let rest = std::iter::from_fn(move || {
        let rest = source.text[at..].trim_start();
        let (token, length) = next_token(rest, rest.chars().next()?, previous, start);
        at = source.text.len() - rest.len() + length;
        previous = token;
        let span = source.span.part(at - length..at);
        Some((span.start, token, span.end))
    });
    std::iter::once((source.span.start, start, source.span.start)).chain(rest)
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn length_while(text: &str, accept: impl Fn(char) -> bool) -> usize {
    text.find(|c| !accept(c)).unwrap_or(text.len())
}

/// The length of the run of word characters and dots that `text` starts with.
pub(super) fn path_length(text: &str) -> usize {
    length_while(text, |c| is_word_char(c) || c == '.')
}

/// Whether a run of word characters and dots has no empty segment, and no digit at its start.
pub(super) fn is_path(run: &str) -> bool {
    !run.starts_with(char::is_numeric) && run.as_bytes().split(|byte| *byte == b'.').all(|segment| !segment.is_empty())
}

fn next_token(rest: &str, first: char, previous: GraphToken, start: GraphToken) -> (GraphToken, usize) {
    let comparison = |relation, length| (GraphToken::Comparison(relation), length);
    match rest.as_bytes() {
        [b'<', b'=', ..] => comparison(Relation::LessOrEqual, 2),
        [b'>', b'=', ..] => comparison(Relation::GreaterOrEqual, 2),
        [b'=', b'=', ..] => comparison(Relation::Equal, 2),
        [b'!', b'=', ..] => comparison(Relation::NotEqual, 2),
        [b'<', ..] => comparison(Relation::Less, 1),
        [b'>', ..] => comparison(Relation::Greater, 1),
        [b'0'..=b'9', ..] => number(rest, 0),
        [b'-', b'0'..=b'9', ..] if previous != GraphToken::Reference => number(rest, 1),
        [b'"' | b'\'', ..] => {
            rest[1..].find(first).map_or((GraphToken::Invalid, rest.len()), |end| (GraphToken::String, end + 2))
        }
        _ if first.is_alphabetic() || first == '_' => word(rest, previous, start),
        _ => (punctuation(first), first.len_utf8()),
    }
}

fn punctuation(c: char) -> GraphToken {
    match c {
        '+' => GraphToken::Operator(Loose::Add),
        '-' => GraphToken::Operator(Loose::Subtract),
        '*' => GraphToken::Operator(Loose::Multiply),
        '/' => GraphToken::Operator(Loose::Divide),
        ',' => GraphToken::Comma,
        ':' => GraphToken::Colon,
        '[' => GraphToken::OpenBracket,
        ']' => GraphToken::CloseBracket,
        '{' => GraphToken::OpenBrace,
        '}' => GraphToken::CloseBrace,
        _ => GraphToken::Invalid,
    }
}

fn number(rest: &str, sign: usize) -> (GraphToken, usize) {
    let run = &rest[sign..sign + path_length(&rest[sign..])];
    let is_number = run.splitn(2, '.').all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()));
    (if is_number { GraphToken::Number } else { GraphToken::Invalid }, sign + run.len())
}

fn word(rest: &str, previous: GraphToken, start: GraphToken) -> (GraphToken, usize) {
    let is_free = start == GraphToken::StartCondition && matches!(previous, GraphToken::Comparison(_));
    let run = &rest[..length_while(rest, |c| is_word_char(c) || c == '.' || (is_free && c == '-'))];
    let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(run));
    let token = match run.strip_prefix(PREFIX) {
        Some(path) if start != GraphToken::StartCondition && !is_path(path) => GraphToken::Invalid,
        Some(_) if start == GraphToken::StartExpression => GraphToken::Reference,
        _ if !is_free && !is_path(run) => GraphToken::Invalid,
        _ if start == GraphToken::StartPath => GraphToken::Path,
        _ if is_one_of(&["true", "false", "null", "none"]) => GraphToken::Constant,
        _ if is_one_of(&["and"]) => GraphToken::And,
        _ if is_one_of(&["or"]) => GraphToken::Or,
        _ => GraphToken::Path,
    };
    (token, run.len())
}
