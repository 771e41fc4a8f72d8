//! What host functions return.

use std::any::Any;
use std::fmt::Display;

use crate::error::{Error, HostError, Result, error};
use crate::value::{Item, Value};

/// What a host function may return: anything that converts into a [`Value`], an [owned](Item::owned) object that is read
/// on demand, or a `Result` of either.
///
/// An `Err` becomes an error of kind [`Value`](crate::ErrorKind::Value) that holds its text, and so does a panic. A
/// [`HostError`], to which `?` converts any error, also becomes its [`source`](std::error::Error::source).
pub trait HostResult: sealed::HostResult {}

pub(super) mod sealed {
    pub trait HostResult {
        const MAY_BE_OBJECT: bool = false;

        fn into_result(self, function: &str) -> super::Result<super::Item<'static>>
        where
            Self: 'static;
    }
}

impl<T: Into<Value>> HostResult for T {}
impl<T: Into<Value>> sealed::HostResult for T {
    fn into_result(self, _: &str) -> Result<Item<'static>> {
        Ok(Item::from(self.into()))
    }
}

impl HostResult for Item<'static> {}
impl sealed::HostResult for Item<'static> {
    const MAY_BE_OBJECT: bool = true;

    fn into_result(self, _: &str) -> Result<Self> {
        Ok(self)
    }
}

impl<T: Into<Value>, E: Display> HostResult for Result<T, E> {}
impl<T: Into<Value>, E: Display> sealed::HostResult for Result<T, E> {
    fn into_result(self, function: &str) -> Result<Item<'static>>
    where
        Self: 'static,
    {
        self.map(|value| Item::from(value.into())).into_result(function)
    }
}

impl<E: Display> HostResult for Result<Item<'static>, E> {}
impl<E: Display> sealed::HostResult for Result<Item<'static>, E> {
    const MAY_BE_OBJECT: bool = true;

    fn into_result(self, function: &str) -> Result<Item<'static>>
    where
        Self: 'static,
    {
        self.map_err(|reason| error!(Value, "`{function}` failed: {reason}").with_cause(as_cause(Box::new(reason))))
    }
}

/// Of any other type it is only known that it prints, so it cannot be kept in an error that threads share.
fn as_cause(reason: Box<dyn Any>) -> Option<HostError> {
    (reason.downcast::<HostError>().map(|cause| *cause))
        .or_else(|reason| reason.downcast::<std::io::Error>().map(|cause| cause as HostError))
        .or_else(|reason| reason.downcast::<Error>().map(|cause| cause as HostError))
        .ok()
}
