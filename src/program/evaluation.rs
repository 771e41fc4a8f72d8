//! One evaluation with controls of its own.

use std::any::Any;
use std::sync::atomic::AtomicBool;
use std::time::{Instant, SystemTime};

use super::Program;
use crate::data::Data;
use crate::error::Error;
use crate::runtime::{Controls, HostState};
use crate::value::Value;

/// A [`Program`] with a deadline, a cancel flag, a fixed present or state for host functions; see [`Program::evaluation`].
///
/// The deadline and the flag are looked at when the evaluation starts, after each call of the host's code, and every 10,000
/// steps. Either ends it with an error of kind [`Limit`](crate::ErrorKind::Limit).
///
/// ```
/// use std::time::{Duration, Instant};
/// use polyexpr::{Dialect, Engine, Value};
///
/// let program = Engine::new().compile(Dialect::Cel, "[1, 2, 3].all(n, n > 0)")?;
/// assert!(program.evaluation().deadline(Instant::now() + Duration::from_secs(5)).test(&Value::NULL)?);
/// # Ok::<(), polyexpr::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Evaluation<'a> {
    program: &'a Program,
    controls: Controls<'a>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self { program, controls: Controls::default() }
    }

    /// Stops the evaluation once `deadline` has passed.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.controls.deadline = Some(deadline);
        self
    }

    /// Stops the evaluation once `flag` is set, from any thread.
    pub fn cancel_flag(mut self, flag: &'a AtomicBool) -> Self {
        self.controls.cancel = Some(flag);
        self
    }

    /// Has the date functions take `now` as the present, in place of the engine's clock.
    pub fn now(mut self, now: SystemTime) -> Self {
        self.controls.now = Some(now);
        self
    }

    /// Gives `state` to the host functions that have a [`State`](crate::State) parameter of its type.
    pub fn state(mut self, state: &'a (impl Any + Send + Sync)) -> Self {
        self.controls.state = Some(HostState(state));
        self
    }

    /// As [`Program::eval`].
    ///
    /// # Errors
    /// As there, and if the evaluation is stopped.
    pub fn eval(&self, data: &impl Data) -> Result<Value, Error> {
        self.program.0.eval(data.input(), Some(&self.controls))
    }

    /// As [`Program::test`].
    ///
    /// # Errors
    /// As there, and if the evaluation is stopped.
    pub fn test(&self, data: &impl Data) -> Result<bool, Error> {
        self.program.0.test(data.input(), Some(&self.controls))
    }

    /// As [`Program::render`].
    ///
    /// # Errors
    /// As there, and if the evaluation is stopped.
    pub fn render(&self, data: &impl Data) -> Result<String, Error> {
        let mut out = String::new();
        self.render_to(data, &mut out).map(|()| out)
    }

    /// As [`Program::render_to`].
    ///
    /// # Errors
    /// As there, and if the evaluation is stopped.
    pub fn render_to(&self, data: &impl Data, out: &mut String) -> Result<(), Error> {
        self.program.0.render_to(data.input(), Some(&self.controls), out)
    }
}
