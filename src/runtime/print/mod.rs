//! How values are written into text.

pub(crate) mod html;
mod json;
mod layout;
pub(crate) mod php;
mod python;

pub(crate) use layout::PrintLayout;

use super::{Context, guarded};
use crate::error::{Error, Result, error};
use crate::value::{Types, Val, time};

/// Finding the digits of a double, or laying out a date, takes this many steps.
pub(crate) const STEPS_PER_FORMAT: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// A scalar's text form, as PHP has it.
    Plain,
    /// The same, escaped for HTML.
    Html,
    /// As `Html`, and a list or a map as escaped JSON.
    HtmlOrJson,
    /// As Python's `str()`.
    Python,
}

impl Style {
    #[inline]
    pub(crate) fn write<'a>(self, cx: &mut Context<'a>, value: &Val<'a>) -> Result<()> {
        match (self, *value) {
            (_, Val::Int(n)) => write_int(cx, n),
            (_, Val::Str(text)) => self.write_text(cx, text),
            _ => self.write_other(cx, *value),
        }
    }

    #[inline(always)]
    pub(crate) fn write_text(self, cx: &mut Context<'_>, text: &str) -> Result<()> {
        match self {
            Self::Html | Self::HtmlOrJson => html::write(cx, text),
            Self::Plain | Self::Python => cx.write(text),
        }
    }

    fn write_other<'a>(self, cx: &mut Context<'a>, value: Val<'a>) -> Result<()> {
        match self {
            Self::Python => python::write(cx, value),
            Self::HtmlOrJson if Types::COLLECTION.overlaps(Types::of(value.ty())) => json::LAYOUT.write(cx, value, 0),
            Self::Html | Self::HtmlOrJson => php::text_form(cx, value).and_then(|text| html::write(cx, &text)),
            Self::Plain => php::text_form(cx, value).and_then(|text| cx.write(&text)),
        }
    }

    /// The types that it can write.
    pub(crate) fn takes(self) -> Types {
        match self {
            Self::Plain | Self::Html => php::SCALAR,
            Self::HtmlOrJson => php::SCALAR.or(Types::COLLECTION),
            Self::Python => Types::DYN,
        }
    }
}

#[cold]
pub(crate) fn no_text_form(types: Types) -> Error {
    let error = error!(Type, "a value of type {types} has no text form");
    if types.overlaps(Types::COLLECTION) {
        error.with_help("only scalars print, compare and join; go through it with `each`, or test it with `empty`")
    } else {
        error
    }
}

#[inline(always)]
pub(crate) fn write_int(cx: &mut Context<'_>, n: i64) -> Result<()> {
    cx.write(itoa::Buffer::new().format(n))
}

/// The text of a value that prints alike in every language: an integer, a decimal, a time, a type or an
/// opaque value.
pub(crate) fn common_text(cx: &mut Context<'_>, value: Val<'_>) -> Result<Option<String>> {
    cx.charge(if value.as_integer().is_some() { 3 } else { STEPS_PER_FORMAT })?;
    Ok(Some(match value {
        Val::Int(n) => n.to_string(),
        Val::Uint(n) => n.to_string(),
        Val::Decimal(d) => d.to_string(),
        Val::Timestamp(instant) => instant.to_string(),
        Val::Duration(nanos) => time::duration_text(nanos),
        Val::Type(ty) => ty.cel_name().into(),
        Val::TypeName(name) => name.into(),
        Val::Opaque(content) => {
            let text = guarded("printing an opaque value", || content.to_string())?;
            cx.charge(text.len()).map(|()| text)?
        }
        _ => return Ok(None),
    }))
}

/// Writes each of `items` with `write`, and `separator` between them.
pub(crate) fn write_separated<'a, T>(
    cx: &mut Context<'a>,
    items: impl Iterator<Item = T>,
    separator: &str,
    mut write: impl FnMut(&mut Context<'a>, T) -> Result<()>,
) -> Result<()> {
    for (at, item) in items.enumerate() {
        cx.charge(2)?;
        cx.write(if at == 0 { "" } else { separator })?;
        write(cx, item)?;
    }
    Ok(())
}

/// Splits Rust's `1.5e3` into `1.5` and 3.
pub(crate) fn split_exponent(scientific: &str) -> (&str, i32) {
    scientific.split_once('e').map_or((scientific, 0), |(mantissa, exponent)| (mantissa, exponent.parse().unwrap_or(0)))
}

/// `e+07`: a sign and at least two digits.
pub(crate) fn exponent_text(exponent: i32) -> String {
    format!("e{exponent:+03}")
}
