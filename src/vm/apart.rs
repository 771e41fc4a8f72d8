//! Gives back what a loop round has built and nothing keeps.
//!
//! Safe Rust cannot rewind an arena that values may point into. So once an evaluation has built much, each further
//! round runs on a machine of its own, in an arena of its own, and what it appends is copied out. Until then, which for
//! nearly all programs is to their end, a round pays one comparison for this.

use std::ops::Range;

use super::loops::{advance, mark, marked, tally};
use super::recover::{Escaped, Inherited};
use super::{DataTree, Exit, Machine};
use crate::bytecode::Instruction as I;
use crate::error::Error;
use crate::limits::Limit;
use crate::runtime::{Body, Carrier};
use crate::value::{Arena, Val};

/// Rounds go apart once one such part of the memory that was left has been taken.
const SHARE_OF_MEMORY: usize = 8;
/// Each machine within a machine takes native stack.
const DEEPEST: u8 = 3;
/// Copies may take this much more than has been given back. Beyond that, running apart does not pay.
const CREDIT: usize = 64 << 10;
/// So many of the innermost slots are searched for a value that needs no copy.
const MOST_KNOWN: usize = 32;
const STEPS_PER_ROUND: usize = 4;

/// The memory left at which rounds go apart, if `memory` is left now.
#[inline(always)]
pub(super) fn low_water(memory: usize) -> usize {
    memory - memory / SHARE_OF_MEMORY
}

/// What must be known of a loop to run its rounds apart.
struct Loop {
    slot: usize,
    steps: u8,
    /// It ends at the instruction that starts the next round.
    body: Range<usize>,
    /// The slot of the collection outside the body that it appends to.
    collection: Option<usize>,
    /// Whether that only counts its items.
    is_count: bool,
    /// Whether a round can be run again, should its results be too large to copy.
    is_repeatable: bool,
}

/// How a round that ran apart has ended.
enum RoundEnd {
    /// At this instruction.
    Left(usize),
    /// It must be run again, in place.
    Undone,
}

impl From<Error> for Escaped {
    fn from(limit: Error) -> Self {
        Self(limit, None)
    }
}

impl<'a> Machine<'a> {
    /// Lets rounds run in place again, until as much more has been built.
    pub(super) fn relax(&mut self) {
        self.low_water = low_water(self.cx.memory_left());
    }

    /// Goes on with the loop whose next round starts at `pc`, until the loop is left or running apart does not pay.
    /// A fault gets its help only if `needs_help`, since that takes running its round again.
    #[cold]
    pub(super) fn run_apart<S: DataTree + 'a>(
        &mut self,
        frame: &mut [Val<'a>],
        needs_help: bool,
        put_off: Inherited<'_, 'a>,
    ) -> Result<(), Escaped> {
        let Some(plan) = self.plan() else {
            self.relax();
            return Ok(());
        };
        let (span, mut allowance) = (self.chunk.sites[self.pc].span, CREDIT);
        let placed = |Escaped(error, guard)| Escaped(error.at(span), guard);
        while self.pc == plan.body.end {
            let (slots, guard) = (&mut frame[plan.slot..], self.chunk.sites[self.pc].guard);
            if !advance::<S>(slots) && !self.put_other(slots).map_err(|error| placed(Escaped(error, guard)))? {
                self.pc += 1;
                break;
            }
            match self.round::<S>(frame, &plan, &mut allowance, needs_help, put_off).map_err(placed)? {
                RoundEnd::Left(pc) => self.pc = pc,
                RoundEnd::Undone => self.pc = plan.body.start,
            }
        }
        Ok(())
    }

    /// `None` if the loop at `pc` must run in place.
    fn plan(&self) -> Option<Loop> {
        let (I::LoopNext { slot, steps, target } | I::LoopSeek { slot, steps, target }) = self.chunk.code[self.pc]
        else {
            return None;
        };
        let (body, mut own) = (target as usize..self.pc, ahash::AHashSet::new());
        let (mut collection, mut is_repeatable, mut appends_only_elements) = (None, true, true);
        let mut is_count = false;
        for instruction in &self.chunk.code[body.clone()] {
            match *instruction {
                I::CollectStart { slot } => _ = own.insert(slot),
                I::Append { slot: to } | I::AppendSlot { slot: to, .. } | I::Tally { slot: to }
                    if !own.contains(&to) =>
                {
                    is_count = matches!(instruction, I::Tally { .. });
                    appends_only_elements &=
                        is_count || matches!(*instruction, I::AppendSlot { item, .. } if item == slot);
                    if *collection.get_or_insert(usize::from(to)) != usize::from(to) {
                        return None;
                    }
                }
                I::Call { function, .. } => {
                    is_repeatable &= !matches!(self.chunk.functions[usize::from(function)].body, Body::Host(_));
                }
                _ => {}
            }
        }
        // Objects cannot be copied.
        let has_objects = self.cx.env.has_object_functions || self.data_has_objects;
        let may_need_repeat = has_objects && !appends_only_elements;
        let is_possible = self.depth < DEEPEST && self.trace.is_none() && (is_repeatable || !may_need_repeat);
        is_possible.then_some(Loop { slot: slot.into(), steps, body, collection, is_count, is_repeatable })
    }

    fn round<S: DataTree + 'a>(
        &mut self,
        frame: &mut [Val<'a>],
        plan: &Loop,
        allowance: &mut usize,
        needs_help: bool,
        put_off: Inherited<'_, 'a>,
    ) -> Result<RoundEnd, Escaped> {
        self.charge_rounds(1, plan.steps)?;
        self.cx.charge(STEPS_PER_ROUND + frame.len() / 8)?;
        let (scratch, written) = (Arena::default(), self.cx.out.len());
        let own_frame: &mut [Val<'_>] = scratch.alloc_slice_copy(frame);
        plan.collection.inspect(|slot| own_frame[*slot..slot + 2].fill(mark(0)));

        let mut own = Machine::new(self.chunk, self.cx.lend(&scratch));
        (own.pc, own.sp, own.rounds_left, own.depth) = (plan.body.start, self.sp, self.rounds_left, self.depth + 1);
        own.data_has_objects = self.data_has_objects;
        let outcome = own.recover::<S>(own_frame, Ok(Exit::Paused), plan.body.end, put_off);
        let given_back = self.cx.take_back(&mut own.cx);
        // The map in which to look for a near spelling cannot be copied either.
        if outcome.is_err() && own.cx.searched.is_some() && needs_help && plan.is_repeatable {
            self.cx.out.truncate(written);
            return Ok(RoundEnd::Undone);
        }
        let rounds_before = std::mem::replace(&mut self.rounds_left, own.rounds_left);
        outcome?;

        let Some(slot) = plan.collection else { return Ok(RoundEnd::Left(own.pc)) };
        if plan.is_count {
            tally(&mut frame[slot..], marked(&own_frame[slot + 1]));
            return Ok(RoundEnd::Left(own.pc));
        }
        let known = &frame[..plan.slot + 1];
        let mut carrier = Carrier {
            known: &known[known.len().saturating_sub(MOST_KNOWN)..],
            allowance: if plan.is_repeatable { allowance.saturating_add(given_back) } else { usize::MAX },
        };
        let mut end = frame[slot + 1];
        for item in &own.items[..marked(&own_frame[slot + 1])] {
            let Some(item) = carrier.carry(&mut self.cx, *item, 0)? else {
                if !plan.is_repeatable {
                    return Err(self.cx.exceeded(Limit::DataDepth).into());
                }
                self.cx.out.truncate(written);
                self.rounds_left = rounds_before;
                self.relax();
                return Ok(RoundEnd::Undone);
            };
            self.add_item(&mut end, item)?;
        }
        *allowance = carrier.allowance.min(self.cx.memory_left() / SHARE_OF_MEMORY + CREDIT);
        frame[slot + 1] = end;
        Ok(RoundEnd::Left(own.pc))
    }
}
