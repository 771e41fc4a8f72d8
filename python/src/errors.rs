//! Turns the engine's errors into exceptions, and the exceptions of the host's code into the engine's errors.

use std::fmt;

use polyexpr::{Error, ErrorKind, HostError};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;

use crate::pending::{self, Pending};

/// The most characters of an exception's text that a message quotes.
const LONGEST_QUOTE: usize = 200;

/// An exception on its way through the engine, to become a `__cause__`.
#[derive(Debug)]
struct Raised {
    exception: PyErr,
    summary: String,
}

impl Raised {
    fn new(py: Python<'_>, exception: PyErr) -> Self {
        let name = exception.get_type(py).name().map(|name| name.to_string()).unwrap_or_default();
        let text = exception.value(py).str().map(|text| text.to_string_lossy().into_owned()).unwrap_or_default();
        let line: String = text.lines().next().unwrap_or_default().chars().take(LONGEST_QUOTE).collect();
        Self { exception, summary: if line.is_empty() { name } else { format!("{name}: {line}") } }
    }
}

impl fmt::Display for Raised {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)
    }
}

impl std::error::Error for Raised {}

/// What the engine is told of an exception. One such as `KeyboardInterrupt` ends the evaluation and is raised as it is.
#[cold]
pub(crate) fn to_host_error(py: Python<'_>, exception: PyErr) -> HostError {
    if exception.is_instance_of::<PyException>(py) {
        return Box::new(Raised::new(py, exception));
    }
    pending::raise(exception);
    stopped()
}

/// Ends an evaluation for which an exception is pending.
pub(crate) fn stopped() -> HostError {
    Box::new(Error::new(ErrorKind::Limit, "the evaluation was interrupted"))
}

/// Ends the evaluation for an exception in code that has no way to fail. `what` names the code.
#[cold]
pub(crate) fn abort(py: Python<'_>, what: &str, exception: PyErr) {
    pending::raise(caused(py, ErrorKind::Value, &format!("{what} failed"), exception));
}

/// As [`abort`], for what [`to_host_error`] has made of an exception.
#[cold]
pub(crate) fn abort_for(py: Python<'_>, what: &str, failure: HostError) {
    if let Ok(raised) = failure.downcast::<Raised>() {
        abort(py, what, raised.exception);
    }
}

/// An exception of the package that has `cause` behind it. One such as `KeyboardInterrupt` stays as it is.
#[cold]
pub(crate) fn caused(py: Python<'_>, kind: ErrorKind, message: &str, cause: PyErr) -> PyErr {
    if !cause.is_instance_of::<PyException>(py) {
        return cause;
    }
    let cause = Raised::new(py, cause);
    let exception = new(py, kind, format!("{message}: {cause}"));
    exception.set_cause(py, Some(cause.exception));
    exception
}

/// An exception of the package with no place in a source.
#[cold]
pub(crate) fn new(py: Python<'_>, kind: ErrorKind, message: impl Into<String>) -> PyErr {
    to_exception(py, &Error::new(kind, message))
}

#[cold]
pub(crate) fn to_exception(py: Python<'_>, error: &Error) -> PyErr {
    raisable(py, error, &[])
}

/// What a call into the engine comes to.
#[inline(always)]
pub(crate) fn settle<T>(py: Python<'_>, outcome: Result<T, Error>) -> PyResult<T> {
    match outcome {
        Ok(result) if !pending::is_any() => Ok(result),
        outcome => settle_pending(py, outcome),
    }
}

#[inline(never)]
fn settle_pending<T>(py: Python<'_>, outcome: Result<T, Error>) -> PyResult<T> {
    match pending::take() {
        None => outcome.map_err(|error| to_exception(py, &error)),
        Some(Pending { exception: Some(exception), .. }) => Err(exception),
        Some(Pending { opaques, .. }) => outcome.map_err(|error| raisable(py, &error, &opaques)),
    }
}

#[cold]
fn raisable(py: Python<'_>, error: &Error, opaques: &[String]) -> PyErr {
    let exception = to_object(py, error, opaques).map_or_else(|failure| failure, PyErr::from_value);
    if let Some(cause) = std::error::Error::source(error).and_then(|cause| cause.downcast_ref::<Raised>()) {
        exception.set_cause(py, Some(cause.exception.clone_ref(py)));
    }
    exception
}

/// Errors and warnings as exceptions that are not raised.
pub(crate) fn to_findings<'py>(py: Python<'py>, errors: &[Error]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    errors.iter().map(|error| to_object(py, error, &[])).collect()
}

fn to_object<'py>(py: Python<'py>, error: &Error, opaques: &[String]) -> PyResult<Bound<'py, PyAny>> {
    static MAKE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

    let (mut message, mut report) = (error.message().to_owned(), error.report().to_string());
    if error.kind() == ErrorKind::Type && !opaques.is_empty() && message.contains("opaque") {
        message = format!("{message}; the opaque value is {}", opaques.join(", or "));
        report = report.replacen(error.message(), &message, 1);
    }
    let span = error.text().zip(error.span()).map(|(text, span)| {
        let characters = |bytes| text[..text.floor_char_boundary(bytes)].chars().count();
        (characters(span.start), characters(span.end))
    });
    let details = PyDict::new(py);
    details.set_item("message", message)?;
    details.set_item("help", error.help())?;
    details.set_item("text", error.text())?;
    details.set_item("span", span)?;
    details.set_item("pointer", error.pointer())?;
    details.set_item("limit", error.limit().map(|limit| limit.name()))?;
    details.set_item("is_warning", error.is_warning())?;
    MAKE.import(py, "polyexpr._errors", "make")?.call1((error.kind().to_string(), report, details))
}
