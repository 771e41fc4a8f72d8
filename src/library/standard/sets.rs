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
        let kept = cx.with_temporary_memory(|cx| {
            let mut members = Members::new(cx, list.len())?;
            list.iter().try_for_each(|item| members.add_if_new(cx, item)).map(|()| members.into_values())
        })?;
        cx.list_from(&kept)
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
    cx.with_temporary_memory(|cx| {
        let mut members = None;
        if sought.len().min(candidates.len()) > FEW_SEARCHES {
            let members = members.insert(Members::new(cx, candidates.len())?);
            candidates.iter().try_for_each(|candidate| members.add(cx, candidate))?;
        }
        for item in sought.iter() {
            cx.charge(1)?;
            let is_found = match &mut members {
                Some(members) => members.contains(cx, item)?,
                None => matches!(Binary::In(Rule::Typed).apply(cx, item, among)?, Val::Bool(true)),
            };
            if is_found == is_in {
                return Ok(true);
            }
        }
        Ok(false)
    })
}
