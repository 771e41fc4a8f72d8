//! The documents of a YAML stream. A marker at the start of a line ends one, whatever it holds.

use super::{Form, Frame};

#[derive(Default)]
pub(crate) struct Documents {
    records_may_be_lists: bool,
    is_past_first: bool,
    /// The start of the next line to look at, and how far the end of that has been searched for.
    line: usize,
    searched: usize,
    /// Comments and directives go with the document after them.
    has_content: bool,
}

pub(super) fn has_marker(line: &[u8], marker: &[u8]) -> bool {
    line.strip_prefix(marker).is_some_and(|rest| rest.first().is_none_or(u8::is_ascii_whitespace))
}

pub(super) fn is_blank_or_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'#', ..])
}

impl Documents {
    pub(crate) fn new(records_may_be_lists: bool) -> Self {
        Self { records_may_be_lists, ..Self::default() }
    }

    pub(crate) fn step(&mut self, text: &[u8], has_ended: bool) -> Frame {
        let end = loop {
            let line_end = match memchr::memchr(b'\n', &text[self.searched..]) {
                Some(at) => self.searched + at + 1,
                None if has_ended && !text.is_empty() => text.len(),
                None => {
                    self.searched = text.len();
                    return Frame::More;
                }
            };
            let line = &text[self.line..line_end];
            if self.has_content && has_marker(line, b"---") {
                break self.line;
            } else if has_marker(line, b"...") || (has_ended && line_end == text.len()) {
                break line_end;
            }
            self.has_content |= !is_blank_or_comment(line) && !line.starts_with(b"%");
            (self.line, self.searched) = (line_end, line_end);
        };
        let is_only = !self.is_past_first && has_ended && end == text.len();
        *self = Self { is_past_first: true, ..Self::new(self.records_may_be_lists) };
        Frame::Record(end, Form::Document { unpacks: is_only || !self.records_may_be_lists })
    }
}
