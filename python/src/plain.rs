//! Copies a source or an option, which unlike data must not change after it is compiled.

use polyexpr::{ErrorKind, Value};
use pyo3::prelude::*;

use crate::data::{Attributes, Handle, Reading, read};
use crate::{errors, pending};

/// As deep as the crate converts anything.
const DEEPEST: usize = 500;
/// A small structure may hold one part many times, so the copy is bounded before the limits are looked at.
const MOST_BYTES: usize = 128 << 20;
const BYTES_PER_PART: usize = 64;

/// `what` names the object in errors.
pub(crate) fn to_value(object: &Bound<'_, PyAny>, what: &str) -> PyResult<Value> {
    let py = object.py();
    let outcome = Copier { room: MOST_BYTES }.copy(object, 0);
    let opaque = pending::take().and_then(|mut pending| pending.opaques.pop()).unwrap_or_default();
    outcome.map_err(|fault| match fault {
        Fault::Raised(cause) => errors::caused(py, ErrorKind::Config, &format!("{what} cannot be read"), cause),
        Fault::Opaque => errors::new(py, ErrorKind::Config, format!("{what} must be plain data, not {opaque}")),
        Fault::Key(error) => errors::new(py, ErrorKind::Config, format!("in {what}, {error}")),
        Fault::TooDeep => errors::new(py, ErrorKind::Limit, format!("{what} is nested too deeply, or holds itself")),
        Fault::TooLarge => errors::new(py, ErrorKind::Limit, format!("{what} is too large")),
    })
}

enum Fault {
    Raised(PyErr),
    Opaque,
    Key(polyexpr::Error),
    TooDeep,
    TooLarge,
}

impl From<PyErr> for Fault {
    fn from(exception: PyErr) -> Self {
        Self::Raised(exception)
    }
}

struct Copier {
    room: usize,
}

impl Copier {
    fn take(&mut self, bytes: usize) -> Result<(), Fault> {
        self.room = self.room.checked_sub(bytes).ok_or(Fault::TooLarge)?;
        Ok(())
    }

    fn copy(&mut self, object: &Bound<'_, PyAny>, depth: usize) -> Result<Value, Fault> {
        self.take(BYTES_PER_PART)?;
        match read(object, Attributes::Fields)? {
            Reading::Text(text) => {
                let text = text.to_str()?;
                self.take(text.len()).map(|()| text.into())
            }
            Reading::Value(value) if value.as_opaque::<Handle>().is_some() => Err(Fault::Opaque),
            Reading::Value(value) => self.take(value.as_bytes().map_or(0, <[u8]>::len)).map(|()| value),
            Reading::Collection(..) if depth == DEEPEST => Err(Fault::TooDeep),
            Reading::Collection(list, form) if form.is_list() => {
                let mut elements = Vec::new();
                while let Some(element) = form.element(&list, elements.len())? {
                    elements.push(self.copy(&element, depth + 1)?);
                }
                Ok(Value::list(elements))
            }
            Reading::Collection(map, form) => {
                let mut entries = Vec::new();
                for key in form.keys(&map)? {
                    let key = key?;
                    let copy = self.copy(&key, depth + 1)?;
                    if let Some(value) = form.get(&map, &key)? {
                        entries.push((copy, self.copy(&value, depth + 1)?));
                    }
                }
                Value::try_map(entries).map_err(Fault::Key)
            }
        }
    }
}
