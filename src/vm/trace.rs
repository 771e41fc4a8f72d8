//! Records the value of each sub-expression. Only code generated for `explain` has the instructions that call this.

use super::Machine;
use crate::error::Error;
use crate::value::Val;

/// How a sub-expression came out the last time that it was run.
#[derive(Clone, Default)]
pub(crate) enum Traced<'a> {
    #[default]
    NotRun,
    /// It was entered and not left. The error is given for the sub-expression that raised it.
    Failed(Option<Error>),
    Value(Val<'a>),
}

pub(crate) struct Trace<'a> {
    /// For each probe, its outcome and how often it was run.
    pub(crate) probes: Vec<(Traced<'a>, usize)>,
    /// The probes that have been entered and not left, innermost last.
    open: Vec<u32>,
}

impl Trace<'_> {
    pub(crate) fn new(probes: usize) -> Self {
        Self { probes: vec![Default::default(); probes], open: Vec::new() }
    }
}

impl<'a> Machine<'a> {
    /// Notes that a probe is entered, or is left with a `value`.
    #[cold]
    pub(super) fn note(&mut self, probe: u32, value: Option<&Val<'a>>) {
        let Some(trace) = &mut self.trace else { return };
        let probes = &self.chunk.probes;
        // An absorbed fault leaves probes open.
        while trace.open.pop_if(|open| probes[*open as usize].depth >= probes[probe as usize].depth).is_some() {}
        let (outcome, runs) = &mut trace.probes[probe as usize];
        *outcome = value.map_or(Traced::Failed(None), |value| Traced::Value(*value));
        if value.is_none() {
            *runs += 1;
            trace.open.push(probe);
        }
    }

    pub(super) fn note_fault(&mut self, error: &Error) {
        if let Some(trace) = &mut self.trace
            && let Some(&innermost) = trace.open.last()
        {
            trace.probes[innermost as usize].0 = Traced::Failed(Some(error.clone()));
        }
    }
}
