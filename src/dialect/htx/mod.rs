//! EdgeHTX: templates with `{{ }}` tags and `__field__` placeholders.

pub(super) mod ast;
mod blocks;
mod expressions;
pub(super) mod file;
pub(super) mod lexer;
mod placeholders;
mod repair;
mod scope;

use scope::HtxScope;

use super::lowering::Text;
use super::{Lowering, syntax};
use crate::error::{Result, error};
use crate::ir::{Node, Op, Slot};
use crate::limits::{Bounds, Limit};
use crate::value::Val;

syntax::include_grammar!("/htx.rs");

pub(super) const BOUNDS: Bounds =
    Bounds::DEFAULT.with(Limit::CallDepth, 5).with(Limit::Iterations, 1_000).with(Limit::OutputBytes, 1 << 20);

struct HtxLowerer<'l, 'a> {
    cx: &'l mut Lowering<'a>,
    template: Text<'a>,
    has_placeholders: bool,
    /// The variable and the slot of each loop around this point, innermost last.
    loops: Vec<(&'a str, Slot)>,
    scope: HtxScope,
    page: file::Page<'a>,
}

impl<'l, 'a> HtxLowerer<'l, 'a> {
    fn new(cx: &'l mut Lowering<'a>, template: Text<'a>, has_placeholders: bool) -> Self {
        Self { cx, template, has_placeholders, loops: Vec::new(), scope: HtxScope::Data, page: file::Page::default() }
    }
}

pub(super) fn lower_tags<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    lower(cx, source, false)
}

pub(super) fn lower_page<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    lower(cx, source, true)
}

pub(super) fn lower_placeholders<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    let (template, mut statements) = (cx.expect_text(source)?, cx.build.vec(8));
    HtxLowerer::new(cx, template, true).placeholders(template, &mut statements)?;
    Ok(cx.build.text(statements, template.span))
}

fn lower<'a>(cx: &mut Lowering<'a>, source: Val<'a>, has_placeholders: bool) -> Result<Node<'a>> {
    let template = cx.expect_text(source)?;
    let tokens = lexer::tokens(cx, template);
    let parts = parse(cx, template, &tokens)?;
    let body = HtxLowerer::new(cx, template, has_placeholders).body(parts, template.span);
    Ok(cx.build.wrap(Op::Text, body))
}

fn parse<'a>(
    cx: &mut Lowering<'a>,
    template: Text<'a>,
    tokens: &[syntax::Spanned<lexer::HtxToken>],
) -> Result<&'a [ast::HtxPart<'a>]> {
    let (arena, parser) = (cx.build.arena, grammar::BodyParser::new());
    (parser.parse(arena, tokens.iter().copied()))
        .or_else(|_| parser.parse(arena, repair::repair(cx, template, tokens)))
        .map_err(|_| error!(Syntax, "the template does not parse").at(template.span))
}
