//! Builds the parts of JSON text that are read. Strings with no escape borrow from the text.

use super::fault::{JsonFault, Problem};
use super::scan;
use crate::error::{Error, Result};
use crate::value::{Loader, Reads, Val, has_arbitrary_precision, json_number};

/// With at most this many digits, a number and the power of ten that scales it are both exact as doubles.
const EXACT_DIGITS: usize = 15;
const POWERS_OF_TEN: [f64; EXACT_DIGITS + 1] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// The one value in `bytes`, which lies at `depth` in the data.
pub(crate) fn read<'a>(bytes: &'a [u8], reads: &Reads, depth: usize, loader: &mut Loader<'a>) -> Result<Val<'a>> {
    let text =
        str::from_utf8(bytes).map_err(|error| JsonFault(error.valid_up_to(), Problem::NotUtf8).to_error(bytes))?;
    let mut builder = JsonBuilder { text, at: 0, loader };
    let value = builder.value(reads, depth)?;
    match scan::token(bytes, builder.at) {
        (_, end) if end == bytes.len() => Ok(value),
        (_, rest) => Err(JsonFault(rest, Problem::NoEndOfText).to_error(bytes)),
    }
}

struct JsonBuilder<'l, 'a> {
    text: &'a str,
    /// Just after what has been built.
    at: usize,
    loader: &'l mut Loader<'a>,
}

impl<'a> JsonBuilder<'_, 'a> {
    #[cold]
    fn error(&self, fault: JsonFault) -> Error {
        fault.to_error(self.text.as_bytes())
    }

    #[inline(always)]
    fn checked<T>(&self, scanned: scan::Scanned<T>) -> Result<T> {
        scanned.map_err(|fault| self.error(fault))
    }

    #[inline(always)]
    fn value(&mut self, reads: &Reads, depth: usize) -> Result<Val<'a>> {
        let bytes = self.text.as_bytes();
        let (first, at) = scan::token(bytes, self.at);
        let (value, end) = match first {
            b'"' => return self.string(at + 1).map(Val::Str),
            b'{' => return self.object(at, reads, depth),
            b'[' if let Some(each) = reads.of_all() => return self.array(at, each, depth),
            b'[' => (Val::BuiltList(&[]), scan::array(bytes, at, depth)),
            b'0'..=b'9' | b'-' => {
                let end = self.checked(scan::number(bytes, at))?;
                (number(&self.text[at..end]), Ok(end))
            }
            b't' => (Val::Bool(true), scan::word(bytes, at, b"true")),
            b'f' => (Val::Bool(false), scan::word(bytes, at, b"false")),
            _ => (Val::Null, scan::word(bytes, at, b"null")),
        };
        self.at = self.checked(end)?;
        Ok(value)
    }

    /// From just after the opening quote.
    #[inline(always)]
    fn string(&mut self, start: usize) -> Result<&'a str> {
        let stop = scan::plain_text(self.text.as_bytes(), start);
        if self.text.as_bytes().get(stop) != Some(&b'"') {
            return self.unescaped(start, stop);
        }
        self.at = stop + 1;
        Ok(&self.text[start..stop])
    }

    /// A string whose first escape is at `stop`.
    #[inline(never)]
    fn unescaped(&mut self, mut start: usize, mut stop: usize) -> Result<&'a str> {
        let bytes = self.text.as_bytes();
        self.at = self.checked(scan::rest_of_string(bytes, stop))?;
        // No escape is shorter than its character.
        self.loader.take(self.at - start)?;
        let mut plain = bumpalo::collections::String::with_capacity_in(self.at - start, self.loader.arena);
        loop {
            plain.push_str(&self.text[start..stop]);
            if stop + 1 == self.at {
                return Ok(plain.into_bump_str());
            }
            let c;
            (c, start) = self.checked(scan::escape(bytes, stop))?;
            plain.push(c);
            stop = scan::plain_text(bytes, start);
        }
    }

    #[inline(never)]
    fn object(&mut self, start: usize, reads: &Reads, depth: usize) -> Result<Val<'a>> {
        let (bytes, depth) = (self.text.as_bytes(), self.checked(scan::deeper(depth, start))?);
        let (mut entries, (mut next, mut at)) = (self.loader.start_map(reads, None)?, scan::token(bytes, start + 1));
        let mut is_closed = next == b'}';
        while !is_closed {
            if next != b'"' {
                return Err(self.error(JsonFault(at, Problem::NoKey)));
            }
            let key = self.string(at + 1)?;
            at = self.checked(scan::colon(bytes, self.at))?;
            if let Some(reads) = reads.of_field(key) {
                self.at = at;
                let value = self.value(reads, depth)?;
                self.loader.insert(&mut entries, Val::Str(key), value)?;
                at = self.at;
            } else {
                self.loader.pass_over(&mut entries, Val::Str(key))?;
                at = self.checked(scan::value(bytes, at, depth))?;
            }
            match scan::token(bytes, at) {
                (b',', comma) => (next, at) = scan::token(bytes, comma + 1),
                (b'}', end) => (is_closed, at) = (true, end),
                (_, other) => return Err(self.error(JsonFault(other, Problem::NoEndOfObject))),
            }
        }
        self.at = at + 1;
        Ok(self.loader.finish_map(entries, reads))
    }

    #[inline(never)]
    fn array(&mut self, start: usize, each: &Reads, depth: usize) -> Result<Val<'a>> {
        let (bytes, depth) = (self.text.as_bytes(), self.checked(scan::deeper(depth, start))?);
        let (mut items, (next, mut at)) = (self.loader.start_list(), scan::token(bytes, start + 1));
        let mut is_closed = next == b']';
        while !is_closed {
            self.at = at;
            let item = self.value(each, depth)?;
            self.loader.push(&mut items, item)?;
            match scan::token(bytes, self.at) {
                (b',', comma) => at = comma + 1,
                (b']', end) => (is_closed, at) = (true, end),
                (_, other) => return Err(self.error(JsonFault(other, Problem::NoEndOfArray))),
            }
        }
        self.at = at + 1;
        Ok(Val::BuiltList(items.into_bump_slice()))
    }
}

/// The value of a well-formed number: an int if it is whole and fits, then a uint, and else a double.
#[inline]
fn number(text: &str) -> Val<'static> {
    let (is_negative, digits) = text.strip_prefix('-').map_or((false, text), |digits| (true, digits));
    if digits.len() > EXACT_DIGITS {
        return long_number(text);
    }
    let (mut magnitude, mut places) = (0, None);
    for (at, byte) in digits.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => magnitude = magnitude * 10 + i64::from(byte - b'0'),
            b'.' => places = Some(digits.len() - at - 1),
            _ => return long_number(text),
        }
    }
    match (places, is_negative) {
        (None, false) => Val::Int(magnitude),
        (None, true) if magnitude != 0 => Val::Int(-magnitude),
        (None, true) => negative_zero(),
        (Some(places), _) => {
            Val::Double(magnitude as f64 / POWERS_OF_TEN[places] * if is_negative { -1.0 } else { 1.0 })
        }
    }
}

#[inline(never)]
fn long_number(text: &str) -> Val<'static> {
    json_number(text).unwrap_or(Val::Null)
}

/// `-0` is a double to serde_json, unless some crate in the build has turned on its `arbitrary_precision`.
#[cold]
fn negative_zero() -> Val<'static> {
    if has_arbitrary_precision() { Val::Int(0) } else { Val::Double(-0.0) }
}
