//! Tells the kinds of file apart.

use std::path::Path;

use polyexpr::{Dialect, Type, Value};

use super::{htx, kubernetes};
use crate::files::TextFile;
use crate::message::one_line;

/// The extensions of files that are likely to be sources.
pub(crate) const EXTENSIONS: [&str; 5] = ["yaml", "yml", "json", "htx", "cel"];

/// A kind of document that holds sources.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Workflow {
    YamlGraph,
    Maverick,
    Agent,
    Invariant,
    Kubernetes,
}

/// What `--dialect` says that files are.
#[derive(Clone, Copy)]
pub(crate) struct Language {
    pub(crate) workflow: Option<Workflow>,
    /// For a file that is one source, and no workflow.
    pub(crate) dialect: Option<Dialect>,
}

impl Language {
    pub(crate) fn parse(name: &str) -> Result<Self, String> {
        let workflow = match name.split('-').next() {
            Some("yamlgraph") => Some(Workflow::YamlGraph),
            Some("maverick") => Some(Workflow::Maverick),
            Some("agent") => Some(Workflow::Agent),
            Some("invariant") => Some(Workflow::Invariant),
            _ if matches!(name, "kubernetes" | "cel-kubernetes") => Some(Workflow::Kubernetes),
            _ => None,
        };
        match name.parse() {
            Ok(dialect) => Ok(Self { workflow, dialect: Some(dialect) }),
            Err(_) if matches!(name, "yamlgraph" | "agent" | "kubernetes") => Ok(Self { workflow, dialect: None }),
            Err(error) => Err(format!(
                "{}; for workflow files, `yamlgraph`, `agent` and `kubernetes` are names too",
                one_line(&error)
            )),
        }
    }
}

impl Workflow {
    /// The more telling a kind's key, the earlier it stands.
    pub(crate) const ALL: [Self; 5] = [Self::Invariant, Self::Agent, Self::YamlGraph, Self::Maverick, Self::Kubernetes];

    /// The top-level key that marks this kind.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::YamlGraph => "nodes",
            Self::Maverick => "steps",
            Self::Agent => "execution_policy",
            Self::Invariant => "graph",
            Self::Kubernetes => "apiVersion",
        }
    }

    pub(crate) fn fits(self, document: &Value) -> bool {
        let (marked, has) = (document.get(self.key()), |key: &str| document.get(key).is_some());
        match self {
            Self::YamlGraph => marked.is_some_and(|nodes| nodes.type_of() == Type::Map),
            Self::Maverick => marked.is_some_and(|steps| steps.type_of() == Type::List),
            Self::Agent => marked.is_some() || (has("schema_version") && (has("interface") || has("action_space"))),
            Self::Kubernetes => kubernetes::holds_expressions(document),
            Self::Invariant => {
                let mut vertices = marked.and_then(Value::entries).into_iter().flatten();
                document.get("format").and_then(Value::as_str) == Some("invariant-graph")
                    || vertices.any(|(_, vertex)| vertex.get("params").or(vertex.get("deps")).is_some())
            }
        }
    }

    /// Whether a file that does not parse seems to have been meant as this kind.
    pub(crate) fn resembles(self, file: &TextFile) -> bool {
        let starts_with_key = |line: &str| match file.is_json() {
            _ if self == Self::Kubernetes => kubernetes::names_a_kind(line),
            true => line.contains(&format!("\"{}\"", self.key())),
            false => line.strip_prefix(self.key()).is_some_and(|rest| rest.starts_with(':')),
        };
        file.text.lines().any(starts_with_key)
    }
}

/// Whether a file that was found in a folder may be a workflow. Markdown with front matter parses as YAML too.
pub(super) fn may_be_document(file: &TextFile) -> bool {
    file.is_yaml() || file.has_extension("json") || Path::new(&file.name).extension().is_none()
}

/// The dialect of a file that is one source. A named file needs less proof than one that was found in a folder.
pub(crate) fn dialect_of(file: &TextFile, is_named: bool) -> Option<Dialect> {
    let may_be_template = !file.is_yaml() && !file.is_json();
    let is_html = (file.has_extension("html") || file.has_extension("htm")) && !file.text.contains("<?php");
    let is_markup = file.text.trim_start().starts_with('<') && (is_named || is_html);
    if file.has_extension("cel") {
        Some(Dialect::Cel)
    } else if file.has_extension("htx") || (may_be_template && is_markup && htx::has_page_markup(&file.text)) {
        Some(Dialect::HtxFile)
    } else {
        (may_be_template && is_named && file.text.contains("{{")).then_some(Dialect::HtxPage)
    }
}
