//! Maverick: `${{ }}` expressions, alone or in text.

pub(super) mod ast;
pub(super) mod lexer;
mod lower;
mod messages;

use lexer::MaverickToken;

use super::lowering::Text;
use super::{Lowering, syntax};
use crate::error::{Advice, Result, error};
use crate::ir::{Node, Op};
use crate::runtime::print::Style;
use crate::value::{Types, Val};

syntax::include_grammar!("/maverick.rs");

const OPENER: &str = "${{";
const CLOSER: &str = "}}";

pub(super) fn lower_expression<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    let source = cx.expect_text(source)?.trim();
    let is_wrapped = source.text.strip_prefix(OPENER).is_some_and(|rest| rest.ends_with(CLOSER));
    expression(
        cx,
        if is_wrapped { source.slice(OPENER.len()..source.text.len() - CLOSER.len()) } else { source },
        source,
        cx.settings.result.is_some_and(|wanted| !wanted.overlaps(Types::BOOL)),
    )
}

pub(super) fn lower_template<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    cx.expect_text(source).map(|source| template(cx, source))
}

/// `outer` is `source` with the `${{ }}` around it.
fn expression<'a>(cx: &mut Lowering<'a>, source: Text<'a>, outer: Text<'a>, is_passed_on: bool) -> Result<Node<'a>> {
    if source.text.trim_start().is_empty() {
        return Err(error!(Syntax, "Empty expression")
            .with_help("write a reference, such as `${{ inputs.name }}`")
            .at(outer.span));
    }
    let parsed = grammar::TernaryParser::new().parse(cx.build.arena, syntax::tokens::<MaverickToken>(source));
    lower::expression(cx, source, parsed.map_err(|error| messages::syntax_error(error, source))?, is_passed_on)
}

fn template<'a>(cx: &mut Lowering<'a>, source: Text<'a>) -> Node<'a> {
    let (build, mut rest) = (cx.build, source);
    let mut parts = build.vec(4);
    // An opener with no closer anywhere after it is plain text.
    while let Some(open) = rest.text.find(OPENER).filter(|open| rest.text[*open..].contains(CLOSER)) {
        let start = open + OPENER.len();
        let Some(close) = closer(rest.text, start) else {
            let error = error!(Syntax, "`{OPENER}` is not closed").with_help("a string in it has no closing quote");
            cx.findings.add(error.at(rest.span.part(open..start)));
            break;
        };
        let end = close + CLOSER.len();
        warn_of_wrong_opener(cx, rest.slice(0..open));
        parts.extend(rest.slice(0..open).written(build));
        let value = cx.attempt(|cx| expression(cx, rest.slice(start..close), rest.slice(open..end), true));
        parts.extend(value.map(|value| build.wrap(Op::Write(Style::Python), value)));
        rest = rest.from(end);
    }
    if let Some(open) = rest.text.find(OPENER).filter(|open| !rest.text[*open..].contains(CLOSER)) {
        let warning = error!(Syntax, "`{OPENER}` is plain text, since no `{CLOSER}` follows it").into_warning();
        cx.findings.add(warning.at(rest.span.part(open..open + OPENER.len())));
    }
    warn_of_wrong_opener(cx, rest);
    parts.extend(rest.written(build));
    build.text(parts, source.span)
}

/// Points out `{{ inputs.x }}` and `${ inputs.x }` in plain `text`.
fn warn_of_wrong_opener(cx: &mut Lowering<'_>, text: Text<'_>) {
    if !cx.is_linting {
        return;
    }
    for (at, _) in text.text.match_indices('{') {
        let (opened, inner) = (&text.text[..=at], text.text[at + 1..].trim_start());
        let inner = inner.strip_prefix("not ").unwrap_or(inner);
        let is_slip = match inner.split(|c: char| !c.is_alphanumeric() && c != '_').next() {
            Some("inputs" | "steps") => opened.ends_with("{{") || opened.ends_with("${"),
            // `${index}` may well be a shell's.
            Some("item" | "index") => opened.ends_with("{{"),
            _ => false,
        };
        if is_slip && !opened.ends_with(OPENER) {
            let opener = text.slice(at - 1..at + 1);
            let warning =
                error!(Syntax, "this is plain text, since it starts with `{}` and not with `{OPENER}`", opener.text);
            let (mut help, rest) = (Advice::from(format!("write `{OPENER} ... {CLOSER}`")), &text.text[at + 1..]);
            if let Some(length) = rest.find(['{', '}']).filter(|length| rest[*length..].starts_with('}')) {
                let closer = if rest[length..].starts_with(CLOSER) { CLOSER } else { "}" };
                let whole = text.span.part(at - 1..at + 1 + length + closer.len());
                help = help.replacing(whole, format!("{OPENER} {} {CLOSER}", rest[..length].trim()));
            }
            cx.warn(warning.with_advice(help), opener.span);
        }
    }
}

/// The first `}}` from `at` on that is outside quotes.
fn closer(text: &str, mut at: usize) -> Option<usize> {
    loop {
        match text.as_bytes().get(at..)? {
            [] => return None,
            [b'}', b'}', ..] => return Some(at),
            [quote @ (b'"' | b'\''), rest @ ..] => at += 2 + memchr::memchr(*quote, rest)?,
            _ => at += 1,
        }
    }
}
