//! The walk over one document, which each kind steers to its expressions.

use polyexpr::{Dialect, Error, ErrorKind, Options, Value};

use super::kind::Workflow;
use super::{Finding, Linter};
use crate::files::Node;
use crate::files::schema::allowing;

pub(super) struct Walk<'w> {
    pub(super) linter: &'w Linter,
    file: &'w str,
    /// The user's, with the names that the file binds at this point.
    pub(super) options: Options,
    findings: Vec<Finding>,
}

pub(super) fn check(linter: &Linter, file: &str, kind: Workflow, document: &Node) -> Vec<Finding> {
    let mut walk = Walk { linter, file, options: linter.options.clone(), findings: Vec::new() };
    match kind {
        Workflow::YamlGraph => walk.graph(document),
        Workflow::Maverick => walk.workflow(document),
        Workflow::Agent => walk.source(Dialect::AgentPolicy, Some(document)),
        Workflow::Invariant if document.get("graph").is_none() => {
            walk.misshapen(document, "there is no top-level `graph`")
        }
        Workflow::Invariant => walk.vertices(document),
    }
    walk.findings
}

/// The value of `key` as text, or nothing.
pub(super) fn text_of<'n>(node: &'n Node, key: &str) -> &'n str {
    node.get(key).map_or("", Node::text)
}

pub(super) fn items_of<'n>(node: &'n Node, key: &str) -> impl Iterator<Item = &'n Node> + use<'n> {
    node.get(key).map_or(&[][..], Node::items).iter().map(|item| &**item)
}

pub(super) fn values_of<'n>(node: &'n Node, key: &str) -> impl Iterator<Item = &'n Node> + use<'n> {
    node.get(key).into_iter().flat_map(Node::values)
}

impl Walk<'_> {
    pub(super) fn source(&mut self, dialect: Dialect, node: Option<&Node>) {
        if let Some(node) = node {
            self.source_with(dialect, node, &node.value, &self.options.clone());
        }
    }

    pub(super) fn source_with(&mut self, dialect: Dialect, node: &Node, source: &Value, options: &Options) {
        let errors = self.linter.faults_in(dialect, source, options);
        self.findings.extend(errors.into_iter().map(|error| Finding { span: node.locate(&error, self.file), error }));
    }

    pub(super) fn bind<'n>(&mut self, names: impl IntoIterator<Item = &'n str>) {
        self.options = allowing(self.linter.options.clone(), self.linter.schema.as_ref(), names);
    }

    pub(super) fn misshapen(&mut self, node: &Node, message: &str) {
        self.findings.push(Finding { error: Error::new(ErrorKind::Config, message), span: node.span.clone() });
    }
}
