//! `polyexpr.Engine`.

use polyexpr::{Dialect, EngineBuilder, ErrorKind, JsonText, Value};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};

use crate::data::{Attributes, Given};
use crate::functions::{self, Function};
use crate::nesting::Nesting;
use crate::options::{self, Settings};
use crate::program::Program;
use crate::{data, errors, plain, signals};

/// Compiles sources to programs, and caches them. Threads may share it.
///
/// `functions` maps names to the callables that sources may call. `limits` and `attributes` are the defaults for the
/// options of those names. `cache_bytes` bounds the memory of cached programs, by default to 64 MiB.
#[pyclass(frozen, weakref, module = "polyexpr")]
pub(crate) struct Engine {
    /// With no functions yet.
    builder: EngineBuilder,
    /// One for each choice of `attributes`, which the functions must know.
    for_fields: polyexpr::Engine,
    for_public: polyexpr::Engine,
    attributes: Attributes,
    pub(crate) functions: Vec<Function>,
    pub(crate) limits: Value,
}

/// The arguments that say what to compile.
pub(crate) struct Request {
    pub(crate) source: Value,
    pub(crate) dialect: Dialect,
    pub(crate) settings: Settings,
    pub(crate) attributes: Attributes,
}

impl Engine {
    fn request(
        &self,
        source: &Bound<'_, PyAny>,
        dialect: &str,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Request> {
        let dialect = dialect.parse().map_err(|error| errors::to_exception(source.py(), &error))?;
        let (source, settings) = (plain::to_value(source, "the source")?, Settings::read(options)?);
        Ok(Request { source, dialect, attributes: settings.attributes.unwrap_or(self.attributes), settings })
    }

    fn engine(&self, request: &Request) -> &polyexpr::Engine {
        match request.attributes {
            Attributes::Fields => &self.for_fields,
            Attributes::Public => &self.for_public,
        }
    }
}

#[pymethods]
impl Engine {
    #[new]
    #[pyo3(signature = (*, functions = None, limits = None, attributes = "fields", cache_bytes = None))]
    fn new(
        py: Python<'_>,
        functions: Option<&Bound<'_, PyAny>>,
        limits: Option<&Bound<'_, PyAny>>,
        attributes: &str,
        cache_bytes: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let refusal = |error| errors::to_exception(py, &error);
        let functions = functions.map(functions::read).transpose()?.unwrap_or_default();
        let limits = limits.map(|limits| plain::to_value(limits, "`limits`")).transpose()?.unwrap_or_default();
        let mut builder = polyexpr::Engine::builder().interrupt(signals::is_interrupted);
        if !limits.is_null() {
            builder = builder.limits(options::limits(&limits).map_err(refusal)?);
        }
        if let Some(bytes) = cache_bytes {
            let malformed = |_| errors::new(py, ErrorKind::Config, "`cache_bytes` must be an int that is not negative");
            builder = builder.cache_bytes(bytes.extract().map_err(malformed)?);
        }
        let build = |attributes| functions::register(builder.clone(), &functions, attributes).build();
        let for_fields = build(Attributes::Fields);
        let for_public = if functions.is_empty() { for_fields.clone() } else { build(Attributes::Public) };
        let attributes = options::attributes(attributes).map_err(refusal)?;
        Ok(Self { builder, for_fields, for_public, attributes, functions, limits })
    }

    /// Compiles `source`, or finds it in the cache.
    ///
    /// The source is a string, or plain data for a dialect that takes a structure. Raises `Error` for its first fault.
    #[pyo3(signature = (source, dialect = "cel", **options))]
    fn compile(
        this: &Bound<'_, Self>,
        source: &Bound<'_, PyAny>,
        dialect: &str,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Program> {
        let (py, request) = (this.py(), this.get().request(source, dialect, options)?);
        let engine = this.get().engine(&request);
        let compiled = py.detach(|| engine.cached_with(request.dialect, &request.source, &request.settings.options));
        Ok(Program::new(errors::settle(py, compiled)?, request, this.clone().unbind()))
    }

    /// Every error and warning in `source`, in its order. None is raised.
    ///
    /// It is stricter than `compile`: what is certain to fail when it is run is an error too.
    #[pyo3(signature = (source, dialect = "cel", **options))]
    fn check<'py>(
        &self,
        source: &Bound<'py, PyAny>,
        dialect: &str,
        options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let (py, request) = (source.py(), self.request(source, dialect, options)?);
        let findings =
            py.detach(|| self.engine(&request).check(request.dialect, &request.source, &request.settings.options));
        errors::to_findings(py, &errors::settle(py, Ok(findings))?)
    }

    /// Evaluates `source` once, and gives a text with the value of each sub-expression.
    ///
    /// Raises `Error` if the source does not compile. A fault in the evaluation is part of the text.
    #[pyo3(signature = (source, data = None, dialect = "cel", **options))]
    fn explain<'py>(
        &self,
        source: &Bound<'py, PyAny>,
        data: Option<Bound<'py, PyAny>>,
        dialect: &str,
        options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<String> {
        let (py, request) = (source.py(), self.request(source, dialect, options)?);
        let Request { source, dialect, settings: Settings { options, now, .. }, attributes } = &request;
        let engine = match *now {
            Some(now) => {
                &functions::register(self.builder.clone(), &self.functions, *attributes).clock(move || now).build()
            }
            None => self.engine(&request),
        };
        let _nesting = Nesting::enter(py)?;
        let explanation = match Given::of(data)? {
            Given::Object(object) => {
                let session = data::Session::new(*attributes, false);
                engine.explain(*dialect, source, options, &session.root(object)?)
            }
            other => {
                let json = JsonText::new(other.json()?);
                py.detach(|| engine.explain(*dialect, source, options, &json))
            }
        };
        errors::settle(py, explanation.map(|explanation| explanation.to_string()))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.functions.iter().try_for_each(|(_, function)| visit.call(&**function))
    }
}
