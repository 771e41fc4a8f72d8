//! The `polyexpr` command, run inside the interpreter.

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the command, and gives its exit status. For `--help` and for wrong usage it ends the process.
#[pyfunction]
pub(crate) fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| {
        let code = polyexpr_command::run(std::iter::once("polyexpr".into()).chain(arguments));
        // Rust does this only at the end of its own `main`.
        _ = std::io::stdout().flush();
        // An `ExitCode` does not tell its number.
        (0..=u8::MAX).find(|status| ExitCode::from(*status) == code).unwrap_or(1)
    })
}
