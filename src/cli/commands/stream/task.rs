//! What is done with each record.

use polyexpr::{Data, Error, JsonText, Program, Value, Variables};
use serde::de::IgnoredAny;

use crate::files::{Form, yaml_records};
use crate::indent;
use crate::output::{self, Layout};

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Passes the record on if the program holds for it.
    Filter,
    /// Prints the program's value.
    Print,
}

/// What `filter` passes on.
#[derive(Clone, Copy)]
pub(super) enum Original<'o> {
    Json(&'o [u8], Form),
    Yaml(&'o Value),
}

pub(super) struct Task {
    pub(super) action: Action,
    pub(super) layout: Layout,
    pub(super) program: Program,
    /// The variable that a record is. With none, its fields are the variables.
    pub(super) name: Option<String>,
    /// They hide the record's own.
    pub(super) variables: Vec<(String, Value)>,
}

impl Task {
    /// Appends what the record gives to `out`. After an error `out` is as it was.
    pub(super) fn apply(&self, record: &impl Data, original: Original<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
        let own = match &self.name {
            Some(name) => Variables::new().with(name, record),
            None if self.variables.is_empty() => return self.evaluate(record, original, out),
            None => Variables::new().with_all(record),
        };
        self.evaluate(&self.variables.iter().fold(own, |all, (name, value)| all.with(name, value)), original, out)
    }

    /// The same straight from the text. `false` if that has not worked, for whatever reason.
    pub(super) fn try_quickly(&self, text: &[u8], form: Form, out: &mut Vec<u8>) -> bool {
        let is_record = match (&self.name, form) {
            (_, Form::Document { unpacks }) => return self.try_document(text, unpacks, out),
            // A variable that the program does not name is not looked at.
            (Some(name), _) => {
                self.program.reads().fields().any(|(read, _)| read == name)
                    || str::from_utf8(text).is_ok_and(|text| serde_json::from_str::<IgnoredAny>(text).is_ok())
            }
            (None, _) => text.trim_ascii_start().starts_with(b"{"),
        };
        is_record && self.apply(&JsonText::new(text), Original::Json(text, form), out).is_ok()
    }

    fn try_document(&self, text: &[u8], unpacks: bool, out: &mut Vec<u8>) -> bool {
        let read = str::from_utf8(text).ok().and_then(|text| yaml_records::read(text, unpacks).ok());
        let (Some(read), length) = (read.filter(|read| read.doubts.is_empty()), out.len()) else { return false };
        let is_done = read.records.iter().all(|(_, record)| {
            (self.name.is_some() || record.entries().is_some())
                && self.apply(record, Original::Yaml(record), out).is_ok()
        });
        if !is_done {
            out.truncate(length);
        }
        is_done
    }

    fn evaluate(&self, data: &impl Data, original: Original<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
        match (self.action, original) {
            (Action::Print, _) => output::push_value(out, &self.program.eval(data)?, self.layout)?,
            _ if !self.program.test(data)? => {}
            (_, Original::Yaml(record)) => output::push_value(out, record, self.layout)?,
            (_, Original::Json(text, form)) => {
                if self.layout.pretty || (form != Form::Line && text.contains(&b'\n')) {
                    indent::push_json(out, text, self.layout.pretty);
                } else {
                    out.extend_from_slice(text);
                }
                out.push(b'\n');
            }
        }
        Ok(())
    }
}
