//! The names that can stand at a word: what the document defines, and what the type checker knows.

use polyexpr::{Dialect, Engine};

use super::scan::is_word;
use super::word::{Notation, Word};
use crate::documents::scope::{Definition, Group, Others};

/// Stands for a name that is not yet typed.
const STAND_IN: &str = "notYetTyped";
/// Each takes a compilation.
const MOST_BOUND_NAMES: usize = 16;
const LOOP_FIELDS: [(&str, &str); 4] = [("index", "int"), ("count", "int"), ("first", "bool"), ("last", "bool")];

pub(super) struct Name {
    pub(super) text: String,
    pub(super) ty: Option<String>,
}

fn untyped(names: &[&str]) -> Vec<Name> {
    names.iter().map(|name| Name { text: (*name).into(), ty: None }).collect()
}

impl Word<'_> {
    /// Which of the scope's names would stand here.
    pub(super) fn group(&self) -> Option<Group> {
        match self.owner {
            _ if self.notation == Notation::StatePrefix => None,
            "" => Some(Group::Variables),
            owner => self.cursor.scope?.groups.iter().find(|group| **group == owner).map(|group| Group::Within(group)),
        }
    }

    /// Where the document defines it, though it may not be readable here.
    pub(super) fn definition(&self) -> Option<&Definition<'_>> {
        self.cursor.scope?.find(self.group()?, &self.whole).map(|(defined, _)| defined)
    }

    pub(super) fn type_of(&self, engine: &Engine) -> Option<String> {
        let known = self.checked(engine, &self.whole).into_iter().chain(self.fixed().unwrap_or_default());
        let checked = known.filter(|name| name.text == self.whole).find_map(|name| name.ty);
        checked.or_else(|| self.definition()?.declared_type.map(Into::into))
    }

    pub(super) fn names(&self, engine: &Engine) -> Vec<Name> {
        if let Some(names) = self.fixed() {
            return names;
        }
        let mut checked = self.checked(engine, STAND_IN);
        checked.retain(|name| name.text != STAND_IN);
        let mut names = self.bound(engine);
        let (scope, group) = (self.cursor.scope, self.group());
        // A schema says what YAMLGraph's state is.
        let is_described =
            self.notation == Notation::State && scope.is_some_and(|scope| scope.others == Others::Unsought);
        let defines = |group| scope.is_some_and(|scope| scope.definitions.iter().any(|defined| defined.group == group));
        match scope.filter(|_| !is_described && group.is_some_and(defines)) {
            Some(scope) => {
                names.extend(untyped(if self.owner.is_empty() { scope.groups } else { &[] }));
                names.extend(scope.visible().filter(|defined| Some(defined.group) == group).map(|defined| {
                    let known = checked.iter().find(|name| name.text == defined.name).and_then(|name| name.ty.clone());
                    Name { text: defined.name.to_string(), ty: known.or(defined.declared_type.map(Into::into)) }
                }));
            }
            None => names.extend(checked),
        }
        // Any other name cannot follow a dot.
        names.retain(|name| {
            !name.text.is_empty() && (self.notation == Notation::Name || name.text.chars().all(is_word))
        });
        names
    }

    /// The names that the grammar dictates here, if it does.
    fn fixed(&self) -> Option<Vec<Name>> {
        match (self.notation, &self.owner.split('.').collect::<Vec<_>>()[..]) {
            (Notation::StatePrefix, [""]) => Some(untyped(&["state"])),
            (Notation::Maverick, ["steps", _]) => Some(untyped(&["output"])),
            (Notation::AgentPath, ["parent"]) => Some(untyped(&["input"])),
            (Notation::AgentPath, [alias]) if !alias.is_empty() => Some(untyped(&["output", "input"])),
            (Notation::Tag, ["loop"]) => {
                Some(LOOP_FIELDS.map(|(name, ty)| Name { text: name.into(), ty: Some(ty.into()) }).into())
            }
            _ => None,
        }
    }

    /// The variables of the loops and macros around it. Any word that looks like one is put to the checker.
    fn bound(&self, engine: &Engine) -> Vec<Name> {
        let candidates: Vec<&str> = match self.notation {
            _ if !self.owner.is_empty() => Vec::new(),
            Notation::Cel(_) => (self.scan.open.iter().rev())
                .flat_map(|(_, inner)| inner.split_inclusive(',').take(2).filter_map(|part| part.strip_suffix(',')))
                .collect(),
            Notation::Tag => (self.head.rsplit("{{"))
                .filter_map(|tag| tag.trim_start().strip_prefix("each ")?.split_whitespace().next())
                .collect(),
            _ => Vec::new(),
        };
        let words = candidates.into_iter().map(str::trim).filter(|word| !word.is_empty() && word.chars().all(is_word));
        let confirmed = |word: &str| self.checked(engine, word).into_iter().find(|name| name.text == word);
        let mut names: Vec<_> = words.take(MOST_BOUND_NAMES).filter_map(confirmed).collect();
        if self.notation == Notation::Tag && !names.is_empty() {
            names.extend(untyped(&["loop"]));
        }
        names
    }

    /// What the checker knows, once the source is ended with `name` in this place.
    fn checked(&self, engine: &Engine, name: &str) -> Vec<Name> {
        let path = if self.owner.is_empty() { String::new() } else { format!("{}.", self.owner) };
        let ask = |dialect, head: &str, tail: &str| {
            engine.names_at(dialect, &[head, name, tail].concat(), head.len(), self.cursor.options)
        };
        let tag_start = self.head.len() - self.expression.len();
        // A page is whole only with what follows the expression.
        let in_page = |closer: &str, rest: &str| {
            ask(self.cursor.dialect, &[&self.head[..tag_start], &path].concat(), &[closer, rest].concat())
        };
        let after = self.cursor.after;
        let names = match self.notation {
            Notation::Cel(dialect) => Some(ask(dialect, self.expression, &self.scan.closers()))
                .filter(|names| !names.is_empty())
                .unwrap_or_else(|| ask(dialect, &path, "")),
            Notation::Tag => {
                let next = after
                    .find(['<', '\n'])
                    .into_iter()
                    .chain(after.find("{{"))
                    .chain(after.find("}}").map(|at| at + 2))
                    .min();
                in_page("}}", &after[next.unwrap_or(after.len())..])
            }
            Notation::Placeholder => in_page("__", after.trim_start_matches(is_word)),
            Notation::State => ask(Dialect::YamlGraphPath, &format!("{{state.{path}"), "}"),
            Notation::Maverick => ask(Dialect::Maverick, &path, ""),
            Notation::AgentPath => ask(Dialect::AgentPath, &path, ""),
            Notation::StatePrefix | Notation::Name => Vec::new(),
        };
        names.into_iter().map(|(text, ty)| Name { text, ty: Some(ty).filter(|ty| ty != "dyn") }).collect()
    }
}
