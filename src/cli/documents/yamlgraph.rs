//! YAMLGraph graphs.

use std::rc::Rc;

use polyexpr::{Dialect, Error, ErrorKind};

use super::Finding;
use super::finding::Fix;
use super::scope::{Definition, Group, Others, Scope};
use super::walk::{Site, Walk, items_of, strings_in, text_of, values_of};
use crate::files::{Edit, FileNode};

const OPENER: &str = "{state.";
/// The keys of every state.
const BUILT_IN: &str = "input topic style word_count message thread_id current_step error errors messages started_at \
    completed_at _loop_counts _loop_limit_reached _agent_iterations _agent_limit_reached";
const BUILT_IN_WITH_MAP: [&str; 3] = ["_map_accounting", "_map_open", "_map_verdict"];
/// The keys of a node whose text is in another language, or is for people.
const NOT_OURS: [&str; 3] = ["message", "guards", "description"];
/// Each takes a search of its node.
const MOST_NAMED_PLACES: usize = 100;

fn keys_of<'n>(owner: &'n FileNode, key: &str) -> impl Iterator<Item = Definition<'n>> + use<'n> {
    owner.get(key).map_or(&[][..], FileNode::entries).iter().map(|(key, _)| Definition::at(Group::Variables, key))
}

/// The keys that the state of `graph` has.
fn state_of(graph: &FileNode, others: Others) -> Scope<'_> {
    let declared = keys_of(graph, "state").zip(values_of(graph, "state")).map(|(key, about)| key.declared(about));
    let mut keys: Vec<_> = declared.chain(keys_of(graph, "data_files")).collect();
    values_of(graph, "nodes").for_each(|node| add_written(node, &mut keys));
    keys.extend(BUILT_IN.split_whitespace().map(Definition::built_in));
    Scope::of(keys.into(), others)
}

fn add_written<'n>(node: &'n FileNode, keys: &mut Vec<Definition<'n>>) {
    let named = |key: &str| node.get(key).map(|name| Definition::at(Group::Variables, name));
    keys.extend(named("state_key"));
    match text_of(node, "type") {
        "passthrough" => keys.extend(keys_of(node, "output")),
        "map" => {
            let by_default =
                |collect: Definition<'n>| Definition { name: format!("{}_failures", collect.name).into(), ..collect };
            let failures = named("failures").or_else(|| named("collect").map(by_default));
            keys.extend([named("as"), named("collect"), failures].into_iter().flatten());
            keys.extend(BUILT_IN_WITH_MAP.map(Definition::built_in));
            node.get("node").into_iter().for_each(|inner| add_written(inner, keys));
        }
        _ => {}
    }
}

/// The way from `outer` to `wanted`, as in `.days[0].place`.
fn place_in(outer: &FileNode, wanted: &FileNode) -> Option<String> {
    let in_entry = |(key, value): &(Rc<FileNode>, Rc<FileNode>)| {
        place_in(value, wanted).map(|rest| format!(".{:.64}{rest}", key.text()))
    };
    let in_item = |(at, item): (usize, &Rc<FileNode>)| place_in(item, wanted).map(|rest| format!("[{at}]{rest}"));
    (std::ptr::eq(outer, wanted).then(String::new))
        .or_else(|| outer.entries().iter().find_map(in_entry))
        .or_else(|| outer.items().iter().enumerate().find_map(in_item))
}

impl<'w> Walk<'w> {
    pub(super) fn graph(&mut self, graph: &'w FileNode) {
        // A schema says what the state is.
        let state = state_of(graph, if self.linter.schema.is_some() { Others::Unsought } else { Others::Doubted });
        for node in values_of(graph, "nodes") {
            let earlier = self.outline.doubts.len();
            self.graph_node(node, &state);
            for (text, _, warning) in self.outline.doubts.iter_mut().skip(earlier).take(MOST_NAMED_PLACES) {
                let place = place_in(node, text).unwrap_or_default();
                let message = format!("{}: {}", place.trim_start_matches('.'), warning.message());
                *warning = warning.clone().with_message(message);
            }
        }
        let conditions = items_of(graph, "edges").filter_map(|edge| edge.get("condition"));
        for condition in conditions.filter(|condition| !condition.value.is_null()) {
            self.reading(&state, Dialect::YamlGraphCondition, condition);
        }
    }

    fn reading(&mut self, state: &Scope<'w>, dialect: Dialect, node: &'w FileNode) {
        self.add(Site { scope: Some(state.clone()), ..Site::new(dialect, node, self.options.clone()) });
    }

    fn graph_node(&mut self, node: &'w FileNode, state: &Scope<'w>) {
        let (kind, is_upstream) = (text_of(node, "type"), self.linter.is_upstream);
        for (key, value) in node.entries() {
            match (kind, key.text()) {
                (_, "variables") => {
                    self.reading(state, Dialect::YamlGraphVariables, value);
                    for inner in value.values() {
                        let part = Site::new(Dialect::YamlGraphValue, inner, self.options.clone());
                        self.outline.parts.push(Site { scope: Some(state.clone()), ..part });
                        self.within_value(inner);
                    }
                }
                ("passthrough", "output") if !value.entries().is_empty() => {
                    value.values().for_each(|inner| self.value(state, inner))
                }
                ("tool_call", "args") if is_upstream && !value.entries().is_empty() => {
                    self.refuse_unquoted(value);
                    value.values().for_each(|inner| self.value(state, inner))
                }
                ("tool_call", "args") if !value.entries().is_empty() => {
                    self.refuse_unquoted(value);
                    value.values().for_each(|inner| self.refuse_unquoted(inner));
                    self.never_filled(
                        value,
                        "YAMLGraph 0.6.5 fills in the entries of `args`; to follow it, add `--upstream`",
                    );
                }
                ("tool_call", "tool" | "args") => self.value(state, value),
                ("map", "over") => {
                    self.refuse_unquoted(value);
                    self.reading(state, Dialect::YamlGraphPath, value);
                }
                ("map", "node") => {
                    let outer = self.options.clone();
                    self.bind([text_of(node, "as")]);
                    self.graph_node(value, state);
                    self.options = outer;
                }
                (_, "model" | "provider") if is_upstream => self.lone_placeholder(state, value),
                (_, "model" | "provider") => self.never_filled(
                    value,
                    "YAMLGraph 0.6.5 fills in a lone placeholder here; to follow it, add `--upstream`",
                ),
                (_, other) if NOT_OURS.contains(&other) => {}
                (_, other) => {
                    value
                        .values()
                        .filter(|_| matches!(other, "output" | "args"))
                        .for_each(|inner| self.refuse_unquoted(inner));
                    self.never_filled(value, &format!("`{other:.64}` holds no expression in a node of this type"));
                }
            }
        }
    }

    fn value(&mut self, state: &Scope<'w>, node: &'w FileNode) {
        self.reading(state, Dialect::YamlGraphValue, node);
        self.within_value(node);
    }

    fn within_value(&mut self, node: &'w FileNode) {
        self.refuse_unquoted(node);
        if node.value.as_str().is_none() {
            self.never_filled(node, "lists and maps are passed on as they are; give the value an entry of its own");
        }
    }

    fn refuse_unquoted(&mut self, value: &FileNode) {
        if let [(key, inner)] = value.entries()
            && key.text().starts_with("state.")
            && inner.value.is_null()
        {
            let error =
                Error::new(ErrorKind::Config, "without quotes, YAML reads `{state...}` as a map; put it in quotes");
            let meant = serde_json::Value::from(format!("{{{}}}", key.text())).to_string();
            let fix = Fix { edits: vec![Edit { span: value.span.clone(), text: meant.clone() }], meant };
            // A map in a block starts at its key, and has no braces to quote.
            let fixes = (value.span.start < key.span.start).then_some(fix).into_iter().collect();
            self.outline.flaws.push(Finding { error, span: value.span.clone(), fixes });
        }
    }

    fn lone_placeholder(&mut self, state: &Scope<'w>, node: &'w FileNode) {
        let text = node.text();
        if text.starts_with(OPENER)
            && text.ends_with('}')
            && self.linter.engine.compile(Dialect::YamlGraphPath, text).is_ok()
        {
            self.reading(state, Dialect::YamlGraphValue, node);
        } else {
            self.doubt_placeholder(node, "only one lone placeholder is, as in `{state.model}`");
        }
    }

    /// Doubts each string in `node` that would read the state if it stood elsewhere.
    fn never_filled(&mut self, node: &'w FileNode, help: &str) {
        let (engine, filling) = (&self.linter.engine, polyexpr::Options::new().upstream(true));
        let reads_state = |text: &&FileNode| {
            let program = engine.compile_with(Dialect::YamlGraphValue, text.text(), &filling);
            program.is_ok_and(|program| program.reads().fields().len() > 0)
        };
        let candidates = strings_in(node).into_iter().filter(|text| text.text().contains(OPENER));
        candidates.filter(reads_state).for_each(|text| self.doubt_placeholder(text, help));
    }

    fn doubt_placeholder(&mut self, node: &'w FileNode, help: &str) {
        let Some(start) = node.text().find(OPENER) else { return };
        let rest = &node.text()[start..];
        let placeholder = rest.split_inclusive('}').next().unwrap_or(rest).lines().next().unwrap_or(rest);
        let warning = Error::new(ErrorKind::Config, format!("`{placeholder:.64}` is never filled in here"));
        self.outline.doubts.push((node, start..start + placeholder.len(), warning.with_help(help).into_warning()));
    }
}
