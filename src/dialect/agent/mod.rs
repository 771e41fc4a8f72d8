//! Agent Format: paths, input mappings, conditions, and the policies that hold them.

mod approval;
mod condition;
mod mapping;
pub(super) mod path;
pub(crate) mod policy;
mod scope;

use path::AgentPath;
use scope::AgentScope;

use super::{Lowering, syntax};
use crate::error::Result;
use crate::ir::{COLLECT_SLOTS, Collection, LOOP_SLOTS, Node, Op, Over, Slot};
use crate::runtime::operators::Lookup;
use crate::value::{AsVal, Val};

syntax::include_grammar!("/agent.rs");

pub(super) fn lower_path<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    let path = AgentPath::parse(cx, source, &AgentScope::free(cx.settings.batch))?;
    match path.after_each {
        Some(_) => for_each(cx, path, |_, element| Ok(path.read(element, Lookup::Required).written())),
        None => Ok(path.head(Lookup::Required).written()),
    }
}

pub(super) fn lower_mapping<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    mapping::lower(
        cx,
        source,
        cx.settings.input_schema.as_ref().map(AsVal::as_val),
        &AgentScope::free(cx.settings.batch),
    )
}

pub(super) fn lower_condition<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    condition::lower(cx, source, &AgentScope::free(false))
}

pub(super) fn lower_policy<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    policy::validate(cx, source).map(|()| Node::literal(Val::Bool(true), cx.here()))
}

/// The list of what `result` gives for each element of the array that `path` iterates.
fn for_each<'a>(
    cx: &mut Lowering<'a>,
    path: AgentPath<'a>,
    result: impl FnOnce(&mut Lowering<'a>, Slot) -> Result<Node<'a>>,
) -> Result<Node<'a>> {
    let (build, target, element) = (cx.build, cx.slots(COLLECT_SLOTS), cx.slots(LOOP_SLOTS));
    let body = build.append(target, None, result(cx, element)?);
    let each = build.node(Op::Each(element, Over::List), [path.head(Lookup::Required).written(), body], path.text.span);
    Ok(build.wrap(Op::Collect(target, Collection::List), each))
}
