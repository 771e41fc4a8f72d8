//! Functions on dates. An unreadable date is no error: each has an answer for it.

use super::arguments::TEXT;
use super::{date_format, date_reader};
use crate::error::Result;
use crate::runtime::Native;
use crate::runtime::{Args, Body, Context, Cost, Function};
use crate::value::time::SECONDS_PER_DAY;
use crate::value::{Types as T, Val};

/// Any date may be relative, such as `yesterday`, so all of these read the clock.
const fn dated(name: &'static str, params: &'static [T], result: T, body: Native) -> Function {
    Function::with_body(name, params, result, Cost::PerByte(40), Body::ReadsClock(body))
}

pub(super) static FUNCTIONS: &[Function] = &[
    dated("format_date", &[TEXT; 2], T::STRING, |cx, args| {
        let layout = args.loose_text(cx, 1)?;
        instant(cx, args)?
            .map_or(args.loose_text(cx, 0), |seconds| date_format::format(cx, seconds, layout))
            .map(Val::Str)
    })
    .doc("format_date(date, layout)", "The date written with the format letters of `layout`"),
    dated("time_ago", &[TEXT], T::STRING, |cx, args| {
        age(cx, args)?.map_or(args.loose_text(cx, 0), |age| cx.string(&describe_age(age))).map(Val::Str)
    })
    .doc("time_ago(date)", "`just now` within a minute, else such as `3 hours ago` or `in 1 month`"),
    dated("days_since", &[TEXT], T::INT, |cx, args| {
        Ok(Val::Int(age(cx, args)?.unwrap_or(0).div_euclid(SECONDS_PER_DAY)))
    })
    .doc("days_since(date)", "Periods of 24 hours since the date, rounded down; negative for the future"),
    dated("is_past", &[TEXT], T::BOOL, |cx, args| Ok(Val::Bool(age(cx, args)?.is_some_and(i64::is_positive))))
        .doc("is_past(date)", "Whether the date is strictly before now"),
    dated("is_future", &[TEXT], T::BOOL, |cx, args| Ok(Val::Bool(age(cx, args)?.is_some_and(i64::is_negative))))
        .doc("is_future(date)", "Whether the date is strictly after now"),
    dated("year", &[TEXT], T::STRING, |cx, args| {
        instant(cx, args)?.map_or(Ok(""), |seconds| date_format::format(cx, seconds, "Y")).map(Val::Str)
    })
    .doc("year(date)", "The year, as text"),
];

fn instant<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Option<i64>> {
    let text = args.loose_text(cx, 0)?;
    date_reader::read(cx, text)
}

/// Seconds from the date to now.
fn age<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Option<i64>> {
    instant(cx, args)?.map(|then| Ok(cx.now()? - then)).transpose()
}

fn describe_age(seconds: i64) -> String {
    const DAY: i64 = SECONDS_PER_DAY;
    const UNITS: [(&str, i64); 5] =
        [("year", 365 * DAY), ("month", 30 * DAY), ("day", DAY), ("hour", 3600), ("minute", 60)];
    let Some((unit, count)) =
        UNITS.iter().map(|(unit, size)| (unit, seconds.abs() / size)).find(|(_, count)| *count > 0)
    else {
        return "just now".into();
    };
    let amount = format!("{count} {unit}{}", if count == 1 { "" } else { "s" });
    if seconds < 0 { format!("in {amount}") } else { amount + " ago" }
}
