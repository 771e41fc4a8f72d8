//! Functions on numbers, which are all doubles here.

use super::arguments::{NUMBER, TEXT};
use crate::error::Result;
use crate::runtime::print::{STEPS_PER_FORMAT, Style, split_exponent};
use crate::runtime::{Args, Context, Cost, Function};
use crate::value::{Types as T, Val};

const ONE: Cost = Cost::Fixed(1);
const FORMAT: Cost = Cost::Fixed(2 * STEPS_PER_FORMAT as u16);

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("round", &[NUMBER; 2], T::DOUBLE, FORMAT, |cx, args| {
        Ok(Val::Double(round(args.loose_double(cx, 0)?, args.loose_int(cx, 1)?)))
    })
    .optional(1)
    .doc(
        "round(x, places = 0)",
        "`x` as a 15-digit decimal, with halves rounded away from zero; `places` may be negative",
    ),
    Function::new("floor", &[NUMBER], T::DOUBLE, ONE, |cx, args| Ok(Val::Double(args.loose_double(cx, 0)?.floor())))
        .doc("floor(x)", "`x` rounded down"),
    Function::new("ceil", &[NUMBER], T::DOUBLE, ONE, |cx, args| Ok(Val::Double(args.loose_double(cx, 0)?.ceil())))
        .doc("ceil(x)", "`x` rounded up"),
    Function::new("abs", &[NUMBER], T::DOUBLE, ONE, |cx, args| Ok(Val::Double(args.loose_double(cx, 0)?.abs())))
        .doc("abs(x)", "`x` without its sign"),
    Function::new("clamp", &[NUMBER; 3], T::DOUBLE, ONE, |cx, args| {
        let (x, low, high) = (args.loose_double(cx, 0)?, args.loose_double(cx, 1)?, args.loose_double(cx, 2)?);
        let capped = if x < high { x } else { high };
        Ok(Val::Double(if capped > low { capped } else { low }))
    })
    .doc("clamp(x, low, high)", "`x` held within the bounds; `low` wins if they cross"),
    Function::new("number_format", &[NUMBER, NUMBER, TEXT], T::STRING, FORMAT, number_format).optional(2).doc(
        "number_format(x, places = 0, separator = \",\")",
        "`x` rounded as by `round` and padded to `places`, with thousands separated",
    ),
    Function::new("percent", &[NUMBER; 2], T::DOUBLE, ONE, |cx, args| {
        let (part, total) = (args.loose_double(cx, 0)?, args.loose_double(cx, 1)?);
        Ok(Val::Double(if total == 0.0 { 0.0 } else { part / total * 100.0 }))
    })
    .doc("percent(x, total)", "`x / total * 100`, or 0 when `total` is 0"),
];

/// Rounds the 15-digit decimal form of `x` half away from zero, so that 1.005 goes up although its double is less.
fn round(x: f64, places: i64) -> f64 {
    if !x.is_finite() {
        return x;
    }
    let scientific = format!("{:.14e}", x.abs());
    let (mantissa, exponent) = split_exponent(&scientific);
    let digits = mantissa.bytes().filter(u8::is_ascii_digit).fold(0, |n, digit| n * 10 + u64::from(digit - b'0'));
    let last_place = i64::from(exponent) - 14;
    let cut = last_place.saturating_add(places).saturating_neg().clamp(0, 16);
    let unit = 10_u64.pow(cut as u32);
    format!("{}e{}", (digits + unit / 2) / unit, last_place + cut).parse().unwrap_or(x).copysign(x)
}

fn number_format<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (x, places) = (args.loose_double(cx, 0)?, args.loose_int(cx, 1)?.max(0));
    let (rounded, separator) = (round(x, places), args.loose_text_or(cx, 2, ",")?);
    let write = |cx: &mut Context<'a>| {
        if !rounded.is_finite() {
            return Style::Plain.write(cx, &Val::Double(rounded));
        }
        let digits = rounded.abs().to_string();
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        cx.charge(whole.len())?;
        cx.write(if rounded < 0.0 { "-" } else { "" })?;
        for (at, digit) in whole.char_indices() {
            cx.write(if at > 0 && (whole.len() - at) % 3 == 0 { separator } else { "" })?;
            cx.write_char(digit)?;
        }
        cx.write(if places > 0 { "." } else { "" })?;
        cx.write(fraction)?;
        cx.write_zeros(usize::try_from(places).unwrap_or(usize::MAX).saturating_sub(fraction.len()))
    };
    cx.capture(write).map(Val::Str)
}
