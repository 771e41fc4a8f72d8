//! `LoopSeek`: goes through a list of records without the dispatch loop, for as long as tests decide each round.

use std::ops::Range;

use super::quick::jump_if;
use super::{DataTree, Machine, loops};
use crate::bytecode::{Instruction as I, Predicate};
use crate::error::Result;
use crate::value::Val;

/// Rounds are charged afterwards, so only this many are done at a time.
const ROUNDS_PER_SEEK: usize = 1_024;

impl<'a> Machine<'a> {
    /// Does rounds of the loop in `slot`, whose instructions are `code`, and gives the instruction to go on with.
    #[inline(never)]
    pub(super) fn seek<S: DataTree + 'a>(
        &mut self,
        frame: &mut [Val<'a>],
        slot: usize,
        steps: u8,
        code: Range<usize>,
    ) -> Result<usize> {
        let (begun, mut entry) = (loops::marked(&frame[slot + 2]), code.start);
        if let Some(rest) = S::list_in(&frame[slot + 1]).and_then(|items| items.get(begun..)) {
            let done;
            (done, entry) = self.quick_rounds(frame, &rest[..rest.len().min(ROUNDS_PER_SEEK)], &code)?;
            frame[slot + 2] = loops::mark(begun + done);
            self.charge_rounds(done, steps)?;
        }
        if self.advance::<S>(&mut frame[slot..])? { self.charge_rounds(1, steps).map(|()| entry) } else { Ok(code.end) }
    }

    /// How many of `items` it has done, and how far the round of the next one has come.
    #[inline(always)]
    fn quick_rounds<S: DataTree>(
        &mut self,
        frame: &mut [Val<'a>],
        items: &'a [S],
        code: &Range<usize>,
    ) -> Result<(usize, usize)> {
        let (chunk, next_round) = (self.chunk, code.end - 1);
        let Some(&I::JumpIfTest { test, when, target }) = chunk.code.get(code.start) else {
            return Ok((0, code.start));
        };
        let Predicate { path: Some(path), shortcut, .. } = &chunk.tests[usize::from(test)] else {
            return Ok((0, code.start));
        };
        // One way out of the first test leads straight to the next round, and the other to `onward`.
        let (skips_on, onward) =
            if target as usize == next_round { (when, code.start + 1) } else { (!when, target as usize) };
        for (done, item) in items.iter().enumerate() {
            let Some(record) = item.map() else { return Ok((done, code.start)) };
            let Some(holds) = S::follow(record, path).and_then(|value| value.passes(shortcut)) else {
                return Ok((done, code.start));
            };
            let mut pc = if holds == skips_on { continue } else { onward };
            while pc != next_round {
                pc = match chunk.code[..next_round].get(pc) {
                    Some(&I::JumpIfTest { test, when, target })
                        if let Some(Predicate { path: Some(other), shortcut, .. }) =
                            chunk.tests.get(usize::from(test))
                            && other.slot == path.slot
                            && let Some(holds) = S::follow(record, other).and_then(|value| value.passes(shortcut)) =>
                    {
                        jump_if(holds == when, target, pc + 1)
                    }
                    Some(&I::AppendSlot { slot, item }) if item == path.slot => {
                        self.add_item(&mut frame[usize::from(slot) + 1], S::map_as_val(record))?;
                        pc + 1
                    }
                    _ => return Ok((done, pc)),
                };
            }
        }
        Ok((items.len(), code.start))
    }
}
