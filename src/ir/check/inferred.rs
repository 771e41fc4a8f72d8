//! What the checker knows of a value, and how loops and functions pass that on.

use std::rc::Rc;

use super::operands::essential;
use super::schema::Schema;
use crate::ir::Over;
use crate::runtime::{Function, Passes};
use crate::value::Types;

/// What is known of a value.
#[derive(Clone)]
pub(super) struct Inferred<'s> {
    pub(super) types: Types,
    /// Behind a pointer, since each frame of the recursion holds many shapes.
    pub(super) schema: Option<Rc<Schema<'s>>>,
    /// Of a list or a map that the program builds, or the content of an optional.
    pub(super) element: Option<Rc<Inferred<'s>>>,
}

impl<'s> Inferred<'s> {
    pub(super) const DYN: Self = Self::of(Types::DYN);

    pub(super) const fn of(types: Types) -> Self {
        Self { types, schema: None, element: None }
    }

    pub(super) fn described(schema: Option<Schema<'s>>) -> Self {
        let shape = Self::described_plainly(schema);
        match (shape.types, &shape.schema) {
            (Types::OPTIONAL, Some(schema)) => Self::holding(Types::OPTIONAL, Self::described_plainly(schema.items())),
            _ => shape,
        }
    }

    fn described_plainly(schema: Option<Schema<'s>>) -> Self {
        Self { types: schema.as_ref().map_or(Types::DYN, Schema::types), schema: schema.map(Rc::new), element: None }
    }

    pub(super) fn holding(types: Types, element: Self) -> Self {
        Self { element: Some(Rc::new(element)), ..Self::of(types) }
    }

    /// What is in it, if it is an optional whose content is being followed.
    pub(super) fn content(&self) -> Option<Self> {
        self.element.as_deref().filter(|_| self.types == Types::OPTIONAL).cloned()
    }

    pub(super) fn element(&self) -> Self {
        self.element
            .as_deref()
            .cloned()
            .unwrap_or_else(|| Self::described(self.schema.as_deref().and_then(Schema::items)))
    }

    pub(super) fn value(&self) -> Self {
        Self::described(self.schema.as_deref().and_then(Schema::values))
    }
}

/// The shape of a loop's variable.
pub(super) fn visited<'s>(source: &Inferred<'s>, over: Over) -> Inferred<'s> {
    match (essential(source.types), over) {
        (Types::LIST, _) | (_, Over::List) => source.element(),
        (Types::MAP, Over::Keys) if source.schema.is_some() => Inferred::of(Types::STRING),
        (Types::MAP, Over::Entries | Over::Anything) => source.value(),
        _ => Inferred::DYN,
    }
}

/// The shape of the result of a function that gives back its first argument, or a part of it.
pub(super) fn through_call<'s>(function: &Function, first: &Inferred<'s>) -> Option<Inferred<'s>> {
    match function.passes? {
        Passes::Value => Some(first.clone()),
        Passes::Scalar => Some(first.clone()).filter(|first| !first.types.overlaps(Types::COLLECTION)),
        Passes::Elements if essential(first.types) == Types::LIST => {
            Some(Inferred::holding(Types::LIST, first.element()))
        }
        Passes::Content => first.content(),
        Passes::Elements | Passes::Alias => None,
    }
}
