//! What a JSON Schema says of a value. Whatever is not fully understood here says nothing.
//!
//! References and combinations are first resolved into a [`SchemaRule`] (`reader`). Each question is then put to the keywords
//! at its leaves, and the answers are joined as the rule joins the leaves (`types`, `fields`, `elements`).

mod elements;
mod fields;
mod reader;
mod rule;
mod types;

pub(super) use fields::Field;
pub(super) use reader::Document;
use reader::SchemaReader;
use rule::SchemaRule;

use crate::value::Types;

/// What a document says of one value.
pub(super) struct Schema<'s> {
    document: &'s Document<'s>,
    rule: SchemaRule<'s>,
}

impl<'s> Schema<'s> {
    /// What `document` says of the whole data.
    pub(super) fn of(document: &'s Document<'s>) -> Self {
        Self { document, rule: SchemaReader::new(document).root() }
    }

    /// The rule, while the document has the patience for another question to it.
    fn asked(&self) -> &SchemaRule<'s> {
        if self.document.spend(self.rule.size()) { &self.rule } else { &SchemaRule::Unknown }
    }

    fn with(&self, rule: SchemaRule<'s>) -> Self {
        Self { document: self.document, rule }
    }

    pub(super) fn types(&self) -> Types {
        types::of(self.document, self.asked())
    }

    pub(super) fn field(&self, name: &str) -> Field<'s> {
        fields::ask(&mut SchemaReader::new(self.document), self.asked(), name).into_field(|rule| self.with(rule))
    }

    /// The schema of a field, if it is listed by its name.
    pub(super) fn property(&self, name: &str) -> Option<Self> {
        let is_listed = self.asked().leaves().any(|keywords| keywords.property(name).is_some());
        if is_listed && let Field::Described(field) = self.field(name) { Some(field) } else { None }
    }

    pub(super) fn field_names(&self) -> impl Iterator<Item = &'s str> {
        self.rule.leaves().flat_map(|keywords| keywords.property_names())
    }

    pub(super) fn requires(&self, name: &str) -> bool {
        fields::is_required(self.document, self.asked(), name)
    }

    /// The schema of every element of a list, or of the content of an optional.
    pub(super) fn items(&self) -> Option<Self> {
        elements::items(&mut SchemaReader::new(self.document), self.asked()).map(|rule| self.with(rule))
    }

    /// The schema of every value of a map.
    pub(super) fn values(&self) -> Option<Self> {
        elements::values(&mut SchemaReader::new(self.document), self.asked()).map(|rule| self.with(rule))
    }
}
