//! What happens after a fault: it is absorbed, or it ends the evaluation.
//!
//! A fault under a [`Guard`] is set aside, and execution goes on with the operator's next operand, as far as the end of
//! the operator's code. Where it comes out tells whether an operand settled the answer or the fault stands. All ways
//! out of an operator lead forward, so the bounds check on the code is all that is needed to watch for them.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::paths::Missed;
use super::{DataTree, Exit, Machine, Stop};
use crate::bytecode::{Guard, Instruction};
use crate::error::{Error, ErrorKind, Result};
use crate::value::Val;

/// What a worded fault costs besides the length of its message, and what an absent key costs.
const STEPS_PER_ERROR: usize = 40;
const STEPS_PER_MISS: usize = 8;

#[derive(Clone)]
enum PendingFault<'a> {
    Missed(Missed<'a>),
    /// With the map that lacked a key, and the key, if that is the cause.
    Worded(Error, Option<(Val<'a>, &'a str)>),
}

/// A fault that nothing in the code that was run absorbs, and the guard beyond that code which may.
pub(super) struct Escaped(pub(super) Error, pub(super) Option<u32>);

/// The faults of bindings, which are raised where the binding is read.
#[derive(Default)]
pub(super) struct PutOff<'a> {
    by_slot: BTreeMap<u16, PendingFault<'a>>,
}

/// Those of the machines that a round runs within, innermost last.
pub(super) type Inherited<'o, 'a> = &'o [&'o PutOff<'a>];

/// The faults that have been set aside.
#[derive(Default)]
struct Aside<'a> {
    /// Of operators that are still running, outermost first.
    pending: SmallVec<[(&'a Guard, PendingFault<'a>); 2]>,
    put_off: PutOff<'a>,
}

impl<'a> Aside<'a> {
    /// Takes the innermost pending fault, if its operator's code does not hold `pc`.
    fn leave(&mut self, pc: usize) -> Option<(&'a Guard, PendingFault<'a>)> {
        if self.pending.last()?.0.covers(pc) { None } else { self.pending.pop() }
    }
}

impl<'a> Machine<'a> {
    /// Goes on from an `outcome` of `execute` that needs seeing to, until the program ends or gets to `end` or beyond.
    #[inline(never)]
    pub(super) fn recover<S: DataTree + 'a>(
        &mut self,
        frame: &mut [Val<'a>],
        mut outcome: Result<Exit, Stop>,
        end: usize,
        inherited: Inherited<'_, 'a>,
    ) -> Result<Exit, Escaped> {
        let mut aside = Aside::default();
        loop {
            match outcome {
                Err(stop) => {
                    let fault = self.fault(stop, &aside.put_off, inherited);
                    self.set_aside(&mut aside, frame, fault, self.chunk.sites[self.pc - 1].guard, end)?;
                }
                Ok(Exit::Paused) => {
                    while let Some((guard, fault)) = aside.leave(self.pc) {
                        if self.pc == guard.unsettled as usize {
                            self.set_aside(&mut aside, frame, fault, guard.outer, end)?;
                        }
                    }
                    if self.pc >= end {
                        return Ok(Exit::Paused);
                    }
                }
                Ok(Exit::Crowded) => {
                    let put_off = [inherited, &[&aside.put_off]].concat();
                    if let Err(Escaped(error, guard)) = self.run_apart::<S>(frame, aside.pending.is_empty(), &put_off) {
                        self.set_aside(&mut aside, frame, PendingFault::Worded(error, None), guard, end)?;
                    }
                }
                Ok(exit) => return Ok(exit),
            }
            outcome = self.execute::<S>(frame, aside.pending.last().map_or(end, |(guard, _)| guard.end as usize));
        }
    }

    /// The fault of the instruction before `pc`.
    #[inline]
    fn fault(&mut self, stop: Stop, own: &PutOff<'a>, inherited: Inherited<'_, 'a>) -> PendingFault<'a> {
        let put_off = |slot| inherited.iter().chain([&own]).rev().find_map(|faults| faults.by_slot.get(&slot).cloned());
        let fault = match (stop, self.missed.take(), self.chunk.code[self.pc - 1]) {
            (_, _, Instruction::Raise { slot }) if let Some(fault) = put_off(slot) => fault,
            (Stop::Missed, Some(missed), _) => PendingFault::Missed(missed),
            (Stop::Missed, None, _) => PendingFault::Worded(Error::new(ErrorKind::Missing, "a value is absent"), None),
            (Stop::Error(error), ..) => {
                PendingFault::Worded(error.at(self.chunk.sites[self.pc - 1].span), self.cx.searched.take())
            }
        };
        if self.trace.is_some() {
            let error = self.worded(fault.clone());
            self.cx.searched = None;
            self.note_fault(&error);
        }
        fault
    }

    #[cold]
    fn worded(&mut self, fault: PendingFault<'a>) -> Error {
        match fault {
            PendingFault::Missed(missed) => self.error_for(missed),
            PendingFault::Worded(error, searched) => {
                self.cx.searched = searched;
                error
            }
        }
    }

    /// Moves on to where `guard` resumes, unless that lies beyond `end`. Of two faults the first stands.
    #[inline]
    fn set_aside(
        &mut self,
        aside: &mut Aside<'a>,
        frame: &mut [Val<'a>],
        mut fault: PendingFault<'a>,
        index: Option<u32>,
        end: usize,
    ) -> Result<(), Escaped> {
        let steps = match fault {
            PendingFault::Worded(error, _) if error.kind() == ErrorKind::Limit => return Err(Escaped(error, None)),
            PendingFault::Worded(ref error, _) => STEPS_PER_ERROR + error.message().len() / 2,
            PendingFault::Missed(_) => STEPS_PER_MISS,
        };
        let guard = index.map(|index| &self.chunk.guards[index as usize]).filter(|guard| guard.end as usize <= end);
        let resume = guard.map_or(usize::MAX, |guard| guard.resume as usize);
        while let Some((_, earlier)) = aside.leave(resume) {
            fault = earlier;
        }
        let Some(guard) = guard else { return Err(Escaped(self.worded(fault), index)) };
        self.cx.charge(steps).map_err(|error| Escaped(error.at(self.chunk.sites[resume].span), None))?;
        if let Some(slot) = guard.binding {
            frame[usize::from(slot) + 1] = Val::Bool(true);
            aside.put_off.by_slot.insert(slot, fault);
        } else if aside.pending.last().is_none_or(|(last, _)| (last.start, last.end) != (guard.start, guard.end)) {
            aside.pending.push((guard, fault));
        }
        (self.pc, self.sp) = (resume, self.chunk.stack_base + guard.depth as usize);
        Ok(())
    }
}
