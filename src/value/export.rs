//! Turns a borrowed value into an owned one, within a size and a depth.
//!
//! A small list can hold the same big list many times, so size is counted as the walk goes.

use std::sync::Arc;

use super::table::Entry;
use super::{AsVal, Repr, Val, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Bounds, Limit};

/// What a list or a map counts, and each element, key and value in it, besides the bytes of strings.
const OVERHEAD: usize = 4;

/// What the allocator and a reference count add to each string, list and map.
const BYTES_PER_ALLOCATION: usize = 32;

pub(crate) struct Exporter<'b> {
    bounds: &'b Bounds,
    /// The size that is left, and the limit to blame beyond it.
    pub(crate) room: usize,
    limit: Limit,
    /// The bytes that it may still allocate.
    pub(crate) memory: usize,
    /// Whether it has stopped at an object, which it cannot read.
    pub(crate) met_object: bool,
}

impl<'b> Exporter<'b> {
    /// Allows the size that `limit` has, and allocates at most `memory`.
    pub(crate) fn new(bounds: &'b Bounds, limit: Limit, memory: usize) -> Self {
        Self { bounds, room: bounds.get(limit), limit, memory, met_object: false }
    }

    pub(crate) fn unbounded(bounds: &'b Bounds) -> Self {
        Self { room: usize::MAX, ..Self::new(bounds, Limit::MemoryBytes, usize::MAX) }
    }

    #[inline]
    fn allocate(&mut self, bytes: usize) -> Result<()> {
        let left = self.memory.checked_sub(bytes.saturating_add(BYTES_PER_ALLOCATION));
        self.memory = left.ok_or_else(|| Error::exceeded(Limit::MemoryBytes, self.bounds))?;
        Ok(())
    }

    #[inline]
    pub(crate) fn export(&mut self, value: Val<'_>) -> Result<Value> {
        self.copy(&value, 0)
    }

    /// Counts the size of `value` without copying it.
    pub(crate) fn measure(&mut self, value: Val<'_>, depth: usize) -> Result<()> {
        self.count(&value, depth)?;
        let mut inner = |item| self.measure(item, depth + 1);
        if let Some(list) = value.as_list() {
            list.iter().try_for_each(inner)
        } else if let Some(map) = value.as_map() {
            map.iter().try_for_each(|(key, value)| inner(key).and_then(|()| inner(value)))
        } else {
            value.as_optional().flatten().map_or(Ok(()), inner)
        }
    }

    /// Counts what `value` takes itself, without the values in it.
    #[inline]
    fn count(&mut self, value: &Val<'_>, depth: usize) -> Result<()> {
        let parts = (value.as_list().map(|list| list.len()))
            .or_else(|| value.as_map().map(|map| 2 * map.len()))
            .or_else(|| value.as_optional().map(|_| 1));
        if parts.is_some() && depth >= self.bounds.get(Limit::DataDepth) {
            return Err(Error::exceeded(Limit::DataDepth, self.bounds));
        }
        let text = if let Val::Opaque(content) = value { content.held_bytes() } else { value.byte_len() };
        let size = parts.map_or(text, |parts| OVERHEAD * (parts + 1));
        self.room = self.room.checked_sub(size).ok_or_else(|| Error::exceeded(self.limit, self.bounds))?;
        Ok(())
    }

    #[inline(always)]
    fn copy(&mut self, value: &Val<'_>, depth: usize) -> Result<Value> {
        match *value {
            Val::Int(n) => Ok(n.into()),
            Val::Str(text) => self.count(value, depth).and_then(|()| self.allocate(text.len())).map(|()| text.into()),
            Val::Opaque(content) => self.count(value, depth).map(|()| Value(Repr::Opaque(content.clone()))),
            _ => Value::from_scalar(value).map_or_else(|| self.copy_compound(*value, depth), Ok),
        }
    }

    fn copy_compound(&mut self, value: Val<'_>, depth: usize) -> Result<Value> {
        if let Val::Object(..) = value {
            self.met_object = true;
            return Err(Error::new(ErrorKind::Value, "an object cannot be copied"));
        }
        let each = if value.as_map().is_some() { size_of::<Entry<Value>>() } else { size_of::<Value>() };
        // What is in a `Value` already is shared, not copied.
        if matches!(value, Val::List(_) | Val::Map(_)) {
            self.measure(value, depth)?
        } else {
            self.count(&value, depth)?
        }
        self.allocate(value.byte_len() + each * value.count().unwrap_or(1))?;
        if let Val::List(items) = value {
            Ok(Value(Repr::List(items.into())))
        } else if let Val::Map(entries) = value {
            Ok(Value::from_table(entries.into()))
        } else if let Val::Bytes(bytes) = value {
            Ok(Value::bytes(bytes))
        } else if let Val::BuiltList(items) = value {
            self.copy_list(items, depth + 1)
        } else if let Val::JsonList(items) = value {
            self.copy_list(items, depth + 1)
        } else if let Val::BuiltMap(entries) = value {
            self.copy_table(entries, depth + 1)
        } else if let Some(map) = value.as_map() {
            let mut entries = Vec::with_capacity(map.len());
            for (key, value) in map.iter() {
                entries.extend(Entry::new(self.copy(&key, depth + 1)?, self.copy(&value, depth + 1)?));
            }
            Ok(Value::from_entries(entries))
        } else {
            let content = value.as_optional().flatten();
            content.map(|content| self.copy(&content, depth + 1)).transpose().map(Value::optional)
        }
    }

    fn copy_table(&mut self, entries: &[Entry<Val<'_>>], depth: usize) -> Result<Value> {
        let mut failure = None;
        let mut copy = |part| self.copy_unless_failed(part, depth, &mut failure);
        let entries = entries.iter().map(|entry| entry.converted(copy(entry.key), copy(entry.value))).collect();
        failure.map_or(Ok(Value::from_table(entries)), Err)
    }

    fn copy_list(&mut self, items: &[impl AsVal], depth: usize) -> Result<Value> {
        let mut failure = None;
        let items: Arc<[Value]> =
            items.iter().map(|item| self.copy_unless_failed(item.as_val(), depth, &mut failure)).collect();
        failure.map_or(Ok(Value(Repr::List(items))), Err)
    }

    /// An iterator of known length is collected straight into an `Arc`, where one of `Result`s would be copied.
    #[inline(always)]
    fn copy_unless_failed(&mut self, value: Val<'_>, depth: usize, failure: &mut Option<Error>) -> Value {
        match value {
            Val::Int(n) => n.into(),
            _ if failure.is_some() => Value::NULL,
            _ => self.copy(&value, depth).map_err(|error| *failure = Some(error)).unwrap_or_default(),
        }
    }
}

impl Value {
    /// `None` for a value that has a size.
    #[inline]
    pub(crate) fn from_scalar(value: &Val<'_>) -> Option<Self> {
        Some(Self(match *value {
            Val::Null => Repr::Null,
            Val::Bool(b) => Repr::Bool(b),
            Val::Int(n) => Repr::Int(n),
            Val::Uint(n) => Repr::Uint(n),
            Val::Double(x) => Repr::Double(x),
            Val::Decimal(d) => Repr::Decimal(d),
            Val::Timestamp(instant) => Repr::Timestamp(instant),
            Val::Duration(nanos) => Repr::Duration(nanos),
            Val::Type(ty) => Repr::Type(ty),
            Val::TypeName(name) => Repr::TypeName(name.into()),
            Val::Opaque(content) => Repr::Opaque(content.clone()),
            _ => return None,
        }))
    }
}
