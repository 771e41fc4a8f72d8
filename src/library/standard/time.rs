//! The parts of timestamps and durations.

use crate::error::Result;
use crate::runtime::{Args, Context, Cost, Function, Zone};
use crate::value::time::{Civil, NANOS_PER_SECOND};
use crate::value::{Types as T, Val};

const NANOS_PER_MILLISECOND: i64 = 1_000_000;
const STEPS_PER_ZONE: usize = 30;

/// A method that reads a timestamp's date and time in a zone and, with a second closure, a duration's nanoseconds.
macro_rules! getter {
    ($name:literal, $of_timestamp:expr) => {
        getter!($name, T::TIMESTAMP, |cx, args| part(cx, args, $of_timestamp))
    };
    ($name:literal, $of_timestamp:expr; $of_duration:expr) => {
        getter!($name, T::TIME, |cx, args| match *args.values {
            [Val::Duration(nanos)] => Ok(Val::Int($of_duration(nanos))),
            _ => part(cx, args, $of_timestamp),
        })
    };
    ($name:literal, $receiver:expr, $body:expr) => {
        Function::new($name, &[$receiver, T::STRING], T::INT, Cost::Scan(4), $body).method().optional(1)
    };
}

pub(super) static FUNCTIONS: &[Function] = &[
    getter!("getFullYear", |civil, _| civil.year).doc("t.getFullYear([zone])", "The year"),
    getter!("getMonth", |civil, _| civil.month - 1).doc("t.getMonth([zone])", "The month, from 0"),
    getter!("getDate", |civil, _| civil.day).doc("t.getDate([zone])", "The day of the month, from 1"),
    getter!("getDayOfMonth", |civil, _| civil.day - 1).doc("t.getDayOfMonth([zone])", "The day of the month, from 0"),
    getter!("getDayOfYear", |civil, _| civil.day_of_year())
        .doc("t.getDayOfYear([zone])", "The day of the year, from 0"),
    getter!("getDayOfWeek", |civil, _| civil.weekday())
        .doc("t.getDayOfWeek([zone])", "The day of the week, from 0 for Sunday"),
    getter!("getHours", |civil, _| civil.hour; |nanos| nanos / (3600 * NANOS_PER_SECOND))
        .doc("t.getHours([zone])", "The hour of the day, or the whole hours of a duration"),
    getter!("getMinutes", |civil, _| civil.minute; |nanos| nanos / (60 * NANOS_PER_SECOND))
        .doc("t.getMinutes([zone])", "The minute of the hour, or the whole minutes of a duration"),
    getter!("getSeconds", |civil, _| civil.second; |nanos| nanos / NANOS_PER_SECOND)
        .doc("t.getSeconds([zone])", "The second of the minute, or the whole seconds of a duration"),
    getter!("getMilliseconds", |_, nanos| milliseconds(nanos); milliseconds)
        .doc("t.getMilliseconds([zone])", "The milliseconds within the second, of a duration too"),
];

/// The signed part below a second.
fn milliseconds(nanos: i64) -> i64 {
    nanos % NANOS_PER_SECOND / NANOS_PER_MILLISECOND
}

fn part(cx: &mut Context<'_>, args: Args<'_, '_>, read: fn(Civil, i64) -> i64) -> Result<Val<'static>> {
    let Val::Timestamp(instant) = args.get(0) else { return Err(args.mismatch()) };
    let zone = match args.if_given(1, Args::text)? {
        Some(name) => cx.charge(STEPS_PER_ZONE).and_then(|()| Zone::parse(name))?,
        None => Zone::UTC,
    };
    Ok(Val::Int(read(zone.civil(instant.seconds), instant.nanos.into())))
}
