//! Reads the options of a program, which have the names that they have in `batch`.

use std::time::SystemTime;

use polyexpr::{Error, ErrorKind, Limits, Options, Value};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyList};

use crate::data::Attributes;
use crate::{errors, plain};

const NAMES: &str = "attributes, batch, container, deps, fragment, input_schema, layouts, limits, now, operands, \
    schema, schemas, time_zone, trusted_fields, upstream";

#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) options: Options,
    pub(crate) attributes: Option<Attributes>,
    pub(crate) now: Option<SystemTime>,
    /// As they were given, for a pickle.
    pub(crate) given: Vec<(String, Value)>,
}

fn expect<T>(found: Option<T>, name: &str, wanted: &str) -> Result<T, Error> {
    found.ok_or_else(|| Error::new(ErrorKind::Config, format!("`{name}` must be {wanted}")))
}

impl Settings {
    /// An option that is `None` counts as left out.
    pub(crate) fn read(keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let mut settings = Self::default();
        for (name, given) in keywords.into_iter().flatten() {
            let (py, name) = (name.py(), name.to_string());
            let value = plain::to_value(&listed(given)?, &format!("`{name}`"))?;
            settings.set(&name, &value).map_err(|error| errors::to_exception(py, &error))?;
            settings.given.extend((!value.is_null()).then_some((name, value)));
        }
        Ok(settings)
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<(), Error> {
        let flag = || expect(value.as_bool(), name, "True or False");
        let text = || expect(value.as_str(), name, "a string");
        let names = || {
            let names = value.as_list().and_then(|names| names.iter().map(Value::as_str).collect::<Option<Vec<_>>>());
            expect(names, name, "a list of strings")
        };
        let is_schema = value.entries().is_some() || value.as_bool().is_some();
        let schema = || expect(is_schema.then(|| value.clone()), name, "a dict");
        let options = std::mem::take(&mut self.options);
        self.options = match name {
            _ if value.is_null() && NAMES.split(", ").any(|known| known == name) => options,
            "upstream" => options.upstream(flag()?),
            "batch" => options.batch(flag()?),
            "fragment" => options.fragment(flag()?),
            "operands" => options.operands(flag()?),
            "layouts" => options.layouts(names()?),
            "container" => options.container(text()?),
            "time_zone" => options.time_zone(text()?),
            "deps" => options.deps(names()?),
            "trusted_fields" => options.trusted_fields(names()?),
            "schema" => options.schema(schema()?),
            "input_schema" => options.input_schema(schema()?),
            "schemas" => options.agent_schemas(schema()?),
            "limits" => options.limits(limits(value)?),
            "attributes" => {
                self.attributes = Some(attributes(text()?)?);
                options
            }
            "now" => {
                let parsed = value.as_str().and_then(|text| Value::parse_timestamp(text).ok());
                let now = parsed.as_ref().unwrap_or(value).as_system_time();
                self.now = Some(expect(now, name, "an aware datetime, or text such as 2026-03-01T09:30:00Z")?);
                options
            }
            _ => {
                let message = format!("unknown option `{name:.64}`; the options are {NAMES}");
                return Err(Error::new(ErrorKind::Config, message));
            }
        };
        Ok(())
    }
}

/// A set, such as a dict's keys, as a list. Anything else stays as it is.
fn listed(given: Bound<'_, PyAny>) -> PyResult<Bound<'_, PyAny>> {
    static SET: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let py = given.py();
    let is_set = given.is_instance(SET.import(py, "collections.abc", "Set")?)?;
    if is_set { py.get_type::<PyList>().call1((given,)) } else { Ok(given) }
}

pub(crate) fn attributes(name: &str) -> Result<Attributes, Error> {
    let found = [Attributes::Fields, Attributes::Public].into_iter().find(|choice| choice.name() == name);
    expect(found, "attributes", "\"fields\" or \"public\"")
}

pub(crate) fn limits(given: &Value) -> Result<Limits, Error> {
    expect(given.entries(), "limits", "a dict")?.try_fold(Limits::new(), |limits, (name, value)| {
        let name = name.as_str().unwrap_or_default();
        let (limit, number) = (name.parse()?, expect(value.as_u64(), name, "an int that is not negative")?);
        Ok(limits.with(limit, number.try_into().unwrap_or(usize::MAX)))
    })
}
