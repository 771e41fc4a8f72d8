//! The parts of the data that a program reads.

use std::fmt;

use smol_str::SmolStr;

/// Up to this many fields are searched one by one.
const FEW_FIELDS: usize = 8;

/// What a program may read of one value in its data; see [`Program::reads`](crate::Program::reads).
///
/// A scalar is always needed. Of a list or a map the program needs only the type, and what
/// [`is_whole`](Self::is_whole), [`each`](Self::each) or [`fields`](Self::fields) says; at most one of them says
/// anything. It prints as its paths.
///
/// ```
/// use polyexpr::{Dialect, Engine};
///
/// let rule = Engine::new().compile(Dialect::Cel, "items.exists(i, i.qty > limit.max)")?;
/// assert_eq!(rule.reads().to_string(), "items[*].qty, limit.max");
/// assert!(rule.reads().fields().map(|(name, _)| name).eq(["items", "limit"]));
/// # Ok::<(), polyexpr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reads {
    is_whole: bool,
    each: Option<Box<Self>>,
    /// Sorted by name.
    fields: Vec<(SmolStr, Self)>,
    /// A bit for each length of name in `fields`, modulo 64, so that most other keys are ruled out at once.
    lengths: u64,
    /// Whether a key with a dot may be a qualified name, and is read whole.
    has_qualified_names: bool,
}

impl Reads {
    /// Whether it may read all of the value: to compare it, print it, return it or pass it to a function.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// What it reads of every element of a list or every value of a map, if it loops, counts or computes an index.
    pub fn each(&self) -> Option<&Self> {
        self.each.as_deref()
    }

    /// The entries of a map that it names, sorted.
    ///
    /// CEL's variables are given as written, though a container or a key with dots may make it read another key.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&str, &Self)> {
        self.fields.iter().map(|(name, reads)| (name.as_str(), reads))
    }

    pub(crate) const fn nothing() -> Self {
        Self { is_whole: false, each: None, fields: Vec::new(), lengths: 0, has_qualified_names: false }
    }

    pub(crate) fn whole() -> &'static Self {
        static WHOLE: Reads = {
            let mut reads = Reads::nothing();
            (reads.is_whole, reads.lengths) = (true, u64::MAX);
            reads
        };
        &WHOLE
    }

    /// What is read of every element, or of an entry whatever its key.
    #[inline]
    pub(crate) fn of_all(&self) -> Option<&Self> {
        if self.is_whole { Some(self) } else { self.each() }
    }

    /// Whether an entry may be read whose key has this many bytes.
    #[inline]
    pub(crate) fn may_name(&self, length: usize) -> bool {
        self.lengths >> (length % 64) & 1 == 1
    }

    /// What is read of the entry `name`, if anything.
    #[inline(always)]
    pub(crate) fn of_field(&self, name: &str) -> Option<&Self> {
        if !self.may_name(name.len()) {
            return None;
        }
        match self.fields.len() {
            _ if self.has_qualified_names && name.as_bytes().contains(&b'.') => Some(Self::whole()),
            0 => self.of_all(),
            1..=FEW_FIELDS => self.fields.iter().find(|(known, _)| known == name).map(|(_, reads)| reads),
            _ => self.fields.binary_search_by(|(known, _)| known.as_str().cmp(name)).ok().map(|at| &self.fields[at].1),
        }
    }

    /// `fields` are sorted, and there are none if there is an `each`.
    pub(crate) fn new(each: Option<Self>, fields: Vec<(SmolStr, Self)>) -> Self {
        let lengths = fields.iter().fold(0, |bits, (name, _)| bits | 1 << (name.len() % 64));
        Self {
            lengths: if each.is_some() { u64::MAX } else { lengths },
            each: each.map(Box::new),
            fields,
            ..Self::nothing()
        }
    }

    pub(crate) fn with_qualified_names(mut self) -> Self {
        (self.has_qualified_names, self.lengths) = (true, u64::MAX);
        self
    }

    /// Writes the paths below `path`, which leads here.
    fn write(&self, f: &mut fmt::Formatter<'_>, path: &str, is_first: &mut bool) -> fmt::Result {
        if let Some(each) = &self.each {
            return each.write(f, &format!("{path}[*]"), is_first);
        }
        if self.fields.is_empty() {
            let path = if path.is_empty() && self.is_whole { "*" } else { path };
            return write!(f, "{}{path}", if std::mem::take(is_first) { "" } else { ", " });
        }
        self.fields.iter().try_for_each(|(name, reads)| {
            let is_plain = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
            let longer = match path {
                _ if !is_plain => format!("{path}[{name:?}]"),
                "" => name.to_string(),
                _ => format!("{path}.{name}"),
            };
            reads.write(f, &longer, is_first)
        })
    }
}

impl fmt::Display for Reads {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, "", &mut true)
    }
}
