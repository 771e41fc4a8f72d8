//! Conditions, compiled to jumps.

use super::assembler::Label;
use super::{Generator, Mode};
use crate::bytecode::{Guard, Instruction as I};
use crate::error::Result;
use crate::ir::{Faults, Link, Node, Op, Over, Quantifier, Slot};
use crate::runtime::operators::{Binary, Truth};
use crate::value::Types;

impl<'a> Generator<'a> {
    /// Pushes a condition's value.
    pub(super) fn condition_value(&mut self, node: &Node<'a>) -> Result<()> {
        let (fails, end) = (self.asm.label(), self.asm.label());
        self.unprobed_branch(node, false, fails)?;
        self.asm.emit(I::Bool { value: true }, node.span)?;
        self.asm.emit(I::Jump { target: end }, node.span)?;
        self.asm.place(fails);
        self.asm.depth -= 1;
        self.asm.emit(I::Bool { value: false }, node.span)?;
        self.asm.place(end);
        Ok(())
    }

    /// Jumps to `target` if the node, which must be a bool, equals `when`.
    ///
    /// It always emits something, so the two ways out of a guarded operator never share an address.
    pub(super) fn branch(&mut self, node: &Node<'a>, when: bool, target: Label) -> Result<()> {
        if self.is_probed(node) {
            self.jump_on_truth(node, Truth::Strict, when, target)
        } else {
            self.unprobed_branch(node, when, target)
        }
    }

    fn unprobed_branch(&mut self, node: &Node<'a>, when: bool, target: Label) -> Result<()> {
        match (node.op, &*node.args) {
            (Op::Not, [operand]) => self.branch(operand, !when, target),
            (Op::Truth(truth), [operand]) => self.jump_on_truth(operand, truth, when, target),
            (Op::Logic(quantifier, faults), operands) => self.logic(node, quantifier, faults, operands, when, target),
            (Op::Quantify(local, over, quantifier), [source, body]) => {
                self.quantify((local, over, quantifier), [source, body], when, target)
            }
            _ if self.mode != Mode::Optimised => self.jump_on_truth(node, Truth::Strict, when, target),
            (Op::Chain(&[link]), [left, right]) if node.ty == Types::BOOL => {
                self.jump_on_link(link, [left, right], when, target)
            }
            (Op::Bound(local), [value]) => self.raise(local, node).and_then(|()| self.branch(value, when, target)),
            (Op::Bind(local), [value, body]) => self.bind(local, value).and_then(|()| self.branch(body, when, target)),
            (Op::If, [branches @ .., otherwise]) => self.jump_on_choice(branches, otherwise, when, target),
            _ => self.jump_on_truth(node, Truth::Strict, when, target),
        }
    }

    fn jump_on_truth(&mut self, node: &Node<'a>, truth: Truth, when: bool, target: Label) -> Result<()> {
        let jump = match self.truth_predicate(node, truth) {
            Some(test) => self.jump_on_test(test, when, target),
            None => self.value(node).map(|()| I::JumpIf { truth, when, target })?,
        };
        self.asm.emit(jump, node.span)
    }

    /// For an operator that gives a bool.
    fn jump_on_link(&mut self, link: Link, [left, right]: [&Node<'a>; 2], when: bool, target: Label) -> Result<()> {
        if let Some(test) = self.fallback_predicate(left, link.operator, right)? {
            return self.asm.emit(self.jump_on_test(test, when, target), link.span);
        }
        let subject = Some(left).filter(|left| self.is_place(left) && self.is_right_place(right));
        if subject.is_none() {
            self.value(left)?;
        }
        let jump = match (self.predicate(subject, link.operator, right)?, link.operator) {
            (Some(test), _) => self.jump_on_test(test, when, target),
            (None, Binary::Compare(comparison)) => {
                self.value(right).map(|()| I::JumpIfCompare { comparison, when, target })?
            }
            (None, _) => self.link(link, right).map(|()| I::JumpIf { truth: Truth::Strict, when, target })?,
        };
        self.asm.emit(jump, link.span)
    }

    /// For `a ? b : c`, with `a` and `b` in turn in `branches`.
    fn jump_on_choice(&mut self, branches: &[Node<'a>], otherwise: &Node<'a>, when: bool, target: Label) -> Result<()> {
        let end = self.asm.label();
        for [condition, then] in branches.as_chunks().0 {
            let next = self.asm.label();
            self.branch(condition, false, next)?;
            self.branch(then, when, target)?;
            self.asm.emit(I::Jump { target: end }, then.span)?;
            self.asm.place(next);
        }
        self.branch(otherwise, when, target)?;
        self.asm.place(end);
        Ok(())
    }

    /// Raises the fault of the binding that `node` reads, if it had one.
    pub(super) fn raise(&mut self, local: Slot, node: &Node<'a>) -> Result<()> {
        let slot = self.slot(local, 2);
        self.asm.emit(I::Raise { slot }, node.span)
    }

    /// Emits `operand` so that a fault in it goes on at `resume`.
    fn guarded(&mut self, guard: Guard, resume: Label, operand: &Node<'a>, when: bool, target: Label) -> Result<()> {
        self.asm.guard = Some(self.asm.add(|chunk| &mut chunk.guards, Guard { resume, ..guard }));
        self.branch(operand, when, target)?;
        self.asm.guard = guard.outer;
        Ok(())
    }

    /// A guard for the code from here to `end`.
    fn guard(&mut self, end: Label, unsettled: Label) -> Guard {
        Guard {
            resume: end,
            depth: self.asm.depth,
            start: self.asm.here(),
            end,
            unsettled,
            outer: self.asm.guard,
            binding: None,
        }
    }

    /// Stores `value`, or puts off its fault.
    pub(super) fn bind(&mut self, local: Slot, value: &Node<'a>) -> Result<()> {
        let (slot, end) = (self.slot(local, 2), self.asm.label());
        let guard = Guard { binding: Some(slot), ..self.guard(end, end) };
        self.asm.guard = Some(self.asm.add(|chunk| &mut chunk.guards, guard));
        self.value(value)?;
        self.asm.guard = guard.outer;
        self.asm.emit(I::Bind { slot }, value.span)?;
        self.asm.place(end);
        Ok(())
    }

    fn logic(
        &mut self,
        node: &Node<'a>,
        quantifier: Quantifier,
        faults: Faults,
        operands: &[Node<'a>],
        when: bool,
        target: Label,
    ) -> Result<()> {
        let (decider, end) = (quantifier.decider(), self.asm.label());
        let (settled, unsettled) = if when == decider { (target, end) } else { (end, target) };
        if let Some((last, others)) = operands.split_last() {
            let guard = self.guard(end, unsettled);
            for operand in others {
                let next = self.asm.label();
                match faults {
                    Faults::Absorb => self.guarded(guard, next, operand, decider, settled)?,
                    Faults::Stop => self.branch(operand, decider, settled)?,
                }
                self.asm.place(next);
            }
            // After a fault in the last operand nothing is left that could settle the answer.
            self.branch(last, when, target)?;
        } else {
            self.asm.emit(I::Jump { target: unsettled }, node.span)?;
        }
        self.asm.place(end);
        Ok(())
    }

    fn quantify(
        &mut self,
        (local, over, quantifier): (Slot, Over, Quantifier),
        [source, body]: [&Node<'a>; 2],
        when: bool,
        target: Label,
    ) -> Result<()> {
        let (decider, exhausted, end) = (quantifier.decider(), self.asm.label(), self.asm.label());
        self.each(local, over, source, |this, next| {
            let guard = this.guard(exhausted, exhausted);
            this.guarded(guard, next, body, decider, if when == decider { target } else { end })
        })?;
        self.asm.place(exhausted);
        if when != decider {
            self.asm.emit(I::Jump { target }, body.span)?;
        }
        self.asm.place(end);
        Ok(())
    }
}
