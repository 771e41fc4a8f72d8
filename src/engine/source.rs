//! What can be compiled.

use std::fmt;

use crate::value::{AsVal, Val, Value};

/// Text or a structure to compile. It converts from `&str`, `&String`, `&Value` and `&serde_json::Value`.
///
/// A string is never read as JSON: a dialect that takes a structure needs one of the last two.
#[derive(Clone, Copy)]
pub struct Source<'s>(pub(crate) Val<'s>);

impl<'s> From<&'s str> for Source<'s> {
    fn from(text: &'s str) -> Self {
        Self(Val::Str(text))
    }
}

impl<'s> From<&'s String> for Source<'s> {
    fn from(text: &'s String) -> Self {
        Self(Val::Str(text))
    }
}

impl<'s> From<&'s Value> for Source<'s> {
    fn from(value: &'s Value) -> Self {
        Self(value.as_val())
    }
}

impl<'s> From<&'s serde_json::Value> for Source<'s> {
    fn from(json: &'s serde_json::Value) -> Self {
        Self(json.as_val())
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source({})", self.0.preview())
    }
}
