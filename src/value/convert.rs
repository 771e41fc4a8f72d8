//! `From` conversions into [`Value`].

use std::time::{Duration, SystemTime};

use rust_decimal::Decimal;

use super::{Repr, Timestamp, Type, Value};
use crate::error::{Error, error};

macro_rules! from {
    ($($($source:ty),+ => |$name:ident| $repr:expr;)+) => {$($(
        impl From<$source> for Value {
            #[inline]
            fn from($name: $source) -> Self {
                Self($repr)
            }
        }
    )+)+};
}

from! {
    bool => |b| Repr::Bool(b);
    i64 => |n| Repr::Int(n);
    i8, i16, i32, u8, u16, u32 => |n| Repr::Int(i64::from(n));
    u64, usize => |n| i64::try_from(n).map_or(Repr::Uint(n as u64), Repr::Int);
    f64 => |x| Repr::Double(x);
    f32 => |x| Repr::Double(widened(x));
    Decimal => |d| Repr::Decimal(d);
    &str, &String, String => |text| Repr::Str(text.into());
    Type => |ty| Repr::Type(ty);
    &Value => |value| value.0.clone();
}

/// The double with the digits that `x` prints with, so that `0.1` stays `0.1`, as it does through JSON.
pub(super) fn widened(x: f32) -> f64 {
    zmij::Buffer::new().format(x).parse().unwrap_or(x.into())
}

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::NULL
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::list(items)
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(content: Option<T>) -> Self {
        content.map_or(Self::NULL, Into::into)
    }
}

impl TryFrom<SystemTime> for Value {
    type Error = Error;

    fn try_from(time: SystemTime) -> Result<Self, Error> {
        Timestamp::from_system_time(time).map(|instant| Self(Repr::Timestamp(instant)))
    }
}

impl TryFrom<Duration> for Value {
    type Error = Error;

    fn try_from(duration: Duration) -> Result<Self, Error> {
        let nanos = duration.as_nanos().try_into().map_err(|_| error!(Value, "the duration is out of range"))?;
        Ok(Self(Repr::Duration(nanos)))
    }
}
