//! Turns values into Python objects.

use std::collections::{HashMap, HashSet};
use std::time::UNIX_EPOCH;

use polyexpr::{ErrorKind, Program, Type, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyFloat, PyList, PyString};

use crate::data::{Handle, Session};
use crate::errors;

/// Finds the object in the data that a scalar is, given whether it lies inside the result.
type Original<'f, 'py> = &'f dyn Fn(&Value, bool) -> Option<Bound<'py, PyAny>>;

pub(crate) fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    convert(py, value, &|_, _| None, false)
}

/// As [`to_python`], but a scalar that `program` has only passed on is the object that `session` read it from.
#[inline]
pub(crate) fn to_result<'py>(
    py: Python<'py>,
    value: &Value,
    program: &Program,
    session: &Session<'_, 'py>,
) -> PyResult<Bound<'py, PyAny>> {
    if let Some(flag) = value.as_bool() {
        return flag.into_bound_py_any(py);
    }
    let converted = session.converted();
    if converted.is_empty() {
        // Among plain scalars any equal one will do, and the result is mostly the last.
        let last = session.scalars().last().filter(|last| is_plainly(last, value));
        return last.map_or_else(|| to_python(py, value), |last| Ok(last.clone()));
    }
    let originals = originals(converted, session);
    let original = |scalar: &Value, is_nested| {
        originals.get(&Identity::of(scalar)?)?.clone().filter(|_| !program.may_make(scalar, is_nested))
    };
    convert(py, value, &original, false)
}

fn is_plainly(scalar: &Bound<'_, PyAny>, value: &Value) -> bool {
    match (scalar.cast_exact::<PyString>(), scalar.cast_exact::<PyFloat>()) {
        (Ok(text), _) => value.as_str().is_some_and(|wanted| text == wanted),
        (_, Ok(number)) => {
            value.type_of() == Type::Double && value.as_f64().map(f64::to_bits) == Some(number.value().to_bits())
        }
        _ => value.as_i64().is_some_and(|wanted| scalar.extract::<i64>().is_ok_and(|number| number == wanted)),
    }
}

/// What tells one scalar from another.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Double(u64),
    Other(Type, String),
}

impl Identity {
    fn of(value: &Value) -> Option<Self> {
        match value.type_of() {
            Type::Double => value.as_f64().map(|number| Self::Double(number.to_bits())),
            Type::Null | Type::Bool | Type::List | Type::Map | Type::Optional | Type::Opaque => None,
            ty => Some(Self::Other(ty, serde_json::to_string(value).ok()?)),
        }
    }
}

/// The object that each scalar was read from, or `None` where objects that differ were read as the same.
fn originals<'py>(
    converted: Vec<(Bound<'py, PyAny>, Value)>,
    session: &Session<'_, 'py>,
) -> HashMap<Identity, Option<Bound<'py, PyAny>>> {
    // A program may read one long string very often, at little charge.
    let mut seen = HashSet::new();
    let plain = session.scalars().filter(|scalar| seen.insert(scalar.as_ptr())).filter_map(|scalar| {
        let value = match (scalar.cast_exact::<PyString>(), scalar.cast_exact::<PyFloat>()) {
            (Ok(text), _) => text.to_str().ok()?.into(),
            (_, Ok(number)) => number.value().into(),
            _ => scalar.extract::<i64>().ok()?.into(),
        };
        Some((scalar.clone(), value))
    });
    let mut originals = HashMap::new();
    for (object, value) in converted.into_iter().chain(plain) {
        if let Some(identity) = Identity::of(&value) {
            let known: &mut Option<Bound<'_, _>> = originals.entry(identity).or_insert_with(|| Some(object.clone()));
            known.take_if(|earlier| !earlier.is(&object));
        }
    }
    originals
}

fn convert<'py>(
    py: Python<'py>,
    value: &Value,
    original: Original<'_, 'py>,
    is_nested: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let inner = |part| convert(py, part, original, true);
    if let Some(elements) = value.as_list() {
        Ok(PyList::new(py, elements.iter().map(inner).collect::<PyResult<Vec<_>>>()?)?.into_any())
    } else if let Some(entries) = value.entries() {
        let (dict, count) = (PyDict::new(py), entries.len());
        for (key, value) in entries {
            dict.set_item(inner(key)?, inner(value)?)?;
        }
        if dict.len() < count {
            let message = "a map has both `true` and `1`, or `false` and `0`, which are one key in a dict";
            return Err(errors::new(py, ErrorKind::Value, message));
        }
        Ok(dict.into_any())
    } else if let Some(content) = value.as_optional() {
        inner(content.unwrap_or(const { &Value::NULL }))
    } else {
        original(value, is_nested).map_or_else(|| scalar(py, value), Ok)
    }
}

fn scalar<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    static DECIMAL: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    static DATETIME: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    static TIMEDELTA: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

    if let Some(text) = value.as_str() {
        text.into_bound_py_any(py)
    } else if let Some(number) = value.as_i64() {
        number.into_bound_py_any(py)
    } else if let Some(number) = value.as_u64() {
        number.into_bound_py_any(py)
    } else if let Some(number) = value.as_f64() {
        number.into_bound_py_any(py)
    } else if let Some(flag) = value.as_bool() {
        flag.into_bound_py_any(py)
    } else if value.is_null() {
        Ok(py.None().into_bound(py))
    } else if let Some(handle) = value.as_opaque::<Handle>() {
        Ok(handle.object.bind(py).clone())
    } else if let Some(number) = value.as_decimal() {
        DECIMAL.import(py, "decimal", "Decimal")?.call1((number.to_string(),))
    } else if let Some(bytes) = value.as_bytes() {
        Ok(PyBytes::new(py, bytes).into_any())
    } else if let Some(nanoseconds) = value.as_nanoseconds() {
        TIMEDELTA.import(py, "datetime", "timedelta")?.call1((0, 0, nanoseconds / 1_000))
    } else if let Some(time) = value.as_system_time() {
        let nanoseconds = (time.duration_since(UNIX_EPOCH))
            .map_or_else(|before| -before.duration().as_nanos().cast_signed(), |after| after.as_nanos().cast_signed());
        DATETIME.import(py, "polyexpr._shapes", "datetime_at")?.call1((nanoseconds.div_euclid(1_000) as i64,))
    } else {
        // A type, or an opaque value of the engine's own, is the string that it is in JSON.
        match serde_json::to_value(value) {
            Ok(serde_json::Value::String(text)) => text.into_bound_py_any(py),
            _ => Err(errors::new(py, ErrorKind::Type, format!("Python has no value for a {}", value.type_of()))),
        }
    }
}
