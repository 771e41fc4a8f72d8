//! Reads files as people save them: in any common encoding, as JSON, YAML or JSON Lines.

mod blocks;
mod decode;
mod foreign;
mod framing;
pub(crate) mod integers;
mod json;
pub(crate) mod json_lines;
pub(crate) mod json_text;
mod json_tree;
mod pyyaml;
mod records;
mod scalars;
pub(crate) mod schema;
mod tree;
mod yaml;
pub(crate) mod yaml_records;

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use blocks::{Block, Blocks};
pub(crate) use framing::Form;
pub(crate) use json::Projection;
use polyexpr::{Error, ErrorKind, Report, Value};
pub(crate) use records::{Record, Records};
pub(crate) use tree::{Edit, FileNode};

use crate::output::{self, Failure, Outcome};

const MOST_FILE_BYTES: u64 = 256 << 20;

/// Why a file's text cannot be read as a structure.
pub(crate) struct Flaw {
    pub(crate) error: Error,
    pub(crate) span: Range<usize>,
}

impl Flaw {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>, span: Range<usize>) -> Self {
        Self { error: Error::new(kind, message), span }
    }
}

/// Decoded text, and where it came from.
pub(crate) struct TextFile {
    /// Empty for text from the command line.
    pub(crate) name: String,
    pub(crate) text: String,
    /// What to tell the user about how it was decoded.
    pub(crate) caveat: Option<String>,
}

/// Opens a file, or standard input for `-`, and gives its name.
fn open(path: &Path) -> Outcome<(String, Box<dyn Read + Send>)> {
    static IS_STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    if path != Path::new("-") {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, error))?;
        Ok((name, Box::new(file)))
    } else if IS_STDIN_TAKEN.swap(true, Ordering::Relaxed) {
        Err(Failure::Usage("standard input can be read only once".into()))
    } else {
        Ok(("<stdin>".into(), Box::new(std::io::stdin())))
    }
}

pub(crate) fn unreadable(name: impl std::fmt::Display, reason: impl std::fmt::Display) -> Failure {
    Failure::Usage(format!("cannot read {name}: {reason}"))
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|extension| found.eq_ignore_ascii_case(extension)))
}

impl TextFile {
    pub(crate) fn inline(text: String) -> Self {
        Self { name: String::new(), text, caveat: None }
    }

    /// Reads a file with its line ends as LF, and warns if its encoding had to be guessed.
    pub(crate) fn read(path: &Path) -> Outcome<Self> {
        Self::read_exactly(path).map(Self::with_plain_line_ends)
    }

    pub(crate) fn read_exactly(path: &Path) -> Outcome<Self> {
        Self::read_quietly(path).inspect(Self::warn)
    }

    pub(crate) fn read_quietly(path: &Path) -> Outcome<Self> {
        let ((name, reader), mut bytes) = (open(path)?, Vec::new());
        reader.take(MOST_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| unreadable(&name, error))?;
        if bytes.len() as u64 > MOST_FILE_BYTES {
            return Err(unreadable(name, format_args!("it is larger than the limit of {} MiB", MOST_FILE_BYTES >> 20)));
        }
        let (text, caveat) = decode::decode(bytes).map_err(|reason| unreadable(&name, reason))?;
        Ok(Self { name, text, caveat })
    }

    pub(crate) fn with_plain_line_ends(mut self) -> Self {
        if self.text.contains('\r') {
            // A file with no LF at all ends its lines with CR alone.
            self.text = self.text.replace(if self.text.contains('\n') { "\r\n" } else { "\r" }, "\n");
        }
        self
    }

    pub(crate) fn warn(&self) {
        if let Some(caveat) = &self.caveat {
            output::say(format_args!("warning: {}: {caveat}", self.name));
        }
    }

    pub(crate) fn is_named(&self) -> bool {
        !self.name.is_empty()
    }

    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        has_extension(Path::new(&self.name), &[extension])
    }

    pub(crate) fn is_yaml(&self) -> bool {
        self.has_extension("yaml") || self.has_extension("yml")
    }

    /// Broken JSON is often valid YAML with another meaning, so what starts like JSON is held to JSON.
    pub(crate) fn is_json(&self) -> bool {
        let opened = self.text.trim_start().strip_prefix(['{', '[']);
        self.has_extension("json") || (!self.is_yaml() && opened.is_some_and(|rest| rest.trim_start().starts_with('"')))
    }

    /// `error` as it is drawn at `span` of this file.
    pub(crate) fn place<'r>(&'r self, error: &'r Error, span: Range<usize>) -> Report<'r> {
        let report = error.report().within(&self.text, span);
        if self.is_named() { report.file(&self.name) } else { report }
    }

    pub(crate) fn report(&self, flaw: &Flaw) {
        output::draw(self.place(&flaw.error, flaw.span.clone()));
    }
}

/// Finds the line and the column, both from 1, of offsets that come in rising order.
#[derive(Default)]
pub(crate) struct Positions {
    offset: usize,
    line: usize,
    column: usize,
}

impl Positions {
    pub(crate) fn of(&mut self, text: &str, offset: usize) -> (usize, usize) {
        let offset = text.floor_char_boundary(offset).max(self.offset);
        for c in text[self.offset..offset].chars() {
            (self.line, self.column) = if c == '\n' { (self.line + 1, 0) } else { (self.line, self.column + 1) };
        }
        self.offset = offset;
        (self.line + 1, self.column + 1)
    }
}

/// The documents of a JSON or YAML file, with the place of everything in them.
pub(crate) fn read_trees(file: &TextFile) -> Result<Vec<Rc<FileNode>>, Flaw> {
    if file.is_json() {
        json_tree::read(&file.text).map(|document| vec![document])
    } else {
        yaml::read(&file.text).map(|stream| stream.documents)
    }
}

pub(crate) fn read_tree(file: &TextFile) -> Result<Rc<FileNode>, Flaw> {
    read_trees(file).and_then(only_document)
}

fn only_document(mut documents: Vec<Rc<FileNode>>) -> Result<Rc<FileNode>, Flaw> {
    documents.retain(|document| !document.value.is_null());
    match documents.get(1) {
        Some(second) => Err(Flaw::new(ErrorKind::Config, "there is more than one YAML document", second.span.clone())),
        None => Ok(documents.pop().unwrap_or_default()),
    }
}

/// The data in a JSON or YAML file. Spellings that its author may have meant otherwise draw a warning.
pub(crate) fn read_value(file: &TextFile) -> Outcome<Value> {
    let mut positions = Positions::default();
    let mut warn = |offset: usize, doubt: &dyn std::fmt::Display| {
        let (line, column) = positions.of(&file.text, offset);
        output::say(format_args!("warning: {}:{line}:{column}: {doubt}", file.name));
    };
    let value = if file.is_json() {
        json::read(&file.text).map(|(value, rounded)| {
            rounded.inspect(|rounded| warn(rounded.offset, rounded));
            value
        })
    } else {
        yaml::read(&file.text).and_then(|stream| {
            stream.doubts.iter().for_each(|(offset, doubt)| warn(*offset, doubt));
            stream
                .foreign_tag
                .map_or_else(|| only_document(stream.documents), Err)
                .map(|document| document.value.clone())
        })
    };
    let is_structure = value.as_ref().is_ok_and(|value| value.entries().is_some() || value.as_list().is_some());
    let by_content = || foreign::by_content(&file.text).filter(|_| !is_structure && !file.is_yaml());
    // YAML takes most text for something, so it is no proof that the file was meant so.
    let by_name = foreign::by_name(Path::new(&file.name)).filter(|_| !(file.is_json() && is_structure));
    if let Some(advice) = by_name.or_else(by_content) {
        return Err(unreadable(&file.name, advice));
    }
    value.map_err(|flaw| {
        file.report(&flaw);
        Failure::Unreadable
    })
}
