//! Field names as Python strings. Making and hashing one takes several times as long as the lookup that it is for.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use pyo3::prelude::*;
use pyo3::types::PyString;

const SLOTS: usize = 1_024;
/// How many slots a name may be in.
const REACH: usize = 8;
/// Longer names are not kept.
const LONGEST: usize = 128;

/// The length of a name and its two ends, which are all of a short one.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Tag(usize, u64, u64);

impl Tag {
    const WHOLE: usize = 16;

    #[inline(always)]
    fn of(name: &[u8]) -> Self {
        let (head, tail) = if let (Some(head), Some(tail)) = (name.first_chunk(), name.last_chunk()) {
            (u64::from_le_bytes(*head), u64::from_le_bytes(*tail))
        } else if let (Some(head), Some(tail)) = (name.first_chunk(), name.last_chunk()) {
            (u32::from_le_bytes(*head).into(), u32::from_le_bytes(*tail).into())
        } else {
            (name.iter().fold(0, |bytes, byte| bytes << 8 | u64::from(*byte)), 0)
        };
        Self(name.len(), head, tail)
    }

    #[inline(always)]
    fn home(self) -> usize {
        let mixed = (self.1 ^ self.2.rotate_left(29) ^ self.0 as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed >> (u64::BITS - SLOTS.ilog2())) as usize
    }
}

struct Name {
    tag: Tag,
    text: Box<str>,
    string: Py<PyString>,
}

/// A table that is only added to, so that its strings can be borrowed while Python code runs.
pub(super) struct Names {
    slots: [OnceCell<Name>; SLOTS],
    is_full: Cell<bool>,
}

thread_local! {
    /// Each thread has its own, so that it needs no lock.
    static CURRENT: RefCell<Rc<Names>> = RefCell::new(Names::new());
}

impl Names {
    #[cold]
    #[inline(never)]
    fn new() -> Rc<Self> {
        Rc::new(Self { slots: [const { OnceCell::new() }; SLOTS], is_full: Cell::new(false) })
    }

    /// The table of this thread. A full one makes way for the names that are in use now.
    #[inline]
    pub(super) fn current() -> Rc<Self> {
        let current = |current: &RefCell<Rc<Self>>| {
            if current.borrow().is_full.get() {
                current.replace(Self::new());
            }
            current.borrow().clone()
        };
        CURRENT.try_with(current).unwrap_or_else(|_| Self::new())
    }

    /// The string for `name`, if it has been made.
    #[inline(always)]
    pub(super) fn get(&self, name: &str) -> Option<&Py<PyString>> {
        let tag = Tag::of(name.as_bytes());
        for slot in (tag.home()..).take(REACH) {
            let known = self.slots[slot % SLOTS].get()?;
            if known.tag == tag && (name.len() <= Tag::WHOLE || *known.text == *name) {
                return Some(&known.string);
            }
        }
        None
    }

    pub(super) fn get_or_make<'py>(&self, py: Python<'py>, name: &str) -> Bound<'py, PyString> {
        if let Some(string) = self.get(name) {
            return string.bind(py).clone();
        }
        let (tag, string) = (Tag::of(name.as_bytes()), PyString::new(py, name));
        if name.len() <= LONGEST {
            let mut slots = (tag.home()..).take(REACH).map(|slot| &self.slots[slot % SLOTS]);
            match slots.find(|slot| slot.get().is_none()) {
                Some(slot) => _ = slot.set(Name { tag, text: name.into(), string: string.clone().unbind() }),
                None => self.is_full.set(true),
            }
        }
        string
    }
}
