//! Standard functions as a cluster has them, where that differs.

use super::{NamedFormat, Quantity, Semver, Url};
use crate::error::{Result, error};
use crate::library::standard::conversions::{PRINTABLE, to_string};
use crate::library::standard::format::{TEXT, format};
use crate::runtime::operators::is_zero;
use crate::runtime::print::{PrintLayout, STEPS_PER_FORMAT};
use crate::runtime::{Args, Context, Cost, Function};
use crate::value::time::{SECONDS_PER_DAY, days_from_civil};
use crate::value::{Timestamp, Types as T, Val};

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("string", &[PRINTABLE], T::STRING, Cost::Scan(1), string)
        .doc("string(x)", "As in `cel`, but a URL, a quantity, a version and a format have no text"),
    Function::new("format", &[T::STRING, T::LIST], T::STRING, Cost::PerByte(4), |cx, args| {
        format(cx, args, &WITHOUT_EXPONENTS)
    })
    .method()
    .doc("s.format(list)", "As in `cel`, but `%s` and `%d` write a double without an exponent"),
    Function::new("optional.ofNonZeroValue", &[T::DYN], T::OPTIONAL, Cost::Fixed(1), |cx, args| {
        cx.optional(Some(args.get(0)).filter(|value| !is_zero(value) && !is_start_of_time(value)))
    })
    .doc("optional.ofNonZeroValue(x)", "As in `cel`, and empty also for the first instant of the year 1"),
];

const WITHOUT_EXPONENTS: PrintLayout = PrintLayout {
    scalar: |cx, value| match value {
        Val::Double(x) if x.is_finite() => cx.charge(STEPS_PER_FORMAT).and_then(|()| cx.write(&x.to_string())),
        _ => (TEXT.scalar)(cx, value),
    },
    ..TEXT
};

fn is_start_of_time(value: &Val<'_>) -> bool {
    matches!(*value, Val::Timestamp(Timestamp { seconds, nanos: 0 }) if seconds == days_from_civil(1, 1, 1) * SECONDS_PER_DAY)
}

fn string<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    if let Val::Opaque(opaque) = args.get(0) {
        let content = cx.content_of(opaque)?;
        let is_number = content.downcast::<Quantity>().is_some() || content.downcast::<Semver>().is_some();
        if is_number || content.downcast::<Url>().is_some() || content.downcast::<NamedFormat>().is_some() {
            return Err(error!(Type, "`string` cannot take {}", content.type_name())
                .with_help("a cluster has no such conversion; keep the text that the value was made from"));
        }
    }
    to_string(cx, args)
}
