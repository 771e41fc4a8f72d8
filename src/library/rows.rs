//! Functions that lowering inserts to go through the rows of a page and the items within them.

use crate::data::JsonText;
use crate::error::{ErrorKind, Result, error};
use crate::runtime::operators::lookup::element_at;
use crate::runtime::{Args, Context, Cost, Function, Looks, Native, Passes};
use crate::value::{Item, Type, Types, Val};

const NO_ITEMS: Val<'static> = Val::BuiltList(&[]);
/// Malformed JSON costs its message.
const STEPS_PER_PARSE: usize = 40;

const fn unary(name: &'static str, result: Types, body: Native) -> Function {
    Function::new(name, &[Types::DYN], result, Cost::Fixed(2), body)
}

/// `(value)`
pub(crate) static IS_LIST: Function =
    unary("is_list", Types::BOOL, |_, args| Ok(Val::Bool(args.get(0).ty() == Type::List))).looking(Looks::AtType);

/// `(value)`
pub(crate) static IS_COLLECTION: Function =
    unary("is_collection", Types::BOOL, |_, args| Ok(Val::Bool(matches!(args.get(0).ty(), Type::List | Type::Map))))
        .looking(Looks::AtType);

/// `(list)`
pub(crate) static LENGTH: Function =
    unary("length", Types::INT, |cx, args| Ok(Val::Int(cx.count(args.get(0))?.unwrap_or(0) as i64)))
        .looking(Looks::AtSize);

/// `(value)`: refuses all but a map.
pub(crate) static ROW: Function = unary("row", Types::MAP, |_, args| match args.get(0).ty() {
    Type::Map => Ok(args.get(0)),
    other => Err(error!(Type, "a row must be a map, not {other}")),
})
.passing(Passes::Value)
.looking(Looks::Through);

/// `(list)`: itself, or if it is empty a list of one empty map.
pub(crate) static ROWS_OR_BLANK: Function = unary("rows_or_blank", Types::LIST, |cx, args| {
    Ok(if element_at(cx, args.get(0), 0)?.is_some() { args.get(0) } else { Val::BuiltList(&[Val::BuiltMap(&[])]) })
})
.passing(Passes::Value)
.looking(Looks::Through);

/// `(value)`: a list itself, a list of a map that is not empty, or else an empty list.
pub(crate) static ITEMS: Function =
    unary("items", Types::LIST, |cx, args| items(cx, args.get(0))).passing(Passes::Elements);

/// As [`ITEMS`], but a string is first read as JSON.
pub(crate) static ITEMS_OF_JSON: Function =
    unary("items_of_json", Types::LIST, items_of_json).passing(Passes::Elements);

/// As [`ITEMS`], but a map with no `id` gives its values.
pub(crate) static ITEMS_BY_ID: Function = unary("items_by_id", Types::LIST, |cx, args| match args.get(0).as_map() {
    Some(map) if matches!(map.field("id"), None | Some(Val::Null)) => {
        cx.list(map.len(), map.iter().map(|(_, value)| value))
    }
    _ => items(cx, args.get(0)),
})
.passing(Passes::Elements);

fn items<'a>(cx: &mut Context<'a>, value: Val<'a>) -> Result<Val<'a>> {
    match (value.ty(), value.count()) {
        (Type::List, _) => Ok(value),
        (Type::Map, Some(1..)) => cx.list_from(&[value]),
        _ => Ok(NO_ITEMS),
    }
}

fn items_of_json<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let Val::Str(text) = args.get(0) else { return items(cx, args.get(0)) };
    cx.charge(STEPS_PER_PARSE + text.len() / 4)?;
    cx.charge_memory(size_of::<JsonText<&str>>())?;
    let json = &*cx.loader().arena.alloc(JsonText::new(text));
    match cx.adopt(Item::from(json)) {
        Ok(value) => items(cx, value),
        Err(error) if error.kind() == ErrorKind::Limit => Err(error),
        Err(_) => Ok(NO_ITEMS),
    }
}
