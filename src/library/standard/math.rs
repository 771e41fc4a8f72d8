//! The `math.` functions.

#![deny(clippy::arithmetic_side_effects)]

use std::cmp::Ordering;

use super::conversions::to_double;
use crate::error::{Result, error};
use crate::runtime::operators::arithmetic::overflow;
use crate::runtime::operators::{Rule, order_numbers};
use crate::runtime::{Args, Context, Cost, Function};
use crate::value::{Types as T, Val};

const ONE: Cost = Cost::Fixed(1);
const NUMBERS: T = T::NUMBER.or(T::LIST);

/// A function of one double.
macro_rules! on_double {
    ($name:literal, $result:ident, $wrap:path, $method:ident) => {
        Function::new($name, &[T::DOUBLE], T::$result, ONE, |_, args| Ok($wrap(args.double(0)?.$method())))
    };
}

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("math.greatest", &[NUMBERS], T::NUMBER, ONE, |cx, args| extreme(cx, args, Ordering::Greater))
        .variadic()
        .doc("math.greatest(x, ...)", "The greatest of several numbers or of one list; a tie goes to the earlier"),
    Function::new("math.least", &[NUMBERS], T::NUMBER, ONE, |cx, args| extreme(cx, args, Ordering::Less))
        .variadic()
        .doc("math.least(x, ...)", "The least of several numbers or of one list; a tie goes to the earlier"),
    on_double!("math.ceil", DOUBLE, Val::Double, ceil).doc("math.ceil(x)", "The double rounded up"),
    on_double!("math.floor", DOUBLE, Val::Double, floor).doc("math.floor(x)", "The double rounded down"),
    on_double!("math.round", DOUBLE, Val::Double, round)
        .doc("math.round(x)", "The double rounded to the nearest whole number, with halves away from zero"),
    on_double!("math.trunc", DOUBLE, Val::Double, trunc).doc("math.trunc(x)", "The double without its fraction"),
    on_double!("math.isNaN", BOOL, Val::Bool, is_nan).doc("math.isNaN(x)", "Whether the double is NaN"),
    on_double!("math.isInf", BOOL, Val::Bool, is_infinite).doc("math.isInf(x)", "Whether the double is an infinity"),
    on_double!("math.isFinite", BOOL, Val::Bool, is_finite)
        .doc("math.isFinite(x)", "Whether the double is neither NaN nor an infinity"),
    Function::new("math.abs", &[T::NUMBER], T::NUMBER, ONE, |_, args| match args.get(0) {
        Val::Int(n) => n.checked_abs().map(Val::Int).ok_or_else(overflow),
        Val::Uint(n) => Ok(Val::Uint(n)),
        Val::Decimal(d) => Ok(Val::Decimal(d.abs())),
        _ => Ok(Val::Double(args.double(0)?.abs())),
    })
    .doc("math.abs(x)", "The number without its sign"),
    Function::new("math.sign", &[T::NUMBER], T::NUMBER, ONE, |_, args| match args.get(0) {
        Val::Int(n) => Ok(Val::Int(n.signum())),
        Val::Uint(n) => Ok(Val::Uint(n.min(1))),
        Val::Decimal(d) => Ok(Val::Decimal(d.mantissa().signum().into())),
        _ => args.double(0).map(|x| Val::Double(if x == 0.0 { 0.0 } else { x.signum() })),
    })
    .doc("math.sign(x)", "-1, 0 or 1, in the type of the number"),
    Function::new("math.sqrt", &[T::NUMBER], T::DOUBLE, ONE, |cx, args| {
        let number = if T::NUMBER.overlaps(T::of(args.get(0).ty())) { to_double(cx, args)? } else { args.get(0) };
        if let Val::Double(x) = number { Ok(Val::Double(x.sqrt())) } else { Err(args.mismatch()) }
    })
    .doc("math.sqrt(x)", "The square root of any number, as a double; NaN below zero"),
    Function::new("math.bitAnd", &[T::INTEGER; 2], T::INTEGER, ONE, |_, args| combine(args, |a, b| a & b))
        .doc("math.bitAnd(a, b)", "The bits that both integers have"),
    Function::new("math.bitOr", &[T::INTEGER; 2], T::INTEGER, ONE, |_, args| combine(args, |a, b| a | b))
        .doc("math.bitOr(a, b)", "The bits that either integer has"),
    Function::new("math.bitXor", &[T::INTEGER; 2], T::INTEGER, ONE, |_, args| combine(args, |a, b| a ^ b))
        .doc("math.bitXor(a, b)", "The bits that exactly one of the integers has"),
    Function::new("math.bitNot", &[T::INTEGER], T::INTEGER, ONE, |_, args| with_bits(args, |bits| !bits))
        .doc("math.bitNot(a)", "The integer with every bit flipped"),
    Function::new("math.bitShiftLeft", &[T::INTEGER, T::INT], T::INTEGER, ONE, |_, args| {
        shift(args, u64::unbounded_shl)
    })
    .doc("math.bitShiftLeft(a, n)", "The integer shifted left by `n` bits"),
    Function::new("math.bitShiftRight", &[T::INTEGER, T::INT], T::INTEGER, ONE, |_, args| {
        shift(args, u64::unbounded_shr)
    })
    .doc("math.bitShiftRight(a, n)", "The integer shifted right by `n` bits, and filled with zeros"),
];

fn extreme<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, wanted: Ordering) -> Result<Val<'a>> {
    let name = &args.function.name;
    let mut better = |best: Option<Val<'a>>, number: Val<'a>| {
        let best = best.unwrap_or(number);
        cx.charge(if matches!((number, best), (Val::Decimal(_), _) | (_, Val::Decimal(_))) { 10 } else { 1 })?;
        let order = order_numbers(Rule::Typed, number, best);
        let order = order.ok_or_else(|| error!(Type, "`{name}` takes numbers, but found {}", number.ty()))?;
        Ok(Some(if order == Some(wanted) { number } else { best }))
    };
    let best: Result<_> = match args.values {
        [only] if let Some(list) = only.as_list() => list.iter().try_fold(None, &mut better),
        numbers => numbers.iter().copied().try_fold(None, &mut better),
    };
    best?.ok_or_else(|| error!(Value, "`{name}` cannot take an empty list"))
}

/// Changes the bits of the first argument, and keeps its type.
fn with_bits(args: Args<'_, '_>, change: impl Fn(u64) -> u64) -> Result<Val<'static>> {
    match args.get(0) {
        Val::Int(n) => Ok(Val::Int(change(n.cast_unsigned()).cast_signed())),
        Val::Uint(n) => Ok(Val::Uint(change(n))),
        _ => Err(args.mismatch()),
    }
}

fn combine(args: Args<'_, '_>, operation: fn(u64, u64) -> u64) -> Result<Val<'static>> {
    let other =
        args.get(1).as_integer().filter(|_| args.get(0).ty() == args.get(1).ty()).ok_or_else(|| args.mismatch())?;
    with_bits(args, |bits| operation(bits, other as u64))
}

fn shift(args: Args<'_, '_>, operation: fn(u64, u32) -> u64) -> Result<Val<'static>> {
    let distance = args.int(1)?;
    let shifted = with_bits(args, |bits| operation(bits, distance.clamp(0, 64) as u32))?;
    if distance < 0 { Err(error!(Value, "cannot shift by {distance} bits")) } else { Ok(shifted) }
}
