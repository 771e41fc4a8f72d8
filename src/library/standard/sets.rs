//! Lists as sets, by `==`.

use crate::error::Result;
use crate::library::members::Members;
use crate::runtime::operators::{Binary, Rule};
use crate::runtime::{Context, Cost, Function, Passes};
use crate::value::{Types as T, Val};

const TWO: Cost = Cost::Fixed(2);
/// For this many values, going through a list costs less than hashing it.
const FEW_SEARCHES: usize = 4;

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("distinct", &[T::LIST], T::LIST, Cost::Fixed(4), |cx, args| {
        let list = args.list(0)?;
        Members::with(cx, list.len(), |cx, mut members| {
            list.iter().try_for_each(|item| members.add_if_new(cx, item))?;
            cx.list_from(members.values())
        })
    })
    .method()
    .passing(Passes::Elements)
    .doc("l.distinct()", "The elements, less those that equal an earlier one"),
    Function::new("sets.contains", &[T::LIST; 2], T::BOOL, TWO, |cx, args| {
        args.list(0).and(args.list(1))?;
        Ok(Val::Bool(!any_is(cx, args.get(1), false, args.get(0))?))
    })
    .doc("sets.contains(a, b)", "Whether every element of the list `b` is in the list `a`"),
    Function::new("sets.equivalent", &[T::LIST; 2], T::BOOL, TWO, |cx, args| {
        let (a, b) = args.list(0).and(args.list(1)).map(|_| (args.get(0), args.get(1)))?;
        Ok(Val::Bool(!any_is(cx, a, false, b)? && !any_is(cx, b, false, a)?))
    })
    .doc("sets.equivalent(a, b)", "Whether each list contains the other; order and repeats do not count"),
    Function::new("sets.intersects", &[T::LIST; 2], T::BOOL, TWO, |cx, args| {
        let shorter = usize::from(args.list(1)?.len() < args.list(0)?.len());
        any_is(cx, args.get(shorter), true, args.get(1 - shorter)).map(Val::Bool)
    })
    .doc("sets.intersects(a, b)", "Whether some element is in both lists"),
];

/// Whether for some element of the list `sought`, being in the list `among` is as `is_in` says.
fn any_is<'a>(cx: &mut Context<'a>, sought: Val<'a>, is_in: bool, among: Val<'a>) -> Result<bool> {
    let (Some(sought), Some(candidates)) = (sought.as_list(), among.as_list()) else { return Ok(false) };
    let search = |cx: &mut Context<'a>, contains: &mut dyn FnMut(&mut Context<'a>, Val<'a>) -> Result<bool>| {
        for item in sought.iter() {
            if cx.charge(2).and_then(|()| contains(cx, item))? == is_in {
                return Ok(true);
            }
        }
        Ok(false)
    };
    if sought.len().min(candidates.len()) <= FEW_SEARCHES {
        return search(cx, &mut |cx, item| {
            Ok(matches!(Binary::In(Rule::Typed).apply(cx, item, among)?, Val::Bool(true)))
        });
    }
    Members::with(cx, candidates.len(), |cx, mut members| {
        candidates.iter().try_for_each(|candidate| members.add(cx, candidate))?;
        search(cx, &mut |cx, item| members.contains(cx, item))
    })
}
