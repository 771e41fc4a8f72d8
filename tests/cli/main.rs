//! The command, run as users run it. The flags and the `batch` protocol that these tests use are released.

mod batch;
mod check;
mod evaluate;
mod files;
mod kubernetes;
mod lsp;
mod pages;
mod project;
mod records;
mod scopes;
mod stream;

use std::fs;
use std::path::PathBuf;

use assert_cmd::cargo::cargo_bin_cmd;

/// What a run gave.
#[derive(Debug, PartialEq, Eq)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    /// The output of a run that succeeded.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.status, 0, "{self:?}");
        self.out
    }

    #[track_caller]
    fn fails(&self, status: i32, complaint: &str) {
        assert!(self.status == status && self.err.contains(complaint), "{self:?}");
    }
}

/// A folder of one test's own, in which commands run.
struct Folder(PathBuf);

impl Folder {
    fn new() -> Self {
        let name = std::thread::current().name().unwrap().replace(':', "_");
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    fn run(&self, args: &[&str]) -> Run {
        self.pipe(args, "")
    }

    fn pipe(&self, args: &[&str], input: impl Into<Vec<u8>>) -> Run {
        let output = cargo_bin_cmd!("polyexpr").current_dir(&self.0).args(args).write_stdin(input).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run { status: output.status.code().unwrap(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}
