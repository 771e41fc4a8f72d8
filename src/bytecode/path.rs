//! Paths into the data, with their keys prepared for searching.

use std::cell::Cell;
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
    /// Where the key was last found. Records of one kind mostly have their keys in the same order.
    hint: AtomicU32,
    pub(crate) span: Span,
    pub(crate) name: SmolStr,
}

const NO_HINT: u32 = u32::MAX;
/// Threads share hints, so a write on every miss would have them fight over the cache line when key orders vary.
/// The number is prime, so that the count does not fall in step with the keys of one program.
const MISSES_PER_WRITE: u16 = 1_021;

thread_local! {
    static MISSES: Cell<u16> = const { Cell::new(0) };
}

impl Key {
    #[inline]
    pub(super) fn new(step: &Step<'_>) -> Self {
        let exact_tag = Some(Tag::of_text(step.name)).filter(|tag| tag.is_exact()).unwrap_or(Tag::NONE);
        Self { exact_tag, hint: AtomicU32::new(NO_HINT), span: step.span, name: step.name.into() }
    }

    #[inline(always)]
    pub(crate) fn find<'v, V: AsVal>(&self, entries: &'v [Entry<V>]) -> Option<&'v V> {
        match entries.get(self.hint.load(Ordering::Relaxed) as usize) {
            Some(entry) if entry.tag == self.exact_tag => Some(&entry.value),
            _ => self.search(entries),
        }
    }

    #[inline(never)]
    fn search<'v, V: AsVal>(&self, entries: &'v [Entry<V>]) -> Option<&'v V> {
        let (tag, name) =
            if self.exact_tag == Tag::NONE { (Tag::of_text(&self.name), &*self.name) } else { (self.exact_tag, "") };
        let at = table::position(entries, tag, name)?;
        let misses = MISSES.replace((MISSES.get() + 1) % MISSES_PER_WRITE);
        let hint = self.hint.load(Ordering::Relaxed);
        if (misses == 0 || hint == NO_HINT) && hint != at as u32 {
            self.hint.store(at as u32, Ordering::Relaxed);
        }
        entries.get(at).map(|entry| &entry.value)
    }
}

/// A path of at least one step.
pub(crate) struct Path {
    pub(crate) first: Key,
    pub(crate) rest: Box<[Key]>,
    /// The slot that holds the base, for the quick way to read the path.
    pub(crate) slot: u16,
    pub(crate) lookup: Lookup,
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
