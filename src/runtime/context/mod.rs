//! The state of one evaluation that operators and functions see, and the budgets that they charge.

mod arena;
mod host;
mod object;
mod output;
mod scratch;

pub(crate) use host::guarded;
pub(crate) use object::Reply;
pub(crate) use scratch::Carrier;

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Instant, SystemTime};

use super::Zone;
use super::regex::RecentRegexes;
use crate::error::{Error, Result, error};
use crate::limits::{Bounds, Limit};
use crate::value::{Arena, Timestamp, Val};

/// Charges aim at no more than 20 ns of work a step. This many bytes can be copied, compared or searched in one.
const BYTES_PER_STEP: usize = 16;
/// Steps between two looks at the deadline and the cancel flag.
const STEPS_PER_POLL: usize = 10_000;
/// With more digits than a `u64` holds, rounding to a double may need long arithmetic.
const QUICK_DIGITS: usize = 19;
const STEPS_PER_LONG_DOUBLE: usize = 1_000;

pub(crate) type Clock = Arc<dyn Fn() -> SystemTime + Send + Sync>;
pub(crate) type Interrupt = Arc<dyn Fn() -> bool + Send + Sync>;

/// What is the same in every evaluation of a program.
pub(crate) struct Environment {
    pub(crate) bounds: Bounds,
    pub(crate) zone: Zone,
    pub(crate) clock: Option<Clock>,
    /// Whether a host function may return an object.
    pub(crate) has_object_functions: bool,
    pub(crate) interrupt: Option<Interrupt>,
}

/// What the host gives one evaluation besides its data.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Controls<'a> {
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel: Option<&'a AtomicBool>,
    pub(crate) now: Option<SystemTime>,
    pub(crate) state: Option<HostState<'a>>,
}

/// What the host's functions share in one evaluation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HostState<'a>(pub(crate) &'a (dyn Any + Send + Sync));

// `Evaluation` is promised to be both, and only the host's own code looks inside.
impl UnwindSafe for HostState<'_> {}
impl RefUnwindSafe for HostState<'_> {}

/// What few evaluations need, kept out of the way of the rest.
#[derive(Default)]
struct Memo {
    now: Option<i64>,
    regexes: RecentRegexes,
}

pub(crate) struct Context<'a> {
    arena: &'a Arena,
    pub(crate) env: &'a Environment,
    controls: Option<&'a Controls<'a>>,
    /// Steps left until the next poll, and after that.
    fuel: usize,
    reserve: usize,
    memory: usize,
    /// The output. Its tail also serves as scratch space for building strings.
    pub(crate) out: String,
    /// The length that `out` may reach, and the limit that says so.
    out_end: usize,
    out_limit: Limit,
    /// The map that lacked a key, and the key. Help is worked out from them only if the error is not absorbed.
    pub(crate) searched: Option<(Val<'a>, &'a str)>,
    memo: Option<Box<Memo>>,
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub(crate) fn new(arena: &'a Arena, env: &'a Environment, controls: Option<&'a Controls<'a>>, out: String) -> Self {
        let steps = env.bounds.get(Limit::Steps);
        let fuel = if controls.is_some() { 0 } else { steps.min(STEPS_PER_POLL) };
        let reserve = steps - fuel;
        let (memory, out_end) = (env.bounds.get(Limit::MemoryBytes), out.len() + env.bounds.get(Limit::OutputBytes));
        let out_limit = Limit::OutputBytes;
        Self { arena, env, controls, fuel, reserve, memory, out, out_end, out_limit, searched: None, memo: None }
    }

    /// For work at compile time, which gets one `parts`th of the steps and the memory.
    pub(crate) fn with_share(arena: &'a Arena, env: &'a Environment, parts: usize) -> Self {
        let mut cx = Self::new(arena, env, None, String::new());
        cx.fuel = (cx.fuel + std::mem::take(&mut cx.reserve)) / parts;
        cx.memory /= parts;
        cx
    }

    #[cold]
    pub(crate) fn exceeded(&self, limit: Limit) -> Error {
        Error::exceeded(limit, &self.env.bounds)
    }

    #[inline(always)]
    pub(crate) fn charge(&mut self, steps: usize) -> Result<()> {
        match self.fuel.checked_sub(steps) {
            Some(left) => {
                self.fuel = left;
                Ok(())
            }
            None => self.refuel(steps),
        }
    }

    #[cold]
    fn refuel(&mut self, steps: usize) -> Result<()> {
        self.poll()?;
        if self.env.interrupt.as_ref().is_some_and(|is_interrupted| is_interrupted()) {
            return Err(error!(Limit, "the evaluation was interrupted"));
        }
        // What cannot be paid for leaves nothing, so that work at compile time, which goes on, stays bounded.
        let left = (std::mem::take(&mut self.fuel) + std::mem::take(&mut self.reserve))
            .checked_sub(steps)
            .ok_or_else(|| self.exceeded(Limit::Steps))?;
        self.fuel = left.min(STEPS_PER_POLL);
        self.reserve = left - self.fuel;
        Ok(())
    }

    /// Fails if the host has cancelled the evaluation or its deadline has passed.
    #[inline]
    pub(crate) fn poll(&self) -> Result<()> {
        let Some(controls) = self.controls else { return Ok(()) };
        if controls.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(error!(Limit, "the evaluation was cancelled"))
        } else if controls.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(error!(Limit, "the evaluation passed its deadline"))
        } else {
            Ok(())
        }
    }

    /// Charges for copying, comparing or searching `bytes`.
    #[inline(always)]
    pub(crate) fn charge_scan(&mut self, bytes: usize) -> Result<()> {
        self.charge(bytes / BYTES_PER_STEP)
    }

    /// Charges for memory that is about to be allocated.
    #[inline]
    pub(crate) fn charge_memory(&mut self, bytes: usize) -> Result<()> {
        self.memory = self.memory.checked_sub(bytes).ok_or_else(|| self.exceeded(Limit::MemoryBytes))?;
        self.charge_scan(bytes)
    }

    /// Runs `work`, whose memory is free again when it ends.
    pub(crate) fn with_temporary_memory<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.memory;
        let outcome = work(self);
        self.memory = before;
        outcome
    }

    /// Runs `work`, which takes `bytes` only until it ends. Whatever else it builds stays charged.
    pub(crate) fn with_scratch<T>(&mut self, bytes: usize, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.charge_memory(bytes)?;
        let outcome = work(self);
        self.memory += bytes;
        outcome
    }

    /// The depth of what is inside a list, a map or an optional at `depth`.
    #[inline]
    pub(crate) fn deeper(&self, depth: usize) -> Result<usize> {
        if depth < self.env.bounds.get(Limit::DataDepth) { Ok(depth + 1) } else { Err(self.exceeded(Limit::DataDepth)) }
    }

    /// The present in Unix seconds, which stands still during an evaluation.
    pub(crate) fn now(&mut self) -> Result<i64> {
        let memo = self.memo.get_or_insert_default();
        if let Some(now) = memo.now {
            return Ok(now);
        }
        let given = self.controls.and_then(|controls| controls.now);
        let time = given.unwrap_or_else(|| self.env.clock.as_ref().map_or_else(SystemTime::now, |clock| clock()));
        Ok(*memo.now.insert(Timestamp::from_system_time(time)?.seconds))
    }

    /// The double that `text` spells. The caller has charged for reading its bytes.
    pub(crate) fn parse_double(&mut self, text: &str) -> Result<Option<f64>> {
        let Ok(number) = text.parse() else { return Ok(None) };
        let mut digits = text.bytes().take_while(|byte| !byte.is_ascii_alphabetic()).filter(u8::is_ascii_digit);
        if text.len() > QUICK_DIGITS && digits.any(|digit| digit != b'0') && digits.nth(QUICK_DIGITS - 1).is_some() {
            self.charge(STEPS_PER_LONG_DOUBLE)?;
        }
        Ok(Some(number))
    }

    /// The patterns that this evaluation has compiled.
    pub(super) fn recent_regexes(&mut self) -> &mut RecentRegexes {
        &mut self.memo.get_or_insert_default().regexes
    }
}
