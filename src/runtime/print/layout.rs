//! The one walk over nested values that every printer uses.

use super::write_separated;
use crate::error::Result;
use crate::runtime::Context;
use crate::value::{Map, Val};

type Reorder = for<'a> fn(&mut Context<'a>, Map<'a>) -> Result<Map<'a>>;

/// How a printer lays out lists, maps and optionals, and writes what is in them.
pub(crate) struct PrintLayout {
    pub(crate) comma: &'static str,
    pub(crate) colon: &'static str,
    /// The entries of a map in the order in which they print, if that is not their own.
    pub(crate) reorder: Option<Reorder>,
    pub(crate) key: fn(&mut Context<'_>, Val<'_>) -> Result<()>,
    pub(crate) scalar: fn(&mut Context<'_>, Val<'_>) -> Result<()>,
}

impl PrintLayout {
    /// An optional prints as its content.
    pub(crate) fn write<'a>(&self, cx: &mut Context<'a>, value: Val<'a>, depth: usize) -> Result<()> {
        let value = cx.open(value)?;
        if let Some(list) = value.as_list() {
            let depth = cx.deeper(depth)?;
            cx.write("[")?;
            write_separated(cx, list.iter(), self.comma, |cx, item| self.write(cx, item, depth))?;
            cx.write("]")
        } else if let Some(map) = value.as_map() {
            let (depth, map) = (cx.deeper(depth)?, self.reorder.map_or(Ok(map), |reorder| reorder(cx, map))?);
            cx.write("{")?;
            write_separated(cx, map.iter(), self.comma, |cx, (key, value)| {
                (self.key)(cx, key)?;
                cx.write(self.colon)?;
                self.write(cx, value, depth)
            })?;
            cx.write("}")
        } else if let Some(content) = value.as_optional() {
            cx.charge(2)?;
            self.write(cx, content.unwrap_or(Val::Null), cx.deeper(depth)?)
        } else {
            (self.scalar)(cx, value)
        }
    }
}
