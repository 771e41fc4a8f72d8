//! The JSON Schemas that flags name.

use std::path::Path;

use polyexpr::{Options, Value};

use crate::files::{self, TextFile};
use crate::output::{Failure, Outcome};

pub(crate) fn read_schema(path: &Path) -> Outcome<Value> {
    let schema = files::read_value(&TextFile::read(path)?)?;
    let is_schema = schema.entries().is_some() || schema.as_bool().is_some();
    if is_schema {
        Ok(schema)
    } else {
        Err(Failure::Usage(format!("{}: a JSON Schema must be an object", path.display())))
    }
}

/// `options` with a `schema` that takes the variables `names` too, as anything where it does not describe them.
pub(crate) fn allowing<'n>(
    options: Options,
    schema: Option<&Value>,
    names: impl IntoIterator<Item = &'n str>,
) -> Options {
    let Some((schema, keywords)) = schema.and_then(|schema| Some((schema, schema.entries()?))) else { return options };
    let owned = |(key, value): (&Value, &Value)| (key.clone(), value.clone());
    let names = names.into_iter().map(Value::from);
    let widening = match schema.get("properties").and_then(Value::entries).filter(|listed| listed.len() > 0) {
        Some(listed) => Value::try_map(names.map(|name| (name, true.into())).chain(listed.map(owned)))
            .map(|properties| ("properties".into(), properties)),
        // The list may lie behind a `$ref`, and another beside it would leave no field to rule out.
        None => {
            let required = schema.get("required").and_then(Value::as_list).unwrap_or_default();
            Ok(("required".into(), Value::list(names.chain(required.iter().cloned()))))
        }
    };
    let widened = widening.and_then(|widening| Value::try_map(keywords.map(owned).chain([widening])));
    widened.into_iter().fold(options, Options::schema)
}

/// The schema of an object whose one property, `name`, is what `schema` describes.
pub(crate) fn under_name(schema: &Value, name: &str) -> Value {
    Value::map([("properties", Value::map([(name, moved(schema, &format!("#/properties/{name}")))]))])
}

/// `part` of a schema whose root now lies at `root`, with its references changed to match.
fn moved(part: &Value, root: &str) -> Value {
    let entry = |key: &str, value: &Value| match (key, value.as_str().and_then(|text| text.strip_prefix('#'))) {
        ("$ref", Some(pointer)) if pointer.is_empty() || pointer.starts_with('/') => {
            Some([root, pointer].concat().into())
        }
        // It would make references start from here again.
        ("$id", _) if value.as_str().is_some() => None,
        _ => Some(moved(value, root)),
    };
    match (part.as_list(), part.entries()) {
        (Some(items), _) => Value::list(items.iter().map(|item| moved(item, root))),
        (_, Some(entries)) => {
            Value::map(entries.filter_map(|(key, value)| key.as_str().zip(entry(key.as_str()?, value))))
        }
        _ => part.clone(),
    }
}
