//! The comparisons that quantities and versions share.

use std::cmp::Ordering;

use super::{Quantity, Semver};
use crate::error::Result;
use crate::runtime::{Args, Context, Cost, Function};
use crate::value::{Types as T, Val};

const TWO: Cost = Cost::Fixed(2);

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("compareTo", &[T::OPAQUE; 2], T::INT, TWO, |cx, args| Ok(Val::Int(order(cx, args)? as i64)))
        .method()
        .doc("a.compareTo(b)", "-1, 0 or 1, as the quantity or version `a` is less than `b`, equal to it, or greater"),
    Function::new("isLessThan", &[T::OPAQUE; 2], T::BOOL, TWO, |cx, args| Ok(Val::Bool(order(cx, args)?.is_lt())))
        .method()
        .doc("a.isLessThan(b)", "Whether the quantity or version `a` is less than `b`"),
    Function::new("isGreaterThan", &[T::OPAQUE; 2], T::BOOL, TWO, |cx, args| Ok(Val::Bool(order(cx, args)?.is_gt())))
        .method()
        .doc("a.isGreaterThan(b)", "Whether the quantity or version `a` is greater than `b`"),
];

fn order<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Ordering> {
    if let Some(left) = args.if_opaque::<Quantity>(cx, 0)? {
        Ok(left.order(args.opaque(cx, 1)?))
    } else if let Some(left) = args.if_opaque::<Semver>(cx, 0)? {
        Ok(left.order(args.opaque(cx, 1)?))
    } else {
        Err(args.is_no(0, "a quantity or a version"))
    }
}
