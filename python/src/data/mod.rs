//! Python objects as a program's data. Each is looked at only when the program gets there.

mod collection;
mod handle;
mod names;
mod owned;
mod reading;
mod session;
mod shape;
mod store;

pub(crate) use collection::Form;
pub(crate) use handle::Handle;
pub(crate) use owned::to_item;
use polyexpr::ErrorKind;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView, PyString};
pub(crate) use reading::{Reading, read};
pub(crate) use session::Session;
pub(crate) use shape::Attributes;

use crate::errors;

/// What a caller gives as the data.
pub(crate) enum Given<'py> {
    Nothing,
    JsonStr(Bound<'py, PyString>),
    JsonBytes(Bound<'py, PyBytes>),
    Object(Bound<'py, PyAny>),
}

impl<'py> Given<'py> {
    pub(crate) fn of(data: Option<Bound<'py, PyAny>>) -> PyResult<Self> {
        let Some(data) = data else { return Ok(Self::Nothing) };
        Ok(if data.is_instance_of::<PyString>() {
            Self::JsonStr(data.cast_into()?)
        } else if data.is_instance_of::<PyBytes>() {
            Self::JsonBytes(data.cast_into()?)
        } else if data.is_instance_of::<PyByteArray>() || data.is_instance_of::<PyMemoryView>() {
            // A copy, since another thread could change it while the GIL is released.
            Self::JsonBytes(data.py().get_type::<PyBytes>().call1((data,))?.cast_into()?)
        } else {
            Self::Object(data)
        })
    }

    /// The JSON text of data that is not an object.
    pub(crate) fn json(&self) -> PyResult<&[u8]> {
        match self {
            Self::JsonStr(text) => (text.to_str().map(str::as_bytes))
                .map_err(|cause| errors::caused(text.py(), ErrorKind::Value, "the JSON text is not Unicode", cause)),
            Self::JsonBytes(bytes) => Ok(bytes.as_bytes()),
            Self::Nothing | Self::Object(_) => Ok(b"null"),
        }
    }
}
