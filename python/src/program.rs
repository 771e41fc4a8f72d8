//! `polyexpr.Program`.

use std::time::{Duration, Instant};

use polyexpr::{ErrorKind, Evaluation, JsonText, Reads, Type, Value};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use crate::data::{Attributes, Given, Session};
use crate::engine::{Engine, Request};
use crate::nesting::Nesting;
use crate::{errors, results};

/// The version of what `__reduce__` gives, which `polyexpr._restore` must go on reading.
const PICKLE_VERSION: u32 = 1;
const LONGEST_REPR: usize = 200;

/// A compiled source, made by `compile`. Threads may share it, and it pickles as its source, dialect and options.
///
/// Its methods take the variables as a mapping or a record, or as JSON in a `str` or `bytes`. After `timeout` seconds
/// they raise `ExprLimitError`.
#[pyclass(frozen, weakref, module = "polyexpr")]
pub(crate) struct Program {
    program: polyexpr::Program,
    request: Request,
    /// Whether the result may hold a value from the data. A bool is the same object whichever way it comes.
    may_pass_on: bool,
    /// It holds the program's functions, as the garbage collector sees it.
    engine: Py<Engine>,
}

/// Calls a method that `Program` and `Evaluation` both have, on any data. The usual call has a short way of its own.
macro_rules! run {
    ($self:ident.$method:ident($py:ident, $data:ident, $timeout:ident), $session:ident) => {{
        let _nesting = Nesting::enter($py)?;
        let outcome = match $data.as_ref().map(|data| data.cast_exact::<PyDict>()) {
            Some(Ok(dict)) if $timeout.is_none() && $self.request.settings.now.is_none() => {
                $self.program.$method(&$session.dict(dict.clone()))
            }
            _ => match ($self.evaluation($py, $timeout)?, Given::of($data)?) {
                (evaluation, Given::Object(object)) => evaluation.$method(&$session.root(object)?),
                (evaluation, other) => {
                    let data = JsonText::new(other.json()?);
                    $py.detach(|| evaluation.$method(&data))
                }
            },
        };
        errors::settle($py, outcome)
    }};
}

impl Program {
    pub(crate) fn new(program: polyexpr::Program, request: Request, engine: Py<Engine>) -> Self {
        Self { may_pass_on: program.result_type() != Some(Type::Bool), program, request, engine }
    }

    fn evaluation(&self, py: Python<'_>, timeout: Option<f64>) -> PyResult<Evaluation<'_>> {
        let mut evaluation = self.program.evaluation();
        if let Some(now) = self.request.settings.now {
            evaluation = evaluation.now(now);
        }
        if timeout.is_some_and(f64::is_nan) {
            return Err(errors::new(py, ErrorKind::Config, "`timeout` must be a number of seconds, not NaN"));
        }
        // One that is too far off to be told never comes.
        let wait = timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
        if let Some(deadline) = wait.and_then(|wait| Instant::now().checked_add(wait)) {
            evaluation = evaluation.deadline(deadline);
        }
        Ok(evaluation)
    }

    /// The options, with those that come from the engine.
    fn options<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (options, given) = (PyDict::new(py), &self.request.settings.given);
        for (name, value) in given {
            options.set_item(name, results::to_python(py, value)?)?;
        }
        let own = given.iter().filter(|(name, _)| name == "limits").map(|(_, limits)| limits);
        let limits = [&self.engine.get().limits].into_iter().chain(own).filter_map(Value::entries).flatten();
        let limits: Vec<_> = limits.filter_map(|(name, number)| Some((name.as_str()?, number))).collect();
        if !limits.is_empty() {
            options.set_item("limits", results::to_python(py, &Value::map(limits))?)?;
        }
        if self.request.attributes != Attributes::Fields {
            options.set_item("attributes", self.request.attributes.name())?;
        }
        Ok(options)
    }
}

#[pymethods]
impl Program {
    /// The program's value for `data`. An object that is only passed on comes back as itself.
    #[pyo3(signature = (data = None, *, timeout = None))]
    fn eval<'py>(
        &self,
        py: Python<'py>,
        data: Option<Bound<'py, PyAny>>,
        timeout: Option<f64>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let session = Session::new(self.request.attributes, self.may_pass_on);
        let value = run!(self.eval(py, data, timeout), session)?;
        results::to_result(py, &value, &self.program, &session)
    }

    /// Whether the program holds for `data`.
    ///
    /// Its value must be a bool, except in Maverick and YAMLGraph, which go by Python's rules of truth.
    #[pyo3(signature = (data = None, *, timeout = None))]
    fn test<'py>(&self, py: Python<'py>, data: Option<Bound<'py, PyAny>>, timeout: Option<f64>) -> PyResult<bool> {
        let session = Session::new(self.request.attributes, false);
        run!(self.test(py, data, timeout), session)
    }

    /// The text of a template, or the string that an expression gives.
    #[pyo3(signature = (data = None, *, timeout = None))]
    fn render<'py>(&self, py: Python<'py>, data: Option<Bound<'py, PyAny>>, timeout: Option<f64>) -> PyResult<String> {
        let session = Session::new(self.request.attributes, false);
        run!(self.render(py, data, timeout), session)
    }

    /// The source that it was compiled from.
    #[getter]
    fn source<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        results::to_python(py, &self.request.source)
    }

    /// The name of its dialect.
    #[getter]
    fn dialect(&self) -> &'static str {
        self.program.dialect().name()
    }

    /// What is valid in the source, but probably not what its author meant.
    #[getter]
    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        errors::to_findings(py, self.program.warnings())
    }

    /// The directives of an `htx-file` page, by name. In other dialects, `None`.
    #[getter]
    fn directives<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.program.directives().map(|declared| results::to_python(py, declared)).transpose()
    }

    /// The texts of the responses of an `htx-file` page, by key. In other dialects, `None`.
    #[getter]
    fn responses<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.program.responses().map(|declared| results::to_python(py, declared)).transpose()
    }

    /// The type of the result, such as `"bool"`, if the source and the schema leave only one.
    #[getter]
    fn result_type(&self) -> Option<String> {
        self.program.result_type().map(|ty| ty.to_string())
    }

    /// The paths into the data that it may read, sorted. `...` stands for every element or entry.
    ///
    /// `items.exists(i, i.qty > most)` reads `[("items", ..., "qty"), ("most",)]`. An empty path is the whole data.
    #[getter]
    fn reads<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let mut paths = Vec::new();
        add_paths(py, self.program.reads(), &mut Vec::new(), &mut paths)?;
        Ok(paths)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>)> {
        let functions = PyDict::new(py);
        for (name, function) in &self.engine.get().functions {
            functions.set_item(name, &**function)?;
        }
        let state = (PICKLE_VERSION, self.source(py)?, self.dialect(), self.options(py)?, functions);
        Ok((py.import("polyexpr")?.getattr("_restore")?, state.into_pyobject(py)?))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let source = self.source(py)?.repr()?.to_string();
        let ellipsis = if source.chars().count() > LONGEST_REPR { "..." } else { "" };
        Ok(format!("<polyexpr.Program {} {source:.LONGEST_REPR$}{ellipsis}>", self.dialect()))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.engine)
    }
}

/// Adds the paths that lead through `path` to where `reads` ends.
fn add_paths<'py>(
    py: Python<'py>,
    reads: &Reads,
    path: &mut Vec<Bound<'py, PyAny>>,
    paths: &mut Vec<Bound<'py, PyTuple>>,
) -> PyResult<()> {
    if reads.each().is_none() && reads.fields().len() == 0 && (reads.is_whole() || !path.is_empty()) {
        paths.push(PyTuple::new(py, &*path)?);
    }
    let each = reads.each().map(|each| (py.Ellipsis().into_bound(py), each));
    for (step, below) in reads.fields().map(|(name, below)| (PyString::new(py, name).into_any(), below)).chain(each) {
        path.push(step);
        add_paths(py, below, path, paths)?;
        path.pop();
    }
    Ok(())
}
