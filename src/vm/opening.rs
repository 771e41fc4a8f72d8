//! Runs a program's opening tests before a machine is set up.
//!
//! Many rules are only tests of paths against constants. Those need no stack, no arena and no budget, and setting
//! these up would take longer than the rule. At the first instruction that needs more, the machine takes over.

use super::DataTree;
use super::quick::{Reach, Reader, Slots, jump_if};
use crate::bytecode::{Chunk, DATA_SLOT, Guard, Instruction as I, PLAIN_DATA_SLOT};
use crate::limits::{Bounds, Limit};
use crate::value::{Val, Value};

pub(crate) enum Opening<'a, S> {
    Bool(bool),
    /// The instruction at this position returns this value.
    Found(usize, &'a S),
    Constant(usize, &'a Value),
    /// The machine goes on from this instruction.
    Unfinished(usize),
}

/// Whether a program has an opening. That charges nothing, so the steps must suffice for all of the code.
pub(crate) fn applies(chunk: &Chunk, bounds: &Bounds) -> bool {
    use I::{JumpIfSlot, JumpIfTest, ReturnBool, ReturnConst, ReturnPath};
    chunk.steps <= bounds.get(Limit::Steps)
        && matches!(
            chunk.code.first(),
            Some(JumpIfTest { .. } | JumpIfSlot { .. } | ReturnBool { .. } | ReturnPath { .. } | ReturnConst { .. })
        )
}

/// The slots at the start of a frame, which hold the data.
struct DataSlots<'a, S: DataTree> {
    map: &'a S::Map,
    last_slot: u16,
}

impl<'a, S: DataTree> Slots<'a, S> for DataSlots<'a, S> {
    #[inline(always)]
    fn map(&self, slot: u16) -> Option<&'a S::Map> {
        (slot <= self.last_slot).then_some(self.map)
    }

    fn value(&self, _: u16) -> Option<&Val<'a>> {
        None
    }
}

#[inline(always)]
pub(crate) fn run<'a, S: DataTree>(chunk: &'a Chunk, data: &'a S) -> Opening<'a, S> {
    let Some(map) = data.map() else { return Opening::Unfinished(0) };
    let last_slot = if chunk.reads_plain_data && data.has_plain_keys() { PLAIN_DATA_SLOT } else { DATA_SLOT };
    let (frame, mut reader, mut pc) = (DataSlots::<S> { map, last_slot }, Reader::new(), 0);
    // A test that has lacked a key, and its guard. Unless a later one settles the answer, the machine does it again.
    let (mut missed, mut code): (Option<(usize, &Guard)>, _) = (None, chunk.code.as_slice());
    loop {
        let (holds, when, target) = match code.get(pc) {
            Some(&I::JumpIfTest { test, when, target }) => {
                (reader.answer(&chunk.tests[usize::from(test)], &frame), when, target)
            }
            Some(&I::JumpIfSlot { test, when, target }) => {
                (reader.answer_in_place(&chunk.tests[usize::from(test)], &frame), when, target)
            }
            Some(&I::Jump { target }) => (Some(true), true, target),
            Some(&I::ReturnBool { value }) => return Opening::Bool(value),
            Some(&I::ReturnPath { path })
                if let Reach::Found(value) = reader.follow(&chunk.paths[path as usize], &frame) =>
            {
                return Opening::Found(pc, value);
            }
            Some(&I::ReturnConst { constant }) => return Opening::Constant(pc, &chunk.constants[constant as usize]),
            None if missed.take_if(|(_, guard)| pc != guard.unsettled as usize).is_some() => {
                code = &chunk.code;
                continue;
            }
            _ => break,
        };
        if let Some(holds) = holds {
            pc = jump_if(holds == when, target, pc + 1);
        } else if let (None, Some(guard)) = (missed, guard_of_miss(chunk, pc, &frame)) {
            (missed, pc, code) = (Some((pc, guard)), guard.resume as usize, &chunk.code[..guard.end as usize]);
        } else {
            break;
        }
    }
    Opening::Unfinished(missed.map_or(pc, |(at, _)| at))
}

/// The guard that absorbs the fault of the test at `pc`, if that is sure to fail for an absent key.
#[inline(never)]
fn guard_of_miss<'a, S: DataTree + 'a>(chunk: &'a Chunk, pc: usize, frame: &DataSlots<'a, S>) -> Option<&'a Guard> {
    let (I::JumpIfTest { test, .. }, guard) = (chunk.code[pc], &chunk.guards[chunk.sites[pc].guard? as usize]) else {
        return None;
    };
    let reach = Reader::<S>::new().follow(chunk.tests[usize::from(test)].path()?, frame);
    (guard.binding.is_none() && matches!(reach, Reach::Missing)).then_some(guard)
}
