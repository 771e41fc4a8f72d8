//! Sets up an engine.

use std::fmt;
use std::sync::Arc;
use std::time::SystemTime;

use super::{Cache, Engine, EngineState};
use crate::library::{Closure, HostFunction, HostFunctions};
use crate::limits::Limits;
use crate::runtime::{Clock, Interrupt};

const DEFAULT_CACHE_BYTES: usize = 64 << 20;

/// Sets up an [`Engine`]; see [`Engine::builder`].
#[derive(Clone, Default)]
#[must_use]
pub struct EngineBuilder {
    limits: Limits,
    functions: HostFunctions,
    clock: Option<Clock>,
    interrupt: Option<Interrupt>,
    cache_bytes: Option<usize>,
}

impl EngineBuilder {
    /// Changes limits for every program of the engine, on top of earlier calls.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = self.limits.then(&limits);
        self
    }

    /// Lets CEL, Invariant and EdgeHTX sources call `function` as `name(a, b)`, and the first two also as `a.name(b)`.
    /// The name may have dots, as `geo.distance` has.
    ///
    /// It takes the place of an earlier one of the same name, and of a built-in function with the same name and number
    /// of arguments; CEL's macros stay. It may hold state and may fail, and is never run at compile time. Its own time
    /// and memory are not limited.
    ///
    /// ```
    /// use polyexpr::{Dialect, Engine, Value};
    ///
    /// let engine = Engine::builder()
    ///     .function("repeat", |text: &str, times: Option<u64>| text.repeat(times.unwrap_or(2).min(10) as usize))
    ///     .function("port", |text: &str| text.parse::<u16>())
    ///     .build();
    /// assert_eq!(engine.compile(Dialect::Cel, "'ab'.repeat()")?.eval(&Value::NULL)?, "abab".into());
    /// assert!(engine.compile(Dialect::Cel, "port('http')")?.eval(&Value::NULL).is_err());
    /// # Ok::<(), polyexpr::Error>(())
    /// ```
    pub fn function<Parameters>(mut self, name: impl Into<String>, function: impl HostFunction<Parameters>) -> Self {
        self.functions.replace(name.into(), Closure::of(function));
        self
    }

    /// As [`function`](Self::function), but it hides nothing: it serves the arguments that the function with this name
    /// so far, built in or not, does not take.
    ///
    /// Of several overloads, the first that takes the arguments as they are is called, or else the first that takes
    /// them converted or as a `Value`.
    ///
    /// ```
    /// use polyexpr::{Dialect, Engine, Value};
    ///
    /// let engine = Engine::builder().overload("contains", |list: &[Value], item: &Value| list.contains(item)).build();
    /// assert!(engine.compile(Dialect::Cel, "[1, 2].contains(2) && 'abc'.contains('b')")?.test(&Value::NULL)?);
    /// # Ok::<(), polyexpr::Error>(())
    /// ```
    pub fn overload<Parameters>(mut self, name: impl Into<String>, function: impl HostFunction<Parameters>) -> Self {
        self.functions.overload(name.into(), Closure::of(function));
        self
    }

    /// Sets the clock of EdgeHTX's date functions. It is read at most once in an evaluation. Default: the system's.
    pub fn clock(mut self, clock: impl Fn() -> SystemTime + Send + Sync + 'static) -> Self {
        self.clock = Some(Arc::new(clock));
        self
    }

    /// Has every evaluation call `is_interrupted` about every 10,000 steps, on its own thread, and end with an error of
    /// kind [`Limit`](crate::ErrorKind::Limit) once that gives true.
    ///
    /// It is for a host that must run code to learn of a signal, as an interpreter must. Any other is served by
    /// [`Evaluation::cancel_flag`](crate::Evaluation::cancel_flag).
    pub fn interrupt(mut self, is_interrupted: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.interrupt = Some(Arc::new(is_interrupted));
        self
    }

    /// Bounds the memory of cached programs; the least useful go first. Default: 64 MiB.
    pub fn cache_bytes(mut self, bytes: usize) -> Self {
        self.cache_bytes = Some(bytes);
        self
    }

    /// Makes the engine.
    pub fn build(self) -> Engine {
        let cache = Cache::new(self.cache_bytes.unwrap_or(DEFAULT_CACHE_BYTES));
        let Self { limits, functions, clock, interrupt, .. } = self;
        Engine(Arc::new(EngineState { limits, functions, clock, interrupt, cache }))
    }
}

impl fmt::Debug for EngineBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EngineBuilder").field("limits", &self.limits).finish_non_exhaustive()
    }
}
