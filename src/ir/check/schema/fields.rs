//! The fields that an object may have.
//!
//! To a validator, an object may have fields that `properties` does not list. Authors seldom mean that, and a misspelt
//! field is the mistake most worth finding. So one plain list of properties is taken to be whole, and nothing else is.

use super::reader::{COMBINERS, Document, NOT_FOLLOWED, SchemaReader};
use super::rule::{Keywords, SchemaRule};
use super::{Schema, types};
use crate::value::{Types, Value};

pub(super) const PRESERVES_UNKNOWN: &str = "x-kubernetes-preserve-unknown-fields";
pub(super) const EMBEDS_RESOURCE: &str = "x-kubernetes-embedded-resource";
/// What an embedded resource has, whatever its schema lists of them.
const RESOURCE_FIELDS: [&str; 3] = ["apiVersion", "kind", "metadata"];

pub(in crate::ir::check) enum Field<'s> {
    Described(Schema<'s>),
    /// The schema lists its properties, and this is not one.
    Unlisted,
    Unknown,
}

/// What a rule says of one field.
pub(super) enum FieldAnswer<'s> {
    Allowed(SchemaRule<'s>),
    /// The value is no object.
    Inapplicable,
    Forbidden,
    Unlisted,
    Silent,
}
use FieldAnswer::{Allowed, Forbidden, Inapplicable, Silent, Unlisted};

impl<'s> FieldAnswer<'s> {
    pub(super) fn into_field(self, schema: impl FnOnce(SchemaRule<'s>) -> Schema<'s>) -> Field<'s> {
        match self {
            Allowed(rule) => Field::Described(schema(rule)),
            Forbidden | Unlisted => Field::Unlisted,
            Inapplicable | Silent => Field::Unknown,
        }
    }

    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Allowed(left), Allowed(right)) => Allowed(left.and(right)),
            (Allowed(rule), _) | (_, Allowed(rule)) => Allowed(rule),
            (Inapplicable, _) | (_, Inapplicable) => Inapplicable,
            (Forbidden, _) | (_, Forbidden) => Forbidden,
            (Unlisted, Unlisted) => Allowed(SchemaRule::Anything),
            (Silent, only) | (only, Silent) => only,
        }
    }

    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Inapplicable, only) | (only, Inapplicable) | (Forbidden, only) | (only, Forbidden) => only,
            (Allowed(left), Allowed(right)) => Allowed(left.or(right)),
            (Allowed(rule), _) | (_, Allowed(rule)) => Allowed(rule.or(SchemaRule::Anything)),
            _ => Allowed(SchemaRule::Anything),
        }
    }
}

pub(super) fn ask<'s>(reader: &mut SchemaReader<'s>, rule: &SchemaRule<'s>, name: &str) -> FieldAnswer<'s> {
    match rule {
        SchemaRule::Anything => Silent,
        SchemaRule::Open => Allowed(SchemaRule::Anything),
        SchemaRule::Unknown => Allowed(SchemaRule::Unknown),
        SchemaRule::Keywords(keywords) => ask_keywords(reader, *keywords, name),
        SchemaRule::Both(pair) => ask(reader, &pair.left, name).and(ask(reader, &pair.right, name)),
        SchemaRule::Either(pair) => ask(reader, &pair.left, name).or(ask(reader, &pair.right, name)),
    }
}

fn ask_keywords<'s>(reader: &mut SchemaReader<'s>, keywords: Keywords<'s>, name: &str) -> FieldAnswer<'s> {
    if !types::declared(reader.document, keywords).overlaps(Types::MAP) {
        return Inapplicable;
    }
    let is_implied = keywords.is_set(EMBEDS_RESOURCE) && RESOURCE_FIELDS.contains(&name);
    match keywords.property(name) {
        _ if is_implied => Allowed(SchemaRule::Unknown),
        Some(listed) => Allowed(reader.inner(keywords, listed)),
        None => ask_for_unlisted(reader, keywords, name),
    }
}

fn ask_for_unlisted<'s>(reader: &mut SchemaReader<'s>, keywords: Keywords<'s>, name: &str) -> FieldAnswer<'s> {
    let is_combined = keywords.has_any(&COMBINERS);
    // Empty `properties` are a common way to write any object.
    let has_list = keywords.property_names().next().is_some();
    let (additional, unevaluated) = (keywords.get("additionalProperties"), keywords.get("unevaluatedProperties"));
    match additional.or(unevaluated) {
        _ if keywords.has_any(&NOT_FOLLOWED) || keywords.is_set(PRESERVES_UNKNOWN) => Allowed(SchemaRule::Anything),
        Some(others) if others.as_bool() == Some(false) => Forbidden,
        // It does not apply to what the subschemas list.
        Some(_) if additional.is_none() && is_combined => Allowed(SchemaRule::Unknown),
        Some(others) => Allowed(reader.inner(keywords, others)),
        None if is_listed_as_required(reader.document, keywords, name).unwrap_or(true) => Allowed(SchemaRule::Anything),
        None if keywords.get("propertyNames").is_some() || (has_list && is_combined) => Allowed(SchemaRule::Anything),
        None if has_list => Unlisted,
        None => Silent,
    }
}

/// `None` if the document has no patience left to find out.
fn is_listed_as_required(document: &Document<'_>, keywords: Keywords<'_>, name: &str) -> Option<bool> {
    let names = keywords.get("required").and_then(Value::as_list).unwrap_or_default();
    document.spend(names.len()).then(|| names.iter().any(|listed| listed.as_str() == Some(name)))
}

pub(super) fn is_required(document: &Document<'_>, rule: &SchemaRule<'_>, name: &str) -> bool {
    match rule {
        SchemaRule::Anything | SchemaRule::Open | SchemaRule::Unknown => false,
        SchemaRule::Keywords(keywords) => is_listed_as_required(document, *keywords, name).unwrap_or(false),
        SchemaRule::Both(pair) => is_required(document, &pair.left, name) || is_required(document, &pair.right, name),
        SchemaRule::Either(pair) => is_required(document, &pair.left, name) && is_required(document, &pair.right, name),
    }
}
