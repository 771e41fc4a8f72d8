//! Whole pages: a block with elements in it, directives around it, and layouts.

mod declarations;
mod elements;
mod layouts;
pub(super) mod marks;
mod markup;

use super::{HtxLowerer, HtxScope, parse};
use crate::dialect::Lowering;
use crate::dialect::lowering::Text;
use crate::error::{Advice, Result, Span, error};
use crate::ir::{Base, COLLECT_SLOTS, Collection, Node, Op, Slot, Step};
use crate::library::rows;
use crate::limits::{Bounds, Limit};
use crate::runtime::operators::{Binary, Lookup};
use crate::value::Val;

/// The original starts its 1,000 rounds afresh for each row and item, where one budget serves the page here.
pub(crate) const BOUNDS: Bounds = super::BOUNDS.with(Limit::Iterations, 1_000_000);

const NO_CONTENT: &str = r#"<div class="no-content">No content found.</div>"#;

/// What lowering knows of the page as a whole.
#[derive(Default)]
pub(super) struct Page<'a> {
    /// The slot of the list of rows.
    rows: Slot,
    has_each: bool,
    /// It has no query directive and no element.
    pub(super) is_static: bool,
    /// How many elements stand around this point.
    depth: usize,
    is_in_none: bool,
    /// What the first `none` writes.
    when_empty: Option<Node<'a>>,
}

pub(crate) fn lower<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    let file = cx.expect_text(source)?;
    let layouts = cx.attempt(layouts::applied).unwrap_or_default();
    let slot = layouts::make_room(cx, &layouts, file.span)?;
    let page = page(cx, file)?;
    let wrapped = layouts::wrap(cx, page, &layouts, slot, Span::new(file.span.end, file.span.end))?;
    Ok(cx.build.node(Op::Text, [wrapped], file.span))
}

fn page<'a>(cx: &mut Lowering<'a>, file: Text<'a>) -> Result<Node<'a>> {
    let mut declared = declarations::Declared::default();
    let template = match markup::block(file)? {
        Some([before, content, after]) => {
            declared.read_around_block(cx, before);
            declared.read_around_block(cx, after);
            content
        }
        None => declared.read_without_block(cx, file).map(|()| file)?,
    };
    let tokens = marks::tokens(cx, template, &mut declared);
    let has = |wanted: fn(marks::Element) -> bool| tokens.iter().any(|(_, token, _)| token.opens().is_some_and(wanted));
    let page = Page {
        rows: cx.slots(1),
        has_each: has(|element| element == marks::Element::Each),
        is_static: !declared.has_query() && !has(|_| true),
        ..Page::default()
    };
    cx.declarations = Some(Box::new(declared.finish()));

    let (build, parts, start) = (cx.build, parse(cx, template, &tokens)?, Span::new(file.span.start, file.span.start));
    let (rows_slot, mut rows) = (page.rows, rows_of_data(cx, start));
    let mut lowerer = HtxLowerer { page, scope: HtxScope::Rowless, ..HtxLowerer::new(cx, template, true) };
    let mut body = if lowerer.page.has_each {
        lowerer.body(parts, template.span)
    } else {
        let first = [Node::local(rows_slot, start), Node::literal(Val::Int(0), start)];
        lowerer.with_row(build.binary(Binary::Index, first, start), parts, template.span)
    };
    if lowerer.page.is_static {
        rows = build.wrap(Op::Call(&rows::ROWS_OR_BLANK), rows);
    } else {
        let when_empty = lowerer.page.when_empty.take().unwrap_or_else(|| build.write_text(NO_CONTENT, start));
        body = build.node(Op::If, [lowerer.truth(Node::local(rows_slot, start)), body, when_empty], template.span);
    }
    Ok(build.node(Op::Let(rows_slot), [rows, body], template.span))
}

/// The variable `rows` if that is a list, or else a list of the data itself.
fn rows_of_data<'a>(cx: &mut Lowering<'a>, span: Span) -> Node<'a> {
    let (build, slot) = (cx.build, cx.slots(COLLECT_SLOTS));
    let rows = || Node::path(Base::Data, build.arena.alloc([Step { name: "rows", span }]), Lookup::OrNull, span);
    let data = build.append(slot, None, Node::path(Base::Data, &[], Lookup::Strict, span));
    let only_row = build.wrap(Op::Collect(slot, Collection::List), data);
    build.node(Op::If, [build.wrap(Op::Call(&rows::IS_LIST), rows()), rows(), only_row], span)
}

/// Notes a warning that only `check` gives.
fn lint(cx: &mut Lowering<'_>, span: Span, message: impl FnOnce(&mut Lowering<'_>) -> (String, Option<Advice>)) {
    if cx.is_linting {
        let (message, help) = message(cx);
        cx.warn(error!(Config, "{message}").with_optional_help(help), span);
    }
}
