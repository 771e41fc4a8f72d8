//! Chooses fused instructions. Each gives `None` where the plain ones must do.

use super::assembler::Label;
use super::{Generator, Mode};
use crate::bytecode::{self, Instruction as I, Place};
use crate::error::Result;
use crate::ir::{Base, Node, Op, PathOp};
use crate::library::standard::optionals;
use crate::runtime::Function;
use crate::runtime::operators::{Binary, Lookup};
use crate::value::Val;

/// The one argument of `node`, if that is a call of `function`.
pub(super) fn argument_of<'n, 'a>(node: &'n Node<'a>, function: &Function) -> Option<&'n Node<'a>> {
    match (node.op, &*node.args) {
        (Op::Call(called), [only]) if std::ptr::eq(called, function) => Some(only),
        _ => None,
    }
}

impl<'a> Generator<'a> {
    /// One instruction that applies `operator` to the operand on the stack and `right`.
    pub(super) fn fused_link(&mut self, operator: Binary, right: &Node<'a>) -> Result<Option<I>> {
        self.asm.reserve_operand();
        Ok(match (operator, right.constant()) {
            _ if self.mode != Mode::Optimised => None,
            (Binary::Checked(operation), Some(Val::Int(n))) => {
                n.try_into().ok().map(|value| I::IntArithmetic { operation, value })
            }
            (Binary::Checked(operation), None) if self.is_fusable_path(right) => {
                self.add_path(right).map(|path| I::PathArithmetic { operation, path })
            }
            (Binary::Checked(operation), Some(other)) => {
                Some(I::ConstArithmetic { operation, constant: self.constant(other, right.span)? })
            }
            _ => None,
        })
    }

    /// One instruction that ends the program with the node's value.
    pub(super) fn fused_return(&mut self, node: &Node<'a>) -> Result<Option<I>> {
        let fused = match node.constant() {
            Some(value) if self.mode == Mode::Optimised => {
                Some(I::ReturnConst { constant: self.constant(value, node.span)? })
            }
            _ if self.is_fusable_path(node) => self.add_path(node).map(|path| I::ReturnPath { path }),
            _ => None,
        };
        self.asm.reserve_operand();
        Ok(fused)
    }

    /// The instruction that starts each round of the loop in `slot`, whose body is at `target` and ends at `next`.
    pub(super) fn loop_test(&self, slot: u16, steps: u8, target: Label, next: Label) -> I {
        let (start, chunk) = (self.asm.position(target), &self.asm.chunk);
        let is_quick = |instruction: &I| {
            matches!(instruction, I::JumpIfTest { .. } | I::JumpIfSlot { .. } | I::AppendSlot { .. } | I::Tally { .. })
        };
        if let Some(&(I::JumpIfTest { test, target: exit, .. } | I::JumpIfSlot { test, target: exit, .. })) =
            chunk.code.get(start)
            && matches!(chunk.tests[usize::from(test)].subject, Place::Slot(of) | Place::Path(bytecode::Path { slot: of, .. }) if of == slot)
            && self.asm.position(next) == chunk.code.len()
            && (self.asm.position(exit) == chunk.code.len() || chunk.code[start..].iter().all(is_quick))
        {
            return I::LoopSeek { slot, steps, target };
        }
        I::LoopNext { slot, steps, target }
    }

    /// The slot of a node that is just a local variable.
    pub(super) fn fusable_local(&mut self, node: &Node<'a>) -> Option<u16> {
        let (Op::Path(PathOp { base: Base::Local(local, _), steps: [], .. }), Mode::Optimised) = (node.op, self.mode)
        else {
            return None;
        };
        Some(self.slot(local, 1))
    }

    /// The path and the fallback of `path.orValue(fallback)`, as lowering spells that.
    pub(super) fn fusable_fallback<'n>(&self, node: &'n Node<'a>) -> Option<(&'n Node<'a>, &'n Node<'a>)> {
        let [path, Node { op: Op::If, args: [has_value, value, fallback], .. }] = &*node.args else { return None };
        let is_of_slot = |call: &Node<'_>, function| match (node.op, argument_of(call, function).map(|only| only.op)) {
            (Op::Let(slot), Some(Op::Path(PathOp { base: Base::Local(read, _), steps: [], .. }))) => slot == read,
            _ => false,
        };
        let is_fusable = self.is_optional_path(path) && self.asm.chunk.paths.len() <= u16::MAX.into();
        (is_fusable && is_of_slot(has_value, optionals::HAS_VALUE) && is_of_slot(value, optionals::VALUE))
            .then_some((path, fallback))
    }

    pub(super) fn is_optional_path(&self, node: &Node<'_>) -> bool {
        let Op::Path(PathOp { base, lookup: Lookup::Optional(..), .. }) = node.op else { return false };
        self.mode == Mode::Optimised && base != Base::Operand
    }

    /// Pushes what an optional path finds, or else the fallback, and makes no optional.
    pub(super) fn value_or(&mut self, path: &Node<'a>, fallback: &Node<'a>) -> Result<()> {
        let (end, index) = (self.asm.label(), self.add_path(path).unwrap_or_default());
        self.asm.emit(I::JumpIfFound { path: index as u16, target: end }, path.span)?;
        self.value(fallback)?;
        self.asm.place(end);
        Ok(())
    }

    /// One instruction that writes `text` and then does the statement `write`.
    pub(super) fn fused_write(&mut self, text: &str, write: &Node<'a>) -> Option<I> {
        let (Op::Write(style), [value], Mode::Optimised) = (write.op, &*write.args, self.mode) else { return None };
        let literal = self.asm.chunk.literals.len().try_into().ok()?;
        let fused = match self.fusable_local(value) {
            Some(slot) => I::WriteSlot { style, literal, slot },
            None if self.is_fusable_path(value) => I::WritePath { style, literal, path: self.add_path(value)? },
            None => return None,
        };
        self.literal(text);
        Some(fused)
    }
}
