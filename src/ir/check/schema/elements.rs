//! What holds for every element of a list, or for every value of a map.

use super::fields::{EMBEDS_RESOURCE, PRESERVES_UNKNOWN};
use super::reader::Reader;
use super::rule::{Keywords, Rule};
use super::types;
use crate::value::Types;

type OfKeywords<'s> = fn(&mut Reader<'s>, Keywords<'s>) -> Rule<'s>;

pub(super) fn items<'s>(reader: &mut Reader<'s>, rule: &Rule<'s>) -> Option<Rule<'s>> {
    within(reader, rule, Types::LIST.or(Types::OPTIONAL), |reader, keywords| match keywords.get("items") {
        _ if keywords.has_any(&["prefixItems", "unevaluatedItems"]) => Rule::Unknown,
        // On a list, Kubernetes takes the flag to be about its elements.
        _ if keywords.is_set(PRESERVES_UNKNOWN) => Rule::Unknown,
        Some(items) => reader.inner(keywords, items),
        None => Rule::Anything,
    })
}

pub(super) fn values<'s>(reader: &mut Reader<'s>, rule: &Rule<'s>) -> Option<Rule<'s>> {
    within(reader, rule, Types::MAP, |reader, keywords| match keywords.get("additionalProperties") {
        _ if keywords.has_any(&["properties", "patternProperties", "unevaluatedProperties"]) => Rule::Unknown,
        _ if keywords.is_set(PRESERVES_UNKNOWN) || keywords.is_set(EMBEDS_RESOURCE) => Rule::Unknown,
        Some(values) => reader.inner(keywords, values),
        None => Rule::Anything,
    })
}

/// `None` if the value cannot be a `collection`.
fn within<'s>(reader: &mut Reader<'s>, rule: &Rule<'s>, collection: Types, of: OfKeywords<'s>) -> Option<Rule<'s>> {
    match rule {
        Rule::Anything | Rule::Open => Some(Rule::Anything),
        Rule::Unknown => Some(Rule::Unknown),
        Rule::Keywords(keywords) => {
            types::declared(reader.document, *keywords).overlaps(collection).then(|| of(reader, *keywords))
        }
        Rule::Both(pair) => {
            Some(within(reader, &pair.left, collection, of)?.and(within(reader, &pair.right, collection, of)?))
        }
        Rule::Either(pair) => [&pair.left, &pair.right]
            .into_iter()
            .filter_map(|alternative| within(reader, alternative, collection, of))
            .reduce(Rule::or),
    }
}
