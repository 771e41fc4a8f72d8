//! Chooses at run time between a function in a namespace, and a method of a variable that is called like that.

use std::sync::Arc;

use super::standard::patterns::unprepared;
use crate::error::Result;
use crate::runtime::{Args, Body, Context, Cost, Function};
use crate::value::{Types, Val};

/// Takes the variable as an optional, and then the arguments. The method wins where it can take them all.
pub(crate) fn either(method: &Function, function: &Function) -> Function {
    let (name, result) = (function.name.clone(), method.result.or(function.result));
    let prepares = function.prepares.map(|(at, prepare)| (at + 1, prepare));
    let rivals = (method.clone(), function.clone());
    let body = Body::Host(Arc::new(move |cx, args| call(cx, args, &rivals)));
    Function { name, prepares, ..Function::with_body("", &[Types::DYN], result, Cost::Fixed(4), body).variadic() }
}

fn call<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, (method, function): &(Function, Function)) -> Result<Val<'a>> {
    let rest = args.values.get(1..).unwrap_or_default();
    if let Some(variable) = args.get(0).as_optional().flatten() {
        let values: Vec<_> = [variable].into_iter().chain(rest.iter().copied().map(unprepared)).collect();
        if values.iter().enumerate().all(|(at, value)| method.param(at).overlaps(Types::of(value.ty()))) {
            return method.call(cx, &values);
        }
    }
    function.call(cx, rest)
}
