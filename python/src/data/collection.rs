//! Reads the parts of a list or a map, and never changes it.

use std::sync::Arc;

use polyexpr::{HostError, Item, Keys, Object, Value};
use pyo3::exceptions::{PyIndexError, PyRuntimeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyIterator, PyTuple};

use super::Handle;
use super::names::Names;
use super::shape::Shape;
use crate::{errors, results};

/// The kind of a collection.
pub(crate) enum Form {
    Dict,
    /// With the length that it had when the program reached it.
    List(usize),
    Tuple,
    Sequence,
    /// A mapping or a record, with its reader.
    Map(Arc<Shape>),
}

pub(super) type Part<'py> = PyResult<Option<Bound<'py, PyAny>>>;

impl Form {
    #[inline]
    pub(crate) fn is_list(&self) -> bool {
        matches!(self, Self::List(_) | Self::Tuple | Self::Sequence)
    }

    fn reader<'py>(&self, py: Python<'py>) -> Option<&Bound<'py, PyAny>> {
        if let Self::Map(shape) = self
            && let Shape::Map(reader) = &**shape
        {
            return Some(reader.bind(py));
        }
        None
    }

    pub(crate) fn get<'py>(&self, map: &Bound<'py, PyAny>, key: &Bound<'py, PyAny>) -> Part<'py> {
        let Some(reader) = self.reader(map.py()) else { return map.cast::<PyDict>()?.get_item(key) };
        // The reader stands for an absent entry, since no data can hold it.
        Ok(Some(reader.call_method1(intern!(map.py(), "get"), (map, key))?).filter(|part| !part.is(reader)))
    }

    /// The entry whose key is not a string.
    fn entry<'py>(&self, map: &Bound<'py, PyAny>, key: &Value) -> Part<'py> {
        static EXACT_KEY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let mut sought = results::to_python(map.py(), key)?;
        // Python takes `True` for `1`, and no dialect does.
        if map.is_instance_of::<PyDict>() && (key.as_bool().is_some() || matches!(key.as_i64(), Some(0 | 1))) {
            sought = EXACT_KEY.import(map.py(), "polyexpr._readers", "ExactKey")?.call1((sought,))?;
        }
        self.get(map, &sought)
    }

    pub(crate) fn keys<'py>(&self, map: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyIterator>> {
        match self.reader(map.py()) {
            Some(reader) => reader.call_method1(intern!(map.py(), "keys"), (map,))?.try_iter(),
            // PyO3's own iterator would panic if the dict changed.
            None => map.try_iter(),
        }
    }

    pub(crate) fn element<'py>(&self, list: &Bound<'py, PyAny>, index: usize) -> Part<'py> {
        match (self, list.cast_exact::<PyTuple>()) {
            (Self::List(length), _) if list.len()? != *length => {
                Err(PyRuntimeError::new_err("a list changed size while the program read it"))
            }
            (_, Ok(tuple)) => (index < tuple.len()).then(|| tuple.get_item(index)).transpose(),
            // The length comes first, since a sequence may fill itself up to an index that it is asked for.
            _ if list.len().is_ok_and(|length| index >= length) => Ok(None),
            _ => match list.get_item(index) {
                Err(exception) if exception.is_instance_of::<PyIndexError>(list.py()) => Ok(None),
                element => element.map(Some),
            },
        }
    }

    fn length(&self, collection: &Bound<'_, PyAny>) -> PyResult<usize> {
        match self.reader(collection.py()) {
            Some(reader) => reader.call_method1(intern!(collection.py(), "length"), (collection,))?.extract(),
            None => collection.len(),
        }
    }
}

pub(super) type Answer<'a> = Result<Option<Item<'a>>, HostError>;

/// Holds a collection, and keeps the parts that are read of it alive.
pub(super) trait Holder: Sized {
    /// Gives the collection to `work`.
    fn with<T>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> T) -> T;

    /// The part that `find` finds in the collection.
    fn part(&self, find: impl for<'py> FnOnce(&Bound<'py, PyAny>) -> Part<'py>) -> Answer<'_>;

    /// The entry `name`. A holder may know a quicker way.
    fn field(&self, form: &Form, name: &str) -> Answer<'_> {
        any_field(self, form, name)
    }

    /// The element at `index`. A holder may know a quicker way.
    fn element(&self, form: &Form, index: usize) -> Answer<'_> {
        any_element(self, form, index)
    }
}

#[inline(never)]
pub(super) fn any_field<'a>(holder: &'a impl Holder, form: &Form, name: &str) -> Answer<'a> {
    holder.part(|map| form.get(map, &Names::current().get_or_make(map.py(), name)))
}

#[inline(never)]
pub(super) fn any_element<'a>(holder: &'a impl Holder, form: &Form, index: usize) -> Answer<'a> {
    holder.part(|list| form.element(list, index))
}

/// A collection as the engine sees it.
pub(super) struct Collection<H> {
    pub(super) holder: H,
    pub(super) form: Form,
}

impl<H: Holder> Collection<H> {
    fn attempt<T>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, HostError> {
        self.holder.with(|object| work(object).map_err(|exception| errors::to_host_error(object.py(), exception)))
    }
}

impl<H: Holder> Object for Collection<H> {
    fn is_list(&self) -> bool {
        self.form.is_list()
    }

    fn field(&self, name: &str) -> Answer<'_> {
        self.holder.field(&self.form, name)
    }

    fn entry(&self, key: &Value) -> Answer<'_> {
        self.holder.part(|map| self.form.entry(map, key))
    }

    fn keys(&self) -> Result<Keys<'_>, HostError> {
        let keys = self.attempt(|map| self.form.keys(map).map(Bound::unbind))?;
        Ok(Box::new(std::iter::from_fn(move || {
            self.holder.part(|map| keys.bind(map.py()).clone().next().transpose()).unwrap_or_else(|failure| {
                self.holder.with(|map| errors::abort_for(map.py(), "listing the keys of a map", failure));
                None
            })
        })))
    }

    fn element(&self, index: usize) -> Answer<'_> {
        self.holder.element(&self.form, index)
    }

    fn length(&self) -> Result<Option<usize>, HostError> {
        self.attempt(|collection| self.form.length(collection).map(Some))
    }

    fn to_value(&self) -> Option<Value> {
        Some(self.holder.with(Handle::of_collection))
    }
}
