//! The state of loops and of the collections that they build. It all lies in slots, so leaving needs no clean-up.

use super::{DataTree, Machine};
use crate::error::Result;
use crate::ir::{Collection, LoopInfo, Over};
use crate::library::list_index;
use crate::limits::Limit;
use crate::runtime::operators::lookup::element_at;
use crate::value::{Type, Types, Val};

/// A position, kept in the frame.
#[inline(always)]
pub(super) fn mark(position: usize) -> Val<'static> {
    Val::Int(position as i64)
}

/// Counts an item of the collection in `slots`, which keeps none.
#[inline(always)]
pub(super) fn tally(slots: &mut [Val<'_>], items: usize) {
    slots[1] = mark(marked(&slots[1]) + items);
}

#[inline(always)]
pub(super) fn marked(slot: &Val<'_>) -> usize {
    if let Val::Int(position) = *slot { position as usize } else { 0 }
}

/// Starts the loop in `slots`.
#[inline(always)]
pub(super) fn start<'a>(slots: &mut [Val<'a>], elements: Val<'a>, their_keys: Val<'a>) {
    if let [_, list, begun, keys, ..] = slots {
        (*list, *begun, *keys) = (elements, mark(0), their_keys);
    }
}

/// Moves the loop in `slots` on, and stores its next element if that is in a list of the data's own kind or a built one.
#[inline(always)]
pub(super) fn advance<'a, S: DataTree + 'a>(slots: &mut [Val<'a>]) -> bool {
    let [element, list, Val::Int(begun), ..] = slots else { return false };
    let at = *begun as usize;
    *begun += 1;
    match (S::list_in(list), &*list) {
        (Some(items), _) => items.get(at).map(|item| item.put(element)).is_some(),
        (None, Val::BuiltList(items)) => items.get(at).map(|item| *element = *item).is_some(),
        (None, _) => false,
    }
}

/// Whether [`advance`] has stored nothing because the loop is at its end.
#[inline(always)]
pub(super) fn is_exhausted<'a, S: DataTree + 'a>(slots: &[Val<'a>]) -> bool {
    slots.get(1).is_some_and(|list| S::list_in(list).is_some() || matches!(list, Val::BuiltList(_)))
}

impl<'a> Machine<'a> {
    /// Stores the element that [`advance`] has come to, from any list, and tells whether there is one.
    #[inline(never)]
    pub(super) fn put_other(&mut self, slots: &mut [Val<'a>]) -> Result<bool> {
        let [element, list, begun, ..] = slots else { return Ok(false) };
        let at = marked(begun).wrapping_sub(1);
        match *list {
            Val::Object(_, list) => self.cx.put_element(list, at, element),
            other => Ok(element_at(&mut self.cx, other, at)?.map(|item| *element = item).is_some()),
        }
    }

    pub(super) fn loop_info(&mut self, slots: &[Val<'a>], info: LoopInfo) -> Result<Val<'a>> {
        let [_, list, begun, keys, ..] = slots else { return Ok(Val::Null) };
        let (count, index) = (marked(begun), marked(begun).saturating_sub(1));
        Ok(match info {
            LoopInfo::Index => mark(index),
            LoopInfo::Count => mark(count),
            LoopInfo::IsFirst => Val::Bool(index == 0),
            LoopInfo::IsLast => Val::Bool(element_at(&mut self.cx, *list, count)?.is_none()),
            LoopInfo::Key => keys.as_list().and_then(|keys| keys.get(index)).unwrap_or(mark(index)),
        })
    }

    #[inline(always)]
    pub(super) fn charge_rounds(&mut self, rounds: usize, steps_each: u8) -> Result<()> {
        self.rounds_left = self.rounds_left.checked_sub(rounds).ok_or_else(|| self.cx.exceeded(Limit::Iterations))?;
        self.cx.charge(rounds * usize::from(steps_each))
    }

    /// Starts a loop in the slots from `slot` on, over the operand at `source`.
    #[inline(never)]
    pub(super) fn start_loop(&mut self, frame: &mut [Val<'a>], slot: usize, source: usize, over: Over) -> Result<()> {
        let source = match frame[source] {
            Val::Object(Type::Map, map) if over == Over::Keys => Val::BuiltList(self.cx.keys_of(map, usize::MAX)?),
            map @ Val::Object(Type::Map, _) if over != Over::List => self.cx.open(map)?,
            other => other,
        };
        let (list, keys) = match (over, source.as_map()) {
            _ if source.ty() == Type::List => (source, Val::Null),
            (Over::Keys | Over::Entries | Over::Anything, Some(map)) => {
                // A JSON object has no positions, so a map is copied to lists.
                let mut column =
                    |keys: bool| self.cx.list(map.len(), map.iter().map(|(key, value)| if keys { key } else { value }));
                (column(over == Over::Keys)?, if over == Over::Entries { column(true)? } else { Val::Null })
            }
            (Over::Anything, _) if matches!(source, Val::Null | Val::Str("")) => (Val::BuiltList(&[]), Val::Null),
            (Over::Anything, _) => (self.cx.list_from(&[source])?, Val::Null),
            _ => return Err(over.mismatch(Types::of(source.ty()))),
        };
        start(&mut frame[slot..], list, keys);
        Ok(())
    }

    /// Empties the `slots` that keep a list, and how far its index has come, from one round to the next.
    #[inline]
    pub(super) fn forget(&mut self, slots: &mut [Val<'a>], is_outermost: bool) {
        slots[..2].copy_from_slice(&[Val::Null, mark(0)]);
        // Only a round that runs in place can leave an index for the others.
        if is_outermost {
            self.relax();
        }
    }

    /// Whether `item` is in the list or the map that `slots` keep.
    #[inline(never)]
    pub(super) fn is_member(&mut self, item: Val<'a>, slots: &mut [Val<'a>]) -> Result<bool> {
        let [container, state, ..] = slots else { return Ok(false) };
        list_index::contains(&mut self.cx, container, state, item)
    }

    pub(super) fn start_collecting(&mut self, slots: &mut [Val<'a>]) {
        slots[..2].fill(mark(self.items.len()));
    }

    /// Adds the operand at `item` to the collection in the slots from `slot` on.
    #[inline(always)]
    pub(super) fn append(&mut self, frame: &mut [Val<'a>], slot: usize, item: usize) -> Result<()> {
        // Each arm copies field by field, as the value was written. A whole copy would wait for those writes.
        match frame[item] {
            Val::Int(n) => self.add_item(&mut frame[slot + 1], Val::Int(n)),
            Val::Map(entries) => self.add_item(&mut frame[slot + 1], Val::Map(entries)),
            Val::Str(text) => self.add_item(&mut frame[slot + 1], Val::Str(text)),
            other => self.add_item(&mut frame[slot + 1], other),
        }
    }

    /// `end` is the slot that marks the end of the collection.
    #[inline(always)]
    pub(super) fn add_item(&mut self, end: &mut Val<'a>, item: Val<'a>) -> Result<()> {
        let length = marked(end);
        if length != self.items.len() || length == self.items.capacity() {
            self.make_room(length)?;
        }
        self.items.push(item);
        *end = mark(length + 1);
        Ok(())
    }

    #[cold]
    fn make_room(&mut self, length: usize) -> Result<()> {
        // An inner collection that was abandoned by a fault has left its items behind.
        self.items.truncate(length);
        if length < self.items.capacity() { Ok(()) } else { self.cx.charge_memory(size_of_val(self.items.as_slice())) }
    }

    #[inline(never)]
    pub(super) fn collected(&mut self, slots: &[Val<'a>], collection: Collection) -> Result<Val<'a>> {
        let start = marked(&slots[0]);
        let items = self.items.get(start..marked(&slots[1])).unwrap_or_default();
        let result = match collection {
            Collection::Count => Ok(mark(marked(&slots[1]) - start)),
            Collection::List => self.cx.list_from(items),
            Collection::Map => self.cx.map_from(items),
        };
        self.items.truncate(start);
        result
    }
}
