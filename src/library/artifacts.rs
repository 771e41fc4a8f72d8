//! Functions over artifacts: values that may stand wrapped in a map, under the key `value`.

use std::cmp::Ordering;

use crate::error::{Error, Result, error};
use crate::runtime::operators::{Rule, order_scalars};
use crate::runtime::{Args, Context, Cost, Function, Passes};
use crate::value::{Types, Val, decimal};

const COMPARABLE: Types = Types::NUMBER.or(Types::STRING).or(Types::BOOL).or(Types::MAP);
const NO_DOUBLE: Types = Types::DYN.without(Types::DOUBLE);
const EXACT: Types = Types::INTEGER.or(Types::DECIMAL).or(Types::STRING).or(Types::MAP);

pub(crate) static FUNCTIONS: &[Function] = &[
    Function::new("decimal", &[EXACT], Types::DECIMAL, Cost::Fixed(2), to_decimal).doc(
        "decimal(x)",
        "The decimal of an int, a uint or text such as `-1.50`, `.5` or `2e-3`, with the places as written",
    ),
    Function::new("min", &[COMPARABLE; 2], COMPARABLE, Cost::Fixed(2), |cx, args| choose(cx, args, Ordering::Less))
        .doc("min(a, b)", "The lesser of two numbers, strings or bools, whole; `b` if they are equal"),
    Function::new("max", &[COMPARABLE; 2], COMPARABLE, Cost::Fixed(2), |cx, args| choose(cx, args, Ordering::Greater))
        .doc("max(a, b)", "The greater of two numbers, strings or bools, whole; `b` if they are equal"),
];

/// Prepares a result for a manifest: unwraps it once, refuses doubles, and turns integer keys into text.
pub(crate) static TO_MANIFEST: Function =
    Function::new("result", &[NO_DOUBLE], NO_DOUBLE, Cost::Fixed(1), |cx, args| {
        let result = args.get(0).field("value").unwrap_or(args.get(0));
        Ok(rewritten(cx, result, 0)?.unwrap_or(result))
    })
    .passing(Passes::Scalar)
    .refusing(&(
        "the result is a double, which is not exact",
        "write fractions with `decimal(...)`, as in `decimal('0.75')`, or drop them with `int(...)`",
    ));

/// The types that [`TO_MANIFEST`] passes as they are.
pub(crate) const READY_FOR_MANIFEST: Types =
    Types::DYN.without(Types::DOUBLE.or(Types::COLLECTION).or(Types::OPTIONAL));

fn unwrapped<'a>(cx: &mut Context<'a>, mut value: Val<'a>) -> Result<Val<'a>> {
    let mut depth = 0;
    while let Some(inner) = value.field("value") {
        cx.charge(2)?;
        (value, depth) = (cx.open(inner)?, cx.deeper(depth)?);
    }
    Ok(value)
}

/// The error for arguments that unwrap to `values`.
#[cold]
fn refuse(args: Args<'_, '_>, values: &[Val<'_>]) -> Error {
    let error = args.function.mismatch(values.iter().map(|value| Types::of(value.ty())));
    if values.iter().any(|value| value.as_map().is_some()) {
        error.with_help("a map needs a `value` key")
    } else {
        error
    }
}

fn to_decimal<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let given = args.get(0);
    match if given.as_map().is_some() { unwrapped(cx, given)? } else { given } {
        Val::Str(text) => cx.charge(10 + text.len()).and_then(|()| decimal::parse(text)).map(Val::Decimal),
        Val::Double(_) => {
            Err(args.mismatch().with_help("a double is not exact; write the number as text: `decimal('0.75')`"))
        }
        other => decimal::exact(other).map(Val::Decimal).ok_or_else(|| refuse(args, &[other])),
    }
}

/// The first argument if it stands in the order `wanted` to the second, else the second.
fn choose<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, wanted: Ordering) -> Result<Val<'a>> {
    let (a, b) = (unwrapped(cx, args.get(0))?, unwrapped(cx, args.get(1))?);
    let order = order_scalars(cx, Rule::Numeric, a, b)?.filter(|_| COMPARABLE.overlaps(Types::of(a.ty())));
    Ok(args.get(usize::from(order.ok_or_else(|| refuse(args, &[a, b]))? != Some(wanted))))
}

/// `None` if `value` is fit for a manifest as it is.
fn rewritten<'a>(cx: &mut Context<'a>, value: Val<'a>, depth: usize) -> Result<Option<Val<'a>>> {
    cx.charge(2)?;
    let value = cx.open(value)?;
    if let Val::Double(_) = value {
        return Err(error!(Type, "the result holds the double {}, which is not exact", value.preview())
            .with_help("use `decimal('0.75')` for fractions, or `int(...)` to drop them"));
    }
    if let Some(list) = value.as_list() {
        Ok(rewrite_parts(cx, list.len(), || list.iter().map(|item| (false, item)), depth)?.map(Val::BuiltList))
    } else if let Some(map) = value.as_map() {
        let parts = || map.iter().flat_map(|(key, value)| [(true, key), (false, value)]);
        rewrite_parts(cx, 2 * map.len(), parts, depth)?.map(|pairs| cx.map_from(pairs)).transpose()
    } else if let Some(Some(content)) = value.as_optional() {
        rewritten(cx, content, cx.deeper(depth)?)?.map(|content| cx.optional(Some(content))).transpose()
    } else {
        Ok(None)
    }
}

/// Rewrites the `count` `parts` of a list or a map, each given with whether it is a key. Copies them only on a change.
fn rewrite_parts<'a, P: Iterator<Item = (bool, Val<'a>)>>(
    cx: &mut Context<'a>,
    count: usize,
    parts: impl Fn() -> P,
    depth: usize,
) -> Result<Option<&'a [Val<'a>]>> {
    let (depth, mut copy) = (cx.deeper(depth)?, None);
    for (at, (is_key, part)) in parts().enumerate() {
        let replacement = match part.as_integer() {
            Some(key) if is_key => Some(Val::Str(cx.string(itoa::Buffer::new().format(key))?)),
            _ => rewritten(cx, part, depth)?,
        };
        if let Some(replacement) = replacement {
            let copy = match &mut copy {
                Some(copy) => copy,
                None => copy.insert(cx.slice(count, parts().map(|(_, part)| part))?),
            };
            copy[at] = replacement;
        }
    }
    Ok(copy.map(|copy| &*copy))
}
