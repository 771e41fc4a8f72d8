//! Reads JSON Lines, one record at a time.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use polyexpr::Value;

use super::decode::{self, Transcoder};
use super::json::likely_cause;
use super::{Projection, open, unreadable};
use crate::files::json_lines::{Line, read_line};
use crate::files::json_text::{Rounded, complaint_of, parse_value};
use crate::output::{self, Outcome};

const BUFFER_BYTES: usize = 256 << 10;

pub(crate) struct Records {
    name: String,
    reader: BufReader<Box<dyn Read>>,
    size: Option<u64>,
    /// Bytes of the file for each byte of ASCII text.
    width: u64,
    position: u64,
    number: u64,
    line: Vec<u8>,
    state: Line,
    has_guessed: Cell<bool>,
    has_rounded: Cell<bool>,
}

impl Records {
    pub(crate) fn open(path: &Path) -> Outcome<Self> {
        let ((name, mut source), mut head) = (open(path)?, Vec::new());
        // The shortest record, `{}` and its line end, has three bytes; waiting for a fourth could block.
        source.by_ref().take(2).read_to_end(&mut head).map_err(|error| unreadable(&name, error))?;
        if head.iter().any(|byte| !(1..128).contains(byte)) {
            source.by_ref().take(2).read_to_end(&mut head).map_err(|error| unreadable(&name, error))?;
        }
        let (encoding, mark) = decode::sniff(&head).map_err(|reason| unreadable(&name, reason))?;
        let whole = Cursor::new(head.split_off(mark)).chain(source);
        let (source, width): (Box<dyn Read>, _) = if encoding == encoding_rs::UTF_8 {
            (Box::new(whole), 1)
        } else {
            (Box::new(Transcoder::new(whole, encoding)), 2)
        };
        let (reader, size) =
            (BufReader::with_capacity(BUFFER_BYTES, source), path.metadata().ok().map(|about| about.len()));
        Ok(Self {
            name,
            reader,
            size,
            width,
            position: 0,
            number: 0,
            line: Vec::new(),
            state: Line::End,
            has_guessed: false.into(),
            has_rounded: false.into(),
        })
    }

    pub(crate) fn size(&self) -> Option<u64> {
        self.size
    }

    /// Roughly the bytes of the file that have been read.
    pub(crate) fn position(&self) -> u64 {
        self.position * self.width
    }

    /// Whether the next record may not have arrived yet.
    pub(crate) fn would_wait(&self) -> bool {
        memchr::memchr(b'\n', self.reader.buffer().trim_ascii_start()).is_none()
    }

    /// Moves to the next record, past blank lines, and tells whether there is one.
    pub(crate) fn advance(&mut self) -> Outcome<bool> {
        loop {
            self.number += 1;
            self.state =
                read_line(&mut self.reader, &mut self.line).map_err(|error| unreadable(self.place(), error))?;
            self.position += self.line.len() as u64 + 1;
            if self.state != Line::Blank {
                return Ok(self.state != Line::End);
            }
        }
    }

    /// The record as it was read, without its LF.
    pub(crate) fn line(&self) -> &[u8] {
        &self.line
    }

    pub(crate) fn place(&self) -> String {
        format!("{}: line {}", self.name, self.number)
    }

    fn text(&self) -> Result<Cow<'_, str>, String> {
        if let Some(complaint) = self.state.complaint() {
            return Err(complaint);
        }
        // Joining files leaves their byte-order marks at the starts of lines.
        if let Ok(text) = str::from_utf8(&self.line) {
            return Ok(text.trim_start_matches('\u{feff}').into());
        }
        let text = decode::legacy(&self.line).ok_or("the record is not UTF-8")?;
        if !self.has_guessed.replace(true) {
            output::say(format_args!("warning: {} {}", self.place(), decode::GUESSED));
        }
        Ok(text.into())
    }

    fn accept(&self, (record, rounded): (Value, Option<Rounded<'_>>)) -> Value {
        if let Some(rounded) = rounded.filter(|_| !self.has_rounded.replace(true)) {
            output::say(format_args!("warning: {}: {rounded}, as is any later one", self.place()));
        }
        record
    }

    /// The part of the record that `projection` keeps, unless something is wrong with the record.
    pub(crate) fn project(&self, projection: &Projection) -> Option<Value> {
        projection.read(&self.text().ok()?).map(|parsed| self.accept(parsed))
    }

    /// The whole record, or what is wrong with it.
    pub(crate) fn parse(&self) -> Result<Value, String> {
        let text = self.text()?;
        parse_value(&text).map(|parsed| self.accept(parsed)).map_err(|error| {
            let cause = match text.trim_ascii() {
                line if line.contains("}\r{") => Some("its lines end with CR alone; convert them to LF"),
                line if line.ends_with(['[', '{', ',']) => Some("JSON Lines has one whole object on each line"),
                _ => likely_cause(&text, error.column().saturating_sub(1)),
            };
            let hint = cause.map(|cause| format!("; {cause}")).unwrap_or_default();
            format!("invalid JSON at column {}: {}{hint}", error.column(), complaint_of(&error).1)
        })
    }
}
