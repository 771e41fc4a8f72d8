//! CEL's standard functions and extensions.

pub(super) mod conversions;
pub(super) mod format;
mod homonyms;
mod json;
pub(crate) mod lists;
mod math;
pub(super) mod network;
pub(crate) mod optionals;
pub(crate) mod order;
pub(super) mod patterns;
mod sets;
mod strings;
mod time;

use crate::runtime::Function;

pub(crate) use strings::{SIZE, byte_offset, replace, split};

/// Every function.
pub(super) fn all() -> impl Iterator<Item = &'static Function> + Clone {
    let on_text =
        [strings::FUNCTIONS, homonyms::FUNCTIONS, patterns::FUNCTIONS, conversions::FUNCTIONS, json::FUNCTIONS];
    let on_lists = [lists::FUNCTIONS, order::FUNCTIONS, sets::FUNCTIONS];
    let others = [time::FUNCTIONS, math::FUNCTIONS, optionals::FUNCTIONS, network::FUNCTIONS];
    on_text.into_iter().chain(on_lists).chain(others).flatten()
}
