//! The functions that sources call by name: the built-in tables, and the host's closures.

pub(crate) mod artifacts;
pub(crate) mod guards;
mod host;
pub(crate) mod index;
pub(crate) mod kubernetes;
pub(crate) mod list_index;
mod members;
mod opaque;
pub(crate) mod rivals;
pub(crate) mod rows;
pub(crate) mod standard;
pub(crate) mod template;

pub(crate) use host::{Closure, HostFunctions};
pub use host::{HostArgument, HostFunction, HostResult, Rest, State};
pub(crate) use index::Library;
