//! Lowers an `input_mapping`.

use ahash::AHashSet;

use super::for_each;
use super::path::AgentPath;
use super::scope::{AgentScope, type_names};
use crate::dialect::Lowering;
use crate::error::{Result, Span, error, quote};
use crate::ir::{COLLECT_SLOTS, Collection, Node, Op, Slot};
use crate::library::guards;
use crate::runtime::operators::Lookup;
use crate::value::Val;

/// A field of the target, and the path that fills it.
type MappedField<'a> = (&'a str, AgentPath<'a>);

/// `schema` is that of the target.
pub(super) fn lower<'a>(
    cx: &mut Lowering<'a>,
    source: Val<'a>,
    schema: Option<Val<'a>>,
    scope: &AgentScope<'_, 'a>,
) -> Result<Node<'a>> {
    let (entries, span, mut fields) = (cx.expect_map(source)?, cx.here(), Vec::new());
    for (key, value) in entries.iter() {
        let name = key.as_str().ok_or_else(|| cx.misshapen(key, "a string as key"))?;
        fields.extend(cx.in_key(name, |cx| AgentPath::parse(cx, value, scope)).map(|path| (name, path)));
    }
    if !scope.is_batch || fields.len() < entries.len() {
        return Ok(object(cx, &fields, schema, 0, span));
    }
    let array = iterated(&fields, span)?;
    // A source that has not run is an error even if there are no elements.
    let sources =
        cx.build.try_nary(Op::List, fields.iter().map(|(_, path)| Ok(path.prefix(2, Lookup::Required))), span)?;
    let (scratch, objects) =
        (cx.slots(1), for_each(cx, array, |cx, element| Ok(object(cx, &fields, schema, element, span)))?);
    Ok(cx.build.node(Op::Let(scratch), [sources, objects], span))
}

/// A path with the one array that a batch mapping goes through.
fn iterated<'a>(fields: &[MappedField<'a>], span: Span) -> Result<AgentPath<'a>> {
    let array = |path: &AgentPath<'a>| path.text.at(path.head(Lookup::Required).span);
    let mut iterating = fields.iter().map(|(_, path)| *path).filter(|path| path.after_each.is_some());
    let first = iterating.next().ok_or_else(|| {
        error!(Config, "a batch mapping needs a path with `.[]`")
            .with_help("write it like `parent.input.items.[].name`")
            .at(span)
    })?;
    match iterating.find(|path| array(path) != array(&first)) {
        Some(other) => {
            let (one, another) = (quote(array(&first)), quote(array(&other)));
            Err(error!(Config, "every `.[]` must go through the same array, but {another} is not {one}")
                .at(other.text.span))
        }
        None => Ok(first),
    }
}

fn object<'a>(
    cx: &mut Lowering<'a>,
    fields: &[MappedField<'a>],
    schema: Option<Val<'a>>,
    element: Slot,
    span: Span,
) -> Node<'a> {
    let (build, target, scratch) = (cx.build, cx.slots(COLLECT_SLOTS), cx.slots(1));
    let required = schema.and_then(|schema| schema.field("required")?.as_list());
    let required: AHashSet<&str> =
        required.into_iter().flat_map(|names| names.iter()).filter_map(|name| name.as_str()).collect();
    let mut statements = build.vec(fields.len());
    for &(name, path) in fields {
        let span = path.text.span;
        let put = |value| build.append(target, Some(Node::literal(Val::Str(name), span)), value);
        let (property, is_required) =
            (schema.and_then(|schema| schema.field("properties")?.field(name)), required.contains(name));
        let mut value = path.read(element, Lookup::Required).written();
        if property.is_some() || is_required {
            let mut args = bumpalo::vec![in build.arena; value, Node::literal(Val::Bool(is_required), span)];
            args.extend(property.into_iter().flat_map(type_names).map(|name| Node::literal(Val::Str(name), span)));
            value = build.call(&guards::FIT_FIELD, args, span);
        }
        let if_absent = match property.map(|property| property.field("default")) {
            Some(Some(default)) => put(Node::literal(default, span)),
            Some(None) if !is_required => Node::nothing(span),
            _ => {
                statements.push(put(value));
                continue;
            }
        };
        // A source that has not run is an error, whatever the schema says.
        let if_absent = build.node(Op::Let(scratch), [path.prefix(2, Lookup::Required), if_absent], span);
        statements.push(build.node(Op::If, [path.read(element, Lookup::Exists), put(value), if_absent], span));
    }
    build.wrap(Op::Collect(target, Collection::Map), build.nary(Op::Sequence, statements, span))
}
