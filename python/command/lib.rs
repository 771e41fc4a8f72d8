//! The `polyexpr` command as a library. The manifest cannot name its source itself: an sdist drops such a target.

#[path = "../../src/cli/main.rs"]
mod command;

pub use command::run;
// The command's modules find each other at the root of the crate.
use command::*;
