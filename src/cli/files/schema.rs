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
    let listed = schema.and_then(|schema| schema.get("properties")?.entries()).filter(|listed| listed.len() > 0);
    let (Some(keywords), Some(listed)) = (schema.and_then(Value::entries), listed) else { return options };
    let owned = |(key, value): (&Value, &Value)| (key.clone(), value.clone());
    let properties = Value::try_map(names.into_iter().map(|name| (name.into(), true.into())).chain(listed.map(owned)));
    let widened = properties
        .and_then(|properties| Value::try_map(keywords.map(owned).chain([("properties".into(), properties)])));
    widened.into_iter().fold(options, Options::schema)
}
