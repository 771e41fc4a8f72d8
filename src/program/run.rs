//! Runs the VM, and turns its answer into what the caller asked for.

use super::Compiled;
use crate::data::{DataKind, Input};
use crate::error::{Error, Result, error};
use crate::limits::Limit;
use crate::runtime::operators::lookup;
use crate::runtime::{Context, Controls};
use crate::value::{Arena, Load, Reads, Val, Value};
use crate::vm::opening::{self, Opening};
use crate::vm::{Answer, DataTree, Loaded, Machine};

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

    /// Runs a machine. Data that must be built first gets what `reads` gives. `finish` locates its own errors.
    #[inline(always)]
    pub(super) fn run<'a, T>(
        &'a self,
        machine: &mut Machine<'a>,
        data: Input<'a>,
        reads: impl FnOnce() -> &'a Reads,
        finish: impl FnOnce(&mut Context<'a>, Answer<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let fail = |cx: &mut Context<'a>, error| self.ending(cx, error);
        match data.0 {
            DataKind::Own(data) => machine.run::<Value, T>(data, finish, fail),
            DataKind::Json(data) => machine.run::<serde_json::Value, T>(data, finish, fail),
            DataKind::Other(data) => self.load_and_run(machine, data, reads(), finish),
        }
    }

    #[inline(never)]
    fn load_and_run<'a, T>(
        &'a self,
        machine: &mut Machine<'a>,
        data: &'a dyn Load,
        reads: &Reads,
        finish: impl FnOnce(&mut Context<'a>, Answer<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let mut loader = machine.cx.loader();
        let value = data.load(reads, &mut loader)?;
        machine.data_has_objects = loader.has_objects;
        machine.run::<Value, T>(Loaded(value, loader.has_plain_keys), finish, |cx, error| {
            if let Some((map, _)) = &mut cx.searched {
                *map = loader.with_all_keys(*map, data, reads);
            }
            self.ending(cx, error)
        })
    }

    /// Completes the error that ends an evaluation.
    #[cold]
    fn ending(&self, cx: &mut Context<'_>, error: Error) -> Error {
        self.locate(lookup::with_alternatives(cx, error))
    }

    /// An error with no place of its own belongs to the result, and so to the last instruction.
    #[cold]
    fn locate(&self, error: Error) -> Error {
        error.at(self.chunk.sites.last().map(|site| site.span).unwrap_or_default()).located_in(&self.chunk.sources)
    }

    /// Sets up a machine, and runs it from `pc`.
    #[inline(always)]
    fn finish<T>(
        &self,
        data: Input<'_>,
        controls: Option<&Controls<'_>>,
        pc: usize,
        finish: impl for<'a> FnOnce(&mut Context<'a>, Answer<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let arena = Arena::default();
        let mut machine = self.machine(&arena, controls, String::new());
        machine.pc = pc;
        self.run(&mut machine, data, || self.reads(), finish)
    }

    pub(super) fn eval(&self, data: Input<'_>, controls: Option<&Controls<'_>>) -> Result<Value> {
        match data.0 {
            DataKind::Own(tree) if self.opens(controls) => self.open_eval(tree, DataKind::Own),
            DataKind::Json(tree) if self.opens(controls) => self.open_eval(tree, DataKind::Json),
            _ => self.finish_eval(data, controls, 0),
        }
    }

    pub(super) fn test(&self, data: Input<'_>, controls: Option<&Controls<'_>>) -> Result<bool> {
        match data.0 {
            DataKind::Own(tree) if self.opens(controls) => self.open_test(tree, DataKind::Own),
            DataKind::Json(tree) if self.opens(controls) => self.open_test(tree, DataKind::Json),
            _ => self.finish_test(data, controls, 0),
        }
    }

    /// Only a machine looks at controls.
    #[inline(always)]
    fn opens(&self, controls: Option<&Controls<'_>>) -> bool {
        self.has_opening && controls.is_none()
    }

    #[inline(never)]
    fn open_eval<'a, S: DataTree>(&'a self, data: &'a S, kind: impl FnOnce(&'a S) -> DataKind<'a>) -> Result<Value> {
        let most = self.env.bounds.get(Limit::OutputBytes);
        let pc = match opening::run(&self.chunk, data) {
            Opening::Bool(holds) => return Ok(holds.into()),
            Opening::Found(_, value) if value.is_scalar_within(most) => return Ok(value.to_scalar()),
            Opening::Constant(_, value) if value.is_scalar_within(most) => return Ok(value.to_scalar()),
            Opening::Found(pc, _) | Opening::Constant(pc, _) | Opening::Unfinished(pc) => pc,
        };
        self.finish_eval(Input(kind(data)), None, pc)
    }

    #[inline(never)]
    fn open_test<'a, S: DataTree>(&'a self, data: &'a S, kind: impl FnOnce(&'a S) -> DataKind<'a>) -> Result<bool> {
        match opening::run(&self.chunk, data) {
            Opening::Bool(holds) => Ok(holds),
            Opening::Found(_, value) => self.truth.of(&value.as_val()).map_err(|error| self.locate(error)),
            Opening::Constant(pc, _) | Opening::Unfinished(pc) => self.finish_test(Input(kind(data)), None, pc),
        }
    }

    #[inline(never)]
    fn finish_eval(&self, data: Input<'_>, controls: Option<&Controls<'_>>, pc: usize) -> Result<Value> {
        self.finish(
            data,
            controls,
            pc,
            #[inline(always)]
            |cx, answer| self.owned(cx, answer),
        )
    }

    /// The answer as a [`Value`].
    #[inline(always)]
    pub(super) fn owned<'a>(&self, cx: &mut Context<'a>, answer: Answer<'_, 'a>) -> Result<Value> {
        match answer {
            Answer::Bool(holds) => Ok(holds.into()),
            Answer::Value(Val::Int(n)) => Ok((*n).into()),
            Answer::Value(Val::Double(x)) => Ok((*x).into()),
            Answer::Value(Val::Str(text)) if text.len() <= cx.env.bounds.get(Limit::OutputBytes) => Ok((*text).into()),
            Answer::Value(value) if let Some(scalar) = Value::from_scalar(value) => Ok(scalar),
            Answer::Value(value) => cx.export_result(*value).map_err(|error| self.locate(error)),
            Answer::Output => Ok(cx.out.as_str().into()),
        }
    }

    #[inline(never)]
    fn finish_test(&self, data: Input<'_>, controls: Option<&Controls<'_>>, pc: usize) -> Result<bool> {
        self.finish(data, controls, pc, |cx, answer| match answer {
            Answer::Bool(holds) => Ok(holds),
            Answer::Value(value) => self.truth.holds(cx, value).map_err(|error| self.locate(error)),
            Answer::Output => self.truth.of(&Val::Str(&cx.out)).map_err(|error| self.locate(error)),
        })
    }

    pub(super) fn render_to(&self, data: Input<'_>, controls: Option<&Controls<'_>>, out: &mut String) -> Result<()> {
        let (arena, length) = (Arena::default(), out.len());
        out.reserve(self.chunk.output_estimate);
        let mut machine = self.machine(&arena, controls, std::mem::take(out));
        // Dropped on a panic in the host's clock too, so the caller always gets the buffer back.
        let mut borrowed = Lent { machine: &mut machine, owner: out, keep: Some(length) };
        let rendered = self.run(
            borrowed.machine,
            data,
            || self.reads(),
            |cx, answer| {
                match answer {
                    Answer::Output => Ok(()),
                    Answer::Value(Val::Str(text)) => cx.write(text),
                    Answer::Value(other) => Err(not_text(other)),
                    Answer::Bool(holds) => Err(not_text(&Val::Bool(holds))),
                }
                .map_err(|error| self.locate(error))
            },
        );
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
