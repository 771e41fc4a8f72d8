//! Checks one file.

use std::ops::Range;
use std::rc::Rc;

use polyexpr::{Dialect, Engine, Error, ErrorKind, Options, Value};

use super::kind::{self, Language, Workflow};
use super::{Finding, walk};
use crate::files::{self, Node, TextFile};
use crate::output;
use crate::session::{Script, is_template};

/// Where [`Engine::check`](polyexpr::Engine::check) stops.
const MOST_ERRORS: usize = 100;

pub(crate) struct Linter {
    pub(crate) engine: Engine,
    pub(crate) options: Options,
    pub(crate) schema: Option<Value>,
    pub(crate) is_upstream: bool,
    pub(crate) forced: Option<Language>,
}

impl Linter {
    /// `None` if the file is of no known kind.
    pub(crate) fn check(&self, file: &TextFile, is_named: bool) -> Option<Vec<Finding>> {
        let (forced_workflow, forced_dialect) =
            self.forced.map_or((None, None), |forced| (forced.workflow, forced.dialect));
        let workflows = if self.forced.is_some() { forced_workflow.as_slice() } else { &Workflow::ALL };
        let is_structure = file.is_yaml() || file.is_json();
        let may_be_workflow =
            !file.has_extension("htx") && workflows.iter().any(|kind| is_named || file.text.contains(kind.key()));
        let parsed = if may_be_workflow { files::read_trees(file) } else { Ok(Vec::new()) };

        let kind_of = |document: &Node| workflows.iter().copied().find(|kind| kind.fits(&document.value));
        let documents = parsed.as_deref().unwrap_or_default();
        if documents.iter().any(|document| kind_of(document).is_some()) {
            let check =
                |document: &Rc<Node>| kind_of(document).map(|kind| walk::check(self, &file.text, kind, document));
            return Some(documents.iter().filter_map(check).flatten().collect());
        }
        let resembles_workflow = workflows.iter().any(|kind| kind.resembles(file));
        let is_meant = if is_named { is_structure || resembles_workflow } else { is_structure && resembles_workflow };
        if let (Err(flaw), true) = (parsed, is_meant) {
            return Some(vec![flaw]);
        }
        let dialect = match (forced_workflow, forced_dialect) {
            // `maverick` names a dialect too, but a YAML file was meant as a workflow.
            (Some(kind), _) if forced_dialect.is_none_or(|dialect| dialect == Dialect::Maverick && is_structure) => {
                let error =
                    Error::new(ErrorKind::Config, format!("there is no top-level `{}` of the right type", kind.key()));
                return is_named.then(|| vec![Finding { error, span: 0..0 }]);
            }
            // In a folder, `--dialect` does not turn every other file into a source.
            (_, Some(dialect)) => {
                let is_akin =
                    |seeming: Dialect| forced_workflow.is_none() && is_template(seeming) == is_template(dialect);
                (is_named || kind::dialect_of(file, true).is_some_and(is_akin)).then_some(dialect)
            }
            (_, None) => kind::dialect_of(file, is_named),
        };
        dialect.map(|dialect| self.check_source(file, dialect))
    }

    /// Checks a file that is one source.
    fn check_source(&self, file: &TextFile, dialect: Dialect) -> Vec<Finding> {
        let (source, tree) = match Script::parse(dialect, file) {
            Ok(parsed) => parsed,
            Err(flaw) => return vec![flaw],
        };
        let locate = |error: &Error| -> Range<usize> {
            tree.as_ref().map_or_else(|| error.span().unwrap_or_default(), |tree| tree.locate(error, &file.text))
        };
        let errors = self.faults_in(dialect, &source, &self.options);
        errors.into_iter().map(|error| Finding { span: locate(&error), error }).collect()
    }

    pub(super) fn faults_in(&self, dialect: Dialect, source: &Value, options: &Options) -> Vec<Error> {
        let found = self.engine.check(dialect, source, options);
        if found.iter().filter(|finding| !finding.is_warning()).count() == MOST_ERRORS {
            output::say(format_args!(
                "note: a source may have more faults than the {MOST_ERRORS} errors that are shown"
            ));
        }
        found
    }
}
