//! What happens after a fault: it is absorbed, or it ends the evaluation.
//!
//! A fault under a [`Guard`] is set aside, and execution goes on with the operator's next operand, one instruction at
//! a time. Where it leaves the operator's code tells whether an operand settled the answer or the fault stands.

use std::collections::BTreeMap;

use super::{DataTree, Exit, Machine};
use crate::bytecode::{Guard, Instruction};
use crate::error::{Error, ErrorKind, Result};
use crate::value::Val;

/// What a fault costs besides the length of its message.
const STEPS_PER_FAULT: usize = 40;

#[derive(Clone)]
struct Fault<'a> {
    error: Error,
    searched: Option<(Val<'a>, &'a str)>,
}

/// The faults that have been set aside.
#[derive(Default)]
struct Aside<'a> {
    /// Of operators that are still running, outermost first.
    pending: Vec<(&'a Guard, Fault<'a>)>,
    /// Of bindings, by slot.
    put_off: BTreeMap<u16, Fault<'a>>,
}

impl<'a> Machine<'a> {
    #[cold]
    #[inline(never)]
    pub(super) fn recover<S: DataTree + 'a>(&mut self, frame: &mut [Val<'a>], error: Error) -> Result<Exit> {
        let (mut aside, mut outcome) = (Aside::default(), Err(error));
        loop {
            match outcome {
                Err(error) => {
                    let site = self.chunk.sites[self.pc - 1];
                    let fault = match self.chunk.code[self.pc - 1] {
                        Instruction::Raise { slot } if let Some(fault) = aside.put_off.get(&slot) => fault.clone(),
                        _ => Fault { error: error.at(site.span), searched: self.cx.searched.take() },
                    };
                    self.note_fault(&fault.error);
                    self.set_aside(&mut aside, frame, fault, site.guard)?;
                }
                Ok(Exit::Paused) => {
                    while let Some((guard, fault)) = aside.pending.pop_if(|(guard, _)| !guard.covers(self.pc)) {
                        if self.pc == guard.unsettled as usize {
                            self.set_aside(&mut aside, frame, fault, guard.outer)?;
                        }
                    }
                }
                Ok(exit) => return Ok(exit),
            }
            outcome =
                if aside.pending.is_empty() { self.execute::<S, false>(frame) } else { self.execute::<S, true>(frame) };
        }
    }

    /// Moves on to where `guard` resumes, or gives the error that ends the evaluation. Of two faults the first stands.
    fn set_aside(
        &mut self,
        aside: &mut Aside<'a>,
        frame: &mut [Val<'a>],
        mut fault: Fault<'a>,
        guard: Option<u32>,
    ) -> Result<()> {
        if fault.error.kind() == ErrorKind::Limit {
            return Err(fault.error);
        }
        let guard = guard.map(|guard| &self.chunk.guards[guard as usize]);
        let resume = guard.map_or(usize::MAX, |guard| guard.resume as usize);
        while let Some((_, earlier)) = aside.pending.pop_if(|(abandoned, _)| !abandoned.covers(resume)) {
            fault = earlier;
        }
        let Some(guard) = guard else {
            self.cx.searched = fault.searched;
            return Err(fault.error);
        };
        self.cx
            .charge(STEPS_PER_FAULT + fault.error.message().len() / 2)
            .map_err(|error| error.at(self.chunk.sites[resume].span))?;
        if let Some(slot) = guard.binding {
            frame[usize::from(slot) + 1] = Val::Bool(true);
            aside.put_off.insert(slot, fault);
        } else if aside.pending.last().is_none_or(|(last, _)| (last.start, last.end) != (guard.start, guard.end)) {
            aside.pending.push((guard, fault));
        }
        (self.pc, self.sp) = (resume, self.chunk.stack_base + guard.depth as usize);
        Ok(())
    }
}
