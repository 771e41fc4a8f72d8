//! Bounds evaluations within evaluations, which Python's recursion limit would let overflow the stack.

use std::cell::Cell;

use polyexpr::ErrorKind;
use pyo3::prelude::*;

use crate::errors;

/// The stack is measured, not the calls counted, since greenlets may leave many waiting on one thread.
const MOST_STACK_BYTES: usize = 1 << 20;

thread_local! {
    /// Where on the stack the outermost evaluation began.
    static OUTERMOST: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Lasts as long as one evaluation.
pub(crate) struct Nesting {
    is_outermost: bool,
}

impl Nesting {
    #[inline(always)]
    pub(crate) fn enter(py: Python<'_>) -> PyResult<Self> {
        let marker = 0_u8;
        let here = (&raw const marker).addr();
        match OUTERMOST.get() {
            None => {
                OUTERMOST.set(Some(here));
                Ok(Self { is_outermost: true })
            }
            Some(start) if start.abs_diff(here) <= MOST_STACK_BYTES => Ok(Self { is_outermost: false }),
            Some(_) => Err(errors::new(py, ErrorKind::Limit, "evaluations are nested too deeply")),
        }
    }
}

impl Drop for Nesting {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_outermost {
            OUTERMOST.set(None);
        }
    }
}
