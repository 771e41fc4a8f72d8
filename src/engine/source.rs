//! What can be compiled.

use std::fmt;

use crate::value::{AsVal, Val, Value};

/// Text or a structure to compile. It converts from `&str`, `&String`, `&Value` and `&serde_json::Value`.
///
/// A string is never read as JSON: a dialect that takes a structure needs one of the last two.
#[derive(Clone, Copy)]
pub struct Source<'s>(SourceForm<'s>);

/// Not a `Val`, which may hold an object and so cannot go to another thread.
#[derive(Clone, Copy)]
enum SourceForm<'s> {
    Text(&'s str),
    Own(&'s Value),
    Json(&'s serde_json::Value),
}

impl<'s> Source<'s> {
    #[inline]
    pub(super) fn as_val(self) -> Val<'s> {
        match self.0 {
            SourceForm::Text(text) => Val::Str(text),
            SourceForm::Own(value) => value.as_val(),
            SourceForm::Json(json) => json.as_val(),
        }
    }
}

impl<'s> From<&'s str> for Source<'s> {
    fn from(text: &'s str) -> Self {
        Self(SourceForm::Text(text))
    }
}

impl<'s> From<&'s String> for Source<'s> {
    fn from(text: &'s String) -> Self {
        Self(SourceForm::Text(text))
    }
}

impl<'s> From<&'s Value> for Source<'s> {
    fn from(value: &'s Value) -> Self {
        Self(SourceForm::Own(value))
    }
}

impl<'s> From<&'s serde_json::Value> for Source<'s> {
    fn from(json: &'s serde_json::Value) -> Self {
        Self(SourceForm::Json(json))
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source({})", self.as_val().preview())
    }
}
