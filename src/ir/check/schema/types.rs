//! The types that a value may have.

use super::reader::Document;
use super::rule::{Keywords, SchemaRule};
use crate::value::{Type, Types, Value};

/// JSON has one kind of number. Data holds it as an int, as a uint where it is too large for that, or as a double.
const JSON_NUMBER: Types = Types::INTEGER.or(Types::DOUBLE);
/// A longer `enum` says nothing.
const MOST_MEMBERS: usize = 200;

pub(super) fn of(document: &Document<'_>, rule: &SchemaRule<'_>) -> Types {
    match validated(document, rule) {
        // A schema that nothing fits is more likely misread than meant.
        Types::NONE => Types::DYN,
        // A `format` or a flag widens what the subschemas beside it allow, too.
        types => rule.leaves().map(also_meant).fold(types, Types::or),
    }
}

fn validated(document: &Document<'_>, rule: &SchemaRule<'_>) -> Types {
    match rule {
        SchemaRule::Anything | SchemaRule::Open | SchemaRule::Unknown => Types::DYN,
        SchemaRule::Keywords(keywords) => declared(document, *keywords),
        SchemaRule::Both(pair) => validated(document, &pair.left).and(validated(document, &pair.right)),
        SchemaRule::Either(pair) => validated(document, &pair.left).or(validated(document, &pair.right)),
    }
}

/// What `type`, `enum` or `const` allows.
pub(super) fn declared(document: &Document<'_>, keywords: Keywords<'_>) -> Types {
    let union = |values: &[Value], of: fn(&Value) -> Types| match values.len() {
        count @ 1..=MOST_MEMBERS if document.spend(count) => values.iter().map(of).fold(Types::NONE, Types::or),
        _ => Types::DYN,
    };
    match (keywords.get("type"), keywords.get("enum").and_then(Value::as_list)) {
        _ if let Some(ty) = keywords.get("x-cel-type").and_then(Value::as_str).and_then(Type::from_cel_name) => {
            Types::of(ty)
        }
        _ if is_int_or_string(keywords) => Types::INTEGER.or(Types::STRING),
        (Some(name), _) => name.as_list().map_or_else(|| named(name), |names| union(names, named)),
        (_, Some(values)) => union(values, like),
        _ => keywords.get("const").map_or(Types::DYN, like),
    }
}

fn named(name: &Value) -> Types {
    match name.as_str().unwrap_or_default() {
        "null" => Types::NULL,
        "boolean" => Types::BOOL,
        "integer" => Types::INTEGER,
        "number" => JSON_NUMBER,
        "string" => Types::STRING,
        "array" => Types::LIST,
        "object" => Types::MAP,
        _ => Types::DYN,
    }
}

/// The types of the values that equal `value`.
fn like(value: &Value) -> Types {
    let types = Types::of(value.type_of());
    if types.overlaps(Types::NUMBER) { types.or(JSON_NUMBER) } else { types }
}

fn format<'s>(keywords: Keywords<'s>) -> &'s str {
    keywords.get("format").and_then(Value::as_str).unwrap_or_default()
}

fn is_int_or_string(keywords: Keywords<'_>) -> bool {
    keywords.is_set("x-kubernetes-int-or-string") || format(keywords) == "int-or-string"
}

/// What a host may pass for such a value, though `type` does not say so.
fn also_meant(keywords: Keywords<'_>) -> Types {
    let by_format = match format(keywords) {
        _ if is_int_or_string(keywords) => Types::INTEGER.or(Types::STRING),
        "date-time" | "datetime" | "date" | "google-datetime" => Types::TIMESTAMP,
        "duration" | "time-delta" | "google-duration" => Types::DURATION,
        "byte" | "bytes" | "binary" | "base64" | "base64url" => Types::BYTES,
        "decimal" => Types::DECIMAL,
        "int128" | "uint128" | "bigint" => Types::DOUBLE,
        _ => Types::NONE,
    };
    let is_beyond_64_bits = |bound: &Value| {
        bound.type_of() == Type::Double && bound.as_f64().is_some_and(|bound| bound.abs() >= i64::MAX as f64)
    };
    let bounds = ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"];
    let widenings = [
        (bounds.iter().filter_map(|bound| keywords.get(bound)).any(is_beyond_64_bits), Types::DOUBLE),
        (keywords.get("contentEncoding").is_some(), Types::BYTES),
        (keywords.is_set("nullable") || keywords.is_set("x-nullable"), Types::NULL),
    ];
    widenings.into_iter().filter(|(holds, _)| *holds).fold(by_format, |types, (_, more)| types.or(more))
}
