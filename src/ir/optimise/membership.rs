//! Finds each `x in list` whose list stays the same from one round of a loop to the next, so that it is worked out
//! once and can be indexed.

use crate::ir::{Base, Builder, LOOP_SLOTS, Node, Op, PathOp, Slot};
use crate::runtime::Body;
use crate::runtime::operators::{Binary, Rule};

/// Each takes two slots in the frame.
const MOST_LISTS: Slot = 1_000;

pub(crate) fn keep_lists<'a>(root: &mut Node<'a>, build: Builder<'a>) {
    if has_search_in_loop(root, false) {
        let first = last_slot(root).saturating_add(LOOP_SLOTS);
        // The frame has a few slots of its own before these.
        let free = first..first.saturating_add(2 * MOST_LISTS).min(Slot::MAX - 2 * LOOP_SLOTS);
        Search { scopes: Vec::new(), free: free.step_by(2), build }.visit(root);
    }
}

fn is_loop(op: Op<'_>) -> bool {
    matches!(op, Op::Quantify(..) | Op::Each(..))
}

/// Whether the node is an `in` whose list is no constant. A constant one is prepared in another way.
fn is_search(node: &Node<'_>) -> bool {
    matches!((node.op, &*node.args), (Op::Chain([link]), [_, list]) if link.operator == Binary::In(Rule::Typed) && list.constant().is_none())
}

fn has_search_in_loop(node: &Node<'_>, is_in_loop: bool) -> bool {
    (is_in_loop && is_search(node))
        || node.args.iter().any(|arg| has_search_in_loop(arg, is_in_loop || is_loop(node.op)))
}

/// The slot that a node fills for its last argument.
fn bound_slot(op: Op<'_>) -> Option<Slot> {
    match op {
        Op::Let(slot) | Op::Bind(slot) | Op::Quantify(slot, ..) | Op::Each(slot, _) | Op::Collect(slot, _) => {
            Some(slot)
        }
        _ => None,
    }
}

fn last_slot(node: &Node<'_>) -> Slot {
    node.args.iter().map(last_slot).fold(bound_slot(node.op).unwrap_or(0), Slot::max)
}

/// A binding or a loop around the node that is being visited.
struct Enclosing {
    slot: Slot,
    is_loop: bool,
    /// The slots of the lists that are the same in all of its rounds.
    lists: Vec<Slot>,
}

struct Search<'a, Free> {
    /// Outermost first.
    scopes: Vec<Enclosing>,
    free: Free,
    build: Builder<'a>,
}

impl<'a, Free: Iterator<Item = Slot>> Search<'a, Free> {
    fn visit(&mut self, node: &mut Node<'a>) {
        if is_search(node)
            && let Some(from) = self.first_unread_scope(&node.args[1])
            && let Some(scope) = self.scopes[from..].iter_mut().find(|scope| scope.is_loop)
            && let Some(slot) = self.free.next()
        {
            scope.lists.push(slot);
            node.op = Op::Member(slot);
        }
        let (Some(slot), [before @ .., body]) = (bound_slot(node.op), &mut *node.args) else {
            return node.args.iter_mut().for_each(|arg| self.visit(arg));
        };
        before.iter_mut().for_each(|arg| self.visit(arg));
        self.scopes.push(Enclosing { slot, is_loop: is_loop(node.op), lists: Vec::new() });
        self.visit(body);
        let lists = self.scopes.pop().map(|scope| scope.lists).unwrap_or_default();
        let is_outermost = !self.scopes.iter().any(|scope| scope.is_loop);
        if let ([source], [_, ..]) = (before, lists.as_slice()) {
            let forget = Op::Forget(self.build.arena.alloc_slice_copy(&lists), is_outermost);
            *source = self.build.wrap(forget, std::mem::replace(source, Node::nothing(node.span)));
        }
    }

    /// The scope from which on `node` reads none. `None` if it calls the host, and so may differ each time.
    fn first_unread_scope(&self, node: &Node<'_>) -> Option<usize> {
        let own = match node.op {
            Op::Call(function) if matches!(function.body, Body::Host(_)) => return None,
            Op::Path(PathOp { base: Base::Local(slot, _), .. }) | Op::LoopInfo(slot, _) => {
                self.scopes.iter().rposition(|scope| scope.slot == slot).map_or(0, |at| at + 1)
            }
            _ => 0,
        };
        node.args.iter().try_fold(own, |first, arg| Some(first.max(self.first_unread_scope(arg)?)))
    }
}
