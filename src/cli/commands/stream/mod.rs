//! `eval --lines` and `filter`, which go through records on every core, in constant memory.

mod task;
mod workers;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use polyexpr::{Dialect, Error, ErrorKind, Type, Value};
use task::{Action, Original, Task};
use workers::{Leftover, Piece};

use crate::args::{DataArgs, Eval, Filter, OptionArgs, SourceArgs};
use crate::files::{Blocks, Form, Projection, Record, Records, unreadable, yaml_records};
use crate::message::one_line;
use crate::output::{self, Failure, Layout, Outcome};
use crate::session::Script;

/// A shorter file is done before a bar could be read.
const LONG_FILE_BYTES: u64 = 16 << 20;
const MOST_HELD_BYTES: usize = 64 << 10;
const MOST_DOUBTS: usize = 10;

pub(crate) fn eval_lines(args: &Eval) -> Outcome {
    let layout = Layout { raw: args.raw, pretty: args.pretty };
    let stream = Stream::new(Action::Print, layout, &args.source, &args.data, &args.options)?;
    Stream { keep_going: args.keep_going, ..stream }.run(&paths(&args.source, &args.records, &args.data)?, args.jobs)
}

pub(crate) fn filter(args: &Filter) -> Outcome {
    let layout = Layout { raw: false, pretty: args.pretty };
    let stream = Stream::new(Action::Filter, layout, &args.source, &args.data, &args.options)?;
    let needs_bool = matches!(args.source.dialect, Dialect::Cel | Dialect::InvariantCel);
    if let Some(given) = stream.task.program.result_type().filter(|given| needs_bool && *given != Type::Bool) {
        let error = Error::new(ErrorKind::Type, format!("a condition must be a bool, not {given}"));
        return Err(stream.script.fault(&error));
    }
    Stream { keep_going: args.keep_going, ..stream }.run(&paths(&args.source, &args.records, &args.data)?, args.jobs)
}

/// The files of records.
fn paths(source: &SourceArgs, records: &[PathBuf], data: &DataArgs) -> Outcome<Vec<PathBuf>> {
    // With --file, the first plain argument is not the source but a file of records.
    let shifted = source.file.as_ref().and(source.source.as_ref()).map(PathBuf::from);
    let given: Vec<PathBuf> = shifted.into_iter().chain(records.iter().cloned()).collect();
    match (&data.data, given.is_empty()) {
        (path, true) => Ok(vec![path.clone().unwrap_or_else(|| "-".into())]),
        (None, false) => Ok(given),
        (Some(_), false) => Err(Failure::Usage(
            "here --data names the records too; to add a variable from a file, write `--var-file NAME=FILE`".into(),
        )),
    }
}

/// Writes what the workers give, and sees to the records that they leave.
struct Stream {
    script: Script,
    task: Arc<Task>,
    /// Of the current file.
    name: String,
    records: Records,
    projection: Projection,
    progress: ProgressBar,
    keep_going: bool,
    has_failed: bool,
    /// How many more of YAML's doubtful scalars are told of.
    doubts_left: usize,
    /// The lines before the current piece.
    lines_done: u64,
    out: Vec<u8>,
}

impl Stream {
    fn new(
        action: Action,
        layout: Layout,
        source: &SourceArgs,
        data: &DataArgs,
        options: &OptionArgs,
    ) -> Outcome<Self> {
        let script = source.load_preferring_file()?;
        let program = script.compile(&data.engine(), &options.to_options_with(data)?)?;
        Ok(Self {
            script,
            projection: Projection::new(&program, data.name.as_deref()),
            task: Arc::new(Task { action, layout, program, name: data.name.clone(), variables: data.variables()? }),
            name: String::new(),
            records: Records::default(),
            progress: ProgressBar::hidden(),
            keep_going: false,
            has_failed: false,
            doubts_left: MOST_DOUBTS,
            lines_done: 0,
            out: Vec::new(),
        })
    }

    fn run(mut self, paths: &[PathBuf], jobs: Option<NonZeroUsize>) -> Outcome {
        let jobs = jobs.or(std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
        let mut all_read = Ok(());
        let outcome = paths.iter().try_for_each(|path| match self.go_through(path, jobs) {
            Err(failure @ Failure::Usage(_)) if self.keep_going => {
                failure.report();
                all_read = Err(Failure::Unreadable);
                Ok(())
            }
            outcome => outcome,
        });
        output::despite_closed_pipe(outcome).and(all_read).and(if self.has_failed {
            Err(Failure::Fault)
        } else {
            Ok(())
        })
    }

    fn go_through(&mut self, path: &Path, jobs: NonZeroUsize) -> Outcome {
        let blocks = Blocks::open(path, self.task.name.is_some())?;
        // The bar hides itself unless standard error is a terminal.
        let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes} {eta}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        self.progress = (blocks.size.filter(|size| *size >= LONG_FILE_BYTES))
            .map_or_else(ProgressBar::hidden, |size| ProgressBar::new(size).with_style(style));
        (self.name, self.lines_done) = (blocks.name.clone(), 0);
        let outcome = workers::start(blocks, &self.task, jobs)?
            .try_for_each(|piece| self.write(&piece.map_err(|error| unreadable(self.place(1), error))?));
        self.progress.finish_and_clear();
        outcome
    }

    /// Of the line with this `number` in the current piece.
    fn place(&self, number: u64) -> String {
        format!("{}: line {}", self.name, self.lines_done + number)
    }

    fn write(&mut self, piece: &Piece) -> Outcome {
        let mut written = 0;
        for leftover in &piece.leftovers {
            self.out.extend_from_slice(&piece.out[written..leftover.at]);
            written = leftover.at;
            self.see_to(leftover)?;
        }
        self.lines_done += piece.lines;
        self.progress.inc(piece.bytes);
        self.flush().and_then(|()| self.print(&piece.out[written..]))
    }

    fn see_to(&mut self, &Leftover { number, form, ref text, .. }: &Leftover) -> Outcome {
        let place = match form {
            Form::Element(position) => format!("{}, element {position}", self.place(number)),
            _ => self.place(number),
        };
        let record = match text {
            Ok(line) => Record { line, place: &place },
            Err(complaint) => return self.complain(&place, complaint, None),
        };
        if let Form::Document { unpacks } = form {
            return self.see_to_document(record, number, unpacks);
        }
        let mut apply = |value| self.task.apply(&value, Original::Json(record.line, form), &mut self.out);
        // A fault is worked out again on the whole record, so that its help can name every field.
        let outcome = match self.records.project(record, &self.projection).map(&mut apply) {
            Some(Ok(())) => Ok(Ok(())),
            _ => self.records.parse(record).and_then(|value| as_record(value, &self.task)).map(apply),
        };
        self.settle(&place, outcome)
    }

    fn see_to_document(&mut self, record: Record<'_>, number: u64, unpacks: bool) -> Outcome {
        let text = self.records.text(record).map_err(|complaint| (0, complaint));
        let read = match text.and_then(|text| yaml_records::read(&text, unpacks)) {
            Ok(read) => read,
            Err((line, complaint)) => return self.complain(&self.place(number + line), &complaint, None),
        };
        for (line, doubt) in read.doubts.into_iter().take(self.doubts_left) {
            self.progress.suspend(|| output::say(format_args!("warning: {}: {doubt}", self.place(number + line))));
            self.doubts_left -= 1;
        }
        read.records.into_iter().try_for_each(|(line, value)| {
            let apply = |value| self.task.apply(&value, Original::Yaml(&value), &mut self.out);
            let outcome = as_record(value, &self.task).map(apply);
            self.settle(&self.place(number + line), outcome)
        })
    }

    /// `outcome` is that of reading a record, and within it that of evaluating it.
    fn settle(&mut self, place: &str, outcome: Result<Result<(), Error>, String>) -> Outcome {
        match outcome {
            Ok(Ok(())) if self.out.len() >= MOST_HELD_BYTES => self.flush(),
            Ok(Ok(())) => Ok(()),
            Ok(Err(error)) if self.keep_going => self.complain(place, &one_line(&error), None),
            Ok(Err(error)) => self.complain(place, "this record stopped the stream", Some(&error)),
            Err(complaint) => self.complain(place, &complaint, None),
        }
    }

    fn print(&self, bytes: &[u8]) -> Outcome {
        match bytes {
            [] => Ok(()),
            _ if std::io::IsTerminal::is_terminal(&std::io::stdout()) => self.progress.suspend(|| output::print(bytes)),
            _ => output::print(bytes),
        }
    }

    fn flush(&mut self) -> Outcome {
        self.print(&self.out).map(|()| self.out.clear())
    }

    /// Fails unless the stream is to go on.
    fn complain(&mut self, place: &str, complaint: &str, to_draw: Option<&Error>) -> Outcome {
        self.has_failed = true;
        let flushed = self.flush();
        self.progress.suspend(|| {
            output::say(format_args!("error: {place}: {complaint}"));
            to_draw.map(|error| self.script.fault(error));
        });
        flushed.and(if self.keep_going { Ok(()) } else { Err(Failure::Fault) })
    }
}

fn as_record(value: Value, task: &Task) -> Result<Value, String> {
    match value.type_of() {
        Type::Map => Ok(value),
        _ if task.name.is_some() => Ok(value),
        other => Err(format!("a record must be an object, not {other}; with `--as NAME` it may be any value")),
    }
}
