//! JSON values one after another, and the elements of arrays.

use super::brackets::{Brackets, Pause};
use super::{Form, Frame};

/// No reader takes a deeper value.
const MOST_DEPTH: usize = 500;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Default)]
pub(crate) struct Values {
    /// Whether an array at the top stands for its elements.
    unpacks: bool,
    place: ArrayPlace,
    elements: u64,
    open: Option<OpenValue>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum ArrayPlace {
    #[default]
    Top,
    AfterBracket,
    AfterComma,
    AfterElement,
}

/// A value whose end has not come yet.
#[derive(Default)]
struct OpenValue {
    brackets: Brackets,
    is_at_line_start: bool,
    is_broken: bool,
    /// Its first later line that starts with `{`. If it proves to be cut short, the next record starts there.
    restart: Option<usize>,
}

impl Values {
    pub(crate) fn new(unpacks: bool) -> Self {
        Self { unpacks, ..Self::default() }
    }

    pub(crate) fn step(&mut self, text: &[u8], has_ended: bool) -> Frame {
        let Some(&first) = text.first() else {
            let is_cut_short = has_ended && self.place != ArrayPlace::Top;
            return if is_cut_short {
                Frame::Malformed("the array is not closed; it may be cut short")
            } else {
                Frame::More
            };
        };
        self.place = match (self.place, first) {
            _ if first.is_ascii_whitespace() => return Frame::Gap(text.len() - text.trim_ascii_start().len()),
            // Joining files leaves their byte-order marks between values.
            (ArrayPlace::Top, _) if text.starts_with(BYTE_ORDER_MARK) => return Frame::Gap(BYTE_ORDER_MARK.len()),
            (ArrayPlace::Top, b'[') if self.unpacks => ArrayPlace::AfterBracket,
            (ArrayPlace::Top, _) => {
                return self.value(text, has_ended).map_or(Frame::More, |end| Frame::Record(end, Form::Value));
            }
            (ArrayPlace::AfterBracket | ArrayPlace::AfterElement, b']') => ArrayPlace::Top,
            (ArrayPlace::AfterElement, b',') => ArrayPlace::AfterComma,
            (ArrayPlace::AfterElement, _) => {
                return Frame::Malformed("expected `,` or `]` after an element of the array");
            }
            (_, b']') => return Frame::Malformed("JSON allows no comma before the end of an array"),
            (_, b',') => return Frame::Malformed("expected an element of the array, found `,`"),
            _ => return self.element(text, has_ended),
        };
        if self.place == ArrayPlace::Top {
            self.elements = 0;
        }
        Frame::Gap(1)
    }

    fn element(&mut self, text: &[u8], has_ended: bool) -> Frame {
        let brackets = &mut self.open.get_or_insert_default().brackets;
        let end = match text[0] {
            b'{' | b'[' | b'"' => loop {
                match brackets.advance(text) {
                    Pause::LineEnd => {}
                    Pause::More => break None,
                    Pause::Closed | Pause::BrokenString => break Some(brackets.at),
                }
            },
            _ => find(text, &mut brackets.at, |byte| matches!(byte, b',' | b']' | b'\n')),
        };
        // What the end of the stream has cut short may still look whole, as a number does.
        let Some(end) = end else { return self.step(&[], has_ended) };
        (self.open, self.place, self.elements) = (None, ArrayPlace::AfterElement, self.elements + 1);
        Frame::Record(text[..end].trim_ascii_end().len(), Form::Element(self.elements))
    }

    /// The length of the value at the top. One that is broken ends where the next seems to start.
    fn value(&mut self, text: &[u8], has_ended: bool) -> Option<usize> {
        let open = self.open.get_or_insert_default();
        let end = match text[0] {
            b'{' | b'[' => open.end(text),
            _ => find(text, &mut open.brackets.at, |byte| byte == b'\n'),
        };
        let end = end.or(has_ended.then(|| open.restart.unwrap_or(text.len())))?;
        self.open = None;
        Some(text[..end].trim_ascii_end().len())
    }
}

/// The first byte that is `wanted`. `searched` keeps the place from one call to the next.
fn find(text: &[u8], searched: &mut usize, wanted: impl Fn(u8) -> bool) -> Option<usize> {
    (std::mem::replace(searched, text.len())..text.len()).find(|at| wanted(text[*at]))
}

impl OpenValue {
    fn end(&mut self, text: &[u8]) -> Option<usize> {
        loop {
            let at = self.brackets.at;
            if self.is_at_line_start && *text.get(at)? == b'{' {
                let restart = *self.restart.get_or_insert(at);
                let may_go_on = matches!(text[..at].trim_ascii_end().last(), Some(b'[' | b',' | b':'));
                if self.is_broken || !may_go_on || self.brackets.depth > MOST_DEPTH {
                    return Some(restart);
                }
            }
            let stop = self.brackets.advance(text);
            self.is_at_line_start = matches!(stop, Pause::LineEnd | Pause::BrokenString);
            match stop {
                Pause::Closed if !self.is_broken => return Some(self.brackets.at),
                Pause::BrokenString => self.is_broken = true,
                Pause::More => return None,
                Pause::Closed | Pause::LineEnd => {}
            }
        }
    }
}
