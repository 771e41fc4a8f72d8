//! What is done with each record.

use polyexpr::{Data, Error, JsonText, Program, Value, Variables};

use crate::output;

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Passes the record on if the program holds for it.
    Filter,
    /// Prints the program's value.
    Print { raw: bool },
}

pub(super) struct Task {
    pub(super) action: Action,
    pub(super) program: Program,
    /// They hide the record's own.
    pub(super) variables: Vec<(String, Value)>,
}

impl Task {
    /// Appends what the record in `line` gives to `out`. After an error `out` is as it was.
    pub(super) fn apply(&self, record: &impl Data, line: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        if self.variables.is_empty() {
            return self.evaluate(record, line, out);
        }
        let with = |all, (name, value)| Variables::with(all, name, value);
        let named = self.variables.iter().map(|(name, value)| (name.as_str(), value));
        self.evaluate(&named.fold(Variables::new().with_all(record), with), line, out)
    }

    /// The same straight from the text. `false` if that has not worked, for whatever reason.
    pub(super) fn try_quickly(&self, line: &[u8], out: &mut Vec<u8>) -> bool {
        line.trim_ascii_start().starts_with(b"{") && self.apply(&JsonText::new(line), line, out).is_ok()
    }

    fn evaluate(&self, data: &impl Data, line: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        match self.action {
            Action::Filter if self.program.test(data)? => {
                out.extend_from_slice(line);
                out.push(b'\n');
            }
            Action::Filter => {}
            Action::Print { raw } => {
                let (value, length) = (self.program.eval(data)?, out.len());
                output::push_value(out, &value, raw).inspect_err(|_| out.truncate(length))?;
            }
        }
        Ok(())
    }
}
