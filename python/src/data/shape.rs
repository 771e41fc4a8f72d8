//! Remembers what `polyexpr._shapes` says of each class.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

/// A class that is remembered stays alive, so all are forgotten when there are this many.
const MOST_CLASSES: usize = 1_024;

/// Which objects a program may look into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Attributes {
    /// Only records, such as dataclasses.
    Fields,
    /// Any object.
    Public,
}

impl Attributes {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Fields => "fields",
            Self::Public => "public",
        }
    }
}

/// How the instances of a class are read. `polyexpr._shapes` describes each.
pub(crate) enum Shape {
    StandIn(Py<PyAny>),
    Decimal,
    Timestamp(Py<PyAny>),
    Duration(Py<PyAny>),
    Sequence,
    Map(Py<PyAny>),
    Opaque,
}

/// By the address of the class, which is kept so that no other can take its place.
type Known = BTreeMap<(usize, Attributes), (Py<PyType>, Arc<Shape>)>;

pub(super) fn shape_of(class: Bound<'_, PyType>, attributes: Attributes) -> PyResult<Arc<Shape>> {
    static KNOWN: Mutex<Known> = Mutex::new(Known::new());
    // No Python code may run under the lock, so what is taken out is dropped afterwards.
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);

    let key = (class.as_ptr().addr(), attributes);
    if let Some((_, shape)) = known().get(&key) {
        return Ok(shape.clone());
    }
    let shape = Arc::new(work_out(&class, attributes)?);
    let _forgotten = {
        let mut known = known();
        let all = (known.len() >= MOST_CLASSES).then(|| std::mem::take(&mut *known));
        (all, known.insert(key, (class.unbind(), shape.clone())))
    };
    Ok(shape)
}

fn work_out(class: &Bound<'_, PyType>, attributes: Attributes) -> PyResult<Shape> {
    static SHAPE_OF: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let shape_of = SHAPE_OF.import(class.py(), "polyexpr._shapes", "shape_of")?;
    let (kind, helper): (String, Py<PyAny>) = shape_of.call1((class, attributes == Attributes::Public))?.extract()?;
    Ok(match kind.as_str() {
        "stand-in" => Shape::StandIn(helper),
        "decimal" => Shape::Decimal,
        "timestamp" => Shape::Timestamp(helper),
        "duration" => Shape::Duration(helper),
        "sequence" => Shape::Sequence,
        "map" => Shape::Map(helper),
        _ => Shape::Opaque,
    })
}
