//! Reads the brackets, strings and paths of text that stops short, which no grammar would take.

/// How such a text ends.
#[derive(Default)]
pub(super) struct Scan<'t> {
    /// The quote of a string that is not closed.
    pub(super) quote: Option<char>,
    pub(super) is_in_comment: bool,
    /// Each open bracket or conditional, outermost first: what closes it, and the text after its opener.
    pub(super) open: Vec<(&'static str, &'t str)>,
    /// The operand that the text ends in, with its fields, calls and indexes, as in `a.b(c).`.
    pub(super) operand: &'t str,
}

pub(super) fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl<'t> Scan<'t> {
    pub(super) fn of(text: &'t str) -> Self {
        let (mut scan, mut is_raw) = (Self::default(), false);
        // Where the current operand starts, and those around the open brackets.
        let (mut start, mut outer) = (None, Vec::new());
        let mut chars = text.char_indices();
        while let Some((at, c)) = chars.next() {
            let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
            match c {
                _ if scan.is_in_comment => scan.is_in_comment = c != '\n',
                '\\' if scan.quote.is_some() && !is_raw => _ = chars.next(),
                _ if scan.quote.is_some() => scan.quote = scan.quote.filter(|quote| *quote != c),
                '/' if after.starts_with('/') => scan.is_in_comment = true,
                '"' | '\'' => (scan.quote, is_raw, start) = (Some(c), before.ends_with(['r', 'R']), Some(at)),
                '(' | '[' | '{' => {
                    outer.push(start.filter(|_| !before.ends_with(char::is_whitespace)).unwrap_or(at));
                    scan.open.push((
                        if c == '(' {
                            ")"
                        } else if c == '[' {
                            "]"
                        } else {
                            "}"
                        },
                        after,
                    ));
                    start = None;
                }
                ')' | ']' | '}' => {
                    while scan.open.pop().is_some_and(|(closer, _)| closer == OTHERWISE) {}
                    start = outer.pop();
                }
                '?' if before.ends_with(['.', '[']) => {}
                '?' => {
                    scan.open.push((OTHERWISE, after));
                    start = None;
                }
                ':' => {
                    scan.open.pop_if(|(closer, _)| *closer == OTHERWISE);
                    start = None;
                }
                '.' => _ = start.get_or_insert(at),
                _ if is_word(c) && (before.ends_with(is_word) || owner_of(before).is_some()) => {}
                _ if is_word(c) => start = Some(at),
                _ if c.is_whitespace() => {}
                _ => start = None,
            }
        }
        Self { operand: start.map_or("", |start| &text[start..]), ..scan }
    }

    /// What closes all that is open, but for a string.
    pub(super) fn closers(&self) -> String {
        self.open.iter().rev().map(|(closer, _)| *closer).collect()
    }
}

const OTHERWISE: &str = ":0";

/// If `text` ends where the name of a field would follow, what stands before the dot.
pub(super) fn owner_of(text: &str) -> Option<&str> {
    let text = text.trim_end();
    text.strip_suffix(".?").or(text.strip_suffix('.')).map(str::trim_end)
}
