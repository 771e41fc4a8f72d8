//! Chooses fused instructions, and prepares their constants. Each gives `None` where the plain ones must do.

use super::assembler::Label;
use super::{Generator, Mode};
use crate::bytecode::{Instruction as I, Predicate, Shortcut};
use crate::error::Result;
use crate::ir::{Base, Node, Op, Path};
use crate::runtime::operators::{Binary, Comparison, Relation, Rule, TextTest, Truth};
use crate::runtime::regex::Regex;
use crate::value::table::Tag;
use crate::value::{Type, Types, Val, Value};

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
            (Binary::In(_) | Binary::Text(_), Some(constant)) => {
                Some(I::Test { test: self.test(None, operator, constant, right)? })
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
        if let Some(&I::JumpIfTest { test, target: exit, .. }) = chunk.code.get(start)
            && chunk.tests[usize::from(test)].path.as_ref().is_some_and(|path| path.slot == slot)
            && self.asm.position(next) == chunk.code.len()
            && (self.asm.position(exit) == chunk.code.len() || start + 1 == chunk.code.len())
        {
            return I::LoopSeek { slot, steps, target };
        }
        I::LoopNext { slot, steps, target }
    }

    /// The instruction that may do at once what the code for comparing two paths does.
    pub(super) fn fused_compare(&self, left: &Node<'a>, right: &Node<'a>) -> Option<I> {
        // A fallback takes a jump and a constant, and plays no part where the path leads to a number or a string.
        let (right, length) = match (right.op, &*right.args) {
            (Op::OrElse, [path, fallback]) if fallback.constant().is_some() => (path, 5),
            _ => (right, 3),
        };
        (self.is_fusable_path(left) && self.is_fusable_path(right)).then_some(I::TryCompare { length })
    }

    /// The slot of a node that is just a local variable.
    pub(super) fn fusable_local(&mut self, node: &Node<'a>) -> Option<u16> {
        let (Op::Path(Path { base: Base::Local(local, _), steps: [], .. }), Mode::Optimised) = (node.op, self.mode)
        else {
            return None;
        };
        Some(self.slot(local, 1))
    }

    /// The index that the next test gets, if a fused jump can hold it.
    fn next_test(&self) -> Option<u16> {
        self.asm.chunk.tests.len().try_into().ok()
    }

    /// One instruction that jumps on the truth of a path.
    pub(super) fn fused_truth(&mut self, node: &Node<'a>, truth: Truth, when: bool, target: Label) -> Option<I> {
        let test = self.next_test().filter(|_| self.is_fusable_path(node))?;
        let prepared = Predicate {
            path: self.path(node),
            shortcut: Shortcut::Truth(truth),
            operator: Binary::Index,
            constant: Value::NULL,
        };
        self.asm.add(|chunk| &mut chunk.tests, prepared);
        Some(I::JumpIfTest { test, when, target })
    }

    /// One instruction that jumps on a test of a path against a constant.
    pub(super) fn fused_test(
        &mut self,
        operator: Binary,
        [left, right]: [&Node<'a>; 2],
        when: bool,
        target: Label,
    ) -> Result<Option<I>> {
        let is_fusable = self.is_fusable_path(left) && operator.result(Types::DYN, Types::DYN) == Types::BOOL;
        let (Some(test), Some(constant), true) = (self.next_test(), right.constant(), is_fusable) else {
            return Ok(None);
        };
        self.test(Some(left), operator, constant, right)?;
        Ok(Some(I::JumpIfTest { test, when, target }))
    }

    fn test(&mut self, left: Option<&Node<'a>>, operator: Binary, constant: Val<'a>, right: &Node<'a>) -> Result<u32> {
        let owned = self.asm.own(constant, right.span)?;
        let shortcut = self.shortcut(operator, constant, &owned).unwrap_or(Shortcut::Plain);
        self.asm.steps += shortcut.steps();
        self.asm.chunk.bytes += shortcut.weight();
        let test = Predicate { path: left.and_then(|left| self.path(left)), shortcut, operator, constant: owned };
        Ok(self.asm.add(|chunk| &mut chunk.tests, test))
    }

    fn shortcut(&mut self, operator: Binary, constant: Val<'a>, owned: &Value) -> Option<Shortcut> {
        match (operator, constant) {
            (Binary::Compare(Comparison { relation, .. }), Val::Str(text)) => {
                let tag = Some(Tag::of_text(text)).filter(|tag| tag.is_exact() && relation.is_equality())?;
                Some(Shortcut::Text { tag, is_equal: relation == Relation::Equal })
            }
            (Binary::Compare(Comparison { relation, .. }), _) => match (Comparison::plain_int(constant), constant) {
                (Some(n), _) => Some(Shortcut::Int(relation, n)),
                // Doubles that differ can have one text form, so only their order is the same under every rule.
                (_, Val::Double(x)) if !relation.is_equality() => Some(Shortcut::Double(relation, x)),
                _ => None,
            },
            (Binary::In(Rule::Typed | Rule::Numeric), _) => {
                let items = owned.as_list()?;
                let are_keys = items.iter().all(|item| matches!(item.type_of(), Type::String | Type::Int));
                are_keys
                    .then(|| Value::try_map(items.iter().map(|item| (item.clone(), Value::NULL))).ok())?
                    .map(Shortcut::Set)
            }
            (Binary::Text(TextTest::Matches), Val::Str(pattern)) => {
                Regex::new(&mut self.cx, pattern).ok().map(|regex| Shortcut::Regex(Box::new(regex)))
            }
            (Binary::Text(test), Val::Str(part)) if part.len() <= Shortcut::LONGEST_TEXT => {
                Some(Shortcut::Part(test, part.into()))
            }
            _ => None,
        }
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
