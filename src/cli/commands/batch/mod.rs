//! The `batch` protocol: one JSON request a line in, one JSON reply a line out.
//!
//! The fuzzer includes this folder, and the four modules that it uses, by their paths.

mod request;
mod tags;

use std::io::{self, BufReader, BufWriter, Read, Write};

use polyexpr::{Engine, Error, ErrorKind, Program, Value};
use request::Fields;
use serde_json::value::RawValue;

use crate::files::json_lines::{Line, read_line};
use crate::message::one_line;

/// Answers requests until `input` ends.
pub(crate) fn serve(input: impl Read, output: impl Write) -> io::Result<()> {
    let (engine, mut line) = (Engine::new(), Vec::new());
    let (mut input, mut output) =
        (BufReader::with_capacity(64 << 10, input), BufWriter::with_capacity(64 << 10, output));
    loop {
        // The host may be waiting for the replies so far before it sends more.
        if !input.buffer().contains(&b'\n') {
            output.flush()?;
        }
        let state = read_line(&mut input, &mut line)?;
        match (state, state.complaint()) {
            (Line::End, _) => return output.flush(),
            (Line::Blank, _) => {}
            (_, Some(complaint)) => {
                BatchReply::failed(None, Error::new(ErrorKind::Limit, complaint)).write(&mut output)?
            }
            _ => answer(&engine, &line).write(&mut output)?,
        }
    }
}

fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Config, message)
}

struct BatchReply<'r> {
    id: Option<&'r RawValue>,
    result: Result<Value, Error>,
    is_typed: bool,
    warnings: Vec<String>,
    /// If the source compiled.
    program: Option<Program>,
}

fn answer<'r>(engine: &Engine, line: &'r [u8]) -> BatchReply<'r> {
    let fields = match Fields::parse(line) {
        Ok(fields) => fields,
        Err(error) => return BatchReply::failed(None, error),
    };
    let compiled = fields
        .request()
        .and_then(|request| Ok((engine.cached_with(request.dialect, &request.source, &request.options)?, request)));
    let (program, request) = match compiled {
        Ok(compiled) => compiled,
        Err(error) => return BatchReply::failed(fields.id(), error),
    };
    let result = request
        .now
        .map_or_else(|| program.eval(&request.data), |now| program.evaluation().now(now).eval(&request.data));
    BatchReply {
        id: fields.id(),
        result,
        is_typed: request.is_typed,
        warnings: request.warnings.into_iter().chain(program.warnings().iter().map(one_line)).collect(),
        program: Some(program),
    }
}

impl<'r> BatchReply<'r> {
    fn failed(id: Option<&'r RawValue>, error: Error) -> Self {
        Self { id, result: Err(error), is_typed: false, warnings: Vec::new(), program: None }
    }

    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        match self.id {
            // JSON allows a CR between tokens, which some readers take for the end of the line.
            Some(id) => write!(out, "{{\"id\":{},", id.get().replace('\r', " "))?,
            None => out.write_all(b"{")?,
        }
        out.write_all(if self.result.is_ok() { b"\"value\":" } else { b"\"error\":" })?;
        match &self.result {
            Ok(value) if self.is_typed => serde_json::to_writer(&mut *out, &tags::Tagged(value))?,
            Ok(value) => serde_json::to_writer(&mut *out, value)?,
            Err(error) => serde_json::to_writer(&mut *out, &describe(error))?,
        }
        let program = self.program.as_ref();
        let declared = [
            ("directives", program.and_then(Program::directives)),
            ("responses", program.and_then(Program::responses)),
        ];
        for (name, map) in declared {
            if let Some(map) = map.filter(|map| map.entries().is_some_and(|entries| entries.len() > 0)) {
                write!(out, ",\"{name}\":")?;
                serde_json::to_writer(&mut *out, map)?;
            }
        }
        if !self.warnings.is_empty() {
            out.write_all(b",\"warnings\":")?;
            serde_json::to_writer(&mut *out, &self.warnings)?;
        }
        out.write_all(b"}\n")
    }
}

fn describe(error: &Error) -> Value {
    let fields = [
        ("kind", Value::from(error.kind().to_string())),
        ("message", one_line(error).into()),
        ("span", error.span().map(|span| vec![span.start, span.end]).into()),
        ("pointer", error.pointer().into()),
    ];
    Value::map(fields.into_iter().filter(|(_, value)| !value.is_null()))
}
