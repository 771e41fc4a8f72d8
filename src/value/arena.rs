//! Where the values of one evaluation or one compilation live.

use std::any::Any;
use std::cell::OnceCell;
use std::ops::Deref;

use bumpalo::Bump;

/// A bump allocator, which runs no destructors, and a store for the few things that need theirs run.
#[derive(Default)]
pub(crate) struct Arena {
    bump: Bump,
    kept: OnceCell<Box<typed_arena::Arena<Box<dyn Any>>>>,
}

impl Arena {
    pub(crate) fn with_capacity(bytes: usize) -> Self {
        Self { bump: Bump::with_capacity(bytes), kept: OnceCell::new() }
    }

    /// Keeps `value` alive for as long as the arena.
    #[expect(clippy::expect_used, reason = "the box has just been made of a `T`")]
    pub(crate) fn keep<T: Any>(&self, value: T) -> &T {
        let kept: &dyn Any = &**self.kept.get_or_init(Box::default).alloc(Box::new(value));
        kept.downcast_ref().expect("a value has its own type")
    }
}

impl Deref for Arena {
    type Target = Bump;

    #[inline(always)]
    fn deref(&self) -> &Bump {
        &self.bump
    }
}
