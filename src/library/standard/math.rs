//! The `math.` functions.

#![deny(clippy::arithmetic_side_effects)]

use std::cmp::Ordering;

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
        .variadic(),
    Function::new("math.least", &[NUMBERS], T::NUMBER, ONE, |cx, args| extreme(cx, args, Ordering::Less)).variadic(),
    on_double!("math.ceil", DOUBLE, Val::Double, ceil),
    on_double!("math.floor", DOUBLE, Val::Double, floor),
    on_double!("math.round", DOUBLE, Val::Double, round),
    on_double!("math.trunc", DOUBLE, Val::Double, trunc),
    on_double!("math.isNaN", BOOL, Val::Bool, is_nan),
    on_double!("math.isInf", BOOL, Val::Bool, is_infinite),
    on_double!("math.isFinite", BOOL, Val::Bool, is_finite),
    Function::new("math.abs", &[T::NUMBER], T::NUMBER, ONE, |_, args| match args.get(0) {
        Val::Int(n) => n.checked_abs().map(Val::Int).ok_or_else(overflow),
        Val::Uint(n) => Ok(Val::Uint(n)),
        Val::Decimal(d) => Ok(Val::Decimal(d.abs())),
        _ => Ok(Val::Double(args.double(0)?.abs())),
    }),
    Function::new("math.sign", &[T::NUMBER], T::NUMBER, ONE, |_, args| match args.get(0) {
        Val::Int(n) => Ok(Val::Int(n.signum())),
        Val::Uint(n) => Ok(Val::Uint(n.min(1))),
        Val::Decimal(d) => Ok(Val::Decimal(d.mantissa().signum().into())),
        _ => args.double(0).map(|x| Val::Double(if x == 0.0 { 0.0 } else { x.signum() })),
    }),
    Function::new("math.bitAnd", &[T::INTEGER; 2], T::INTEGER, ONE, |_, args| combine(args, |a, b| a & b)),
    Function::new("math.bitOr", &[T::INTEGER; 2], T::INTEGER, ONE, |_, args| combine(args, |a, b| a | b)),
    Function::new("math.bitXor", &[T::INTEGER; 2], T::INTEGER, ONE, |_, args| combine(args, |a, b| a ^ b)),
    Function::new("math.bitNot", &[T::INTEGER], T::INTEGER, ONE, |_, args| with_bits(args, |bits| !bits)),
    Function::new("math.bitShiftLeft", &[T::INTEGER, T::INT], T::INTEGER, ONE, |_, args| {
        shift(args, u64::unbounded_shl)
    }),
    Function::new("math.bitShiftRight", &[T::INTEGER, T::INT], T::INTEGER, ONE, |_, args| {
        shift(args, u64::unbounded_shr)
    }),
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
