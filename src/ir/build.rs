//! Makes nodes, and infers the type of each.

use bumpalo::collections::Vec as ArenaVec;

use super::{Base, Fault, Link, LoopInfo, Node, Op, PathOp, Slot, Step};
use crate::error::{Error, Result, Span};
use crate::runtime::operators::{Binary, Lookup};
use crate::runtime::print::Style;
use crate::runtime::{Body, Function};
use crate::value::{Arena, Val};

#[derive(Clone, Copy)]
pub(crate) struct Builder<'a> {
    pub(crate) arena: &'a Arena,
}

impl<'a> Node<'a> {
    #[inline]
    pub(crate) fn new(op: Op<'a>, args: &'a mut [Self], span: Span) -> Self {
        let ty = Self::infer(&op, args, |arg| arg.ty);
        Self { op, args, ty, expected: ty, span, is_written: false }
    }

    #[inline]
    pub(crate) fn leaf(op: Op<'a>, span: Span) -> Self {
        Self::new(op, &mut [], span)
    }

    #[inline]
    pub(crate) fn literal(value: Val<'a>, span: Span) -> Self {
        Self::leaf(Op::Const(value), span)
    }

    /// Stands in for a part of the source whose error has been reported. It is never run.
    pub(crate) fn unknown(span: Span) -> Self {
        Self::leaf(Op::LoopInfo(0, LoopInfo::Key), span)
    }

    /// The statement that does nothing.
    pub(crate) fn nothing(span: Span) -> Self {
        Self::leaf(Op::Sequence, span)
    }

    pub(crate) fn local(slot: Slot, span: Span) -> Self {
        Self::path(Base::Local(slot, span), &[], Lookup::Strict, span)
    }

    #[inline]
    pub(crate) fn path(base: Base, steps: &'a [Step<'a>], lookup: Lookup, span: Span) -> Self {
        Self::leaf(Op::Path(PathOp { base, steps, lookup }), span)
    }
}

impl<'a> Builder<'a> {
    pub(crate) fn vec<T>(self, capacity: usize) -> ArenaVec<'a, T> {
        ArenaVec::with_capacity_in(capacity, self.arena)
    }

    #[inline]
    pub(crate) fn node<const N: usize>(self, op: Op<'a>, args: [Node<'a>; N], span: Span) -> Node<'a> {
        Node::new(op, self.arena.alloc(args), span)
    }

    /// `op` over one operand, at the same place.
    pub(crate) fn wrap(self, op: Op<'a>, operand: Node<'a>) -> Node<'a> {
        let span = operand.span;
        self.node(op, [operand], span)
    }

    pub(crate) fn nary(self, op: Op<'a>, args: ArenaVec<'a, Node<'a>>, span: Span) -> Node<'a> {
        Node::new(op, args.into_bump_slice_mut(), span)
    }

    pub(crate) fn try_nary(
        self,
        op: Op<'a>,
        args: impl Iterator<Item = Result<Node<'a>>>,
        span: Span,
    ) -> Result<Node<'a>> {
        let mut nodes = self.vec(args.size_hint().0);
        for arg in args {
            nodes.push(arg?);
        }
        Ok(self.nary(op, nodes, span))
    }

    /// Errors of the operator point at all of `span`.
    pub(crate) fn binary(self, operator: Binary, operands: [Node<'a>; 2], span: Span) -> Node<'a> {
        self.node(Op::Chain(self.arena.alloc([Link { operator, span }])), operands, span)
    }

    pub(crate) fn call(self, function: &'a Function, args: ArenaVec<'a, Node<'a>>, span: Span) -> Node<'a> {
        match function.body {
            Body::Operator(operator) => self.nary(Op::Chain(self.arena.alloc([Link { operator, span }])), args, span),
            _ => self.nary(Op::Call(function), args, span),
        }
    }

    /// The fields `steps` of a computed value.
    pub(crate) fn select(self, base: Node<'a>, steps: &'a [Step<'a>], lookup: Lookup, span: Span) -> Node<'a> {
        if steps.is_empty() {
            base
        } else {
            self.node(Op::Path(PathOp { base: Base::Operand, steps, lookup }), [base], span)
        }
    }

    pub(crate) fn fail(self, error: &Error, span: Span) -> Node<'a> {
        let (message, help) =
            (self.arena.alloc_str(error.message()), error.help().map(|help| &*self.arena.alloc_str(help)));
        Node::leaf(
            Op::Fail(self.arena.alloc(Fault {
                kind: error.kind(),
                message,
                help,
                renaming: error.renaming().map(|names| names.map(|name| &*self.arena.alloc_str(name))),
                is_of_unknown_name: error.is_of_unknown_name(),
            })),
            span,
        )
    }

    /// The string that `statements` write.
    pub(crate) fn text(self, statements: ArenaVec<'a, Node<'a>>, span: Span) -> Node<'a> {
        self.wrap(Op::Text, self.nary(Op::Sequence, statements, span))
    }

    /// The statement that writes `text` as it is.
    pub(crate) fn write_text(self, text: &'a str, span: Span) -> Node<'a> {
        self.wrap(Op::Write(Style::Plain), Node::literal(Val::Str(text), span))
    }

    /// The statement that adds `value`, after its `key` if it has one, to the collection in `slot`.
    pub(crate) fn append(self, slot: Slot, key: Option<Node<'a>>, value: Node<'a>) -> Node<'a> {
        let (span, value) = (value.span, self.wrap(Op::Append(slot), value));
        match key {
            Some(key) => self.node(Op::Sequence, [self.wrap(Op::Append(slot), key), value], span),
            None => value,
        }
    }

    /// The statement `then`, if `condition` holds.
    pub(crate) fn when(self, condition: Node<'a>, then: Node<'a>) -> Node<'a> {
        let span = then.span;
        self.node(Op::If, [condition, then, Node::nothing(span)], span)
    }
}
