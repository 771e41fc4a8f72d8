//! Reads a request. Whatever is malformed gives a `config` error that names the field.

use std::collections::HashMap;
use std::time::SystemTime;

use polyexpr::{Dialect, Error, Limits, Options, Value};
use serde_json::value::RawValue;

use super::{malformed, tags};
use crate::deps::with_default_deps;
use crate::files::json_text::{complaint_of, parse_value};

const OPTIONS: &str = "upstream, now, deps, container, batch, input_schema, limits, schemas, schema, time_zone, trusted_fields, \
    layouts, fragment, operands";

pub(super) struct Request {
    pub(super) dialect: Dialect,
    pub(super) source: Value,
    pub(super) data: Value,
    pub(super) is_typed: bool,
    pub(super) options: Options,
    pub(super) now: Option<SystemTime>,
    pub(super) warnings: Vec<String>,
}

/// The fields of a request, still as text, so that the `id` is known even if another is malformed.
pub(super) struct Fields<'r>(HashMap<String, &'r RawValue>);

fn expect<T>(found: Option<T>, name: &str, wanted: &str) -> Result<T, Error> {
    found.ok_or_else(|| malformed(format!("`{name}` must be {wanted}")))
}

impl<'r> Fields<'r> {
    pub(super) fn parse(line: &'r [u8]) -> Result<Self, Error> {
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        serde_json::from_slice(line).map(Self).map_err(|error| match error.is_data() {
            true => malformed("a request must be a JSON object"),
            false => {
                malformed(format!("the request is not JSON: {}, at column {}", complaint_of(&error).1, error.column()))
            }
        })
    }

    pub(super) fn id(&self) -> Option<&'r RawValue> {
        self.0.get("id").copied()
    }

    /// Null if the field is absent.
    fn get(&self, name: &str, warnings: &mut Vec<String>) -> Result<Value, Error> {
        let Some(raw) = self.0.get(name) else { return Ok(Value::NULL) };
        let (value, rounded) = parse_value(raw.get()).map_err(|error| {
            let (kind, complaint) = complaint_of(&error);
            Error::new(kind, format!("`{name}` cannot be read: {complaint}"))
        })?;
        warnings.extend(rounded.map(|rounded| format!("in `{name}`, {rounded}")));
        Ok(value)
    }

    pub(super) fn request(&self) -> Result<Request, Error> {
        let mut warnings = Vec::new();
        let mut get = |name| self.get(name, &mut warnings);
        let dialect: Dialect = expect(get("dialect")?.as_str(), "dialect", "given, as a string")?.parse()?;
        expect(self.0.get("source"), "source", "given")?;
        let (source, data, typed, given) = (get("source")?, get("data")?, get("typed")?, get("options")?);
        let is_typed = !typed.is_null() && expect(typed.as_bool(), "typed", "true or false")?;
        for (name, value) in [("data", &data), ("options", &given)] {
            expect((value.is_null() || value.entries().is_some()).then_some(()), name, "an object")?;
        }
        let data = if is_typed { tags::untag_variables(&data)? } else { data };
        let mut request = Request {
            dialect,
            source,
            is_typed,
            options: with_default_deps(dialect, &data, Options::new()),
            data,
            now: None,
            warnings,
        };
        for (name, value) in given.entries().into_iter().flatten().filter(|(_, value)| !value.is_null()) {
            request.set_option(name.as_str().unwrap_or_default(), value)?;
        }
        Ok(request)
    }
}

impl Request {
    fn set_option(&mut self, name: &str, value: &Value) -> Result<(), Error> {
        let flag = || expect(value.as_bool(), name, "true or false");
        let text = || expect(value.as_str(), name, "a string");
        let names = || {
            expect(
                value.as_list().and_then(|items| items.iter().map(Value::as_str).collect::<Option<Vec<_>>>()),
                name,
                "a list of strings",
            )
        };
        let schema = || {
            expect((value.entries().is_some() || value.as_bool().is_some()).then(|| value.clone()), name, "an object")
        };
        let options = std::mem::take(&mut self.options);
        self.options = match name {
            "upstream" => options.upstream(flag()?),
            "batch" => options.batch(flag()?),
            "operands" => options.operands(flag()?),
            "fragment" => options.fragment(flag()?),
            "layouts" => options.layouts(names()?),
            "container" => options.container(text()?),
            "time_zone" => options.time_zone(text()?),
            "deps" => options.deps(names()?),
            "trusted_fields" => options.trusted_fields(names()?),
            "schema" => options.schema(schema()?),
            "input_schema" => options.input_schema(schema()?),
            "schemas" => options.agent_schemas(schema()?),
            "limits" => options.limits(limits(value)?),
            "now" => {
                let now = Value::parse_timestamp(text()?).ok().and_then(|now| now.as_system_time());
                self.now = Some(expect(now, name, "an RFC 3339 instant, such as 2026-03-01T09:30:00Z")?);
                options
            }
            _ => return Err(malformed(format!("unknown option `{name:.64}`; the options are {OPTIONS}"))),
        };
        Ok(())
    }
}

fn limits(given: &Value) -> Result<Limits, Error> {
    expect(given.entries(), "limits", "an object")?.try_fold(Limits::new(), |limits, (name, value)| {
        let name = name.as_str().unwrap_or_default();
        let limit = name.parse()?;
        Ok(limits.with(limit, expect(value.as_u64(), name, "a whole number")?.try_into().unwrap_or(usize::MAX)))
    })
}
