//! Functions on optionals. Those that skip an argument, such as `orValue`, are lowered to branches over these.

use crate::error::{Result, error};
use crate::runtime::operators::is_zero;
use crate::runtime::{Args, Context, Cost, Function, Looks, Passes};
use crate::value::{Types as T, Val};

const ONE: Cost = Cost::Fixed(1);

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("hasValue", &[T::OPTIONAL], T::BOOL, ONE, |_, args| Ok(Val::Bool(content(args)?.is_some())))
        .method()
        .looking(Looks::AtType)
        .doc("o.hasValue()", "Whether the optional holds a value"),
    Function::new("value", &[T::OPTIONAL], T::DYN, ONE, |_, args| {
        content(args)?.ok_or_else(|| error!(Value, "the optional has no value").with_help("use `orValue(fallback)`"))
    })
    .method()
    .passing(Passes::Content)
    .looking(Looks::Through)
    .doc("o.value()", "The content of the optional; an error if it is empty"),
    Function::new("optional.of", &[T::DYN], T::OPTIONAL, ONE, |cx, args| cx.optional(Some(args.get(0))))
        .looking(Looks::Through)
        .doc("optional.of(x)", "An optional that holds `x`"),
    Function::new("optional.ofNonZeroValue", &[T::DYN], T::OPTIONAL, ONE, |cx, args| {
        cx.optional(Some(args.get(0)).filter(|value| !is_zero(value)))
    })
    .doc("optional.ofNonZeroValue(x)", "An optional that holds `x`, unless that is null, false, a zero or empty"),
    Function::new("optional.none", &[], T::OPTIONAL, ONE, |_, _| Ok(Val::NONE))
        .doc("optional.none()", "The empty optional"),
    Function::new("optional.unwrap", &[T::LIST], T::LIST, ONE, unwrap)
        .doc("optional.unwrap(l)", "The contents of the optionals in the list that are not empty"),
    Function::new("unwrapOpt", &[T::LIST], T::LIST, ONE, unwrap)
        .method()
        .doc("l.unwrapOpt()", "Another spelling of `optional.unwrap(l)`"),
];

pub(crate) static HAS_VALUE: &Function = &FUNCTIONS[0];
pub(crate) static VALUE: &Function = &FUNCTIONS[1];
pub(crate) static OF: &Function = &FUNCTIONS[2];

/// Passes on an optional, and refuses anything else.
pub(crate) static EXPECT: Function =
    Function::new("optional", &[T::OPTIONAL], T::OPTIONAL, ONE, |_, args| content(args).map(|_| args.get(0)))
        .looking(Looks::Through);

fn content<'a>(args: Args<'_, 'a>) -> Result<Option<Val<'a>>> {
    args.get(0).as_optional().ok_or_else(|| error!(Type, "expected an optional, not {}", args.get(0).ty()))
}

fn unwrap<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let list = args.list(0)?;
    cx.charge(list.len())?;
    if let Some(other) = list.iter().find(|item| item.as_optional().is_none()) {
        return Err(error!(Type, "`{}` takes a list of optionals, but found {}", args.function.name, other.ty()));
    }
    cx.list(list.len(), list.iter().filter_map(|item| item.as_optional().flatten()))
}
