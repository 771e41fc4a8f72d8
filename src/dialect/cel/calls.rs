//! Resolves calls. One that cannot work is not refused here: in CEL it fails only when it is run.

use bumpalo::collections::Vec as ArenaVec;

use super::ast::Expr;
use super::{Lowerer, macros};
use crate::dialect::kubernetes;
use crate::error::{Result, Span};
use crate::ir::Node;
use crate::library::rivals;
use crate::runtime::{Body, Form, Function};

/// Whether a call of this function or macro is instead one of a method of the same last name, if there is such a
/// method: the host's, or that of a variable called like the namespace. Sources rely on those that never give way.
fn gives_way(name: &str) -> bool {
    match name.split_once('.') {
        Some(("math" | "strings" | "base64" | "optional" | "cel", last)) => matches!(last, "sqrt" | "unwrap"),
        Some(_) => true,
        None => matches!(name, "sortBy" | "transformMapEntry"),
    }
}

impl<'a> Lowerer<'_, 'a> {
    /// The functions whose name may end in `name`. The host's own come first, since they hide the others.
    fn functions(&self, name: &str) -> impl Iterator<Item = &'a Function> + Clone + use<'a> {
        let built_in = self.flavour.library.ending_in(name).iter().map(|&function| -> &'a _ { function });
        self.cx.host_functions.plain.iter().chain(built_in)
    }

    pub(super) fn host_functions(&self) -> impl Iterator<Item = &'a Function> + Clone + use<'a> {
        self.cx.host_functions.plain.iter().chain(self.cx.host_functions.overloads())
    }

    /// A function whose dotted name is `prefix.name`.
    fn in_namespace(&self, prefix: &str, name: &str) -> Option<&'a Function> {
        let is_it = |function: &&Function| {
            function.name.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('.')) == Some(name)
        };
        self.host_functions().chain(self.functions(name)).find(is_it)
    }

    /// What serves a call of `full_name`, which ends in `name`, with `count` operands.
    fn resolve(&mut self, full_name: &str, name: &str, count: usize, is_method: bool) -> Option<&'a Function> {
        let refused = if is_method { Form::Global } else { Form::Method };
        let fits =
            |function: &&Function| function.name == full_name && function.form != refused && function.takes(count);
        self.cx.with_overloads(full_name, count, self.functions(name).find(fits))
    }

    pub(super) fn call(
        &mut self,
        receiver: Option<&'a Expr<'a>>,
        name: Span,
        args: &'a [&'a Expr<'a>],
        span: Span,
    ) -> Result<Node<'a>> {
        let (name, prefix) = (self.source.piece(name), receiver.map(|receiver| self.source.at(receiver.span)));
        let call = macros::Call { receiver, args, span };
        if let Some(found) = macros::find(name.text, prefix, args.len())
            && !(gives_way(found.doc.name) && self.resolve(name.text, name.text, args.len() + 1, true).is_some())
        {
            self.warn_if_lacked(found.doc.name, name.span);
            return (found.expand)(self, &call);
        }
        let mut namespaced = prefix.and_then(|prefix| self.in_namespace(prefix, name.text));
        if let (Some(function), Some(variable)) = (namespaced, receiver)
            && !matches!(function.body, Body::Host(_))
            && gives_way(&function.name)
            && let Some(method) = self.resolve(name.text, name.text, args.len() + 1, true)
        {
            match self.resolve(&function.name, name.text, args.len(), false) {
                Some(function) => return self.call_either(method, variable, function, &call),
                None => namespaced = None,
            }
        }
        let receiver = receiver.filter(|_| namespaced.is_none());
        let count = args.len() + usize::from(receiver.is_some());
        let full_name = namespaced.map_or(name.text, |function| &function.name);
        let Some(function) = self.resolve(full_name, name.text, count, receiver.is_some()) else {
            return self.unresolved(namespaced, name, &macros::Call { receiver, ..call });
        };
        self.warn_of_function(function, name.span);
        let operands = self.operands(receiver, &call)?;
        let function = operands.first().map_or(function, |first| function.narrowed(first.ty, count));
        Ok(self.cx.build.call(function, operands, span))
    }

    pub(super) fn operands(
        &mut self,
        receiver: Option<&'a Expr<'a>>,
        call: &macros::Call<'a>,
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

    /// A call such as `regex.replace(a, b, c)`, which may be of a `method` of a `variable`, or of a `function`.
    fn call_either(
        &mut self,
        method: &'a Function,
        variable: &'a Expr<'a>,
        function: &'a Function,
        call: &macros::Call<'a>,
    ) -> Result<Node<'a>> {
        let (build, mut operands) = (self.cx.build, self.operands(None, call)?);
        let fits = |candidate: &Function, first| {
            (first..).zip(&operands).all(|(at, operand)| candidate.param(at).overlaps(operand.ty))
        };
        let (fits_method, fits_function) = (fits(method, 1), fits(function, 0));
        if fits_method && !fits_function {
            operands.insert(0, self.lower(variable)?);
            return Ok(build.call(method, operands, call.span));
        }
        self.warn_of_function(function, variable.span);
        if !fits_method {
            return Ok(build.call(function, operands, call.span));
        }
        operands.insert(0, self.variable_if_any(variable)?);
        let either = self.cx.made_once([method, function], || rivals::either(method, function));
        Ok(build.call(either, operands, call.span))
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
