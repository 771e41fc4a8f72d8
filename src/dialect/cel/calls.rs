//! Resolves calls. One that cannot work is not refused here: in CEL it fails only when it is run.

use bumpalo::collections::Vec as ArenaVec;

use super::CelLowerer;
use super::ast::{CelExpr, CelKind};
use super::macros::{self, Call, Macro};
use crate::dialect::kubernetes;
use crate::dialect::lowering::Text;
use crate::error::{Result, Span};
use crate::ir::Node;
use crate::library::rivals;
use crate::runtime::{Body, CallForm, Function};

/// What a call names.
enum Target<'a> {
    Macro(&'static Macro),
    Function(&'a Function),
    Either(Rivals<'a>),
    /// With the function of that dotted name, if it takes another number of arguments.
    Nothing {
        namespaced: Option<&'a Function>,
    },
}

/// A call such as `regex.replace(a, b, c)` may be of a `method` of a `variable`, or of a `function`.
struct Rivals<'a> {
    variable: &'a CelExpr<'a>,
    method: &'a Function,
    function: &'a Function,
}

/// Whether a call of this function or macro is instead one of a method of the same last name, if there is such a
/// method: the host's, or that of a variable called like the namespace. Sources rely on those that never give way.
fn gives_way(name: &str) -> bool {
    match name.split_once('.') {
        Some(("math" | "strings" | "base64" | "optional" | "cel", last)) => matches!(last, "sqrt" | "unwrap"),
        Some(_) => true,
        None => matches!(name, "sortBy" | "transformMapEntry"),
    }
}

impl<'a> CelLowerer<'_, 'a> {
    /// The functions whose name may end in `name`. The host's own come first, since they hide the others.
    fn functions(&self, name: &str) -> impl Iterator<Item = &'a Function> + Clone + use<'a> {
        let built_in: &'a [&'a Function] = self.flavour.library.ending_in(name);
        self.cx.host_functions.plain.iter().chain(built_in.iter().copied())
    }

    pub(super) fn host_functions(&self) -> impl Iterator<Item = &'a Function> + Clone + use<'a> {
        self.cx.host_functions.plain.iter().chain(self.cx.host_functions.overloads())
    }

    /// A function whose dotted name is `receiver.name`.
    fn in_namespace(&self, receiver: &CelExpr<'_>, name: &str) -> Option<&'a Function> {
        let prefix = self.source.at(receiver.span);
        let is_it = |function: &&Function| {
            function.name.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('.')) == Some(name)
        };
        // A built-in namespace is one word.
        let built_in = || matches!(receiver.kind, CelKind::Name { .. }).then(|| self.functions(name).find(is_it))?;
        self.host_functions().find(is_it).or_else(built_in)
    }

    /// What serves a call of `full_name`, which ends in `name`, with `count` operands.
    fn resolve(&mut self, full_name: &str, name: &str, count: usize, is_method: bool) -> Option<&'a Function> {
        let refused = if is_method { CallForm::Global } else { CallForm::Method };
        let fits =
            |function: &&Function| function.name == full_name && function.form != refused && function.takes(count);
        self.cx.with_overloads(full_name, count, self.functions(name).find(fits))
    }

    pub(super) fn call(
        &mut self,
        receiver: Option<&'a CelExpr<'a>>,
        name: Span,
        args: &'a [&'a CelExpr<'a>],
        span: Span,
    ) -> Result<Node<'a>> {
        let mut call = Call { receiver, args, span };
        match self.target(self.source.piece(name), &mut call) {
            Target::Macro(found) => (found.expand)(self, &call),
            Target::Function(function) => self.operands(call.receiver, &call).map(|operands| {
                let function = operands.first().map_or(function, |first| function.narrowed(first.ty, operands.len()));
                self.cx.build.call(function, operands, span)
            }),
            Target::Either(rivals) => {
                self.operands(None, &call).and_then(|operands| self.either(rivals, operands, span))
            }
            Target::Nothing { namespaced } => self.unresolved(namespaced, self.source.piece(name), &call),
        }
    }

    /// Takes the receiver out of `call` if it is a namespace. It lowers nothing, so its frame is not part of the recursion.
    fn target(&mut self, name: Text<'a>, call: &mut Call<'a>) -> Target<'a> {
        let (prefix, count) = (call.receiver.map(|receiver| self.source.at(receiver.span)), call.args.len());
        if let Some(found) = macros::find(name.text, prefix, count)
            && !(gives_way(found.doc.name) && self.resolve(name.text, name.text, count + 1, true).is_some())
        {
            self.warn_if_lacked(found.doc.name, name.span);
            return Target::Macro(found);
        }
        let mut namespaced = call.receiver.and_then(|receiver| self.in_namespace(receiver, name.text));
        if let (Some(function), Some(variable)) = (namespaced, call.receiver)
            && !matches!(function.body, Body::Host(_))
            && gives_way(&function.name)
            && let Some(method) = self.resolve(name.text, name.text, count + 1, true)
        {
            match self.resolve(&function.name, name.text, count, false) {
                Some(function) => return Target::Either(Rivals { variable, method, function }),
                None => namespaced = None,
            }
        }
        call.receiver = call.receiver.filter(|_| namespaced.is_none());
        let (full_name, is_method) = (namespaced.map_or(name.text, |function| &function.name), call.receiver.is_some());
        self.resolve(full_name, name.text, count + usize::from(is_method), is_method)
            .inspect(|function| self.warn_of_function(function, name.span))
            .map_or(Target::Nothing { namespaced }, Target::Function)
    }

    pub(super) fn operands(
        &mut self,
        receiver: Option<&'a CelExpr<'a>>,
        call: &Call<'a>,
    ) -> Result<ArenaVec<'a, Node<'a>>> {
        let mut operands = self.cx.build.vec(call.args.len() + usize::from(receiver.is_some()));
        if let Some(receiver) = receiver {
            operands.push(self.lower(receiver)?);
        }
        self.cx.enter_arguments(call.span)?;
        for arg in call.args {
            operands.push(self.lower(arg)?);
        }
        Ok(operands)
    }

    /// The types of the `operands` choose between the rivals if they can, and otherwise the run does.
    fn either(&mut self, rivals: Rivals<'a>, mut operands: ArenaVec<'a, Node<'a>>, span: Span) -> Result<Node<'a>> {
        let (build, Rivals { variable, method, function }) = (self.cx.build, rivals);
        let fits = |candidate: &Function, first| {
            (first..).zip(&operands).all(|(at, operand)| candidate.param(at).overlaps(operand.ty))
        };
        let (fits_method, fits_function) = (fits(method, 1), fits(function, 0));
        if fits_method && !fits_function {
            operands.insert(0, self.lower(variable)?);
            return Ok(build.call(method, operands, span));
        }
        self.warn_of_function(function, variable.span);
        if !fits_method {
            return Ok(build.call(function, operands, span));
        }
        operands.insert(0, self.variable_if_any(variable)?);
        let either = self.cx.made_once([method, function], || rivals::either(method, function));
        Ok(build.call(either, operands, span))
    }

    fn warn_of_function(&mut self, function: &Function, span: Span) {
        if !matches!(function.body, Body::Host(_)) {
            self.warn_if_lacked(&function.name, span);
        }
    }

    fn warn_if_lacked(&mut self, name: &str, span: Span) {
        if self.flavour.is_kubernetes
            && self.cx.settings.upstream
            && let Some(warning) = kubernetes::lacked_by_clusters(name)
        {
            self.cx.warn(warning, span);
        }
    }
}
