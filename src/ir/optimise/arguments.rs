//! Reads ahead the constant text that a call would read each time, such as a pattern or an address.

use crate::error::Result;
use crate::ir::{Node, Op};
use crate::runtime::Context;
use crate::value::Val;

/// Gives the bytes that the program now holds besides its constants. Text with a fault is left for the call to refuse.
pub(super) fn prepare<'a>(node: &mut Node<'a>, cx: &mut Context<'a>) -> Result<usize> {
    if let Op::Call(function) = node.op
        && let Some((at, prepare)) = function.prepares
        && let Some(argument) = node.args.get_mut(at)
        && let Some(Val::Str(text)) = argument.constant()
    {
        let (value, bytes) = cx.charge(1).and_then(|()| prepare(cx, text)).map_err(|error| error.at(argument.span))?;
        *argument = Node::literal(value, argument.span);
        return Ok(bytes);
    }
    Ok(0)
}
