//! Follows the brackets and the strings of one JSON value, as its text arrives.

#[derive(Default)]
pub(super) struct Brackets {
    /// The next byte to look at. Just after a backslash, it may lie beyond the text.
    pub(super) at: usize,
    pub(super) depth: usize,
    is_in_string: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pause {
    /// The value ends just before `at`.
    Closed,
    /// A line ends there.
    LineEnd,
    /// A line ends there within a string, which JSON does not allow.
    BrokenString,
    More,
}

const MATTERS: [bool; 256] = {
    let (bytes, mut table, mut at) = (b"\"\\\n[]{}", [false; 256], 0);
    while at < bytes.len() {
        table[bytes[at] as usize] = true;
        at += 1;
    }
    table
};

impl Brackets {
    /// `text` starts with the value's bracket or quote.
    pub(super) fn advance(&mut self, text: &[u8]) -> Pause {
        let (mut at, mut depth, mut is_in_string) = (self.at, self.depth, self.is_in_string);
        let stop = loop {
            let Some(&byte) = text.get(at) else { break Pause::More };
            at += 1;
            match byte {
                _ if !MATTERS[usize::from(byte)] => continue,
                b'\n' if std::mem::take(&mut is_in_string) => break Pause::BrokenString,
                b'\n' => break Pause::LineEnd,
                b'"' => is_in_string = !is_in_string,
                b'\\' => at += usize::from(is_in_string),
                _ if is_in_string => {}
                b'[' | b'{' => depth += 1,
                _ => depth = depth.saturating_sub(1),
            }
            if depth == 0 && !is_in_string {
                break Pause::Closed;
            }
        };
        *self = Self { at, depth, is_in_string };
        stop
    }
}
