//! Maverick's syntax tree.

use bumpalo::Bump;

use crate::error::Span;
use crate::ir::Quantifier;
use crate::runtime::operators::Relation;

pub(crate) struct Expr<'a> {
    pub(crate) kind: Kind<'a>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    /// The root is the first accessor.
    Reference(&'a [Accessor]),
    String,
    Group(&'a Expr<'a>),
    Not(&'a Expr<'a>),
    Compare {
        relation: Relation,
        operator: Span,
        left: &'a Expr<'a>,
        right: &'a Expr<'a>,
    },
    Logic(Quantifier, &'a [&'a Expr<'a>]),
    Ternary {
        then: &'a Expr<'a>,
        condition: &'a Expr<'a>,
        otherwise: &'a Expr<'a>,
    },
}

/// `.k`, `['k']` and `[0]` all carry just their text.
#[derive(Clone, Copy)]
pub(crate) struct Accessor {
    pub(crate) key: Span,
    /// With its quotes and its closing bracket.
    pub(crate) span: Span,
}

impl Accessor {
    pub(crate) fn name(span: Span) -> Self {
        Self { key: span, span }
    }
}

impl<'a> Expr<'a> {
    pub(crate) fn new(arena: &'a Bump, kind: Kind<'a>, span: Span) -> &'a Self {
        arena.alloc(Self { kind, span })
    }

    /// `operands` are at least two.
    pub(crate) fn logic(arena: &'a Bump, quantifier: Quantifier, operands: &'a [&'a Self]) -> &'a Self {
        Self::new(arena, Kind::Logic(quantifier, operands), operands[0].span.to(operands[operands.len() - 1].span))
    }
}
