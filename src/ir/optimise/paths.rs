//! Turns `a["b"].c`, `has(a.b)` and `a.?b.c` each into one path, which is read by one instruction.

use crate::error::Span;
use crate::ir::{Base, Builder, Link, Node, Op, PathOp, Step};
use crate::runtime::operators::lookup::IntoScalar;
use crate::runtime::operators::{Binary, Lookup};
use crate::value::Val;

/// Each merge copies the steps, so long paths are left alone.
const LONGEST: usize = 16;

pub(super) fn extend<'a>(node: &mut Node<'a>, build: Builder<'a>) {
    match (node.op, node.args.first().map(|first| first.op)) {
        // What is done with a bound value moves inside the check for its fault, where it can fuse with the path.
        (Op::Chain(_) | Op::Path(_), Some(bound @ Op::Bound(_))) => {
            super::hoist(&mut node.args[0], 0);
            extend(node, build);
            let inner = std::mem::replace(node, Node::nothing(node.span));
            *node = build.wrap(bound, inner);
        }
        (_, Some(Op::Path(inner @ PathOp { lookup: Lookup::Strict | Lookup::Optional(..), .. }))) => {
            merge(node, inner, build)
        }
        _ => {}
    }
}

fn merge<'a>(node: &mut Node<'a>, inner: PathOp<'a>, build: Builder<'a>) {
    // After a lenient step, only another lenient one does what the path would.
    let is_lenient = matches!(inner.lookup, Lookup::Optional(_, IntoScalar::Empty));
    let (more, lookup) = match (node.op, &*node.args) {
        (Op::Path(PathOp { base: Base::Operand, steps, lookup: Lookup::Strict }), _) if !is_lenient => {
            (steps, inner.lookup)
        }
        (Op::Chain(&[Link { operator, .. }]), [_, key]) if let Some(Val::Str(name)) = key.constant() => {
            let lookup = match (operator, inner.lookup) {
                (Binary::OptionalIndex, Lookup::Strict) => {
                    Lookup::Optional(inner.steps.len() as u8, IntoScalar::Refused)
                }
                (Binary::LenientIndex, Lookup::Strict) => Lookup::Optional(inner.steps.len() as u8, IntoScalar::Empty),
                (Binary::HasField, Lookup::Strict) => Lookup::Has(IntoScalar::Refused),
                (Binary::LenientHasField, Lookup::Strict) => Lookup::Has(IntoScalar::Empty),
                (Binary::Index | Binary::OptionalIndex, _) if !is_lenient => inner.lookup,
                (Binary::LenientIndex, _) if is_lenient => inner.lookup,
                _ => return,
            };
            // The span takes in the bracket, so that the source up to its end names the value.
            let end = if matches!(lookup, Lookup::Has(_)) { key.span.end } else { node.span.end };
            (&[Step { name, span: Span::new(key.span.start, end) }][..], lookup)
        }
        _ => return,
    };
    if inner.steps.len() + more.len() <= LONGEST {
        let mut steps = build.vec(inner.steps.len() + more.len());
        steps.extend(inner.steps.iter().chain(more));
        let path = PathOp { steps: steps.into_bump_slice(), lookup, ..inner };
        // Messages quote the source from the path's start, which `has(` is no part of.
        let start = if matches!(lookup, Lookup::Has(_)) { node.args[0].span.start } else { node.span.start };
        *node = Node::new(Op::Path(path), std::mem::take(&mut node.args[0].args), Span::new(start, node.span.end));
    }
}
