//! Runs a program's opening tests before a machine is set up.
//!
//! Many rules are only tests of paths against constants. Those need no stack, no arena and no budget, and setting
//! these up would take longer than the rule. At the first instruction that needs more, the machine takes over.

use super::quick::{Reach, Reader, jump_if};
use super::{DataTree, Root};
use crate::bytecode::{Chunk, Guard, Instruction as I};
use crate::limits::{Bounds, Limit};
use crate::value::{Val, Value};

pub(crate) enum Opening {
    Bool(bool),
    Value(Value),
    /// The machine goes on from this instruction.
    Unfinished(usize),
}

/// Whether a program has an opening. That charges nothing, so the steps must suffice for all of the code.
pub(crate) fn applies(chunk: &Chunk, bounds: &Bounds) -> bool {
    use I::{JumpIfTest, ReturnBool, ReturnConst, ReturnPath};
    chunk.steps <= bounds.get(Limit::Steps)
        && matches!(
            chunk.code.first(),
            Some(JumpIfTest { .. } | ReturnBool { .. } | ReturnPath { .. } | ReturnConst { .. })
        )
}

#[inline(always)]
pub(crate) fn run<'a, S: DataTree + 'a>(chunk: &'a Chunk, data: Root<'a>, bounds: &Bounds) -> Opening {
    if S::map_in(&data.value).is_none() {
        return Opening::Unfinished(0);
    }
    let (frame, mut reader) = ([data.value, if data.is_plain { data.value } else { Val::Null }], Reader::<S>::new());
    // After a test that lacked a key: that test, and its guard. Unless a later one settles the answer, the machine does it again.
    let (mut pc, mut missed): (_, Option<(usize, &Guard)>) = (0, None);
    loop {
        if let Some((at, guard)) = missed.take_if(|(_, guard)| !guard.covers(pc))
            && pc == guard.unsettled as usize
        {
            return Opening::Unfinished(at);
        }
        let result = match chunk.code.get(pc) {
            Some(&I::JumpIfTest { test, when, target }) if let Some(test) = chunk.tests.get(usize::from(test)) => {
                if let Some(holds) = reader.answer(test, &frame) {
                    pc = jump_if(holds == when, target, pc + 1);
                    continue;
                }
                if missed.is_none()
                    && let Some(guard) = chunk.sites[pc].guard.map(|guard| &chunk.guards[guard as usize])
                    && guard.binding.is_none()
                    && test.path().is_some_and(|path| reader.is_missing(path, &frame))
                {
                    (missed, pc) = (Some((pc, guard)), guard.resume as usize);
                    continue;
                }
                None
            }
            Some(&I::Jump { target }) => {
                pc = target as usize;
                continue;
            }
            Some(&I::ReturnBool { value }) => return Opening::Bool(value),
            Some(&I::ReturnPath { path }) => match reader.follow(&chunk.paths[path as usize], &frame) {
                Reach::Found(value) => value.owned_scalar(bounds.get(Limit::OutputBytes)),
                _ => None,
            },
            Some(&I::ReturnConst { constant }) => {
                chunk.constants[constant as usize].owned_scalar(bounds.get(Limit::OutputBytes))
            }
            _ => None,
        };
        return result.map_or(Opening::Unfinished(missed.map_or(pc, |(at, _)| at)), Opening::Value);
    }
}
