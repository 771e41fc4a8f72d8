//! A Python object inside a `Value`.

use std::fmt;
use std::sync::OnceLock;

use polyexpr::{Opaque, Value};
use pyo3::prelude::*;

use crate::{errors, pending};

/// An object that programs cannot look into, or a list or a map on its way back to Python.
pub(crate) struct Handle {
    pub(crate) object: Py<PyAny>,
    is_collection: bool,
    type_name: OnceLock<String>,
}

impl Handle {
    pub(super) fn of_collection(object: &Bound<'_, PyAny>) -> Value {
        Self::value(object, true)
    }

    /// `description` says what the object is, in the error that computing with it gives.
    pub(super) fn of_opaque(object: &Bound<'_, PyAny>, description: String) -> Value {
        pending::note_opaque(description);
        Self::value(object, false)
    }

    fn value(object: &Bound<'_, PyAny>, is_collection: bool) -> Value {
        Value::opaque(Self { object: object.clone().unbind(), is_collection, type_name: OnceLock::new() })
    }
}

/// The name of an object's class, with its module.
pub(super) fn class_name(object: &Bound<'_, PyAny>) -> String {
    object.get_type().fully_qualified_name().map_or_else(|_| "object".into(), |name| name.to_string())
}

impl Opaque for Handle {
    fn type_name(&self) -> &str {
        // With the prefix, `type(x) == int` does not hold for an int that is too large to be one.
        self.type_name.get_or_init(|| Python::attach(|py| format!("python.{}", class_name(self.object.bind(py)))))
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        Python::attach(|py| {
            self.object.bind(py).eq(&other.object).unwrap_or_else(|exception| {
                errors::abort(py, "comparing two objects", exception);
                false
            })
        })
    }
}

impl fmt::Display for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Only an explanation prints a collection, whose `str` may be endless or show private fields.
        if self.is_collection {
            return f.write_str("...");
        }
        Python::attach(|py| {
            let object = self.object.bind(py);
            // A method or a partial function would print what it is bound to.
            if object.is_callable() {
                return write!(f, "<{}>", class_name(object));
            }
            match object.str().and_then(|text| text.extract::<String>()) {
                Ok(text) => f.write_str(&text),
                Err(exception) => {
                    errors::abort(py, "printing an object", exception);
                    Ok(())
                }
            }
        })
    }
}
