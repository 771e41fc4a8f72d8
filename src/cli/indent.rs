//! Changes the white space of JSON text, and leaves its numbers and strings as they are written.

/// Appends the valid JSON `text` on one line or, if `is_pretty`, with each element and entry on a line of its own.
pub(crate) fn push_json(out: &mut Vec<u8>, text: &[u8], is_pretty: bool) {
    let (mut depth, mut previous, mut rest) = (0_usize, 0, text.trim_ascii_start());
    while let Some(&first) = rest.first() {
        let (follows_opener, is_closer) = (matches!(previous, b'[' | b'{'), matches!(first, b']' | b'}'));
        depth = (depth + usize::from(follows_opener)).saturating_sub(is_closer.into());
        if is_pretty && (follows_opener != is_closer || previous == b',') {
            out.push(b'\n');
            out.resize(out.len() + 2 * depth, b' ');
        } else if is_pretty && previous == b':' {
            out.push(b' ');
        }
        let (token, after) = rest.split_at(if first == b'"' { string_length(rest) } else { 1 });
        out.extend_from_slice(token);
        (previous, rest) = (first, after.trim_ascii_start());
    }
}

/// With both of its quotes.
fn string_length(text: &[u8]) -> usize {
    let mut at = 1;
    while let Some(found) = text.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        at += found + 1;
        if text[at - 1] == b'"' {
            return at;
        }
        at += 1;
    }
    text.len()
}
