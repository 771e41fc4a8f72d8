//! The syntax tree of a template.

use bumpalo::Bump;

pub(crate) use super::file::marks::Element;
use crate::error::Span;
use crate::ir::Quantifier;
use crate::runtime::operators::Relation;

#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Text(Span),
    Output { value: &'a Expr<'a>, is_raw: bool },
    If { branches: &'a [Branch<'a>], otherwise: &'a [Part<'a>] },
    Each { opener: Span, variable: Span, source: &'a Expr<'a>, body: &'a [Part<'a>] },
    Element(&'a Marked<'a>),
}

/// An element of a page, with its two marks.
pub(crate) struct Marked<'a> {
    pub(crate) element: Element,
    pub(crate) opener: Span,
    pub(crate) body: &'a [Part<'a>],
    pub(crate) closer: Span,
}

pub(crate) struct Branch<'a> {
    pub(crate) opener: Span,
    pub(crate) condition: &'a Expr<'a>,
    pub(crate) body: &'a [Part<'a>],
}

pub(crate) struct Expr<'a> {
    pub(crate) kind: Kind<'a>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    Literal,
    Path(&'a [Span]),
    Call { name: Span, args: &'a [&'a Expr<'a>] },
    Group(&'a Expr<'a>),
    Not(&'a Expr<'a>),
    Compare { relation: Relation, left: &'a Expr<'a>, right: &'a Expr<'a> },
    Logic(Quantifier, &'a [&'a Expr<'a>]),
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
