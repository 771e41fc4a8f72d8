//! Escaping for HTML text and quoted attributes.

use crate::error::Result;
use crate::runtime::Context;

/// Pairs of these characters differ in one bit: `&` and `'`, and `<` and `>`.
#[inline(always)]
fn is_markup(byte: u8) -> bool {
    (byte | 1 == b'\'') | (byte | 2 == b'>') | (byte == b'"')
}

/// Has no branch, so that it becomes a few vector instructions.
#[inline(always)]
fn has_markup<const N: usize>(block: &[u8; N]) -> bool {
    block.iter().fold(false, |found, byte| found | is_markup(*byte))
}

/// Where the first character to escape is.
#[inline(always)]
fn find_markup(bytes: &[u8]) -> Option<usize> {
    let clean = match (bytes.last_chunk::<16>(), bytes.first_chunk::<8>().zip(bytes.last_chunk::<8>())) {
        (Some(last), _) => match bytes.as_chunks::<16>().0.iter().position(has_markup) {
            Some(block) => 16 * block,
            None => has_markup(last).then_some(bytes.len() - 16)?,
        },
        (None, Some((first, last))) => (has_markup(first) | has_markup(last)).then_some(0)?,
        (None, None) => 0,
    };
    bytes[clean..].iter().position(|byte| is_markup(*byte)).map(|at| clean + at)
}

pub(crate) fn write(cx: &mut Context<'_>, mut text: &str) -> Result<()> {
    cx.check_room(text.len())?;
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
