//! What compiling a pattern costs.

use crate::error::{Error, Result};
use crate::limits::Limit;
use crate::runtime::Context;

/// The most bytes that compiling may work with, and that its NFA may take, as shares of `memory_bytes`.
const SHARE_FOR_WORK: usize = 2;
const SHARE_FOR_NFA: usize = 8;

/// Charges for compiling, and keeps the sum. Memory is measured against the limit itself, not against what is left of
/// it, so whether a pattern compiles does not depend on when it is asked for.
pub(super) struct Meter<'c, 'a> {
    cx: &'c mut Context<'a>,
    steps: usize,
    bytes: usize,
}

impl<'c, 'a> Meter<'c, 'a> {
    pub(super) fn new(cx: &'c mut Context<'a>) -> Self {
        Self { cx, steps: 0, bytes: 0 }
    }

    /// The steps charged so far.
    pub(super) fn steps(&self) -> usize {
        self.steps
    }

    pub(super) fn charge(&mut self, steps: usize) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        self.cx.charge(steps)
    }

    /// Counts memory that may be needed until the pattern is compiled.
    pub(super) fn hold(&mut self, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > self.cx.env.bounds.get(Limit::MemoryBytes) / SHARE_FOR_WORK {
            return Err(self.cx.exceeded(Limit::MemoryBytes).with_help("compiling a regex may take half of it"));
        }
        Ok(())
    }

    pub(super) fn most_nfa_bytes(&self) -> usize {
        self.cx.env.bounds.get(Limit::MemoryBytes) / SHARE_FOR_NFA
    }

    pub(super) fn too_large(&self) -> Error {
        self.cx.exceeded(Limit::MemoryBytes).with_help("a compiled regex may take an eighth of it")
    }
}
