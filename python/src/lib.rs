//! The native module of the Python package, `polyexpr._native`. It uses only the crate's public interface.
//!
//! Doc comments on what Python sees are its docstrings.

mod command;
mod data;
mod engine;
mod errors;
mod functions;
mod nesting;
mod options;
mod pending;
mod plain;
mod program;
mod results;
mod signals;

use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The native part of polyexpr. Import its names from the package.
#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<engine::Engine>()?;
    module.add_class::<program::Program>()?;
    module.add_function(wrap_pyfunction!(command::run_command, module)?)?;
    module.add("DIALECTS", PyTuple::new(module.py(), polyexpr::Dialect::ALL.iter().map(|dialect| dialect.name()))?)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
