//! The `polyexpr` command. It uses only the library's public interface.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod deps;
mod documents;
mod files;
mod indent;
mod message;
mod output;
mod session;

use std::ffi::OsString;
use std::process::ExitCode;

use args::Cli;
use clap::Parser;

#[allow(dead_code, reason = "the Python package builds this file as a library")]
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
