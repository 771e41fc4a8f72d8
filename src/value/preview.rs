//! Writes values as CEL literals, for messages, `explain` and `Debug`.

use std::fmt::{self, Write};

use super::{AsVal, Type, Val, Value, time};
use crate::limits::MAX_DATA_DEPTH;

/// The most bytes in a preview.
const PREVIEW: usize = 80;

/// The shortest digits that read back as `x`: plain from 1e-6 to below 1e21, else with an exponent.
pub(crate) fn double_text(x: f64) -> String {
    if x.is_infinite() {
        (if x < 0.0 { "-Infinity" } else { "Infinity" }).into()
    } else if x == 0.0 || x.is_nan() || (1e-6..1e21).contains(&x.abs()) {
        x.to_string()
    } else {
        let text = format!("{x:e}");
        if text.contains("e-") { text } else { text.replace('e', "e+") }
    }
}

/// Writes `value`, with at most `longest` bytes of each string.
fn write(out: &mut dyn Write, value: Val<'_>, longest: usize, depth: usize) -> fmt::Result {
    if depth > MAX_DATA_DEPTH {
        return out.write_str("...");
    }
    if let Some(list) = value.as_list() {
        out.write_char('[')?;
        for (at, item) in list.iter().enumerate() {
            out.write_str(if at == 0 { "" } else { ", " })?;
            write(out, item, longest, depth + 1)?;
        }
        out.write_char(']')
    } else if let Some(map) = value.as_map() {
        out.write_char('{')?;
        for (at, (key, value)) in map.iter().enumerate() {
            out.write_str(if at == 0 { "" } else { ", " })?;
            write_scalar(out, key, longest)?;
            out.write_str(": ")?;
            write(out, value, longest, depth + 1)?;
        }
        out.write_char('}')
    } else if let Some(Some(content)) = value.as_optional() {
        out.write_str("optional.of(")?;
        write(out, content, longest, depth + 1)?;
        out.write_char(')')
    } else {
        write_scalar(out, value, longest)
    }
}

fn write_scalar(out: &mut dyn Write, value: Val<'_>, longest: usize) -> fmt::Result {
    match value {
        Val::Bool(b) => write!(out, "{b}"),
        Val::Int(n) => write!(out, "{n}"),
        Val::Uint(n) => write!(out, "{n}u"),
        Val::Double(x) if x.is_finite() => write!(out, "{x:?}"),
        Val::Double(x) => out.write_str(&double_text(x)),
        Val::Decimal(d) => write!(out, "decimal(\"{d}\")"),
        Val::Str(text) => write!(out, "{:?}", &text[..text.floor_char_boundary(longest)]),
        Val::Bytes(bytes) => write!(out, "b\"{}\"", bytes[..bytes.len().min(longest)].escape_ascii()),
        Val::Timestamp(instant) => write!(out, "timestamp(\"{instant}\")"),
        Val::Duration(nanos) => write!(out, "duration(\"{}\")", time::duration_text(nanos)),
        Val::Type(ty) => out.write_str(ty.cel_name()),
        Val::TypeName(name) => out.write_str(name),
        Val::Opaque(content) => write!(out, "{content:?}"),
        Val::Object(ty, _) => out.write_str(if ty == Type::List { "[...]" } else { "{...}" }),
        Val::Optional(_) => out.write_str("optional.none()"),
        _ => out.write_str("null"),
    }
}

/// Fails once it is full, which ends the walk.
struct Clipped(String);

impl Write for Clipped {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fitting = text.floor_char_boundary(PREVIEW - self.0.len());
        self.0.push_str(&text[..fitting]);
        if fitting == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

impl Val<'_> {
    /// The start of the value's text, in bounded time.
    pub(crate) fn preview(&self) -> String {
        let mut out = Clipped(String::new());
        if write(&mut out, *self, PREVIEW + 4, 0).is_ok() { out.0 } else { out.0 + "..." }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write(f, self.as_val(), usize::MAX, 0)
    }
}
