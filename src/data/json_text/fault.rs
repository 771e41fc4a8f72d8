//! What can be wrong with JSON text, and how that is worded.

use crate::error::{Error, error, quote};
use crate::limits::{Limit, MAX_DATA_DEPTH};

/// A fault at a byte. It is small, since every step of the scanner may return one.
#[derive(Clone, Copy)]
pub(super) struct JsonFault(pub(super) usize, pub(super) Problem);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Problem {
    NoValue,
    NoKey,
    NoColon,
    NoEndOfObject,
    NoEndOfArray,
    NoEndOfString,
    NoEndOfText,
    NoDigit,
    BadEscape,
    LoneSurrogate,
    HugeNumber,
    NotUtf8,
    TooDeep,
}

impl JsonFault {
    #[cold]
    pub(super) fn to_error(self, text: &[u8]) -> Error {
        let Self(at, problem) = self;
        let (before, after) = text.split_at(at.min(text.len()));
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        let in_line = &before[memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1)..];
        let column = 1 + in_line.iter().filter(|byte| **byte & 0xc0 != 0x80).count();
        let place = format!("line {line}, column {column}");
        let expected = |what: &str| format!("expected {what}, found {}", describe(after));
        let complaint = match problem {
            Problem::NoValue => expected("a value"),
            Problem::NoKey => expected("a key in double quotes"),
            Problem::NoColon => expected("`:`"),
            Problem::NoEndOfObject => expected("`,` or `}`"),
            Problem::NoEndOfArray => expected("`,` or `]`"),
            Problem::NoEndOfString if after.is_empty() => "the text ends inside a string".into(),
            Problem::NoEndOfString => format!("a string holds {}, which must be escaped", describe(after)),
            Problem::NoEndOfText => expected("the end of the text"),
            Problem::NoDigit => expected("a digit"),
            Problem::BadEscape => "a string has a malformed escape".into(),
            Problem::LoneSurrogate => "a string has half of a surrogate pair".into(),
            Problem::HugeNumber => "the number is too large for a double".into(),
            Problem::NotUtf8 => "the bytes are not UTF-8".into(),
            Problem::TooDeep => {
                return Error::exceeded_value(Limit::DataDepth, MAX_DATA_DEPTH).prefixed(&format!("JSON at {place}"));
            }
        };
        error!(Value, "invalid JSON at {place}: {complaint}")
    }
}

/// What `rest` starts with.
fn describe(rest: &[u8]) -> String {
    let text = rest.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    match text.chars().next() {
        None => "the end of the text".into(),
        Some('\u{feff}') => "a byte order mark".into(),
        Some(c) if c.is_alphabetic() => quote(text.split(|c: char| !c.is_alphanumeric()).next().unwrap_or(text)),
        Some(c) if c.is_control() || c.is_whitespace() => format!("the character U+{:04X}", u32::from(c)),
        Some(c) => format!("`{c}`"),
    }
}
