//! Parses JSON text where serde_json's defaults would refuse or misread it.

use std::fmt;

use polyexpr::{ErrorKind, Limit, Value};
use serde::Deserialize;

/// Parses JSON with no limit on depth but `T`'s own, which for `Value` is higher than the parser's.
pub(crate) fn parse_deep<'t, T: Deserialize<'t>>(text: &'t str) -> serde_json::Result<T> {
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.disable_recursion_limit();
    T::deserialize(&mut deserializer).and_then(|parsed| deserializer.end().map(|()| parsed))
}

/// The kind of a JSON error, and its message without the position.
pub(crate) fn complaint_of(error: &serde_json::Error) -> (ErrorKind, String) {
    let message = error.to_string();
    let complaint = message.rsplit_once(" at line ").map_or(message.as_str(), |(complaint, _)| complaint);
    let is_too_deep =
        error.is_data() && complaint.ends_with(char::is_numeric) && complaint.contains(Limit::DataDepth.name());
    (if is_too_deep { ErrorKind::Limit } else { ErrorKind::Config }, complaint.into())
}

/// An integer beyond 64 bits, which prints as a warning. It is not refused, since JavaScript writes big doubles so.
pub(crate) struct Rounded<'t> {
    pub(crate) offset: usize,
    digits: &'t str,
}

impl fmt::Display for Rounded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let more = if self.digits.len() > 40 { "..." } else { "" };
        write!(f, "the integer `{:.40}{more}` does not fit in 64 bits, and is rounded to a double", self.digits)
    }
}

pub(crate) fn parse_value(text: &str) -> serde_json::Result<(Value, Option<Rounded<'_>>)> {
    parse_value_with(text, |text| parse_deep(text))
}

/// serde_json reads `-0` and integers beyond 64 bits as doubles. This mends the former, and gives the first of the
/// latter.
pub(crate) fn parse_value_with(
    text: &str,
    parse: impl Fn(&str) -> serde_json::Result<Value>,
) -> serde_json::Result<(Value, Option<Rounded<'_>>)> {
    let value = parse(text)?;
    if !may_hold_misread_integer(&value) {
        return Ok((value, None));
    }
    let (mut mended, mut copied, mut rounded) = (String::new(), 0, None);
    for (offset, digits) in integers(text) {
        if digits == "-0" {
            mended.push_str(&text[copied..offset]);
            copied = offset + 1;
        } else if digits.parse::<i64>().is_err() && digits.parse::<u64>().is_err() {
            rounded.get_or_insert(Rounded { offset, digits });
        }
    }
    Ok((if copied == 0 { value } else { parse(&(mended + &text[copied..]))? }, rounded))
}

fn may_hold_misread_integer(value: &Value) -> bool {
    if let Some(mut entries) = value.entries() {
        entries.any(|(_, value)| may_hold_misread_integer(value))
    } else if let Some(items) = value.as_list() {
        items.iter().any(may_hold_misread_integer)
    } else {
        value.as_f64().is_some_and(|x| x.abs() >= i64::MAX as f64 || (x == 0.0 && x.is_sign_negative()))
    }
}

/// The numbers of valid JSON that have no fraction and no exponent, with their offsets.
fn integers(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        loop {
            let (start, first) = (at, *bytes.get(at)?);
            at += 1;
            if first == b'"' {
                while *bytes.get(at)? != b'"' {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
                at += 1;
            } else if matches!(first, b'-' | b'0'..=b'9') {
                at += bytes[at..].iter().take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte)).count();
                if !text[start..at].contains(['.', 'e', 'E']) {
                    return Some((start, &text[start..at]));
                }
            }
        }
    })
}
