//! Objects that the engine keeps alive, and counts as memory: those that the host's code has just made.

use polyexpr::Item;
use pyo3::prelude::*;

use super::collection::{Answer, Collection, Holder, Part};
use super::{Attributes, Reading, read};
use crate::errors;

struct Owner {
    object: Py<PyAny>,
    attributes: Attributes,
}

pub(crate) fn to_item(object: &Bound<'_, PyAny>, attributes: Attributes) -> PyResult<Item<'static>> {
    Ok(match read(object, attributes)? {
        Reading::Text(text) => text.to_str()?.to_owned().into(),
        Reading::Value(value) => value.into(),
        Reading::Collection(object, form) => {
            Item::owned(Collection { holder: Owner { object: object.unbind(), attributes }, form })
        }
    })
}

impl Holder for Owner {
    fn part(&self, find: impl for<'py> FnOnce(&Bound<'py, PyAny>) -> Part<'py>) -> Answer<'_> {
        self.with(|collection| {
            (find(collection).and_then(|part| part.map(|part| to_item(&part, self.attributes)).transpose()))
                .map_err(|exception| errors::to_host_error(collection.py(), exception))
        })
    }

    fn with<T>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> T) -> T {
        Python::attach(|py| work(self.object.bind(py)))
    }
}
