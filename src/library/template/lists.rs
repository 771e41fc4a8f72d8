//! Functions on lists, and tests for emptiness.

use std::cmp::Ordering;

use ahash::AHashSet;

use super::arguments::{ANY, ARRAY, NUMBER, clipped};
use crate::error::Result;
use crate::runtime::operators::Truth;
use crate::runtime::print::php::{self, Comparable};
use crate::runtime::{Args, Context, Cost, Function, Looks, Passes};
use crate::value::{Types as T, Val};

const ONE: Cost = Cost::Fixed(1);
/// What `sort` and `unique` hold for each element while they work.
const WORKING_BYTES: usize = 96;

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("empty", &[ANY], T::BOOL, ONE, |cx, args| {
        Truth::NonEmpty.holds(cx, &args.get(0)).map(|holds| Val::Bool(!holds))
    })
    .looking(Looks::AtSize)
    .doc("empty(x)", "Whether `x` is null, false, `\"\"`, the number zero, or a list or map without entries"),
    Function::new("defined", &[ANY], T::BOOL, ONE, |_, args| Ok(Val::Bool(!matches!(args.get(0), Val::Null))))
        .looking(Looks::AtType)
        .doc("defined(x)", "Whether `x` is other than null"),
    Function::new("count", &[ANY], T::INT, Cost::Scan(1), |cx, args| {
        let value = args.get(0);
        Ok(Val::Int(value.as_str().map(|text| text.chars().count()).or(cx.count(value)?).unwrap_or(0) as i64))
    })
    .looking(Looks::AtSize)
    .doc("count(x)", "The size of a list, map or string; 0 for anything else"),
    Function::new("first", &[ARRAY], ANY, ONE, |cx, args| Ok(args.loose_list(cx, 0)?.get(0).unwrap_or(Val::Null)))
        .doc("first(list)", "The first element; null if there is none"),
    Function::new("last", &[ARRAY], ANY, ONE, |cx, args| {
        Ok(args.loose_list(cx, 0)?.iter().next_back().unwrap_or(Val::Null))
    })
    .doc("last(list)", "The last element; null if there is none"),
    Function::new("reverse", &[ARRAY], T::LIST, ONE, |cx, args| {
        args.loose_list(cx, 0).and_then(|list| cx.list(list.len(), list.iter().rev()))
    })
    .passing(Passes::Elements)
    .doc("reverse(list)", "The elements, last to first"),
    Function::new("sort", &[ARRAY], T::LIST, ONE, sort)
        .passing(Passes::Elements)
        .doc("sort(list)", "The elements ascending as `<` orders them; ties keep their order"),
    Function::new("unique", &[ARRAY], T::LIST, ONE, unique)
        .passing(Passes::Elements)
        .doc("unique(list)", "The elements, less those whose text form came earlier"),
    Function::new("slice", &[ARRAY, NUMBER, NUMBER], T::LIST, ONE, |cx, args| {
        let list = args.loose_list(cx, 0)?;
        let start = clipped(args.loose_int(cx, 1)?, list.len());
        let most = if matches!(args.get(2), Val::Null) { i64::MAX } else { args.loose_int(cx, 2)? };
        cx.list(clipped(most, list.len() - start), (start..).map_while(|at| list.get(at)))
    })
    .optional(1)
    .passing(Passes::Elements)
    .doc(
        "slice(list, start, n)",
        "`n` elements from `start`, or all if `n` is left out; negative values count from the end",
    ),
];

/// `empty`, where the strings `"0"` and `"false"` are empty too.
pub(crate) static EMPTY_OR_FALSE_TEXT: Function =
    Function::new("empty", &[ANY], T::BOOL, ONE, |_, args| Ok(Val::Bool(!Truth::NonEmptyText.of(&args.get(0))?)));

fn unique<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let list = args.loose_list(cx, 0)?;
    let kept = cx.with_temporary_memory(|cx| -> Result<_> {
        cx.charge_memory(list.len().saturating_mul(WORKING_BYTES))?;
        let (mut seen, mut kept) = (AHashSet::new(), Vec::new());
        for item in list.iter() {
            if seen.insert(php::text_form(cx, item)?) {
                kept.push(item);
            }
        }
        Ok(kept)
    })?;
    cx.list_from(&kept)
}

fn sort<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let list = args.loose_list(cx, 0)?;
    let order = cx.with_temporary_memory(|cx| {
        cx.charge_memory(list.len().saturating_mul(WORKING_BYTES))?;
        let keys = list.iter().map(|item| Comparable::new(cx, item)).collect::<Result<Vec<_>>>()?;
        merge_sort(keys.len(), |a, b| {
            cx.charge(3 + keys[a].text.len().min(keys[b].text.len()) / 16).map(|()| keys[a].order(&keys[b]))
        })
    })?;
    cx.list(order.len(), order.into_iter().filter_map(|at| list.get(at)))
}

/// The stable order of `0..length`. The standard sort may panic on an order that is not total, and cannot be stopped.
fn merge_sort(length: usize, mut compare: impl FnMut(usize, usize) -> Result<Ordering>) -> Result<Vec<usize>> {
    let (mut order, mut merged): (Vec<usize>, _) = ((0..length).collect(), Vec::with_capacity(length));
    let mut run = 1;
    while run < length {
        for pair in order.chunks(2 * run) {
            let (mut left, mut right) = pair.split_at(run.min(pair.len()));
            while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
                let side = if compare(a, b)?.is_gt() { &mut right } else { &mut left };
                merged.extend(side.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut order, &mut merged);
        merged.clear();
        run *= 2;
    }
    Ok(order)
}
