//! The `check` command: finds the files, and prints what is wrong in them.

use std::fs;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use polyexpr::{Engine, Error, ErrorKind, Value};

use crate::args::{Check, Format};
use crate::documents::{Finding, Linter, Verdict, kind};
use crate::files::{self, Positions, TextFile};
use crate::message::one_line;
use crate::output::{self, Failure, Outcome};
use crate::project::Projects;

/// Folders that hold other people's files.
const PASSED_OVER: [&str; 2] = [".git", "node_modules"];
/// In a folder, a larger file is skipped unread unless its name says that it may be a source.
const LARGEST_SNIFFED_BYTES: u64 = 1 << 20;

struct Run<'r> {
    /// What the flags alone say.
    flags: Linter,
    projects: Projects,
    args: &'r Check,
    out: BufWriter<StdoutLock<'static>>,
    checked: usize,
    skipped: usize,
    unreadable: usize,
    errors: usize,
    warnings: usize,
}

pub(crate) fn check(args: &Check) -> Outcome {
    let (options, schema) = args.options.to_options_and_schema()?;
    let flags =
        Linter { engine: Engine::new(), options, schema, is_upstream: args.options.upstream, forced: args.dialect };
    let out = BufWriter::new(io::stdout().lock());
    let mut run = Run {
        flags,
        projects: Projects::default(),
        args,
        out,
        checked: 0,
        skipped: 0,
        unreadable: 0,
        errors: 0,
        warnings: 0,
    };
    for path in &args.paths {
        let checked_before = run.checked;
        if path.is_dir() {
            run.folder(path)?
        } else {
            run.named_file(path)?
        }
        if path.is_dir() && run.checked == checked_before {
            output::say(format_args!(
                "warning: {}: no file in it is of a known kind with expressions, so nothing was checked",
                path.display()
            ));
        }
    }
    let count = |number: usize, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    let skipped = if run.skipped > 0 { format!(", {} skipped", run.skipped) } else { String::new() };
    let (files, errors, warnings) =
        (count(run.checked, "file"), count(run.errors, "error"), count(run.warnings, "warning"));
    output::say(format_args!("{files} checked{skipped}: {errors}, {warnings}"));
    match (run.unreadable, run.errors) {
        (0, 0) => Ok(()),
        (0, _) => Err(Failure::Fault),
        _ => Err(Failure::Unreadable),
    }
}

impl Run<'_> {
    fn give_up_on(&mut self, failure: &Failure) -> Outcome {
        failure.report();
        self.unreadable += 1;
        Ok(())
    }

    /// A mistake in a project file ends the run, as a wrong flag does.
    fn verdict(&mut self, path: &Path, file: &TextFile, is_named: bool) -> Outcome<Verdict> {
        let linter = self.projects.linter_for(path, &self.flags).map_err(|mistake| {
            mistake.file.report(&mistake.flaw);
            Failure::Unreadable
        })?;
        Ok(linter.check(file, is_named))
    }

    fn named_file(&mut self, path: &Path) -> Outcome {
        let file = match TextFile::read_quietly(path) {
            Ok(file) => file.with_plain_line_ends(),
            Err(failure) => return self.give_up_on(&failure),
        };
        let findings = match self.verdict(path, &file, true)? {
            Verdict::Checked(findings) => findings,
            Verdict::Skipped => {
                self.skipped += 1;
                return Ok(());
            }
            Verdict::Unknown => {
                let message = "this is not a YAMLGraph graph, a Maverick workflow, an Agent Format definition, an Invariant \
                    graph, a Kubernetes manifest or an EdgeHTX template; say what it is with --dialect";
                vec![Finding::new(Error::new(ErrorKind::Config, message), 0..0)]
            }
        };
        self.report(&file, findings)
    }

    fn folder(&mut self, folder: &Path) -> Outcome {
        let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            Err(error) => return self.give_up_on(&files::unreadable(folder.display(), error)),
        };
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            // A link to a folder is not followed, since it may lead in a circle.
            if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.found_file(&entry.path())?;
            } else if !PASSED_OVER.iter().any(|name| entry.file_name() == *name) {
                self.folder(&entry.path())?;
            }
        }
        Ok(())
    }

    fn found_file(&mut self, path: &Path) -> Outcome {
        let is_likely = path
            .extension()
            .is_some_and(|found| kind::EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)));
        let is_worth_reading =
            path.metadata().is_ok_and(|about| about.is_file() && (is_likely || about.len() <= LARGEST_SNIFFED_BYTES));
        match is_worth_reading.then(|| TextFile::read_quietly(path).map(TextFile::with_plain_line_ends)) {
            Some(Ok(file)) if let Verdict::Checked(findings) = self.verdict(path, &file, false)? => {
                return self.report(&file, findings);
            }
            Some(Err(failure)) if is_likely => return self.give_up_on(&failure),
            _ => self.skipped += 1,
        }
        Ok(())
    }

    fn report(&mut self, file: &TextFile, findings: Vec<Finding>) -> Outcome {
        file.warn();
        self.checked += 1;
        let warnings = findings.iter().filter(|finding| finding.error.is_warning()).count();
        self.warnings += warnings;
        self.errors += findings.len() - warnings;
        output::despite_closed_pipe(self.print(file, findings))
    }

    fn print(&mut self, file: &TextFile, findings: Vec<Finding>) -> Outcome {
        let (color, mut positions) = (output::wants_color(&io::stdout()), Positions::default());
        for Finding { error, span, .. } in findings {
            let (line, column) = positions.of(&file.text, span.start);
            match self.args.format {
                Format::Text => writeln!(self.out, "{}\n", file.place(&error, span).color(color))?,
                Format::Json => {
                    let fields = [
                        ("file", Value::from(&file.name)),
                        ("line", line.into()),
                        ("column", column.into()),
                        ("severity", (if error.is_warning() { "warning" } else { "error" }).into()),
                        ("kind", error.kind().to_string().into()),
                        ("message", one_line(&error).into()),
                    ];
                    serde_json::to_writer(&mut self.out, &Value::map(fields)).map_err(io::Error::from)?;
                    writeln!(self.out)?;
                }
            }
        }
        Ok(self.out.flush()?)
    }
}
