//! Reads the host's objects. Each call into one is charged, and may fail or panic.

use super::{Context, guarded};
use crate::error::{Error, ErrorKind, HostError, MOST_CANDIDATES, Result, error};
use crate::value::{Held, Item, Loader, Object, Reads, Type, Val, Value, bad_key};

const STEPS_PER_CALL: usize = 4;

/// What an object has answered.
#[derive(Clone, Copy)]
pub(crate) enum Reply<'a> {
    Absent,
    Map(&'a dyn Object),
    Other,
}

impl<'a> Context<'a> {
    #[inline]
    fn ask<T>(&mut self, call: impl FnOnce() -> Result<T, HostError>) -> Result<T> {
        self.charge(STEPS_PER_CALL)?;
        let outcome = guarded("reading the data", call);
        // The host's code may take any time, whatever it is charged.
        self.poll()?;
        outcome?.map_err(failure)
    }

    #[inline]
    fn ask_for(&mut self, call: impl FnOnce() -> Result<Option<Item<'a>>, HostError>) -> Result<Option<Val<'a>>> {
        match self.ask(call)? {
            None => Ok(None),
            Some(Item(Held::Borrowed(value))) => Ok(Some(value)),
            Some(item) => self.adopt(item).map(Some),
        }
    }

    /// As [`ask_for`](Self::ask_for), but the value goes straight to `slot`.
    #[inline(always)]
    fn put_part(
        &mut self,
        call: impl FnOnce() -> Result<Option<Item<'a>>, HostError>,
        slot: &mut Val<'a>,
    ) -> Result<Reply<'a>> {
        self.charge(STEPS_PER_CALL)?;
        let part = guarded("reading the data", || {
            let answer = call();
            let part = match answer {
                Ok(None) => Reply::Absent,
                Ok(Some(Item(Held::Borrowed(ref value)))) => put(value, slot),
                _ => return self.put_owned(answer, slot).map(|()| Reply::Other),
            };
            // It owns nothing, which its destructor would take a call to find out.
            std::mem::forget(answer);
            Ok(part)
        });
        self.poll()?;
        part?
    }

    #[inline(never)]
    fn put_owned(&mut self, answer: Result<Option<Item<'a>>, HostError>, slot: &mut Val<'a>) -> Result<()> {
        answer.map_err(failure)?.map_or(Ok(()), |item| self.adopt(item).map(|value| *slot = value))
    }

    /// Stores the entry `name` of a map in `slot`, if it is there.
    #[inline(always)]
    pub(crate) fn put_field(&mut self, map: &'a dyn Object, name: &str, slot: &mut Val<'a>) -> Result<Reply<'a>> {
        self.charge_scan(name.len())?;
        self.put_part(|| map.field(name), slot)
    }

    /// Stores an element of a list in `slot`, and tells whether it is there.
    #[inline(always)]
    pub(crate) fn put_element(&mut self, list: &'a dyn Object, index: usize, slot: &mut Val<'a>) -> Result<bool> {
        self.put_part(|| list.element(index), slot).map(|part| !matches!(part, Reply::Absent))
    }

    #[inline]
    pub(crate) fn loader(&self) -> Loader<'a> {
        Loader::new(self.arena, &self.env.bounds)
    }

    /// Makes `item` last as long as the evaluation.
    pub(crate) fn adopt(&mut self, item: Item<'a>) -> Result<Val<'a>> {
        Ok(match item.0 {
            Held::Borrowed(value) => value,
            Held::Text(text) => Val::Str(self.string(&text)?),
            Held::Value(value) => self.import(&value, 0)?,
            Held::View(ty, view) => {
                self.charge_memory(size_of_val(&*view))?;
                Val::Object(ty, view.copy_to(self.arena))
            }
            Held::Owned(ty, object) => {
                let bytes = size_of_val(&*object);
                Val::Object(ty, &**self.keep_alive(object, bytes)?)
            }
            Held::Unread(data) => {
                let mut loader = self.loader();
                loader.room = self.memory;
                let value = data.load(Reads::whole(), &mut loader);
                // It is read anew each time, and text may be long though it holds little.
                self.charge(data.size() / 4)?;
                self.charge_memory(self.memory - loader.room).and(value)?
            }
        })
    }

    /// The entry `key` of a map.
    pub(crate) fn entry_of(&mut self, map: &'a dyn Object, key: Val<'_>) -> Result<Option<Val<'a>>> {
        let key = match key {
            Val::Str(name) => return self.charge_scan(name.len()).and_then(|()| self.ask_for(|| map.field(name))),
            Val::Bool(b) => Value::from(b),
            Val::Int(n) => Value::from(n),
            Val::Uint(n) => Value::from(n),
            _ => return Ok(None),
        };
        self.ask_for(|| map.entry(&key))
    }

    pub(crate) fn element_of(&mut self, list: &'a dyn Object, index: usize) -> Result<Option<Val<'a>>> {
        self.ask_for(|| list.element(index))
    }

    /// The first `most` keys of a map.
    pub(crate) fn keys_of(&mut self, map: &'a dyn Object, most: usize) -> Result<&'a [Val<'a>]> {
        let (mut keys, mut listed) = (Some(self.ask(|| map.keys())?), self.growing());
        let outcome = (|| {
            while listed.len() < most
                && let Some(key) = self.ask_for(|| Ok(keys.as_mut().and_then(Iterator::next)))?
            {
                if !matches!(key, Val::Str(_) | Val::Int(_) | Val::Uint(_) | Val::Bool(_)) {
                    return Err(bad_key(key.ty()));
                }
                self.push(&mut listed, key)?;
            }
            Ok(listed.into_bump_slice())
        })();
        guarded("reading the data", || drop(keys.take())).and(outcome)
    }

    /// The number of elements or entries of a list or a map.
    #[inline]
    pub(crate) fn count(&mut self, value: Val<'a>) -> Result<Option<usize>> {
        if let Val::Object(ty, object) = value { self.length_of(ty, object).map(Some) } else { Ok(value.count()) }
    }

    fn length_of(&mut self, ty: Type, object: &'a dyn Object) -> Result<usize> {
        match self.ask(|| object.length())? {
            Some(length) if i64::try_from(length).is_ok() => Ok(length),
            Some(length) => Err(error!(Value, "the length {length} is out of range")),
            None if ty == Type::Map => Ok(self.keys_of(object, usize::MAX)?.len()),
            None => {
                let mut length = 0;
                while self.ask(|| Ok(object.element(length)?.is_some()))? {
                    length += 1;
                }
                Ok(length)
            }
        }
    }

    /// The length of a list, unless it has more than `most` elements. An endless one takes one call to tell.
    pub(crate) fn short_length(&mut self, list: &'a dyn Object, most: usize) -> Result<Option<usize>> {
        if self.ask(|| Ok(list.element(most)?.is_some()))? {
            Ok(None)
        } else {
            self.length_of(Type::List, list).map(Some)
        }
    }

    pub(crate) fn is_empty(&mut self, ty: Type, object: &'a dyn Object) -> Result<bool> {
        self.ask(|| match object.length()? {
            Some(length) => Ok(length == 0),
            None if ty == Type::Map => Ok(object.keys()?.next().is_none()),
            None => Ok(object.element(0)?.is_none()),
        })
    }

    /// `value`, with an object replaced by the list or the map of its parts. Those may be objects again.
    ///
    /// Whatever walks through nested values calls this at each level.
    #[inline]
    pub(crate) fn open(&mut self, value: Val<'a>) -> Result<Val<'a>> {
        if let Val::Object(ty, object) = value { self.parts_of(ty, object) } else { Ok(value) }
    }

    /// `values`, with those [opened](Self::open) whose position is `wanted`.
    #[inline]
    pub(crate) fn open_all<'v>(
        &mut self,
        values: &'v [Val<'a>],
        wanted: impl Fn(usize) -> bool,
    ) -> Result<&'v [Val<'a>]> {
        let is_closed = |(at, value): (usize, &Val<'_>)| matches!(value, Val::Object(..)) && wanted(at);
        if !values.iter().enumerate().any(is_closed) {
            return Ok(values);
        }
        let opened = self.slice(values.len(), values.iter().copied())?;
        for (_, value) in opened.iter_mut().enumerate().filter(|(at, _)| wanted(*at)) {
            *value = self.open(*value)?;
        }
        Ok(opened)
    }

    fn parts_of(&mut self, ty: Type, object: &'a dyn Object) -> Result<Val<'a>> {
        let mut parts = self.growing();
        if ty == Type::List {
            while let Some(element) = self.element_of(object, parts.len())? {
                self.push(&mut parts, element)?;
            }
            return Ok(Val::BuiltList(parts.into_bump_slice()));
        }
        for &key in self.keys_of(object, usize::MAX)? {
            let absent = || error!(Value, "a map in the data lists the key {}, but lacks it", key.preview());
            let value = self.entry_of(object, key)?.ok_or_else(absent)?;
            self.push(&mut parts, key)?;
            self.push(&mut parts, value)?;
        }
        self.map_from(&parts)
    }

    /// `value` with no object left in it: each is replaced by what stands for it, or by its parts.
    pub(super) fn without_objects(&mut self, value: Val<'a>, depth: usize) -> Result<Val<'a>> {
        self.charge(2)?;
        let inner = |cx: &mut Self, parts: &mut dyn ExactSizeIterator<Item = Val<'a>>| {
            let (depth, parts) = (cx.deeper(depth)?, cx.slice(parts.len(), parts)?);
            parts.iter_mut().try_for_each(|part| cx.without_objects(*part, depth).map(|plain| *part = plain))?;
            Ok::<_, Error>(&*parts)
        };
        match value {
            Val::Object(_, object) => match self.ask_for(|| Ok(object.to_value().map(Item::from)))? {
                Some(handle) => Ok(handle),
                None => self.open(value).and_then(|parts| self.without_objects(parts, depth)),
            },
            Val::BuiltList(items) => inner(self, &mut items.iter().copied()).map(Val::BuiltList),
            Val::BuiltSome(content) => {
                inner(self, &mut std::iter::once(*content)).and_then(|plain| self.optional(plain.first().copied()))
            }
            Val::BuiltMap(entries) => {
                let part = |at: usize| if at.is_multiple_of(2) { entries[at / 2].key } else { entries[at / 2].value };
                inner(self, &mut (0..2 * entries.len()).map(part)).and_then(|pairs| self.map_from(pairs))
            }
            _ => Ok(value),
        }
    }

    /// Some of the keys of a map that are strings, for a hint. What goes wrong on the way is of no interest.
    pub(crate) fn names_of(&mut self, map: Val<'a>) -> Vec<&'a str> {
        match map {
            Val::Object(_, object) => {
                self.keys_of(object, MOST_CANDIDATES).unwrap_or_default().iter().filter_map(Val::as_str).collect()
            }
            _ => map.as_map().into_iter().flat_map(|map| map.names()).take(MOST_CANDIDATES).collect(),
        }
    }
}

/// Copies the commonest values field by field, as they were written.
#[inline(always)]
fn put<'a>(value: &Val<'a>, slot: &mut Val<'a>) -> Reply<'a> {
    match *value {
        Val::Object(Type::Map, map) => {
            *slot = Val::Object(Type::Map, map);
            return Reply::Map(map);
        }
        Val::Str(text) => *slot = Val::Str(text),
        Val::Int(n) => *slot = Val::Int(n),
        Val::Bool(b) => *slot = Val::Bool(b),
        _ => *slot = *value,
    }
    Reply::Other
}

#[cold]
fn failure(cause: HostError) -> Error {
    match cause.downcast_ref::<Error>() {
        Some(stop) if stop.kind() == ErrorKind::Limit => stop.clone(),
        _ => error!(Value, "reading the data failed: {cause}").with_cause(Some(cause)),
    }
}
