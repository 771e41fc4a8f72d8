//! Reads a [`Value`] into any `Deserialize` type.

use std::fmt::Display;
use std::marker::PhantomData;
use std::time::{Duration, SystemTime};

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{self, Deserializer, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::deeper;
use crate::error::{Error, Result, error};
use crate::value::{Repr, Value, decimal, time};

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        error!(Type, "{message}")
    }
}

/// How text and bytes that live for `'v` are given to a visitor.
trait Lending<'v, 'de> {
    fn text<V: Visitor<'de>>(text: &'v str, visitor: V) -> Result<V::Value>;
    fn bytes<V: Visitor<'de>>(bytes: &'v [u8], visitor: V) -> Result<V::Value>;
}

struct Borrowed;
struct Copied;

impl<'de> Lending<'de, 'de> for Borrowed {
    fn text<V: Visitor<'de>>(text: &'de str, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_str(text)
    }

    fn bytes<V: Visitor<'de>>(bytes: &'de [u8], visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_bytes(bytes)
    }
}

impl<'v, 'de> Lending<'v, 'de> for Copied {
    fn text<V: Visitor<'de>>(text: &'v str, visitor: V) -> Result<V::Value> {
        visitor.visit_str(text)
    }

    fn bytes<V: Visitor<'de>>(bytes: &'v [u8], visitor: V) -> Result<V::Value> {
        visitor.visit_bytes(bytes)
    }
}

struct ValueDeserializer<'v, L> {
    value: &'v Value,
    depth: usize,
    lending: PhantomData<L>,
}

impl<'v, L> ValueDeserializer<'v, L> {
    /// An optional is its content.
    fn new(mut value: &'v Value, depth: usize) -> Self {
        while let Repr::Optional(Some(content)) = &value.0 {
            value = content;
        }
        Self { value, depth, lending: PhantomData }
    }

    fn entries(&self) -> Result<impl Iterator<Item = (Self, Self)> + use<'v, L>> {
        let (depth, entries) = (deeper(self.depth)?, self.value.table().unwrap_or_default());
        Ok(entries.iter().map(move |entry| (Self::new(&entry.key, depth), Self::new(&entry.value, depth))))
    }
}

impl<'v, 'de, L: Lending<'v, 'de>> IntoDeserializer<'de, Error> for ValueDeserializer<'v, L> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'v, 'de, L: Lending<'v, 'de>> Deserializer<'de> for ValueDeserializer<'v, L> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.value.0 {
            Repr::Null | Repr::Optional(_) => visitor.visit_unit(),
            Repr::Bool(b) => visitor.visit_bool(*b),
            Repr::Int(n) => visitor.visit_i64(*n),
            Repr::Uint(n) => visitor.visit_u64(*n),
            Repr::Double(x) => visitor.visit_f64(*x),
            Repr::Str(text) => L::text(text, visitor),
            Repr::Bytes(bytes) => L::bytes(bytes, visitor),
            Repr::Decimal(d) => visitor.visit_string(d.to_string()),
            Repr::Timestamp(instant) => visitor.visit_string(instant.to_string()),
            Repr::Duration(nanos) => visitor.visit_string(time::duration_text(*nanos)),
            Repr::Type(ty) => visitor.visit_borrowed_str(ty.cel_name()),
            Repr::TypeName(name) => L::text(name, visitor),
            Repr::Opaque(content) => visitor.visit_string(content.to_string()),
            Repr::List(items) => {
                let depth = deeper(self.depth)?;
                SeqDeserializer::new(items.iter().map(|item| Self::new(item, depth))).deserialize_any(visitor)
            }
            Repr::Map { .. } => MapDeserializer::new(self.entries()?).deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if matches!(self.value.0, Repr::Null | Repr::Optional(_)) {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.0 {
            Repr::Decimal(d) => visitor.visit_f64(decimal::to_double(d)),
            _ => self.deserialize_any(visitor),
        }
    }

    /// serde reads a `Vec<u8>` as a sequence.
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.as_bytes() {
            Some(bytes) => SeqDeserializer::new(bytes.iter().copied()).deserialize_any(visitor),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    /// serde reads the standard library's times as structs of seconds and nanoseconds.
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let length = match (name, &self.value.0) {
            ("Duration", Repr::Duration(nanos)) => u64::try_from(*nanos).ok().map(Duration::from_nanos),
            ("SystemTime", Repr::Timestamp(_)) => {
                self.value.as_system_time().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok())
            }
            _ => return self.deserialize_any(visitor),
        };
        let length = length.ok_or_else(|| error!(Value, "serde cannot read {:?} as a `{name}`", self.value))?;
        SeqDeserializer::new([length.as_secs(), length.subsec_nanos().into()].into_iter()).deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match &self.value.0 {
            Repr::Str(name) => visitor.visit_enum(name.as_str().into_deserializer()),
            Repr::Map { entries, .. } if entries.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(MapDeserializer::new(self.entries()?)))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 char str string bytes byte_buf unit unit_struct tuple_struct map
        identifier
    }
}

macro_rules! deserializer {
    ($(#[$doc:meta])* $name:ty, $lending:ty) => {
        $(#[$doc])*
        impl<'de> Deserializer<'de> for $name {
            type Error = Error;

            deserializer! { @methods $lending;
                deserialize_any() deserialize_option() deserialize_f32() deserialize_f64() deserialize_seq()
                deserialize_ignored_any() deserialize_tuple(length: usize) deserialize_newtype_struct(name: &'static str)
                deserialize_struct(name: &'static str, fields: &'static [&'static str])
                deserialize_enum(name: &'static str, variants: &'static [&'static str])
            }

            forward_to_deserialize_any! {
                bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 char str string bytes byte_buf unit unit_struct
                tuple_struct map identifier
            }
        }
    };
    (@methods $lending:ty; $($method:ident($($name:ident: $kind:ty),*))+) => {$(
        fn $method<V: Visitor<'de>>(self, $($name: $kind,)* visitor: V) -> Result<V::Value> {
            ValueDeserializer::<$lending>::new(&self, 0).$method($($name,)* visitor)
        }
    )+};
}

deserializer! {
    /// Reads a result into a type of the host's: `Verdict::deserialize(&value)`.
    ///
    /// Bytes stay bytes, and times fill a `SystemTime` or a `Duration`. A decimal or a time is otherwise its text, which
    /// the types of rust_decimal, chrono and jiff take. A misfit is an error of kind [`Type`](crate::ErrorKind::Type).
    &'de Value, Borrowed
}

deserializer! {
    /// As for `&Value`.
    Value, Copied
}
