//! Invariant graphs.

use std::collections::HashMap;

use polyexpr::{Dialect, Options, Value};

use super::scope::{Definition, Group, Others, Scope};
use super::walk::{Site, Walk, items_of, text_of, values_of};
use crate::files::FileNode;

impl<'w> Walk<'w> {
    pub(super) fn vertices(&mut self, owner: &'w FileNode) {
        let listed = owner.get("graph").map_or(&[][..], FileNode::entries);
        let siblings: HashMap<_, _> = listed.iter().map(|(name, _)| (name.text(), &**name)).collect();
        let all = Scope::of(
            listed.iter().map(|(name, _)| Definition::at(Group::Variables, name)).collect(),
            Others::Unsought,
        );
        for vertex in values_of(owner, "graph") {
            if let Some(deps) =
                vertex.get("deps").filter(|deps| deps.value.as_list().is_none() && !deps.value.is_null())
            {
                self.misshapen(deps, "`deps` must be a list");
            } else if let Some(source) =
                vertex.get(if text_of(vertex, "kind") == "switch" { "selector" } else { "params" })
            {
                let deps = || items_of(vertex, "deps").map(FileNode::text);
                self.bind(deps().filter(|name| siblings.contains_key(name)));
                let options = self.options.clone().deps(deps());
                // What is no vertex comes from the caller, and is defined only by being listed.
                let defined =
                    |dep: &'w FileNode| Definition::at(Group::Variables, siblings.get(dep.text()).unwrap_or(&dep));
                let scope = Scope::of(items_of(vertex, "deps").map(defined).collect(), Others::Unsought);
                self.parameters(source, &options, &scope);
                self.add(Site {
                    source: without_artifacts(&source.value),
                    ..Site::new(Dialect::Invariant, source, options)
                });
            }
            self.vertices(vertex);
            for dep in items_of(vertex, "deps") {
                let part = Site::new(Dialect::InvariantCel, dep, self.options.clone());
                self.outline.parts.push(Site { scope: Some(all.clone()), is_name: true, ..part });
            }
        }
    }

    /// Lists the strings of a parameter tree that read dependencies.
    fn parameters(&mut self, tree: &'w FileNode, options: &Options, scope: &Scope<'w>) {
        let part = |dialect, node| Site { scope: Some(scope.clone()), ..Site::new(dialect, node, options.clone()) };
        let marker = if let [(key, argument)] = tree.entries() { Some((key.text(), &**argument)) } else { None };
        match marker {
            Some(("$cel", source)) => self.outline.parts.push(part(Dialect::InvariantCel, source)),
            Some(("$ref", name)) => {
                self.outline.parts.push(Site { is_name: true, ..part(Dialect::InvariantCel, name) })
            }
            Some(("$literal" | "$decimal" | "$icacheable" | "$subgraph", _)) => {}
            _ if tree.text().contains("${") => self.outline.parts.push(part(Dialect::Invariant, tree)),
            _ => {
                let inner = tree.values().chain(tree.items().iter().map(|item| &**item));
                inner.for_each(|inner| self.parameters(inner, options, scope));
            }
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
