//! A place for values that stay where they are while more are added.

use std::cell::{Cell, OnceCell};

/// So many need no allocation, which is enough for an everyday rule.
const INLINE: usize = 12;
const SMALLEST_BLOCK: usize = 120;

/// Unlike the usual arenas, it can be gone through while its values are borrowed. They may refer to the store.
pub(super) struct Store<'s, T> {
    inline: [OnceCell<T>; INLINE],
    first: Link<T>,
    last: Cell<Option<&'s Block<T>>>,
    /// The empty slots of the last block.
    free: Cell<&'s [OnceCell<T>]>,
    count: Cell<usize>,
}

type Link<T> = OnceCell<Box<Block<T>>>;

struct Block<T> {
    slots: Box<[OnceCell<T>]>,
    next: Link<T>,
}

impl<'s, T> Store<'s, T> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            inline: [const { OnceCell::new() }; INLINE],
            first: OnceCell::new(),
            last: Cell::new(None),
            free: Cell::new(&[]),
            count: Cell::new(0),
        }
    }

    #[inline(always)]
    pub(super) fn add(&'s self, value: T) -> &'s T {
        let at = self.count.replace(self.count.get() + 1);
        let slot = self.inline.get(at).unwrap_or_else(|| {
            let free = if self.free.get().is_empty() { self.grow() } else { self.free.get() };
            self.free.set(&free[1..]);
            &free[0]
        });
        // `get_or_init` would do this out of line.
        _ = slot.set(value);
        slot.get().expect("the slot has just been filled")
    }

    /// Blocks grow with the store, so the chain stays short enough to be dropped by recursion.
    #[cold]
    fn grow(&'s self) -> &'s [OnceCell<T>] {
        let slots = std::iter::repeat_with(OnceCell::new).take(SMALLEST_BLOCK.max(self.count.get() / 4)).collect();
        let link = self.last.get().map_or(&self.first, |last| &last.next);
        let block = link.get_or_init(|| Box::new(Block { slots, next: OnceCell::new() }));
        self.last.set(Some(block));
        &block.slots
    }

    pub(super) fn len(&self) -> usize {
        self.count.get()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        let blocks = std::iter::successors(self.first.get(), |block| block.next.get());
        self.inline.iter().chain(blocks.flat_map(|block| &block.slots)).map_while(OnceCell::get)
    }
}
