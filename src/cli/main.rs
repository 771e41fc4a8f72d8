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

use std::process::ExitCode;

use args::Cli;
use clap::Parser;

fn main() -> ExitCode {
    match commands::run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.exit(),
    }
}
