//! CEL as a Kubernetes cluster reads it. It uses CEL's front end, and this says where the two differ.

pub(super) mod fields;

use super::Lowering;
use super::cel::{self, Flavour};
use crate::error::{Error, Result, error};
use crate::ir::Node;
use crate::library::index;
use crate::value::Val;

pub(super) fn lower<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    let source = cx.expect_text(source)?;
    let flavour = Flavour { library: &index::KUBERNETES, is_kubernetes: true, ..Flavour::plain(cx) };
    cel::expression(cx, source, flavour)
}

/// Whether the parts of a name are those of a type that has literals: `JSONPatch`, `Object` or `Object.spec`.
pub(super) fn has_literals(first: &str, is_alone: bool) -> bool {
    first == "Object" || (first == "JSONPatch" && is_alone)
}

/// The warning for a built-in function or macro that works here, but that a cluster's base environment lacks.
pub(super) fn lacked_by_clusters(name: &str) -> Option<Error> {
    let is_lacked = match name.split_once('.') {
        Some((namespace, _)) => ["math", "base64", "cel", "regex", "json"].contains(&namespace),
        None => name == "isMask",
    };
    is_lacked.then(|| {
        error!(Config, "a cluster does not have `{name}`")
            .with_help("it works here, but Kubernetes refuses the expression")
    })
}
