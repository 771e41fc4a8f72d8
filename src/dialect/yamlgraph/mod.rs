//! YAMLGraph: values, paths, edge conditions and node variables.

pub(super) mod ast;
pub(super) mod lexer;
mod lower;
mod messages;
mod slips;
mod values;

use lexer::GraphToken;

use super::lowering::Text;
use super::{Lowering, syntax};
use crate::error::{Advice, Result, error, quote};
use crate::ir::{Base, Node, Op};
use crate::library::guards;
use crate::runtime::operators::Lookup;
use crate::value::Val;

syntax::include_grammar!("/yamlgraph.rs");

/// Parses and lowers `source` in the language that `start` names.
fn parse<'a>(cx: &mut Lowering<'a>, source: Text<'a>, start: GraphToken) -> Result<Node<'a>> {
    let parsed = grammar::SourceParser::new().parse(cx.build.arena, lexer::tokens(source, start));
    lower::source(cx, source, &parsed.map_err(|error| messages::syntax_error(error, source, start))?)
}

pub(super) fn lower_condition<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    cx.expect_text(source).and_then(|text| parse(cx, text, GraphToken::StartCondition))
}

pub(super) fn lower_value<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    let Val::Str(text) = source else { return Ok(Node::literal(source, cx.here())) };
    let text = cx.text(text);
    values::lower(cx, text)
}

pub(super) fn lower_path<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    let Some(text) = source.as_str().filter(|text| is_braced(text)) else {
        if let (true, Some(text)) = (cx.is_linting, source.as_str()) {
            let span = cx.text(text).span;
            let warning = error!(Config, "{} is plain text, since it is not in braces", quote(text));
            let (mut help, path) =
                (Advice::from("write `{state.items}`"), text.strip_prefix(lexer::PREFIX).unwrap_or(text));
            if lexer::is_path(path) {
                help = help.replacing(span, format!("{}{path}}}", values::OPENER));
            }
            cx.warn(warning.with_advice(help), span);
        }
        return Ok(Node::literal(source, cx.here()));
    };
    let text = cx.text(text);
    parse(cx, text, GraphToken::StartPath)
}

pub(super) fn lower_variables<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    if matches!(source, Val::Null) || source.as_map().is_some_and(|entries| entries.len() == 0) {
        let state = Node::path(Base::Data, &[], Lookup::OrNull, cx.here());
        return Ok(cx.build.wrap(Op::Call(&guards::PUBLIC_ENTRIES), state));
    }
    cx.expect_map(source).and_then(|entries| cx.map_of(entries, lower_value))
}

/// Whether this is a check in which a key that the schema lacks is a warning. A fallback would hide such a key.
fn seeks_unknown_keys(cx: &Lowering<'_>) -> bool {
    cx.is_linting && cx.settings.allows_unknown_names
}

fn is_braced(text: &str) -> bool {
    text.starts_with('{') && text.ends_with('}')
}
