//! The values that evaluation works on. They are `Copy`, and borrow from the host's data, the program or the arena.

use rust_decimal::Decimal;
use serde_json::Value as Json;

use super::table::{self, Entry, Tag};
use super::{AnyOpaque, Object, Repr, Timestamp, Type, Value};

pub(crate) type JsonMap = serde_json::Map<String, Json>;

/// A borrowed value.
///
/// Lists, maps and optionals have a variant for each home: a [`Value`], JSON, or the arena ("built"). They are spelled
/// out, not nested, to keep the size at three words; [`Val::as_list`] and [`Val::as_map`] hide the difference.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Val<'a> {
    Null,
    Bool(bool),
    Int(i64),
    Uint(u64),
    Double(f64),
    Decimal(Decimal),
    Str(&'a str),
    Bytes(&'a [u8]),
    Timestamp(Timestamp),
    /// In nanoseconds.
    Duration(i64),
    Type(Type),
    /// The type of an opaque value.
    TypeName(&'a str),
    Opaque(&'a AnyOpaque),
    Optional(Option<&'a Value>),
    BuiltSome(&'a Val<'a>),
    List(&'a [Value]),
    JsonList(&'a [Json]),
    BuiltList(&'a [Val<'a>]),
    Map(&'a [Entry<Value>]),
    JsonMap(&'a JsonMap),
    BuiltMap(&'a [Entry<Val<'a>>]),
    /// A list or a map of the host's. Only a `Context` can look inside, and to the methods here it is neither.
    Object(Type, &'a dyn Object),
}

/// What can be read in place as a [`Val`].
pub(crate) trait AsVal {
    fn as_val(&self) -> Val<'_>;
}

impl AsVal for Val<'_> {
    #[inline(always)]
    fn as_val(&self) -> Val<'_> {
        *self
    }
}

impl AsVal for Value {
    #[inline(always)]
    fn as_val(&self) -> Val<'_> {
        match &self.0 {
            Repr::Null => Val::Null,
            Repr::Bool(b) => Val::Bool(*b),
            Repr::Int(n) => Val::Int(*n),
            Repr::Uint(n) => Val::Uint(*n),
            Repr::Double(x) => Val::Double(*x),
            Repr::Decimal(d) => Val::Decimal(*d),
            Repr::Str(text) => Val::Str(text),
            Repr::Bytes(bytes) => Val::Bytes(bytes),
            Repr::Timestamp(t) => Val::Timestamp(*t),
            Repr::Duration(nanos) => Val::Duration(*nanos),
            Repr::Type(ty) => Val::Type(*ty),
            Repr::TypeName(name) => Val::TypeName(name),
            Repr::Opaque(content) => Val::Opaque(content),
            Repr::Optional(content) => Val::Optional(content.as_deref()),
            Repr::List(items) => Val::List(items),
            Repr::Map { entries, .. } => Val::Map(entries),
        }
    }
}

impl AsVal for Json {
    #[inline(always)]
    fn as_val(&self) -> Val<'_> {
        match self {
            Json::Null => Val::Null,
            Json::Bool(b) => Val::Bool(*b),
            Json::Number(n) => match (n.as_i64(), n.as_u64()) {
                (Some(n), _) => Val::Int(n),
                (_, Some(n)) => Val::Uint(n),
                // With `arbitrary_precision`, a number too large for a double has no `f64`.
                _ => Val::Double(n.as_f64().unwrap_or_else(|| n.to_string().parse().unwrap_or(f64::NAN))),
            },
            Json::String(text) => Val::Str(text),
            Json::Array(items) => Val::JsonList(items),
            Json::Object(map) => Val::JsonMap(map),
        }
    }
}

impl<'a> Val<'a> {
    pub(crate) const NONE: Self = Self::Optional(None);

    #[inline]
    pub(crate) fn ty(&self) -> Type {
        match self {
            Self::Null => Type::Null,
            Self::Bool(_) => Type::Bool,
            Self::Int(_) => Type::Int,
            Self::Uint(_) => Type::Uint,
            Self::Double(_) => Type::Double,
            Self::Decimal(_) => Type::Decimal,
            Self::Str(_) => Type::String,
            Self::Bytes(_) => Type::Bytes,
            Self::Timestamp(_) => Type::Timestamp,
            Self::Duration(_) => Type::Duration,
            Self::Type(_) | Self::TypeName(_) => Type::Type,
            Self::Opaque(_) => Type::Opaque,
            Self::Optional(_) | Self::BuiltSome(_) => Type::Optional,
            Self::List(_) | Self::JsonList(_) | Self::BuiltList(_) => Type::List,
            Self::Map(_) | Self::JsonMap(_) | Self::BuiltMap(_) => Type::Map,
            Self::Object(ty, _) => *ty,
        }
    }

    #[inline]
    pub(crate) fn as_str(&self) -> Option<&'a str> {
        if let Self::Str(text) = *self { Some(text) } else { None }
    }

    /// An int or a uint.
    #[inline]
    pub(crate) fn as_integer(&self) -> Option<i128> {
        match *self {
            Self::Int(n) => Some(n.into()),
            Self::Uint(n) => Some(n.into()),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_list(&self) -> Option<List<'a>> {
        match *self {
            Self::List(items) => Some(List::Own(items)),
            Self::JsonList(items) => Some(List::Json(items)),
            Self::BuiltList(items) => Some(List::Built(items)),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_map(&self) -> Option<Map<'a>> {
        match *self {
            Self::Map(entries) => Some(Map::Own(entries)),
            Self::JsonMap(map) => Some(Map::Json(map)),
            Self::BuiltMap(entries) => Some(Map::Built(entries)),
            _ => None,
        }
    }

    /// The content of an optional.
    #[inline]
    pub(crate) fn as_optional(&self) -> Option<Option<Self>> {
        match *self {
            Self::Optional(content) => Some(content.map(AsVal::as_val)),
            Self::BuiltSome(content) => Some(Some(*content)),
            _ => None,
        }
    }

    /// The number of elements or entries of a list or a map.
    #[inline]
    pub(crate) fn count(&self) -> Option<usize> {
        self.as_list().map(List::len).or_else(|| self.as_map().map(Map::len))
    }

    /// The length of a string or of bytes; 0 for anything else.
    #[inline]
    pub(crate) fn byte_len(&self) -> usize {
        match self {
            Self::Str(text) => text.len(),
            Self::Bytes(bytes) => bytes.len(),
            _ => 0,
        }
    }

    /// The value with no lifetime, if it borrows nothing.
    #[inline]
    pub(crate) fn detached(&self) -> Option<Val<'static>> {
        Some(match *self {
            Self::Null => Val::Null,
            Self::Bool(b) => Val::Bool(b),
            Self::Int(n) => Val::Int(n),
            Self::Uint(n) => Val::Uint(n),
            Self::Double(x) => Val::Double(x),
            Self::Decimal(d) => Val::Decimal(d),
            Self::Timestamp(instant) => Val::Timestamp(instant),
            Self::Duration(nanos) => Val::Duration(nanos),
            Self::Type(ty) => Val::Type(ty),
            _ => return None,
        })
    }

    /// Copies a value that has just been made, field by field as it was written. A whole copy is made of wider
    /// loads, which the processor cannot serve until those writes have reached its cache.
    #[inline(always)]
    pub(crate) fn store_in(&self, slot: &mut Self) {
        match *self {
            Self::Int(n) => *slot = Self::Int(n),
            Self::Str(text) => *slot = Self::Str(text),
            Self::Bool(b) => *slot = Self::Bool(b),
            Self::BuiltList(items) => *slot = Self::BuiltList(items),
            Self::List(items) => *slot = Self::List(items),
            Self::Map(entries) => *slot = Self::Map(entries),
            Self::Timestamp(Timestamp { seconds, nanos }) => *slot = Self::Timestamp(Timestamp { seconds, nanos }),
            other => *slot = other,
        }
    }

    /// Whether both borrow the very same string, list or map.
    pub(crate) fn is_same_as(&self, other: &Val<'_>) -> bool {
        fn same<A, B>(a: &[A], b: &[B]) -> bool {
            std::ptr::addr_eq(a, b) && a.len() == b.len()
        }
        match (*self, *other) {
            (Self::Str(a), Val::Str(b)) => std::ptr::eq(a, b),
            (Self::List(a), Val::List(b)) => same(a, b),
            (Self::JsonList(a), Val::JsonList(b)) => same(a, b),
            (Self::BuiltList(a), Val::BuiltList(b)) => same(a, b),
            (Self::Map(a), Val::Map(b)) => same(a, b),
            (Self::JsonMap(a), Val::JsonMap(b)) => std::ptr::eq(a, b),
            (Self::BuiltMap(a), Val::BuiltMap(b)) => same(a, b),
            // A struct and its first field share an address, so their types must be one too.
            (Self::Object(_, a), Val::Object(_, b)) => std::ptr::eq(a, b),
            _ => false,
        }
    }

    /// Whether it is sure, at a glance, that this is a map with no dot in any key.
    pub(crate) fn has_plain_keys(&self) -> bool {
        match self {
            Self::BuiltMap(entries) => {
                are_plain_keys(entries.len(), entries.iter().filter_map(|entry| entry.key.as_str()))
            }
            _ => self.as_map().is_some_and(|map| are_plain_keys(map.len(), map.names())),
        }
    }

    /// The entry `name`, if this is a map that has it.
    pub(crate) fn field(&self, name: &str) -> Option<Self> {
        self.as_map()?.field(name)
    }
}

/// Whether it is sure, at a glance, that none of `count` keys has a dot.
#[inline]
pub(crate) fn are_plain_keys<'k>(count: usize, mut names: impl Iterator<Item = &'k str>) -> bool {
    const FEW_KEYS: usize = 16;
    const SHORT_KEY: usize = 96;
    count <= FEW_KEYS && names.all(|name| name.len() <= SHORT_KEY && name.bytes().all(|byte| byte != b'.'))
}

/// A list, wherever it lives.
#[derive(Clone, Copy)]
pub(crate) enum List<'a> {
    Own(&'a [Value]),
    Json(&'a [Json]),
    Built(&'a [Val<'a>]),
}

impl<'a> List<'a> {
    /// Fills `slots`, which are as many as the elements.
    pub(crate) fn copy_to(self, slots: &mut [Val<'a>]) {
        match self {
            Self::Own(items) => slots.iter_mut().zip(items).for_each(|(slot, item)| *slot = item.as_val()),
            Self::Json(items) => slots.iter_mut().zip(items).for_each(|(slot, item)| *slot = item.as_val()),
            Self::Built(items) => slots.copy_from_slice(items),
        }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Own(items) => items.len(),
            Self::Json(items) => items.len(),
            Self::Built(items) => items.len(),
        }
    }

    #[inline]
    pub(crate) fn get(self, at: usize) -> Option<Val<'a>> {
        match self {
            Self::Own(items) => items.get(at).map(AsVal::as_val),
            Self::Json(items) => items.get(at).map(AsVal::as_val),
            Self::Built(items) => items.get(at).copied(),
        }
    }

    pub(crate) fn iter(self) -> impl DoubleEndedIterator<Item = Val<'a>> + ExactSizeIterator + Clone {
        (0..self.len()).map(move |at| self.get(at).unwrap_or(Val::Null))
    }
}

/// A map, wherever it lives.
#[derive(Clone, Copy)]
pub(crate) enum Map<'a> {
    Own(&'a [Entry<Value>]),
    Json(&'a JsonMap),
    Built(&'a [Entry<Val<'a>>]),
}

impl<'a> Map<'a> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Own(entries) => entries.len(),
            Self::Json(map) => map.len(),
            Self::Built(entries) => entries.len(),
        }
    }

    pub(crate) fn get(self, key: Val<'_>) -> Option<Val<'a>> {
        let text = key.as_str();
        match self {
            Self::Own(entries) => entries
                .get(table::position(entries, Tag::of(key)?, text.unwrap_or_default())?)
                .map(|e| e.value.as_val()),
            Self::Json(map) => map.get(text?).map(AsVal::as_val),
            Self::Built(entries) => {
                entries.get(table::position(entries, Tag::of(key)?, text.unwrap_or_default())?).map(|e| e.value)
            }
        }
    }

    pub(crate) fn field(self, name: &str) -> Option<Val<'a>> {
        self.get(Val::Str(name))
    }

    pub(crate) fn iter(self) -> Entries<'a> {
        match self {
            Self::Own(entries) => Entries::Own(entries.iter()),
            Self::Json(map) => Entries::Json(map.iter()),
            Self::Built(entries) => Entries::Built(entries.iter()),
        }
    }

    /// The keys that are strings.
    pub(crate) fn names(self) -> impl Iterator<Item = &'a str> {
        self.iter().filter_map(|(key, _)| key.as_str())
    }
}

/// The keys and values of a [`Map`], in its order.
pub(crate) enum Entries<'a> {
    Own(std::slice::Iter<'a, Entry<Value>>),
    Json(serde_json::map::Iter<'a>),
    Built(std::slice::Iter<'a, Entry<Val<'a>>>),
}

impl<'a> Iterator for Entries<'a> {
    type Item = (Val<'a>, Val<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Own(entries) => entries.next().map(|entry| (entry.key.as_val(), entry.value.as_val())),
            Self::Json(entries) => entries.next().map(|(key, value)| (Val::Str(key), value.as_val())),
            Self::Built(entries) => entries.next().map(|entry| (entry.key, entry.value)),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Own(entries) => entries.size_hint(),
            Self::Json(entries) => entries.size_hint(),
            Self::Built(entries) => entries.size_hint(),
        }
    }
}

impl ExactSizeIterator for Entries<'_> {}
