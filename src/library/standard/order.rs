//! Functions that put the elements of a list in order.

use std::cmp::Ordering;

use crate::error::{Result, error};
use crate::runtime::operators::{Rule, order_numbers, order_scalars};
use crate::runtime::{Args, Context, Cost, Function, Passes};
use crate::value::{List, Type, Types as T, Val};

const TWO: Cost = Cost::Fixed(2);
const ORDERED: T = T::NUMBER.or(T::STRING).or(T::BYTES).or(T::BOOL).or(T::TIME);

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("sort", &[T::LIST], T::LIST, TWO, |cx, args| {
        let list = args.list(0)?;
        charge_sorting(cx, args, list)?;
        let items = cx.slice(list.len(), list.iter())?;
        items.sort_by(compare);
        Ok(Val::BuiltList(items))
    })
    .method()
    .passing(Passes::Elements)
    .doc("l.sort()", "The elements in ascending order; all must have one type, which `<` orders"),
    Function::new("isSorted", &[T::LIST], T::BOOL, TWO, |cx, args| {
        let mut previous = None;
        for item in args.list(0)?.iter() {
            if order(cx, args, previous.replace(item).unwrap_or(item), item)? == Some(Ordering::Greater) {
                return Ok(Val::Bool(false));
            }
        }
        Ok(Val::Bool(true))
    })
    .method()
    .doc("l.isSorted()", "Whether no element is greater than the next"),
    Function::new("min", &[T::LIST], ORDERED, TWO, |cx, args| extreme(cx, args, Ordering::Less))
        .method()
        .doc("l.min()", "The least element by `<`; a tie goes to the earlier, and `[]` is an error"),
    Function::new("max", &[T::LIST], ORDERED, TWO, |cx, args| extreme(cx, args, Ordering::Greater))
        .method()
        .doc("l.max()", "The greatest element by `<`; a tie goes to the earlier, and `[]` is an error"),
];

/// `(list, keys)`: the elements in the order of their keys.
pub(crate) static BY_KEYS: Function = Function::new("sortBy", &[T::LIST; 2], T::LIST, TWO, |cx, args| {
    let (list, keys) = (args.list(0)?, args.list(1)?);
    charge_sorting(cx, args, keys)?;
    let pairs = cx.slice(keys.len(), keys.iter().zip(list.iter()))?;
    pairs.sort_by(|(a, _), (b, _)| compare(a, b));
    cx.list(pairs.len(), pairs.iter().map(|(_, item)| *item))
})
.passing(Passes::Elements);

/// Refuses keys that cannot be sorted, and pays for the worst case, since the standard sort cannot be stopped.
fn charge_sorting<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, keys: List<'a>) -> Result<()> {
    let Some(ty) = keys.get(0).map(|first| first.ty()) else { return Ok(()) };
    let name = &args.function.name;
    if !ORDERED.overlaps(T::of(ty)) {
        return Err(error!(Type, "`{name}` cannot order values of type {ty}"));
    }
    let (rounds, each) = (keys.len().ilog2() as usize + 1, if ty == Type::Decimal { 12 } else { 2 });
    keys.iter().try_for_each(|key| {
        if key.ty() != ty {
            return Err(error!(Type, "`{name}` takes values of one type, but found {ty} and {}", key.ty()));
        }
        cx.charge(rounds.saturating_mul(each + key.byte_len() / 32))
    })
}

/// A total order of the values of one type. NaN comes last.
fn compare(left: &Val<'_>, right: &Val<'_>) -> Ordering {
    match (left, right) {
        (Val::Str(a), Val::Str(b)) => a.cmp(b),
        (Val::Int(a), Val::Int(b)) | (Val::Duration(a), Val::Duration(b)) => a.cmp(b),
        (Val::Double(a), Val::Double(b)) => a.partial_cmp(b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan())),
        (Val::Bytes(a), Val::Bytes(b)) => a.cmp(b),
        (Val::Bool(a), Val::Bool(b)) => a.cmp(b),
        (Val::Timestamp(a), Val::Timestamp(b)) => a.cmp(b),
        _ => order_numbers(Rule::Typed, *left, *right).flatten().unwrap_or(Ordering::Equal),
    }
}

/// The order that `<` sees. A NaN has none.
fn order<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, left: Val<'a>, right: Val<'a>) -> Result<Option<Ordering>> {
    cx.charge(3)?;
    order_scalars(cx, Rule::Typed, left, right)?
        .ok_or_else(|| error!(Type, "`{}` cannot order {} and {}", args.function.name, left.ty(), right.ty()))
}

fn extreme<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, wanted: Ordering) -> Result<Val<'a>> {
    let list = args.list(0)?;
    let first = list.get(0).ok_or_else(|| error!(Value, "`{}` cannot take an empty list", args.function.name))?;
    list.iter().try_fold(first, |best, item| Ok(if order(cx, args, item, best)? == Some(wanted) { item } else { best }))
}
