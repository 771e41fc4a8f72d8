//! The stack VM.
//!
//! Values on the stack are `Copy` and borrow from the data, the chunk or the arena. The frame lies on the native stack
//! unless it is large, and the arena allocates on first use, so a scalar rule allocates nothing.

mod execute;
mod loops;
pub(crate) mod opening;
mod paths;
mod quick;
mod recover;
mod seek;
mod trace;

pub(crate) use quick::DataTree;
pub(crate) use trace::{Outcome, Trace};

use crate::bytecode::{Chunk, DATA_SLOT, PLAIN_DATA_SLOT};
use crate::error::{Result, error};
use crate::limits::Limit;
use crate::runtime::Context;
use crate::value::Val;

/// The data of one evaluation.
pub(crate) struct Root<'a, S> {
    value: &'a S,
    /// How many slots at the start of the frame hold it.
    filled_slots: u16,
}

impl<S> Copy for Root<'_, S> {}
impl<S> Clone for Root<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, S: DataTree> Root<'a, S> {
    #[inline(always)]
    pub(crate) fn new(value: &'a S, chunk: &Chunk) -> Self {
        let is_plain = chunk.reads_plain_data && value.has_plain_keys();
        Self { value, filled_slots: 1 + if is_plain { PLAIN_DATA_SLOT } else { DATA_SLOT } }
    }
}

/// How a program ended.
#[derive(Clone, Copy)]
enum Exit {
    False,
    True,
    /// The result is at the base of the stack.
    Value,
    Output,
    /// It has only done one instruction, as asked.
    Paused,
}

/// The result of a program.
pub(crate) enum Answer<'v, 'a> {
    Bool(bool),
    Value(&'v Val<'a>),
    /// What it wrote to the context's output.
    Output,
}

pub(crate) struct Machine<'a> {
    chunk: &'a Chunk,
    pub(crate) cx: Context<'a>,
    /// Where execution starts or has stopped. While it runs these are in registers.
    pub(crate) pc: usize,
    sp: usize,
    rounds_left: usize,
    /// The items of the lists and maps that are being collected.
    items: Vec<Val<'a>>,
    pub(crate) trace: Option<Box<Trace<'a>>>,
}

impl<'a> Machine<'a> {
    #[inline(always)]
    pub(crate) fn new(chunk: &'a Chunk, cx: Context<'a>) -> Self {
        let rounds_left = cx.env.bounds.get(Limit::Iterations);
        Self { chunk, cx, pc: 0, sp: chunk.stack_base, rounds_left, items: Vec::new(), trace: None }
    }

    /// Runs the program, and gives its answer to `finish`. Errors have spans, but are not located yet.
    #[inline(always)]
    pub(crate) fn run<S: DataTree, T>(
        &mut self,
        data: Root<'a, S>,
        finish: impl FnOnce(&mut Context<'a>, Answer<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let (mut small, mut medium, mut large);
        let frame: &mut [Val<'a>] = if self.chunk.frame_size <= 8 {
            small = [Val::Null; 8];
            &mut small
        } else if self.chunk.frame_size <= 32 {
            medium = [Val::Null; 32];
            &mut medium
        } else {
            large = vec![Val::Null; self.chunk.frame_size];
            &mut large
        };
        // In a debug build, an operand beyond the computed depth is out of bounds.
        let frame = if cfg!(debug_assertions) { &mut frame[..self.chunk.frame_size] } else { frame };
        if let Some(variables) = data.value.map() {
            frame[usize::from(DATA_SLOT)] = S::map_as_val(variables);
            frame[usize::from(data.filled_slots - 1)] = S::map_as_val(variables);
        } else {
            frame[usize::from(DATA_SLOT)] = no_variables(data.value.as_val())?;
        }
        self.cx.charge(self.chunk.steps)?;
        let exit = match self.execute::<S, false>(frame) {
            Ok(exit) => exit,
            Err(error) => self.recover::<S>(frame, error)?,
        };
        let answer = match exit {
            Exit::False | Exit::True => Answer::Bool(matches!(exit, Exit::True)),
            Exit::Value => Answer::Value(&frame[self.chunk.stack_base]),
            Exit::Output | Exit::Paused => Answer::Output,
        };
        finish(&mut self.cx, answer)
    }
}

/// Null stands for no variables; other data that is not a map is a mistake.
#[cold]
fn no_variables(data: Val<'_>) -> Result<Val<'static>> {
    match data {
        Val::Null => Ok(Val::BuiltMap(&[])),
        _ => Err(error!(Type, "the data must be a map of variables, not {}", data.ty())),
    }
}
