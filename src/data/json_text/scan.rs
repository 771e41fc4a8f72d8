//! Passes over JSON text and checks it, without building anything.
//!
//! Each function takes the position where its piece starts, and gives the one after it. The position thus stays in a
//! register, and the text is read with no state in memory.

use wide::u8x16;

use super::fault::{JsonFault, Problem};
use crate::limits::MAX_DATA_DEPTH;

pub(super) type Scanned<T = usize> = Result<T, JsonFault>;

/// Without an exponent, a number of at most this many bytes fits a double.
const LONGEST_SAFE_NUMBER: usize = 300;

/// 0 at the end of the text, which is valid nowhere.
#[inline(always)]
fn byte(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(0)
}

/// The first byte that is not white space, and its position.
#[inline(always)]
pub(super) fn token(text: &[u8], mut at: usize) -> (u8, usize) {
    loop {
        let next = byte(text, at);
        if next > b' ' || !matches!(next, b' ' | b'\n' | b'\r' | b'\t') {
            return (next, at);
        }
        at += 1;
    }
}

/// The position of the next quote, backslash or control character, or else of the end.
#[inline(always)]
pub(super) fn plain_text(text: &[u8], mut at: usize) -> usize {
    while let Some(chunk) = text.get(at..).and_then(<[u8]>::first_chunk) {
        let bytes = u8x16::from_array(*chunk);
        let is_control = bytes.min(u8x16::splat(0x1f)).simd_eq(bytes);
        let found = (bytes.simd_eq(u8x16::splat(b'"')) | bytes.simd_eq(u8x16::splat(b'\\')) | is_control).to_bitmask();
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += 16;
    }
    while !matches!(byte(text, at), b'"' | b'\\' | ..0x20) {
        at += 1;
    }
    at
}

/// A string, from just after its opening quote.
#[inline(always)]
fn string(text: &[u8], at: usize) -> Scanned {
    let stop = plain_text(text, at);
    if byte(text, stop) == b'"' { Ok(stop + 1) } else { rest_of_string(text, stop) }
}

/// The same from the first byte that is not plain.
#[inline(never)]
pub(super) fn rest_of_string(text: &[u8], mut at: usize) -> Scanned {
    loop {
        match byte(text, at) {
            b'"' => return Ok(at + 1),
            b'\\' => at = plain_text(text, escape(text, at)?.1),
            _ => return Err(JsonFault(at, Problem::NoEndOfString)),
        }
    }
}

/// The character of the escape whose backslash is at `at`, and the position after it.
#[inline]
pub(super) fn escape(text: &[u8], at: usize) -> Scanned<(char, usize)> {
    let simple = match byte(text, at + 1) {
        b'u' => return unicode_escape(text, at),
        itself @ (b'"' | b'\\' | b'/') => itself,
        b'b' => 0x08,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        _ if at + 1 >= text.len() => return Err(JsonFault(text.len(), Problem::NoEndOfString)),
        _ => return Err(JsonFault(at, Problem::BadEscape)),
    };
    Ok((simple.into(), at + 2))
}

fn unicode_escape(text: &[u8], at: usize) -> Scanned<(char, usize)> {
    let unit = |at: usize| {
        let digits = text.get(at..at + 6)?.strip_prefix(b"\\u")?;
        digits.iter().try_fold(0, |unit, digit| Some(unit << 4 | char::from(*digit).to_digit(16)? as u16))
    };
    let first = unit(at).ok_or(JsonFault(at, Problem::BadEscape))?;
    match char::decode_utf16(std::iter::once(first).chain(std::iter::from_fn(|| unit(at + 6)))).next() {
        Some(Ok(c)) => Ok((c, at + 6 * c.len_utf16())),
        _ => Err(JsonFault(at, Problem::LoneSurrogate)),
    }
}

#[inline(always)]
fn digits(text: &[u8], start: usize) -> Scanned {
    let mut at = start;
    while byte(text, at).is_ascii_digit() {
        at += 1;
    }
    if at > start { Ok(at) } else { Err(JsonFault(at, Problem::NoDigit)) }
}

#[inline(always)]
pub(super) fn number(text: &[u8], start: usize) -> Scanned {
    let first = start + usize::from(byte(text, start) == b'-');
    let mut at = if byte(text, first) == b'0' { first + 1 } else { digits(text, first)? };
    if byte(text, at) == b'.' {
        at = digits(text, at + 1)?;
    }
    if byte(text, at) | 0x20 == b'e' || at - start > LONGEST_SAFE_NUMBER {
        rest_of_number(text, start, at)
    } else {
        Ok(at)
    }
}

/// Reads the exponent, if one is at `at`, and checks that the number fits a double.
#[inline(never)]
fn rest_of_number(text: &[u8], start: usize, mut at: usize) -> Scanned {
    if byte(text, at) | 0x20 == b'e' {
        at = digits(text, at + 1 + usize::from(matches!(byte(text, at + 1), b'+' | b'-')))?;
    }
    let double = str::from_utf8(&text[start..at]).ok().and_then(|number| number.parse().ok());
    if double.is_some_and(f64::is_finite) { Ok(at) } else { Err(JsonFault(start, Problem::HugeNumber)) }
}

#[inline(always)]
pub(super) fn word<const N: usize>(text: &[u8], at: usize, word: &[u8; N]) -> Scanned {
    if text.get(at..).and_then(<[u8]>::first_chunk) == Some(word) {
        Ok(at + N)
    } else {
        Err(JsonFault(at, Problem::NoValue))
    }
}

/// The depth inside the array or the object that opens at `at`.
#[inline(always)]
pub(super) fn deeper(depth: usize, at: usize) -> Scanned {
    if depth < MAX_DATA_DEPTH { Ok(depth + 1) } else { Err(JsonFault(at, Problem::TooDeep)) }
}

/// What follows a key.
#[inline(always)]
pub(super) fn colon(text: &[u8], at: usize) -> Scanned {
    match token(text, at) {
        (b':', at) => Ok(at + 1),
        (_, at) => Err(JsonFault(at, Problem::NoColon)),
    }
}

/// Any value, with the white space before it.
#[inline(always)]
pub(super) fn value(text: &[u8], at: usize, depth: usize) -> Scanned {
    let (first, at) = token(text, at);
    // Most values are strings, and a branch for them is predicted better than a jump table.
    if first == b'"' {
        return string(text, at + 1);
    }
    match first {
        b'0'..=b'9' | b'-' => number(text, at),
        b'{' => object(text, at, depth),
        b'[' => array(text, at, depth),
        b't' => word(text, at, b"true"),
        b'f' => word(text, at, b"false"),
        _ => word(text, at, b"null"),
    }
}

#[inline(never)]
fn object(text: &[u8], start: usize, depth: usize) -> Scanned {
    let (depth, (mut next, mut at)) = (deeper(depth, start)?, token(text, start + 1));
    if next == b'}' {
        return Ok(at + 1);
    }
    while next == b'"' {
        let after_key = colon(text, string(text, at + 1)?)?;
        (next, at) = match token(text, value(text, after_key, depth)?) {
            (b',', comma) => token(text, comma + 1),
            (b'}', end) => return Ok(end + 1),
            (_, other) => return Err(JsonFault(other, Problem::NoEndOfObject)),
        };
    }
    Err(JsonFault(at, Problem::NoKey))
}

#[inline(never)]
pub(super) fn array(text: &[u8], start: usize, depth: usize) -> Scanned {
    let (depth, (next, mut at)) = (deeper(depth, start)?, token(text, start + 1));
    if next == b']' {
        return Ok(at + 1);
    }
    loop {
        at = match token(text, value(text, at, depth)?) {
            (b',', comma) => comma + 1,
            (b']', end) => return Ok(end + 1),
            (_, other) => return Err(JsonFault(other, Problem::NoEndOfArray)),
        };
    }
}
