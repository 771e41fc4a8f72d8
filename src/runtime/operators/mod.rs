//! The operators. Each is named for what it does; lowering picks the ones that match its language.

pub(crate) mod arithmetic;
mod compare;
mod decimal;
pub(crate) mod lookup;
mod loose;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use compare::{Comparison, Relation, Rule, order_numbers, order_scalars};
pub(crate) use lookup::Lookup;
pub(crate) use loose::Loose;

use super::Context;
use crate::error::{Error, Result, error};
use crate::value::{Types, Val};

/// Which values count as true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Truth {
    /// Only bools are conditions.
    Strict,
    /// As in Python: all but null, false, zeros and what is empty.
    NonEmpty,
    /// As `NonEmpty`, and the strings `"0"` and `"false"` are false too.
    NonEmptyText,
}

impl Truth {
    #[inline(always)]
    pub(crate) fn holds<'a>(self, cx: &mut Context<'a>, value: &Val<'a>) -> Result<bool> {
        match *value {
            Val::Bool(b) => Ok(b),
            Val::Object(ty, object) if self != Self::Strict => cx.is_empty(ty, object).map(|is_empty| !is_empty),
            _ => self.of(value),
        }
    }

    /// For a value that is no object.
    #[inline]
    pub(crate) fn of(self, value: &Val<'_>) -> Result<bool> {
        Ok(match *value {
            Val::Bool(b) => b,
            _ if self == Self::Strict => return Err(not_a_condition(Types::of(value.ty()))),
            Val::Str("0" | "false") => self == Self::NonEmpty,
            _ => !is_zero(value),
        })
    }
}

#[cold]
pub(crate) fn not_a_condition(types: Types) -> Error {
    error!(Type, "a condition must be a bool, not {types}")
}

/// Whether `value` is null, false, a zero or empty.
#[inline]
pub(crate) fn is_zero(value: &Val<'_>) -> bool {
    match *value {
        Val::Null | Val::Optional(None) => true,
        Val::Bool(b) => !b,
        Val::Int(n) | Val::Duration(n) => n == 0,
        Val::Uint(n) => n == 0,
        Val::Double(x) => x == 0.0,
        Val::Decimal(d) => d.is_zero(),
        Val::Str(_) | Val::Bytes(_) => value.byte_len() == 0,
        _ => value.count() == Some(0),
    }
}

/// A test of one string against another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextTest {
    StartsWith,
    EndsWith,
    Contains,
    Matches,
}

impl TextTest {
    #[inline]
    pub(crate) fn holds(self, cx: &mut Context<'_>, text: &str, part: &str) -> Result<bool> {
        Ok(match self {
            Self::StartsWith => cx.charge_scan(part.len()).map(|()| text.starts_with(part))?,
            Self::EndsWith => cx.charge_scan(part.len()).map(|()| text.ends_with(part))?,
            Self::Contains => charge_search(cx, text, part).map(|()| text.contains(part))?,
            Self::Matches => cx.regex(part)?.is_match(cx, text)?,
        })
    }
}

/// Searching is linear, but at worst four times as slow as a plain scan.
#[inline]
pub(crate) fn charge_search(cx: &mut Context<'_>, text: &str, part: &str) -> Result<()> {
    cx.charge((text.len() + part.len()) / 4)
}

/// An operator with two operands, both of which are always evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Checked(Arithmetic),
    Loose(Loose),
    Compare(Comparison),
    /// The left is an element of the list, or a key of the map, on the right.
    In(Rule),
    Text(TextTest),
    /// An element or an entry, which must be there.
    Index,
    /// An element or an entry, as an optional.
    OptionalIndex,
    /// Whether the map on the left has the key on the right.
    HasField,
    /// As `OptionalIndex`, but null and scalars have no entries, and are no error.
    LenientIndex,
    /// As `HasField`, likewise.
    LenientHasField,
}

impl Binary {
    pub(crate) fn apply<'a>(self, cx: &mut Context<'a>, left: Val<'a>, right: Val<'a>) -> Result<Val<'a>> {
        match self {
            Self::Checked(operation) => operation.apply(cx, left, right),
            Self::Loose(operation) => operation.apply(cx, left, right),
            Self::Compare(comparison) => comparison.holds(cx, left, right).map(Val::Bool),
            Self::In(rule) => lookup::contains(cx, rule, right, left).map(Val::Bool),
            Self::Text(test) => match (left, right) {
                (Val::Str(text), Val::Str(part)) => test.holds(cx, text, part).map(Val::Bool),
                _ => Err(self.refuse(left, right)),
            },
            Self::Index => lookup::index(cx, left, right),
            Self::OptionalIndex => lookup::optional_index(cx, left, right),
            Self::HasField => lookup::has_field(cx, left, right).map(Val::Bool),
            Self::LenientIndex if lookup::has_no_inside(left) => Ok(Val::NONE),
            Self::LenientIndex => lookup::optional_index(cx, left, right),
            Self::LenientHasField => Ok(Val::Bool(!lookup::has_no_inside(left) && lookup::has_field(cx, left, right)?)),
        }
    }

    /// The types that the result may have.
    pub(crate) fn result(self, left: Types, right: Types) -> Types {
        match self {
            Self::Checked(operation) => operation.result(left, right),
            Self::Loose(_) | Self::Index => Types::DYN,
            Self::OptionalIndex | Self::LenientIndex => Types::OPTIONAL,
            Self::Compare(_) | Self::In(_) | Self::Text(_) | Self::HasField | Self::LenientHasField => Types::BOOL,
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Checked(Arithmetic::Add) | Self::Loose(Loose::Add) => "+",
            Self::Checked(Arithmetic::Subtract) | Self::Loose(Loose::Subtract) => "-",
            Self::Checked(Arithmetic::Multiply) | Self::Loose(Loose::Multiply) => "*",
            Self::Checked(Arithmetic::Divide | Arithmetic::DivideExactly) | Self::Loose(Loose::Divide) => "/",
            Self::Checked(Arithmetic::Remainder) => "%",
            Self::Compare(comparison) => comparison.relation.symbol(),
            Self::In(_) => "in",
            Self::Text(TextTest::StartsWith) => "startsWith",
            Self::Text(TextTest::EndsWith) => "endsWith",
            Self::Text(TextTest::Contains) => "contains",
            Self::Text(TextTest::Matches) => "matches",
            Self::Index => "[]",
            Self::OptionalIndex | Self::LenientIndex => "[?]",
            Self::HasField | Self::LenientHasField => "has",
        }
    }

    /// The error for operands of these types.
    #[cold]
    pub(crate) fn mismatch(self, left: Types, right: Types) -> Error {
        let error = match self {
            Self::Index | Self::OptionalIndex | Self::LenientIndex => error!(Type, "cannot index {left} with {right}"),
            Self::HasField | Self::LenientHasField => error!(Type, "`has` needs a map, not {left}"),
            Self::Text(TextTest::Matches) if right == Types::STRING => {
                error!(Type, "a pattern can match only a string, not {left}")
            }
            _ => error!(Type, "`{}` cannot take {left} and {right}", self.symbol()),
        };
        let are_numbers = left != right && left.or(right).is_within(Types::NUMBER);
        match self {
            Self::Checked(_) if are_numbers => error.with_help("convert one side, so that both have the same type"),
            Self::Index | Self::OptionalIndex if left == Types::NULL => {
                error.with_help("null is a value, not an absent entry; test for it with `!= null`")
            }
            Self::In(_) if right == Types::STRING => error.with_help("to search a string, use `text.contains(part)`"),
            _ => error,
        }
    }

    #[cold]
    fn refuse(self, left: Val<'_>, right: Val<'_>) -> Error {
        self.mismatch(Types::of(left.ty()), Types::of(right.ty()))
    }
}
