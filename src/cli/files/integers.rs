//! Finds, at a glance, the integers that the command reads otherwise than `JsonText`: `-0`, and those beyond 64 bits.

use memchr::memmem;

const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
/// No shorter integer is beyond 64 bits.
const WIDE_DIGITS: usize = 19;

/// An offset in each such integer of the JSON `text`, in order. What looks like one in a string may be among them.
pub(crate) fn unusual_integers(text: &[u8]) -> Vec<usize> {
    let is_alone = |start: usize, end: usize| {
        let before = start.checked_sub(1).map(|at| text[at]);
        matches!(before, None | Some(b':' | b',' | b'[' | ..=b' '))
            && matches!(text.get(end), None | Some(b',' | b']' | b'}' | ..=b' '))
    };
    let mut found: Vec<_> = memmem::find_iter(text, "-0").filter(|at| is_alone(*at, at + 2)).collect();
    // A wide integer fills at least one aligned word.
    let mut done = 0;
    for (at, word) in (0..).step_by(8).zip(text.as_chunks().0) {
        let offsets = u64::from_le_bytes(*word) ^ (u64::from(b'0') * EACH_BYTE);
        if (offsets.wrapping_add((0x80 - 10) * EACH_BYTE) | offsets) & (0x80 * EACH_BYTE) != 0 || at < done {
            continue;
        }
        let start = at - text[..at].iter().rev().take_while(|byte| matches!(byte, b'0'..=b'9' | b'-')).count();
        done = at + text[at..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'-')).count();
        let fits = |digits: &str| digits.parse::<i64>().is_ok() || digits.parse::<u64>().is_ok();
        if done - start >= WIDE_DIGITS && is_alone(start, done) && !str::from_utf8(&text[start..done]).is_ok_and(fits) {
            found.push(start);
        }
    }
    found.sort_unstable();
    found
}
