//! Decimal numbers of any size. They stay decimal digits, so every operation is linear and simple to charge, which
//! parsing and aligning a binary big integer is not.

use std::cmp::Ordering;

use smol_str::SmolStr;

/// `digits` times ten to the `exponent`. Each number has one form.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Exact {
    is_negative: bool,
    /// With no zero at either end, so empty for zero.
    digits: SmolStr,
    exponent: i64,
}

impl Exact {
    pub(super) fn new(is_negative: bool, digits: &str, exponent: i64) -> Self {
        let digits = digits.trim_start_matches('0');
        match digits.trim_end_matches('0') {
            "" => Self::default(),
            kept => Self { is_negative, digits: kept.into(), exponent: exponent + (digits.len() - kept.len()) as i64 },
        }
    }

    /// `integer` times ten to the `exponent`.
    pub(super) fn scaled(integer: i64, exponent: i64) -> Self {
        Self::new(integer < 0, itoa::Buffer::new().format(integer.unsigned_abs()), exponent)
    }

    /// From the values of digits, the lowest first.
    fn from_reversed(is_negative: bool, digits: &[u8], exponent: i64) -> Self {
        Self::new(is_negative, &digits.iter().rev().map(|digit| char::from(b'0' + digit)).collect::<String>(), exponent)
    }

    pub(super) fn digits(&self) -> &str {
        &self.digits
    }

    pub(super) fn exponent(&self) -> i64 {
        self.exponent
    }

    pub(super) fn sign(&self) -> i64 {
        if self.is_negative { -1 } else { (!self.digits.is_empty()).into() }
    }

    /// The number, if it is whole and fits.
    pub(super) fn to_integer(&self) -> Option<i128> {
        let digits = if self.digits.is_empty() { 0 } else { self.digits.parse::<i128>().ok()? };
        (digits * i128::from(self.sign())).checked_mul(10_i128.checked_pow(self.exponent.try_into().ok()?)?)
    }

    pub(super) fn negated(&self) -> Self {
        Self { is_negative: self.sign() > 0, ..self.clone() }
    }

    /// The power of ten just above the first digit.
    fn top(&self) -> i64 {
        self.exponent + self.digits.len() as i64
    }

    fn digit_at(&self, power: i64) -> i8 {
        let digit = usize::try_from(self.top() - 1 - power).ok().and_then(|at| self.digits.as_bytes().get(at));
        digit.map_or(0, |digit| (digit - b'0').cast_signed())
    }

    pub(super) fn order(&self, other: &Self) -> Ordering {
        let by_size = || if self.is_negative { other.order_of_size(self) } else { self.order_of_size(other) };
        self.sign().cmp(&other.sign()).then_with(by_size)
    }

    pub(super) fn order_of_size(&self, other: &Self) -> Ordering {
        let size = |number: &Self| (!number.digits.is_empty(), number.top());
        size(self).cmp(&size(other)).then_with(|| self.digits.cmp(&other.digits))
    }

    /// The most digits that the sum may have.
    pub(super) fn length_of_sum(&self, other: &Self) -> usize {
        if self.sign() == 0 || other.sign() == 0 {
            return self.digits.len() + other.digits.len();
        }
        usize::try_from(self.top().max(other.top()) - self.exponent.min(other.exponent) + 1).unwrap_or(usize::MAX)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let (large, small) = if self.order_of_size(other).is_lt() { (other, self) } else { (self, other) };
        if small.sign() == 0 {
            return large.clone();
        }
        let (lowest, direction) = (large.exponent.min(small.exponent), (large.sign() * small.sign()) as i8);
        let mut carry = 0;
        let column = |power| {
            let sum = large.digit_at(power) + direction * small.digit_at(power) + carry;
            carry = sum.div_euclid(10);
            sum.rem_euclid(10).cast_unsigned()
        };
        Self::from_reversed(large.is_negative, &(lowest..=large.top()).map(column).collect::<Vec<_>>(), lowest)
    }

    pub(super) fn times(&self, factor: u64) -> Self {
        let (mut product, mut carry, mut digits) = (Vec::new(), 0, self.digits.bytes().rev().peekable());
        while digits.peek().is_some() || carry > 0 {
            carry += u128::from(digits.next().map_or(0, |digit| digit - b'0')) * u128::from(factor);
            product.push((carry % 10) as u8);
            carry /= 10;
        }
        Self::from_reversed(self.is_negative, &product, self.exponent)
    }

    /// Rounded away from zero to a multiple of ten to the `exponent`.
    pub(super) fn rounded_up(self, exponent: i64) -> Self {
        if self.exponent >= exponent {
            return self;
        }
        let kept = usize::try_from(self.top() - exponent).unwrap_or(0);
        Self::new(self.is_negative, &self.digits[..kept], exponent).plus(&Self::scaled(self.sign(), exponent))
    }
}
