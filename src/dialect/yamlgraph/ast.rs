//! YAMLGraph's syntax tree. Nothing in these languages nests.

use crate::error::Span;
use crate::runtime::operators::{Loose, Relation};

pub(crate) enum GraphSource<'a> {
    /// Alternatives, in each of which all comparisons must hold.
    Condition(&'a [&'a [GraphComparison]]),
    Expression {
        left: Span,
        operation: Option<(Loose, Operand<'a>)>,
    },
    Path(Span),
}

pub(crate) struct GraphComparison {
    pub(crate) left: Span,
    pub(crate) relation: Relation,
    pub(crate) right: Atom,
}

pub(crate) enum Operand<'a> {
    Atom(Atom),
    List(Atom, Span),
    Map(&'a [(Atom, Atom)], Span),
}

#[derive(Clone, Copy)]
pub(crate) enum Atom {
    /// `state.PATH`.
    Reference(Span),
    Word(Span),
    /// `true`, `false`, `null` or `none`, in any case.
    Constant(Span),
    Number(Span),
    String(Span),
}
