//! Invariant graphs.

use polyexpr::{Dialect, Value};

use super::walk::{Site, Walk, items_of, text_of, values_of};
use crate::files::Node;

impl<'w> Walk<'w> {
    pub(super) fn vertices(&mut self, owner: &'w Node) {
        for vertex in values_of(owner, "graph") {
            if let Some(deps) =
                vertex.get("deps").filter(|deps| deps.value.as_list().is_none() && !deps.value.is_null())
            {
                self.misshapen(deps, "`deps` must be a list");
            } else if let Some(source) =
                vertex.get(if text_of(vertex, "kind") == "switch" { "selector" } else { "params" })
            {
                let deps = || items_of(vertex, "deps").map(Node::text);
                self.bind(
                    deps().filter(|name| owner.value.get("graph").is_some_and(|graph| graph.get(name).is_some())),
                );
                let options = self.options.clone().deps(deps());
                self.add(Site {
                    source: without_artifacts(&source.value),
                    ..Site::new(Dialect::Invariant, source, options)
                });
            }
            self.vertices(vertex);
        }
    }
}

/// A parameter tree with null in place of the artifacts and subgraphs in it, which hold no expressions.
fn without_artifacts(tree: &Value) -> Value {
    match (tree.as_list(), tree.entries()) {
        (Some(items), _) => Value::list(items.iter().map(without_artifacts)),
        (_, Some(entries)) if entries.len() == 1 && tree.get("$icacheable").or(tree.get("$subgraph")).is_some() => {
            Value::NULL
        }
        (_, Some(entries)) => {
            Value::map(entries.map(|(key, value)| (key.as_str().unwrap_or_default(), without_artifacts(value))))
        }
        _ => tree.clone(),
    }
}
