//! What the parsers share: feeding them tokens, and turning their errors into messages.

use std::convert::Infallible;

use logos::Logos;

use super::lowering::Text;
use crate::error::{Advice, Error, Span, error, quote};

/// Includes a generated parser as the module `grammar`.
macro_rules! include_grammar {
    ($file:literal) => {
        lalrpop_util::lalrpop_mod!(
            #[allow(clippy::all, clippy::pedantic, clippy::restriction, unused_qualifications, reason = "generated")]
            grammar,
            $file
        );
    };
}
pub(super) use include_grammar;

/// A token with its start and end. Tokens hold no text: lowering reads it from the source.
pub(super) type Spanned<T> = (u32, T, u32);
pub(super) type ParseError<T> = lalrpop_util::ParseError<u32, T, Infallible>;

/// The tokens of `source`. What is no token becomes the default one, which no grammar accepts.
#[inline]
pub(super) fn tokens<'s, T>(source: Text<'s>) -> impl Iterator<Item = Spanned<T>>
where
    T: Logos<'s, Source = str, Extras = ()> + Default,
{
    let mut lexer = T::lexer(source.text);
    std::iter::from_fn(move || {
        let token = lexer.next()?.unwrap_or_default();
        let span = source.span.part(lexer.span());
        Some((span.start, token, span.end))
    })
}

/// `help`, with the fix that writes `operator` for the one at `found`. That may be a part of `&&` or `=>`.
pub(super) fn respelling(help: &str, source: Text<'_>, found: Span, operator: &str) -> Advice {
    let (before, rest) = source.text.split_at((found.start - source.span.start) as usize);
    let (written, after) = rest.split_at((found.end - found.start) as usize);
    let is_part = |c: char| if written == "=" { "=<>!".contains(c) } else { written.len() == 1 && written.contains(c) };
    let (before, after) = (before.trim_end_matches(is_part), after.trim_start_matches(is_part));
    let range = before.len()..source.text.len() - after.len();
    let is_word = operator.starts_with(char::is_alphabetic);
    let (help, operator) = match &source.text[range.clone()] {
        "=>" => (help.replace("==", ">="), ">="),
        "=<" => (help.replace("==", "<="), "<="),
        "!==" => (help.replace("==", "!="), "!="),
        "|" if is_word && starts_with_filter(after) => return help.into(),
        whole if whole.starts_with("!!") || !whole.trim_matches(|c| written.contains(c)).is_empty() => {
            return help.into();
        }
        _ => (help.into(), operator),
    };
    let gap =
        |next: Option<char>| if is_word && next.is_some_and(|c| c != '(' && !c.is_whitespace()) { " " } else { "" };
    let spaced = [gap(before.chars().next_back()), operator, gap(after.chars().next())].concat();
    Advice::from(help).replacing(source.span.part(range), spaced)
}

/// Whether `text`, which follows a `|`, reads as a filter of Jinja or Liquid.
fn starts_with_filter(text: &str) -> bool {
    let after_name = text.trim_start().trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').trim_start();
    after_name.is_empty() || after_name.starts_with(['}', '(', '|', ':'])
}

/// A token that the parser did not expect, or the end of the source.
pub(super) struct Surprise<'a, T> {
    pub(super) token: Option<T>,
    pub(super) found: Text<'a>,
    expected: Vec<String>,
}

/// Names the terminals of a grammar as authors see them. A terminal that is not listed is not mentioned, so one
/// entry serves for a group such as "an operator".
pub(super) type Vocabulary = [(&'static str, &'static str)];

impl<'a, T: Copy + Default + PartialEq> Surprise<'a, T> {
    pub(super) fn new(error: ParseError<T>, source: Text<'a>) -> Self {
        let end = source.span.part(source.text.trim_end().len()..source.text.trim_end().len());
        let (token, span, expected) = match error {
            ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
                (Some(token), Span::new(start, end), expected)
            }
            ParseError::ExtraToken { token: (start, token, end) } => (Some(token), Span::new(start, end), Vec::new()),
            ParseError::UnrecognizedEof { expected, .. } => (None, end, expected),
            ParseError::InvalidToken { .. } => (None, end, Vec::new()),
        };
        Self { token, found: source.piece(span), expected }
    }

    /// Whether the parser would have taken the terminal, named as in the grammar but without quotes.
    pub(super) fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected.trim_matches('"') == terminal)
    }

    /// `tokens` are those of `source`, to find a bracket that is still open.
    pub(super) fn to_error(
        &self,
        vocabulary: &Vocabulary,
        source: Text<'a>,
        tokens: impl Iterator<Item = Spanned<T>>,
    ) -> Error {
        let Text { text: found, span } = self.found;
        if self.token == Some(T::default()) {
            return if found.trim_start_matches(['b', 'B', 'r', 'R']).starts_with(['"', '\'']) {
                error!(Syntax, "the string is not closed").at(span)
            } else if let Some(c) = found.chars().next().filter(|c| is_invisible(*c)) {
                error!(Syntax, "unexpected invisible character U+{:04X}", u32::from(c)).at(span)
            } else {
                error!(Syntax, "unexpected {}", quote(found)).at(span)
            };
        }
        let is_end = self.token.is_none() || found == "}}";
        if is_end
            && let Some(opener) =
                open_bracket(source, tokens).filter(|_| [")", "]", "}"].iter().any(|c| self.expects(c)))
        {
            return error!(Syntax, "`{}` is not closed", opener.text).at(opener.span);
        }
        let mut wanted: Vec<&str> =
            vocabulary.iter().filter(|(terminal, _)| self.expects(terminal)).map(|(_, name)| *name).collect();
        wanted.dedup();
        // A name is one kind of expression.
        if wanted.first() == Some(&"an expression") {
            wanted.retain(|name| *name != "a name");
        }
        let found = if self.token.is_some() { quote(found) } else { "the end".into() };
        match wanted.as_slice() {
            [] => error!(Syntax, "expected the end, found {found}"),
            [only] => error!(Syntax, "expected {only}, found {found}"),
            [others @ .., last] => error!(Syntax, "expected {} or {last}, found {found}", others.join(", ")),
        }
        .at(span)
    }
}

fn is_invisible(c: char) -> bool {
    // A combining mark is escaped only at the start of a string.
    !c.is_ascii_graphic() && format!(" {c}").escape_debug().count() > 2
}

/// The innermost bracket that is open at the end.
fn open_bracket<'a, T>(source: Text<'a>, tokens: impl Iterator<Item = Spanned<T>>) -> Option<Text<'a>> {
    let mut open = Vec::new();
    for (start, _, end) in tokens {
        let token = source.piece(Span::new(start, end));
        match token.text {
            "(" | "[" | "{" => open.push(token),
            ")" | "]" | "}" => _ = open.pop(),
            _ => {}
        }
    }
    open.pop()
}

/// Appends to a list that a grammar is gathering.
pub(super) fn pushed<T>(mut list: bumpalo::collections::Vec<'_, T>, item: T) -> bumpalo::collections::Vec<'_, T> {
    list.push(item);
    list
}
