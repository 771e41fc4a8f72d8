//! Runs a program's opening tests before a machine is set up.
//!
//! Many rules are only tests of paths against constants. Those need no stack, no arena and no budget, and setting
//! these up would take longer than the rule. At the first instruction that needs more, the machine takes over.

use super::quick::{jump_if, try_compare};
use super::{DataTree, Root};
use crate::bytecode::{Chunk, Instruction as I, Path};
use crate::limits::{Bounds, Limit};
use crate::value::Value;

pub(crate) enum Opening {
    Bool(bool),
    Value(Value),
    /// The machine goes on from this instruction.
    Unfinished(usize),
}

/// Whether a program has an opening. That charges nothing, so the steps must suffice for all of the code.
pub(crate) fn applies(chunk: &Chunk, bounds: &Bounds) -> bool {
    use I::{JumpIfTest, ReturnBool, ReturnConst, ReturnPath, TryCompare};
    chunk.steps <= bounds.get(Limit::Steps)
        && matches!(
            chunk.code.first(),
            Some(JumpIfTest { .. } | TryCompare { .. } | ReturnBool { .. } | ReturnPath { .. } | ReturnConst { .. })
        )
}

#[inline(always)]
pub(crate) fn run<S: DataTree>(chunk: &Chunk, data: Root<'_>, bounds: &Bounds) -> Opening {
    let (Some(variables), mut pc) = (S::map_in(&data.value), 0) else { return Opening::Unfinished(0) };
    let read = |path: &Path| if path.slot < data.filled_slots { S::follow(variables, path) } else { None };
    loop {
        let result = match chunk.code.get(pc) {
            Some(&I::JumpIfTest { test, when, target }) => {
                let test = chunk.tests.get(usize::from(test));
                let holds = test.and_then(|test| read(test.path.as_ref()?)?.passes(&test.shortcut));
                let Some(holds) = holds else { return Opening::Unfinished(pc) };
                pc = jump_if(holds == when, target, pc + 1);
                continue;
            }
            Some(&I::TryCompare { length }) if let Some(next) = try_compare(chunk, pc + 1, length, read) => {
                pc = next;
                continue;
            }
            Some(&I::ReturnBool { value }) => return Opening::Bool(value),
            Some(&I::ReturnPath { path }) => {
                read(&chunk.paths[path as usize]).and_then(|value| value.owned_scalar(bounds.get(Limit::OutputBytes)))
            }
            Some(&I::ReturnConst { constant }) => {
                chunk.constants[constant as usize].owned_scalar(bounds.get(Limit::OutputBytes))
            }
            _ => None,
        };
        return result.map_or(Opening::Unfinished(pc), Opening::Value);
    }
}
