//! Paths into the data, with their keys prepared for searching.

use std::sync::atomic::{AtomicU32, Ordering};

use smol_str::SmolStr;

use crate::error::Span;
use crate::ir::{Base, Step};
use crate::runtime::operators::Lookup;
use crate::value::AsVal;
use crate::value::table::{Entry, Probe};

/// One step of a path.
pub(crate) struct Key {
    probe: Probe,
    /// Where the key has always been found. Records from one source often have their keys in one order.
    hint: AtomicU32,
    pub(crate) span: Span,
    pub(crate) name: SmolStr,
}

const NOT_FOUND_YET: u32 = u32::MAX;
/// A hint that misses costs more than one that hits saves, so it is given up for good. It is thus written twice at
/// most, and threads do not fight over it.
const VARIES: u32 = u32::MAX - 1;

impl Key {
    #[inline]
    pub(super) fn new(step: &Step<'_>) -> Self {
        Self {
            probe: Probe::new(step.name),
            hint: AtomicU32::new(NOT_FOUND_YET),
            span: step.span,
            name: step.name.into(),
        }
    }

    #[inline(always)]
    pub(crate) fn find<'v, V: AsVal>(&self, entries: &'v [Entry<V>]) -> Option<&'v V> {
        let hint = self.hint.load(Ordering::Relaxed);
        let guess = if hint == VARIES { self.probe.guess(entries) } else { hint as usize };
        match entries.get(guess) {
            Some(entry) if self.probe.is_surely(entry) => Some(&entry.value),
            _ => self.search(entries, guess),
        }
    }

    #[inline(never)]
    fn search<'v, V: AsVal>(&self, entries: &'v [Entry<V>], guess: usize) -> Option<&'v V> {
        let at = self.probe.position(entries, &self.name)?;
        match self.hint.load(Ordering::Relaxed) {
            NOT_FOUND_YET => self.hint.store(at as u32, Ordering::Relaxed),
            hint if hint != VARIES && at != guess => self.hint.store(VARIES, Ordering::Relaxed),
            _ => {}
        }
        entries.get(at).map(|entry| &entry.value)
    }
}

/// The first steps of a path into the data, if other paths or other rounds of a loop take them too.
/// The map that they lead to is found once.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prefix {
    /// 0 if there is none.
    pub(crate) steps: u16,
    /// The same for all paths with this prefix, and never 0.
    pub(crate) id: u16,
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
