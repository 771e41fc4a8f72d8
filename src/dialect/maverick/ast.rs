//! Maverick's syntax tree.

use bumpalo::Bump;

use crate::error::Span;
use crate::ir::Quantifier;
use crate::runtime::operators::Relation;

pub(crate) struct MaverickExpr<'a> {
    pub(crate) kind: MaverickKind<'a>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum MaverickKind<'a> {
    /// The root is the first accessor.
    Reference(&'a [Accessor]),
    String,
    Group(&'a MaverickExpr<'a>),
    Not(&'a MaverickExpr<'a>),
    Compare {
        relation: Relation,
        operator: Span,
        left: &'a MaverickExpr<'a>,
        right: &'a MaverickExpr<'a>,
    },
    Logic(Quantifier, &'a [&'a MaverickExpr<'a>]),
    Ternary {
        then: &'a MaverickExpr<'a>,
        condition: &'a MaverickExpr<'a>,
        otherwise: &'a MaverickExpr<'a>,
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

impl<'a> MaverickExpr<'a> {
    pub(crate) fn new(arena: &'a Bump, kind: MaverickKind<'a>, span: Span) -> &'a Self {
        arena.alloc(Self { kind, span })
    }

    /// `operands` are at least two.
    pub(crate) fn logic(arena: &'a Bump, quantifier: Quantifier, operands: &'a [&'a Self]) -> &'a Self {
        Self::new(
            arena,
            MaverickKind::Logic(quantifier, operands),
            operands[0].span.to(operands[operands.len() - 1].span),
        )
    }
}
