//! What a program can be evaluated against.

mod json_text;
mod serde;
mod variables;

pub use self::serde::Serde;
pub use json_text::JsonText;
pub use variables::Variables;

use crate::value::{AsVal, Held, Item, Load, Value};

/// The variables of an evaluation: a map, or null for none. The trait is sealed; implement [`Object`](crate::Object).
///
/// | data | is |
/// | --- | --- |
/// | [`JsonText`] | scanned once, and only what the program reads is built |
/// | [`Serde`] | any `Serialize` type, of which only what the program reads is visited |
/// | [`Item::object`] | any type of your own, asked for each part when the program gets there |
/// | [`Variables`] | several of these, under names |
/// | [`Value`] | read in place; the fastest, where data is used many times |
/// | `serde_json::Value` | read in place |
pub trait Data: Sealed {}

mod sealed {
    pub trait Sealed {
        fn input(&self) -> super::Input<'_>;
    }
}
use sealed::Sealed;

/// Data with its type erased, so that the VM is compiled here and not again in every crate that uses it.
#[derive(Clone, Copy)]
pub struct Input<'a>(pub(crate) DataKind<'a>);

#[derive(Clone, Copy)]
pub(crate) enum DataKind<'a> {
    Own(&'a Value),
    Json(&'a serde_json::Value),
    Other(&'a dyn Load),
}

macro_rules! data {
    ($(impl$(<$parameter:ident: $bound:path>)? for $name:ty => $kind:ident;)+) => {$(
        impl$(<$parameter: $bound>)? Data for $name {}
        impl$(<$parameter: $bound>)? Sealed for $name {
            #[inline]
            fn input(&self) -> Input<'_> {
                Input(DataKind::$kind(self))
            }
        }
    )+};
}

data! {
    impl for Value => Own;
    impl for serde_json::Value => Json;
    impl<T: AsRef<[u8]>> for JsonText<T> => Other;
    impl<T: ::serde::Serialize> for Serde<T> => Other;
    impl for Item<'_> => Other;
    impl for Variables<'_> => Other;
}

impl<T: Data> Data for &T {}
impl<T: Data> Sealed for &T {
    #[inline]
    fn input(&self) -> Input<'_> {
        T::input(self)
    }
}

impl<'a, T: Data> From<&'a T> for Item<'a> {
    #[inline]
    fn from(data: &'a T) -> Self {
        Self(match data.input().0 {
            DataKind::Own(value) => Held::Borrowed(value.as_val()),
            DataKind::Json(json) => Held::Borrowed(json.as_val()),
            DataKind::Other(data) => Held::Unread(data),
        })
    }
}
