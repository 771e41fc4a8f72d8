//! Resource quantities, such as `500m` and `1.5Gi`.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::exact::Exact;
use crate::error::{Result, error, quote};
use crate::library::opaque::opaque_type;
use crate::runtime::print::STEPS_PER_FORMAT;
use crate::runtime::{Args, CallForm, Context, Cost, Function};
use crate::value::{Types as T, Val};

const ONE: Cost = Cost::Fixed(1);
const ADD: Cost = Cost::Fixed(12);
const ADDEND: T = T::OPAQUE.or(T::INT);

/// The power of ten of the finest step.
const NANO: i64 = -9;
/// For each third power of ten from [`NANO`] on, and for each power of 1024.
const DECIMAL_SUFFIXES: [&str; 10] = ["n", "u", "m", "", "k", "M", "G", "T", "P", "E"];
const BINARY_SUFFIXES: [&str; 7] = ["", "Ki", "Mi", "Gi", "Ti", "Pi", "Ei"];
/// The digits up to which a cluster holds a quantity compactly. Each power of 1024 counts as three.
const COMPACT_DECIMAL_DIGITS: usize = 18;
const COMPACT_BINARY_DIGITS: usize = 14;

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("quantity", &[T::STRING], T::OPAQUE, Cost::PerByte(6), |cx, args| {
        let text = args.text(0)?;
        let spelling = Spelling::read(text).ok_or_else(|| {
            error!(Value, "{} is not a quantity", quote(text))
                .with_help("write a number, and then one of `n u m k M G T P E`, `Ki Mi Gi Ti Pi Ei` or an exponent")
        })?;
        cx.charge_memory(text.len())?;
        cx.opaque_holding(spelling.to_quantity(), text.len())
    })
    .doc("quantity(s)", "The quantity, such as `500m` or `1.5Gi`, of the type `kubernetes.Quantity`"),
    Function::new("isQuantity", &[T::STRING], T::BOOL, Cost::PerByte(2), |_, args| {
        Ok(Val::Bool(Spelling::read(args.text(0)?).is_some()))
    })
    .doc("isQuantity(s)", "Whether `quantity` takes the text"),
    Function::new("add", &[T::OPAQUE, ADDEND], T::OPAQUE, ADD, |cx, args| add(cx, args, Quantity::clone))
        .method()
        .doc("q.add(x)", "The exact sum with a quantity or an int"),
    Function::new("sub", &[T::OPAQUE, ADDEND], T::OPAQUE, ADD, |cx, args| add(cx, args, Quantity::negated))
        .method()
        .doc("q.sub(x)", "The exact difference from a quantity or an int"),
    Function::new("sign", &[T::OPAQUE], T::INT, ONE, |cx, args| {
        Ok(Val::Int(args.opaque::<Quantity>(cx, 0)?.value.sign()))
    })
    .form(CallForm::Either)
    .doc("q.sign()", "-1, 0 or 1; also `sign(q)`"),
    Function::new("isInteger", &[T::OPAQUE], T::BOOL, ONE, |cx, args| {
        Ok(Val::Bool(args.opaque::<Quantity>(cx, 0)?.to_int().is_some()))
    })
    .method()
    .doc("q.isInteger()", "Whether `asInteger` takes the quantity"),
    Function::new("asInteger", &[T::OPAQUE], T::INT, ONE, |cx, args| {
        args.opaque::<Quantity>(cx, 0)?.to_int().map(Val::Int).ok_or_else(|| {
            error!(Value, "the quantity does not convert to an int").with_help(
                "that depends on its spelling, as in a cluster; test `isInteger()`, or use `asApproximateFloat()`",
            )
        })
    })
    .method()
    .doc("q.asInteger()", "The quantity as an int; an error unless a cluster holds it as one"),
    Function::new("asApproximateFloat", &[T::OPAQUE], T::DOUBLE, Cost::Fixed(STEPS_PER_FORMAT as u16), |cx, args| {
        let value = &args.opaque::<Quantity>(cx, 0)?.value;
        let size = cx.parse_double(&format!("0{}e{}", value.digits(), value.exponent()))?.unwrap_or_default();
        Ok(Val::Double(size.copysign(value.sign() as f64)))
    })
    .method()
    .doc("q.asApproximateFloat()", "The nearest double"),
];

/// `sign` is applied to the second argument.
fn add<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, sign: fn(&Quantity) -> Quantity) -> Result<Val<'a>> {
    let left = args.opaque::<Quantity>(cx, 0)?;
    let right = match args.get(1) {
        Val::Int(n) => sign(&Quantity::compact(Compact { integer: n, exponent: 0 }, SuffixKind::Decimal)),
        _ => sign(args.opaque(cx, 1)?),
    };
    let length = left.value.length_of_sum(&right.value);
    cx.charge_memory(length)?;
    cx.charge(length)?;
    let sum = Quantity {
        value: left.value.plus(&right.value),
        compact: left.compact.zip(right.compact).and_then(|(left, right)| left.plus(right)),
        notation: if left.value.sign() == 0 { right.notation } else { left.notation },
    };
    cx.opaque_holding(sum, length)
}

/// Only its value is compared.
#[derive(Clone)]
pub(crate) struct Quantity {
    value: Exact,
    compact: Option<Compact>,
    notation: SuffixKind,
}
opaque_type!(Quantity, "kubernetes.Quantity");

/// The form in which a cluster holds a short quantity, and the only one that it converts to an int.
#[derive(Clone, Copy)]
struct Compact {
    integer: i64,
    exponent: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SuffixKind {
    Decimal,
    Binary,
    Exponent,
}

impl Compact {
    /// The integer that goes with a power of ten that is not above its own.
    fn at(self, exponent: i64) -> Option<i64> {
        let power = (self.exponent - exponent).try_into().ok()?;
        if self.integer == 0 { Some(0) } else { self.integer.checked_mul(10_i64.checked_pow(power)?) }
    }

    fn plus(self, other: Self) -> Option<Self> {
        let exponent = self.exponent.min(other.exponent);
        match (self.integer, other.integer) {
            (_, 0) => Some(self),
            (0, _) => Some(other),
            _ => Some(Self { integer: self.at(exponent)?.checked_add(other.at(exponent)?)?, exponent }),
        }
    }
}

impl Quantity {
    fn compact(compact: Compact, notation: SuffixKind) -> Self {
        Self { value: Exact::scaled(compact.integer, compact.exponent), compact: Some(compact), notation }
    }

    fn negated(&self) -> Self {
        let compact =
            self.compact.and_then(|compact| Some(Compact { integer: compact.integer.checked_neg()?, ..compact }));
        Self { value: self.value.negated(), compact, notation: self.notation }
    }

    fn to_int(&self) -> Option<i64> {
        self.compact?.at(0)
    }

    pub(super) fn order(&self, other: &Self) -> Ordering {
        self.value.order(&other.value)
    }
}

/// The parts of a quantity's text.
struct Spelling<'t> {
    is_negative: bool,
    whole: &'t str,
    fraction: &'t str,
    notation: SuffixKind,
    /// Of ten, or of 1024 in binary notation.
    power: i64,
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

impl<'t> Spelling<'t> {
    fn read(text: &'t str) -> Option<Self> {
        let (whole, rest) = split_digits(text.strip_prefix(['+', '-']).unwrap_or(text));
        let (fraction, suffix) = rest.strip_prefix('.').map_or(("", rest), split_digits);
        let among = |suffixes: &[&str]| suffixes.iter().position(|known| *known == suffix).map(|at| at as i64);
        let (notation, power) = match (among(&DECIMAL_SUFFIXES), among(&BINARY_SUFFIXES)) {
            _ if whole.is_empty() && fraction.is_empty() => return None,
            (Some(at), _) => (SuffixKind::Decimal, NANO + 3 * at),
            (_, Some(at)) => (SuffixKind::Binary, at),
            _ => (SuffixKind::Exponent, suffix.strip_prefix(['e', 'E'])?.parse::<i32>().ok()?.into()),
        };
        Some(Self {
            is_negative: text.starts_with('-'),
            whole: whole.trim_start_matches('0'),
            fraction,
            notation,
            power,
        })
    }

    /// A factor and a power of ten for its digits, read as an integer.
    fn scale(&self) -> (i64, i64) {
        let places = self.fraction.len() as i64;
        if self.notation == SuffixKind::Binary { (1 << (10 * self.power), -places) } else { (1, self.power - places) }
    }

    fn to_compact(&self) -> Option<Compact> {
        let (digits, (factor, exponent)) = (self.whole.len().max(1) + self.fraction.len(), self.scale());
        let is_short = match self.notation {
            SuffixKind::Binary => self.fraction.is_empty() && digits + 3 * self.power as usize <= COMPACT_BINARY_DIGITS,
            _ => digits <= COMPACT_DECIMAL_DIGITS && exponent >= NANO,
        };
        is_short.then(|| {
            let digits = self.whole.bytes().chain(self.fraction.bytes());
            let size = digits.fold(0, |number, digit| number * 10 + i64::from(digit - b'0')) * factor;
            Compact { integer: if self.is_negative { -size } else { size }, exponent }
        })
    }

    fn to_quantity(&self) -> Quantity {
        if let Some(compact) = self.to_compact() {
            return Quantity::compact(compact, self.notation);
        }
        let (factor, exponent) = self.scale();
        let written = Exact::new(self.is_negative, &[self.whole, self.fraction].concat(), exponent);
        let value = written.times(factor.cast_unsigned()).rounded_up(NANO);
        let cap = Exact::scaled(value.sign() * i64::MAX, 0);
        let is_capped = self.notation == SuffixKind::Binary && value.order_of_size(&cap).is_gt();
        Quantity { value: if is_capped { cap } else { value }, compact: None, notation: self.notation }
    }
}

impl PartialEq for Quantity {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Hash for Quantity {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

/// As a cluster writes it: a whole number, with the largest suffix of its notation that allows one.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.value.sign() == 0 {
            return f.write_str("0");
        }
        if let (SuffixKind::Binary, Some(whole)) = (self.notation, self.value.to_integer())
            && whole.abs() >= 1024
        {
            let power = (whole.trailing_zeros() as usize / 10).min(BINARY_SUFFIXES.len() - 1);
            return write!(f, "{}{}", whole >> (10 * power), BINARY_SUFFIXES[power]);
        }
        let zeros = self.value.exponent().rem_euclid(3);
        let (sign, exponent) = (if self.value.sign() < 0 { "-" } else { "" }, self.value.exponent() - zeros);
        write!(f, "{sign}{}{}", self.value.digits(), &"00"[..zeros as usize])?;
        match DECIMAL_SUFFIXES.get(((exponent - NANO) / 3) as usize) {
            Some(suffix) if self.notation != SuffixKind::Exponent || exponent == 0 => f.write_str(suffix),
            _ => write!(f, "e{exponent}"),
        }
    }
}
