//! Finds the source that the cursor stands in, in a file that may be half-typed.
//!
//! A mark is written at the cursor, and the file is outlined as `check` outlines it. The string that has the mark is the
//! source, however it is quoted or folded, and even if nothing else is in it yet.

use std::ops::Range;

use polyexpr::{Dialect, Options};

use super::scan::Scan;
use crate::documents::scope::Scope;
use crate::documents::{Linter, Site};
use crate::files::TextFile;

/// A place in a source.
pub(super) struct Cursor<'c> {
    pub(super) dialect: Dialect,
    pub(super) before: &'c str,
    pub(super) after: &'c str,
    pub(super) options: &'c Options,
    pub(super) scope: Option<&'c Scope<'c>>,
    /// Whether the source is just one name of the scope.
    pub(super) is_name: bool,
    /// Where it is in the file, and how many bytes were written there.
    inserted: (usize, usize),
}

impl Cursor<'_> {
    /// Where the file as it is has the `span` of a node.
    pub(super) fn in_file(&self, span: &Range<usize>) -> Range<usize> {
        let (offset, length) = self.inserted;
        let place = |at: usize| if at > offset { at.saturating_sub(length).max(offset) } else { at };
        place(span.start)..place(span.end)
    }
}

/// The `answer` for the source at `offset` of `file`, if there is one.
pub(super) fn ask<T>(
    linter: &Linter,
    file: &TextFile,
    offset: usize,
    answer: impl FnOnce(&Cursor<'_>) -> Option<T>,
) -> Option<T> {
    let (before, after) = file.text.split_at_checked(offset)?;
    let mark = (0_usize..).map(|number| format!("cursor{number}here")).find(|mark| !file.text.contains(mark))?;
    let parse = |text: String| {
        let (length, mended) =
            (text.len().saturating_sub(file.text.len()), TextFile { name: file.name.clone(), text, caveat: None });
        linter.documents(&mended, false).map(|documents| (documents, length))
    };
    let marked = [before, &mark, after].concat();
    let parsed = parse(marked.clone()).or_else(|flaw| {
        let repairs = repairs(&marked, offset, flaw.span.start, file.is_json());
        repairs.filter_map(|text| parse(text).ok()).next().ok_or(flaw)
    });
    let (documents, length) = parsed.unwrap_or_default();
    let outlines = linter.outlines(&documents, false);
    if outlines.is_empty() {
        let (dialect, options) = (linter.dialect_of(file, false).ok()??, &linter.options);
        return answer(&Cursor { dialect, before, after, options, scope: None, is_name: false, inserted: (offset, 0) });
    }
    let mut sites = outlines.iter().flat_map(|outline| outline.parts.iter().chain(&outline.sites));
    let (site, (before, after)) = sites.find_map(|site| Some((site, site.node.text().split_once(&mark)?)))?;
    let Site { dialect, options, scope, is_name, .. } = site;
    let inserted = (offset, length);
    answer(&Cursor { dialect: *dialect, before, after, options, scope: scope.as_ref(), is_name: *is_name, inserted })
}

/// Versions of `text` that may parse, those that lose least first. It is being typed at `offset`, and fails at `flaw`.
fn repairs(text: &str, offset: usize, flaw: usize, is_json: bool) -> impl Iterator<Item = String> {
    let line_at = |at: usize| {
        let at = text.floor_char_boundary(at);
        text[..at].rfind('\n').map_or(0, |end| end + 1)..text[at..].find('\n').map_or(text.len(), |end| at + end)
    };
    let (line, faulty) = (line_at(offset), line_at(flaw));
    let (head, tail) = text.split_at(line.end);
    let scan = Scan::of(&head[line.start..]);
    let quote = scan.quote.map(String::from).unwrap_or_default();
    // It may lack the end of a string, and then of a collection, or a comma, or the value of a key.
    let endings = ["".into(), scan.closers(), ",".into(), ": 0".into()].map(|ending: String| quote.clone() + &ending);
    let last = if is_json { quote + &Scan::of(head).closers() } else { endings[1].clone() };
    let blanked =
        (faulty != line).then(|| [&text[..faulty.start], &" ".repeat(faulty.len()), &text[faulty.end..]].concat());
    let ended = endings.into_iter().map(move |ending| [head, &ending, tail].concat());
    // Blanks keep the length, by which places after the cursor are told.
    ended.chain(blanked).chain([[head, &last, &" ".repeat(tail.len())].concat()])
}
