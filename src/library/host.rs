//! Turns the host's typed closures into entries of the function table.

use std::borrow::Cow;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rust_decimal::Decimal;

use crate::error::{Result, error};
use crate::runtime::{Args, Body, Context, Cost, Form, Function};
use crate::value::{AsVal, Repr, Types, Val, Value, decimal};

/// A parameter type of a host function.
///
/// These are `bool`, `i64`, `u64`, `f64`, [`Decimal`], `&str`, `String`, `&[u8]`, `&[Value]`, `&Value` and [`Value`],
/// and an `Option` of any of them, which takes null too and, at the end, may be left out. A number converts to any
/// numeric type that holds it: `f64` takes ints, and `i64` takes `2.0`.
pub trait HostArgument: sealed::HostArgument {}

/// What a host function may return: anything that converts into a [`Value`], or a `Result` of that.
///
/// An `Err` becomes an error of kind [`Value`](crate::ErrorKind::Value) that holds its text, and so does a panic.
pub trait HostResult: sealed::HostResult {}

/// A closure of up to six [`HostArgument`]s that returns a [`HostResult`]; see
/// [`EngineBuilder::function`](crate::EngineBuilder::function). All three traits are sealed.
pub trait HostFunction<Parameters>: sealed::HostFunction<Parameters> {}

mod sealed {
    use super::{Function, Types, Value};

    /// Lets private types through the sealed traits.
    pub struct Private<T>(pub(super) T);
    pub struct Signature(pub(super) Types);
    pub struct Entry(pub(crate) Function);

    pub trait HostArgument {
        type Borrowed<'v>;
        const IS_OPTIONAL: bool = false;
        fn signature() -> Signature;
        fn read(value: &Value) -> Option<Self::Borrowed<'_>>;
    }

    pub trait HostResult {
        fn into_result(self) -> Private<Result<Value, String>>;
    }

    pub trait HostFunction<Parameters> {
        fn into_entry(self, name: String) -> Entry;
    }
}
use sealed::{Entry, Private, Signature};

/// A double with a whole value, or an integer.
fn whole(value: &Value) -> Option<i128> {
    match value.0 {
        Repr::Double(x) if x.fract() == 0.0 => Some(x as i128),
        _ => value.as_val().as_integer(),
    }
}

macro_rules! arguments {
    ($($name:ty as $borrowed:ty: $types:expr => |$value:ident| $read:expr;)+) => {$(
        impl HostArgument for $name {}
        impl sealed::HostArgument for $name {
            type Borrowed<'v> = $borrowed;

            fn signature() -> Signature {
                Signature($types)
            }

            fn read($value: &Value) -> Option<Self::Borrowed<'_>> {
                $read
            }
        }
    )+};
}

const REAL: Types = Types::INTEGER.or(Types::DOUBLE);

arguments! {
    bool as bool: Types::BOOL => |value| value.as_bool();
    i64 as i64: REAL => |value| whole(value)?.try_into().ok();
    u64 as u64: REAL => |value| whole(value)?.try_into().ok();
    f64 as f64: REAL => |value| value.as_f64();
    Decimal as Decimal: Types::INTEGER.or(Types::DECIMAL) => |value| decimal::exact(value.as_val());
    &str as &'v str: Types::STRING => |value| value.as_str();
    String as String: Types::STRING => |value| value.as_str().map(Into::into);
    &[u8] as &'v [u8]: Types::BYTES => |value| value.as_bytes();
    &[Value] as &'v [Value]: Types::LIST => |value| value.as_list();
    &Value as &'v Value: Types::DYN => |value| Some(value);
    Value as Value: Types::DYN => |value| Some(value.clone());
}

impl<T: HostArgument> HostArgument for Option<T> {}
impl<T: HostArgument> sealed::HostArgument for Option<T> {
    type Borrowed<'v> = Option<T::Borrowed<'v>>;
    const IS_OPTIONAL: bool = true;

    fn signature() -> Signature {
        Signature(T::signature().0.or(Types::NULL))
    }

    fn read(value: &Value) -> Option<Self::Borrowed<'_>> {
        if value.is_null() { Some(None) } else { T::read(value).map(Some) }
    }
}

impl<T: Into<Value>> HostResult for T {}
impl<T: Into<Value>> sealed::HostResult for T {
    fn into_result(self) -> Private<Result<Value, String>> {
        Private(Ok(self.into()))
    }
}

impl<T: Into<Value>, E: Display> HostResult for Result<T, E> {}
impl<T: Into<Value>, E: Display> sealed::HostResult for Result<T, E> {
    fn into_result(self) -> Private<Result<Value, String>> {
        Private(self.map(Into::into).map_err(|error| error.to_string()))
    }
}

macro_rules! host_function {
    ($($kind:ident $value:ident),*) => {
        impl<F, R: HostResult, $($kind: HostArgument),*> HostFunction<(R, $($kind),*)> for F
        where
            F: Fn($($kind),*) -> R + for<'v> Fn($($kind::Borrowed<'v>),*) -> R + Send + Sync + 'static,
        {
        }

        // The first bound lets the compiler infer the parameters; the second lets them borrow.
        impl<F, R: HostResult, $($kind: HostArgument),*> sealed::HostFunction<(R, $($kind),*)> for F
        where
            F: Fn($($kind),*) -> R + for<'v> Fn($($kind::Borrowed<'v>),*) -> R + Send + Sync + 'static,
        {
            fn into_entry(self, name: String) -> Entry {
                fn call<R, $($kind),*>(function: impl Fn($($kind),*) -> R, $($value: $kind),*) -> R {
                    function($($value),*)
                }
                entry(name, [$(($kind::signature().0, $kind::IS_OPTIONAL)),*], move |[$($value),*]| {
                    Some(call::<R, $($kind::Borrowed<'_>),*>(&self, $($kind::read($value)?),*).into_result().0)
                })
            }
        }
    };
}
host_function!();
host_function!(A a);
host_function!(A a, B b);
host_function!(A a, B b, C c);
host_function!(A a, B b, C c, D d);
host_function!(A a, B b, C c, D d, E e);
host_function!(A a, B b, C c, D d, E e, G g);

/// `invoke` gives `None` when an argument does not fit its parameter.
fn entry<const N: usize>(
    name: String,
    params: [(Types, bool); N],
    invoke: impl Fn(&[Value; N]) -> Option<Result<Value, String>> + Send + Sync + 'static,
) -> Entry {
    let body = Body::Host(Arc::new(move |cx, args| {
        let mut values = [const { Value::NULL }; N];
        for (value, given) in values.iter_mut().zip(args.values) {
            *value = cx.export(*given)?;
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| invoke(&values)));
        finish(cx, args, outcome.unwrap_or_else(|_| Some(Err("it panicked".into()))))
    }));
    let required = params.iter().rposition(|(_, is_optional)| !is_optional).map_or(0, |last| last + 1);
    let params = Cow::Owned(params.iter().map(|(types, _)| *types).collect());
    let (form, arity, result, cost) = (Form::Either, (required, N), Types::DYN, Cost::Fixed(10));
    Entry(Function { name: name.into(), form, params, arity, result, passes: None, cost, body })
}

fn finish<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, outcome: Option<Result<Value, String>>) -> Result<Val<'a>> {
    // The host's code may take any time, whatever it is charged.
    cx.poll()?;
    match outcome.ok_or_else(|| args.mismatch())? {
        Ok(result) => cx.import(&result, 0),
        Err(reason) => Err(error!(Value, "`{}` failed: {reason}", args.function.name)),
    }
}

impl Function {
    pub(crate) fn from_host<Parameters>(name: String, function: impl HostFunction<Parameters>) -> Self {
        function.into_entry(name).0
    }
}
