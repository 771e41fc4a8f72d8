//! Finds the `polyexpr.toml` that governs a file, for `check` and the language server alike.

mod file;

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use file::Project;
pub(crate) use file::ProjectReader;
use polyexpr::ErrorKind;

use crate::documents::Linter;
use crate::files::{Flaw, TextFile};
use crate::output::Failure;

pub(crate) const FILE_NAME: &str = "polyexpr.toml";

/// A project file, and what is wrong in it.
pub(crate) struct Mistake {
    pub(crate) file: TextFile,
    pub(crate) flaw: Flaw,
}

/// What tells that a file has changed.
type Stamp = Option<(SystemTime, u64)>;

struct LoadedProject {
    project: Result<Project, Box<Mistake>>,
    /// The project file and its schemas.
    files: Vec<(PathBuf, Stamp)>,
}

/// The project files that have been read, by their folders.
#[derive(Default)]
pub(crate) struct Projects(HashMap<PathBuf, LoadedProject>);

impl Projects {
    /// The linter for the file at `path`: `flags`, and under them what the nearest project file above it sets.
    pub(crate) fn linter_for(&mut self, path: &Path, flags: &Linter) -> Result<Linter, &Mistake> {
        let path = absolute(path);
        let Some(folder) = path.ancestors().skip(1).find(|folder| folder.join(FILE_NAME).is_file()) else {
            return Ok(flags.clone());
        };
        match &self.0.entry(folder.into()).or_insert_with(|| load(folder)).project {
            Ok(project) => Ok(project.applied(flags, path.strip_prefix(folder).unwrap_or(&path))),
            Err(mistake) => Err(mistake),
        }
    }

    /// Forgets the projects whose files have changed. Whether there were any.
    pub(crate) fn forget_changed(&mut self) -> bool {
        let known = self.0.len();
        self.0.retain(|_, loaded| loaded.files.iter().all(|(path, then)| stamp(path) == *then));
        self.0.len() < known
    }
}

fn stamp(path: &Path) -> Stamp {
    path.metadata().and_then(|about| Ok((about.modified()?, about.len()))).ok()
}

fn load(folder: &Path) -> LoadedProject {
    let (path, mut reader) = (folder.join(FILE_NAME), ProjectReader::new(folder));
    let own = stamp(&path);
    let project = match TextFile::read(&path) {
        Ok(file) => reader.read(&file.text).map_err(|flaw| Box::new(Mistake { file, flaw })),
        Err(failure) => {
            let message = if let Failure::Usage(message) = failure { message } else { "it cannot be read".into() };
            let file = TextFile { name: path.display().to_string(), ..TextFile::inline(String::new()) };
            Err(Box::new(Mistake { file, flaw: Flaw::new(ErrorKind::Config, message, 0..0) }))
        }
    };
    let schemas = reader.schemas.iter().map(|schema| (schema.clone(), stamp(schema)));
    LoadedProject { project, files: schemas.chain([(path, own)]).collect() }
}

/// `path` from the root, with no `..` in it. Links are not followed, so a pattern matches the name that the user sees.
fn absolute(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}
