//! Tells from the start of a stream how it holds its records, and waits for no more of it than that takes.

use std::path::Path;

use memchr::memmem;

use super::brackets::{Brackets, Pause};
use super::documents::{has_marker, is_blank_or_comment};
use super::{Documents, Framing, Values};
use crate::files::has_extension;

/// Beyond this, a line is not waited for to see whether it is one of many.
const MOST_LOOKAHEAD: usize = 1 << 20;
const MOST_STRAY_LINES: usize = 32;
const LINES: Framing = Framing::Lines { may_change: true };

pub(crate) struct Sniffer {
    is_named_lines: bool,
    is_named_yaml: bool,
    records_may_be_lists: bool,
    first_value: Brackets,
    stop: Pause,
}

/// The start of the first of `lines` that is `{` alone, as `jq` and `kubectl` write it.
pub(crate) fn start_of_indented_value(lines: &[u8]) -> Option<usize> {
    let first = |line| memmem::find_iter(lines, line).find(|at| *at == 0 || lines[at - 1] == b'\n');
    first("{\n").or_else(|| first("{\r\n"))
}

impl Sniffer {
    pub(crate) fn new(path: &Path, records_may_be_lists: bool) -> Self {
        Self {
            is_named_lines: has_extension(path, &["jsonl", "ndjson"]),
            is_named_yaml: has_extension(path, &["yaml", "yml"]),
            records_may_be_lists,
            first_value: Brackets::default(),
            stop: Pause::More,
        }
    }

    /// `None` until `head` is long enough to tell. With `is_all`, it always tells.
    pub(crate) fn framing(&mut self, head: &[u8], is_all: bool) -> Option<Framing> {
        if self.is_named_lines {
            return Some(Framing::Lines { may_change: false });
        }
        let (text, has_enough) = (head.trim_ascii_start(), is_all || head.len() > MOST_LOOKAHEAD);
        let whole_lines = if has_enough { head } else { &head[..memchr::memrchr(b'\n', head).unwrap_or(0)] };
        let mut lines = whole_lines.split(|byte| *byte == b'\n').filter(|line| !is_blank_or_comment(line));
        let mut next_line = || lines.next().or(has_enough.then_some(&[]));
        let documents = Framing::Documents(Documents::new(self.records_may_be_lists));
        match text.first() {
            _ if self.is_named_yaml => {
                let are_lines =
                    matches!((next_line()?, next_line()?), ([b'{', ..], [b'{', ..]) | ([b'{', b'"', ..], []));
                Some(if are_lines { LINES } else { documents })
            }
            Some(b'{') => self.of_objects(text, is_all),
            Some(b'[') => self.of_arrays(text, has_enough),
            _ => Some(match next_line()? {
                first if opens_document(first) => documents,
                first if (starts_yaml(first) || has_marker(first, b"---")) && !are_stray(next_line)? => documents,
                _ => LINES,
            }),
        }
    }

    /// What follows the first value, if that ends on its first line.
    fn after_first<'t>(&mut self, text: &'t [u8]) -> Option<&'t [u8]> {
        if self.stop == Pause::More {
            self.stop = self.first_value.advance(text);
        }
        (self.stop == Pause::Closed).then(|| &text[self.first_value.at..])
    }

    fn of_objects(&mut self, text: &[u8], is_all: bool) -> Option<Framing> {
        let values = Framing::Values(Values::new(false));
        match self.after_first(text).map(|rest| rest.iter().find(|byte| !matches!(byte, b' ' | b'\t'))) {
            Some(Some(b'{')) => Some(values),
            Some(Some(_)) => Some(LINES),
            None if self.stop == Pause::LineEnd => Some(values),
            None if self.stop == Pause::BrokenString => Some(LINES),
            _ => is_all.then_some(LINES),
        }
    }

    /// Where records may be lists, several arrays that have a line each are records, unless they hold objects.
    fn of_arrays(&mut self, text: &[u8], has_enough: bool) -> Option<Framing> {
        let elements = Framing::Values(Values::new(true));
        if !self.records_may_be_lists || text[1..].trim_ascii_start().starts_with(b"{") {
            return Some(elements);
        }
        match self.after_first(text).map(|rest| rest.split_at(rest.len() - rest.trim_ascii_start().len())) {
            Some((gap, [_, ..])) if gap.contains(&b'\n') => Some(LINES),
            Some((_, [])) | None if matches!(self.stop, Pause::Closed | Pause::More) => has_enough.then_some(elements),
            _ => Some(elements),
        }
    }
}

/// Whether `line` is a directive, or `---` with no content of its own.
fn opens_document(line: &[u8]) -> bool {
    line.starts_with(b"%YAML") || (has_marker(line, b"---") && is_blank_or_comment(&line[3..]))
}

/// Whether what looked like YAML, such as `Warning: ...`, is only a few stray lines before JSON Lines.
fn are_stray<'t>(mut next_line: impl FnMut() -> Option<&'t [u8]>) -> Option<bool> {
    for _ in 0..MOST_STRAY_LINES {
        match next_line()? {
            [b'{', ..] => return Some(true),
            line if line.is_empty() || has_marker(line, b"---") || has_marker(line, b"...") => break,
            _ => {}
        }
    }
    Some(false)
}

/// Whether `line` starts a YAML list or map.
fn starts_yaml(line: &[u8]) -> bool {
    let after_key = match line.trim_ascii_start() {
        [b'{' | b'[' | b'/' | b'`', ..] => return false,
        line if has_marker(line, b"-") => return true,
        text @ [b'"', ..] => {
            let mut key = Brackets::default();
            return key.advance(text) == Pause::Closed && has_marker(text[key.at..].trim_ascii_start(), b":");
        }
        plain => memchr::memchr_iter(b':', plain).map(move |at| &plain[at..]),
    };
    { after_key }.any(|rest| has_marker(rest, b":"))
}
