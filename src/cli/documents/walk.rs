//! The walk over one document, which each kind steers to its expressions. It reports no fault in them.

use std::ops::Range;

use polyexpr::{Dialect, Error, ErrorKind, Options, Value};

use super::kind::Workflow;
use super::scope::Scope;
use super::{Finding, Linter};
use crate::files::FileNode;
use crate::files::schema::allowing;

/// A source in a document, and what is in scope there.
pub(crate) struct Site<'n> {
    pub(crate) dialect: Dialect,
    pub(crate) node: &'n FileNode,
    /// The node's value, less what is no source.
    pub(crate) source: Value,
    pub(crate) options: Options,
    /// Whether the document's owner refuses a comparison that the types alone decide.
    pub(crate) is_strictly_typed: bool,
    /// The `spec` of the policy that it stands in, not all of whose `variables` need be in scope.
    pub(crate) policy: Option<&'n FileNode>,
    /// The Maverick workflow that it stands in.
    pub(crate) workflow: Option<&'n FileNode>,
    /// The names that the document defines.
    pub(crate) scope: Option<Scope<'n>>,
    /// Whether the string is just one of those names, and no expression.
    pub(crate) is_name: bool,
}

/// Where a document's sources are.
#[derive(Default)]
pub(crate) struct Outline<'n> {
    pub(crate) sites: Vec<Site<'n>>,
    /// The strings within those sites that are structures. They are checked with their site.
    pub(crate) parts: Vec<Site<'n>>,
    /// What is wrong with the structure around them.
    pub(crate) flaws: Vec<Finding>,
    /// What looks like a source where none is read: the string, the bytes in it, and a warning.
    pub(crate) doubts: Vec<(&'n FileNode, Range<usize>, Error)>,
}

pub(super) struct Walk<'w> {
    pub(super) linter: &'w Linter,
    /// The user's, with the names that the file binds at this point.
    pub(super) options: Options,
    pub(super) outline: Outline<'w>,
}

pub(crate) fn outline<'w>(linter: &'w Linter, kind: Workflow, document: &'w FileNode) -> Outline<'w> {
    let mut walk = Walk { linter, options: linter.options.clone(), outline: Outline::default() };
    match kind {
        Workflow::YamlGraph => walk.graph(document),
        Workflow::Maverick => walk.workflow(document),
        Workflow::Agent => walk.agent(document),
        Workflow::Invariant if document.get("graph").is_none() => {
            walk.misshapen(document, "there is no top-level `graph`")
        }
        Workflow::Invariant => walk.vertices(document),
        Workflow::Kubernetes => walk.manifest(document),
    }
    walk.outline
}

impl<'n> Site<'n> {
    pub(super) fn new(dialect: Dialect, node: &'n FileNode, options: Options) -> Self {
        Self {
            dialect,
            node,
            source: node.value.clone(),
            options,
            is_strictly_typed: false,
            policy: None,
            workflow: None,
            scope: None,
            is_name: false,
        }
    }
}

/// The value of `key` as text, or nothing.
pub(super) fn text_of<'n>(node: &'n FileNode, key: &str) -> &'n str {
    node.get(key).map_or("", FileNode::text)
}

pub(super) fn items_of<'n>(node: &'n FileNode, key: &str) -> impl Iterator<Item = &'n FileNode> + use<'n> {
    node.get(key).map_or(&[][..], FileNode::items).iter().map(|item| &**item)
}

pub(super) fn values_of<'n>(node: &'n FileNode, key: &str) -> impl Iterator<Item = &'n FileNode> + use<'n> {
    node.get(key).into_iter().flat_map(FileNode::values)
}

/// The strings at any depth of `node`, but for keys.
pub(super) fn strings_in(node: &FileNode) -> Vec<&FileNode> {
    let (mut strings, mut pending) = (Vec::new(), vec![node]);
    while let Some(node) = pending.pop() {
        strings.extend(node.value.as_str().map(|_| node));
        pending.extend(node.values().chain(node.items().iter().map(|item| &**item)));
    }
    strings.reverse();
    strings
}

impl<'w> Walk<'w> {
    pub(super) fn add(&mut self, site: Site<'w>) {
        self.outline.sites.push(site);
    }

    pub(super) fn bind<'n>(&mut self, names: impl IntoIterator<Item = &'n str>) {
        self.options = allowing(self.linter.options.clone(), self.linter.schema.as_ref(), names);
    }

    pub(super) fn misshapen(&mut self, node: &FileNode, message: &str) {
        self.outline.flaws.push(Finding::new(Error::new(ErrorKind::Config, message), node.span.clone()));
    }
}
