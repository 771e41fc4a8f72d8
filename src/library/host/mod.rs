//! Turns the host's typed closures into entries of the function table.

mod arguments;
mod overloads;
mod results;

use std::sync::Arc;

pub use arguments::{HostArgument, Rest, State};
use arguments::{Misfit, Parameter, ParameterRole, Supply};
pub(crate) use overloads::HostFunctions;
pub use results::HostResult;
use results::sealed::HostResult as _;

use crate::error::{Result, error};
use crate::runtime::{Args, Body, CallForm, Context, Cost, Function, guarded};
use crate::value::{Item, Types, Val, Value};

/// A closure of up to six [`HostArgument`]s that returns a [`HostResult`]; see
/// [`EngineBuilder::function`](crate::EngineBuilder::function). All three traits are sealed.
pub trait HostFunction<Parameters>: sealed::HostFunction<Parameters> {}

mod sealed {
    pub trait HostFunction<Parameters> {
        fn into_closure(self) -> super::Closure;
    }
}

/// As many arguments as this are passed without allocating.
const FEW_ARGUMENTS: usize = 6;

type Invocation = dyn Fn(&str, Supply<'_>) -> Result<Result<Item<'static>>, Misfit> + Send + Sync;

/// A closure of the host's, with its types erased.
#[derive(Clone)]
pub struct Closure {
    /// Those that a source gives arguments for.
    parameters: Arc<[Parameter]>,
    /// Is given the function's name, for its errors.
    invoke: Arc<Invocation>,
    may_return_object: bool,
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
            #[allow(unused_mut, unused_variables, reason = "a closure may have no parameters")]
            fn into_closure(self) -> Closure {
                fn call<R, $($kind),*>(function: impl Fn($($kind),*) -> R, $($value: $kind),*) -> R {
                    function($($value),*)
                }
                const { assert!(ParameterRole::rest_is_last(&[$($kind::ROLE),*]), "`Rest` must be the last parameter") };
                Closure::new(&[$($kind::parameter()),*], move |mut supply: Supply<'_>| {
                    Ok::<R, Misfit>(call::<R, $($kind::Borrowed<'_>),*>(&self, $($kind::take(&mut supply)?),*))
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

/// Names a closure's result as an associated type, which the compiler knows to live as long as the closure. An error
/// can then be downcast, although [`HostResult`] does not ask for `'static`.
trait Invoke {
    type Output: HostResult;
    fn invoke(&self, supply: Supply<'_>) -> Result<Self::Output, Misfit>;
}

impl<R: HostResult, F: Fn(Supply<'_>) -> Result<R, Misfit>> Invoke for F {
    type Output = R;

    fn invoke(&self, supply: Supply<'_>) -> Result<R, Misfit> {
        self(supply)
    }
}

impl Closure {
    fn new<C: Invoke + Send + Sync + 'static>(parameters: &[Parameter], closure: C) -> Self {
        Self {
            parameters: parameters.iter().filter(|parameter| parameter.role != ParameterRole::State).copied().collect(),
            may_return_object: C::Output::MAY_BE_OBJECT,
            invoke: Arc::new(move |name, supply| closure.invoke(supply).map(|result| result.into_result(name))),
        }
    }

    pub(crate) fn of<Parameters>(function: impl HostFunction<Parameters>) -> Self {
        function.into_closure()
    }

    /// The least and the most arguments.
    fn arity(&self) -> (usize, usize) {
        let least = self.parameters.iter().rposition(|parameter| parameter.role == ParameterRole::Required);
        let has_rest = self.parameters.last().is_some_and(|last| last.role == ParameterRole::Rest);
        (least.map_or(0, |last| last + 1), if has_rest { usize::MAX } else { self.parameters.len() })
    }

    /// Whether each of `values` has one of the `types` of its parameter.
    fn takes(&self, values: &[Val<'_>], types: fn(&Parameter) -> Types) -> bool {
        let parameters = self.parameters.iter().chain(self.parameters.last().into_iter().cycle());
        values.iter().zip(parameters).all(|(value, parameter)| types(parameter).overlaps(Types::of(value.ty())))
    }

    /// The table entry with this closure's signature.
    fn entry(&self, name: String, body: Body) -> Function {
        Function {
            name: name.into(),
            form: CallForm::Either,
            params: self.parameters.iter().map(|parameter| parameter.takes).collect(),
            arity: self.arity(),
            ..Function::with_body("", &[], Types::DYN, Cost::Fixed(10), body)
        }
    }

    fn into_function(self, name: String) -> Function {
        let closure = self.clone();
        self.entry(
            name,
            Body::Host(Arc::new(move |cx, args| call_first(cx, args, [&closure])?.ok_or_else(|| args.mismatch()))),
        )
    }
}

/// Calls the first of `closures` that the arguments fit, if there is one.
fn call_first<'a, 'c>(
    cx: &mut Context<'a>,
    args: Args<'_, 'a>,
    closures: impl IntoIterator<Item = &'c Closure>,
) -> Result<Option<Val<'a>>> {
    let (name, count) = (&*args.function.name, args.values.len());
    let (mut few, mut many) = ([const { Value::NULL }; FEW_ARGUMENTS], Vec::new());
    let values = few.get_mut(..count).unwrap_or_else(|| {
        many.resize(count, Value::NULL);
        &mut many
    });
    for (value, given) in values.iter_mut().zip(args.values) {
        *value = cx.export(*given)?;
    }
    for closure in closures {
        let outcome = guarded(format_args!("`{name}`"), || (closure.invoke)(name, Supply::new(values, cx.state())));
        // The host's code may take any time, whatever it is charged.
        cx.poll()?;
        match outcome? {
            Ok(result) => return cx.adopt(result?).map(Some),
            Err(Misfit::Argument) => {}
            Err(Misfit::State) => {
                return Err(error!(Value, "`{name}` needs state that this evaluation was not given")
                    .with_help("the host passes it with `Evaluation::state`, in the type that the function takes"));
            }
        }
    }
    Ok(None)
}
