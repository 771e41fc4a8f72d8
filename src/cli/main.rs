//! The `polyexpr` command. It uses only the library's public interface.

#![forbid(unsafe_code)]

// The Python package builds this file as a module, and needs these at its own root.
pub(crate) mod args;
pub(crate) mod assist;
pub(crate) mod commands;
pub(crate) mod deps;
pub(crate) mod documents;
pub(crate) mod files;
pub(crate) mod indent;
pub(crate) mod message;
pub(crate) mod output;
pub(crate) mod project;
pub(crate) mod session;

use std::ffi::OsString;
use std::process::ExitCode;

use args::Cli;
use clap::Parser;

#[allow(dead_code, reason = "the Python package calls `run`")]
fn main() -> ExitCode {
    run(std::env::args_os())
}

/// Runs the command. The first of `arguments` is its own name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    match commands::run(Cli::parse_from(arguments).command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.exit(),
    }
}
