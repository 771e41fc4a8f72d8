//! Builds, in an arena, the parts of the host's data that a program reads.

use bumpalo::collections::Vec as ArenaVec;

use super::object::Held;
use super::table::{self, Entry};
use super::{Arena, AsVal, Item, Reads, Val, Value, bad_key};
use crate::error::{Error, Result};
use crate::limits::{Bounds, Limit};

/// However low `memory_bytes` is, data may take this much, so that small data gets one verdict in every form.
const LEAST_ROOM: usize = 1 << 20;
/// What keeping a value alive takes.
const BYTES_PER_KEPT: usize = 64;

/// Data that is not made of values yet.
pub(crate) trait Load {
    /// The data, with at least what `reads` says.
    fn load<'a>(&'a self, reads: &Reads, loader: &mut Loader<'a>) -> Result<Val<'a>>;

    /// The bytes that loading goes through besides those that it builds.
    fn size(&self) -> usize {
        0
    }
}

impl Load for Item<'_> {
    fn load<'a>(&'a self, reads: &Reads, loader: &mut Loader<'a>) -> Result<Val<'a>> {
        let value = match &self.0 {
            Held::Borrowed(value) => *value,
            Held::Unread(data) => data.load(reads, loader)?,
            Held::Text(text) => Val::Str(text),
            Held::Value(value) => value.as_val(),
            Held::View(ty, object) => Val::Object(*ty, &**object),
            Held::Owned(ty, object) => Val::Object(*ty, &**object),
        };
        loader.has_objects |= matches!(value, Val::Object(..));
        Ok(value)
    }

    fn size(&self) -> usize {
        if let Held::Unread(data) = self.0 { data.size() } else { 0 }
    }
}

pub(crate) type Items<'a> = ArenaVec<'a, Val<'a>>;
pub(crate) type PartialMap<'a> = ArenaVec<'a, Entry<Val<'a>>>;

pub(crate) struct Loader<'a> {
    pub(crate) arena: &'a Arena,
    bounds: &'a Bounds,
    /// The bytes that it may still take.
    pub(crate) room: usize,
    /// Whether keys that are not read are kept too, with null. That is for the help of an error.
    keeps_keys: bool,
    /// The maps that may lack keys, in the order in which they were finished. Each has an address of its own.
    partial_maps: ArenaVec<'a, &'a [Entry<Val<'a>>]>,
    /// Set by an object that stands for the variables, if none of its keys has a dot.
    pub(crate) has_plain_keys: bool,
    /// Whether a program may get hold of an object through the data.
    pub(crate) has_objects: bool,
}

impl<'a> Loader<'a> {
    /// Data has an allowance of its own, since as a `Value` it would not count at all.
    #[inline]
    pub(crate) fn new(arena: &'a Arena, bounds: &'a Bounds) -> Self {
        let (room, partial_maps) = (bounds.get(Limit::MemoryBytes).max(LEAST_ROOM), ArenaVec::new_in(arena));
        Self { arena, bounds, room, keeps_keys: false, partial_maps, has_plain_keys: false, has_objects: false }
    }

    #[inline]
    pub(crate) fn take(&mut self, bytes: usize) -> Result<()> {
        self.room = self.room.checked_sub(bytes).ok_or_else(|| self.too_large())?;
        Ok(())
    }

    #[cold]
    fn too_large(&self) -> Error {
        Error::exceeded(Limit::MemoryBytes, self.bounds).with_help("that is what the program reads of its data")
    }

    pub(crate) fn keep(&mut self, value: Value) -> Result<Val<'a>> {
        self.take(BYTES_PER_KEPT + value.as_val().byte_len()).map(|()| self.arena.keep(value).as_val())
    }

    #[inline(always)]
    pub(crate) fn push<T>(&mut self, items: &mut ArenaVec<'a, T>, item: T) -> Result<()> {
        if items.len() == items.capacity() {
            self.grow(items)?;
        }
        items.push(item);
        Ok(())
    }

    /// The arena does not get the old room back, so all of the new counts.
    #[inline(never)]
    fn grow<T>(&mut self, items: &mut ArenaVec<'a, T>) -> Result<()> {
        let more = items.len().max(8);
        self.take((items.len() + more) * size_of::<T>())?;
        items.reserve_exact(more);
        Ok(())
    }

    #[inline]
    pub(crate) fn start_list(&self) -> Items<'a> {
        ArenaVec::new_in(self.arena)
    }

    /// `length` is what the data says of itself, and may be wrong.
    #[inline]
    pub(crate) fn start_map(&mut self, reads: &Reads, length: Option<usize>) -> Result<PartialMap<'a>> {
        let expected =
            if reads.of_all().is_some() { length.unwrap_or(0).min(8) } else { reads.fields().len().clamp(1, 8) };
        self.take(expected * size_of::<Entry<Val<'a>>>())?;
        Ok(ArenaVec::with_capacity_in(expected, self.arena))
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, entries: &mut PartialMap<'a>, key: Val<'a>, value: Val<'a>) -> Result<()> {
        self.push(entries, Entry::new(key, value).ok_or_else(|| bad_key(key.ty()))?)
    }

    /// Notes an entry that is not read.
    #[inline(always)]
    pub(crate) fn pass_over(&mut self, entries: &mut PartialMap<'a>, key: Val<'a>) -> Result<()> {
        if self.keeps_keys { self.keep_key(entries, key) } else { Ok(()) }
    }

    #[cold]
    fn keep_key(&mut self, entries: &mut PartialMap<'a>, key: Val<'a>) -> Result<()> {
        self.insert(entries, key, Val::Null)
    }

    /// A repeated key keeps its first place and its last value.
    #[inline]
    pub(crate) fn finish_map(&mut self, mut entries: PartialMap<'a>, reads: &Reads) -> Val<'a> {
        if !table::link(&mut entries) {
            entries.retain(|entry| !entry.is_repeat());
            table::link(&mut entries);
        }
        if reads.of_all().is_some() && entries.len() <= entries.capacity() / 2 {
            self.trim(&mut entries);
        }
        let entries = entries.into_bump_slice();
        if reads.of_all().is_none() {
            self.partial_maps.push(entries);
        }
        Val::BuiltMap(entries)
    }

    /// Gives back the spare room of a small map, which in a long list of them is most of what they take.
    #[inline(never)]
    fn trim(&mut self, entries: &mut PartialMap<'a>) {
        let (address, spare) = (entries.as_ptr(), entries.capacity() - entries.len());
        entries.shrink_to_fit();
        // The arena takes room back only from its latest allocation, and moves that to do so.
        if !entries.is_empty() && entries.as_ptr() != address {
            self.room += spare * size_of::<Entry<Val<'a>>>();
        }
    }

    /// `map`, which was loaded from `data`, with the keys that were left out. Null if those cannot be had.
    #[cold]
    pub(crate) fn with_all_keys(&self, map: Val<'a>, data: &'a dyn Load, reads: &Reads) -> Val<'a> {
        let Val::BuiltMap(entries) = map else { return map };
        let is_it = |partial: &&[Entry<Val<'a>>]| std::ptr::eq(*partial, entries);
        let Some(at) = self.partial_maps.iter().position(is_it) else { return map };
        let mut again = Self { room: self.room, keeps_keys: true, ..Self::new(self.arena, self.bounds) };
        let full = data.load(reads, &mut again).ok().and_then(|_| again.partial_maps.get(at).copied());
        full.map_or(Val::Null, Val::BuiltMap)
    }
}
