//! Which functions each dialect has, for manuals, editors and hints.

use super::{Dialect, cel};
use crate::library::{Library, index};
use crate::runtime::Function;

/// The documentation of a built-in function or macro; see [`Dialect::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FunctionDoc {
    /// The name, with its namespace if it has one: `split`, `math.abs`. Several functions may share it.
    pub name: &'static str,
    /// How a call is written, with what is optional in brackets: `s.split(separator[, n])`.
    pub signature: &'static str,
    /// What it gives, in one line of Markdown.
    pub summary: &'static str,
}

impl Dialect {
    /// The built-in functions and macros that a source can call.
    ///
    /// ```
    /// let trim = polyexpr::Dialect::Cel.functions().into_iter().find(|function| function.name == "trim").unwrap();
    /// assert_eq!(trim.signature, "s.trim()");
    /// ```
    #[must_use]
    pub fn functions(self) -> Vec<FunctionDoc> {
        let mut docs: Vec<_> = cel::macro_docs().filter(|_| self.has_macros()).collect();
        let entries = self.library().into_iter().flat_map(Library::all);
        for function in entries
            .flat_map(|entry| if entry.variants.is_empty() { std::slice::from_ref(entry) } else { entry.variants })
        {
            // An entry hides the later ones that are written as it is.
            if docs.iter().all(|earlier| earlier.signature != function.signature) {
                docs.push(FunctionDoc {
                    name: &function.name,
                    signature: function.signature,
                    summary: function.summary,
                });
            }
        }
        docs
    }

    fn library(self) -> Option<&'static Library> {
        match self {
            Self::Cel => Some(&index::CEL),
            Self::CelKubernetes => Some(&index::KUBERNETES),
            Self::Invariant | Self::InvariantCel => Some(&index::INVARIANT),
            Self::Htx | Self::HtxPage | Self::HtxFile => Some(&index::TEMPLATE),
            _ => None,
        }
    }

    fn has_macros(self) -> bool {
        matches!(self, Self::Cel | Self::CelKubernetes | Self::Invariant | Self::InvariantCel)
    }
}

/// The hint for a call of `name` that `fits` no function here, if it fits one of another dialect.
pub(super) fn found_elsewhere(name: &str, fits: impl Fn(&Function) -> bool) -> Option<String> {
    let has_it = |dialect: &Dialect| {
        let is_macro = dialect.has_macros() && cel::macro_docs().any(|doc| doc.name == name);
        is_macro || dialect.library().is_some_and(|library| library.named(name).any(&fits))
    };
    // The others have all of `cel`.
    let candidates = match has_it(&Dialect::Cel) {
        true => &[Dialect::Cel][..],
        false => &[Dialect::CelKubernetes, Dialect::InvariantCel, Dialect::Htx],
    };
    let names: Vec<_> = candidates.iter().copied().filter(has_it).map(|dialect| format!("`{dialect}`")).collect();
    (!names.is_empty()).then(|| format!("`{name}` is a function of the dialect {}", names.join(" and of ")))
}
