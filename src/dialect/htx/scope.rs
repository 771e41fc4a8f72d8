//! What the names in tags and placeholders stand for.

use crate::error::Span;
use crate::ir::{Base, Builder, LoopInfo, Node, Op, Slot, Step};
use crate::library::rows;
use crate::runtime::operators::Lookup;
use crate::value::Val;

pub(super) const ROWLESS_HELP: &str = "`<htx:none>`, and the text outside `<htx:each>`, see no row";

/// Where the variables come from.
#[derive(Clone, Copy)]
pub(super) enum HtxScope {
    Data,
    /// The keys of the row or the item in `slot`. A `position` is its key `loop`.
    Record {
        slot: Slot,
        position: Option<Position>,
    },
    /// There are none.
    Rowless,
}

/// The variable `loop`.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) slot: Slot,
    /// The slot of the list, if `loop` has a `length`.
    pub(super) list: Option<Slot>,
}

impl HtxScope {
    /// `lookup` is one that cannot fail.
    pub(super) fn read<'a>(self, build: Builder<'a>, steps: &'a [Step<'a>], lookup: Lookup, span: Span) -> Node<'a> {
        match (self, steps) {
            (Self::Data, _) => Node::path(Base::Data, steps, lookup, span),
            (Self::Record { position: Some(position), .. }, [Step { name: "loop", .. }, fields @ ..]) => {
                position.read(build, fields, lookup, span)
            }
            // The record has no name in the source.
            (Self::Record { slot, .. }, _) => {
                Node::path(Base::Local(slot, Span::new(span.start, span.start)), steps, lookup, span)
            }
            (Self::Rowless, _) => absent(lookup, span),
        }
    }
}

fn absent<'a>(lookup: Lookup, span: Span) -> Node<'a> {
    Node::literal(if lookup == Lookup::Exists { Val::Bool(false) } else { Val::Null }, span)
}

impl Position {
    const FIELDS: [(&str, LoopInfo); 4] = [
        ("index", LoopInfo::Index),
        ("count", LoopInfo::Count),
        ("first", LoopInfo::IsFirst),
        ("last", LoopInfo::IsLast),
    ];

    /// `loop`, or a field of it.
    pub(super) fn read<'a>(self, build: Builder<'a>, fields: &[Step<'_>], lookup: Lookup, span: Span) -> Node<'a> {
        let length =
            self.list.into_iter().map(|list| ("length", build.wrap(Op::Call(&rows::LENGTH), Node::local(list, span))));
        let mut all = Self::FIELDS
            .into_iter()
            .map(|(name, info)| (name, Node::leaf(Op::LoopInfo(self.slot, info), span)))
            .chain(length);
        let found = match fields {
            [] => {
                let mut entries = build.vec(2 * (Self::FIELDS.len() + 1));
                entries.extend(all.flat_map(|(name, value)| [Node::literal(Val::Str(name), span), value]));
                Some(build.nary(Op::Map, entries, span))
            }
            [field] => all.find(|(name, _)| *name == field.name).map(|(_, value)| value),
            _ => None,
        };
        match found {
            Some(_) if lookup == Lookup::Exists => Node::literal(Val::Bool(true), span),
            found => found.unwrap_or_else(|| absent(lookup, span)),
        }
    }
}
