//! CEL's syntax tree. It lives in the arena, and holds spans in place of text.

use bumpalo::Bump;

use crate::error::Span;
use crate::runtime::operators::{Arithmetic, Relation};

pub(crate) struct CelExpr<'a> {
    pub(crate) kind: CelKind<'a>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum CelKind<'a> {
    Literal,
    /// `name`, or `.name` if it is rooted.
    Name {
        name: Span,
        is_rooted: bool,
    },
    Group(&'a CelExpr<'a>),
    List(&'a [CelItem<'a>]),
    Map(&'a [CelItem<'a>]),
    /// `Type{field: value}`, whose keys are each a `FieldName`.
    Typed {
        of: &'a CelExpr<'a>,
        fields: &'a [CelItem<'a>],
    },
    FieldName,
    Select {
        of: &'a CelExpr<'a>,
        field: Span,
        is_optional: bool,
    },
    Index {
        of: &'a CelExpr<'a>,
        index: &'a CelExpr<'a>,
        is_optional: bool,
    },
    Call {
        receiver: Option<&'a CelExpr<'a>>,
        name: Span,
        args: &'a [&'a CelExpr<'a>],
    },
    Not(&'a CelExpr<'a>),
    Negate(&'a CelExpr<'a>),
    Binary {
        operator: Operator,
        left: &'a CelExpr<'a>,
        right: &'a CelExpr<'a>,
    },
    Conditional {
        condition: &'a CelExpr<'a>,
        then: &'a CelExpr<'a>,
        otherwise: &'a CelExpr<'a>,
    },
}

/// An element of a list, or an entry of a map.
#[derive(Clone, Copy)]
pub(crate) struct CelItem<'a> {
    pub(crate) key: Option<&'a CelExpr<'a>>,
    pub(crate) value: &'a CelExpr<'a>,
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

impl<'a> CelExpr<'a> {
    #[inline]
    pub(crate) fn new(arena: &'a Bump, kind: CelKind<'a>, span: Span) -> &'a Self {
        arena.alloc(Self { kind, span })
    }
}
