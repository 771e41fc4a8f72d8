//! Reads a record with all the care that a faulty or unusual one needs.

use std::borrow::Cow;
use std::cell::Cell;

use polyexpr::Value;

use super::Projection;
use super::json::likely_cause;
use super::json_text::{Rounded, complaint_of, parse_value};
use super::{decode, foreign};
use crate::output;

/// Reads records that `JsonText` refuses or would read otherwise. It gives each kind of warning once.
#[derive(Default)]
pub(crate) struct Records {
    has_guessed: Cell<bool>,
    has_rounded: Cell<bool>,
}

/// The text of a record, and where it is.
#[derive(Clone, Copy)]
pub(crate) struct Record<'r> {
    pub(crate) line: &'r [u8],
    pub(crate) place: &'r str,
}

impl Records {
    pub(crate) fn text<'r>(&self, record: Record<'r>) -> Result<Cow<'r, str>, String> {
        // Joining files leaves their byte-order marks at the starts of lines.
        if let Ok(text) = str::from_utf8(record.line) {
            return Ok(text.trim_start_matches('\u{feff}').into());
        }
        let text = decode::legacy(record.line).ok_or("the record is not UTF-8")?;
        if !self.has_guessed.replace(true) {
            output::say(format_args!("warning: {} {}", record.place, decode::GUESSED));
        }
        Ok(text.into())
    }

    fn accept(&self, record: Record<'_>, (value, rounded): (Value, Option<Rounded<'_>>)) -> Value {
        if let Some(rounded) = rounded.filter(|_| !self.has_rounded.replace(true)) {
            output::say(format_args!("warning: {}: {rounded}, as is any later one", record.place));
        }
        value
    }

    /// The part of the record that `projection` keeps, unless something is wrong with the record.
    pub(crate) fn project(&self, record: Record<'_>, projection: &Projection) -> Option<Value> {
        projection.read(&self.text(record).ok()?).map(|parsed| self.accept(record, parsed))
    }

    /// The whole record, or what is wrong with it.
    pub(crate) fn parse(&self, record: Record<'_>) -> Result<Value, String> {
        let text = self.text(record)?;
        parse_value(&text).map(|parsed| self.accept(record, parsed)).map_err(|error| {
            let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let cause = match text.trim_ascii() {
                line if line.contains("}\r{") => Some("its lines end with CR alone; convert them to LF"),
                line if !line.contains('\n') && line.ends_with(['[', '{', ',']) => {
                    Some("JSON Lines has one whole object on each line")
                }
                _ => likely_cause(&text, line_start + error.column().saturating_sub(1)).or(foreign::by_content(&text)),
            };
            let hint = cause.map(|cause| format!("; {cause}")).unwrap_or_default();
            let line = if error.line() > 1 { format!("line {} of the record, ", error.line()) } else { String::new() };
            format!("invalid JSON at {line}column {}: {}{hint}", error.column(), complaint_of(&error).1)
        })
    }
}
