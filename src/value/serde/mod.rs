//! [`Value`](super::Value) and serde, in all four directions.

mod deserialize;
mod deserializer;
mod owned;
mod serialize;
mod serializer;
mod typed;

use std::fmt::Display;

pub(crate) use serializer::{Sink, pour};
pub use typed::serialize_typed;

use crate::error::{Error, Result, error};
use crate::limits::{Limit, MAX_DATA_DEPTH};
use crate::value::Val;

/// With `arbitrary_precision`, serde_json passes a number as a struct or a map with this one key, and its text.
const NUMBER_TOKEN: &str = "$serde_json::private::Number";

/// Whether some crate in this build has turned on that feature of serde_json.
pub(crate) fn has_arbitrary_precision() -> bool {
    serde_json::Number::from_u128(u128::MAX).is_some()
}

/// The value of a number in JSON's form: an int if it is whole and fits, then a uint, and else a double.
pub(crate) fn json_number(text: &str) -> Option<Val<'static>> {
    (text.parse().map(Val::Int).or_else(|_| text.parse().map(Val::Uint)).ok())
        .or_else(|| text.parse().map(Val::Double).ok())
}

/// An int, or else a uint.
fn narrowed(n: impl TryInto<i64> + TryInto<u64> + Copy) -> Option<Val<'static>> {
    n.try_into().map(Val::Int).ok().or_else(|| n.try_into().map(Val::Uint).ok())
}

fn too_wide(n: impl Display) -> Error {
    error!(Value, "the integer {n} does not fit in 64 bits")
}

/// The depth of what is inside a list or a map at `depth`.
#[inline]
fn deeper(depth: usize) -> Result<usize> {
    if depth < MAX_DATA_DEPTH { Ok(depth + 1) } else { Err(Error::exceeded_value(Limit::DataDepth, MAX_DATA_DEPTH)) }
}
