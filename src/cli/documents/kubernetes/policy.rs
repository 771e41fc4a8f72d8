//! Admission policies.

use std::rc::Rc;

use polyexpr::{Dialect, Error, ErrorKind, Options, Type, Value};

use super::{closed, typed};
use crate::documents::scope::{Absence, Definition, Group, Others, Scope};
use crate::documents::walk::{Site, Walk, items_of, text_of};
use crate::files::FileNode;

const NAMES: [&str; 6] = ["object", "oldObject", "request", "params", "namespaceObject", "authorizer"];
/// The keywords of the user's schema that its references need. Any other could let in names that a policy lacks.
const FOR_REFERENCES: [&str; 6] = ["$defs", "definitions", "components", "$schema", "openapi", "swagger"];
/// Each variable has a scope of its own, which lists all before it. Any beyond this many are not told apart.
const MOST_VARIABLES: usize = 1_000;

impl<'w> Walk<'w> {
    pub(super) fn policy(&mut self, spec: &'w FileNode, options: Options) {
        let (mut sites, mut declared) = (Vec::new(), Vec::new());
        let names = items_of(spec, "variables").filter_map(|entry| entry.get("name"));
        let definitions: Rc<[_]> = names.map(|name| Definition::at(Group::Within("variables"), name)).collect();
        let knowing = |known: usize, site: Site<'w>| {
            let absence = Rc::new(move |at| (at >= known).then_some(Absence::Later));
            let scope =
                Scope { groups: &["variables"], definitions: definitions.clone(), absence, others: Others::Unsought };
            Site { scope: Some(scope), policy: Some(spec), ..site }
        };
        let mut known = 0;
        // Match conditions run before any variable is known.
        let mut scope = self.with_variables(&options, &declared);
        for entry in self.entries_of(spec, "matchConditions") {
            let site = self.required(entry, "expression", scope.clone().result_types([Type::Bool]));
            self.outline.sites.extend(site.map(|site| knowing(0, site)));
        }
        for entry in self.entries_of(spec, "variables") {
            let site = self.required(entry, "expression", scope.clone());
            if declared.len() <= MOST_VARIABLES {
                declared.push((
                    text_of(entry, "name"),
                    site.as_ref().and_then(|site| self.type_of(site)).map_or(true.into(), typed),
                ));
                scope = self.with_variables(&options, &declared);
            }
            self.outline.sites.extend(site.map(|site| knowing(known, site)));
            known += usize::from(entry.get("name").is_some());
        }
        let giving = |types: &[Type]| scope.clone().result_types(types.iter().copied());
        for entry in self.entries_of(spec, "validations") {
            sites.extend([self.required(entry, "expression", giving(&[Type::Bool])), self.message(entry, &scope)]);
        }
        for entry in self.entries_of(spec, "auditAnnotations") {
            sites.push(self.required(entry, "valueExpression", giving(&[Type::String, Type::Null])));
        }
        for entry in self.entries_of(spec, "mutations") {
            for (key, types) in [("applyConfiguration", &[Type::Map][..]), ("jsonPatch", &[Type::List, Type::Map])] {
                let patch = entry.get(key).filter(|patch| !patch.value.is_null());
                sites.push(patch.and_then(|patch| self.required(patch, "expression", giving(types))));
            }
        }
        sites.into_iter().flatten().for_each(|site| self.add(knowing(known, site)));
    }

    /// The type that a variable is sure to have.
    fn type_of(&self, site: &Site<'_>) -> Option<Type> {
        let program = self.linter.engine.compile_with(Dialect::CelKubernetes, &site.source, &site.options).ok()?;
        program.result_type().filter(|ty| *ty != Type::Null)
    }

    /// `options` with the names of a policy, as the user's schema describes them, and the `declared` variables.
    fn with_variables(&self, options: &Options, declared: &[(&str, Value)]) -> Options {
        let given = self.linter.schema.as_ref();
        let described =
            |name| given.and_then(|schema| schema.get("properties")?.get(name).cloned()).unwrap_or(true.into());
        let variables =
            if declared.len() > MOST_VARIABLES { true.into() } else { closed(Value::map(declared.iter().cloned())) };
        let root =
            closed(Value::map(NAMES.map(|name| (name, described(name))).into_iter().chain([("variables", variables)])));
        let kept = FOR_REFERENCES.into_iter().filter_map(|key| Some((key, given?.get(key)?)));
        let own = root.entries().into_iter().flatten().map(|(key, value)| (key.as_str().unwrap_or_default(), value));
        options.clone().schema(Value::map(kept.chain(own)))
    }
}

/// A better error than that `variables` lacks a field, if the policy declares it further on.
pub(crate) fn used_too_early(error: &Error, spec: &FileNode) -> Option<Error> {
    let (before, rest) = error.text()?.split_at_checked(error.span()?.start)?;
    let name = rest.get(..error.span()?.len())?.trim_matches(['\'', '"', '`']);
    let owner = before.trim_end_matches(|c: char| c.is_whitespace() || ".?[".contains(c));
    let is_listed = items_of(spec, "variables").any(|entry| text_of(entry, "name") == name);
    (error.kind() == ErrorKind::Missing && owner.ends_with("variables") && is_listed).then(|| {
        let order = "a variable sees only those above it, and a match condition sees none";
        Error::new(ErrorKind::Missing, format!("`variables.{name:.64}` is used before it is declared: {order}"))
    })
}
