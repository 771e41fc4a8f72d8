//! What a program can be evaluated against.

use crate::value::Value;

/// The variables of an evaluation: a [`Value`] or a `serde_json::Value` that is a map, or null for none.
///
/// Both are read in place. A `Value` is the faster of the two; [`Value::from_serialize`] makes one from any other type.
/// The trait is sealed.
pub trait Data: sealed::Sealed {}

pub(super) mod sealed {
    /// The two kinds of data. With this the VM is compiled here, and not again in every crate that uses it.
    pub enum Variables<'a> {
        Own(&'a super::Value),
        Json(&'a serde_json::Value),
    }

    pub trait Sealed {
        fn variables(&self) -> Variables<'_>;
    }
}
use sealed::Variables;

impl Data for Value {}
impl sealed::Sealed for Value {
    #[inline]
    fn variables(&self) -> Variables<'_> {
        Variables::Own(self)
    }
}

impl Data for serde_json::Value {}
impl sealed::Sealed for serde_json::Value {
    #[inline]
    fn variables(&self) -> Variables<'_> {
        Variables::Json(self)
    }
}

impl<T: Data> Data for &T {}
impl<T: Data> sealed::Sealed for &T {
    #[inline]
    fn variables(&self) -> Variables<'_> {
        T::variables(self)
    }
}
