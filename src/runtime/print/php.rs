//! PHP's view of scalars: each has a text form, and some text is numeric.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{STEPS_PER_FORMAT, common_text, no_text_form, split_exponent};
use crate::error::Result;
use crate::runtime::Context;
use crate::value::decimal;
use crate::value::{Types, Val};

/// The types that have a text form.
pub(crate) const SCALAR: Types = Types::DYN.without(Types::COLLECTION.or(Types::BYTES).or(Types::OPTIONAL));

/// The caller may pass over the text once: that is charged here.
#[inline]
pub(crate) fn text_form<'v>(cx: &mut Context<'_>, value: Val<'v>) -> Result<Cow<'v, str>> {
    Ok(match value {
        Val::Str(text) => cx.charge_scan(text.len()).map(|()| text.into())?,
        Val::Null | Val::Bool(false) => "".into(),
        Val::Bool(true) => "1".into(),
        Val::Double(x) => cx.charge(STEPS_PER_FORMAT).map(|()| double_text(x).into())?,
        _ => common_text(cx, value)?.ok_or_else(|| no_text_form(Types::of(value.ty())))?.into(),
    })
}

/// With 14 significant digits.
fn double_text(x: f64) -> String {
    if !x.is_finite() {
        return x.to_string().to_uppercase();
    }
    if x.fract() == 0.0 && x.abs() < 1e14 {
        return x.to_string();
    }
    let scientific = format!("{x:.13e}");
    let (mantissa, exponent) = split_exponent(&scientific);
    if (-4..=13).contains(&exponent) {
        return scientific.parse().unwrap_or(x).to_string();
    }
    let mantissa = mantissa.trim_end_matches('0');
    format!("{mantissa}{}E{exponent:+}", if mantissa.ends_with('.') { "0" } else { "" })
}

/// A number, or a string that spells one.
pub(crate) fn numeric(cx: &mut Context<'_>, value: Val<'_>) -> Result<Option<f64>> {
    Ok(match value {
        Val::Double(x) => Some(x),
        Val::Decimal(d) => cx.charge(STEPS_PER_FORMAT).map(|()| Some(decimal::to_double(d)))?,
        Val::Str(text) => {
            cx.charge(text.len() / 2)?;
            let text = text.trim_matches([' ', '\t', '\n', '\r', '\u{b}', '\u{c}']);
            // Rust's grammar is the same, but for its words.
            cx.parse_double(text)?.filter(|_| text.ends_with(|c: char| c.is_ascii_digit() || c == '.'))
        }
        _ => value.as_integer().map(|n| n as f64),
    })
}

/// A scalar, prepared for ordering.
pub(crate) struct Comparable<'v> {
    number: Option<f64>,
    pub(crate) text: Cow<'v, str>,
}

impl<'v> Comparable<'v> {
    pub(crate) fn new(cx: &mut Context<'_>, value: Val<'v>) -> Result<Self> {
        Ok(Self { number: numeric(cx, value)?, text: text_form(cx, value)? })
    }

    /// As numbers if both are numeric, else as text. This is not a total order.
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        let as_numbers = self.number.zip(other.number).and_then(|(a, b)| a.partial_cmp(&b));
        as_numbers.unwrap_or_else(|| self.text.cmp(&other.text))
    }
}
