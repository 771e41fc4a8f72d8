//! Values: the owned [`Value`] of the public interface, and the borrowed [`Val`] of evaluation.

mod arena;
mod borrowed;
mod convert;
pub(crate) mod decimal;
mod export;
mod fingerprint;
mod load;
mod object;
mod opaque;
mod preview;
mod reads;
mod serde;
pub(crate) mod table;
pub(crate) mod time;
mod types;

use std::sync::Arc;

use rust_decimal::Decimal;
use smol_str::SmolStr;

pub use self::serde::serialize_typed;
pub(crate) use self::serde::{Sink, has_arbitrary_precision, json_number, pour};
pub(crate) use arena::Arena;
pub(crate) use borrowed::{AsVal, JsonMap, List, Map, Val, are_plain_keys};
pub(crate) use export::Exporter;
pub(crate) use load::{Items, Load, Loader, PartialMap};
pub(crate) use object::Held;
pub use object::{Item, Keys, Object};
pub(crate) use opaque::AnyOpaque;
pub use opaque::Opaque;
pub(crate) use preview::double_text;
pub use reads::Reads;
use table::Entry;
pub(crate) use time::Timestamp;
pub use types::Type;
pub(crate) use types::Types;

use crate::error::{Error, Result, error};

/// Data for a program, or its result. Cloning is cheap, and maps keep their insertion order.
///
/// Make one with `From`, with [`list`](Self::list) and [`map`](Self::map), from any `Serialize` type with
/// [`from_serialize`](Self::from_serialize), or by deserialising it. `==` is exact: `1`, `1.0` and `true` differ,
/// and only the order of a map's entries does not count.
///
/// ```
/// use polyexpr::Value;
///
/// let user = Value::map([("name", Value::from("Ada")), ("roles", Value::list(["admin", "author"]))]);
/// assert_eq!(user.get("name").and_then(Value::as_str), Some("Ada"));
/// assert_eq!(serde_json::to_string(&user)?, r#"{"name":"Ada","roles":["admin","author"]}"#);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Value(pub(crate) Repr);

#[derive(Clone, Default)]
pub(crate) enum Repr {
    #[default]
    Null,
    Bool(bool),
    Int(i64),
    Uint(u64),
    Double(f64),
    Decimal(Decimal),
    Str(SmolStr),
    Bytes(Arc<[u8]>),
    Timestamp(Timestamp),
    Duration(i64),
    Type(Type),
    /// The type of an opaque value.
    TypeName(Arc<str>),
    Opaque(AnyOpaque),
    Optional(Option<Arc<Value>>),
    List(Arc<[Value]>),
    Map {
        entries: Arc<[Entry<Value>]>,
        /// Whether a key has a dot in it. If none has, a path need not be tried as a qualified name.
        has_dotted_key: bool,
    },
}

impl Value {
    /// `null`.
    pub const NULL: Self = Self(Repr::Null);

    /// A list of `items`.
    pub fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self(Repr::List(items.into_iter().map(Into::into).collect()))
    }

    /// A map with string keys. A repeated key keeps its first place and its last value.
    pub fn map(entries: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Self>)>) -> Self {
        let entries = entries.into_iter().filter_map(|(key, value)| Entry::new(key.as_ref().into(), value.into()));
        Self::from_entries(entries.collect())
    }

    /// A map whose keys are strings, ints, uints or bools.
    ///
    /// # Errors
    /// [`Type`](crate::ErrorKind::Type), for any other key.
    pub fn try_map(entries: impl IntoIterator<Item = (Self, Self)>) -> Result<Self, Error> {
        let entries = entries.into_iter().map(|(key, value)| Self::entry(key, value));
        Ok(Self::from_entries(entries.collect::<Result<_>>()?))
    }

    /// A CEL uint. (`From<u64>` gives an int where the number fits one, as JSON does.)
    pub fn uint(number: u64) -> Self {
        Self(Repr::Uint(number))
    }

    /// Bytes.
    pub fn bytes(bytes: impl AsRef<[u8]>) -> Self {
        Self(Repr::Bytes(bytes.as_ref().into()))
    }

    /// A CEL optional. (`From<Option<T>>` gives the content or null.)
    pub fn optional(content: Option<Self>) -> Self {
        Self(Repr::Optional(content.map(Arc::new)))
    }

    /// A decimal from text such as `12.50` or `1e-3`, with the scale of the text.
    ///
    /// # Errors
    /// [`Value`](crate::ErrorKind::Value), for other text or a magnitude beyond 96 bits.
    pub fn parse_decimal(text: &str) -> Result<Self, Error> {
        decimal::parse(text).map(Self::from)
    }

    /// A timestamp from RFC 3339 text, such as `2026-03-01T09:30:00Z`.
    ///
    /// # Errors
    /// [`Value`](crate::ErrorKind::Value), for other text or a year outside 1 to 9999.
    pub fn parse_timestamp(text: &str) -> Result<Self, Error> {
        Timestamp::parse(text).map(|instant| Self(Repr::Timestamp(instant)))
    }

    /// A duration from text such as `1h30m` or `-1.5s`.
    ///
    /// # Errors
    /// [`Value`](crate::ErrorKind::Value), for other text or more than 64 bits of nanoseconds.
    pub fn parse_duration(text: &str) -> Result<Self, Error> {
        time::parse_duration(text).map(|nanos| Self(Repr::Duration(nanos)))
    }

    /// The value's type.
    pub fn type_of(&self) -> Type {
        self.as_val().ty()
    }

    /// Whether it is null.
    #[inline]
    pub fn is_null(&self) -> bool {
        matches!(self.0, Repr::Null)
    }

    /// The bool.
    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        if let Repr::Bool(b) = self.0 { Some(b) } else { None }
    }

    /// An int, or a uint that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_val().as_integer()?.try_into().ok()
    }

    /// A uint, or an int that is not negative.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_val().as_integer()?.try_into().ok()
    }

    /// A double, or the double nearest to an int or a uint.
    pub fn as_f64(&self) -> Option<f64> {
        if let Repr::Double(x) = self.0 { Some(x) } else { self.as_val().as_integer().map(|n| n as f64) }
    }

    /// The decimal.
    pub fn as_decimal(&self) -> Option<Decimal> {
        if let Repr::Decimal(d) = self.0 { Some(d) } else { None }
    }

    /// The string.
    #[inline(always)]
    pub fn as_str(&self) -> Option<&str> {
        if let Repr::Str(text) = &self.0 { Some(text) } else { None }
    }

    /// The bytes.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Repr::Bytes(bytes) = &self.0 { Some(bytes) } else { None }
    }

    /// A timestamp, if the platform can hold it.
    pub fn as_system_time(&self) -> Option<std::time::SystemTime> {
        if let Repr::Timestamp(instant) = self.0 { instant.to_system_time() } else { None }
    }

    /// A duration, in nanoseconds.
    pub fn as_nanoseconds(&self) -> Option<i64> {
        if let Repr::Duration(nanos) = self.0 { Some(nanos) } else { None }
    }

    /// The type that a type value stands for.
    pub fn as_type(&self) -> Option<Type> {
        match self.0 {
            Repr::Type(ty) => Some(ty),
            Repr::TypeName(_) => Some(Type::Opaque),
            _ => None,
        }
    }

    /// The content of an optional.
    pub fn as_optional(&self) -> Option<Option<&Self>> {
        if let Repr::Optional(content) = &self.0 { Some(content.as_deref()) } else { None }
    }

    /// The elements of a list.
    #[inline]
    pub fn as_list(&self) -> Option<&[Self]> {
        if let Repr::List(items) = &self.0 { Some(items) } else { None }
    }

    /// The keys and values of a map, in insertion order.
    pub fn entries(&self) -> Option<impl ExactSizeIterator<Item = (&Self, &Self)> + Clone> {
        Some(self.table()?.iter().map(|entry| (&entry.key, &entry.value)))
    }

    /// The entry `key` of a map.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let entries = self.table()?;
        entries.get(table::position(entries, table::Tag::of_text(key), key)?).map(|entry| &entry.value)
    }

    #[inline(always)]
    pub(crate) fn table(&self) -> Option<&[Entry<Self>]> {
        if let Repr::Map { entries, .. } = &self.0 { Some(entries) } else { None }
    }

    fn entry(key: Self, value: Self) -> Result<Entry<Self>> {
        let ty = key.type_of();
        Entry::new(key, value).ok_or_else(|| bad_key(ty))
    }

    fn from_entries(mut entries: Vec<Entry<Self>>) -> Self {
        if !table::link(&mut entries) {
            entries.retain(|entry| !entry.is_repeat());
            table::link(&mut entries);
        }
        Self::from_table(entries.into())
    }

    /// `entries` are linked already.
    fn from_table(entries: Arc<[Entry<Self>]>) -> Self {
        let has_dot = |key: &str| key.bytes().any(|byte| byte == b'.');
        let has_dotted_key = entries.iter().any(|entry| entry.key.as_str().is_some_and(has_dot));
        Self(Repr::Map { entries, has_dotted_key })
    }
}

#[cold]
pub(crate) fn bad_key(ty: Type) -> Error {
    error!(Type, "a map key must be a string, an int, a uint or a bool, not {ty}")
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Null, Repr::Null) => true,
            (Repr::Bool(a), Repr::Bool(b)) => a == b,
            (Repr::Int(a), Repr::Int(b)) | (Repr::Duration(a), Repr::Duration(b)) => a == b,
            (Repr::Uint(a), Repr::Uint(b)) => a == b,
            (Repr::Double(a), Repr::Double(b)) => a == b,
            (Repr::Decimal(a), Repr::Decimal(b)) => a == b,
            (Repr::Str(a), Repr::Str(b)) => a == b,
            (Repr::Bytes(a), Repr::Bytes(b)) => a == b,
            (Repr::Timestamp(a), Repr::Timestamp(b)) => a == b,
            (Repr::Type(a), Repr::Type(b)) => a == b,
            (Repr::TypeName(a), Repr::TypeName(b)) => a == b,
            (Repr::Opaque(a), Repr::Opaque(b)) => a == b,
            (Repr::Optional(a), Repr::Optional(b)) => a == b,
            (Repr::List(a), Repr::List(b)) => a == b,
            (Repr::Map { entries: a, .. }, Repr::Map { entries: b, .. }) => {
                let twin = |entry: &Entry<Self>| table::position(b, entry.tag, entry.key.as_str().unwrap_or_default());
                a.len() == b.len() && a.iter().all(|entry| twin(entry).is_some_and(|at| b[at].value == entry.value))
            }
            _ => false,
        }
    }
}
