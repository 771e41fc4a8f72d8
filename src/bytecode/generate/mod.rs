//! Generates bytecode from the IR.
//!
//! A node is compiled for its value, for its effect, or as a branch, in which case a condition never becomes a bool.

mod assembler;
mod branches;
mod fused;
mod predicates;
mod prefixes;
mod statements;

use assembler::Assembler;

use super::{Chunk, FIRST_LOCAL_SLOT, Instruction as I, Probe};
use crate::error::{Result, Span};
use crate::ir::{Base, Builder, COLLECT_SLOTS, Link, Node, Op, PathOp, Slot};
use crate::runtime::operators::Binary;
use crate::runtime::{Context, Environment};
use crate::value::{Types, Val};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// With prepared tests and fused instructions.
    Optimised,
    /// With neither: what the optimised code is checked against.
    Plain,
    /// Plain, and noting the value of each sub-expression.
    Traced,
}

/// Preparing regexes gets this share of the limits. Those that it cannot afford are compiled when they are run.
const SHARE_OF_LIMITS: usize = 4;

struct Generator<'a> {
    asm: Assembler<'a>,
    mode: Mode,
    cx: Context<'a>,
    probe_depth: usize,
    /// How many loops are around the code that is being emitted.
    loop_depth: usize,
}

/// The chunk has no `sources` yet.
pub(crate) fn generate<'a>(
    root: &Node<'a>,
    mode: Mode,
    container: &str,
    build: Builder<'a>,
    env: &'a Environment,
) -> Result<Chunk> {
    let cx = Context::with_share(build.arena, env, SHARE_OF_LIMITS);
    let mut generator =
        Generator { asm: Assembler::new(build, container, &env.bounds), mode, cx, probe_depth: 0, loop_depth: 0 };
    if let (Op::Text, [body]) = (root.op, &*root.args) {
        generator.statement(body)?;
        generator.asm.emit(I::ReturnOutput, root.span)?;
        generator.asm.estimate_output();
    } else {
        generator.result(root)?;
    }
    let mut chunk = generator.asm.finish();
    if mode == Mode::Optimised {
        prefixes::find(&mut chunk, build);
    }
    Ok(chunk)
}

impl<'a> Generator<'a> {
    fn is_probed(&self, node: &Node<'_>) -> bool {
        self.mode == Mode::Traced && node.is_written && node.constant().is_none()
    }

    /// Whether the node is best computed by branching.
    fn is_condition(node: &Node<'_>) -> bool {
        matches!(node.op, Op::Not | Op::Truth(_) | Op::Logic(..) | Op::Quantify(..))
    }

    /// The frame's slot for a local variable, which takes `count` of them.
    fn slot(&mut self, local: Slot, count: Slot) -> u16 {
        self.asm.reserve_slots(FIRST_LOCAL_SLOT + local + count);
        FIRST_LOCAL_SLOT + local
    }

    /// Ends the program with the node's value.
    fn result(&mut self, node: &Node<'a>) -> Result<()> {
        match (node.op, &*node.args) {
            _ if self.mode != Mode::Optimised => {}
            (Op::If, [branches @ .., otherwise]) => {
                for [condition, then] in branches.as_chunks().0 {
                    let next = self.asm.label();
                    self.branch(condition, false, next)?;
                    self.result(then)?;
                    self.asm.place(next);
                }
                return self.result(otherwise);
            }
            (Op::Bind(local), [value, body]) => return self.bind(local, value).and_then(|()| self.result(body)),
            (Op::Const(Val::Bool(value)), _) => {
                return self.asm.emit(I::ReturnBool { value }, node.span);
            }
            _ if node.ty == Types::BOOL => {
                let fails = self.asm.label();
                self.branch(node, false, fails)?;
                self.asm.emit(I::ReturnBool { value: true }, node.span)?;
                self.asm.place(fails);
                return self.asm.emit(I::ReturnBool { value: false }, node.span);
            }
            _ => {}
        }
        let last = match self.fused_return(node)? {
            Some(fused) => fused,
            None => self.value(node).map(|()| I::Return)?,
        };
        self.asm.emit(last, node.span)
    }

    /// Pushes the node's value.
    fn value(&mut self, node: &Node<'a>) -> Result<()> {
        if !self.is_probed(node) {
            return self.unprobed_value(node);
        }
        let probe = self.asm.add(|chunk| &mut chunk.probes, Probe { span: node.span, depth: self.probe_depth });
        self.asm.emit(I::Enter { probe }, node.span)?;
        self.probe_depth += 1;
        self.unprobed_value(node)?;
        self.probe_depth -= 1;
        self.asm.emit(I::Leave { probe }, node.span)
    }

    fn unprobed_value(&mut self, node: &Node<'a>) -> Result<()> {
        let last = match (node.op, &*node.args) {
            _ if Self::is_condition(node) || self.needs_predicate(node) => return self.condition_value(node),
            (Op::Let(_), _) if let Some((path, fallback)) = self.fusable_fallback(node) => {
                return self.value_or(path, fallback);
            }
            (Op::If | Op::Let(_), _) => return self.control(node, Self::value),
            (Op::Chain(links), [first, rest @ ..]) if !node.is_long_sum() => {
                self.value(first)?;
                return links.iter().zip(rest).try_for_each(|(link, right)| self.link(*link, right));
            }
            (Op::Bind(local), [value, body]) => return self.bind(local, value).and_then(|()| self.value(body)),
            (Op::Bound(local), [value]) => return self.raise(local, node).and_then(|()| self.value(value)),
            (Op::OrElse, [value, fallback]) => {
                let end = self.asm.label();
                self.value(value)?;
                self.asm.emit(I::JumpUnlessNull { target: end }, node.span)?;
                self.value(fallback)?;
                self.asm.place(end);
                return Ok(());
            }
            (Op::Collect(local, collection), [body]) => {
                let slot = self.slot(local, COLLECT_SLOTS);
                self.asm.emit(I::CollectStart { slot }, node.span)?;
                self.statement(body)?;
                I::CollectEnd { slot, collection }
            }
            (Op::Forget(locals, is_outermost), [source]) => {
                self.value(source)?;
                return locals.iter().try_for_each(|local| {
                    let slot = self.slot(*local, 2);
                    self.asm.emit(I::Forget { slot, is_outermost }, node.span)
                });
            }
            (Op::Member(local), [item, list]) => {
                let (slot, kept) = (self.slot(local, 2), self.asm.label());
                self.value(item)?;
                self.asm.emit(I::JumpIfKept { slot, target: kept }, list.span)?;
                self.value(list)?;
                self.asm.emit(I::Store { slot }, list.span)?;
                self.asm.place(kept);
                I::Member { slot }
            }
            (Op::Text, [body]) => {
                self.asm.emit(I::TextStart, node.span)?;
                self.statement(body)?;
                I::TextEnd
            }
            (_, args) => {
                args.iter().try_for_each(|arg| self.value(arg))?;
                self.operation(node)?
            }
        };
        self.asm.emit(last, node.span)
    }

    /// The instruction that gives the node's value from those of all its arguments.
    fn operation(&mut self, node: &Node<'a>) -> Result<I> {
        let count = node.args.len() as u32;
        Ok(match node.op {
            Op::Const(Val::Bool(value)) => I::Bool { value },
            Op::Const(Val::Int(n)) if let Ok(value) = n.try_into() => I::Int { value },
            Op::Const(value) => I::Const { constant: self.constant(value, node.span)? },
            Op::Fail(fault) => I::Fail { fault: self.asm.add(|chunk| &mut chunk.faults, fault.to_error()) },
            Op::Path(PathOp { base: Base::Operand, .. }) if let Some(path) = self.add_path(node) => I::Select { path },
            Op::Path(_) if let Some(path) = self.add_path(node) => I::Path { path },
            Op::Path(PathOp { base: Base::Local(local, _), .. }) => I::Load { slot: self.slot(local, 1) },
            Op::Path(_) => I::Load { slot: super::DATA_SLOT },
            Op::LoopInfo(local, info) => I::LoopInfo { slot: self.slot(local, 1), info },
            Op::Negate => I::Negate,
            Op::Chain(_) => I::Sum { count },
            Op::Call(function) => I::Call { function: self.asm.function(function), count },
            Op::Map => I::Map { count },
            _ => I::List { count },
        })
    }

    fn constant(&mut self, value: Val<'a>, span: Span) -> Result<u32> {
        let constant = self.asm.own(value, span)?;
        Ok(self.asm.add(|chunk| &mut chunk.constants, constant))
    }

    /// Applies a link to the operand on the stack and `right`.
    fn link(&mut self, Link { operator, span }: Link, right: &Node<'a>) -> Result<()> {
        let instruction = match (self.fused_link(operator, right)?, operator) {
            (Some(fused), _) => fused,
            (None, Binary::Checked(operation)) => self.value(right).map(|()| I::Arithmetic { operation })?,
            (None, _) => self.value(right).map(|()| I::Binary { operator })?,
        };
        self.asm.emit(instruction, span)
    }

    /// An `If` or a `Let`, whose inner parts are compiled with `inner`.
    fn control(&mut self, node: &Node<'a>, inner: fn(&mut Self, &Node<'a>) -> Result<()>) -> Result<()> {
        match (node.op, &*node.args) {
            (Op::Let(local), [value, body]) => {
                self.value(value)?;
                let slot = self.slot(local, 1);
                self.asm.emit(I::Store { slot }, value.span)?;
                inner(self, body)
            }
            (_, [branches @ .., otherwise]) => {
                let (end, depth) = (self.asm.label(), self.asm.depth);
                let falls_through =
                    branches.len() == 2 && matches!((otherwise.op, &*otherwise.args), (Op::Sequence, []));
                for [condition, then] in branches.as_chunks().0 {
                    let next = self.asm.label();
                    self.branch(condition, false, next)?;
                    inner(self, then)?;
                    if !falls_through {
                        self.asm.emit(I::Jump { target: end }, node.span)?;
                    }
                    self.asm.place(next);
                    self.asm.depth = depth;
                }
                inner(self, otherwise)?;
                self.asm.place(end);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Prepares a path node that has steps.
    fn path(&mut self, node: &Node<'a>) -> Option<super::Path> {
        let Op::Path(PathOp { base, steps: all @ [first, rest @ ..], lookup }) = node.op else { return None };
        let start = Span::new(node.span.start, node.span.start);
        let (slot, base_span) = match base {
            Base::Data => (super::DATA_SLOT, start),
            Base::Qualified { .. } => (super::PLAIN_DATA_SLOT, start),
            Base::Local(local, span) => (self.slot(local, 1), span),
            Base::Operand => (super::DATA_SLOT, node.args.first()?.span),
        };
        let mut qualified = smol_str::SmolStrBuilder::new();
        if let Base::Qualified { steps, .. } = base {
            self.asm.chunk.reads_plain_data = true;
            for (at, step) in all.iter().take(steps as usize).enumerate() {
                qualified.push_str(if at == 0 { "" } else { "." });
                qualified.push_str(step.name);
            }
        }
        self.asm.steps += all.iter().map(|step| 2 + step.name.len() / 8).sum::<usize>();
        self.asm.chunk.bytes += rest.len() * size_of::<super::Key>();
        let is_invariant = self.mode == Mode::Optimised
            && self.loop_depth > 0
            && matches!(base, Base::Data | Base::Qualified { .. })
            && rest.len() > 1;
        let prefix = super::Prefix { steps: if is_invariant { rest.len().try_into().unwrap_or(0) } else { 0 }, id: 0 };
        let (first, rest) = (super::Key::new(first), rest.iter().map(super::Key::new).collect());
        let (first_soft_step, qualified) = (lookup.first_soft_step(all.len()) as u32, qualified.finish());
        Some(super::Path { first, rest, slot, lookup, first_soft_step, prefix, base, base_span, qualified })
    }

    fn add_path(&mut self, node: &Node<'a>) -> Option<u32> {
        self.path(node).map(|path| self.asm.add(|chunk| &mut chunk.paths, path))
    }

    /// Whether a fused instruction can read the node: a path with steps that starts in the frame.
    fn is_fusable_path(&self, node: &Node<'_>) -> bool {
        let Op::Path(PathOp { base, steps, lookup }) = node.op else { return false };
        self.mode == Mode::Optimised && base != Base::Operand && !steps.is_empty() && lookup.gives_entry()
    }
}
