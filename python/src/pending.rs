//! What the evaluation on this thread has met, and cannot tell through the engine.

use std::cell::{Cell, RefCell};

use pyo3::prelude::*;

/// The most opaque values that an error describes.
const MOST_OPAQUES: usize = 3;

#[derive(Default)]
pub(crate) struct Pending {
    /// It ends the evaluation, whatever the source does about errors.
    pub(crate) exception: Option<PyErr>,
    /// What the latest opaque values are, since the engine calls them all `opaque`.
    pub(crate) opaques: Vec<String>,
}

thread_local! {
    /// Spares the usual evaluation a look at `PENDING`.
    static IS_ANY: Cell<bool> = const { Cell::new(false) };
    static PENDING: RefCell<Pending> = RefCell::default();
}

/// Has the evaluation end with `exception`, unless it is ending already.
pub(crate) fn raise(exception: PyErr) {
    if !is_raised() {
        IS_ANY.set(true);
        PENDING.with_borrow_mut(|pending| pending.exception = Some(exception));
    }
}

#[inline]
pub(crate) fn is_any() -> bool {
    IS_ANY.get()
}

pub(crate) fn is_raised() -> bool {
    IS_ANY.get() && PENDING.with_borrow(|pending| pending.exception.is_some())
}

pub(crate) fn note_opaque(description: String) {
    IS_ANY.set(true);
    PENDING.with_borrow_mut(|Pending { opaques, .. }| {
        opaques.retain(|earlier| *earlier != description);
        opaques.drain(..opaques.len().saturating_sub(MOST_OPAQUES - 1));
        opaques.push(description);
    });
}

/// Every call into the engine ends with this, so that nothing is left for the next.
pub(crate) fn take() -> Option<Pending> {
    IS_ANY.replace(false).then(|| PENDING.take())
}
