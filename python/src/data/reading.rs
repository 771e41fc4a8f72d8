//! Tells what a Python object is to a program.

use polyexpr::Value;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use super::handle::class_name;
use super::shape::{Shape, shape_of};
use super::{Attributes, Form, Handle};

/// An enum's value may be another enum, but not without end.
const MOST_STAND_INS: usize = 8;

pub(crate) enum Reading<'py> {
    Text(Bound<'py, PyString>),
    /// Any other scalar, or a handle.
    Value(Value),
    Collection(Bound<'py, PyAny>, Form),
}

pub(crate) fn read<'py>(given: &Bound<'py, PyAny>, attributes: Attributes) -> PyResult<Reading<'py>> {
    let mut object = given.clone();
    let or_opaque = |value: Option<Value>, description: &str| {
        Reading::Value(value.unwrap_or_else(|| Handle::of_opaque(given, description.into())))
    };
    for _ in 0..MOST_STAND_INS {
        if object.is_exact_instance_of::<PyString>() {
            return Ok(Reading::Text(object.cast_into()?));
        } else if object.is_exact_instance_of::<PyInt>() {
            let value = object.extract::<i64>().map(Value::from).or_else(|_| object.extract::<u64>().map(Value::from));
            return Ok(or_opaque(value.ok(), "an int beyond 64 bits"));
        } else if let Some(value) = simple_scalar(&object) {
            return Ok(Reading::Value(value));
        } else if let Some(form) = builtin_form(&object) {
            return Ok(Reading::Collection(object, form));
        }
        let (py, shape) = (object.py(), shape_of(object.get_type(), attributes)?);
        return Ok(match &*shape {
            Shape::StandIn(convert) => {
                object = convert.bind(py).call1((object,))?;
                continue;
            }
            Shape::Decimal => or_opaque(decimal(&object)?, "a Decimal that is not finite or not within 28 digits"),
            Shape::Timestamp(to_text) => match to_text.bind(py).call1((object,))?.extract::<Option<String>>()? {
                Some(text) => or_opaque(Value::parse_timestamp(&text).ok(), "a datetime beyond the years 1 to 9999"),
                None => or_opaque(None, "a naive datetime, which needs a time zone"),
            },
            Shape::Duration(to_text) => {
                let text: String = to_text.bind(py).call1((object,))?.extract()?;
                or_opaque(Value::parse_duration(&text).ok(), "a timedelta beyond 292 years")
            }
            Shape::Sequence => Reading::Collection(object, Form::Sequence),
            Shape::Map(_) => Reading::Collection(object, Form::Map(shape)),
            Shape::Opaque => break,
        });
    }
    Ok(or_opaque(None, &format!("an instance of `{}`", class_name(given))))
}

fn simple_scalar(object: &Bound<'_, PyAny>) -> Option<Value> {
    if let Ok(flag) = object.cast_exact::<PyBool>() {
        Some(flag.is_true().into())
    } else if let Ok(number) = object.cast_exact::<PyFloat>() {
        Some(number.value().into())
    } else if let Ok(bytes) = object.cast_exact::<PyBytes>() {
        Some(Value::bytes(bytes.as_bytes()))
    } else {
        object.is_none().then_some(Value::NULL)
    }
}

fn builtin_form(object: &Bound<'_, PyAny>) -> Option<Form> {
    if object.is_exact_instance_of::<PyDict>() {
        Some(Form::Dict)
    } else if let Ok(list) = object.cast_exact::<PyList>() {
        Some(Form::List(list.len()))
    } else {
        object.is_exact_instance_of::<PyTuple>().then_some(Form::Tuple)
    }
}

/// Places beyond the 28th are rounded, as in `decimal(text)`, unless that would leave nothing.
fn decimal(object: &Bound<'_, PyAny>) -> PyResult<Option<Value>> {
    let value = Value::parse_decimal(object.str()?.to_str()?).ok();
    let is_zero = value.as_ref().and_then(Value::as_decimal).is_some_and(|number| number.is_zero());
    Ok(if is_zero && object.is_truthy()? { None } else { value })
}
