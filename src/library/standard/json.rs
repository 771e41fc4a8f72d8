//! `json.encode`, which writes what Go writes for protobuf's JSON value.

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD;

use super::format::by_key_text;
use crate::error::{Result, error};
use crate::runtime::print::{PrintLayout, STEPS_PER_FORMAT, common_text, write_int};
use crate::runtime::{Context, Cost, Function};
use crate::value::{Map, Types as T, Val, double_text};

/// A larger integer is written as a string, since a reader that uses doubles would change it.
const LARGEST_NUMBER: u128 = (1 << 53) - 1;

pub(super) static FUNCTIONS: &[Function] =
    &[Function::new("json.encode", &[T::DYN], T::STRING, Cost::Fixed(4), |cx, args| {
        cx.capture(|cx| LAYOUT.write(cx, args.get(0), 0)).map(Val::Str)
    })
    .doc("json.encode(x)", "Compact JSON, with keys sorted and `<`, `>` and `&` escaped")];

const LAYOUT: PrintLayout =
    PrintLayout { comma: ",", colon: ":", reorder: Some(sorted), key: write_scalar, scalar: write_scalar };

fn sorted<'a>(cx: &mut Context<'a>, map: Map<'a>) -> Result<Map<'a>> {
    cx.charge(map.len())?;
    match map.iter().find(|(key, _)| key.as_str().is_none()) {
        Some((key, _)) => Err(error!(Type, "a key in JSON must be a string, not {}", key.ty())),
        None => by_key_text(cx, map),
    }
}

fn write_scalar(cx: &mut Context<'_>, value: Val<'_>) -> Result<()> {
    match value {
        Val::Null => cx.write("null"),
        Val::Bool(b) => cx.write(if b { "true" } else { "false" }),
        Val::Str(text) => write_string(cx, text),
        Val::Double(x) if x.is_finite() => cx.charge(STEPS_PER_FORMAT).and_then(|()| cx.write(&double_text(x))),
        Val::Double(x) => Err(error!(Value, "JSON cannot hold {}", double_text(x))),
        Val::Bytes(bytes) => {
            cx.write("\"")?;
            cx.check_room(bytes.len().div_ceil(3) * 4)?;
            BASE64_STANDARD.encode_string(bytes, &mut cx.out);
            cx.write("\"")
        }
        _ if let Some(n) = value.as_integer().filter(|n| n.unsigned_abs() <= LARGEST_NUMBER) => write_int(cx, n as i64),
        Val::Type(_) | Val::TypeName(_) => Err(error!(Type, "JSON cannot hold a type")),
        _ => {
            let text = common_text(cx, value)?.ok_or_else(|| error!(Type, "JSON cannot hold {}", value.ty()))?;
            write_string(cx, &text)
        }
    }
}

fn write_string(cx: &mut Context<'_>, text: &str) -> Result<()> {
    let is_escaped = |c| matches!(c, '\0'..' ' | '"' | '\\' | '<' | '>' | '&' | '\u{2028}' | '\u{2029}');
    cx.charge(text.len() / 4)?;
    cx.write("\"")?;
    let mut copied = 0;
    for (at, found) in text.match_indices(is_escaped) {
        cx.charge(4)?;
        cx.write(&text[copied..at])?;
        copied = at + found.len();
        match found.chars().next().unwrap_or_default() {
            '"' => cx.write("\\\"")?,
            '\\' => cx.write("\\\\")?,
            '\u{8}' => cx.write("\\b")?,
            '\u{c}' => cx.write("\\f")?,
            '\n' => cx.write("\\n")?,
            '\r' => cx.write("\\r")?,
            '\t' => cx.write("\\t")?,
            other => cx.write(&format!("\\u{:04x}", u32::from(other)))?,
        }
    }
    cx.write(&text[copied..])?;
    cx.write("\"")
}
