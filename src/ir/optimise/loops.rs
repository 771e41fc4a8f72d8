//! Rewrites loops that only count, or only search a literal list.

use crate::ir::{Base, Builder, Collection, Node, Op, Over, PathOp, Quantifier, Slot};
use crate::library::standard::SIZE;
use crate::limits::{Bounds, Limit};
use crate::runtime::operators::{Binary, Comparison, Relation, Rule};
use crate::value::Val;

pub(super) fn simplify<'a>(node: &mut Node<'a>, build: Builder<'a>, bounds: &Bounds) {
    match node.op {
        Op::Call(function) if std::ptr::eq(function, SIZE) => count_in_place(node),
        // Whoever has lowered the limit on rounds may want these to count.
        Op::Quantify(slot, Over::Keys, quantifier)
            if bounds.get(Limit::Iterations) >= Bounds::DEFAULT.get(Limit::Iterations) =>
        {
            search_at_once(node, slot, quantifier, build);
        }
        _ => {}
    }
}

fn is_element(node: &Node<'_>, slot: Slot) -> bool {
    matches!(node.op, Op::Path(PathOp { base: Base::Local(read, _), steps: [], .. }) if read == slot)
}

/// `size(list.filter(...))` builds no list.
fn count_in_place(node: &mut Node<'_>) {
    if let [Node { op: Op::Collect(target, Collection::List), args: [each], .. }] = &mut *node.args
        && let Node { op: Op::Each(slot, _), args: [_, Node { op: Op::If, args: [_, append, otherwise], .. }], .. } =
            each
        && matches!((append.op, &*append.args), (Op::Append(to), [item]) if to == *target && is_element(item, *slot))
        && matches!((otherwise.op, &*otherwise.args), (Op::Sequence, []))
    {
        let target = *target;
        *append = Node::leaf(Op::Tally(target), append.span);
        *node = Node::new(Op::Collect(target, Collection::Count), std::mem::take(&mut node.args[0].args), node.span);
    }
}

/// `[a, b].exists(x, path == x)` is `path in [a, b]`, and `[a, b].all(x, path != x)` its opposite.
fn search_at_once<'a>(node: &mut Node<'a>, slot: Slot, quantifier: Quantifier, build: Builder<'a>) {
    let relation = if quantifier == Quantifier::Any { Relation::Equal } else { Relation::NotEqual };
    let is_outer_path = |node: &Node<'_>| match node.op {
        Op::Path(PathOp { base, .. }) => base != Base::Operand && !matches!(base, Base::Local(read, _) if read == slot),
        _ => false,
    };
    if let [
        Node { op: Op::Const(list @ Val::BuiltList([_, ..])), span, .. },
        Node { op: Op::Chain([link]), args: [a, b], .. },
    ] = &mut *node.args
        && link.operator == Binary::Compare(Comparison { relation, rule: Rule::Typed })
        && let (wanted, element) = if is_element(a, slot) { (b, a) } else { (a, b) }
        && is_element(element, slot)
        && is_outer_path(wanted)
    {
        let operands = [Node::leaf(wanted.op, wanted.span), Node::literal(*list, *span)];
        let search = build.binary(Binary::In(Rule::Typed), operands, link.span);
        *node = if quantifier == Quantifier::Any { search } else { build.node(Op::Not, [search], node.span) };
    }
}
