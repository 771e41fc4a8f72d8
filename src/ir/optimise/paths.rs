//! Turns `a["b"].c` into one path, which is read by one instruction.

use crate::error::Span;
use crate::ir::{Base, Builder, Link, Node, Op, Path, Step};
use crate::runtime::operators::{Binary, Lookup};
use crate::value::Val;

/// Each merge copies the steps, so long paths are left alone.
const LONGEST: usize = 16;

pub(super) fn extend<'a>(node: &mut Node<'a>, build: Builder<'a>) {
    let Some(Op::Path(inner @ Path { lookup: Lookup::Strict, .. })) = node.args.first().map(|first| first.op) else {
        return;
    };
    let more = match (node.op, &*node.args) {
        (Op::Path(Path { base: Base::Operand, steps, lookup: Lookup::Strict }), _) => steps,
        (Op::Chain([Link { operator: Binary::Index, .. }]), [_, key]) if let Some(Val::Str(name)) = key.constant() => {
            // The span takes in the bracket, so that the source up to its end names the value.
            &[Step { name, span: Span::new(key.span.start, node.span.end) }]
        }
        _ => return,
    };
    if inner.steps.len() + more.len() <= LONGEST {
        let steps = build.arena.alloc_slice_copy(&[inner.steps, more].concat());
        *node = Node::new(Op::Path(Path { steps, ..inner }), std::mem::take(&mut node.args[0].args), node.span);
    }
}
