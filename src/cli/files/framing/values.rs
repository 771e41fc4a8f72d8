//! JSON values one after another, and the elements of arrays.

use super::nesting::{Nesting, Stop};
use super::{Form, Step};

/// No reader takes a deeper value.
const MOST_DEPTH: usize = 500;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Default)]
pub(crate) struct Values {
    /// Whether an array at the top stands for its elements.
    unpacks: bool,
    place: Place,
    elements: u64,
    open: Option<Open>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
    #[default]
    Top,
    AfterBracket,
    AfterComma,
    AfterElement,
}

/// A value whose end has not come yet.
#[derive(Default)]
struct Open {
    nesting: Nesting,
    is_at_line_start: bool,
    is_broken: bool,
    /// Its first later line that starts with `{`. If it proves to be cut short, the next record starts there.
    restart: Option<usize>,
}

impl Values {
    pub(crate) fn new(unpacks: bool) -> Self {
        Self { unpacks, ..Self::default() }
    }

    pub(crate) fn step(&mut self, text: &[u8], has_ended: bool) -> Step {
        let Some(&first) = text.first() else {
            let is_cut_short = has_ended && self.place != Place::Top;
            return if is_cut_short {
                Step::Malformed("the array is not closed; it may be cut short")
            } else {
                Step::More
            };
        };
        self.place = match (self.place, first) {
            _ if first.is_ascii_whitespace() => return Step::Gap(text.len() - text.trim_ascii_start().len()),
            // Joining files leaves their byte-order marks between values.
            (Place::Top, _) if text.starts_with(BYTE_ORDER_MARK) => return Step::Gap(BYTE_ORDER_MARK.len()),
            (Place::Top, b'[') if self.unpacks => Place::AfterBracket,
            (Place::Top, _) => {
                return self.value(text, has_ended).map_or(Step::More, |end| Step::Record(end, Form::Value));
            }
            (Place::AfterBracket | Place::AfterElement, b']') => Place::Top,
            (Place::AfterElement, b',') => Place::AfterComma,
            (Place::AfterElement, _) => return Step::Malformed("expected `,` or `]` after an element of the array"),
            (_, b']') => return Step::Malformed("JSON allows no comma before the end of an array"),
            (_, b',') => return Step::Malformed("expected an element of the array, found `,`"),
            _ => return self.element(text, has_ended),
        };
        if self.place == Place::Top {
            self.elements = 0;
        }
        Step::Gap(1)
    }

    fn element(&mut self, text: &[u8], has_ended: bool) -> Step {
        let nesting = &mut self.open.get_or_insert_default().nesting;
        let end = match text[0] {
            b'{' | b'[' | b'"' => loop {
                match nesting.advance(text) {
                    Stop::LineEnd => {}
                    Stop::More => break None,
                    Stop::Closed | Stop::BrokenString => break Some(nesting.at),
                }
            },
            _ => find(text, &mut nesting.at, |byte| matches!(byte, b',' | b']' | b'\n')),
        };
        // What the end of the stream has cut short may still look whole, as a number does.
        let Some(end) = end else { return self.step(&[], has_ended) };
        (self.open, self.place, self.elements) = (None, Place::AfterElement, self.elements + 1);
        Step::Record(text[..end].trim_ascii_end().len(), Form::Element(self.elements))
    }

    /// The length of the value at the top. One that is broken ends where the next seems to start.
    fn value(&mut self, text: &[u8], has_ended: bool) -> Option<usize> {
        let open = self.open.get_or_insert_default();
        let end = match text[0] {
            b'{' | b'[' => open.end(text),
            _ => find(text, &mut open.nesting.at, |byte| byte == b'\n'),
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

impl Open {
    fn end(&mut self, text: &[u8]) -> Option<usize> {
        loop {
            let at = self.nesting.at;
            if self.is_at_line_start && *text.get(at)? == b'{' {
                let restart = *self.restart.get_or_insert(at);
                let may_go_on = matches!(text[..at].trim_ascii_end().last(), Some(b'[' | b',' | b':'));
                if self.is_broken || !may_go_on || self.nesting.depth > MOST_DEPTH {
                    return Some(restart);
                }
            }
            let stop = self.nesting.advance(text);
            self.is_at_line_start = matches!(stop, Stop::LineEnd | Stop::BrokenString);
            match stop {
                Stop::Closed if !self.is_broken => return Some(self.nesting.at),
                Stop::BrokenString => self.is_broken = true,
                Stop::More => return None,
                Stop::Closed | Stop::LineEnd => {}
            }
        }
    }
}
