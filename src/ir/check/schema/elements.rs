//! What holds for every element of a list, or for every value of a map.

use super::fields::{EMBEDS_RESOURCE, PRESERVES_UNKNOWN};
use super::reader::SchemaReader;
use super::rule::{Keywords, SchemaRule};
use super::types;
use crate::value::Types;

type OfKeywords<'s> = fn(&mut SchemaReader<'s>, Keywords<'s>) -> SchemaRule<'s>;

pub(super) fn items<'s>(reader: &mut SchemaReader<'s>, rule: &SchemaRule<'s>) -> Option<SchemaRule<'s>> {
    within(reader, rule, Types::LIST.or(Types::OPTIONAL), |reader, keywords| match keywords.get("items") {
        _ if keywords.has_any(&["prefixItems", "unevaluatedItems"]) => SchemaRule::Unknown,
        // On a list, Kubernetes takes the flag to be about its elements.
        _ if keywords.is_set(PRESERVES_UNKNOWN) => SchemaRule::Unknown,
        Some(items) => reader.inner(keywords, items),
        None => SchemaRule::Anything,
    })
}

pub(super) fn values<'s>(reader: &mut SchemaReader<'s>, rule: &SchemaRule<'s>) -> Option<SchemaRule<'s>> {
    within(reader, rule, Types::MAP, |reader, keywords| match keywords.get("additionalProperties") {
        _ if keywords.has_any(&["properties", "patternProperties", "unevaluatedProperties"]) => SchemaRule::Unknown,
        _ if keywords.is_set(PRESERVES_UNKNOWN) || keywords.is_set(EMBEDS_RESOURCE) => SchemaRule::Unknown,
        Some(values) => reader.inner(keywords, values),
        None => SchemaRule::Anything,
    })
}

/// `None` if the value cannot be a `collection`.
fn within<'s>(
    reader: &mut SchemaReader<'s>,
    rule: &SchemaRule<'s>,
    collection: Types,
    of: OfKeywords<'s>,
) -> Option<SchemaRule<'s>> {
    match rule {
        SchemaRule::Anything | SchemaRule::Open => Some(SchemaRule::Anything),
        SchemaRule::Unknown => Some(SchemaRule::Unknown),
        SchemaRule::Keywords(keywords) => {
            types::declared(reader.document, *keywords).overlaps(collection).then(|| of(reader, *keywords))
        }
        SchemaRule::Both(pair) => {
            Some(within(reader, &pair.left, collection, of)?.and(within(reader, &pair.right, collection, of)?))
        }
        SchemaRule::Either(pair) => [&pair.left, &pair.right]
            .into_iter()
            .filter_map(|alternative| within(reader, alternative, collection, of))
            .reduce(SchemaRule::or),
    }
}
