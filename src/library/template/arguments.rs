//! Converts arguments to their parameters' types. Null counts as `""`, `0` or `[]`, or as left out.

use crate::error::{Error, Result, error};
use crate::runtime::print::php;
use crate::runtime::{Args, Context};
use crate::value::{List, Types, Val};

pub(super) const TEXT: Types = php::SCALAR;
pub(super) const NUMBER: Types = Types::NUMBER.or(Types::STRING).or(Types::BOOL).or(Types::NULL);
pub(super) const ARRAY: Types = Types::COLLECTION.or(Types::NULL);
pub(super) const ANY: Types = Types::DYN;

impl<'a> Args<'_, 'a> {
    #[inline(always)]
    pub(super) fn loose_text(&self, cx: &mut Context<'a>, at: usize) -> Result<&'a str> {
        if let Some(Val::Str(text)) = self.values.get(at) { Ok(text) } else { self.text_form(cx, at) }
    }

    #[inline(never)]
    fn text_form(&self, cx: &mut Context<'a>, at: usize) -> Result<&'a str> {
        match self.get(at) {
            other if TEXT.overlaps(Types::of(other.ty())) => php::text_form(cx, other).and_then(|text| cx.keep(text)),
            _ => Err(self.mismatch_at(at, "text")),
        }
    }

    pub(super) fn loose_text_or(&self, cx: &mut Context<'a>, at: usize, default: &'a str) -> Result<&'a str> {
        if matches!(self.get(at), Val::Null) { Ok(default) } else { self.loose_text(cx, at) }
    }

    #[inline]
    pub(super) fn loose_double(&self, cx: &mut Context<'a>, at: usize) -> Result<f64> {
        match self.get(at) {
            Val::Double(x) => Ok(x),
            Val::Null => Ok(0.0),
            Val::Bool(b) => Ok(u8::from(b).into()),
            other => php::numeric(cx, other)?.ok_or_else(|| self.mismatch_at(at, "a number")),
        }
    }

    /// Cut toward zero, saturating.
    #[inline]
    pub(super) fn loose_int(&self, cx: &mut Context<'a>, at: usize) -> Result<i64> {
        Ok(self.loose_double(cx, at)? as i64)
    }

    /// A list, or the values of a map.
    pub(super) fn loose_list(&self, cx: &mut Context<'a>, at: usize) -> Result<List<'a>> {
        match self.get(at) {
            Val::Null => Ok(List::Built(&[])),
            other if let Some(map) = other.as_map() => {
                Ok(List::Built(cx.slice(map.len(), map.iter().map(|(_, value)| value))?))
            }
            other => other.as_list().ok_or_else(|| self.mismatch_at(at, "a list")),
        }
    }

    #[cold]
    fn mismatch_at(&self, at: usize, wanted: &str) -> Error {
        let (name, given) = (&self.function.name, self.get(at));
        error!(Type, "argument {} of `{name}` must be {wanted}, not the {} {}", at + 1, given.ty(), given.preview())
    }
}

/// A position that counts from the end if it is negative, clipped to `0..=length`.
pub(super) fn clipped(position: i64, length: usize) -> usize {
    let distance = usize::try_from(position.unsigned_abs()).unwrap_or(usize::MAX);
    if position < 0 { length.saturating_sub(distance) } else { distance.min(length) }
}
