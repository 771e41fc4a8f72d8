//! Lays out instructions, tracks the depth of the stack, and resolves labels.

use bumpalo::collections::Vec as ArenaVec;

use crate::bytecode::{Chunk, CodeSite, FIRST_LOCAL_SLOT, Guard, Instruction};
use crate::error::{Error, Result, Span};
use crate::ir::Builder;
use crate::limits::Bounds;
use crate::runtime::Function;
use crate::value::{Exporter, Val, Value};

/// Stands for a position in the code until [`Assembler::finish`].
pub(super) type Label = u32;

pub(super) struct Assembler<'a> {
    pub(super) chunk: Chunk,
    bounds: &'a Bounds,
    labels: ArenaVec<'a, u32>,
    functions: ArenaVec<'a, &'a Function>,
    /// The operands on the stack at this point.
    pub(super) depth: u32,
    most_depth: u32,
    slots: u16,
    /// The guard of the instructions that are being emitted.
    pub(super) guard: Option<u32>,
    /// The steps that the code so far is charged.
    pub(super) steps: usize,
}

impl<'a> Assembler<'a> {
    pub(super) fn new(build: Builder<'a>, container: &str, bounds: &'a Bounds) -> Self {
        let (code, sites) = (Vec::with_capacity(16), Vec::with_capacity(16));
        let chunk = Chunk { code, sites, container: container.into(), ..Chunk::default() };
        let (labels, functions) = (build.vec(16), build.vec(0));
        Self {
            chunk,
            bounds,
            labels,
            functions,
            depth: 0,
            most_depth: 0,
            slots: FIRST_LOCAL_SLOT,
            guard: None,
            steps: 0,
        }
    }

    /// Fails once the program has outgrown what a source may take.
    pub(super) fn emit(&mut self, instruction: Instruction, span: Span) -> Result<()> {
        let (pops, pushes) = instruction.effect();
        self.depth = self.depth - pops + pushes;
        self.most_depth = self.most_depth.max(self.depth);
        self.steps += 1;
        self.chunk.code.push(instruction);
        self.chunk.sites.push(CodeSite { span, guard: self.guard });
        self.chunk.bytes += size_of::<Instruction>() + size_of::<CodeSite>();
        if self.chunk.bytes <= self.bounds.program_bytes() {
            Ok(())
        } else {
            Err(Error::program_too_large(self.bounds).at(span))
        }
    }

    /// Makes room for an operand that a fused instruction holds above the stack.
    pub(super) fn reserve_operand(&mut self) {
        self.most_depth = self.most_depth.max(self.depth + 1);
    }

    pub(super) fn reserve_slots(&mut self, count: u16) {
        self.slots = self.slots.max(count);
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as u32 - 1
    }

    pub(super) fn place(&mut self, label: Label) {
        self.labels[label as usize] = self.chunk.code.len() as u32;
    }

    /// Where `label` is placed; 0 until it is.
    pub(super) fn position(&self, label: Label) -> usize {
        self.labels[label as usize] as usize
    }

    /// A label for the next instruction.
    pub(super) fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    /// Adds `item` to one of the chunk's tables, and gives its index.
    #[inline]
    pub(super) fn add<T>(&mut self, table: impl FnOnce(&mut Chunk) -> &mut Vec<T>, item: T) -> u32 {
        self.chunk.bytes += size_of::<T>();
        let table = table(&mut self.chunk);
        table.push(item);
        table.len() as u32 - 1
    }

    pub(super) fn function(&mut self, function: &'a Function) -> u16 {
        let known = self.functions.iter().position(|known| std::ptr::eq(*known, function));
        known.unwrap_or_else(|| {
            self.functions.push(function);
            self.functions.len() - 1
        }) as u16
    }

    /// An owned copy of a constant.
    pub(super) fn own(&mut self, value: Val<'_>, span: Span) -> Result<Value> {
        // Its size is bounded already, by the source and by what folding may build.
        let mut exporter = Exporter::unbounded(self.bounds);
        let constant = exporter.export(value).map_err(|error| error.at(span))?;
        self.chunk.bytes += usize::MAX - exporter.memory;
        Ok(constant)
    }

    pub(super) fn estimate_output(&mut self) {
        let text: usize = self.chunk.literals.iter().map(|literal| literal.len).sum();
        let has_loop = self.chunk.code.iter().any(|instruction| matches!(instruction, Instruction::LoopStart { .. }));
        self.chunk.output_estimate = text + if has_loop { 4096 } else { 16 * self.chunk.code.len().min(256) + 32 };
    }

    pub(super) fn finish(mut self) -> Chunk {
        let resolve = |label: &mut u32| *label = self.labels[*label as usize];
        self.chunk.code.iter_mut().filter_map(Instruction::target_mut).for_each(resolve);
        for Guard { resume, start, end, unsettled, .. } in &mut self.chunk.guards {
            [resume, start, end, unsettled].into_iter().for_each(resolve);
        }
        self.chunk.functions = self.functions.iter().map(|function| (*function).clone()).collect();
        self.chunk.stack_base = self.slots.into();
        self.chunk.frame_size = self.chunk.stack_base + self.most_depth as usize;
        self.chunk.steps = self.steps;
        self.chunk.reads_plain_data &= self.chunk.container.is_empty();
        self.chunk
    }
}
