//! Work in an arena of its own, whose memory is given back, and the way for its results into the main arena.

use super::Context;
use crate::error::Result;
use crate::value::table::Entry;
use crate::value::{Arena, Val};

/// Copies values out of an arena that is about to go.
pub(crate) struct Carrier<'k, 'a> {
    /// Values that outlast it, and so need no copy.
    pub(crate) known: &'k [Val<'a>],
    /// The bytes that copies may still take.
    pub(crate) allowance: usize,
}

impl<'a> Context<'a> {
    /// The bytes that may still be built.
    #[inline(always)]
    pub(crate) fn memory_left(&self) -> usize {
        self.memory
    }

    /// A context that builds in `scratch`, and has this one's budgets and output until [`take_back`](Self::take_back).
    pub(crate) fn lend<'s>(&mut self, scratch: &'s Arena) -> Context<'s>
    where
        'a: 's,
    {
        Context { arena: scratch, out: std::mem::take(&mut self.out), memo: self.memo.take(), searched: None, ..*self }
    }

    /// Goes on from where `lent` has come to, but for its memory. Gives the bytes that it has built.
    pub(crate) fn take_back(&mut self, lent: &mut Context<'_>) -> usize {
        (self.fuel, self.reserve, self.out, self.memo) =
            (lent.fuel, lent.reserve, std::mem::take(&mut lent.out), lent.memo.take());
        self.memory.saturating_sub(lent.memory)
    }
}

impl<'a> Carrier<'_, 'a> {
    /// `None` if `value` is too large or too deep, or holds an object that only the other arena keeps.
    pub(crate) fn carry(&mut self, cx: &mut Context<'a>, value: Val<'_>, depth: usize) -> Result<Option<Val<'a>>> {
        if let Some(plain) = value.detached() {
            return Ok(Some(plain));
        }
        cx.charge(2 + self.known.len() / 8)?;
        if let Some(known) = self.known.iter().find(|known| known.is_same_as(&value)) {
            return Ok(Some(*known));
        }
        let each = if value.as_map().is_some() { size_of::<Entry<Val<'_>>>() } else { size_of::<Val<'_>>() };
        let parts = value.count().unwrap_or(value.as_optional().map_or(0, |_| 1));
        let Some(left) =
            self.allowance.checked_sub(value.byte_len() + parts * each).filter(|_| cx.deeper(depth).is_ok())
        else {
            return Ok(None);
        };
        self.allowance = left;
        let mut all = |cx: &mut Context<'a>, parts: &mut dyn Iterator<Item = Val<'_>>| -> Result<Option<Vec<_>>> {
            parts.map(|part| self.carry(cx, part, depth + 1)).collect()
        };
        match value {
            Val::Str(text) => Some(cx.string(text).map(Val::Str)),
            Val::TypeName(name) => Some(cx.string(name).map(Val::TypeName)),
            Val::Bytes(bytes) => Some(cx.slice(bytes.len(), bytes.iter().copied()).map(|bytes| Val::Bytes(bytes))),
            Val::Opaque(content) => {
                Some(cx.charge_memory(content.held_bytes()).and_then(|()| cx.opaque(content.clone())))
            }
            _ if let Some(list) = value.as_list() => all(cx, &mut list.iter())?.map(|items| cx.list_from(&items)),
            _ if let Some(map) = value.as_map() => {
                all(cx, &mut map.iter().flat_map(<[_; 2]>::from))?.map(|pairs| cx.map_from(&pairs))
            }
            _ if let Some(content) = value.as_optional() => {
                all(cx, &mut content.into_iter())?.map(|mut content| cx.optional(content.pop()))
            }
            _ => None,
        }
        .transpose()
    }
}
