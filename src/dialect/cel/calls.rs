//! Resolves calls. One that cannot work is not refused here: in CEL it fails only when it is run.

use super::ast::Expr;
use super::{Lowerer, macros};
use crate::error::{Error, Result, Span, error};
use crate::ir::Node;
use crate::runtime::{Form, Function};

/// The prefixes of the standard functions' names.
const NAMESPACES: [&str; 4] = ["math", "strings", "base64", "optional"];

impl<'a> Lowerer<'_, 'a> {
    /// The functions whose name may end in `name`. The host's own come first, since they hide the others.
    fn functions(&self, name: &str) -> impl Iterator<Item = &'a Function> + Clone + use<'a> {
        self.cx
            .host_functions
            .plain
            .iter()
            .chain(self.flavour.library.ending_in(name).iter().map(|&function| -> &'a _ { function }))
    }

    fn host_functions(&self) -> impl Iterator<Item = &'a Function> + Clone + use<'a> {
        self.cx.host_functions.plain.iter().chain(self.cx.host_functions.overloads())
    }

    /// A function whose dotted name is `receiver.name`.
    fn in_namespace(&self, receiver: &Expr<'_>, name: &str) -> Option<&'a Function> {
        let prefix = self.source.at(receiver.span);
        let is_it = |function: &&Function| {
            function.name.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('.')) == Some(name)
        };
        self.host_functions()
            .find(is_it)
            .or_else(|| NAMESPACES.contains(&prefix).then(|| self.functions(name).find(is_it))?)
    }

    pub(super) fn call(
        &mut self,
        receiver: Option<&'a Expr<'a>>,
        name: Span,
        args: &'a [&'a Expr<'a>],
        span: Span,
    ) -> Result<Node<'a>> {
        let name = self.source.piece(name);
        if let Some(found) = macros::find(name.text, receiver.map(|receiver| self.source.at(receiver.span)), args.len())
        {
            return (found.expand)(self, &macros::Call { receiver, args, span });
        }
        let namespaced = receiver.and_then(|receiver| self.in_namespace(receiver, name.text));
        let receiver = receiver.filter(|_| namespaced.is_none());
        let (refused, count) = (
            if receiver.is_some() { Form::Global } else { Form::Method },
            args.len() + usize::from(receiver.is_some()),
        );
        let full_name = namespaced.map_or(name.text, |function| &function.name);
        let fits =
            |function: &&Function| function.name == full_name && function.form != refused && function.takes(count);
        let function = self.cx.with_overloads(full_name, count, self.functions(name.text).find(fits));

        let mut operands = self.cx.build.vec(count);
        // A namespace whose function is misspelled is no variable.
        if let Some(receiver) = receiver.filter(|receiver| function.is_some() || !self.is_namespace(receiver)) {
            operands.push(self.lower(receiver)?);
        }
        self.cx.enter_arguments(span)?;
        for arg in args {
            operands.push(self.lower(arg)?);
        }
        Ok(match function {
            Some(function) => self.cx.build.call(function, operands, span),
            None => {
                let error = self.unresolved(namespaced, receiver, name.text, args.len());
                self.cx.build.fail(&error, name.span)
            }
        })
    }

    fn is_namespace(&self, receiver: &Expr<'_>) -> bool {
        let prefix = self.source.at(receiver.span);
        let has_prefix = |function: &Function| function.name.rsplit_once('.').is_some_and(|(space, _)| space == prefix);
        NAMESPACES.contains(&prefix) || self.host_functions().any(has_prefix)
    }

    #[cold]
    fn unresolved(
        &mut self,
        namespaced: Option<&Function>,
        receiver: Option<&Expr<'_>>,
        name: &str,
        given: usize,
    ) -> Error {
        let all = self.host_functions().chain(self.flavour.library.all().map(|function| -> &'a _ { function }));
        match (namespaced.or_else(|| all.clone().find(|function| function.name == name)), receiver) {
            (Some(Function { form: Form::Global, .. }), Some(_)) => {
                error!(Syntax, "`{name}` is not a method").with_help(format!("write `{name}(...)`"))
            }
            (Some(Function { form: Form::Method, .. }), None) => {
                error!(Syntax, "`{name}` is a method").with_help(format!("write `value.{name}(...)`"))
            }
            (Some(function), _) => function.wrong_count(given, receiver.is_some()),
            (None, _) if let Some(known) = macros::named(name) => {
                error!(Syntax, "`{name}` is written `{}`", known.doc.signature)
            }
            (None, _) => {
                let prefix = receiver
                    .filter(|receiver| self.is_namespace(receiver))
                    .map(|receiver| self.source.at(receiver.span));
                let name = prefix.map_or_else(|| name.into(), |prefix| format!("{prefix}.{name}"));
                let known =
                    all.map(|function| &*function.name).chain(macros::docs().map(|doc| -> &'a str { doc.name }));
                self.cx.unknown_function(&name, known)
            }
        }
    }
}
