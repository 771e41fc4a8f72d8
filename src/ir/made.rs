//! Works out which scalars in a result may be the program's own, and not the data's.

use super::{Collection, Node, Op};
use crate::runtime::Looks;
use crate::runtime::operators::{Binary, Loose};
use crate::value::{Types, Val, Value};

/// Further literals, and longer ones, count as any value of their type.
const MOST_LITERALS: usize = 64;
const LONGEST_LITERAL: usize = 256;
const COMPOUND: Types = Types::COLLECTION.or(Types::OPTIONAL);

/// The scalars that a program may put in its result. It errs on the side of too many.
pub(crate) struct Made {
    /// The types that it computes for the result itself, and for what is inside that.
    whole: Types,
    nested: Types,
    literals: Vec<Value>,
}

/// Where in the result the value of a node may end up.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Whole,
    Nested,
    /// It may be taken apart, so its parts may end up anywhere too.
    Anywhere,
}

impl Made {
    pub(crate) fn of(root: &Node<'_>) -> Self {
        let mut made = Self { whole: Types::NONE, nested: Types::NONE, literals: Vec::new() };
        made.follow(root, Destination::Whole);
        made
    }

    pub(crate) fn includes(&self, scalar: &Value, is_nested: bool) -> bool {
        let computed = if is_nested { self.nested } else { self.whole };
        computed.overlaps(Types::of(scalar.type_of())) || self.literals.contains(scalar)
    }

    /// Roughly the bytes that it holds.
    pub(crate) fn weight(&self) -> usize {
        self.literals.iter().map(|literal| size_of::<Value>() + literal.as_str().map_or(0, str::len)).sum()
    }

    fn follow(&mut self, node: &Node<'_>, to: Destination) {
        let inside = if to == Destination::Anywhere { to } else { Destination::Nested };
        match (node.op, &*node.args) {
            _ if node.ty.is_within(Types::BOOL) => self.compute(Types::BOOL, to),
            (Op::Const(value), _) => self.spell(value, to, inside),
            (Op::Fail(_), _) => {}
            (Op::Collect(_, Collection::Count), _) => self.compute(Types::INT, to),
            (Op::Path(_), operand) => self.follow_all(operand, Destination::Anywhere),
            (Op::List | Op::Map | Op::Collect(..), parts) => self.follow_all(parts, inside),
            (Op::If, choices) => choices.chunks(2).filter_map(<[_]>::last).for_each(|choice| self.follow(choice, to)),
            (Op::OrElse | Op::Bound(_) | Op::Forget(..) | Op::Append(_) | Op::Sequence, parts) => {
                self.follow_all(parts, to)
            }
            (Op::Let(_) | Op::Bind(_) | Op::Each(..), [value, body]) => {
                self.follow(value, Destination::Anywhere);
                self.follow(body, to);
            }
            (Op::Call(function), arguments) if matches!(function.looks, Looks::Through) => {
                self.follow_all(arguments, Destination::Anywhere);
            }
            (Op::Chain(links), [first, rest @ ..]) => {
                let picks = |operator| matches!(operator, Binary::Index | Binary::OptionalIndex);
                let to = if links.iter().any(|link| picks(link.operator)) { Destination::Anywhere } else { to };
                self.follow(first, to);
                for (link, right) in links.iter().zip(rest).filter(|(link, _)| !picks(link.operator)) {
                    // Joining lists computes none of their elements.
                    let result = match link.operator {
                        Binary::Loose(_) => Types::NUMBER.or(Types::STRING).or(Types::BYTES),
                        operator => operator.result(Types::DYN, right.ty),
                    };
                    self.compute(result, to);
                    let may_append = link.operator == Binary::Loose(Loose::Add);
                    self.follow(right, if may_append && to == Destination::Whole { inside } else { to });
                }
            }
            _ => {
                self.compute(node.ty, to);
                if node.ty.overlaps(COMPOUND) {
                    self.compute(Types::DYN, inside);
                }
            }
        }
    }

    fn follow_all(&mut self, nodes: &[Node<'_>], to: Destination) {
        nodes.iter().for_each(|node| self.follow(node, to));
    }

    fn compute(&mut self, types: Types, to: Destination) {
        if to != Destination::Nested {
            self.whole = self.whole.or(types);
        }
        if to != Destination::Whole {
            self.nested = self.nested.or(types);
        }
    }

    /// Notes a literal. A list or a map that holds others is not gone through, since it may hold one many times.
    fn spell(&mut self, value: Val<'_>, to: Destination, inside: Destination) {
        let is_small = value.count().is_some_and(|count| count <= MOST_LITERALS);
        match (value.as_list(), value.as_map()) {
            (Some(list), _) if is_small => list.iter().for_each(|element| self.spell_scalar(element, inside, inside)),
            (_, Some(map)) if is_small => {
                map.iter().flat_map(<[_; 2]>::from).for_each(|part| self.spell_scalar(part, inside, inside));
            }
            _ => self.spell_scalar(value, to, inside),
        }
    }

    fn spell_scalar(&mut self, value: Val<'_>, to: Destination, inside: Destination) {
        let (ty, has_room) = (Types::of(value.ty()), self.literals.len() < MOST_LITERALS);
        match value {
            Val::Str(text) if has_room && text.len() <= LONGEST_LITERAL => self.literals.push(text.into()),
            _ if has_room && let Some(scalar) = Value::from_scalar(&value) => self.literals.push(scalar),
            _ if ty.overlaps(COMPOUND) => self.compute(Types::DYN, inside),
            _ => self.compute(ty, to),
        }
    }
}
