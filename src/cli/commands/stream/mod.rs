//! `eval --lines` and `filter`, which go through JSON Lines on every core, in constant memory.

mod task;
mod workers;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use polyexpr::{Dialect, Error, ErrorKind, Type, Value};
use task::{Action, Task};
use workers::{Leftover, Piece};

use crate::args::{DataArgs, Eval, Filter, OptionArgs, SourceArgs};
use crate::files::json_lines::Line;
use crate::files::{Blocks, Projection, Record, Records, unreadable};
use crate::message::one_line;
use crate::output::{self, Failure, Outcome};
use crate::session::Script;

/// A shorter file is done before a bar could be read.
const LONG_FILE_BYTES: u64 = 16 << 20;
const MOST_HELD_BYTES: usize = 64 << 10;

pub(crate) fn eval_lines(args: &Eval) -> Outcome {
    let (stream, blocks) = Stream::open(
        Action::Print { raw: args.raw },
        &args.source,
        args.records.as_deref(),
        &args.data,
        &args.options,
    )?;
    Stream { keep_going: args.keep_going, ..stream }.run(blocks, args.jobs)
}

pub(crate) fn filter(args: &Filter) -> Outcome {
    let (stream, blocks) =
        Stream::open(Action::Filter, &args.source, args.records.as_deref(), &args.data, &args.options)?;
    let needs_bool = matches!(args.source.dialect, Dialect::Cel | Dialect::InvariantCel);
    if let Some(given) = stream.task.program.result_type().filter(|given| needs_bool && *given != Type::Bool) {
        let error = Error::new(ErrorKind::Type, format!("a condition must be a bool, not {given}"));
        return Err(stream.script.fault(&error));
    }
    Stream { keep_going: args.keep_going, ..stream }.run(blocks, args.jobs)
}

/// Writes what the workers give, and sees to the records that they leave.
struct Stream {
    script: Script,
    task: Arc<Task>,
    name: String,
    records: Records,
    projection: Projection,
    progress: ProgressBar,
    keep_going: bool,
    has_failed: bool,
    /// The lines before the current piece.
    lines_done: u64,
    out: Vec<u8>,
}

impl Stream {
    fn open(
        action: Action,
        source: &SourceArgs,
        records: Option<&Path>,
        data: &DataArgs,
        options: &OptionArgs,
    ) -> Outcome<(Self, Blocks)> {
        // With --file, the first plain argument is not the source but the records.
        let shifted = source.file.as_ref().and(source.source.as_ref()).map(PathBuf::from);
        let mut paths = shifted.as_deref().into_iter().chain(records).chain(data.data.as_deref());
        let path = paths.next().unwrap_or(Path::new("-"));
        if paths.next().is_some() {
            return Err(Failure::Usage("give only one file of records".into()));
        }
        let script = source.load_preferring_file()?;
        let program = script.compile(&data.engine(), &options.to_options_with(data)?)?;
        let blocks = Blocks::open(path)?;
        // The bar hides itself unless standard error is a terminal.
        let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes} {eta}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let progress = (blocks.size.filter(|size| *size >= LONG_FILE_BYTES))
            .map_or_else(ProgressBar::hidden, |size| ProgressBar::new(size).with_style(style));
        let stream = Self {
            script,
            projection: Projection::new(&program),
            task: Arc::new(Task { action, program, variables: data.variables.clone() }),
            name: blocks.name.clone(),
            records: Records::default(),
            progress,
            keep_going: false,
            has_failed: false,
            lines_done: 0,
            out: Vec::new(),
        };
        Ok((stream, blocks))
    }

    fn run(mut self, blocks: Blocks, jobs: Option<NonZeroUsize>) -> Outcome {
        let jobs = jobs.or(std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
        let outcome = workers::start(blocks, &self.task, jobs)?
            .try_for_each(|piece| self.write(&piece.map_err(|error| unreadable(self.place(1), error))?));
        self.progress.finish_and_clear();
        output::despite_closed_pipe(outcome).and(if self.has_failed { Err(Failure::Fault) } else { Ok(()) })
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

    fn see_to(&mut self, leftover: &Leftover) -> Outcome {
        let place = self.place(leftover.number);
        let Some(line) = &leftover.line else {
            return self.complain(&place, &Line::TooLong.complaint().unwrap_or_default(), None);
        };
        let (record, mut apply) =
            (Record { line, place: &place }, |value| self.task.apply(&value, line, &mut self.out));
        // A fault is worked out again on the whole record, so that its help can name every field.
        let outcome = match self.records.project(record, &self.projection).map(&mut apply) {
            Some(Ok(())) => Ok(Ok(())),
            _ => self.records.parse(record).and_then(is_record).map(apply),
        };
        match outcome {
            Ok(Ok(())) if self.out.len() >= MOST_HELD_BYTES => self.flush(),
            Ok(Ok(())) => Ok(()),
            Ok(Err(error)) if self.keep_going => self.complain(&place, &one_line(&error), None),
            Ok(Err(error)) => self.complain(&place, "this record stopped the stream", Some(&error)),
            Err(complaint) => self.complain(&place, &complaint, None),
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

fn is_record(value: Value) -> Result<Value, String> {
    match value.type_of() {
        Type::Map => Ok(value),
        Type::List => Err("a record must be an object, not a list; JSON Lines has one object on each line".into()),
        other => Err(format!("a record must be an object, not {other}")),
    }
}
