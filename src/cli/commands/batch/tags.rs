//! The tags with which JSON carries the types that it lacks, such as `{"$uint": "7"}`.

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD;
use polyexpr::{Error, Type, Value};
use serde::ser::{Serialize, Serializer};

use super::malformed;

const TAGS: [&str; 9] =
    ["$uint", "$double", "$decimal", "$bytes", "$timestamp", "$duration", "$type", "$optional", "$map"];

/// The tag and the content of a map whose only key is a tag.
fn as_tag(value: &Value) -> Option<(&str, &Value)> {
    let (key, content) = value.entries().filter(|entries| entries.len() == 1)?.next()?;
    key.as_str().filter(|key| TAGS.contains(key)).map(|tag| (tag, content))
}

/// The data itself is a map of variables, whatever its keys.
pub(super) fn untag_variables(data: &Value) -> Result<Value, Error> {
    let entries = data.entries().into_iter().flatten().map(|(key, value)| Ok((key.clone(), untag(value)?)));
    Value::try_map(entries.collect::<Result<Vec<_>, Error>>()?)
}

fn untag(value: &Value) -> Result<Value, Error> {
    if let Some((tag, content)) = as_tag(value) {
        untag_content(tag, content)?
            .ok_or_else(|| malformed(format!("`{tag}` cannot take {:.64}", format!("{content:?}"))))
    } else if let Some(items) = value.as_list() {
        items.iter().map(untag).collect::<Result<Vec<_>, _>>().map(Value::from)
    } else if value.entries().is_some() {
        untag_variables(value)
    } else {
        Ok(value.clone())
    }
}

/// `None` if the content does not fit the tag.
fn untag_content(tag: &str, content: &Value) -> Result<Option<Value>, Error> {
    Ok(match (tag, content.as_list()) {
        ("$optional", Some(items @ ([] | [_]))) => Some(Value::optional(items.first().map(untag).transpose()?)),
        ("$map", Some(pairs)) => {
            let mut entries = Vec::new();
            for pair in pairs {
                let Some([key, value]) = pair.as_list() else { return Ok(None) };
                entries.push((untag(key)?, untag(value)?));
            }
            Value::try_map(entries).ok().filter(|map| map.entries().is_some_and(|kept| kept.len() == pairs.len()))
        }
        _ => content.as_str().and_then(|text| untag_text(tag, text)),
    })
}

fn untag_text(tag: &str, text: &str) -> Option<Value> {
    match tag {
        "$uint" => text.parse().ok().map(Value::uint),
        "$double" => text.parse::<f64>().ok().map(Value::from),
        "$decimal" => Value::parse_decimal(text).ok(),
        "$bytes" => BASE64_STANDARD.decode(text).ok().map(Value::bytes),
        "$timestamp" => Value::parse_timestamp(text).ok(),
        "$duration" => Value::parse_duration(text).ok(),
        "$type" => Type::from_cel_name(text).map(Value::from),
        _ => None,
    }
}

/// Serialises a value with tags.
pub(super) struct Tagged<'v>(pub(super) &'v Value);

impl Serialize for Tagged<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = self.0;
        if let Some(items) = value.as_list() {
            serializer.collect_seq(items.iter().map(Tagged))
        } else if let Some(entries) = value.entries() {
            let is_plain = as_tag(value).is_none() && entries.clone().all(|(key, _)| key.as_str().is_some());
            let pairs = entries.map(|(key, value)| (Tagged(key), Tagged(value)));
            if is_plain {
                serializer.collect_map(pairs)
            } else {
                serializer.collect_map([("$map", pairs.collect::<Vec<_>>())])
            }
        } else if let Some(content) = value.as_optional() {
            serializer.collect_map([("$optional", content.map(Tagged).as_slice())])
        } else {
            serialize_scalar(value, serializer)
        }
    }
}

/// `Value` itself writes each of these types as the string that its tag takes.
fn serialize_scalar<S: Serializer>(value: &Value, serializer: S) -> Result<S::Ok, S::Error> {
    let tag = match value.type_of() {
        Type::Uint => return serializer.collect_map([("$uint", value.as_u64().map(|n| n.to_string()))]),
        Type::Double if value.as_f64().is_some_and(|x| !x.is_finite()) => "$double",
        Type::Decimal => "$decimal",
        Type::Bytes => "$bytes",
        Type::Timestamp => "$timestamp",
        Type::Duration => "$duration",
        Type::Type => "$type",
        _ => return value.serialize(serializer),
    };
    serializer.collect_map([(tag, value)])
}
