//! Maverick workflows.

use std::ops::Range;
use std::rc::Rc;

use polyexpr::{Dialect, Type};

use super::scope::{Absence, Definition, Group, Others, Scope};
use super::walk::{Site, Walk, items_of, strings_in, text_of, values_of};
use crate::files::FileNode;

const INPUTS: Group = Group::Within("inputs");
const STEPS: Group = Group::Within("steps");
const STEP_TYPES: [&str; 9] =
    ["python", "agent", "generate", "validate", "subworkflow", "branch", "parallel", "loop", "checkpoint"];
/// What a step starts with in Azure Pipelines, GitHub Actions and their like.
const FOREIGN_KEYS: [&str; 9] = ["script", "task", "bash", "pwsh", "powershell", "checkout", "template", "uses", "run"];

/// Whether a document with a list of `steps`, as many systems have, is one of Maverick's.
pub(super) fn is_own(document: &FileNode) -> bool {
    let steps = || items_of(document, "steps");
    let reads_own =
        |text: &FileNode| ["inputs.", "steps.", "${{ item", "${{ index"].iter().any(|root| text.text().contains(root));
    let is_source = |step: &FileNode| {
        ["when", "for_each", "until"].iter().filter_map(|key| step.get(key)).any(reads_own)
            || strings_in(step).into_iter().any(|text| text.text().contains("${{") && reads_own(text))
    };
    steps().any(|step| STEP_TYPES.contains(&text_of(step, "type")) && step.get("name").or(step.get("id")).is_some())
        || (!steps().any(|step| FOREIGN_KEYS.iter().any(|key| step.get(key).is_some())) && steps().any(is_source))
}

/// Whether a line of a file that does not parse starts a step of another system.
pub(super) fn starts_foreign_step(line: &str) -> bool {
    let key = line.trim_start().strip_prefix("- ").and_then(|step| step.split_once(':'));
    key.is_some_and(|(key, _)| FOREIGN_KEYS.contains(&key))
}

/// Whether `alternatives`, such as `inputs.a or inputs.b`, are all inputs that `workflow` declares to be booleans.
pub(super) fn are_flags(alternatives: &str, workflow: &FileNode) -> bool {
    let declared = |word: &str| workflow.get("inputs")?.get(word.strip_prefix("inputs.")?);
    let is_flag = |word: &str| declared(word).is_some_and(|input| text_of(input, "type") == "boolean");
    alternatives.split_whitespace().all(|word| word == "or" || is_flag(word))
}

/// Steps are numbered in the order in which they start.
struct WorkflowStep {
    /// Of the steps within it, those that it waits for.
    inner: Range<usize>,
}

/// Where a source stands.
#[derive(Clone, Copy, Default)]
struct Point {
    step: Option<usize>,
    /// How many steps have started.
    started: usize,
    /// The outermost loop around it.
    in_loop: Option<usize>,
    has_item: bool,
    has_index: bool,
}

#[derive(Default)]
struct Gathered<'n> {
    steps: Vec<WorkflowStep>,
    /// With the number of the step.
    names: Vec<(&'n FileNode, usize)>,
    sources: Vec<(Role, &'n FileNode, Point)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Condition,
    Items,
    Text,
}

impl<'w> Walk<'w> {
    pub(super) fn workflow(&mut self, workflow: &'w FileNode) {
        let mut gathered = Gathered::default();
        for default in values_of(workflow, "inputs").filter_map(|input| input.get("default")) {
            gathered.templates(default, Point::default());
        }
        items_of(workflow, "steps").for_each(|step| gathered.step(step, Point::default()));

        let declared =
            workflow.get("inputs").map_or(&[][..], FileNode::entries).iter().map(|(name, input)| (&**name, &**input));
        let inputs = declared.chain(items_of(workflow, "inputs").filter_map(|input| Some((input.get("name")?, input))));
        let definitions: Rc<[_]> = (gathered.names.iter().map(|(name, _)| Definition::at(STEPS, name)))
            .chain(["item", "index"].map(Definition::built_in))
            .chain(inputs.map(|(name, input)| Definition::at(INPUTS, name).declared(input)))
            .collect();
        let order = Rc::new((gathered.steps, gathered.names));
        self.bind(["inputs", "steps", "item", "index"]);
        for (role, node, point) in gathered.sources {
            let order = order.clone();
            let absence = Rc::new(move |at: usize| match at.checked_sub(order.1.len()) {
                None => point.absence_of(order.1[at].1, &order.0),
                Some(variable) => {
                    [point.has_item, point.has_index].get(variable).filter(|has| !**has).map(|_| Absence::OutsideLoop)
                }
            });
            let scope = Scope {
                groups: &["inputs", "steps"],
                definitions: definitions.clone(),
                absence,
                others: Others::Refused,
            };
            let site = match (role, self.options.clone()) {
                (Role::Condition, options) => Site::new(Dialect::Maverick, node, options),
                (Role::Items, options) => {
                    Site::new(Dialect::Maverick, node, options.result_types([Type::List, Type::Map, Type::String]))
                }
                (Role::Text, options) => Site::new(Dialect::MaverickTemplate, node, options),
            };
            self.add(Site { scope: Some(scope), workflow: Some(workflow), ..site });
        }
    }
}

impl Point {
    fn absence_of(self, other: usize, steps: &[WorkflowStep]) -> Option<Absence> {
        match self.step {
            Some(own) if own == other => Some(Absence::Itself),
            _ if self.in_loop.is_some_and(|around| steps[around].inner.contains(&other)) => None,
            Some(own) if steps[other].inner.contains(&own) => Some(Absence::Unfinished),
            _ => (other >= self.started).then_some(Absence::Later),
        }
    }
}

impl<'n> Gathered<'n> {
    /// `outer` is the point that the step stands at.
    fn step(&mut self, step: &'n FileNode, outer: Point) {
        let number = self.steps.len();
        self.steps.push(WorkflowStep { inner: 0..0 });
        let names = ["name", "id"].into_iter().filter_map(|key| step.get(key));
        self.names.extend(names.filter(|name| !name.text().is_empty()).map(|name| (name, number)));

        let before = Point { step: Some(number), started: number, ..outer };
        let has_item = step.get("for_each").is_some_and(|items| !items.value.is_null());
        let is_loop = has_item || text_of(step, "type") == "loop" || step.get("until").is_some();
        let within = Point {
            in_loop: outer.in_loop.or(is_loop.then_some(number)),
            has_item: outer.has_item || has_item,
            has_index: outer.has_index || is_loop,
            ..before
        };
        self.entries(step, before, within);
        self.steps[number].inner = number + 1..self.steps.len();
        match step.get("on_failure") {
            Some(rescue) if !rescue.entries().is_empty() => self.step(rescue, within),
            Some(rescues) if rescues.items().iter().any(|rescue| !rescue.entries().is_empty()) => {
                rescues.items().iter().for_each(|rescue| self.step(rescue, within))
            }
            other => other.into_iter().for_each(|other| self.templates(other, within)),
        }
    }

    /// The entries of a step, or of a part of it. Those that decide whether and how often it runs stand `before` it.
    fn entries(&mut self, owner: &'n FileNode, before: Point, within: Point) {
        for (key, value) in owner.entries() {
            let is_text = value.value.as_str().is_some();
            match key.text() {
                "when" if is_text => {
                    self.sources.push((Role::Condition, value, Point { in_loop: before.in_loop, ..within }))
                }
                "until" if is_text => self.sources.push((Role::Condition, value, within)),
                "for_each" if is_text => self.sources.push((Role::Items, value, before)),
                "for_each" if value.get("steps").is_some() => self.entries(value, before, within),
                "for_each" => self.templates(value, before),
                "steps" if !value.items().is_empty() => value.items().iter().for_each(|step| self.step(step, within)),
                "step" if !value.entries().is_empty() => self.step(value, within),
                "options" if value.items().iter().any(|option| !option.entries().is_empty()) => {
                    value.items().iter().for_each(|option| self.entries(option, within, within))
                }
                "on_failure" => {}
                _ => self.templates(value, within),
            }
        }
    }

    /// A string with `{` but no `${{` may have been meant as one too.
    fn templates(&mut self, node: &'n FileNode, point: Point) {
        let texts = strings_in(node).into_iter().filter(|text| text.text().contains('{'));
        self.sources.extend(texts.map(|text| (Role::Text, text, point)));
    }
}
