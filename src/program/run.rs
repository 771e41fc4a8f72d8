//! Runs the VM, and turns its answer into what the caller asked for.

use super::Compiled;
use super::data::sealed::Variables;
use crate::error::{Error, Result, error};
use crate::runtime::{Context, Controls};
use crate::value::{Arena, AsVal, Val, Value};
use crate::vm::opening::{self, Opening};
use crate::vm::{Answer, DataTree, Machine, Root};

impl Compiled {
    /// `out` is what the output is appended to.
    #[inline(always)]
    pub(super) fn machine<'a>(
        &'a self,
        arena: &'a Arena,
        controls: Option<&'a Controls<'a>>,
        out: String,
    ) -> Machine<'a> {
        Machine::new(&self.chunk, Context::new(arena, &self.env, controls, out))
    }

    /// Runs a machine from the start.
    pub(super) fn run<'a, T>(
        &self,
        machine: &mut Machine<'a>,
        data: Variables<'a>,
        finish: impl FnOnce(&mut Context<'a>, Answer<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        match data {
            Variables::Own(data) => machine.run(Root::new(data, &self.chunk), finish),
            Variables::Json(data) => machine.run(Root::new(data, &self.chunk), finish),
        }
        .map_err(|error| self.locate(error))
    }

    /// An error with no place of its own belongs to the result, and so to the last instruction.
    #[cold]
    pub(super) fn locate(&self, error: Error) -> Error {
        error.at(self.chunk.sites.last().map(|site| site.span).unwrap_or_default()).located_in(&self.chunk.sources)
    }

    /// Sets up a machine, and runs it from `pc`.
    #[inline(never)]
    fn finish<S: DataTree, T>(
        &self,
        data: Root<'_, S>,
        controls: Option<&Controls<'_>>,
        pc: usize,
        finish: impl for<'a> FnOnce(&mut Context<'a>, Answer<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let arena = Arena::default();
        let mut machine = self.machine(&arena, controls, String::new());
        machine.pc = pc;
        machine.run(data, finish).map_err(|error| self.locate(error))
    }

    pub(super) fn eval(&self, data: Variables<'_>, controls: Option<&Controls<'_>>) -> Result<Value> {
        match data {
            Variables::Own(data) if self.opens(controls) => self.open_eval(data),
            Variables::Json(data) if self.opens(controls) => self.open_eval(data),
            Variables::Own(data) => self.finish(Root::new(data, &self.chunk), controls, 0, owned),
            Variables::Json(data) => self.finish(Root::new(data, &self.chunk), controls, 0, owned),
        }
    }

    pub(super) fn test(&self, data: Variables<'_>, controls: Option<&Controls<'_>>) -> Result<bool> {
        match data {
            Variables::Own(data) if self.opens(controls) => self.open_test(data),
            Variables::Json(data) if self.opens(controls) => self.open_test(data),
            Variables::Own(data) => self.finish_test(Root::new(data, &self.chunk), controls, 0),
            Variables::Json(data) => self.finish_test(Root::new(data, &self.chunk), controls, 0),
        }
    }

    /// Only a machine looks at controls.
    #[inline(always)]
    fn opens(&self, controls: Option<&Controls<'_>>) -> bool {
        self.has_opening && controls.is_none()
    }

    #[inline(never)]
    fn open_eval<S: DataTree>(&self, data: &S) -> Result<Value> {
        let data = Root::new(data, &self.chunk);
        match opening::run(&self.chunk, data, &self.env.bounds) {
            Opening::Bool(holds) => Ok(holds.into()),
            Opening::Value(value) => Ok(value),
            Opening::Unfinished(pc) => self.finish(data, None, pc, owned),
        }
    }

    #[inline(never)]
    fn open_test<S: DataTree>(&self, data: &S) -> Result<bool> {
        let data = Root::new(data, &self.chunk);
        match opening::run(&self.chunk, data, &self.env.bounds) {
            Opening::Bool(holds) => Ok(holds),
            Opening::Value(value) => self.truth.of(&value.as_val()).map_err(|error| self.locate(error)),
            Opening::Unfinished(pc) => self.finish_test(data, None, pc),
        }
    }

    fn finish_test<S: DataTree>(&self, data: Root<'_, S>, controls: Option<&Controls<'_>>, pc: usize) -> Result<bool> {
        self.finish(data, controls, pc, |cx, answer| match answer {
            Answer::Bool(holds) => Ok(holds),
            Answer::Value(value) => self.truth.of(value),
            Answer::Output => self.truth.of(&Val::Str(&cx.out)),
        })
    }

    pub(super) fn render_to(
        &self,
        data: Variables<'_>,
        controls: Option<&Controls<'_>>,
        out: &mut String,
    ) -> Result<()> {
        let (arena, length) = (Arena::default(), out.len());
        out.reserve(self.chunk.output_estimate);
        let mut machine = self.machine(&arena, controls, std::mem::take(out));
        // Dropped on a panic in the host's clock too, so the caller always gets the buffer back.
        let mut borrowed = Lent { machine: &mut machine, owner: out, keep: Some(length) };
        let rendered = self.run(borrowed.machine, data, |cx, answer| match answer {
            Answer::Output => Ok(()),
            Answer::Value(Val::Str(text)) => cx.write(text),
            Answer::Value(other) => Err(not_text(other)),
            Answer::Bool(holds) => Err(not_text(&Val::Bool(holds))),
        });
        borrowed.keep = borrowed.keep.filter(|_| rendered.is_err());
        rendered
    }
}

/// Gives the output back to its owner when it is dropped.
struct Lent<'l, 'a> {
    machine: &'l mut Machine<'a>,
    owner: &'l mut String,
    /// The length to cut it back to.
    keep: Option<usize>,
}

impl Drop for Lent<'_, '_> {
    fn drop(&mut self) {
        *self.owner = std::mem::take(&mut self.machine.cx.out);
        self.owner.truncate(self.keep.unwrap_or(usize::MAX));
    }
}

fn not_text(value: &Val<'_>) -> Error {
    error!(Type, "the result must be a string, not {}", value.ty())
}

/// The answer as a [`Value`].
#[inline(always)]
pub(super) fn owned<'a>(cx: &mut Context<'a>, answer: Answer<'_, 'a>) -> Result<Value> {
    match answer {
        Answer::Bool(holds) => Ok(holds.into()),
        Answer::Value(Val::Int(n)) => Ok((*n).into()),
        Answer::Value(value) if let Some(scalar) = Value::from_scalar(value) => Ok(scalar),
        Answer::Value(value) => cx.export_result(*value),
        Answer::Output => Ok(cx.out.as_str().into()),
    }
}
