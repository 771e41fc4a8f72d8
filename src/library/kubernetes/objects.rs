//! Names for the keys of objects: in a JSON Patch, and as fields.

use crate::runtime::operators::lookup;
use crate::runtime::{Context, Cost, Function, Passes};
use crate::value::{Types as T, Val};

pub(super) static FUNCTIONS: &[Function] =
    &[Function::new("jsonpatch.escapeKey", &[T::STRING], T::STRING, Cost::PerByte(2), |cx, args| {
        let key = args.text(0)?;
        let write = |cx: &mut Context<'_>| {
            key.chars().try_for_each(|c| match c {
                '~' => cx.write("~0"),
                '/' => cx.write("~1"),
                _ => cx.write_char(c),
            })
        };
        cx.capture(write).map(Val::Str)
    })
    .doc("jsonpatch.escapeKey(s)", "The key as a step of a JSON Pointer: `~` becomes `~0`, and `/` becomes `~1`")];

/// `(object, name, key)`: something whose field `name` is that of `object` or, if it has none, its entry `key`.
pub(crate) static WITH_ALIAS: Function =
    Function::new("alias", &[T::DYN, T::STRING, T::STRING], T::DYN, Cost::Fixed(2), |cx, args| {
        let (object, name, key) = (args.get(0), args.text(1)?, args.text(2)?);
        let content = object.as_optional().flatten();
        let mut entry = |name| lookup::entry(cx, content.unwrap_or(object), Val::Str(name));
        let (None, Some(value)) = (entry(name)?, entry(key)?) else { return Ok(object) };
        let renamed = cx.map_from(&[Val::Str(name), value])?;
        if content.is_some() { cx.optional(Some(renamed)) } else { Ok(renamed) }
    })
    .passing(Passes::Alias);
