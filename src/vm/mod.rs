//! The stack VM.
//!
//! Values on the stack are `Copy` and borrow from the data, the chunk or the arena. The frame lies on the native stack
//! unless it is large, and the arena allocates on first use, so a scalar rule allocates nothing.

mod apart;
mod execute;
mod loops;
mod objects;
pub(crate) mod opening;
mod paths;
mod quick;
mod recover;
mod seek;
mod trace;
mod tree;

use paths::Missed;
use smallvec::SmallVec;
pub(crate) use trace::{Trace, Traced};
pub(crate) use tree::DataTree;

use crate::bytecode::{Chunk, DATA_SLOT, PLAIN_DATA_SLOT};
use crate::error::{Error, Result, error};
use crate::limits::Limit;
use crate::runtime::Context;
use crate::value::{Type, Val};

/// This many items of collections are gathered without allocating.
const FEW_ITEMS: usize = 16;

/// The variables of one evaluation.
pub(crate) trait Root<'a> {
    /// `None` if it is no map.
    fn variables(&self) -> Option<Val<'a>>;
    fn ty(&self) -> Type;
    /// Whether it is sure that no key has a dot.
    fn has_plain_keys(&self) -> bool;
}

impl<'a, S: DataTree> Root<'a> for &'a S {
    #[inline(always)]
    fn variables(&self) -> Option<Val<'a>> {
        self.map().map(S::map_as_val)
    }

    #[cold]
    fn ty(&self) -> Type {
        S::as_val(self).ty()
    }

    #[inline(always)]
    fn has_plain_keys(&self) -> bool {
        S::has_plain_keys(self)
    }
}

/// Data that has been loaded, and whether it is an object whose keys are plain.
pub(crate) struct Loaded<'a>(pub(crate) Val<'a>, pub(crate) bool);

impl<'a> Root<'a> for Loaded<'a> {
    fn variables(&self) -> Option<Val<'a>> {
        Some(self.0).filter(|data| data.ty() == Type::Map)
    }

    fn ty(&self) -> Type {
        self.0.ty()
    }

    fn has_plain_keys(&self) -> bool {
        if let Val::Object(..) = self.0 { self.1 } else { self.0.has_plain_keys() }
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
    /// It has come to the end of the code that it was to run.
    Paused,
    /// It is about to start a round of a loop, and memory is running low.
    Crowded,
}

/// Why an instruction has failed.
enum Stop {
    Error(Error),
    /// A path has missed a key; see [`Machine::missed`].
    Missed,
}

impl From<Error> for Stop {
    #[inline(always)]
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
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
    /// Where execution starts or has stopped. While it runs this is in a register.
    pub(crate) pc: usize,
    /// The top of the stack. In a register, it would have the compiler work out an operand's address before every
    /// instruction, though most have none.
    sp: usize,
    rounds_left: usize,
    /// With less memory left than this, rounds run apart.
    low_water: usize,
    /// How many machines this one runs a round within.
    depth: u8,
    pub(crate) data_has_objects: bool,
    /// The items of the lists and maps that are being collected.
    items: SmallVec<[Val<'a>; FEW_ITEMS]>,
    missed: Option<Missed<'a>>,
    pub(crate) trace: Option<Box<Trace<'a>>>,
}

impl<'a> Machine<'a> {
    #[inline(always)]
    pub(crate) fn new(chunk: &'a Chunk, cx: Context<'a>) -> Self {
        let (rounds_left, low_water) = (cx.env.bounds.get(Limit::Iterations), apart::low_water(cx.memory_left()));
        Self {
            chunk,
            cx,
            pc: 0,
            sp: chunk.stack_base,
            rounds_left,
            low_water,
            depth: 0,
            data_has_objects: false,
            items: SmallVec::new(),
            missed: None,
            trace: None,
        }
    }

    /// Runs the program, and gives its answer to `finish` or its error, which has a span but is not located, to `fail`.
    ///
    /// What `finish` gives is returned untouched, so that it is written once, where the caller wants it.
    #[inline(always)]
    pub(crate) fn run<S: DataTree + 'a, T>(
        &mut self,
        data: impl Root<'a>,
        finish: impl FnOnce(&mut Context<'a>, Answer<'_, 'a>) -> Result<T>,
        fail: impl FnOnce(&mut Context<'a>, Error) -> Error,
    ) -> Result<T> {
        let (mut small, mut medium, mut large);
        let frame: &mut [Val<'a>] = if self.chunk.frame_size <= 12 {
            small = [Val::Null; 12];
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
        let answer = match self.run_in::<S>(frame, data) {
            Ok(exit @ (Exit::False | Exit::True)) => Answer::Bool(matches!(exit, Exit::True)),
            Ok(Exit::Value) => Answer::Value(&frame[self.chunk.stack_base]),
            Ok(Exit::Output | Exit::Paused | Exit::Crowded) => Answer::Output,
            Err(error) => return Err(fail(&mut self.cx, error)),
        };
        finish(&mut self.cx, answer)
    }

    #[inline(always)]
    fn run_in<S: DataTree + 'a>(&mut self, frame: &mut [Val<'a>], data: impl Root<'a>) -> Result<Exit> {
        match data.variables() {
            Some(variables) => {
                frame[usize::from(DATA_SLOT)] = variables;
                if self.chunk.reads_plain_data && data.has_plain_keys() {
                    frame[usize::from(PLAIN_DATA_SLOT)] = variables;
                }
            }
            None => no_variables(data.ty(), &mut frame[usize::from(DATA_SLOT)])?,
        }
        self.cx.charge(self.chunk.steps)?;
        match self.execute::<S>(frame, usize::MAX) {
            Ok(exit @ (Exit::False | Exit::True | Exit::Value | Exit::Output)) => Ok(exit),
            unfinished => self.recover::<S>(frame, unfinished, usize::MAX, &[]).map_err(|escaped| escaped.0),
        }
    }
}

/// Null stands for no variables; other data that is not a map is a mistake.
#[cold]
fn no_variables(data: Type, slot: &mut Val<'_>) -> Result<()> {
    *slot = Val::BuiltMap(&[]);
    if data == Type::Null { Ok(()) } else { Err(error!(Type, "the data must be a map of variables, not {data}")) }
}
