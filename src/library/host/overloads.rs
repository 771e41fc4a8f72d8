//! The host's functions by name, and the choice among several of one name.

use std::sync::Arc;

use super::{Closure, call_first};
use crate::error::{ErrorKind, Result};
use crate::runtime::{Args, Body, Context, Function};
use crate::value::{Types, Val};

#[derive(Clone, Default)]
pub(crate) struct HostFunctions {
    /// Each hides the built-in functions that it could be mistaken for.
    pub(crate) plain: Vec<Function>,
    /// In the order in which they were added.
    overloads: Vec<(Function, Closure)>,
    pub(crate) may_return_objects: bool,
}

impl HostFunctions {
    pub(crate) fn replace(&mut self, name: String, closure: Closure) {
        self.may_return_objects |= closure.may_return_object;
        self.plain.retain(|earlier| earlier.name != name);
        self.plain.push(closure.into_function(name));
    }

    pub(crate) fn overload(&mut self, name: String, closure: Closure) {
        self.may_return_objects |= closure.may_return_object;
        self.overloads.push((closure.clone().into_function(name), closure));
    }

    /// Each overload as a function of its own, for messages.
    pub(crate) fn overloads(&self) -> impl Iterator<Item = &Function> + Clone {
        self.overloads.iter().map(|(function, _)| function)
    }

    /// The function that serves a call of `name` with `count` arguments, if there are overloads for that. `first` is
    /// what would serve it without them.
    pub(crate) fn overloaded(&self, name: &str, count: usize, first: Option<&Function>) -> Option<Function> {
        let fitting = || self.overloads.iter().filter(|(function, _)| function.name == name && function.takes(count));
        let (model, _) = fitting().next()?;
        let all = || first.into_iter().chain(fitting().map(|(function, _)| function));
        let signatures = all().map(|function| format!("({})", function.parameter_list())).collect::<Vec<_>>();
        let choice = Choice {
            first: first.cloned(),
            overloads: fitting().map(|(_, closure)| closure.clone()).collect(),
            help: format!("it takes {}", signatures.join(" or ")),
        };
        Some(Function {
            params: (0..count)
                .map(|at| all().map(|function| function.param(at)).fold(Types::NONE, Types::or))
                .collect(),
            arity: (count, count),
            body: Body::Host(Arc::new(move |cx, args| choice.call(cx, args))),
            ..model.clone()
        })
    }
}

struct Choice {
    first: Option<Function>,
    overloads: Vec<Closure>,
    help: String,
}

impl Choice {
    fn call<'a>(&self, cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
        let mut refusal = None;
        if let Some(first) = &self.first
            && args.values.iter().enumerate().all(|(at, value)| first.param(at).overlaps(Types::of(value.ty())))
        {
            match first.call(cx, args.values) {
                Err(error) if error.kind() == ErrorKind::Type => refusal = Some(error),
                outcome => return outcome,
            }
        }
        let is_exact = |closure: &&Closure| closure.takes(args.values, |parameter| parameter.exactly);
        let converts =
            |closure: &&Closure| !is_exact(closure) && closure.takes(args.values, |parameter| parameter.takes);
        let candidates = self.overloads.iter().filter(is_exact).chain(self.overloads.iter().filter(converts));
        call_first(cx, args, candidates)?
            .ok_or_else(|| refusal.unwrap_or_else(|| args.mismatch().with_help(&self.help)))
    }
}
