//! Values as Python's `str()` and `repr()` write them.

use super::{PrintLayout, STEPS_PER_FORMAT, common_text, exponent_text, split_exponent, write_int};
use crate::error::Result;
use crate::runtime::Context;
use crate::value::Val;

const REPR: PrintLayout =
    PrintLayout { comma: ", ", colon: ": ", reorder: None, key: write_scalar, scalar: write_scalar };

/// `str()`.
pub(super) fn write<'a>(cx: &mut Context<'a>, value: Val<'a>) -> Result<()> {
    match value {
        Val::Str(text) => cx.write(text),
        Val::Decimal(_) => write_common(cx, value),
        _ => REPR.write(cx, value, 0),
    }
}

fn write_common(cx: &mut Context<'_>, value: Val<'_>) -> Result<()> {
    let text = common_text(cx, value)?;
    cx.write(text.as_deref().unwrap_or("None"))
}

fn write_scalar(cx: &mut Context<'_>, value: Val<'_>) -> Result<()> {
    match value {
        Val::Null => cx.write("None"),
        Val::Bool(b) => cx.write(if b { "True" } else { "False" }),
        Val::Int(n) => write_int(cx, n),
        Val::Double(x) => cx.charge(3 * STEPS_PER_FORMAT).and_then(|()| cx.write(&double_text(x))),
        Val::Str(text) => cx.charge(text.len()).and_then(|()| write_quoted(cx, text.chars(), is_printable)),
        Val::Bytes(bytes) => {
            cx.charge(bytes.len())?;
            cx.write("b")?;
            write_quoted(cx, bytes.iter().copied().map(char::from), |c| (' '..='~').contains(&c))
        }
        Val::Decimal(_) => cx.write("Decimal('").and_then(|()| write_common(cx, value)).and_then(|()| cx.write("')")),
        _ => write_common(cx, value),
    }
}

fn double_text(x: f64) -> String {
    if !x.is_finite() {
        return x.to_string().to_lowercase();
    }
    // Of two shortest forms that are equally near, Rust takes the higher and Python the even one.
    let shortest = format!("{:e}", x.abs());
    let even = format!("{:.*e}", split_exponent(&shortest).0.len().saturating_sub(2), x.abs());
    let (mantissa, exponent) = split_exponent(if even.parse() == Ok(x.abs()) { &even } else { &shortest });
    let (sign, digits) = (if x.is_sign_negative() { "-" } else { "" }, mantissa.replace('.', ""));
    match exponent {
        -4..0 => format!("{sign}0.{}{digits}", "0".repeat(exponent.unsigned_abs() as usize - 1)),
        0..16 => {
            let padded = format!("{digits:0<width$}", width = exponent as usize + 2);
            let (whole, fraction) = padded.split_at(exponent as usize + 1);
            format!("{sign}{whole}.{fraction}")
        }
        _ => format!("{sign}{mantissa}{}", exponent_text(exponent)),
    }
}

/// All but controls, separators, format characters and private use. Unassigned code points pass.
fn is_printable(c: char) -> bool {
    let is_invisible = matches!(u32::from(c),
        0xad | 0x600..=0x605 | 0x61c | 0x6dd | 0x70f | 0x890..=0x891 | 0x8e2 | 0x180e | 0x200b..=0x200f
        | 0x202a..=0x202e | 0x2060..=0x206f | 0xfeff | 0xfff9..=0xfffb | 0x110bd | 0x110cd | 0x13430..=0x1343f
        | 0x1bca0..=0x1bca3 | 0x1d173..=0x1d17a | 0xe0001 | 0xe0020..=0xe007f
    );
    let is_private = matches!(c, '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..);
    c == ' ' || !(c.is_control() || c.is_whitespace() || is_invisible || is_private)
}

fn write_quoted(
    cx: &mut Context<'_>,
    text: impl Iterator<Item = char> + Clone,
    is_plain: fn(char) -> bool,
) -> Result<()> {
    let has = |quote: char| text.clone().any(|c| c == quote);
    let quote = if has('\'') && !has('"') { '"' } else { '\'' };
    cx.write_char(quote)?;
    for c in text {
        match c {
            '\n' => cx.write("\\n")?,
            '\r' => cx.write("\\r")?,
            '\t' => cx.write("\\t")?,
            _ if c == quote || c == '\\' => cx.write_char('\\').and_then(|()| cx.write_char(c))?,
            _ if is_plain(c) => cx.write_char(c)?,
            ..='\u{ff}' => cx.write(&format!("\\x{:02x}", u32::from(c)))?,
            ..='\u{ffff}' => cx.write(&format!("\\u{:04x}", u32::from(c)))?,
            _ => cx.write(&format!("\\U{:08x}", u32::from(c)))?,
        }
    }
    cx.write_char(quote)
}
