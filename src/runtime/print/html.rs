//! Escaping for HTML text and quoted attributes.

use wide::u8x16;

use crate::error::Result;
use crate::runtime::Context;

/// Pairs of these characters differ in one bit: `&` and `'`, and `<` and `>`.
#[inline(always)]
fn is_markup(byte: u8) -> bool {
    (byte | 1 == b'\'') | (byte | 2 == b'>') | (byte == b'"')
}

/// A bit for each of `bytes` that is markup.
#[inline(always)]
fn markup_in(bytes: [u8; 16]) -> u32 {
    let (bytes, each) = (u8x16::from_array(bytes), u8x16::splat);
    ((bytes | each(1)).simd_eq(each(b'\'')) | (bytes | each(2)).simd_eq(each(b'>')) | bytes.simd_eq(each(b'"')))
        .to_bitmask()
}

/// A short text is tested as its two ends, which overlap, so that no length needs a loop.
#[inline(always)]
fn has_markup(bytes: &[u8]) -> bool {
    if let Some(last) = bytes.last_chunk() {
        bytes.as_chunks().0.iter().fold(markup_in(*last), |found, block| found | markup_in(*block)) != 0
    } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        markup_in((u128::from(u64::from_le_bytes(*head)) << 64 | u128::from(u64::from_le_bytes(*tail))).to_le_bytes())
            != 0
    } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        markup_in((u128::from(u32::from_le_bytes(*head)) << 32 | u128::from(u32::from_le_bytes(*tail))).to_le_bytes())
            != 0
    } else {
        bytes.iter().any(|byte| is_markup(*byte))
    }
}

#[inline(never)]
pub(crate) fn write(cx: &mut Context<'_>, text: &str) -> Result<()> {
    cx.check_room(text.len())?;
    if has_markup(text.as_bytes()) {
        return write_escaped(cx, text);
    }
    cx.out.push_str(text);
    Ok(())
}

/// Where the first character to escape is.
#[inline(always)]
fn find_markup(bytes: &[u8]) -> Option<usize> {
    let (blocks, rest) = bytes.as_chunks();
    for (at, block) in blocks.iter().enumerate() {
        if let found @ 1.. = markup_in(*block) {
            return Some(16 * at + found.trailing_zeros() as usize);
        }
    }
    has_markup(rest).then(|| rest.iter().position(|byte| is_markup(*byte)))?.map(|at| 16 * blocks.len() + at)
}

#[inline(never)]
fn write_escaped(cx: &mut Context<'_>, mut text: &str) -> Result<()> {
    while let Some(at) = find_markup(text.as_bytes()) {
        cx.write(&text[..at])?;
        match text.as_bytes()[at] {
            b'&' => cx.write("&amp;")?,
            b'<' => cx.write("&lt;")?,
            b'>' => cx.write("&gt;")?,
            b'"' => cx.write("&quot;")?,
            _ => cx.write("&#039;")?,
        }
        text = &text[at + 1..];
    }
    cx.write(text)
}
