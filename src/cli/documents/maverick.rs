//! Maverick workflows.

use polyexpr::{Dialect, Value};

use super::walk::{Site, Walk, items_of, text_of, values_of};
use crate::files::Node;

impl<'w> Walk<'w> {
    pub(super) fn workflow(&mut self, workflow: &'w Node) {
        let (mut names, mut sources) = (Vec::new(), Vec::new());
        items_of(workflow, "steps").for_each(|step| gather_step(step, &mut names, &mut sources));
        values_of(workflow, "inputs")
            .filter_map(|input| input.get("default"))
            .for_each(|default| gather_templates(default, &mut sources));

        // As a schema, what the file defines lets the type checker find the inputs and steps that it does not.
        let object = |properties: Value| {
            Value::map([
                ("type", Value::from("object")),
                ("properties", properties),
                ("additionalProperties", false.into()),
            ])
        };
        let listing = |names: &[&str]| object(Value::map(names.iter().map(|name| (name, true))));
        let declared = workflow.get("inputs").map_or(&[][..], Node::entries).iter().map(|(name, _)| name.text());
        let inputs: Vec<&str> =
            declared.chain(items_of(workflow, "inputs").map(|input| text_of(input, "name"))).collect();
        let defined = object(Value::map([
            ("inputs", listing(&inputs)),
            ("steps", listing(&names)),
            ("item", true.into()),
            ("index", true.into()),
        ]));
        let with_defined = self.linter.options.clone().schema(defined);
        self.bind(["inputs", "steps", "item", "index"]);
        for (dialect, node) in sources {
            self.add(Site::new(dialect, node, with_defined.clone()));
            self.source(dialect, Some(node));
        }
    }
}

type Sources<'n> = Vec<(Dialect, &'n Node)>;

/// The names of a Maverick step and of those within it, and their expressions.
fn gather_step<'n>(step: &'n Node, names: &mut Vec<&'n str>, sources: &mut Sources<'n>) {
    names.extend(["name", "id"].map(|key| text_of(step, key)).into_iter().filter(|name| !name.is_empty()));
    gather_entries(step, names, sources);
}

/// The entries of a step, or of one of a branch's options.
fn gather_entries<'n>(owner: &'n Node, names: &mut Vec<&'n str>, sources: &mut Sources<'n>) {
    for (key, value) in owner.entries() {
        match key.text() {
            "when" | "for_each" if value.value.as_str().is_some() => sources.push((Dialect::Maverick, value)),
            "steps" if !value.items().is_empty() => {
                value.items().iter().for_each(|step| gather_step(step, names, sources))
            }
            "step" | "on_failure" if !value.entries().is_empty() => gather_step(value, names, sources),
            "options" | "on_failure" if value.items().iter().any(|item| !item.entries().is_empty()) => {
                let gather = if key.text() == "options" { gather_entries } else { gather_step };
                value.items().iter().for_each(|item| gather(item, names, sources));
            }
            "for_each" if value.get("steps").is_some() => gather_entries(value, names, sources),
            _ => gather_templates(value, sources),
        }
    }
}

fn gather_templates<'n>(node: &'n Node, sources: &mut Sources<'n>) {
    if node.text().contains("${{") {
        sources.push((Dialect::MaverickTemplate, node));
    }
    node.values().chain(node.items().iter().map(|item| &**item)).for_each(|inner| gather_templates(inner, sources));
}
