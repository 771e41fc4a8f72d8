//! The parameter types of host functions.

use std::any::Any;

use rust_decimal::Decimal;

use crate::value::{AsVal, Opaque, Repr, Types, Value, decimal};

/// A parameter type of a host function.
///
/// These are `bool`, `i64`, `u64`, `f64`, [`Decimal`], `&str`, `String`, `&[u8]`, `&[Value]`, `&Value`, [`Value`] and a
/// reference to an [`Opaque`] type; an `Option` of any of them, which takes null too and, at the end, may be left out;
/// [`Rest`] and [`State`]. A number converts to any numeric type that holds it: `f64` takes ints, and `i64` takes `2.0`.
pub trait HostArgument: sealed::HostArgument {}

/// The last parameter of a host function, which takes all the remaining arguments.
///
/// ```
/// use polyexpr::{Dialect, Engine, Rest, Value};
///
/// let engine = Engine::builder().function("path", |Rest(parts): Rest<&str>| parts.join("/")).build();
/// assert_eq!(engine.compile(Dialect::Cel, "path('a', 'b', 'c')")?.eval(&Value::NULL)?, "a/b/c".into());
/// # Ok::<(), polyexpr::Error>(())
/// ```
#[derive(Debug)]
pub struct Rest<T>(pub Vec<T>);

/// A parameter of a host function that sources do not see: what [`Evaluation::state`](crate::Evaluation::state) was
/// given. Without state of the type `T` the call fails, unless the parameter is an `Option`.
///
/// ```
/// use polyexpr::{Dialect, Engine, State, Value};
///
/// struct Caller {
///     roles: Vec<&'static str>,
/// }
///
/// let can = |State(caller): State<'_, Caller>, role: &str| caller.roles.contains(&role);
/// let rule = Engine::builder().function("can", can).build().compile(Dialect::Cel, "can('edit')")?;
/// assert!(rule.evaluation().state(&Caller { roles: vec!["edit"] }).test(&Value::NULL)?);
/// # Ok::<(), polyexpr::Error>(())
/// ```
#[derive(Debug)]
pub struct State<'a, T>(pub &'a T);

mod sealed {
    use super::{Misfit, Parameter, ParameterRole, Supply};

    pub trait HostArgument {
        type Borrowed<'v>;
        const ROLE: ParameterRole = ParameterRole::Required;
        fn parameter() -> Parameter;
        fn take<'v>(supply: &mut Supply<'v>) -> Result<Self::Borrowed<'v>, Misfit>;
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParameterRole {
    Required,
    Optional,
    Rest,
    State,
}

impl ParameterRole {
    pub(super) const fn rest_is_last(roles: &[Self]) -> bool {
        match roles {
            [Self::Rest, _, ..] => false,
            [_, later @ ..] => Self::rest_is_last(later),
            [] => true,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub(super) role: ParameterRole,
    pub(super) takes: Types,
    /// The types that it takes with no conversion.
    pub(super) exactly: Types,
}

/// Why a closure could not be called.
pub enum Misfit {
    Argument,
    State,
}

/// What the parameters of one call are filled from.
pub struct Supply<'v> {
    values: &'v [Value],
    state: Option<&'v dyn Any>,
}

impl<'v> Supply<'v> {
    pub(super) fn new(values: &'v [Value], state: Option<&'v dyn Any>) -> Self {
        Self { values, state }
    }

    fn next<T>(&mut self, read: impl FnOnce(&'v Value) -> Option<T>) -> Result<T, Misfit> {
        self.values.split_off_first().and_then(read).ok_or(Misfit::Argument)
    }
}

/// A double with a whole value, or an integer.
fn whole(value: &Value) -> Option<i128> {
    match value.0 {
        Repr::Double(x) if x.fract() == 0.0 => Some(x as i128),
        _ => value.as_val().as_integer(),
    }
}

macro_rules! arguments {
    ($($name:ty as $borrowed:ty: $exactly:ident $(or $converted:ident)* => |$value:ident| $read:expr;)+) => {$(
        impl HostArgument for $name {}
        impl sealed::HostArgument for $name {
            type Borrowed<'v> = $borrowed;

            fn parameter() -> Parameter {
                Parameter { role: Self::ROLE, takes: Types::$exactly$(.or(Types::$converted))*, exactly: Types::$exactly }
            }

            fn take<'v>(supply: &mut Supply<'v>) -> Result<Self::Borrowed<'v>, Misfit> {
                supply.next(|$value| $read)
            }
        }
    )+};
}

arguments! {
    bool as bool: BOOL => |value| value.as_bool();
    i64 as i64: INT or UINT or DOUBLE => |value| whole(value)?.try_into().ok();
    u64 as u64: UINT or INT or DOUBLE => |value| whole(value)?.try_into().ok();
    f64 as f64: DOUBLE or INTEGER => |value| value.as_f64();
    Decimal as Decimal: DECIMAL or INTEGER => |value| decimal::exact(value.as_val());
    &str as &'v str: STRING => |value| value.as_str();
    String as String: STRING => |value| value.as_str().map(Into::into);
    &[u8] as &'v [u8]: BYTES => |value| value.as_bytes();
    &[Value] as &'v [Value]: LIST => |value| value.as_list();
    &Value as &'v Value: NONE or DYN => |value| Some(value);
    Value as Value: NONE or DYN => |value| Some(value.clone());
}

impl<T: Opaque> HostArgument for &T {}
impl<T: Opaque> sealed::HostArgument for &T {
    type Borrowed<'v> = &'v T;

    fn parameter() -> Parameter {
        Parameter { role: Self::ROLE, takes: Types::OPAQUE, exactly: Types::OPAQUE }
    }

    fn take<'v>(supply: &mut Supply<'v>) -> Result<&'v T, Misfit> {
        supply.next(Value::as_opaque)
    }
}

impl<T: HostArgument> HostArgument for Option<T> {}
impl<T: HostArgument> sealed::HostArgument for Option<T> {
    type Borrowed<'v> = Option<T::Borrowed<'v>>;
    const ROLE: ParameterRole =
        if matches!(T::ROLE, ParameterRole::Required) { ParameterRole::Optional } else { T::ROLE };

    fn parameter() -> Parameter {
        let Parameter { takes, exactly, .. } = T::parameter();
        Parameter { role: Self::ROLE, takes: takes.or(Types::NULL), exactly: exactly.or(Types::NULL) }
    }

    fn take<'v>(supply: &mut Supply<'v>) -> Result<Self::Borrowed<'v>, Misfit> {
        match supply.values {
            _ if Self::ROLE == ParameterRole::State => Ok(T::take(supply).ok()),
            [] => Ok(None),
            [first, ..] if first.is_null() && Self::ROLE == ParameterRole::Optional => supply.next(|_| Some(None)),
            _ => T::take(supply).map(Some),
        }
    }
}

impl<T: HostArgument> HostArgument for Rest<T> {}
impl<T: HostArgument> sealed::HostArgument for Rest<T> {
    type Borrowed<'v> = Rest<T::Borrowed<'v>>;
    const ROLE: ParameterRole = match T::ROLE {
        ParameterRole::Required | ParameterRole::Optional => ParameterRole::Rest,
        ParameterRole::Rest | ParameterRole::State => panic!("`Rest` holds plain parameters"),
    };

    fn parameter() -> Parameter {
        Parameter { role: Self::ROLE, ..T::parameter() }
    }

    fn take<'v>(supply: &mut Supply<'v>) -> Result<Self::Borrowed<'v>, Misfit> {
        (0..supply.values.len()).map(|_| T::take(supply)).collect::<Result<_, _>>().map(Rest)
    }
}

impl<T: Any> HostArgument for State<'_, T> {}
impl<T: Any> sealed::HostArgument for State<'_, T> {
    type Borrowed<'v> = State<'v, T>;
    const ROLE: ParameterRole = ParameterRole::State;

    fn parameter() -> Parameter {
        Parameter { role: Self::ROLE, takes: Types::NONE, exactly: Types::NONE }
    }

    fn take<'v>(supply: &mut Supply<'v>) -> Result<State<'v, T>, Misfit> {
        supply.state.and_then(<dyn Any>::downcast_ref).map(State).ok_or(Misfit::State)
    }
}
