//! The names that a document defines, and which of them can be read where.

use std::borrow::Cow;
use std::rc::Rc;

use polyexpr::Value;

use crate::files::Node;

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
    pub(crate) node: Option<&'n Node>,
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
    /// Whether whoever runs the document may pass further names.
    pub(crate) is_open: bool,
}

impl<'n> Definition<'n> {
    /// The name that `node` spells.
    pub(super) fn at(group: Group, node: &'n Node) -> Self {
        Self { group, name: node.text().into(), node: Some(node) }
    }

    pub(super) fn built_in(name: &'static str) -> Self {
        Self { group: Group::Variables, name: name.into(), node: None }
    }
}

impl<'n> Scope<'n> {
    /// What can be read here.
    pub(crate) fn visible(&self) -> impl Iterator<Item = &Definition<'n>> {
        self.definitions.iter().enumerate().filter(|(at, _)| (self.absence)(*at).is_none()).map(|(_, defined)| defined)
    }

    /// The first definition of a name, and why that cannot be read here, if it cannot.
    pub(crate) fn find(&self, group: Group, name: &str) -> Option<(&Definition<'n>, Option<Absence>)> {
        let at = self.definitions.iter().position(|defined| defined.group == group && defined.name == name)?;
        Some((&self.definitions[at], (self.absence)(at)))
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
