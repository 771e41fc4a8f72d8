//! Methods of strings and of lists that share a name. Where the receiver's type is not known ahead, it is chosen by.

use super::{lists, strings};
use crate::error::Result;
use crate::runtime::{Args, Context, Cost, Function, Passes};
use crate::value::{Types as T, Val};

const S: T = T::STRING;
const EITHER: T = S.or(T::LIST);
const ONE: Cost = Cost::Fixed(1);

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("indexOf", &[EITHER, T::DYN, T::INT], T::INT, ONE, choose).method().optional(1).choosing(INDEX_OF),
    Function::new("lastIndexOf", &[EITHER, T::DYN, T::INT], T::INT, ONE, choose)
        .method()
        .optional(1)
        .choosing(LAST_INDEX_OF),
    Function::new("reverse", &[EITHER], EITHER, ONE, choose).method().choosing(REVERSE),
];

static INDEX_OF: &[Function] = &[
    Function::new("indexOf", &[S, S, T::INT], T::INT, Cost::Scan(2), strings::index_of)
        .method()
        .optional(1)
        .doc("s.indexOf(t[, from])", "The first position of `t`, at `from` or after it; -1 if there is none"),
    Function::new("indexOf", &[T::LIST, T::DYN], T::INT, ONE, |cx, args| {
        lists::position(cx, args, args.list(0)?.iter().enumerate())
    })
    .method()
    .doc("l.indexOf(x)", "The index of the first element that equals `x`; -1 if there is none"),
];

static LAST_INDEX_OF: &[Function] = &[
    Function::new("lastIndexOf", &[S, S, T::INT], T::INT, Cost::Scan(2), strings::last_index_of)
        .method()
        .optional(1)
        .doc("s.lastIndexOf(t[, from])", "The last position of `t`, at `from` or before it; -1 if there is none"),
    Function::new("lastIndexOf", &[T::LIST, T::DYN], T::INT, ONE, |cx, args| {
        lists::position(cx, args, args.list(0)?.iter().enumerate().rev())
    })
    .method()
    .doc("l.lastIndexOf(x)", "The index of the last element that equals `x`; -1 if there is none"),
];

static REVERSE: &[Function] = &[
    Function::new("reverse", &[S], S, Cost::PerByte(2), |cx, args| {
        let text = args.text(0)?;
        cx.capture(|cx| text.chars().rev().try_for_each(|c| cx.write_char(c))).map(Val::Str)
    })
    .method()
    .doc("s.reverse()", "The code points, last to first"),
    Function::new("reverse", &[T::LIST], T::LIST, ONE, |cx, args| {
        args.list(0).and_then(|list| cx.list(list.len(), list.iter().rev()))
    })
    .method()
    .passing(Passes::Elements)
    .doc("l.reverse()", "The elements, last to first"),
];

fn choose<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    match args.function.narrowed(T::of(args.get(0).ty()), args.values.len()) {
        variant if variant.variants.is_empty() => variant.call(cx, args.values),
        _ if args.get(0).as_list().is_some() => {
            Err(args.mismatch().with_help("only a string is searched from a position"))
        }
        _ => Err(args.mismatch()),
    }
}
