//! `"%s has %.2f".format([...])`.

use rust_decimal::RoundingStrategy;

use crate::error::{Result, error, quote};
use crate::runtime::print::{PrintLayout, STEPS_PER_FORMAT, common_text, exponent_text, split_exponent};
use crate::runtime::{Args, Context};
use crate::value::table::Entry;
use crate::value::{Map, Val, decimal, double_text};

/// A double has no digits beyond this many places; more are zeros.
const MOST_PLACES: usize = 1_100;

/// `%s` and `%d` write with `layout`.
pub(crate) fn format<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, layout: &PrintLayout) -> Result<Val<'a>> {
    let (mut rest, mut values) = (args.text(0)?, args.list(1)?.iter());
    let write = |cx: &mut Context<'a>| {
        while let Some((text, after)) = rest.split_once('%') {
            cx.write(text)?;
            let clause;
            (clause, rest) = Clause::parse(after)?;
            if clause.verb == '%' {
                cx.write("%")?;
            } else {
                clause.write(
                    cx,
                    layout,
                    values.next().ok_or_else(|| error!(Value, "the format has more clauses than arguments"))?,
                )?;
            }
        }
        cx.write(rest)
    };
    cx.capture(write).map(Val::Str)
}

struct Clause {
    verb: char,
    places: usize,
}

impl Clause {
    /// Reads what follows a `%`, and gives the rest.
    fn parse(text: &str) -> Result<(Self, &str)> {
        let after_digits = text.strip_prefix('.').map(|digits| digits.trim_start_matches(|c: char| c.is_ascii_digit()));
        let mut rest = after_digits.unwrap_or(text).chars();
        let digits = after_digits.map(|after| &text[1..text.len() - after.len()]);
        match (rest.next(), digits) {
            (Some(verb @ ('s' | 'd' | 'f' | 'e' | 'b' | 'o' | 'x' | 'X' | '%')), None) => {
                Ok((Self { verb, places: 6 }, rest.as_str()))
            }
            (Some(verb @ ('f' | 'e')), Some(digits)) if !digits.is_empty() => {
                Ok((Self { verb, places: digits.parse().unwrap_or(usize::MAX) }, rest.as_str()))
            }
            (None, None) => Err(error!(Value, "the format ends with `%`").with_help("write `%%` for a percent sign")),
            _ => Err(error!(
                Value,
                "`%` is followed by {}, which is no clause",
                quote(&text[..text.len() - rest.as_str().len()])
            )
            .with_help("the clauses are `%s %d %f %e %b %o %x %X %%`, and `%.2f` or `%.2e` for a precision")),
        }
    }

    fn write<'a>(&self, cx: &mut Context<'a>, layout: &PrintLayout, value: Val<'a>) -> Result<()> {
        cx.charge(4)?;
        match (self.verb, value) {
            ('s', _) | ('d', Val::Int(_) | Val::Uint(_) | Val::Double(_) | Val::Decimal(_)) => {
                layout.write(cx, value, 0)
            }
            ('f', Val::Decimal(d)) => {
                let rounded =
                    d.round_dp_with_strategy(self.places.min(28) as u32, RoundingStrategy::MidpointNearestEven);
                self.write_padded(cx, &rounded.to_string(), rounded.scale() as usize)
            }
            ('f', _) if let Some(n) = value.as_integer() => self.write_padded(cx, &n.to_string(), 0),
            ('f' | 'e', Val::Double(x)) => self.write_double(cx, x),
            ('e', Val::Decimal(d)) => self.write_double(cx, decimal::to_double(d)),
            ('e', _) if let Some(n) = value.as_integer() => self.write_double(cx, n as f64),
            ('b', Val::Bool(b)) => cx.write(if b { "1" } else { "0" }),
            ('x' | 'X', Val::Str(text)) => self.write_hex(cx, text.as_bytes()),
            ('x' | 'X', Val::Bytes(bytes)) => self.write_hex(cx, bytes),
            ('b' | 'o' | 'x' | 'X', _) if let Some(n) = value.as_integer() => {
                cx.write(if n < 0 { "-" } else { "" })?;
                cx.write(&match (self.verb, n.unsigned_abs()) {
                    ('b', n) => format!("{n:b}"),
                    ('o', n) => format!("{n:o}"),
                    ('x', n) => format!("{n:x}"),
                    (_, n) => format!("{n:X}"),
                })
            }
            _ => Err(error!(Type, "`%{}` cannot format {}", self.verb, value.ty())),
        }
    }

    /// Writes `digits`, which has `places` places, and zeros for those that it lacks.
    fn write_padded(&self, cx: &mut Context<'_>, digits: &str, places: usize) -> Result<()> {
        cx.write(digits)?;
        cx.write(if places == 0 && self.places > 0 { "." } else { "" })?;
        cx.write_zeros(self.places - places)
    }

    fn write_double(&self, cx: &mut Context<'_>, x: f64) -> Result<()> {
        if !x.is_finite() {
            return cx.write(&double_text(x));
        }
        let places = self.places.min(MOST_PLACES);
        // Exact digits take big-number arithmetic, which grows with their count and with the exponent.
        let magnitude = if x == 0.0 { 0 } else { x.abs().log10().abs() as usize };
        cx.charge(STEPS_PER_FORMAT + 8 * (places + magnitude))?;
        if self.verb == 'f' {
            return self.write_padded(cx, &format!("{x:.places$}"), places);
        }
        let scientific = format!("{x:.places$e}");
        let (mantissa, exponent) = split_exponent(&scientific);
        self.write_padded(cx, mantissa, places)?;
        cx.write(&exponent_text(exponent))
    }

    fn write_hex(&self, cx: &mut Context<'_>, bytes: &[u8]) -> Result<()> {
        let digits = if self.verb == 'x' { b"0123456789abcdef" } else { b"0123456789ABCDEF" };
        cx.charge(bytes.len() / 2)?;
        let mut nibbles = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        nibbles.try_for_each(|nibble| cx.write_char(digits[usize::from(nibble)].into()))
    }
}

pub(crate) const TEXT: PrintLayout =
    PrintLayout { comma: ", ", colon: ": ", reorder: Some(by_key_text), key: write_scalar, scalar: write_scalar };

/// The entries with their keys as text, sorted. They can be gone through, but not searched.
pub(super) fn by_key_text<'a>(cx: &mut Context<'a>, map: Map<'a>) -> Result<Map<'a>> {
    let entries = cx.slice(map.len(), map.iter().filter_map(|(key, value)| Entry::new(key, value)))?;
    let comparisons_each = map.len().checked_ilog2().unwrap_or(0) as usize;
    for entry in entries.iter_mut() {
        entry.key = Val::Str(cx.capture(|cx| write_scalar(cx, entry.key))?);
        cx.charge(comparisons_each * (1 + entry.key.byte_len() / 16))?;
    }
    entries.sort_by_key(|entry| entry.key.as_str());
    Ok(Map::Built(entries))
}

fn write_scalar(cx: &mut Context<'_>, value: Val<'_>) -> Result<()> {
    match value {
        Val::Null => cx.write("null"),
        Val::Bool(b) => cx.write(if b { "true" } else { "false" }),
        Val::Str(text) => cx.write(text),
        Val::Bytes(bytes) => cx.check_room(bytes.len()).and_then(|()| cx.charge(bytes.len() / 2)).and_then(|()| {
            bytes.utf8_chunks().try_for_each(|chunk| {
                cx.write(chunk.valid())?;
                cx.write(if chunk.invalid().is_empty() { "" } else { "\u{fffd}" })
            })
        }),
        Val::Double(x) => cx.charge(STEPS_PER_FORMAT).and_then(|()| cx.write(&double_text(x))),
        _ => common_text(cx, value)?
            .ok_or_else(|| error!(Type, "`%s` cannot format {}", value.ty()))
            .and_then(|text| cx.write(&text)),
    }
}
