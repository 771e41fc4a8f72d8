//! Kubernetes manifests: admission policies, Kyverno's policies and custom resource definitions.

mod crd;
pub(super) mod helm;
mod policy;

pub(super) use policy::used_too_early;
use polyexpr::{Dialect, Options, Type, Value};

use super::scope::closed;
use super::walk::{Site, Walk, items_of, text_of};
use crate::files::FileNode;

/// The kinds that hold expressions.
#[derive(Clone, Copy)]
enum Kind {
    Policy,
    KyvernoPolicy,
    Definition,
}

/// Each with its API group and its name.
const KINDS: [(&str, &str, Kind); 5] = [
    ("admissionregistration.k8s.io", "ValidatingAdmissionPolicy", Kind::Policy),
    ("admissionregistration.k8s.io", "MutatingAdmissionPolicy", Kind::Policy),
    ("policies.kyverno.io", "ValidatingPolicy", Kind::KyvernoPolicy),
    ("policies.kyverno.io", "NamespacedValidatingPolicy", Kind::KyvernoPolicy),
    ("apiextensions.k8s.io", "CustomResourceDefinition", Kind::Definition),
];

fn field<'v>(document: &'v Value, key: &str) -> Option<&'v str> {
    document.get(key)?.as_str()
}

fn kind_of(document: &Value) -> Option<Kind> {
    let (group, name) = (field(document, "apiVersion")?.split('/').next()?, field(document, "kind")?);
    KINDS.iter().find(|known| (known.0, known.1) == (group, name)).map(|(.., kind)| *kind)
}

/// Whether it is a manifest of any kind.
pub(super) fn is_manifest(document: &Value) -> bool {
    field(document, "apiVersion").and(field(document, "kind")).is_some()
}

/// Whether it is of a kind that holds expressions, or a list with one of those.
pub(super) fn holds_expressions(document: &Value) -> bool {
    let is_list = field(document, "kind").is_some_and(|kind| kind.ends_with("List"));
    let items = document.get("items").and_then(Value::as_list).filter(|_| is_list);
    kind_of(document).is_some() || items.is_some_and(|items| items.iter().any(holds_expressions))
}

/// Whether a line of a file that does not parse gives one of those kinds.
pub(super) fn names_a_kind(line: &str) -> bool {
    let mut words = line.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let is_top_level = line.starts_with("kind") || line.trim_start().starts_with("\"kind\"");
    is_top_level
        && words.next() == Some("kind")
        && words.next().is_some_and(|name| KINDS.iter().any(|known| known.1 == name))
}

/// The schema of a value of this type.
fn typed(ty: Type) -> Value {
    Value::map([("x-cel-type", ty.cel_name())])
}

impl<'w> Walk<'w> {
    pub(super) fn manifest(&mut self, document: &'w FileNode) {
        // With this, what a cluster lacks draws a warning.
        let options = self.linter.options.clone().upstream(true);
        match (kind_of(&document.value), document.get("spec")) {
            (Some(Kind::Policy), Some(spec)) => self.policy(spec, options),
            (Some(Kind::KyvernoPolicy), Some(spec)) => self.policy(spec, options.allow_unknown_names(true)),
            (Some(Kind::Definition), Some(spec)) => self.definition(spec, &options),
            (None, _) if text_of(document, "kind").ends_with("List") => {
                items_of(document, "items").for_each(|item| self.manifest(item))
            }
            _ => {}
        }
    }

    /// The entries of the list `key`, each of which must be a map.
    fn entries_of(&mut self, owner: &'w FileNode, key: &str) -> Vec<&'w FileNode> {
        if let Some(list) = owner.get(key).filter(|list| !matches!(list.value.type_of(), Type::List | Type::Null)) {
            self.misshapen(list, &format!("`{key}` must be a list"));
        }
        let (entries, others): (Vec<_>, Vec<_>) =
            items_of(owner, key).partition(|item| item.value.type_of() == Type::Map);
        others.into_iter().for_each(|other| self.misshapen(other, &format!("each entry of `{key}` must be a map")));
        entries
    }

    /// The expression that `entry` must have under `key`.
    fn required(&mut self, entry: &'w FileNode, key: &str, options: Options) -> Option<Site<'w>> {
        if let Some((name, _)) = entry.entry(key).filter(|(_, node)| node.has_foreign_tag) {
            self.misshapen(name, &format!("YAML reads the `!` that starts this `{key}` as a tag; put it in quotes"));
            return None;
        }
        match entry.get(key).filter(|node| !node.value.is_null()) {
            Some(node) if node.value.as_str().is_some() => {
                return Some(Site::new(Dialect::CelKubernetes, node, options));
            }
            Some(node) => self.misshapen(node, &format!("`{key}` must be a string; put it in quotes")),
            None => self
                .misshapen(entry.entries().first().map_or(entry, |(first, _)| first), &format!("there is no `{key}`")),
        }
        None
    }

    /// The `messageExpression` of `entry`, if it has one.
    fn message(&mut self, entry: &'w FileNode, options: &Options) -> Option<Site<'w>> {
        const KEY: &str = "messageExpression";
        let is_empty = |node: &FileNode| node.value.is_null() || node.value.as_str() == Some("");
        entry.get(KEY).filter(|node| node.has_foreign_tag || !is_empty(node))?;
        self.required(entry, KEY, options.clone().result_types([Type::String]))
    }
}
