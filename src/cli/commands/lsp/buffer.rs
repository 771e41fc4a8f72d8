//! The text of an open document, and its places as the protocol counts them: in lines and UTF-16 units.

use std::ops::Range;
use std::path::PathBuf;

use lsp_types::{Position, TextDocumentContentChangeEvent, Uri};

use crate::documents::Finding;
use crate::files::TextFile;

const BYTE_ORDER_MARK: char = '\u{feff}';

pub(super) struct Buffer {
    /// As `check` reads it: with LF and no byte-order mark.
    pub(super) file: TextFile,
    /// `None` if it is no file on this machine.
    pub(super) path: Option<PathBuf>,
    pub(super) version: i32,
    /// Those that were published. `None` while they are due.
    pub(super) findings: Option<Vec<Finding>>,
    /// Whether the editor counts a byte-order mark on the first line.
    has_mark: bool,
    line_starts: Vec<usize>,
}

impl Buffer {
    pub(super) fn new(uri: &Uri, version: i32, text: String) -> Self {
        let name = percent_encoding::percent_decode_str(uri.path().as_str()).decode_utf8_lossy();
        // On Windows a slash stands before the drive.
        let name = name.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&name).to_owned();
        let is_local = uri.as_str().starts_with("file:")
            && uri.authority().is_none_or(|host| matches!(host.as_str(), "" | "localhost"));
        let (path, file) =
            (is_local.then(|| name.clone().into()), TextFile { name, text: String::new(), caveat: None });
        let mut buffer = Self { file, path, version, findings: None, has_mark: false, line_starts: Vec::new() };
        buffer.change(TextDocumentContentChangeEvent { range: None, range_length: None, text });
        buffer
    }

    pub(super) fn change(
        &mut self,
        TextDocumentContentChangeEvent { range, mut text, .. }: TextDocumentContentChangeEvent,
    ) {
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let span = range.map_or(0..self.file.text.len(), |range| self.offset(range.start)..self.offset(range.end));
        if range.is_none_or(|range| range.start == Position::default() && (range.end != range.start || !self.has_mark))
        {
            self.has_mark = text.starts_with(BYTE_ORDER_MARK);
            text.drain(..if self.has_mark { BYTE_ORDER_MARK.len_utf8() } else { 0 });
        }
        self.file.text.replace_range(span.start..span.end.max(span.start), &text);
        let ends = memchr::memchr_iter(b'\n', self.file.text.as_bytes());
        self.line_starts = [0].into_iter().chain(ends.map(|end| end + 1)).collect();
        self.findings = None;
    }

    /// A position beyond its line is that line's end.
    pub(super) fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.line_starts.get(line as usize) else { return self.file.text.len() };
        let mut units = usize::from(self.has_mark && line == 0);
        let is_before = |c: &char| {
            units += c.len_utf16();
            *c != '\n' && units <= character as usize
        };
        start + self.file.text[start..].chars().take_while(is_before).map(char::len_utf8).sum::<usize>()
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|start| *start <= offset) - 1;
        let units = self.file.text[self.line_starts[line]..offset].encode_utf16().count();
        Position::new(line as u32, units as u32 + u32::from(self.has_mark && line == 0))
    }

    pub(super) fn range(&self, span: &Range<usize>) -> lsp_types::Range {
        let (start, end) =
            (self.file.text.floor_char_boundary(span.start), self.file.text.ceil_char_boundary(span.end));
        lsp_types::Range::new(self.position(start), self.position(end.max(start)))
    }
}
