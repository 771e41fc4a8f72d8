//! Python callables as host functions.

use std::sync::Arc;

use polyexpr::{EngineBuilder, ErrorKind, HostError, Item, Rest, Value};
use pyo3::prelude::*;
use pyo3::types::{PyMapping, PyTuple};

use crate::data::{Attributes, to_item};
use crate::{errors, pending, results};

/// A name and its callable. The engine's closures share the one reference, which the garbage collector is told of.
pub(crate) type Function = (String, Arc<Py<PyAny>>);

pub(crate) fn read(given: &Bound<'_, PyAny>) -> PyResult<Vec<Function>> {
    let refusal = |message: String| errors::new(given.py(), ErrorKind::Config, message);
    let malformed = || refusal("`functions` must be a dict from names to callables".into());
    let entries = given.cast::<PyMapping>().map_err(|_| malformed())?.items()?;
    let functions = entries.iter().map(|entry| {
        let (name, function): (String, Bound<'_, PyAny>) = entry.extract().map_err(|_| malformed())?;
        if !function.is_callable() {
            return Err(refusal(format!("the function `{name}` is not callable")));
        }
        Ok((name, Arc::new(function.unbind())))
    });
    functions.collect()
}

/// `attributes` is for what the functions return.
pub(crate) fn register(builder: EngineBuilder, functions: &[Function], attributes: Attributes) -> EngineBuilder {
    functions.iter().cloned().fold(builder, |builder, (name, function)| {
        builder.function(name, move |Rest(arguments): Rest<Value>| call(&function, &arguments, attributes))
    })
}

fn call(function: &Py<PyAny>, arguments: &[Value], attributes: Attributes) -> Result<Item<'static>, HostError> {
    // A source may absorb a function's error, and go on to the next call.
    if pending::is_raised() {
        return Err(errors::stopped());
    }
    Python::attach(|py| {
        let arguments: PyResult<Vec<_>> = arguments.iter().map(|argument| results::to_python(py, argument)).collect();
        let result = arguments.and_then(|arguments| function.bind(py).call1(PyTuple::new(py, arguments)?));
        (result.and_then(|result| to_item(&result, attributes)))
            .map_err(|exception| errors::to_host_error(py, exception))
    })
}
