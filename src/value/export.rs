//! Turns a borrowed value into an owned one, within a size and a depth.
//!
//! A small list can hold the same big list many times, so size is counted as the walk goes.

use std::sync::Arc;

use smol_str::SmolStr;

use super::table::Entry;
use super::{AsVal, Repr, Val, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Bounds, Limit};

/// What a list or a map counts, and each element, key and value in it, besides the bytes of strings.
const OVERHEAD: usize = 4;

/// What the allocator and a reference count add to each string, list and map.
const BYTES_PER_ALLOCATION: usize = 32;

/// The most bytes that a `SmolStr` holds in itself.
const LONGEST_INLINE_TEXT: usize = 23;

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
        self.copied(&value, 0)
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
        self.reserve(parts.map_or(text, |parts| OVERHEAD * (parts + 1)))
    }

    #[inline(always)]
    fn reserve(&mut self, size: usize) -> Result<()> {
        self.room = self.room.checked_sub(size).ok_or_else(|| Error::exceeded(self.limit, self.bounds))?;
        Ok(())
    }

    /// Writes the copy where it is to stay: moving a value that was just written stalls the processor.
    #[inline(always)]
    fn copy(&mut self, value: &Val<'_>, depth: usize, slot: &mut Value) -> Result<()> {
        match *value {
            Val::Int(n) => fill(slot, Repr::Int(n)),
            Val::Bool(b) => fill(slot, Repr::Bool(b)),
            Val::Str(text) => {
                self.reserve(text.len())?;
                self.allocate(text.len())?;
                fill_with_text(slot, text);
            }
            Val::Opaque(content) => self.count(value, depth).map(|()| fill(slot, Repr::Opaque(content.clone())))?,
            _ if let Some(scalar) = Value::from_scalar(value) => fill(slot, scalar.0),
            _ => self.copy_compound(value, depth, slot)?,
        }
        Ok(())
    }

    fn copy_compound(&mut self, value: &Val<'_>, depth: usize, slot: &mut Value) -> Result<()> {
        if let Val::Object(..) = value {
            self.met_object = true;
            return Err(Error::new(ErrorKind::Value, "an object cannot be copied"));
        }
        let each = if value.as_map().is_some() { size_of::<Entry<Value>>() } else { size_of::<Value>() };
        // What is in a `Value` already is shared, not copied.
        if matches!(value, Val::List(_) | Val::Map(_)) {
            self.measure(*value, depth)?
        } else {
            self.count(value, depth)?
        }
        self.allocate(value.byte_len() + each * value.count().unwrap_or(1))?;
        match *value {
            Val::List(items) => fill(slot, Repr::List(items.into())),
            Val::Map(entries) => fill(slot, Value::from_table(entries.into()).0),
            Val::Bytes(bytes) => fill(slot, Repr::Bytes(bytes.into())),
            Val::BuiltList(items) => fill(slot, Repr::List(self.copy_list(items, depth + 1)?)),
            Val::JsonList(items) => fill(slot, Repr::List(self.copy_list(items, depth + 1)?)),
            Val::BuiltMap(entries) => fill(slot, Value::from_table(self.copy_table(entries, depth + 1)?).0),
            _ if let Some(map) = value.as_map() => {
                let mut entries = Vec::with_capacity(map.len());
                for (key, value) in map.iter() {
                    entries.extend(Entry::new(self.copied(&key, depth + 1)?, self.copied(&value, depth + 1)?));
                }
                *slot = Value::from_entries(entries);
            }
            _ => {
                let content = value.as_optional().flatten();
                *slot = Value::optional(content.map(|content| self.copied(&content, depth + 1)).transpose()?);
            }
        }
        Ok(())
    }

    #[inline]
    fn copied(&mut self, value: &Val<'_>, depth: usize) -> Result<Value> {
        let mut slot = Value::NULL;
        self.copy(value, depth, &mut slot).map(|()| slot)
    }

    fn copy_table(&mut self, entries: &[Entry<Val<'_>>], depth: usize) -> Result<Arc<[Entry<Value>]>> {
        let mut table: Arc<[_]> = entries.iter().map(|entry| entry.converted(Value::NULL, Value::NULL)).collect();
        for (entry, copy) in entries.iter().zip(Arc::make_mut(&mut table)) {
            self.copy(&entry.key, depth, &mut copy.key)?;
            self.copy(&entry.value, depth, &mut copy.value)?;
        }
        Ok(table)
    }

    fn copy_list(&mut self, items: &[impl AsVal], depth: usize) -> Result<Arc<[Value]>> {
        let mut list: Arc<[Value]> = items.iter().map(|_| Value::NULL).collect();
        for (item, slot) in items.iter().zip(Arc::make_mut(&mut list)) {
            self.copy(&item.as_val(), depth, slot)?;
        }
        Ok(list)
    }
}

/// `slot` is null, so there is nothing to drop first.
#[inline(always)]
fn fill(slot: &mut Value, content: Repr) {
    std::mem::forget(std::mem::replace(&mut slot.0, content));
}

#[inline(never)]
fn fill_with_text(slot: &mut Value, text: &str) {
    if text.len() <= LONGEST_INLINE_TEXT {
        fill(slot, Repr::Str(SmolStr::new_inline(text)));
    } else {
        fill(slot, Repr::Str(text.into()));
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
