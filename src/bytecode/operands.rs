//! Operands that are prepared at compile time: tests, and literal text.

use super::Path;
use crate::runtime::operators::{Binary, Relation, TextTest, Truth};
use crate::runtime::regex::Regex;
use crate::value::Value;
use crate::value::table::Tag;

/// Where an instruction finds a value without a push.
#[repr(u8)]
pub(crate) enum Place {
    Path(Path),
    Slot(u16),
    Constant(Value),
    /// On top of the stack.
    Operand,
}

/// A test of one value, with all that is known ahead.
pub(crate) struct Predicate {
    pub(crate) subject: Place,
    pub(crate) shortcut: Shortcut,
    /// The answer where the subject is a path that misses at a soft step, if that is known. An optional path
    /// always has one, and its content is what is tested.
    pub(crate) if_absent: Option<bool>,
    /// Unless `shortcut` says otherwise, the test is `subject operator constant`.
    pub(crate) operator: Binary,
    pub(crate) constant: Value,
}

impl Predicate {
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Place::Path(path) = &self.subject { Some(path) } else { None }
    }
}

/// A quick way to a test's answer, for values of the type that its constant suggests.
#[repr(u8)]
pub(crate) enum Shortcut {
    /// There is none.
    Plain,
    /// The test is of the subject's truth.
    Truth(Truth),
    /// The test is whether the subject, a path, leads anywhere.
    Present,
    /// The right operand is here, and the constant stands in for it if it is null.
    Against(Box<Place>),
    /// Equality with a string that has this exact tag.
    Text {
        tag: Tag,
        is_equal: bool,
    },
    /// Whether a bool is this one.
    Bool(bool),
    /// Comparison of an int with an int. A double is ordered as well.
    Int(IntTest),
    /// Order of a double and a double.
    Double(Relation, f64),
    /// A search for short text.
    Part(TextTest, Box<str>),
    /// Membership of a string or an int among the keys of this map.
    Set(Value),
    Regex(Box<Regex>),
}

/// A comparison with `constant`. The ints that pass it form one range, which may wrap around.
#[derive(Clone, Copy)]
pub(crate) struct IntTest {
    pub(crate) relation: Relation,
    pub(crate) constant: i64,
    first: i64,
    more: u64,
}

impl IntTest {
    /// `constant` is far from the ends of the ints.
    pub(super) fn new(relation: Relation, constant: i64) -> Self {
        let (first, last) = match relation {
            Relation::Less => (i64::MIN, constant - 1),
            Relation::LessOrEqual => (i64::MIN, constant),
            Relation::Equal => (constant, constant),
            Relation::NotEqual => (constant + 1, constant - 1),
            Relation::GreaterOrEqual => (constant, i64::MAX),
            Relation::Greater => (constant + 1, i64::MAX),
        };
        Self { relation, constant, first, more: last.wrapping_sub(first) as u64 }
    }

    #[inline(always)]
    pub(crate) fn accepts(&self, n: i64) -> bool {
        n.wrapping_sub(self.first) as u64 <= self.more
    }
}

impl Shortcut {
    /// Up to this length, the steps of a test cover going through a string.
    pub(crate) const LONGEST_TEXT: usize = 96;

    pub(super) fn steps(&self) -> usize {
        match self {
            Self::Part(TextTest::Contains, _) => 6,
            Self::Set(_) | Self::Against(_) => 2,
            _ => 0,
        }
    }

    pub(super) fn weight(&self) -> usize {
        match self {
            Self::Regex(regex) => regex.weight(),
            Self::Against(_) => size_of::<Place>(),
            Self::Set(set) => set.table().map_or(0, size_of_val),
            _ => 0,
        }
    }
}

/// Literal text of a template.
pub(crate) struct Literal {
    /// Short text is padded to [`Self::BLOCK`] bytes, so that it is copied as one block, without a call.
    pub(crate) padded: Box<str>,
    pub(crate) len: usize,
}

impl Literal {
    pub(crate) const BLOCK: usize = 32;

    pub(super) fn new(text: &str) -> Self {
        const PADDING: &str = "                                ";
        Self { padded: [text, PADDING.get(text.len()..).unwrap_or_default()].concat().into(), len: text.len() }
    }

    pub(crate) fn text(&self) -> &str {
        &self.padded[..self.len]
    }
}
