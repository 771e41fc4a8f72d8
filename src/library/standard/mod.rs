//! CEL's standard functions and extensions.

mod conversions;
mod format;
mod math;
pub(crate) mod optionals;
mod strings;
mod time;

use crate::runtime::Function;

pub(crate) use strings::{SIZE, byte_offset, replace, split};

/// Every function.
pub(super) fn all() -> impl Iterator<Item = &'static Function> + Clone {
    [strings::FUNCTIONS, conversions::FUNCTIONS, time::FUNCTIONS, math::FUNCTIONS, optionals::FUNCTIONS]
        .into_iter()
        .flatten()
}
