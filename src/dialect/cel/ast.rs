//! CEL's syntax tree. It lives in the arena, and holds spans in place of text.

use bumpalo::Bump;

use crate::error::Span;
use crate::runtime::operators::{Arithmetic, Relation};

pub(crate) struct Expr<'a> {
    pub(crate) kind: Kind<'a>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    Literal,
    /// `name`, or `.name` if it is rooted.
    Name {
        name: Span,
        is_rooted: bool,
    },
    Group(&'a Expr<'a>),
    List(&'a [Item<'a>]),
    Map(&'a [Item<'a>]),
    /// `Type{field: value}`, whose keys are each a `FieldName`.
    Typed {
        of: &'a Expr<'a>,
        fields: &'a [Item<'a>],
    },
    FieldName,
    Select {
        of: &'a Expr<'a>,
        field: Span,
        is_optional: bool,
    },
    Index {
        of: &'a Expr<'a>,
        index: &'a Expr<'a>,
        is_optional: bool,
    },
    Call {
        receiver: Option<&'a Expr<'a>>,
        name: Span,
        args: &'a [&'a Expr<'a>],
    },
    Not(&'a Expr<'a>),
    Negate(&'a Expr<'a>),
    Binary {
        operator: Operator,
        left: &'a Expr<'a>,
        right: &'a Expr<'a>,
    },
    Conditional {
        condition: &'a Expr<'a>,
        then: &'a Expr<'a>,
        otherwise: &'a Expr<'a>,
    },
}

/// An element of a list, or an entry of a map.
#[derive(Clone, Copy)]
pub(crate) struct Item<'a> {
    pub(crate) key: Option<&'a Expr<'a>>,
    pub(crate) value: &'a Expr<'a>,
    pub(crate) is_optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Compare(Relation),
    In,
    Sum(Arithmetic),
    Product(Arithmetic),
}

impl Operator {
    /// Operators of one tier form a flat chain.
    pub(super) fn tier(self) -> u8 {
        match self {
            Self::Or => 0,
            Self::And => 1,
            Self::Compare(_) | Self::In => 2,
            Self::Sum(_) => 3,
            Self::Product(_) => 4,
        }
    }
}

impl<'a> Expr<'a> {
    #[inline]
    pub(crate) fn new(arena: &'a Bump, kind: Kind<'a>, span: Span) -> &'a Self {
        arena.alloc(Self { kind, span })
    }
}
