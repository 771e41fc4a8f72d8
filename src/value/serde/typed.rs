//! Gets values past serde, whose data model has no decimals, timestamps or durations.
//!
//! While one of our serializers runs, a typed value is left in a thread-local and announced with a newtype of a
//! special name, whose content is its plain form. Any other serializer sees only the plain form.

use std::cell::Cell;
use std::time::{Duration, SystemTime};

use rust_decimal::Decimal;
use serde::ser::{Error as _, Serialize, Serializer};

use crate::error::Result;
use crate::value::Value;

pub(super) const VALUE_TOKEN: &str = "$polyexpr::Value";

thread_local! {
    static IS_LISTENING: Cell<bool> = const { Cell::new(false) };
    static HANDED: Cell<Option<Value>> = const { Cell::new(None) };
}

/// Marks the time for which one of our serializers runs on this thread.
pub(super) struct Listening {
    was_before: bool,
}

impl Listening {
    #[inline]
    pub(super) fn start() -> Self {
        Self { was_before: IS_LISTENING.replace(true) }
    }
}

impl Drop for Listening {
    #[inline]
    fn drop(&mut self) {
        IS_LISTENING.set(self.was_before);
    }
}

/// What [`VALUE_TOKEN`] announces. `None` if some other serializer has kept the newtype and passes it on later.
pub(super) fn take_handed() -> Option<Value> {
    HANDED.take()
}

/// Serializes `value` to one of our serializers, and `plain` to any other.
#[inline]
pub(super) fn hand_over<S: Serializer>(
    value: impl FnOnce() -> Result<Value>,
    plain: &impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if !IS_LISTENING.get() {
        return plain.serialize(serializer);
    }
    HANDED.set(Some(value().map_err(S::Error::custom)?));
    let outcome = serializer.serialize_newtype_struct(VALUE_TOKEN, plain);
    HANDED.set(None);
    outcome
}

/// For `#[serde(serialize_with = "polyexpr::serialize_typed")]`: has programs see a [`Decimal`], a `SystemTime` or a
/// `Duration`, or an `Option` or a `Vec` of one, as a decimal, a timestamp or a duration.
///
/// Without it serde gives a decimal as a string, and the others as maps. Other formats, such as JSON, still get those.
///
/// ```
/// use polyexpr::{Decimal, Dialect, Engine, Serde};
///
/// #[derive(serde::Serialize)]
/// struct Offer {
///     #[serde(serialize_with = "polyexpr::serialize_typed")]
///     prices: Vec<Decimal>,
/// }
///
/// let offer = Offer { prices: vec![Decimal::new(950, 2), Decimal::new(1000, 2)] };
/// assert!(Engine::new().compile(Dialect::Cel, "prices[0] < prices[1]")?.test(&Serde::new(&offer))?);
/// # Ok::<(), polyexpr::Error>(())
/// ```
///
/// # Errors
/// For a time that is out of range, and whatever `serializer` refuses.
pub fn serialize_typed<S: Serializer>(field: &impl Typed, serializer: S) -> Result<S::Ok, S::Error> {
    field.serialize_typed(serializer)
}

/// What [`serialize_typed`] takes. Nothing outside the crate can name it.
pub trait Typed {
    fn serialize_typed<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

struct AsTyped<'t, T>(&'t T);

impl<T: Typed> Serialize for AsTyped<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize_typed(serializer)
    }
}

macro_rules! typed {
    ($(impl$(<$parameter:ident>)? for $name:ty => |$this:ident, $serializer:ident| $body:expr;)+) => {$(
        impl$(<$parameter: Typed>)? Typed for $name {
            fn serialize_typed<S: Serializer>(&self, $serializer: S) -> Result<S::Ok, S::Error> {
                let $this = self;
                $body
            }
        }
    )+};
}

typed! {
    impl for Decimal => |decimal, serializer| Value::from(*decimal).serialize(serializer);
    impl for SystemTime => |time, serializer| hand_over(|| (*time).try_into(), time, serializer);
    impl for Duration => |duration, serializer| hand_over(|| (*duration).try_into(), duration, serializer);
    impl<T> for Option<T> => |content, serializer| content.as_ref().map(AsTyped).serialize(serializer);
    impl<T> for Vec<T> => |items, serializer| serializer.collect_seq(items.iter().map(AsTyped));
}
