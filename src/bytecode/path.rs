//! Paths into the data, with their keys prepared for searching.

use std::sync::atomic::{AtomicU32, Ordering};

use smol_str::SmolStr;

use crate::error::Span;
use crate::ir::{Base, Step};
use crate::runtime::operators::Lookup;
use crate::value::AsVal;
use crate::value::table::{self, Entry, Tag};

/// One step of a path.
pub(crate) struct Key {
    /// [`Tag::NONE`] unless the tag alone identifies the name.
    exact_tag: Tag,
    /// Where the key has always been found. Records from one source often have their keys in one order.
    hint: AtomicU32,
    pub(crate) span: Span,
    pub(crate) name: SmolStr,
}

const NOT_FOUND_YET: u32 = u32::MAX;
/// A hint that misses costs more than one that hits saves, so it is given up for good. It is thus written twice at
/// most, and threads do not fight over it.
const VARIES: u32 = u32::MAX - 1;
/// Among this many entries, looking at each is quicker than waiting for a hash table.
const FEW_ENTRIES: usize = 8;

impl Key {
    #[inline]
    pub(super) fn new(step: &Step<'_>) -> Self {
        let exact_tag = Some(Tag::of_text(step.name)).filter(|tag| tag.is_exact()).unwrap_or(Tag::NONE);
        Self { exact_tag, hint: AtomicU32::new(NOT_FOUND_YET), span: step.span, name: step.name.into() }
    }

    #[inline(always)]
    pub(crate) fn find<'v, V: AsVal>(&self, entries: &'v [Entry<V>]) -> Option<&'v V> {
        let (hint, tag) = (self.hint.load(Ordering::Relaxed), self.exact_tag);
        match entries.get(hint as usize) {
            Some(entry) if entry.tag == tag => Some(&entry.value),
            None if hint == VARIES && entries.len() <= FEW_ENTRIES => self.scan(entries),
            _ => self.search(entries),
        }
    }

    /// As [`find`](Self::find), for a map that was built or loaded. Its keys lie elsewhere than in the host's own
    /// maps, so it leaves the hint to those.
    #[inline(always)]
    pub(crate) fn find_built<'v, V: AsVal>(&self, entries: &'v [Entry<V>]) -> Option<&'v V> {
        if entries.len() <= FEW_ENTRIES && self.exact_tag != Tag::NONE {
            return self.scan(entries);
        }
        self.search_by_name(entries)
    }

    /// Looks at each entry, for a key that has an exact tag.
    #[inline(always)]
    fn scan<'v, V>(&self, entries: &'v [Entry<V>]) -> Option<&'v V> {
        entries.iter().find(|entry| entry.tag == self.exact_tag).map(|entry| &entry.value)
    }

    #[inline(never)]
    fn search_by_name<'v, V: AsVal>(&self, entries: &'v [Entry<V>]) -> Option<&'v V> {
        table::position(entries, Tag::of_text(&self.name), &self.name).map(|at| &entries[at].value)
    }

    #[inline(never)]
    fn search<'v, V: AsVal>(&self, entries: &'v [Entry<V>]) -> Option<&'v V> {
        if self.exact_tag == Tag::NONE {
            return self.search_by_name(entries);
        }
        let at = table::position(entries, self.exact_tag, "");
        match (self.hint.load(Ordering::Relaxed), at) {
            (NOT_FOUND_YET, Some(at)) => self.hint.store(at as u32, Ordering::Relaxed),
            (VARIES, _) => {}
            _ => self.hint.store(VARIES, Ordering::Relaxed),
        }
        at.map(|at| &entries[at].value)
    }
}

/// The first steps of a path, if other paths or other rounds of a loop take them too. They are taken once.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prefix {
    /// 0 if there is none.
    pub(crate) steps: u16,
    /// The same for all paths with this prefix, and never 0.
    pub(crate) id: u16,
}

impl Prefix {
    /// The `id` of a prefix that is the whole path of the test just before, as in `has(a.b) && a.b.c`.
    pub(crate) const JUST_TESTED: u16 = u16::MAX;
}

/// A path of at least one step.
pub(crate) struct Path {
    pub(crate) first: Key,
    pub(crate) rest: Box<[Key]>,
    /// The slot that holds the base, for the quick way to read the path.
    pub(crate) slot: u16,
    pub(crate) lookup: Lookup,
    /// The first step at which an absent entry is no fault.
    pub(crate) first_soft_step: u32,
    pub(crate) prefix: Prefix,
    pub(crate) base: Base,
    /// The source of the base, or an empty span at the start if that is the data.
    pub(crate) base_span: Span,
    /// The steps that may form a qualified name, joined with dots.
    pub(crate) qualified: SmolStr,
}

impl Path {
    pub(crate) fn keys(&self) -> impl Iterator<Item = &Key> + Clone {
        std::iter::once(&self.first).chain(&self.rest)
    }

    #[inline]
    pub(crate) fn key(&self, at: usize) -> &Key {
        self.rest.get(at.wrapping_sub(1)).unwrap_or(&self.first)
    }

    /// How many steps `qualified` holds.
    pub(crate) fn qualified_steps(&self) -> usize {
        if let Base::Qualified { steps, .. } = self.base { steps as usize } else { 0 }
    }
}
