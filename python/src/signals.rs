//! Lets Ctrl-C, and other threads, in during a long evaluation.

use std::cell::Cell;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::pending;

/// Taking the GIL back may take Python's switch interval of 5 ms, so this is several times that.
const INTERVAL: Duration = Duration::from_millis(25);

thread_local! {
    static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Whether the evaluation must end, as it must once a signal handler has raised an exception.
pub(crate) fn is_interrupted() -> bool {
    if LAST_LOOK.get().is_none_or(|last| last.elapsed() >= INTERVAL) {
        // Nothing is to be done while the interpreter shuts down.
        Python::try_attach(|py| {
            py.detach(|| ());
            py.check_signals().unwrap_or_else(pending::raise);
        });
        LAST_LOOK.set(Some(Instant::now()));
    }
    pending::is_raised()
}
