//! The syntax tree of a template.

use bumpalo::Bump;

pub(crate) use super::file::marks::Element;
use crate::error::Span;
use crate::ir::Quantifier;
use crate::runtime::operators::Relation;

#[derive(Clone, Copy)]
pub(crate) enum HtxPart<'a> {
    Text(Span),
    Output { value: &'a HtxExpr<'a>, is_raw: bool },
    If { branches: &'a [Branch<'a>], otherwise: &'a [HtxPart<'a>] },
    Each { opener: Span, variable: Span, source: &'a HtxExpr<'a>, body: &'a [HtxPart<'a>] },
    Element(&'a Marked<'a>),
}

/// An element of a page, with its two marks.
pub(crate) struct Marked<'a> {
    pub(crate) element: Element,
    pub(crate) opener: Span,
    pub(crate) body: &'a [HtxPart<'a>],
    pub(crate) closer: Span,
}

pub(crate) struct Branch<'a> {
    pub(crate) opener: Span,
    pub(crate) condition: &'a HtxExpr<'a>,
    pub(crate) body: &'a [HtxPart<'a>],
}

pub(crate) struct HtxExpr<'a> {
    pub(crate) kind: HtxKind<'a>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum HtxKind<'a> {
    Literal,
    Path(&'a [Span]),
    Call { name: Span, args: &'a [&'a HtxExpr<'a>] },
    Group(&'a HtxExpr<'a>),
    Not(&'a HtxExpr<'a>),
    Compare { relation: Relation, left: &'a HtxExpr<'a>, right: &'a HtxExpr<'a> },
    Logic(Quantifier, &'a [&'a HtxExpr<'a>]),
}

impl<'a> HtxExpr<'a> {
    pub(crate) fn new(arena: &'a Bump, kind: HtxKind<'a>, span: Span) -> &'a Self {
        arena.alloc(Self { kind, span })
    }

    /// `operands` are at least two.
    pub(crate) fn logic(arena: &'a Bump, quantifier: Quantifier, operands: &'a [&'a Self]) -> &'a Self {
        Self::new(arena, HtxKind::Logic(quantifier, operands), operands[0].span.to(operands[operands.len() - 1].span))
    }
}
