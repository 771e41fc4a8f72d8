//! Arithmetic as in Python: numbers mix, bools are numbers, and `*` repeats.

#![deny(clippy::arithmetic_side_effects)]

use rust_decimal::Decimal;

use super::arithmetic::{division_by_zero, join, overflow};
use super::{Arithmetic, Binary};
use crate::error::Result;
use crate::runtime::Context;
use crate::value::{Type, Val, decimal};

/// With null on the left, each gives null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Loose {
    /// Also joins strings and lists, and appends anything else to a list.
    Add,
    Subtract,
    /// Also repeats a string or a list.
    Multiply,
    /// Gives a double, unless one side is a decimal.
    Divide,
}

fn integer(value: Val<'_>) -> Option<i128> {
    if let Val::Bool(b) = value { Some(b.into()) } else { value.as_integer() }
}

fn real(value: Val<'_>) -> Option<f64> {
    if let Val::Double(x) = value { Some(x) } else { integer(value).map(|n| n as f64) }
}

/// Decimals mix with integers, but not with doubles.
fn exact(value: Val<'_>) -> Option<Decimal> {
    decimal::exact(if let Val::Bool(b) = value { Val::Int(b.into()) } else { value })
}

/// The double nearest to `a / b`. Dividing their doubles would round twice.
fn ratio(a: i128, b: i128) -> f64 {
    let (dividend, divisor) = (a.unsigned_abs(), b.unsigned_abs());
    let shift = dividend.leading_zeros().min(127);
    let scaled = dividend << shift;
    let quotient = scaled.checked_div(divisor).unwrap_or(0) | u128::from(!scaled.is_multiple_of(divisor));
    let magnitude = quotient as f64 / (1_u128 << shift) as f64;
    if (a < 0) == (b < 0) { magnitude } else { -magnitude }
}

impl Loose {
    fn checked(self) -> Arithmetic {
        match self {
            Self::Add => Arithmetic::Add,
            Self::Subtract => Arithmetic::Subtract,
            Self::Multiply => Arithmetic::Multiply,
            Self::Divide => Arithmetic::Divide,
        }
    }

    pub(super) fn apply<'a>(self, cx: &mut Context<'a>, left: Val<'a>, right: Val<'a>) -> Result<Val<'a>> {
        if let (Some(a), Some(b)) = (integer(left), integer(right)) {
            let exact = match self {
                Self::Add => a.checked_add(b),
                Self::Subtract => a.checked_sub(b),
                Self::Multiply => a.checked_mul(b),
                Self::Divide => return if b == 0 { Err(division_by_zero()) } else { Ok(Val::Double(ratio(a, b))) },
            };
            return exact.and_then(|n| n.try_into().ok()).map(Val::Int).ok_or_else(overflow);
        }
        if let (Some(a), Some(b)) = (real(left), real(right)) {
            return Ok(Val::Double(match self {
                Self::Add => a + b,
                Self::Subtract => a - b,
                Self::Multiply => a * b,
                Self::Divide if b == 0.0 => return Err(division_by_zero()),
                Self::Divide => a / b,
            }));
        }
        if let (Val::Decimal(_), _) | (_, Val::Decimal(_)) = (left, right)
            && let (Some(a), Some(b)) = (exact(left), exact(right))
        {
            return self.checked().apply(cx, Val::Decimal(a), Val::Decimal(b));
        }
        let lists = [left, right];
        let &[left, right] = cx.open_all(&lists, |at| lists[at].ty() == Type::List)? else { return Ok(Val::Null) };
        let result = match self {
            _ if matches!(left, Val::Null) => Some(Ok(Val::Null)),
            Self::Add => join(cx, &[left, right]).or_else(|| {
                left.as_list().map(|list| cx.list(list.len().saturating_add(1), list.iter().chain([right])))
            }),
            Self::Multiply => repeat(cx, left, right).or_else(|| repeat(cx, right, left)),
            Self::Subtract | Self::Divide => None,
        };
        result.unwrap_or_else(|| Err(Binary::Loose(self).refuse(left, right)))
    }
}

fn repeat<'a>(cx: &mut Context<'a>, sequence: Val<'a>, count: Val<'a>) -> Option<Result<Val<'a>>> {
    let count = usize::try_from(integer(count)?.max(0)).unwrap_or(usize::MAX);
    if let Val::Str(text) = sequence {
        let count = if text.is_empty() { 0 } else { count };
        return Some(cx.join_strings(text.len().saturating_mul(count), std::iter::repeat_n(text, count)));
    }
    let list = sequence.as_list()?;
    Some(cx.list(list.len().saturating_mul(count), list.iter().cycle()))
}
