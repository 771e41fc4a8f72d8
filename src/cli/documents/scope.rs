//! The names that a document defines, and which of them can be read where.

use std::borrow::Cow;
use std::rc::Rc;

use polyexpr::Value;

use crate::files::FileNode;

/// Where a name is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    /// It is a variable itself.
    Variables,
    /// It is a field of this variable.
    Within(&'static str),
}

pub(crate) struct Definition<'n> {
    pub(crate) group: Group,
    pub(crate) name: Cow<'n, str>,
    /// Where the document defines it. `None` if it is built in.
    pub(crate) node: Option<&'n FileNode>,
    /// Its type in the document's own words, if that gives one.
    pub(crate) declared_type: Option<&'n str>,
}

/// Why a name that is defined cannot be read at some point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Absence {
    /// It is the step that the source stands in.
    Itself,
    /// It is a step around that one.
    Unfinished,
    Later,
    OutsideLoop,
}

/// The names at one point of a document.
#[derive(Clone)]
pub(crate) struct Scope<'n> {
    /// The variables whose fields are defined one by one.
    pub(crate) groups: &'static [&'static str],
    /// All of the document's.
    pub(crate) definitions: Rc<[Definition<'n>]>,
    /// Of a definition, by its index.
    pub(crate) absence: Rc<dyn Fn(usize) -> Option<Absence> + 'n>,
    pub(crate) others: Others,
}

/// What becomes of a name that a scope lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Others {
    Refused,
    /// Whoever runs the document may pass it.
    Doubted,
    /// The site's options or the library find it.
    Unsought,
}

impl<'n> Definition<'n> {
    /// The name that `node` spells.
    pub(super) fn at(group: Group, node: &'n FileNode) -> Self {
        Self { group, name: node.text().into(), node: Some(node), declared_type: None }
    }

    /// With the type that `declaration` is, or has under `type`.
    pub(super) fn declared(self, declaration: &'n FileNode) -> Self {
        Self { declared_type: declaration.get("type").unwrap_or(declaration).value.as_str(), ..self }
    }

    pub(super) fn built_in(name: &'static str) -> Self {
        Self { group: Group::Variables, name: name.into(), node: None, declared_type: None }
    }
}

impl<'n> Scope<'n> {
    /// A scope of variables that can all be read.
    pub(super) fn of(definitions: Rc<[Definition<'n>]>, others: Others) -> Self {
        Self { groups: &[], definitions, absence: Rc::new(|_| None), others }
    }

    /// What can be read here.
    pub(crate) fn visible(&self) -> impl Iterator<Item = &Definition<'n>> {
        self.definitions.iter().enumerate().filter(|(at, _)| (self.absence)(*at).is_none()).map(|(_, defined)| defined)
    }

    /// The first definition of a name, and why that cannot be read here, if it cannot.
    pub(crate) fn find(&self, group: Group, name: &str) -> Option<(&Definition<'n>, Option<Absence>)> {
        let at = self.definitions.iter().position(|defined| defined.group == group && defined.name == name)?;
        Some((&self.definitions[at], (self.absence)(at)))
    }

    /// Whether the same names can be read in both.
    pub(super) fn sees_as(&self, other: &Self) -> bool {
        let is_alike = |at| (self.absence)(at).is_none() == (other.absence)(at).is_none();
        Rc::ptr_eq(&self.definitions, &other.definitions)
            && (Rc::ptr_eq(&self.absence, &other.absence) || (0..self.definitions.len()).all(is_alike))
    }

    /// A JSON Schema with only the visible names, by which the type checker finds the others.
    pub(super) fn to_schema(&self) -> Value {
        let listing = |group: Group| {
            self.visible()
                .filter(move |defined| defined.group == group)
                .map(|defined| (&*defined.name, Value::from(true)))
        };
        let groups = self.groups.iter().map(|name| (*name, closed(Value::map(listing(Group::Within(name))))));
        closed(Value::map(listing(Group::Variables).chain(groups.collect::<Vec<_>>())))
    }
}

/// The schema of an object that has only these properties.
pub(super) fn closed(properties: Value) -> Value {
    Value::map([("type", Value::from("object")), ("properties", properties), ("additionalProperties", false.into())])
}
