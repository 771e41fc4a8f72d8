//! Results, diagnostics and exit statuses.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use polyexpr::{Error, ErrorKind, Report, Value};

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

/// Why a command did not succeed.
pub(crate) enum Failure {
    /// A fault in a source or in its evaluation, which has been reported.
    Fault,
    /// Wrong usage or an unreadable file.
    Usage(String),
    /// The same, already reported.
    Unreadable,
    /// Whoever read the output has had enough.
    ClosedPipe,
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ClosedPipe } else { Self::Usage(error.to_string()) }
    }
}

impl Failure {
    /// Says what is still unsaid.
    pub(crate) fn report(&self) {
        if let Self::Usage(message) = self {
            say(format_args!("error: {message}"));
        }
    }

    pub(crate) fn exit(self) -> ExitCode {
        self.report();
        ExitCode::from(match self {
            Self::ClosedPipe => 0,
            Self::Fault => 1,
            Self::Usage(_) | Self::Unreadable => 2,
        })
    }
}

/// For a command whose exit status matters even when nobody reads the rest of its output.
pub(crate) fn despite_closed_pipe(outcome: Outcome) -> Outcome {
    if matches!(outcome, Err(Failure::ClosedPipe)) { Ok(()) } else { outcome }
}

pub(crate) fn wants_color(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|setting| setting.is_empty())
        && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

/// Writes a line to standard error. If that fails there is nobody to tell.
pub(crate) fn say(message: impl std::fmt::Display) {
    _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub(crate) fn draw(report: Report<'_>) {
    say(report.color(wants_color(&io::stderr())));
}

pub(crate) fn print(bytes: &[u8]) -> Outcome {
    let mut out = io::stdout().lock();
    Ok(out.write_all(bytes).and_then(|()| out.flush())?)
}

/// How values are printed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layout {
    /// What prints as a string has no quotes.
    pub(crate) raw: bool,
    pub(crate) pretty: bool,
}

/// Appends `value` as JSON, and a line end. After an error `out` is as it was.
pub(crate) fn push_value(out: &mut Vec<u8>, value: &Value, Layout { raw, pretty }: Layout) -> Result<(), Error> {
    let start = out.len();
    let written = match value.as_str().filter(|_| raw) {
        Some(text) => out.write_all(text.as_bytes()).map_err(serde_json::Error::io),
        None if pretty => serde_json::to_writer_pretty(&mut *out, value),
        None => serde_json::to_writer(&mut *out, value),
    };
    written.inspect_err(|_| out.truncate(start)).map_err(|error| Error::new(ErrorKind::Value, error.to_string()))?;
    // Decimals, timestamps and the like are JSON strings with no escapes.
    if raw && value.as_str().is_none() && out[start] == b'"' {
        out.remove(start);
        out.pop();
    }
    out.push(b'\n');
    Ok(())
}
