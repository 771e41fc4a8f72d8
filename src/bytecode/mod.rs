//! Bytecode: fixed-size instructions, and the tables that they refer to.

mod disassemble;
mod generate;
mod instruction;
mod operands;
mod path;

pub(crate) use generate::{Mode, generate};
pub(crate) use instruction::Instruction;
pub(crate) use operands::{IntTest, Literal, Place, Predicate, Shortcut};
pub(crate) use path::{Key, Path, Prefix};

use crate::error::{Error, Sources, Span};
use crate::runtime::Function;
use crate::value::Value;

/// A frame starts with the data, then the data again if its keys are sure to be plain names and null if not.
/// Local variables and the operand stack follow.
pub(crate) const DATA_SLOT: u16 = 0;
pub(crate) const PLAIN_DATA_SLOT: u16 = 1;
const FIRST_LOCAL_SLOT: u16 = 2;

/// A compiled program.
#[derive(Default)]
pub(crate) struct Chunk {
    pub(crate) code: Vec<Instruction>,
    /// One for each instruction. They are read only after a fault.
    pub(crate) sites: Vec<CodeSite>,
    pub(crate) constants: Vec<Value>,
    pub(crate) literals: Vec<Literal>,
    pub(crate) paths: Vec<Path>,
    pub(crate) tests: Vec<Predicate>,
    pub(crate) functions: Vec<Function>,
    pub(crate) faults: Vec<Error>,
    pub(crate) guards: Vec<Guard>,
    /// The sub-expressions that `Enter` and `Leave` refer to, outermost first.
    pub(crate) probes: Vec<Probe>,
    /// Roughly what the code and the tables hold, without their text.
    bytes: usize,
    pub(crate) stack_base: usize,
    pub(crate) frame_size: usize,
    /// The steps charged for running through the code once.
    pub(crate) steps: usize,
    /// The bytes to reserve for the output.
    pub(crate) output_estimate: usize,
    /// Whether it is worth finding out if [`PLAIN_DATA_SLOT`] can be filled.
    pub(crate) reads_plain_data: bool,
    /// The namespace of qualified names.
    pub(crate) container: Box<str>,
    pub(crate) sources: Sources,
}

#[derive(Clone, Copy)]
pub(crate) struct CodeSite {
    pub(crate) span: Span,
    /// The guard that takes a fault of the instruction.
    pub(crate) guard: Option<u32>,
}

/// Says where to go on after a fault in one operand of an absorbing `&&`, `||`, `all` or `exists`.
///
/// Absorption thus needs no instructions, and costs nothing until there is a fault.
#[derive(Clone, Copy)]
pub(crate) struct Guard {
    pub(crate) resume: u32,
    /// The operands on the stack there.
    pub(crate) depth: u32,
    /// The code of the whole operator.
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// Where that code goes when no operand has settled the answer. The fault then stands.
    pub(crate) unsettled: u32,
    /// The guard of the operator itself.
    pub(crate) outer: Option<u32>,
    /// If it guards the value of a binding instead: the slot. The fault then waits until that is read.
    pub(crate) binding: Option<u16>,
}

impl Guard {
    pub(crate) fn covers(&self, pc: usize) -> bool {
        (self.start as usize..self.end as usize).contains(&pc)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub(crate) span: Span,
    pub(crate) depth: usize,
}

impl Chunk {
    pub(crate) fn all_paths(&self) -> impl Iterator<Item = &Path> {
        let places = self.tests.iter().flat_map(|test| {
            std::iter::once(&test.subject).chain(if let Shortcut::Against(right) = &test.shortcut {
                Some(&**right)
            } else {
                None
            })
        });
        self.paths
            .iter()
            .chain(places.filter_map(|place| if let Place::Path(path) = place { Some(path) } else { None }))
    }

    fn all_paths_mut(&mut self) -> impl Iterator<Item = &mut Path> {
        let places = self.tests.iter_mut().flat_map(|Predicate { subject, shortcut, .. }| {
            std::iter::once(subject).chain(if let Shortcut::Against(right) = shortcut {
                Some(&mut **right)
            } else {
                None
            })
        });
        self.paths
            .iter_mut()
            .chain(places.filter_map(|place| if let Place::Path(path) = place { Some(path) } else { None }))
    }

    /// Roughly the bytes that it holds.
    pub(crate) fn weight(&self) -> usize {
        // Names and literal text are as large as the source again.
        size_of::<Self>() + self.bytes + 2 * self.sources.weight()
    }
}
