//! Checked arithmetic, which never mixes ints, uints and doubles.

#![deny(clippy::arithmetic_side_effects)]

use super::Binary;
use super::decimal::{self, Short};
use crate::error::{Error, Result, error};
use crate::runtime::Context;
use crate::value::time::duration_out_of_range;
use crate::value::{Timestamp, Type, Types, Val};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Arithmetic {
    /// Also joins strings, bytes and lists.
    Add,
    Subtract,
    Multiply,
    /// Integers truncate toward zero.
    Divide,
    /// Integers must leave no remainder.
    DivideExactly,
    Remainder,
}

#[cold]
pub(crate) fn overflow() -> Error {
    error!(Value, "integer overflow")
}

#[cold]
pub(crate) fn division_by_zero() -> Error {
    error!(Value, "division by zero")
}

macro_rules! checked {
    ($operation:expr, $a:expr, $b:expr) => {
        match $operation {
            Arithmetic::Add => $a.checked_add($b),
            Arithmetic::Subtract => $a.checked_sub($b),
            Arithmetic::Multiply => $a.checked_mul($b),
            Arithmetic::Divide => $a.checked_div($b),
            Arithmetic::DivideExactly => $a.checked_div($b).filter(|quotient| quotient * $b == $a),
            Arithmetic::Remainder => $a.checked_rem($b),
        }
    };
}

impl Arithmetic {
    /// `None` where [`apply`](Self::apply) gives an error.
    #[inline(always)]
    pub(crate) fn on_ints(self, a: i64, b: i64) -> Option<i64> {
        checked!(self, a, b)
    }

    /// Applies the operation in place to short decimals, and tells whether it could.
    #[inline(always)]
    pub(crate) fn update(self, left: &mut Val<'_>, right: &Val<'_>) -> bool {
        match (left, right) {
            (Val::Decimal(a), Val::Decimal(b)) => decimal::on_short(self, a, Short::of(b)).map(|result| *a = result),
            (Val::Decimal(a), Val::Int(b)) => decimal::on_short(self, a, Some(Short(*b, 0))).map(|result| *a = result),
            _ => None,
        }
        .is_some()
    }

    #[inline(always)]
    pub(crate) fn on_doubles(self, a: f64, b: f64) -> Option<f64> {
        match self {
            Self::Add => Some(a + b),
            Self::Subtract => Some(a - b),
            Self::Multiply => Some(a * b),
            Self::Divide | Self::DivideExactly => Some(a / b),
            Self::Remainder => None,
        }
    }

    pub(crate) fn apply<'a>(self, cx: &mut Context<'a>, left: Val<'a>, right: Val<'a>) -> Result<Val<'a>> {
        use Arithmetic::{Add, Subtract};
        // Nanoseconds of any timestamp or duration are far from the ends of an `i128`.
        let combined = |a: i128, b: i128| if self == Add { a.saturating_add(b) } else { a.saturating_sub(b) };
        let duration = |a, b| combined(a, b).try_into().map(Val::Duration).map_err(|_| duration_out_of_range());
        match (self, left, right) {
            (_, Val::Int(a), Val::Int(b)) => self.on_ints(a, b).map(Val::Int).ok_or_else(|| self.fault(a, b)),
            (_, Val::Uint(a), Val::Uint(b)) => checked!(self, a, b).map(Val::Uint).ok_or_else(|| self.fault(a, b)),
            (_, Val::Double(a), Val::Double(b)) if let Some(result) = self.on_doubles(a, b) => Ok(Val::Double(result)),
            (_, Val::Decimal(a), Val::Decimal(b)) => decimal::apply(cx, self, a, b).map(Val::Decimal),
            (_, Val::Decimal(a), Val::Int(b)) => decimal::apply(cx, self, a, b.into()).map(Val::Decimal),
            (_, Val::Int(a), Val::Decimal(b)) => decimal::apply(cx, self, a.into(), b).map(Val::Decimal),
            (Add | Subtract, Val::Timestamp(t), Val::Duration(d)) | (Add, Val::Duration(d), Val::Timestamp(t)) => {
                Timestamp::from_nanos(combined(t.as_nanos(), d.into())).map(Val::Timestamp)
            }
            (Subtract, Val::Timestamp(a), Val::Timestamp(b)) => duration(a.as_nanos(), b.as_nanos()),
            (Add | Subtract, Val::Duration(a), Val::Duration(b)) => duration(a.into(), b.into()),
            (Add, ..) if let Some(joined) = join(cx, &[left, right]) => joined,
            _ => Err(Binary::Checked(self).refuse(left, right)),
        }
    }

    /// Why the operation on two integers has no result.
    #[cold]
    fn fault<N: Into<i128>>(self, a: N, b: N) -> Error {
        let (a, b) = (a.into(), b.into());
        match self {
            Self::Divide | Self::DivideExactly | Self::Remainder if b == 0 => division_by_zero(),
            Self::DivideExactly if a.checked_rem(b) != Some(0) => {
                error!(Value, "{a} / {b} is not a whole number; use decimal() for a fractional result")
                    .with_help(format!("write `decimal({a}) / {b}`"))
            }
            _ => overflow(),
        }
    }

    pub(super) fn result(self, left: Types, right: Types) -> Types {
        let (both, either) = (left.and(right), left.or(right));
        let mut result = both.and(Types::NUMBER);
        if [left, right].iter().all(|side| side.overlaps(Types::INT.or(Types::DECIMAL))) {
            result = result.or(either.and(Types::DECIMAL));
        }
        if matches!(self, Self::Add | Self::Subtract) && left.overlaps(Types::TIME) && right.overlaps(Types::TIME) {
            result = result.or(Types::TIME);
        }
        if self == Self::Add { result.or(both.and(Types::SEQUENCE)) } else { result }
    }
}

/// Joins strings, bytes or lists. `None` unless all `parts` are of one of those types.
pub(super) fn join<'a>(cx: &mut Context<'a>, parts: &[Val<'a>]) -> Option<Result<Val<'a>>> {
    if let Some(length) = parts.iter().try_fold(0, |sum: usize, part| Some(sum.saturating_add(part.as_str()?.len()))) {
        return Some(cx.join_strings(length, parts.iter().filter_map(Val::as_str)));
    }
    let ty = parts.first()?.ty();
    if parts.iter().any(|part| part.ty() != ty) {
        return None;
    }
    match ty {
        Type::List => Some(cx.open_all(parts, |_| true).and_then(|lists| cx.join_lists(lists))),
        Type::Bytes => {
            let octets = parts.iter().flat_map(|part| if let Val::Bytes(bytes) = *part { bytes } else { &[] });
            let length = parts.iter().fold(0, |sum: usize, part| sum.saturating_add(part.byte_len()));
            Some(cx.slice(length, octets.copied()).map(|joined| Val::Bytes(joined)))
        }
        _ => None,
    }
}

/// `a + b + c ...`, which copies each string or list once, where adding them in pairs would take quadratic time.
pub(crate) fn sum<'a>(cx: &mut Context<'a>, terms: &[Val<'a>]) -> Result<Val<'a>> {
    let Some((first, rest)) = terms.split_first() else { return Ok(Val::Null) };
    join(cx, terms).unwrap_or_else(|| match rest.iter().find(|term| term.ty() != first.ty()) {
        Some(misfit) if Types::SEQUENCE.overlaps(Types::of(first.ty())) => Arithmetic::Add.apply(cx, *first, *misfit),
        _ => rest.iter().try_fold(*first, |total, term| Arithmetic::Add.apply(cx, total, *term)),
    })
}

/// The types that [`negate`] takes.
pub(crate) const SIGNED: Types = Types::INT.or(Types::DOUBLE).or(Types::DECIMAL);

pub(crate) fn negate(value: Val<'_>) -> Result<Val<'static>> {
    match value {
        Val::Int(n) => n.checked_neg().map(Val::Int).ok_or_else(overflow),
        Val::Double(x) => Ok(Val::Double(-x)),
        Val::Decimal(mut d) => {
            d.set_sign_negative(d.mantissa() > 0);
            Ok(Val::Decimal(d))
        }
        _ => Err(cannot_negate(Types::of(value.ty()))),
    }
}

pub(crate) fn cannot_negate(types: Types) -> Error {
    error!(Type, "`-` cannot take {types}")
}
