//! Agent Format definitions. The library checks one as a whole; its parts are listed for an editor.

use std::collections::HashMap;
use std::rc::Rc;

use polyexpr::{Dialect, Value};

use super::scope::{Absence, Definition, Group, Others, Scope};
use super::walk::{Site, Walk, items_of, text_of, values_of};
use crate::files::FileNode;
use crate::files::schema::under_name;

/// The keys of a policy's `config` that list its steps. Only those under the first run one after another.
const LISTS: [&str; 3] = ["steps", "agents", "routes"];

/// The paths of a condition, which is a group or a list of groups.
fn condition_paths<'n>(owner: &'n FileNode, key: &str) -> impl Iterator<Item = &'n FileNode> + use<'n> {
    let matchers = owner.get(key).into_iter().chain(items_of(owner, key)).filter_map(|group| group.get("args_match"));
    // Until its colon is typed, the first key is a value.
    matchers.flat_map(|matchers| matchers.entries().iter().map(|(path, _)| &**path).chain([matchers]))
}

impl<'w> Walk<'w> {
    pub(super) fn agent(&mut self, document: &'w FileNode) {
        self.add(Site::new(Dialect::AgentPolicy, document, self.options.clone()));
        let Some(config) = document.get("execution_policy").and_then(|policy| policy.get("config")) else { return };
        let agents = document.get("action_space").into_iter().flat_map(|space| items_of(space, "local_agents"));
        let aliases: Vec<_> = agents.filter_map(|agent| agent.get("alias")).collect();
        let defined = || aliases.iter().map(|alias| Definition::at(Group::Variables, alias));

        let mut first_runs = HashMap::new();
        for (at, step) in items_of(config, LISTS[0]).enumerate() {
            first_runs.entry(text_of(step, "agent")).or_insert(at);
        }
        let runs: Rc<[_]> = aliases.iter().map(|alias| first_runs.get(alias.text()).copied()).collect();
        let sources: Rc<[_]> = defined().chain([Definition::built_in("parent")]).collect();
        let after = |steps: usize| {
            let runs = runs.clone();
            let absence = move |at: usize| runs.get(at)?.is_none_or(|run| run >= steps).then_some(Absence::Later);
            Scope { absence: Rc::new(absence), ..Scope::of(sources.clone(), Others::Unsought) }
        };

        let input = document.value.get("interface").and_then(|interface| interface.get("input"));
        let schema = under_name(&under_name(input.unwrap_or(&Value::NULL), "input"), "parent");
        let (options, all) =
            (self.options.clone().schema(schema).batch(true), Scope::of(defined().collect(), Others::Unsought));
        let part = |node, scope: &Scope<'w>| Site {
            scope: Some(scope.clone()),
            ..Site::new(Dialect::AgentPath, node, options.clone())
        };
        let steps = LISTS.into_iter().flat_map(|key| items_of(config, key).enumerate());
        let mut named = vec![config.get("default_agent"), config.get("output_from")];
        named.push(config.get("output_from").and_then(|choice| choice.get("agent")));
        // A batch policy's `config` is its one step.
        for (at, step) in steps.chain([(0, config)]) {
            let (paths, scope) = (values_of(step, "input_mapping").chain(condition_paths(step, "when")), after(at));
            self.outline.parts.extend(paths.map(|path| part(path, &scope)));
            named.push(step.get("agent"));
        }
        self.outline.parts.extend(condition_paths(config, "exit_condition").map(|path| part(path, &after(usize::MAX))));
        self.outline.parts.extend(named.into_iter().flatten().map(|alias| Site { is_name: true, ..part(alias, &all) }));
    }
}
