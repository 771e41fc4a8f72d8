//! Wraps a page in its layouts.

use std::collections::VecDeque;

use crate::dialect::Lowering;
use crate::error::{Error, Result, Span, error, quote};
use crate::ir::{Node, Op, Slot};
use crate::limits::Limit;
use crate::runtime::print::Style;
use crate::value::Value;

const CONTENT: &str = "__content__";
const DOCUMENT: &[u8] = b"<!doctype html";

/// The layouts that wrap the page, innermost first.
pub(super) fn applied<'a>(cx: &mut Lowering<'a>) -> Result<Vec<&'a str>> {
    let given = cx.settings.layouts.as_ref().and_then(Value::as_list).unwrap_or_default();
    let mut layouts: Vec<&str> = given.iter().filter_map(Value::as_str).collect();
    if layouts.iter().map(|layout| layout.len() + 1).sum::<usize>() > cx.bounds.get(Limit::SourceBytes) + 1 {
        return Err(Error::exceeded(Limit::SourceBytes, cx.bounds).with_help("the layouts together count as a source"));
    }
    let is_document =
        |layout: &&str| layout.as_bytes().windows(DOCUMENT.len()).any(|at| at.eq_ignore_ascii_case(DOCUMENT));
    if let Some(outermost) = layouts.iter().position(is_document) {
        layouts.truncate(outermost + usize::from(!cx.settings.fragment));
    }
    match layouts.iter().position(|layout| !cx.settings.upstream && !layout.contains(CONTENT)) {
        Some(at) => {
            let which = match layouts[at].trim() {
                "" => "it is empty".into(),
                text => format!("it is the one that reads {}", quote(text)),
            };
            Err(error!(Config, "layout {} has no `{CONTENT}`, so the page would be lost", at + 1).with_help(which))
        }
        None => Ok(layouts),
    }
}

/// Whether the page can be written straight to the output, between the two halves of `layout`.
fn halves(layout: &str) -> Option<(&str, &str)> {
    layout.split_once(CONTENT).filter(|(_, after)| !after.contains(CONTENT))
}

/// Counts the nesting that [`wrap`] will add, and gives the slot that it needs.
pub(super) fn make_room(cx: &mut Lowering<'_>, layouts: &[&str], span: Span) -> Result<Slot> {
    layouts.iter().filter(|layout| halves(layout).is_none()).try_for_each(|_| cx.enter(span))?;
    Ok(cx.slots(1))
}

pub(super) fn wrap<'a>(
    cx: &Lowering<'a>,
    page: Node<'a>,
    layouts: &[&'a str],
    slot: Slot,
    span: Span,
) -> Result<Node<'a>> {
    let (build, mut statements) = (cx.build, VecDeque::from([page]));
    let sequence = |statements: VecDeque<Node<'a>>| build.try_nary(Op::Sequence, statements.into_iter().map(Ok), span);
    for layout in layouts {
        if let Some((before, after)) = halves(layout) {
            statements.push_front(build.write_text(before, span));
            statements.push_back(build.write_text(after, span));
            continue;
        }
        let mut copies = VecDeque::new();
        for (at, piece) in layout.split(CONTENT).enumerate() {
            copies.extend((at > 0).then(|| build.wrap(Op::Write(Style::Plain), Node::local(slot, span))));
            copies.push_back(build.write_text(piece, span));
        }
        let so_far = build.wrap(Op::Text, sequence(std::mem::take(&mut statements))?);
        statements.push_back(build.node(Op::Let(slot), [so_far, sequence(copies)?], span));
    }
    cx.check_size(span).and_then(|()| sequence(statements))
}
