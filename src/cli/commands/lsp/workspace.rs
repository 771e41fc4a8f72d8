//! The open documents, and the settings that they are checked with.

use std::collections::BTreeMap;
use std::path::Path;

use lsp_types::{PublishDiagnosticsParams, Uri};
use polyexpr::{Engine, Error, ErrorKind, Options};

use super::answers;
use super::buffer::Buffer;
use crate::documents::{Finding, Linter, Verdict};
use crate::files::Positions;
use crate::message::one_line;
use crate::project::{self, Mistake, Projects};

pub(super) struct Workspace {
    pub(super) buffers: BTreeMap<Uri, Buffer>,
    projects: Projects,
    /// The server takes no flags.
    defaults: Linter,
}

impl Workspace {
    pub(super) fn new() -> Self {
        let defaults =
            Linter { engine: Engine::new(), options: Options::new(), schema: None, is_upstream: false, forced: None };
        Self { buffers: BTreeMap::new(), projects: Projects::default(), defaults }
    }

    /// An open document, and its linter. A broken project file does not take assistance away.
    pub(super) fn open(&mut self, uri: &Uri) -> Option<(&Buffer, Linter)> {
        let buffer = self.buffers.get(uri)?;
        let linter = buffer.path.as_ref().and_then(|path| self.projects.linter_for(path, &self.defaults).ok());
        Some((buffer, linter.unwrap_or_else(|| self.defaults.clone())))
    }

    pub(super) fn make_all_due(&mut self) {
        self.buffers.values_mut().for_each(|buffer| buffer.findings = None);
    }

    /// The documents whose diagnostics are to be worked out anew.
    pub(super) fn due(&mut self) -> Vec<Uri> {
        if self.projects.forget_changed() {
            self.make_all_due();
        }
        self.buffers.iter().filter(|(_, buffer)| buffer.findings.is_none()).map(|(uri, _)| uri.clone()).collect()
    }

    pub(super) fn check(&mut self, uri: Uri) -> Option<PublishDiagnosticsParams> {
        let buffer = self.buffers.get_mut(&uri)?;
        // Should the check fail, it is not tried again until the next change.
        buffer.findings = Some(Vec::new());
        let findings = findings(buffer, &mut self.projects, &self.defaults);
        let diagnostics = findings.iter().map(|finding| answers::diagnostic(buffer, finding)).collect();
        buffer.findings = Some(findings);
        Some(PublishDiagnosticsParams::new(uri, diagnostics, Some(buffer.version)))
    }
}

fn findings(buffer: &Buffer, projects: &mut Projects, defaults: &Linter) -> Vec<Finding> {
    // An editor opens every file, so each needs the proof that `check` asks of one that it finds in a folder.
    let checked = |linter: &Linter| match linter.check(&buffer.file, false) {
        Verdict::Checked(findings) => Some(findings),
        Verdict::Skipped | Verdict::Unknown => None,
    };
    let findings = match &buffer.path {
        Some(path) if path.ends_with(project::FILE_NAME) => {
            let read = project::ProjectReader::new(path.parent().unwrap_or(Path::new(""))).read(&buffer.file.text);
            read.err().map(|flaw| vec![flaw.into()])
        }
        Some(path) => match projects.linter_for(path, defaults) {
            Ok(linter) => checked(&linter),
            Err(mistake) => checked(defaults).map(|_| vec![unchecked(mistake)]),
        },
        None => checked(defaults),
    };
    findings.unwrap_or_default()
}

fn unchecked(Mistake { file, flaw }: &Mistake) -> Finding {
    let (line, column) = Positions::default().of(&file.text, flaw.span.start);
    let message = format!("this file is not checked: {}:{line}:{column}: {}", file.name, one_line(&flaw.error));
    Finding::new(Error::new(ErrorKind::Config, message), 0..0)
}
