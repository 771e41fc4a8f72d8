//! Checks one file.

use std::rc::Rc;

use polyexpr::{Dialect, Engine, Error, ErrorKind, Options, Value};

use super::kind::{self, Language, Workflow};
use super::kubernetes::{self, helm};
use super::scope::{Others, Scope};
use super::walk::{self, Outline, Site};
use super::{Finding, htx, maverick, unscoped};
use crate::files::{self, FileNode, Flaw, TextFile};
use crate::output;
use crate::session::{Script, is_template};

/// Where [`Engine::check`](polyexpr::Engine::check) stops.
const MOST_ERRORS: usize = 100;

#[derive(Clone)]
pub(crate) struct Linter {
    pub(crate) engine: Engine,
    pub(crate) options: Options,
    pub(crate) schema: Option<Value>,
    pub(crate) is_upstream: bool,
    pub(crate) forced: Option<Language>,
}

/// What checking a file comes to.
pub(crate) enum Verdict {
    Checked(Vec<Finding>),
    /// It is known to hold nothing that can be checked.
    Skipped,
    Unknown,
}

impl Linter {
    /// The findings come in the order of the file.
    pub(crate) fn check(&self, file: &TextFile, is_named: bool) -> Verdict {
        let mut verdict = self.judge(file, is_named);
        if let Verdict::Checked(findings) = &mut verdict {
            // What an alias repeats is found once for each use.
            findings.sort_by(|a, b| (a.span.start, a.error.message()).cmp(&(b.span.start, b.error.message())));
            findings.dedup_by(|a, b| a.span == b.span && a.error.message() == b.error.message());
        }
        verdict
    }

    /// The kinds that a document may be of.
    fn workflows(&self) -> &[Workflow] {
        self.forced.as_ref().map_or(&Workflow::ALL, |forced| forced.workflow.as_slice())
    }

    /// The documents of a file that may be a workflow.
    pub(crate) fn documents(&self, file: &TextFile, is_named: bool) -> Result<Vec<Rc<FileNode>>, Flaw> {
        let is_one_source =
            file.has_extension("htx") || (file.has_extension("cel") && self.workflows() == [Workflow::Kubernetes]);
        let may_be_workflow = !is_one_source
            && (is_named || kind::may_be_document(file))
            && self.workflows().iter().any(|kind| is_named || file.text.contains(kind.key()));
        if may_be_workflow { files::read_trees(file) } else { Ok(Vec::new()) }
    }

    /// Of those `documents` that are of a known kind.
    pub(crate) fn outlines<'d>(&'d self, documents: &'d [Rc<FileNode>], is_named: bool) -> Vec<Outline<'d>> {
        let is_vouched_for = is_named || self.forced.is_some();
        documents
            .iter()
            .filter_map(|document| {
                self.workflows()
                    .iter()
                    .filter(|kind| **kind != Workflow::Maverick || is_vouched_for || maverick::is_own(document))
                    .find(|kind| kind.fits(&document.value))
                    .map(|kind| walk::outline(self, *kind, document))
            })
            .collect()
    }

    fn judge(&self, file: &TextFile, is_named: bool) -> Verdict {
        let workflows = self.workflows();
        let (is_structure, takes_manifests) =
            (file.is_yaml() || file.is_json(), workflows.contains(&Workflow::Kubernetes));
        let parsed = self.documents(file, is_named);
        let is_vouched_for = is_named || self.forced.is_some();
        let documents = parsed.as_deref().unwrap_or_default();
        let outlines = self.outlines(documents, is_named);
        if outlines.iter().flat_map(|outline| &outline.sites).any(|site| self.is_templated(site)) {
            return Verdict::Skipped;
        } else if !outlines.is_empty() {
            return Verdict::Checked(outlines.into_iter().flat_map(|outline| self.faults_of(outline, file)).collect());
        } else if takes_manifests && documents.iter().any(|document| kubernetes::is_manifest(&document.value)) {
            return Verdict::Skipped;
        }
        drop(outlines);
        if let Err(flaw) = parsed {
            let is_manifest =
                takes_manifests && file.text.lines().any(|line| line.trim_start().starts_with("apiVersion:"));
            let resembles_workflow = workflows.iter().any(|kind| kind.resembles(file));
            let is_foreign = !is_vouched_for && file.text.lines().any(maverick::starts_foreign_step);
            let is_meant = if is_named {
                is_structure || resembles_workflow
            } else {
                is_structure && resembles_workflow && !is_foreign
            };
            if is_manifest && helm::explains_flaw(&file.text, flaw.span.start) {
                return Verdict::Skipped;
            } else if is_meant {
                return Verdict::Checked(vec![flaw.into()]);
            }
        }
        match self.dialect_of(file, is_named) {
            Ok(Some(Dialect::HtxFile)) if htx::is_layout(file) => Verdict::Checked(htx::layout_findings(self, file)),
            Ok(Some(dialect)) => Verdict::Checked(self.check_source(file, dialect)),
            Err(error) if is_named => Verdict::Checked(vec![Finding::new(error, 0..0)]),
            Ok(None) | Err(_) => Verdict::Unknown,
        }
    }

    /// The dialect of a file with no document of a known kind, if it is one source. Fails if it must have a document.
    pub(crate) fn dialect_of(&self, file: &TextFile, is_named: bool) -> Result<Option<Dialect>, Error> {
        let (forced_workflow, forced_dialect) =
            self.forced.map_or((None, None), |forced| (forced.workflow, forced.dialect));
        // These name a dialect too, but a YAML file was meant as a document.
        let is_document = |dialect| match dialect {
            Dialect::Maverick => file.is_yaml() || file.is_json(),
            Dialect::CelKubernetes => file.is_yaml() || file.has_extension("json"),
            _ => false,
        };
        match (forced_workflow, forced_dialect) {
            (Some(kind), _) if forced_dialect.is_none_or(is_document) => {
                Err(Error::new(ErrorKind::Config, format!("there is no top-level `{}` of the right type", kind.key())))
            }
            // In a folder, `--dialect` does not turn every other file into a source.
            (_, Some(dialect)) => {
                let has_own_files = forced_workflow.is_none_or(|kind| kind == Workflow::Kubernetes);
                let is_akin = |seeming: Dialect| has_own_files && is_template(seeming) == is_template(dialect);
                Ok((is_named || kind::dialect_of(file, true).is_some_and(is_akin)).then_some(dialect))
            }
            (_, None) => Ok(kind::dialect_of(file, is_named)),
        }
    }

    /// Whether the source is still to be rendered by Helm. A valid one may just hold such text in a string.
    fn is_templated(&self, site: &Site<'_>) -> bool {
        let is_invalid =
            || self.engine.check(site.dialect, &site.source, &site.options).iter().any(|fault| !fault.is_warning());
        site.dialect == Dialect::CelKubernetes && helm::has_action(site.node.text()) && is_invalid()
    }

    fn faults_of(&self, outline: Outline<'_>, file: &TextFile) -> Vec<Finding> {
        let mut findings = outline.flaws;
        for (node, span, error) in outline.doubts {
            findings.push(Finding::new(error, node.locate_text(span, &file.text)));
        }
        // Building a scope's schema takes longer than checking a source, and neighbours mostly share one.
        let mut latest: Option<(&Scope<'_>, Options)> = None;
        for site in &outline.sites {
            let found = self.faults_in(site.dialect, &site.source, &site.options);
            if let Some(scope) = site.scope.as_ref().filter(|scope| scope.others != Others::Unsought) {
                latest.take_if(|(known, _)| !known.sees_as(scope));
                let (_, options) = latest.get_or_insert_with(|| {
                    let options = self.options.clone().schema(scope.to_schema());
                    (scope, options.allow_unknown_names(scope.others == Others::Doubted))
                });
                let checked = self.engine.check(site.dialect, &site.source, options);
                findings.extend(unscoped::findings(scope, site.node, checked, &found, &file.text));
            }
            for error in found.into_iter().filter(|error| !is_needless(error, site)) {
                let finding = Finding::in_node(error, site.node, &file.text);
                findings.push(
                    restated(&finding.error, site)
                        .map(|error| Finding::new(error, finding.span.clone()))
                        .unwrap_or(finding),
                );
            }
        }
        findings
    }

    /// Checks a file that is one source.
    fn check_source(&self, file: &TextFile, dialect: Dialect) -> Vec<Finding> {
        let (source, tree) = match Script::parse(dialect, file) {
            Ok(parsed) => parsed,
            Err(flaw) => return vec![flaw.into()],
        };
        let placed = |error| match &tree {
            Some(tree) => Finding::in_node(error, tree, &file.text),
            None => Finding::in_text(error, &file.text),
        };
        self.faults_in(dialect, &source, &self.options).into_iter().map(placed).collect()
    }

    fn faults_in(&self, dialect: Dialect, source: &Value, options: &Options) -> Vec<Error> {
        let found = self.engine.check(dialect, source, options);
        if found.iter().filter(|finding| !finding.is_warning()).count() == MOST_ERRORS {
            output::say(format_args!(
                "note: a source may have more faults than the {MOST_ERRORS} errors that are shown"
            ));
        }
        found
    }
}

/// Whether `error` warns that `or` gives a bool, where the document shows that it joins bools.
fn is_needless(error: &Error, site: &Site<'_>) -> bool {
    let text = error.text().zip(error.span()).map(|(text, span)| &text[span]).filter(|text| text.contains(" or "));
    error.is_warning() && site.workflow.zip(text).is_some_and(|(workflow, text)| maverick::are_flags(text, workflow))
}

/// A better error, if the document around the source can tell more.
fn restated(error: &Error, site: &Site<'_>) -> Option<Error> {
    if site.is_strictly_typed && error.is_warning() && error.kind() == ErrorKind::Type {
        return Some(Error::new(error.kind(), error.message()));
    }
    site.policy.and_then(|spec| kubernetes::used_too_early(error, spec))
}
