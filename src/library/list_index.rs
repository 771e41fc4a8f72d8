//! `in` on a list that a loop searches again and again. After a few searches a long one gets an index.

use std::fmt;

use super::members::{BYTES_PER_MEMBER, Index};
use crate::error::Result;
use crate::limits::Limit;
use crate::runtime::Context;
use crate::runtime::operators::{Rule, lookup};
use crate::value::{AnyOpaque, Opaque, Type, Val};

/// An index takes about as long to build as this many searches.
const SEARCHES_FIRST: i64 = 8;
const FEWEST_ELEMENTS: usize = 32;

/// Whether `item` is in `container`, by CEL's `==`. `state` counts the searches, from the int 0, and then holds the index.
pub(crate) fn contains<'a>(
    cx: &mut Context<'a>,
    container: &mut Val<'a>,
    state: &mut Val<'a>,
    item: Val<'a>,
) -> Result<bool> {
    match state {
        Val::Int(SEARCHES_FIRST) => *state = index(cx, container)?.unwrap_or(Val::Null),
        Val::Int(searches) => *searches += 1,
        _ => {}
    }
    if let (Val::Opaque(kept), Some(list)) = (*state, container.as_list())
        && let Some(Kept(index)) = kept.downcast()
        && let Some(candidates) = unless_too_deep(index.candidates(cx, item))?.flatten()
    {
        for candidate in candidates.filter_map(|at| list.get(at)) {
            if cx.charge(2).and_then(|()| Rule::Typed.equal(cx, item, candidate, 0))? {
                return Ok(true);
            }
        }
        return Ok(false);
    }
    lookup::contains(cx, Rule::Typed, *container, item)
}

/// The index of `container`, if that is a long list and there is ample room. An object is replaced by its elements.
fn index<'a>(cx: &mut Context<'a>, container: &mut Val<'a>) -> Result<Option<Val<'a>>> {
    let length = match *container {
        _ if container.ty() != Type::List => None,
        Val::Object(_, list) => cx.short_length(list, cx.memory_left() / 4 / BYTES_PER_MEMBER)?,
        _ => container.count(),
    };
    let bytes =
        length.filter(|length| *length >= FEWEST_ELEMENTS).map(|length| length.saturating_mul(BYTES_PER_MEMBER));
    let Some(bytes) = bytes.filter(|bytes| *bytes <= cx.memory_left() / 2) else { return Ok(None) };
    cx.charge_memory(bytes)?;
    *container = cx.open(*container)?;
    let Some(list) = container.as_list() else { return Ok(None) };
    unless_too_deep(Index::of(cx, list))?.map(|index| cx.opaque(AnyOpaque::new(Kept(index)))).transpose()
}

/// A value too deep to hash may still compare, since comparing stops at the first difference.
fn unless_too_deep<T>(outcome: Result<T>) -> Result<Option<T>> {
    outcome.map(Some).or_else(|error| if error.limit() == Some(Limit::DataDepth) { Ok(None) } else { Err(error) })
}

/// An index in a form that a slot can hold. No source can get at it.
struct Kept(Index);

impl PartialEq for Kept {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl fmt::Display for Kept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.type_name())
    }
}

impl Opaque for Kept {
    fn type_name(&self) -> &str {
        "index"
    }
}
