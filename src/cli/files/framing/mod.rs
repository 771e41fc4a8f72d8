//! Finds where records start and end in a stream that does not have one on each line.
//!
//! Only brackets, quotes and document markers are looked at. Whether a record is well-formed is for its reader to say.

mod brackets;
mod documents;
mod sniff;
mod values;

use documents::Documents;
pub(super) use sniff::{Sniffer, start_of_indented_value};
pub(super) use values::Values;

/// How a stream holds its records.
pub(super) enum Framing {
    Lines {
        /// Whether a line of `{` alone starts [`Values`].
        may_change: bool,
    },
    Values(Values),
    Documents(Documents),
}

/// How one record is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Line,
    /// JSON, on any number of lines.
    Value,
    /// The same, with its number in an array, from 1.
    Element(u64),
    /// A YAML document, and whether a list in it stands for its elements.
    Document {
        unpacks: bool,
    },
}

/// What the unread text starts with. After `More`, the next text is the same with more at its end.
pub(super) enum Frame {
    /// This many bytes between records.
    Gap(usize),
    Record(usize, Form),
    More,
    /// Nothing after this can be told apart.
    Malformed(&'static str),
}

impl Framing {
    /// Lines are not gone through in steps, so for them it always asks for more.
    pub(super) fn step(&mut self, text: &[u8], has_ended: bool) -> Frame {
        match self {
            Self::Values(values) => values.step(text, has_ended),
            Self::Documents(documents) => documents.step(text, has_ended),
            Self::Lines { .. } => Frame::More,
        }
    }
}
