//! Reads ahead the constant text that a call would read each time, such as a pattern or an address.

use crate::error::Error;
use crate::ir::{Node, Op};
use crate::runtime::Context;
use crate::value::Val;

/// Gives the fault in the text, which is then left for the call to find.
pub(super) fn prepare<'a>(node: &mut Node<'a>, cx: &mut Context<'a>) -> Option<Error> {
    let Op::Call(function) = node.op else { return None };
    let (at, prepare) = function.prepares?;
    let argument = node.args.get_mut(at)?;
    let Some(Val::Str(text)) = argument.constant() else { return None };
    match cx.charge(1).and_then(|()| prepare(cx, text)) {
        Ok(value) => *argument = Node::literal(value, argument.span),
        Err(error) => return Some(error.at(argument.span)),
    }
    None
}
