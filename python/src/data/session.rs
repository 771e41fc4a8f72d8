//! The objects that one evaluation has read. Holding on to them lets the engine borrow, whatever becomes of the data.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use polyexpr::{ErrorKind, Item, Value};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString};

use super::collection::{Answer, Collection, Holder, Part, any_element, any_field};
use super::names::Names;
use super::store::Store;
use super::{Attributes, Form, Handle, Reading, read, to_item};
use crate::errors;

/// After this many bytes, what nobody else holds is left to the engine, which counts it as memory.
const UNCOUNTED_BYTES: usize = 1 << 20;
/// After this many lists and maps, which take 128 MiB to hold on to, everything is.
const MOST_COLLECTIONS: usize = 4 << 20;
/// A guess at what an object takes besides its text.
const BYTES_PER_OBJECT: usize = 64;

pub(crate) struct Session<'s, 'py> {
    attributes: Attributes,
    /// Whether all scalars are kept, and not only strings, since the result may hold some.
    has_result: bool,
    collections: Store<'s, Collection<Borrower<'s, 'py>>>,
    /// Strings, ints and floats.
    scalars: Store<'s, Bound<'py, PyAny>>,
    /// The other scalars, such as enums, with what the program takes them for.
    converted: RefCell<Vec<(Bound<'py, PyAny>, Value)>>,
    bytes: Cell<usize>,
    names: Rc<Names>,
}

struct Borrower<'s, 'py> {
    object: Bound<'py, PyAny>,
    session: &'s Session<'s, 'py>,
}

impl<'s, 'py> Session<'s, 'py> {
    /// With `has_result`, it keeps what [`scalars`](Self::scalars) and [`converted`](Self::converted) give.
    #[inline(always)]
    pub(crate) fn new(attributes: Attributes, has_result: bool) -> Self {
        // First, so that the stores are made in place and not copied.
        let names = Names::current();
        Self {
            attributes,
            has_result,
            collections: Store::new(),
            scalars: Store::new(),
            converted: RefCell::default(),
            bytes: Cell::new(0),
            names,
        }
    }

    /// The strings, ints and floats that were read.
    pub(crate) fn scalars(&self) -> impl Iterator<Item = &Bound<'py, PyAny>> {
        self.scalars.iter()
    }

    /// Takes the scalars that were read as something else, with what they were read as.
    pub(crate) fn converted(&self) -> Vec<(Bound<'py, PyAny>, Value)> {
        self.converted.take()
    }

    /// The variables of the evaluation, if they are a dict.
    #[inline(always)]
    pub(crate) fn dict(&'s self, data: Bound<'py, PyDict>) -> Item<'s> {
        self.collection(data.into_any(), Form::Dict)
    }

    /// The variables of the evaluation.
    pub(crate) fn root(&'s self, data: Bound<'py, PyAny>) -> PyResult<Item<'s>> {
        let py = data.py();
        self.any_item(data).map_err(|cause| errors::caused(py, ErrorKind::Value, "reading the data failed", cause))
    }

    /// What the program sees of `object`.
    ///
    /// Each type that JSON has gets its answer built in place, since copying one takes as long as a dict's lookup.
    #[inline(always)]
    fn answer(&'s self, object: Bound<'py, PyAny>) -> Answer<'s> {
        if self.must_be_counted(&object) {
            return self.other_answer(object);
        }
        if object.is_exact_instance_of::<PyString>() {
            let string = self.scalars.add(object);
            let Some(text) = string.cast_exact::<PyString>().ok().and_then(|text| text.to_str().ok()) else {
                return self.other_answer(string.clone());
            };
            self.count(text.len());
            Ok(Some(text.into()))
        } else if object.is_exact_instance_of::<PyDict>() {
            Ok(Some(self.collection(object, Form::Dict)))
        } else if object.is_exact_instance_of::<PyInt>()
            && let Ok(number) = object.extract::<i64>()
        {
            self.keep_number(object);
            Ok(Some(number.into()))
        } else if let Ok(flag) = object.cast_exact::<PyBool>() {
            Ok(Some(flag.is_true().into()))
        } else if let Ok(number) = object.cast_exact::<PyFloat>().map(|number| number.value()) {
            self.keep_number(object);
            Ok(Some(number.into()))
        } else {
            self.other_answer(object)
        }
    }

    #[inline(never)]
    fn other_answer(&'s self, object: Bound<'py, PyAny>) -> Answer<'s> {
        let py = object.py();
        self.any_item(object).map(Some).map_err(|exception| errors::to_host_error(py, exception))
    }

    #[inline(always)]
    fn must_be_counted(&self, object: &Bound<'py, PyAny>) -> bool {
        self.bytes.get() > UNCOUNTED_BYTES && (is_held_alone(object) || self.collections.len() > MOST_COLLECTIONS)
    }

    #[inline(always)]
    fn count(&self, bytes: usize) {
        self.bytes.set(self.bytes.get().saturating_add(bytes + BYTES_PER_OBJECT));
    }

    #[inline(always)]
    fn collection(&'s self, object: Bound<'py, PyAny>, form: Form) -> Item<'s> {
        self.count(0);
        Item::object(self.collections.add(Collection { holder: Borrower { object, session: self }, form }))
    }

    #[inline(always)]
    fn keep_number(&'s self, number: Bound<'py, PyAny>) {
        if self.has_result {
            self.count(0);
            self.scalars.add(number);
        }
    }

    fn any_item(&'s self, object: Bound<'py, PyAny>) -> PyResult<Item<'s>> {
        if self.must_be_counted(&object) {
            return to_item(&object, self.attributes);
        }
        let value = match read(&object, self.attributes)? {
            Reading::Collection(object, form) => return Ok(self.collection(object, form)),
            Reading::Text(text) => Value::from(text.to_str()?),
            Reading::Value(value) => value,
        };
        if self.has_result && !value.is_null() && value.as_opaque::<Handle>().is_none() {
            self.count(value.as_bytes().map_or(0, <[u8]>::len));
            self.converted.borrow_mut().push((object, value.clone()));
        }
        Ok(value.into())
    }
}

/// Whether `object` would be freed but for this reference, as what a property or a lazy sequence has just made.
#[inline(always)]
#[expect(deprecated, reason = "what is offered in its place is unsafe")]
fn is_held_alone(object: &Bound<'_, PyAny>) -> bool {
    object.get_refcnt() == 1
}

impl Holder for Borrower<'_, '_> {
    fn with<T>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> T) -> T {
        work(&self.object)
    }

    fn part(&self, find: impl for<'py> FnOnce(&Bound<'py, PyAny>) -> Part<'py>) -> Answer<'_> {
        let part = find(&self.object).map_err(|exception| errors::to_host_error(self.object.py(), exception))?;
        part.map_or(Ok(None), |part| self.session.answer(part))
    }

    #[inline(always)]
    fn field(&self, form: &Form, name: &str) -> Answer<'_> {
        let (Ok(dict), Some(key)) = (self.object.cast_exact::<PyDict>(), self.session.names.get(name)) else {
            return any_field(self, form, name);
        };
        match dict.get_item(key.bind(dict.py())) {
            Ok(Some(part)) => self.session.answer(part),
            Ok(None) => Ok(None),
            Err(exception) => Err(errors::to_host_error(dict.py(), exception)),
        }
    }

    #[inline(always)]
    fn element(&self, form: &Form, index: usize) -> Answer<'_> {
        let (Form::List(length), Ok(list)) = (form, self.object.cast_exact::<PyList>()) else {
            return any_element(self, form, index);
        };
        if list.len() != *length || index >= *length {
            return any_element(self, form, index);
        }
        match list.get_item(index) {
            Ok(part) => self.session.answer(part),
            Err(exception) => Err(errors::to_host_error(list.py(), exception)),
        }
    }
}
