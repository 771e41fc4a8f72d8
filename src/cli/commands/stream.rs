//! `eval --lines` and `filter`, which go through JSON Lines in constant memory.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use polyexpr::{Dialect, Error, ErrorKind, Program, Type, Value};

use crate::args::{DataArgs, Eval, Filter, OptionArgs, SourceArgs};
use crate::files::{Projection, Records};
use crate::message::one_line;
use crate::output::{self, Failure, Outcome};
use crate::session::{Script, with_variables};

/// A shorter file is done before a bar could be read.
const LONG_FILE_BYTES: u64 = 16 << 20;
const OUTPUT_BYTES: usize = 64 << 10;

struct Stream<'s> {
    script: Script,
    program: Program,
    variables: &'s [(String, Value)],
    records: Records,
    progress: ProgressBar,
    keep_going: bool,
    has_failed: bool,
    out: Vec<u8>,
}

pub(crate) fn eval_lines(args: &Eval) -> Outcome {
    let stream = Stream::open(&args.source, args.records.as_deref(), &args.data, &args.options, args.keep_going)?;
    stream.run(Program::eval, |out, value, _| output::push_value(out, &value, args.raw))
}

pub(crate) fn filter(args: &Filter) -> Outcome {
    let stream = Stream::open(&args.source, args.records.as_deref(), &args.data, &args.options, args.keep_going)?;
    let needs_bool = matches!(args.source.dialect, Dialect::Cel | Dialect::InvariantCel);
    if let Some(given) = stream.program.result_type().filter(|given| needs_bool && *given != Type::Bool) {
        let error = Error::new(ErrorKind::Type, format!("a condition must be a bool, not {given}"));
        return Err(stream.script.fault(&error));
    }
    stream.run(Program::test, |out, holds, line| {
        if holds {
            out.extend_from_slice(line);
            out.push(b'\n');
        }
        Ok(())
    })
}

impl<'s> Stream<'s> {
    fn open(
        source: &SourceArgs,
        records: Option<&Path>,
        data: &'s DataArgs,
        options: &OptionArgs,
        keep_going: bool,
    ) -> Outcome<Self> {
        // With --file, the first plain argument is not the source but the records.
        let shifted = source.file.as_ref().and(source.source.as_ref()).map(PathBuf::from);
        let mut paths = shifted.as_deref().into_iter().chain(records).chain(data.data.as_deref());
        let path = paths.next().unwrap_or(Path::new("-"));
        if paths.next().is_some() {
            return Err(Failure::Usage("give only one file of records".into()));
        }
        let script = source.load_preferring_file()?;
        let program = script.compile(&data.engine(), &options.to_options_with(data)?)?;
        let records = Records::open(path)?;
        // The bar hides itself unless standard error is a terminal.
        let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes} {eta}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let progress = records
            .size()
            .filter(|size| *size >= LONG_FILE_BYTES)
            .map_or_else(ProgressBar::hidden, |size| ProgressBar::new(size).with_style(style));
        Ok(Self {
            script,
            program,
            variables: &data.variables,
            records,
            progress,
            keep_going,
            has_failed: false,
            out: Vec::new(),
        })
    }

    fn flush(&mut self) -> Outcome {
        self.progress.set_position(self.records.position());
        if !self.out.is_empty() {
            let is_shared = std::io::IsTerminal::is_terminal(&std::io::stdout());
            if is_shared {
                self.progress.suspend(|| output::print(&self.out))?
            } else {
                output::print(&self.out)?
            }
            self.out.clear();
        }
        Ok(())
    }

    /// `emit` is given the output, the result, and the record as it was read.
    fn run<T>(
        mut self,
        evaluate: fn(&Program, &Value) -> Result<T, Error>,
        emit: impl Fn(&mut Vec<u8>, T, &[u8]) -> Outcome,
    ) -> Outcome {
        let outcome = self.pass(evaluate, emit).and_then(|()| self.flush());
        self.progress.finish_and_clear();
        output::despite_closed_pipe(outcome).and(if self.has_failed { Err(Failure::Fault) } else { Ok(()) })
    }

    fn pass<T>(
        &mut self,
        evaluate: fn(&Program, &Value) -> Result<T, Error>,
        emit: impl Fn(&mut Vec<u8>, T, &[u8]) -> Outcome,
    ) -> Outcome {
        let projection = Projection::new(&self.program);
        loop {
            if self.out.len() >= OUTPUT_BYTES || self.records.would_wait() {
                self.flush()?;
            }
            if !self.records.advance()? {
                return Ok(());
            }
            let evaluate = |record: Value| evaluate(&self.program, &with_variables(record, self.variables));
            // A fault is worked out again on the whole record, so that its help can name every field.
            let result = match self.records.project(&projection).map(evaluate) {
                Some(Ok(result)) => Ok(Ok(result)),
                _ => self.records.parse().and_then(is_record).map(evaluate),
            };
            match result {
                Ok(Ok(result)) => emit(&mut self.out, result, self.records.line())?,
                Ok(Err(error)) if self.keep_going => self.complain(&one_line(&error), None)?,
                Ok(Err(error)) => self.complain("this record stopped the stream", Some(&error))?,
                Err(complaint) => self.complain(&complaint, None)?,
            }
            if self.has_failed && !self.keep_going {
                return Ok(());
            }
        }
    }

    fn complain(&mut self, complaint: &str, to_draw: Option<&Error>) -> Outcome {
        self.has_failed = true;
        let flushed = self.flush();
        self.progress.suspend(|| {
            output::say(format_args!("error: {}: {complaint}", self.records.place()));
            to_draw.map(|error| self.script.fault(error));
        });
        flushed
    }
}

fn is_record(value: Value) -> Result<Value, String> {
    match value.type_of() {
        Type::Map => Ok(value),
        Type::List => Err("a record must be an object, not a list; JSON Lines has one object on each line".into()),
        other => Err(format!("a record must be an object, not {other}")),
    }
}
