//! YAMLGraph graphs.

use polyexpr::Dialect;

use super::walk::{Walk, items_of, text_of, values_of};
use crate::files::Node;

impl<'w> Walk<'w> {
    pub(super) fn graph(&mut self, graph: &'w Node) {
        for node in values_of(graph, "nodes") {
            self.graph_node(node);
        }
        for edge in items_of(graph, "edges") {
            self.source(
                Dialect::YamlGraphCondition,
                edge.get("condition").filter(|condition| !condition.value.is_null()),
            );
        }
    }

    fn graph_node(&mut self, node: &'w Node) {
        self.source(Dialect::YamlGraphVariables, node.get("variables"));
        for value in ["variables", "output", "args"].into_iter().flat_map(|key| values_of(node, key)) {
            if matches!(value.entries(), [(key, inner)] if key.text().starts_with("state.") && inner.value.is_null()) {
                self.misshapen(value, "without quotes, YAML reads `{state...}` as a map; put it in quotes");
            }
        }
        match text_of(node, "type") {
            "passthrough" => {
                values_of(node, "output").for_each(|value| self.source(Dialect::YamlGraphValue, Some(value)))
            }
            "tool_call" => {
                let inner = values_of(node, "args").filter(|_| self.linter.is_upstream);
                for value in node.get("tool").into_iter().chain(node.get("args")).chain(inner.collect::<Vec<_>>()) {
                    self.source(Dialect::YamlGraphValue, Some(value));
                }
            }
            "map" => {
                self.source(Dialect::YamlGraphPath, node.get("over"));
                let outer = self.options.clone();
                self.bind([text_of(node, "as")]);
                node.get("node").into_iter().for_each(|inner| self.graph_node(inner));
                self.options = outer;
            }
            _ => {}
        }
    }
}
