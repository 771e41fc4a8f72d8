//! Where the values of one evaluation or one compilation live.

use std::any::Any;
use std::cell::{Cell, OnceCell};
use std::ops::Deref;

use bumpalo::Bump;

/// A thread keeps no more memory than this between two arenas.
const MOST_SPARE_BYTES: usize = 256 << 10;

thread_local! {
    /// Asking the allocator takes as long as many a rule, so each arena leaves its memory for the next.
    static SPARE: Cell<Option<Box<Store>>> = const { Cell::new(None) };
}

/// A bump allocator, which runs no destructors, and a store for the few things that need theirs run.
///
/// Until it is used it is one word, and costs nothing to make or to drop.
#[derive(Default)]
pub(crate) struct Arena(OnceCell<Box<Store>>);

#[derive(Default)]
struct Store {
    bump: Bump,
    kept: OnceCell<typed_arena::Arena<Box<dyn Any>>>,
}

impl Arena {
    #[inline(always)]
    fn store(&self) -> &Store {
        self.0.get_or_init(|| SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default())
    }

    /// Keeps `value` alive for as long as the arena.
    #[expect(clippy::expect_used, reason = "the box has just been made of a `T`")]
    pub(crate) fn keep<T: Any>(&self, value: T) -> &T {
        let kept: &dyn Any = &**self.store().kept.get_or_init(Default::default).alloc(Box::new(value));
        kept.downcast_ref().expect("a value has its own type")
    }
}

impl Deref for Arena {
    type Target = Bump;

    #[inline(always)]
    fn deref(&self) -> &Bump {
        &self.store().bump
    }
}

impl Drop for Arena {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(store) = self.0.take() {
            give_back(store);
        }
    }
}

#[inline(never)]
fn give_back(mut store: Box<Store>) {
    if store.kept.get().is_some() {
        store.kept = OnceCell::new();
    }
    store.bump.reset();
    if store.bump.allocated_bytes() <= MOST_SPARE_BYTES {
        _ = SPARE.try_with(|spare| spare.set(Some(store)));
    }
}
