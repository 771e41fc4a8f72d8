//! What can be compiled.

use std::fmt;

use crate::value::{AsVal, Val, Value};

/// Text or a structure to compile. It converts from `&str`, `&String`, `&Value` and `&serde_json::Value`.
///
/// A string is never read as JSON: a dialect that takes a structure needs one of the last two.
#[derive(Clone, Copy)]
pub struct Source<'s>(Form<'s>);

/// Not a `Val`, which may hold an object and so cannot go to another thread.
#[derive(Clone, Copy)]
enum Form<'s> {
    Text(&'s str),
    Own(&'s Value),
    Json(&'s serde_json::Value),
}

impl<'s> Source<'s> {
    #[inline]
    pub(super) fn as_val(self) -> Val<'s> {
        match self.0 {
            Form::Text(text) => Val::Str(text),
            Form::Own(value) => value.as_val(),
            Form::Json(json) => json.as_val(),
        }
    }
}

impl<'s> From<&'s str> for Source<'s> {
    fn from(text: &'s str) -> Self {
        Self(Form::Text(text))
    }
}

impl<'s> From<&'s String> for Source<'s> {
    fn from(text: &'s String) -> Self {
        Self(Form::Text(text))
    }
}

impl<'s> From<&'s Value> for Source<'s> {
    fn from(value: &'s Value) -> Self {
        Self(Form::Own(value))
    }
}

impl<'s> From<&'s serde_json::Value> for Source<'s> {
    fn from(json: &'s serde_json::Value) -> Self {
        Self(Form::Json(json))
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source({})", self.as_val().preview())
    }
}
