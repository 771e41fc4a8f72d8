//! Prepares tests, each of which is then done by one jump. Each gives `None` where plain instructions must do.

use super::assembler::Label;
use super::fused::argument_of;
use super::{Generator, Mode};
use crate::bytecode::{Instruction as I, IntTest, Place, Predicate, Shortcut};
use crate::error::Result;
use crate::ir::{Base, Link, Node, Op, PathOp};
use crate::library::standard::optionals;
use crate::runtime::operators::{Binary, Comparison, Lookup, Relation, Rule, TextTest, Truth};
use crate::runtime::regex::Regex;
use crate::value::table::Tag;
use crate::value::{Type, Val, Value};

/// A node as what it reads, and the constant that stands in for that if it is null.
fn with_fallback<'n, 'a>(node: &'n Node<'a>) -> (&'n Node<'a>, Val<'a>) {
    match (node.op, &*node.args) {
        (Op::OrElse, [value @ Node { op: Op::Path(_), .. }, Node { op: Op::Const(fallback), .. }]) => {
            (value, *fallback)
        }
        _ => (node, Val::Null),
    }
}

impl<'a> Generator<'a> {
    /// Whether a jump can hold the index of one more test.
    fn has_room_for_test(&self) -> bool {
        self.mode == Mode::Optimised && self.asm.chunk.tests.len() <= u16::MAX.into()
    }

    /// Whether the node gains so much from being prepared that it is done by a jump even where its value is wanted.
    pub(super) fn needs_predicate(&self, node: &Node<'a>) -> bool {
        let (Op::Chain([Link { operator, .. }]), [_, right]) = (node.op, &*node.args) else { return false };
        self.mode == Mode::Optimised
            && matches!(operator, Binary::In(_) | Binary::Text(_))
            && right.constant().is_some()
    }

    /// Whether a test can read the node without the stack.
    pub(super) fn is_place(&self, node: &Node<'a>) -> bool {
        let is_plain = matches!(node.op, Op::Const(_) | Op::Path(PathOp { base: Base::Local(..), steps: [], .. }));
        self.has_room_for_test() && (is_plain || self.is_fusable_path(node))
    }

    /// The same for its right operand.
    pub(super) fn is_right_place(&self, node: &Node<'a>) -> bool {
        self.is_place(with_fallback(node).0)
    }

    fn place(&mut self, node: &Node<'a>) -> Result<Place> {
        Ok(match (self.fusable_local(node), self.path(node)) {
            (Some(slot), _) => Place::Slot(slot),
            (_, Some(path)) => Place::Path(path),
            _ => Place::Constant(self.asm.own(node.constant().unwrap_or(Val::Null), node.span)?),
        })
    }

    fn add_test(&mut self, test: Predicate) -> u16 {
        self.asm.steps += test.shortcut.steps();
        self.asm.chunk.bytes += test.shortcut.weight();
        self.asm.add(|chunk| &mut chunk.tests, test) as u16
    }

    /// The instruction that jumps on the test with this index.
    pub(super) fn jump_on_test(&self, test: u16, when: bool, target: Label) -> I {
        match self.asm.chunk.tests[usize::from(test)].subject {
            Place::Path(_) => I::JumpIfTest { test, when, target },
            Place::Slot(_) | Place::Constant(_) => I::JumpIfSlot { test, when, target },
            Place::Operand => I::JumpIfOperand { test, when, target },
        }
    }

    /// A test of the truth of a path or a slot, or of whether a path leads anywhere.
    pub(super) fn truth_predicate(&mut self, node: &Node<'a>, truth: Truth) -> Option<u16> {
        let optional = argument_of(node, optionals::HAS_VALUE).filter(|only| self.is_optional_path(only));
        let mut if_absent = Some(false);
        let (subject, shortcut) = match node.op {
            _ if !self.has_room_for_test() => return None,
            _ if let Some(path) = optional => (path, Shortcut::Present),
            Op::Path(PathOp { base, lookup: Lookup::Has(_) | Lookup::Exists, .. }) if base != Base::Operand => {
                (node, Shortcut::Present)
            }
            Op::Path(_) if self.is_place(node) => {
                if_absent = (truth != Truth::Strict).then_some(false);
                (node, Shortcut::Truth(truth))
            }
            _ if let Some((path, Node { op: Op::Const(Val::Bool(fallback)), .. })) = self.fusable_fallback(node) => {
                if_absent = Some(*fallback);
                (path, Shortcut::Truth(truth))
            }
            _ => return None,
        };
        let subject = self.place(subject).ok()?;
        Some(self.add_test(Predicate { subject, shortcut, if_absent, operator: Binary::Index, constant: Value::NULL }))
    }

    /// The test `path.orValue(fallback) operator constant`, whose answer for an absent path is known ahead.
    pub(super) fn fallback_predicate(
        &mut self,
        left: &Node<'a>,
        operator: Binary,
        right: &Node<'a>,
    ) -> Result<Option<u16>> {
        let Some((path, fallback)) = self.fusable_fallback(left) else { return Ok(None) };
        let answer = fallback.constant().zip(right.constant()).map(|(a, b)| operator.apply(&mut self.cx, a, b));
        let Some(Ok(Val::Bool(holds))) = answer else { return Ok(None) };
        let test = self.predicate(Some(path), operator, right)?;
        Ok(test.inspect(|test| self.asm.chunk.tests[usize::from(*test)].if_absent = Some(holds)))
    }

    /// The test `subject operator right`. With no `subject` it is of the operand on the stack.
    pub(super) fn predicate(
        &mut self,
        subject: Option<&Node<'a>>,
        operator: Binary,
        right: &Node<'a>,
    ) -> Result<Option<u16>> {
        if !self.is_right_place(right) {
            return Ok(None);
        }
        let (subject, (right, fallback)) =
            (subject.map_or(Ok(Place::Operand), |subject| self.place(subject))?, with_fallback(right));
        let (shortcut, constant) = match (self.place(right)?, right.constant()) {
            (Place::Constant(owned), Some(constant)) => {
                (self.shortcut(operator, constant, &owned).unwrap_or(Shortcut::Plain), owned)
            }
            (place, _) => (Shortcut::Against(Box::new(place)), self.asm.own(fallback, right.span)?),
        };
        Ok(Some(self.add_test(Predicate { subject, shortcut, if_absent: None, operator, constant })))
    }

    fn shortcut(&mut self, operator: Binary, constant: Val<'a>, owned: &Value) -> Option<Shortcut> {
        match (operator, constant) {
            (Binary::Compare(Comparison { relation, .. }), Val::Str(text)) => {
                let tag = Some(Tag::of_text(text)).filter(|tag| tag.is_exact() && relation.is_equality())?;
                Some(Shortcut::Text { tag, is_equal: relation == Relation::Equal })
            }
            (Binary::Compare(Comparison { relation, .. }), Val::Bool(b)) if relation.is_equality() => {
                Some(Shortcut::Bool(b == (relation == Relation::Equal)))
            }
            (Binary::Compare(Comparison { relation, .. }), _) => match (Comparison::plain_int(constant), constant) {
                (Some(n), _) => Some(Shortcut::Int(IntTest::new(relation, n))),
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
}
