//! Macros: calls that bind a variable, or that may skip an argument.

use std::ops::RangeInclusive;

use super::ast::{CelExpr, CelKind};
use super::{Binding, CelLowerer};
use crate::dialect::FunctionDoc;
use crate::error::{Result, Span, error};
use crate::ir::{COLLECT_SLOTS, Collection, LOOP_SLOTS, LoopInfo, Node, Op, Over, Quantifier, Slot};
use crate::library::standard::{SIZE, lists, optionals, order};
use crate::runtime::operators::{Binary, Comparison, Relation, Rule};
use crate::value::Val;

pub(super) struct Call<'a> {
    pub(super) receiver: Option<&'a CelExpr<'a>>,
    pub(super) args: &'a [&'a CelExpr<'a>],
    pub(super) span: Span,
}

type Expand = for<'l, 'a> fn(&mut CelLowerer<'l, 'a>, &Call<'a>) -> Result<Node<'a>>;

pub(super) struct Macro {
    pub(super) doc: FunctionDoc,
    /// Its numbers of arguments.
    counts: RangeInclusive<usize>,
    pub(super) expand: Expand,
}

const fn entry(name: &'static str, counts: RangeInclusive<usize>, expand: Expand) -> Macro {
    Macro { doc: FunctionDoc { name, signature: "", summary: "" }, counts, expand }
}

impl Macro {
    const fn doc(mut self, signature: &'static str, summary: &'static str) -> Self {
        (self.doc.signature, self.doc.summary) = (signature, summary);
        self
    }
}

static MACROS: &[Macro] = &[
    entry("has", 1..=1, |this, call| this.has(call)).doc("has(m.f)", "Whether the map has the key, whatever its value"),
    entry("all", 2..=3, |this, call| this.quantify(call, Quantifier::All))
        .doc("c.all([i,] x, condition)", "Whether the condition holds for every element"),
    entry("exists", 2..=3, |this, call| this.quantify(call, Quantifier::Any))
        .doc("c.exists([i,] x, condition)", "Whether the condition holds for at least one element"),
    entry("exists_one", 2..=3, |this, call| this.exists_one(call))
        .doc("c.exists_one([i,] x, condition)", "Whether the condition holds for exactly one element"),
    entry("existsOne", 2..=3, |this, call| this.exists_one(call))
        .doc("c.existsOne([i,] x, condition)", "Another spelling of `exists_one`"),
    entry("filter", 2..=2, |this, call| this.collect(call, 1, Gather::Elements))
        .doc("c.filter(x, condition)", "A list of each `x` for which the condition holds"),
    entry("map", 2..=3, |this, call| this.collect(call, 1, Gather::Results))
        .doc("c.map(x, [condition,] value)", "A list of each `value`, where the condition holds"),
    entry("transformList", 3..=4, |this, call| this.collect(call, 2, Gather::Results))
        .doc("c.transformList(i, x, [condition,] value)", "A list of each `value`, where the condition holds"),
    entry("transformMap", 3..=4, |this, call| this.collect(call, 2, Gather::Entries)).doc(
        "c.transformMap(i, x, [condition,] value)",
        "A map from each `i` to its `value`, where the condition holds",
    ),
    entry("transformMapEntry", 3..=4, |this, call| {
        Ok(this.cx.build.wrap(Op::Call(&lists::MERGE), this.collect(call, 2, Gather::Results)?))
    })
    .doc(
        "c.transformMapEntry(i, x, [condition,] map)",
        "One map with the entries of each `map`, where the condition holds; no key may come twice",
    ),
    entry("sortBy", 2..=2, |this, call| this.sort_by(call))
        .doc("l.sortBy(x, key)", "The elements in the order in which `sort` puts their keys; ties keep their order"),
    entry("cel.bind", 3..=3, |this, call| this.bind(call)).doc(
        "cel.bind(x, value, body)",
        "`body`, with `x` standing for `value`; a fault in `value` counts only where `x` is read",
    ),
    entry("or", 1..=1, |this, call| this.or_else(call, false))
        .doc("o.or(other)", "`o` if it holds a value, else the optional `other`, which runs only then"),
    entry("orValue", 1..=1, |this, call| this.or_else(call, true))
        .doc("o.orValue(fallback)", "The content of `o`, or else `fallback`, which runs only then"),
    entry("optMap", 2..=2, |this, call| this.map_optional(call, Op::Call(optionals::OF)))
        .doc("o.optMap(x, value)", "An optional of `value`, where `x` is the content of `o`; empty if `o` is"),
    entry("optFlatMap", 2..=2, |this, call| this.map_optional(call, Op::Call(&optionals::EXPECT)))
        .doc("o.optFlatMap(x, other)", "The optional `other`, where `x` is the content of `o`; empty if `o` is"),
];

/// The macro whose name ends in `name`, however it is called.
pub(super) fn named(name: &str) -> Option<&'static Macro> {
    let name = if name == "bind" { "cel.bind" } else { name };
    MACROS.iter().find(|known| known.doc.name == name)
}

/// `receiver` is the source text of the receiver.
pub(super) fn find(name: &str, receiver: Option<&str>, count: usize) -> Option<&'static Macro> {
    let fits = match name {
        "has" => receiver.is_none(),
        "bind" => receiver == Some("cel"),
        _ => receiver.is_some(),
    };
    named(name).filter(|known| fits && known.counts.contains(&count))
}

pub(in crate::dialect) fn docs() -> impl Iterator<Item = FunctionDoc> {
    MACROS.iter().map(|known| known.doc)
}

/// What a collecting loop keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gather {
    Elements,
    Results,
    /// Each result under its key.
    Entries,
}

impl<'a> CelLowerer<'_, 'a> {
    fn receiver(&mut self, call: &Call<'a>) -> Result<Node<'a>> {
        call.receiver.map_or(Ok(Node::unknown(call.span)), |receiver| self.lower(receiver))
    }

    fn declare(&mut self, variable: &CelExpr<'_>, binding: Binding) -> Result<()> {
        let CelKind::Name { name, is_rooted: false } = variable.kind else {
            return Err(error!(Syntax, "the variable of a macro must be a plain name").at(variable.span));
        };
        self.scope.push((self.source.at(name), binding));
        Ok(())
    }

    /// Lowers `body` with `variable` in scope.
    fn with_variable(&mut self, variable: &CelExpr<'_>, binding: Binding, body: &'a CelExpr<'a>) -> Result<Node<'a>> {
        self.declare(variable, binding)?;
        self.lower(body).inspect(|_| _ = self.scope.pop())
    }

    /// Takes a loop's slots and brings its one or two `variables` into scope.
    fn open_loop(&mut self, variables: &[&CelExpr<'_>], span: Span) -> Result<(Slot, Over)> {
        self.cx.enter_arguments(span)?;
        let slot = self.cx.slots(LOOP_SLOTS);
        let [key, value] = variables else {
            return variables
                .iter()
                .try_for_each(|only| self.declare(only, Binding::Slot(slot)))
                .map(|()| (slot, Over::Keys));
        };
        if self.source.at(key.span) == self.source.at(value.span) {
            return Err(error!(Syntax, "the two variables of a macro must differ").at(value.span));
        }
        self.declare(key, Binding::LoopKey(slot))?;
        self.declare(value, Binding::Slot(slot)).map(|()| (slot, Over::Entries))
    }

    fn has(&mut self, call: &Call<'a>) -> Result<Node<'a>> {
        let mut argument = call.args[0];
        while let CelKind::Group(inner) = argument.kind {
            self.cx.enter(argument.span)?;
            argument = inner;
        }
        let CelKind::Select { of, field, is_optional: false } = argument.kind else {
            return Err(error!(Syntax, "`has` takes a field selection")
                .with_help("write `has(map.field)`, or `key in map`")
                .at(argument.span));
        };
        let operator = if self.flavour.is_kubernetes { Binary::LenientHasField } else { Binary::HasField };
        self.with_field(operator, of, field, call.span)
    }

    fn quantify(&mut self, call: &Call<'a>, quantifier: Quantifier) -> Result<Node<'a>> {
        let (source, outer, (variables, body)) =
            (self.receiver(call)?, self.scope.len(), call.args.split_at(call.args.len() - 1));
        let (slot, over) = self.open_loop(variables, call.span)?;
        let condition = self.lower(body[0])?;
        self.scope.truncate(outer);
        Ok(self.cx.build.node(Op::Quantify(slot, over, quantifier), [source, condition], call.span))
    }

    fn exists_one(&mut self, call: &Call<'a>) -> Result<Node<'a>> {
        let size = self.cx.build.wrap(Op::Call(SIZE), self.collect(call, call.args.len() - 1, Gather::Elements)?);
        let equals = Binary::Compare(Comparison { relation: Relation::Equal, rule: Rule::Typed });
        Ok(self.cx.build.binary(equals, [size, Node::literal(Val::Int(1), call.span)], call.span))
    }

    /// After the variables come a condition, a result, or both.
    fn collect(&mut self, call: &Call<'a>, variable_count: usize, gather: Gather) -> Result<Node<'a>> {
        let (build, span, target) = (self.cx.build, call.span, self.cx.slots(COLLECT_SLOTS));
        let (source, outer, (variables, rest)) =
            (self.receiver(call)?, self.scope.len(), call.args.split_at(variable_count));
        let (slot, over) = self.open_loop(variables, span)?;
        let (condition, result) = rest.split_at(rest.len() - usize::from(gather != Gather::Elements));
        let condition = condition.first().map(|condition| self.lower(condition)).transpose()?;
        let result = result.first().map_or(Ok(Node::local(slot, span)), |result| self.lower(result))?;
        self.scope.truncate(outer);

        let key = (gather == Gather::Entries).then(|| Node::leaf(Op::LoopInfo(slot, LoopInfo::Key), span));
        let collection = if key.is_some() { Collection::Map } else { Collection::List };
        let append = build.append(target, key, result);
        let body = if let Some(condition) = condition { build.when(condition, append) } else { append };
        Ok(build.wrap(Op::Collect(target, collection), build.node(Op::Each(slot, over), [source, body], span)))
    }

    fn sort_by(&mut self, call: &Call<'a>) -> Result<Node<'a>> {
        let (build, span, list) = (self.cx.build, call.span, self.receiver(call)?);
        let (held, target, outer) = (self.cx.slots(1), self.cx.slots(COLLECT_SLOTS), self.scope.len());
        let (slot, _) = self.open_loop(&call.args[..1], span)?;
        let append = build.append(target, None, self.lower(call.args[1])?);
        self.scope.truncate(outer);
        let each = build.node(Op::Each(slot, Over::List), [Node::local(held, list.span), append], span);
        let operands = [Node::local(held, list.span), build.wrap(Op::Collect(target, Collection::List), each)];
        Ok(build.node(Op::Let(held), [list, build.node(Op::Call(&order::BY_KEYS), operands, span)], span))
    }

    fn bind(&mut self, call: &Call<'a>) -> Result<Node<'a>> {
        let (value, slot) = (self.lower(call.args[1])?, self.cx.slots(2));
        Ok(self.cx.build.node(
            Op::Bind(slot),
            [value, self.with_variable(call.args[0], Binding::Bound(slot), call.args[2])?],
            call.span,
        ))
    }

    pub(super) fn has_content(&self, slot: Slot, span: Span) -> Node<'a> {
        self.cx.build.wrap(Op::Call(optionals::HAS_VALUE), Node::local(slot, span))
    }

    pub(super) fn content_of(&self, slot: Slot, span: Span) -> Node<'a> {
        self.cx.build.wrap(Op::Call(optionals::VALUE), Node::local(slot, span))
    }

    /// Puts `optional` in `slot`, and chooses by whether it has a value.
    fn unwrap_or(&self, optional: Node<'a>, slot: Slot, [some, none]: [Node<'a>; 2], span: Span) -> Node<'a> {
        let choice = self.cx.build.node(Op::If, [self.has_content(slot, optional.span), some, none], span);
        self.cx.build.node(Op::Let(slot), [optional, choice], span)
    }

    fn or_else(&mut self, call: &Call<'a>, unwraps: bool) -> Result<Node<'a>> {
        let (optional, slot, other) = (self.receiver(call)?, self.cx.slots(1), self.lower(call.args[0])?);
        let branches = match unwraps {
            true => [self.content_of(slot, call.span), other],
            false => [Node::local(slot, call.span), self.cx.build.wrap(Op::Call(&optionals::EXPECT), other)],
        };
        Ok(self.unwrap_or(optional, slot, branches, call.span))
    }

    /// `finish` makes an optional of the body's value.
    fn map_optional(&mut self, call: &Call<'a>, finish: Op<'a>) -> Result<Node<'a>> {
        let (build, span, optional, slot) = (self.cx.build, call.span, self.receiver(call)?, self.cx.slots(1));
        let body = build.wrap(finish, self.with_variable(call.args[0], Binding::Slot(slot), call.args[1])?);
        let some = build.node(Op::Let(slot), [self.content_of(slot, span), body], span);
        Ok(self.unwrap_or(optional, slot, [some, Node::literal(Val::NONE, span)], span))
    }
}
