//! Decides whether a string is an expression, text with placeholders, or just itself.

use super::lexer::{GraphToken, is_path, path_length};
use super::slips::{warn_of_missing_prefix, warn_of_wrong_braces};
use super::{is_braced, parse};
use crate::dialect::Lowering;
use crate::dialect::lowering::Text;
use crate::error::{Result, error, quote};
use crate::ir::{Base, Node, Op};
use crate::runtime::operators::Lookup;
use crate::runtime::print::Style;
use crate::value::Val;

pub(super) const OPENER: &str = "{state.";

/// `{state.PATH}`, and the path in it.
struct Placeholder<'a> {
    start: usize,
    whole: Text<'a>,
    path: Text<'a>,
}

fn placeholders(source: Text<'_>) -> impl Iterator<Item = Placeholder<'_>> {
    source.text.match_indices(OPENER).filter_map(move |(start, _)| {
        let rest = source.from(start + OPENER.len());
        let path = rest.slice(0..path_length(rest.text));
        let after = rest.text[path.text.len()..].trim_start().strip_prefix('}').filter(|_| is_path(path.text))?;
        Some(Placeholder { start, whole: source.slice(start..source.text.len() - after.len()), path })
    })
}

pub(super) fn lower<'a>(cx: &mut Lowering<'a>, source: Text<'a>) -> Result<Node<'a>> {
    let first = placeholders(source).next();
    let starts_text =
        first.as_ref().is_some_and(|first| first.start == 0 && first.whole.text.len() < source.text.len());
    let is_whole = is_braced(source.text) && !starts_text;
    if is_whole && source.text.starts_with(OPENER) {
        return parse(cx, source, GraphToken::StartExpression);
    } else if cx.is_linting && warn_of_wrong_braces(cx, source) && (is_whole || !cx.settings.upstream) {
        // It has had its warning.
    } else if is_whole {
        warn_of_missing_prefix(cx, source);
    } else if is_padded_expression(source.text) && (first.is_none() || !cx.settings.upstream) {
        let warning =
            error!(Config, "{} is plain text, since there is white space around it", quote(source.text.trim()));
        let help = "take that away; in YAML, write `>-` or `|-` to drop a block's final line break";
        cx.warn(warning.with_help(help), source.trim().span);
    } else if let Some(first) = first {
        if cx.settings.upstream {
            return Ok(fill(cx, source));
        }
        let warning =
            error!(Config, "{} is not filled in, since there is other text around it", quote(first.whole.text));
        cx.warn(
            warning.with_help("give it a variable of its own; YAMLGraph 0.6.5 (`upstream`) fills it"),
            first.whole.span,
        );
    }
    Ok(Node::literal(Val::Str(source.text), source.span))
}

/// Whether `text` would be one expression but for the white space at its ends.
fn is_padded_expression(text: &str) -> bool {
    let inner = text.trim().strip_prefix(OPENER).and_then(|rest| rest.strip_suffix('}'));
    inner.is_some_and(|inner| !inner.contains(OPENER) && inner.matches('{').count() == inner.matches('}').count())
}

/// A placeholder whose value is null or absent stays as written.
fn fill<'a>(cx: &Lowering<'a>, source: Text<'a>) -> Node<'a> {
    let (build, mut copied) = (cx.build, 0);
    let mut parts = build.vec(4);
    for Placeholder { start, whole, path } in placeholders(source) {
        let value = Node::path(Base::Data, path.dotted_steps(build), Lookup::OrNull, path.span).written();
        let or_itself = match super::seeks_unknown_keys(cx) {
            true => value,
            false => build.node(Op::OrElse, [value, Node::literal(Val::Str(whole.text), whole.span)], whole.span),
        };
        parts.extend(source.slice(copied..start).written(build));
        parts.push(build.wrap(Op::Write(Style::Python), or_itself));
        copied = start + whole.text.len();
    }
    parts.extend(source.from(copied).written(build));
    build.text(parts, source.span)
}
