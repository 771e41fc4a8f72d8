//! JSON as PHP writes it, escaped for HTML.

use super::{PrintLayout, STEPS_PER_FORMAT, html, php};
use crate::error::{Result, error};
use crate::runtime::Context;
use crate::value::{Val, double_text};

pub(super) const LAYOUT: PrintLayout =
    PrintLayout { comma: ",", colon: ":", reorder: None, key: write_string, scalar: write_scalar };

fn write_scalar(cx: &mut Context<'_>, value: Val<'_>) -> Result<()> {
    match value {
        Val::Null => cx.write("null"),
        Val::Bool(b) => cx.write(if b { "true" } else { "false" }),
        Val::Int(_) | Val::Uint(_) => php::text_form(cx, value).and_then(|digits| cx.write(&digits)),
        Val::Double(x) if x.is_finite() => cx.charge(STEPS_PER_FORMAT).and_then(|()| cx.write(&double_text(x))),
        Val::Double(x) => Err(error!(Value, "JSON cannot hold {}", double_text(x))),
        _ => write_string(cx, value),
    }
}

fn write_string(cx: &mut Context<'_>, value: Val<'_>) -> Result<()> {
    let text = php::text_form(cx, value)?;
    cx.charge(text.len())?;
    cx.write("&quot;")?;
    for c in text.chars() {
        match c {
            '"' => cx.write("\\&quot;")?,
            '\\' => cx.write("\\\\")?,
            '/' => cx.write("\\/")?,
            '\u{8}' => cx.write("\\b")?,
            '\u{c}' => cx.write("\\f")?,
            '\n' => cx.write("\\n")?,
            '\r' => cx.write("\\r")?,
            '\t' => cx.write("\\t")?,
            ' '..='\u{7f}' => html::write(cx, c.encode_utf8(&mut [0; 4]))?,
            _ => c.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| cx.write(&format!("\\u{unit:04x}")))?,
        }
    }
    cx.write("&quot;")
}
