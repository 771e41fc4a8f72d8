//! Functions that cut, join, search and add up lists.

use bumpalo::collections::Vec as ArenaVec;

use crate::error::{Result, error};
use crate::limits::Limit;
use crate::runtime::operators::{Arithmetic, Binary, Rule};
use crate::runtime::{Args, Context, Cost, Function, Passes};
use crate::value::{List, Type, Types as T, Val};

const ONE: Cost = Cost::Fixed(1);
const SUMMABLE: T = T::NUMBER.or(T::DURATION);

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("slice", &[T::LIST, T::INT, T::INT], T::LIST, ONE, slice)
        .method()
        .passing(Passes::Elements)
        .doc("l.slice(from, to)", "The elements from `from` up to but not including `to`"),
    Function::new("flatten", &[T::LIST, T::INT], T::LIST, Cost::Fixed(4), flatten)
        .method()
        .optional(1)
        .doc("l.flatten([depth])", "The list with those in it spliced in, `depth` levels deep; 1 by default"),
    Function::new("first", &[T::LIST], T::OPTIONAL, ONE, |cx, args| cx.optional(args.list(0)?.get(0)))
        .method()
        .doc("l.first()", "The first element, as an optional"),
    Function::new("last", &[T::LIST], T::OPTIONAL, ONE, |cx, args| cx.optional(args.list(0)?.iter().next_back()))
        .method()
        .doc("l.last()", "The last element, as an optional"),
    Function::new("includes", &[T::DYN; 2], T::BOOL, ONE, |cx, args| match (args.get(0), args.get(1)) {
        (list, item) if list.as_list().is_some() => Binary::In(Rule::Typed).apply(cx, item, list),
        (value, other) => Rule::Typed.equal(cx, value, other, 0).map(Val::Bool),
    })
    .method()
    .doc("x.includes(y)", "`y in x` if `x` is a list, and otherwise `x == y`"),
    Function::new("sum", &[T::LIST], SUMMABLE, ONE, sum)
        .method()
        .doc("l.sum()", "The total of numbers or durations, all of one type; the int 0 for `[]`"),
    Function::new("lists.range", &[T::INT], T::LIST, ONE, range).doc("lists.range(n)", "The ints from 0 to `n - 1`"),
];

/// `(maps)`: one map with the entries of all of them.
pub(crate) static MERGE: Function = Function::new("transformMapEntry", &[T::LIST], T::MAP, ONE, |cx, args| {
    let mut pairs = cx.growing();
    for item in args.list(0)?.iter() {
        cx.charge(1)?;
        let map =
            cx.open(item)?.as_map().ok_or_else(|| error!(Type, "`transformMapEntry` needs maps, not {}", item.ty()))?;
        map.iter().flat_map(<[_; 2]>::from).try_for_each(|part| cx.push(&mut pairs, part))?;
    }
    cx.map_from(&pairs)
});

fn slice<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (list, from, to) = (args.list(0)?, args.int(1)?, args.int(2)?);
    if !(0..=to).contains(&from) || to > list.len() as i64 {
        return Err(error!(Value, "cannot slice from {from} to {to}: the length is {}", list.len()));
    }
    cx.list((to - from) as usize, (from as usize..).map_while(|at| list.get(at)))
}

fn flatten<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (list, levels) = (args.list(0)?, args.if_given(1, Args::int)?.unwrap_or(1));
    if levels < 0 {
        return Err(error!(Value, "cannot flatten {levels} levels deep"));
    }
    let mut flat = cx.growing();
    splice(cx, list, levels, 0, &mut flat).map(|()| Val::BuiltList(flat.into_bump_slice()))
}

fn splice<'a>(
    cx: &mut Context<'a>,
    list: List<'a>,
    levels: i64,
    depth: usize,
    flat: &mut ArenaVec<'a, Val<'a>>,
) -> Result<()> {
    let depth = cx.deeper(depth)?;
    cx.charge(2 + list.len())?;
    for item in list.iter() {
        let inner = if levels > 0 && item.ty() == Type::List { cx.open(item)?.as_list() } else { None };
        match inner {
            Some(inner) => splice(cx, inner, levels - 1, depth, flat)?,
            None => cx.push(flat, item)?,
        }
    }
    Ok(())
}

/// The first of `places` at which the list has the second argument, or -1.
pub(super) fn position<'a>(
    cx: &mut Context<'a>,
    args: Args<'_, 'a>,
    places: impl Iterator<Item = (usize, Val<'a>)>,
) -> Result<Val<'a>> {
    for (at, item) in places {
        cx.charge(2)?;
        if Rule::Typed.equal(cx, item, args.get(1), 0)? {
            return Ok(Val::Int(at as i64));
        }
    }
    Ok(Val::Int(-1))
}

fn sum<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let mut items = args.list(0)?.iter();
    let first = items.next().unwrap_or(Val::Int(0));
    if !SUMMABLE.overlaps(T::of(first.ty())) {
        return Err(error!(Type, "`sum` takes numbers or durations, but found {}", first.ty()));
    }
    items.try_fold(first, |total, item| {
        cx.charge(2)?;
        // A decimal adds to an int, as it does with `+`.
        if item.ty() != total.ty() && T::of(item.ty()).or(T::of(total.ty())) != T::INT.or(T::DECIMAL) {
            return Err(error!(Type, "`sum` takes elements of one type, but found {} and {}", total.ty(), item.ty()));
        }
        Arithmetic::Add.apply(cx, total, item)
    })
}

/// As in cel-go.
const LONGEST_RANGE: usize = 1_000_000;

fn range<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let end = args.int(0)?;
    let length = usize::try_from(end).map_err(|_| error!(Value, "a range cannot have {end} elements"))?;
    if length > LONGEST_RANGE {
        return Err(error!(Limit, "a range has at most {LONGEST_RANGE} elements, not {length}"));
    }
    if length > cx.env.bounds.get(Limit::Iterations) {
        return Err(cx.exceeded(Limit::Iterations).with_help("a range is no longer than a loop may be"));
    }
    cx.list(length, (0..end).map(Val::Int))
}
