//! Says why a call fits no function.

use super::CelLowerer;
use super::ast::{CelExpr, CelKind};
use super::macros::{self, Call};
use crate::dialect::functions::found_elsewhere;
use crate::dialect::lowering::Text;
use crate::error::{Advice, Error, Result, error};
use crate::ir::{Node, Op};
use crate::library::index;
use crate::runtime::operators::lookup::MEAN_SIZE;
use crate::runtime::{CallForm, Function};

/// The prefixes that are taken for namespaces even before a name that they lack. `ip` is far more often a variable.
const NAMESPACES: [&str; 10] =
    ["math", "strings", "base64", "optional", "lists", "sets", "regex", "json", "format", "jsonpatch"];

impl<'a> CelLowerer<'_, 'a> {
    /// The node that fails for such a call. `namespaced` is the function that it names, with another count.
    #[cold]
    pub(super) fn unresolved(
        &mut self,
        namespaced: Option<&Function>,
        name: Text<'a>,
        call: &Call<'a>,
    ) -> Result<Node<'a>> {
        let namespace = call.receiver.and_then(|receiver| self.namespace(receiver, name.text, call.args.len()));
        let operands = self.operands(call.receiver.filter(|_| namespace.is_none()), call)?;
        let (build, error) = (self.cx.build, self.complaint(namespaced, namespace, name.text, call));
        let failure = build.fail(&error, name.span);
        // The operands are never run, but a check is to find the faults in them too.
        Ok(match self.cx.is_linting {
            true => {
                build.node(Op::Let(self.cx.slots(1)), [build.nary(Op::List, operands, call.span), failure], call.span)
            }
            false => failure,
        })
    }

    /// The receiver's text, if it is meant as a namespace and not as a variable.
    fn namespace(&self, receiver: &CelExpr<'_>, name: &str, count: usize) -> Option<&'a str> {
        let prefix = self.source.at(receiver.span);
        let has_prefix = |function: &Function| function.name.rsplit_once('.').is_some_and(|(space, _)| space == prefix);
        let is_method = || {
            index::KUBERNETES.named(name).any(|function| function.form != CallForm::Global && function.takes(count + 1))
        };
        let is_built_in = matches!(receiver.kind, CelKind::Name { .. })
            && NAMESPACES.contains(&prefix)
            && self.binding_of(prefix).is_none()
            && !is_method();
        (is_built_in || self.host_functions().any(has_prefix)).then_some(prefix)
    }

    fn complaint(
        &mut self,
        namespaced: Option<&Function>,
        namespace: Option<&str>,
        name: &str,
        call: &Call<'_>,
    ) -> Error {
        let (library, is_method) = (self.flavour.library, call.receiver.is_some());
        let has_form =
            |function: &Function| function.form != if is_method { CallForm::Global } else { CallForm::Method };
        let built_in = library.named(name).map(|function| -> &'a _ { function });
        let named = self.host_functions().filter(|function| function.name == name).chain(built_in);
        match namespaced.or_else(|| named.min_by_key(|function| !has_form(function))) {
            Some(function) if namespaced.is_some() || has_form(function) => {
                function.wrong_count(call.args.len(), is_method)
            }
            Some(_) => {
                let (problem, form) = if is_method { ("is not a method", "") } else { ("is a method", "value.") };
                let fits = |function: &Function| {
                    has_form(function) && function.takes(call.args.len() + usize::from(is_method))
                };
                let elsewhere = found_elsewhere(name, fits).map(|hint| format!("; called this way, {hint}"));
                error!(Syntax, "`{name}` {problem}")
                    .with_help(format!("write `{form}{name}(...)`{}", elsewhere.unwrap_or_default()))
            }
            None if let Some(known) = macros::named(name) => {
                error!(Syntax, "`{name}` is written `{}`", known.doc.signature)
            }
            None => {
                let name = namespace.map_or_else(|| name.into(), |prefix| format!("{prefix}.{name}"));
                let functions = self.host_functions().chain(library.all().map(|function| -> &'a _ { function }));
                let known =
                    functions.map(|function| &*function.name).chain(macros::docs().map(|doc| -> &'a str { doc.name }));
                let by_size = MEAN_SIZE
                    .contains(&&*name)
                    .then(|| Advice::from("for a length, write `size(...)`").renaming(&name, "size"));
                self.cx.unknown_function(&name, known).with_optional_help(by_size)
            }
        }
    }
}
