//! Works out at compile time what depends on constants alone.
//!
//! What fails is left as it is: the fault may be absorbed, or never reached.

use crate::error::{Error, Result};
use crate::ir::{Builder, Node, Op};
use crate::runtime::operators::{Truth, arithmetic};
use crate::runtime::print::Style;
use crate::runtime::{Body, Context};
use crate::value::Val;

/// An absorbed fault costs its message.
const STEPS_PER_FAILURE: usize = 30;

/// Whether a node with no arguments is worth folding.
pub(super) fn is_empty_form(node: &Node<'_>) -> bool {
    matches!(node.op, Op::List | Op::Map | Op::Call(_) | Op::Logic(..))
}

/// Gives the fault that the node is certain to have, if it is ever run.
pub(super) fn fold<'a>(node: &mut Node<'a>, build: Builder<'a>, cx: &mut Context<'a>) -> Option<Error> {
    if !node.args.iter().all(|arg| matches!(arg.op, Op::Const(_))) || cx.charge(1).is_err() {
        return None;
    }
    let values = build.arena.alloc_slice_fill_iter(node.args.iter().map(|arg| arg.constant().unwrap_or(Val::Null)));
    match evaluate(node, values, cx) {
        Some(Ok(Val::Str(text))) if matches!(node.op, Op::Write(_)) => *node = build.write_text(text, node.span),
        Some(Ok(value)) => *node = Node::literal(value, node.span),
        // It may have done much of the work before it failed, so nothing more is folded.
        Some(Err(error)) if error.limit().is_some() => _ = cx.charge(usize::MAX),
        Some(Err(error)) => return cx.charge(STEPS_PER_FAILURE).ok().map(|()| error),
        None => {}
    }
    None
}

/// `None` if the operation is not one to do ahead. For a `Write`, the text that it writes.
fn evaluate<'a>(node: &Node<'a>, values: &[Val<'a>], cx: &mut Context<'a>) -> Option<Result<Val<'a>>> {
    Some(match (node.op, values) {
        (Op::Not, [value]) => Truth::Strict.of(value).map(|holds| Val::Bool(!holds)),
        (Op::Truth(truth), [value]) => truth.of(value).map(Val::Bool),
        (Op::Negate, [value]) => arithmetic::negate(*value),
        (Op::Chain(_), _) if node.is_long_sum() => arithmetic::sum(cx, values),
        (Op::Chain(links), [first, rest @ ..]) => {
            links.iter().zip(rest).try_fold(*first, |left, (link, right)| link.operator.apply(cx, left, *right))
        }
        (Op::Call(function), _) if matches!(function.body, Body::Pure(_)) => function.call(cx, values),
        (Op::List, _) => cx.list_from(values),
        (Op::Map, _) => cx.map_from(values),
        (Op::Logic(quantifier, _), _) if values.iter().all(|value| matches!(value, Val::Bool(_))) => {
            let is_settled = values.iter().any(|value| matches!(value, Val::Bool(b) if *b == quantifier.decider()));
            Ok(Val::Bool(is_settled == quantifier.decider()))
        }
        (Op::Write(Style::Plain), [Val::Str(_)]) => return None,
        (Op::Write(style), [value]) => cx.capture(|cx| style.write(cx, value)).map(Val::Str),
        _ => return None,
    })
}
