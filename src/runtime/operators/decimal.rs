//! Decimal arithmetic with the digits and scales of Python's default context.
//!
//! `rust_decimal` holds the numbers, but its own operators round and scale differently. So each result is worked out
//! exactly on the mantissas, then rounded half-even to 28 significant digits and at most 28 places.

use ethnum::{I256, U256};
use rust_decimal::Decimal;

use super::Arithmetic;
use super::arithmetic::division_by_zero;
use crate::error::Result;
use crate::runtime::Context;
use crate::value::decimal::{PRECISION, digit_count, power_of_ten, round};

const STEPS_PER_WIDE_OPERATION: usize = 40;

#[inline]
pub(super) fn apply(cx: &mut Context<'_>, operation: Arithmetic, a: Decimal, b: Decimal) -> Result<Decimal> {
    match on_short(operation, &a, Short::of(&b)) {
        Some(result) => Ok(result),
        None => cx.charge(STEPS_PER_WIDE_OPERATION).and_then(|()| on_wide(operation, a, b)),
    }
}

/// A mantissa that fits 64 bits, and its scale.
pub(super) struct Short(pub(super) i64, pub(super) u32);

impl Short {
    #[inline(always)]
    pub(super) fn of(d: &Decimal) -> Option<Self> {
        let parts = d.unpack();
        let magnitude =
            i64::try_from(u64::from(parts.lo) | u64::from(parts.mid) << 32).ok().filter(|_| parts.hi == 0)?;
        Some(Self(if parts.negative { -magnitude } else { magnitude }, parts.scale))
    }
}

/// The common case, in which everything fits 64 bits and nothing is rounded.
#[inline(always)]
pub(super) fn on_short(operation: Arithmetic, a: &Decimal, b: Option<Short>) -> Option<Decimal> {
    let (Short(x, x_scale), Short(y, y_scale)) = (Short::of(a)?, b?);
    let (mantissa, scale) = match operation {
        Arithmetic::Multiply => (x.checked_mul(y)?, x_scale + y_scale),
        Arithmetic::Divide | Arithmetic::DivideExactly => {
            (Arithmetic::DivideExactly.on_ints(x, y)?, x_scale.checked_sub(y_scale)?)
        }
        Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Remainder => {
            let scale = x_scale.max(y_scale);
            let aligned =
                |mantissa: i64, from: u32| (from..scale).try_fold(mantissa, |shifted, _| shifted.checked_mul(10));
            (operation.on_ints(aligned(x, x_scale)?, aligned(y, y_scale)?)?, scale)
        }
    };
    Decimal::try_new(mantissa, scale).ok()
}

fn on_wide(operation: Arithmetic, a: Decimal, b: Decimal) -> Result<Decimal> {
    let (a_scale, b_scale) = (i64::from(a.scale()), i64::from(b.scale()));
    let common = a_scale.max(b_scale);
    let aligned = |d: Decimal| I256::new(d.mantissa()) * power_of_ten(common - i64::from(d.scale())).as_i256();
    let (mantissa, scale) = match operation {
        Arithmetic::Add => (aligned(a) + aligned(b), common),
        Arithmetic::Subtract => (aligned(a) - aligned(b), common),
        Arithmetic::Multiply => (I256::new(a.mantissa()) * I256::new(b.mantissa()), a_scale + b_scale),
        _ if b.is_zero() => return Err(division_by_zero()),
        Arithmetic::Remainder => (aligned(a) % aligned(b), common),
        Arithmetic::Divide | Arithmetic::DivideExactly => quotient(a.mantissa(), b.mantissa(), a_scale - b_scale),
    };
    round(mantissa, scale, PRECISION)
}

/// An exact quotient at the scale nearest to `ideal_scale`, or enough digits of an inexact one to round it.
fn quotient(dividend: i128, divisor: i128, ideal_scale: i64) -> (I256, i64) {
    let (x, y) = (U256::new(dividend.unsigned_abs()), U256::new(divisor.unsigned_abs()));
    let mut shift = PRECISION + 2 + digit_count(y) - digit_count(x);
    let (mut digits, remainder) = (x * power_of_ten(shift)).div_rem(y);
    if remainder == 0 {
        while shift > 0 && digits % 10 == 0 {
            (digits, shift) = (digits / 10, shift - 1);
        }
    } else {
        // One more digit says that something was left over, so that this is not taken for a tie.
        (digits, shift) = (digits * 10 + 1, shift + 1);
    }
    (digits.as_i256() * I256::new(dividend.signum() * divisor.signum()), ideal_scale + shift)
}
