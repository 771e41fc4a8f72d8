//! Statements: loops, appending and writing.

use super::Generator;
use super::assembler::Label;
use crate::bytecode::{Instruction as I, Literal};
use crate::error::Result;
use crate::ir::{COLLECT_SLOTS, LOOP_SLOTS, Node, Op, Over, Slot};
use crate::runtime::print::Style;

/// The text that a statement writes, if that is all it does.
fn literal_text<'a>(node: &Node<'a>) -> Option<&'a str> {
    if let (Op::Write(Style::Plain), [value]) = (node.op, &*node.args) { value.constant()?.as_str() } else { None }
}

impl<'a> Generator<'a> {
    pub(super) fn statement(&mut self, node: &Node<'a>) -> Result<()> {
        let last = match (node.op, &*node.args) {
            (Op::Sequence, statements) => return self.sequence(statements),
            (Op::Each(local, over), [source, body]) => {
                return self.each(local, over, source, |this, _| this.statement(body));
            }
            (Op::Tally(local), _) => I::Tally { slot: self.slot(local, COLLECT_SLOTS) },
            (Op::Append(local), [value]) if let Some(item) = self.fusable_local(value) => {
                I::AppendSlot { slot: self.slot(local, COLLECT_SLOTS), item }
            }
            (Op::Append(local), [value]) => {
                self.value(value)?;
                I::Append { slot: self.slot(local, COLLECT_SLOTS) }
            }
            _ if let Some(text) = literal_text(node) => I::WriteLiteral { literal: self.literal(text) },
            _ if let Some(fused) = self.fused_write("", node) => fused,
            (Op::Write(style), [value]) => self.value(value).map(|()| I::Write { style })?,
            _ => return self.control(node, Self::statement),
        };
        self.asm.emit(last, node.span)
    }

    fn sequence(&mut self, mut statements: &[Node<'a>]) -> Result<()> {
        while let Some(statement) = statements.split_off_first() {
            if let (Some(text), Some(write)) = (literal_text(statement), statements.first())
                && let Some(fused) = self.fused_write(text, write)
            {
                self.asm.emit(fused, write.span)?;
                statements.split_off_first();
            } else {
                self.statement(statement)?;
            }
        }
        Ok(())
    }

    pub(super) fn literal(&mut self, text: &str) -> u32 {
        self.asm.chunk.bytes += Literal::BLOCK;
        self.asm.add(|chunk| &mut chunk.literals, Literal::new(text))
    }

    /// A loop, with its test at the bottom. `body` is given the label of the next round.
    pub(super) fn each(
        &mut self,
        local: Slot,
        over: Over,
        source: &Node<'a>,
        body: impl FnOnce(&mut Self, Label) -> Result<()>,
    ) -> Result<()> {
        let (slot, next, test) = (self.slot(local, LOOP_SLOTS), self.asm.label(), self.asm.label());
        self.value(source)?;
        self.asm.emit(I::LoopStart { slot, over, target: test }, source.span)?;
        let (target, steps_outside) = (self.asm.here(), std::mem::replace(&mut self.asm.steps, 1));
        self.loop_depth += 1;
        body(self, next)?;
        self.loop_depth -= 1;
        self.asm.place(next);
        // Every round pays for the whole body, whichever way it went through it.
        let steps = u8::try_from(self.asm.steps).or_else(|_| {
            self.asm.emit(I::Charge { steps: self.asm.steps.try_into().unwrap_or(u32::MAX) }, source.span).map(|()| 1)
        })?;
        self.asm.place(test);
        self.asm.steps = steps_outside;
        self.asm.emit(self.loop_test(slot, steps, target, next), source.span)
    }
}
