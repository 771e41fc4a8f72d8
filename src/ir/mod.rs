//! The typed IR that every language lowers to.
//!
//! Nodes live in the arena of one compilation, so no tree is ever freed node by node. Lowering bounds their nesting
//! and keeps operator chains flat, so the passes here may recurse.

mod build;
pub(crate) mod check;
mod made;
pub(crate) mod optimise;
mod print;
mod reads;

pub(crate) use build::Builder;
pub(crate) use made::Made;
pub(crate) use reads::Sketch;

use crate::error::{Advice, Error, ErrorKind, Span, error};
use crate::runtime::Function;
use crate::runtime::operators::{Arithmetic, Binary, Lookup, Truth, arithmetic};
use crate::runtime::print::Style;
use crate::value::{Types, Val};

/// An expression, which has a value, or a statement, which writes or appends.
pub(crate) struct Node<'a> {
    pub(crate) op: Op<'a>,
    pub(crate) args: &'a mut [Node<'a>],
    /// What the value is sure to be, whatever the data.
    pub(crate) ty: Types,
    /// What the value is if the data fits its schema. No result depends on this being true.
    pub(crate) expected: Types,
    pub(crate) span: Span,
    /// Whether the author wrote it, so that `explain` shows it.
    pub(crate) is_written: bool,
}

/// The number of a local variable. A loop takes [`LOOP_SLOTS`] in a row, and a collection [`COLLECT_SLOTS`].
pub(crate) type Slot = u16;
pub(crate) const LOOP_SLOTS: Slot = 4;
pub(crate) const COLLECT_SLOTS: Slot = 2;

/// What a node does. The brackets list its `args`.
#[derive(Clone, Copy)]
pub(crate) enum Op<'a> {
    Const(Val<'a>),
    /// A fault that is certain, but waits until it is run.
    Fail(&'a Fault<'a>),
    /// `[]`, or `[base]` for [`Base::Operand`].
    Path(PathOp<'a>),
    LoopInfo(Slot, LoopInfo),
    /// `[bool]`
    Not,
    /// `[number]`
    Negate,
    /// `[value]`: whether it counts as true.
    Truth(Truth),
    /// `[first, second, ...]`, combined from the left with one link for each but the first.
    Chain(&'a [Link]),
    /// `[argument, ...]`
    Call(&'a Function),
    /// `[element, ...]`
    List,
    /// `[key, value, ...]`
    Map,
    /// `[bool, ...]`, stopping once the answer is known.
    Logic(Quantifier, Faults),
    /// `[bool, then, bool, then, ..., otherwise]`, of expressions or of statements.
    If,
    /// `[value, fallback]`: the fallback if the value is null.
    OrElse,
    /// `[value, body]`
    Let(Slot),
    /// `[value, body]`, in two slots. A fault in the value is put off until a `Bound` reads it.
    Bind(Slot),
    /// `[value]`, which starts by reading the slot of a `Bind`.
    Bound(Slot),
    /// `[source, bool]`, absorbing faults. The element is in the slot.
    Quantify(Slot, Over, Quantifier),
    /// `[statement]`: the list or the map of what it appends to this slot.
    Collect(Slot, Collection),
    /// `[source]` of a loop, in whose rounds each `Member` with one of these slots finds the same list. With `true`, no loop is
    /// around that one.
    Forget(&'a [Slot], bool),
    /// `[value, list]`: CEL's `in`. In two slots it keeps the list from the first time after the `Forget`.
    Member(Slot),
    /// `[statement]`: the string that it writes.
    Text,

    /// `[source, statement]`. The element is in the slot.
    Each(Slot, Over),
    /// `[value]`. A map is appended a key and a value in turn.
    Append(Slot),
    /// `[]`: adds one to a [`Collection::Count`].
    Tally(Slot),
    /// `[value]`
    Write(Style),
    /// `[statement, ...]`
    Sequence,
}

pub(crate) struct Fault<'a> {
    kind: ErrorKind,
    message: &'a str,
    help: Option<&'a str>,
    /// A misspelt name, and the one that the help proposes.
    renaming: Option<[&'a str; 2]>,
    is_of_unknown_name: bool,
}

impl Fault<'_> {
    pub(crate) fn to_error(&self) -> Error {
        let help = self.help.map(Advice::from);
        let help = help.map(|help| self.renaming.iter().fold(help, |help, [old, new]| help.renaming(old, new)));
        let error = Error::new(self.kind, self.message).with_optional_help(help);
        if self.is_of_unknown_name { error.of_unknown_name() } else { error }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct PathOp<'a> {
    pub(crate) base: Base,
    pub(crate) steps: &'a [Step<'a>],
    pub(crate) lookup: Lookup,
}

/// Where a path starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Data,
    /// The data, where a key may be a qualified name: the longest run of the first `steps` that is a key counts,
    /// tried in each scope of the container if `in_container`.
    Qualified {
        steps: u32,
        in_container: bool,
    },
    /// A local variable, and where it is named.
    Local(Slot, Span),
    Operand,
}

/// The scopes in which a name is tried: `a.b`, `a` and the root for the container `a.b`.
pub(crate) fn scopes(container: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(container), |scope| {
        Some(&scope[..scope.rfind('.').unwrap_or(0)]).filter(|_| !scope.is_empty())
    })
}

#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub(crate) name: &'a str,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) operator: Binary,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    All,
    Any,
}

impl Quantifier {
    /// The operand that settles the answer, which is then the same.
    pub(crate) fn decider(self) -> bool {
        self == Self::Any
    }
}

/// What an error in one operand of [`Op::Logic`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Faults {
    Stop,
    /// It is forgotten if a later operand settles the answer.
    Absorb,
}

/// What a loop visits. In a list, that is always the elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Over {
    /// A map's keys.
    Keys,
    /// A map's values, with their keys as [`LoopInfo::Key`].
    Entries,
    /// A map's values; nothing for null or `""`; any other scalar once.
    Anything,
    /// Only a list will do.
    List,
}

impl Over {
    pub(crate) fn takes(self) -> Types {
        match self {
            Self::Keys | Self::Entries => Types::COLLECTION,
            Self::Anything => Types::DYN,
            Self::List => Types::LIST,
        }
    }

    #[cold]
    pub(crate) fn mismatch(self, given: Types) -> Error {
        error!(Type, "cannot loop over {given}: it must be a {}", self.takes())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LoopInfo {
    /// From 0.
    Index,
    /// From 1.
    Count,
    IsFirst,
    IsLast,
    /// The key in a map, or the index in a list.
    Key,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Collection {
    List,
    Map,
    /// The length of the list.
    Count,
}

impl<'a> Node<'a> {
    pub(crate) fn constant(&self) -> Option<Val<'a>> {
        if let Op::Const(value) = self.op { Some(value) } else { None }
    }

    /// Marks the node as one that the author wrote.
    pub(crate) fn written(mut self) -> Self {
        self.is_written = true;
        self
    }

    /// Whether it is a chain of `+` that may join strings or lists, and is better done in one go.
    pub(crate) fn is_long_sum(&self) -> bool {
        let Op::Chain(links) = self.op else { return false };
        let is_worth_it = links.len() >= if self.ty.is_within(Types::SEQUENCE) { 2 } else { 8 };
        is_worth_it
            && self.ty.overlaps(Types::SEQUENCE)
            && links.iter().all(|link| link.operator == Binary::Checked(Arithmetic::Add))
    }

    /// The types of the value, given what `of` says of each of the `args`.
    pub(crate) fn infer(op: &Op<'_>, args: &[Self], of: impl Fn(&Self) -> Types) -> Types {
        let arg = |at: usize| args.get(at).map_or(Types::NONE, &of);
        match *op {
            Op::Const(value) => Types::of(value.ty()),
            Op::Path(PathOp { lookup: Lookup::Exists | Lookup::Has(_), .. })
            | Op::LoopInfo(_, LoopInfo::IsFirst | LoopInfo::IsLast) => Types::BOOL,
            Op::Path(PathOp { lookup: Lookup::Optional(..), .. }) => Types::OPTIONAL,
            Op::Not | Op::Truth(_) | Op::Logic(..) | Op::Quantify(..) | Op::Member(_) => Types::BOOL,
            Op::LoopInfo(_, LoopInfo::Index | LoopInfo::Count) => Types::INT,
            Op::Fail(_) | Op::Path(_) | Op::LoopInfo(_, LoopInfo::Key) => Types::DYN,
            Op::Negate => arg(0).and(arithmetic::SIGNED),
            Op::Chain(links) => {
                (links.iter().zip(1..)).fold(arg(0), |left, (link, at)| link.operator.result(left, arg(at)))
            }
            Op::Call(function) => function.result,
            Op::List | Op::Collect(_, Collection::List) => Types::LIST,
            Op::Map | Op::Collect(_, Collection::Map) => Types::MAP,
            Op::Collect(_, Collection::Count) => Types::INT,
            Op::Text => Types::STRING,
            Op::If => args.chunks(2).filter_map(<[_]>::last).map(&of).fold(Types::NONE, Types::or),
            Op::OrElse => arg(0).without(Types::NULL).or(arg(1)),
            Op::Let(_) | Op::Bind(_) => arg(1),
            Op::Bound(_) | Op::Forget(..) => arg(0),
            Op::Each(..) | Op::Append(_) | Op::Tally(_) | Op::Write(_) | Op::Sequence => Types::NONE,
        }
    }
}
