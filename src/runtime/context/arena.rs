//! Builds strings, lists and maps in the arena. Each is charged before it is allocated.

use std::borrow::Cow;

use bumpalo::collections::Vec as ArenaVec;

use super::{BYTES_PER_STEP, Context};
use crate::error::{Result, error};
use crate::value::table::{self, Entry};
use crate::value::{Val, bad_key};

impl<'a> Context<'a> {
    pub(crate) fn string(&mut self, text: &str) -> Result<&'a str> {
        Ok(self.string_mut(text)?)
    }

    #[inline]
    pub(crate) fn string_mut(&mut self, text: &str) -> Result<&'a mut str> {
        self.charge_memory(text.len())?;
        Ok(self.arena.alloc_str(text))
    }

    /// Moves `text` to the arena, unless it is borrowed already.
    pub(crate) fn keep(&mut self, text: Cow<'a, str>) -> Result<&'a str> {
        match text {
            Cow::Borrowed(text) => Ok(text),
            Cow::Owned(text) => self.string(&text),
        }
    }

    /// Joins `parts`, which have `length` bytes in all.
    pub(crate) fn join_strings<'p>(&mut self, length: usize, parts: impl Iterator<Item = &'p str>) -> Result<Val<'a>> {
        self.charge_memory(length)?;
        let mut joined = bumpalo::collections::String::with_capacity_in(length, self.arena);
        parts.for_each(|part| joined.push_str(part));
        Ok(Val::Str(joined.into_bump_str()))
    }

    /// Room for a list that is filled in place.
    #[inline]
    pub(crate) fn nulls(&mut self, length: usize) -> Result<&'a mut [Val<'a>]> {
        self.charge_memory(length.saturating_mul(size_of::<Val<'_>>()))?;
        Ok(self.arena.alloc_slice_fill_with(length, |_| Val::Null))
    }

    /// Joins the lists among `parts`. If only one has elements, nothing is copied.
    pub(crate) fn join_lists(&mut self, parts: &[Val<'a>]) -> Result<Val<'a>> {
        let lists = parts.iter().filter_map(Val::as_list);
        let length = lists.clone().fold(0, |sum: usize, list| sum.saturating_add(list.len()));
        if let Some(only) = parts.iter().find(|part| part.count() == Some(length)) {
            return Ok(*only);
        }
        let (joined, mut start) = (self.nulls(length)?, 0);
        for list in lists {
            list.copy_to(&mut joined[start..start + list.len()]);
            start += list.len();
        }
        Ok(Val::BuiltList(joined))
    }

    /// The first `length` of `items`, or all of them if they are fewer.
    pub(crate) fn slice<T: Copy>(&mut self, length: usize, items: impl Iterator<Item = T>) -> Result<&'a mut [T]> {
        self.charge_memory(length.saturating_mul(size_of::<T>()))?;
        let mut slice = ArenaVec::with_capacity_in(length, self.arena);
        slice.extend(items.take(length));
        Ok(slice.into_bump_slice_mut())
    }

    /// An empty vector, for [`push`](Self::push).
    pub(crate) fn growing<T>(&self) -> ArenaVec<'a, T> {
        ArenaVec::new_in(self.arena)
    }

    /// Adds to a vector whose length is not known ahead. When it grows, the arena does not get its old room back.
    pub(crate) fn push<T>(&mut self, items: &mut ArenaVec<'a, T>, item: T) -> Result<()> {
        if items.len() == items.capacity() {
            let more = items.len().max(4);
            self.charge_memory((items.len() + more) * size_of::<T>())?;
            items.reserve_exact(more);
        }
        items.push(item);
        Ok(())
    }

    pub(crate) fn list(&mut self, length: usize, items: impl Iterator<Item = Val<'a>>) -> Result<Val<'a>> {
        Ok(Val::BuiltList(self.slice(length, items)?))
    }

    pub(crate) fn list_from(&mut self, items: &[Val<'a>]) -> Result<Val<'a>> {
        self.charge_memory(size_of_val(items))?;
        Ok(Val::BuiltList(self.arena.alloc_slice_copy(items)))
    }

    /// A map from keys and values in turn. A repeated key is an error.
    pub(crate) fn map_from(&mut self, keys_and_values: &[Val<'a>]) -> Result<Val<'a>> {
        let pairs = keys_and_values.as_chunks().0;
        for &[key, _] in pairs {
            self.charge(4 + key.byte_len() / BYTES_PER_STEP)?;
            table::Tag::of(key).ok_or_else(|| bad_key(key.ty()))?;
        }
        let entries = self.slice(pairs.len(), pairs.iter().filter_map(|&[key, value]| Entry::new(key, value)))?;
        table::link(entries);
        match entries.iter().find(|entry| entry.is_repeat()) {
            Some(repeat) => Err(error!(Value, "the map has the key {} twice", repeat.key.preview())),
            None => Ok(Val::BuiltMap(entries)),
        }
    }

    pub(crate) fn optional(&mut self, content: Option<Val<'a>>) -> Result<Val<'a>> {
        let Some(content) = content else { return Ok(Val::NONE) };
        self.charge_memory(size_of::<Val<'_>>())?;
        Ok(Val::BuiltSome(self.arena.alloc(content)))
    }
}
