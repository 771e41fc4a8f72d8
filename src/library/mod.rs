//! The functions that sources call by name: the built-in tables, and the host's closures.

pub(crate) mod artifacts;
pub(crate) mod guards;
mod host;
pub(crate) mod rows;
pub(crate) mod standard;
pub(crate) mod template;

pub(crate) use host::{Closure, HostFunctions};
pub use host::{HostArgument, HostFunction, HostResult, Rest, State};
