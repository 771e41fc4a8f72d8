//! EdgeHTX pages and layouts.

use std::ops::Range;
use std::path::Path;

use polyexpr::{Dialect, Error, ErrorKind};

use super::{Finding, Linter};
use crate::files::TextFile;

const CONTENT: &str = "__content__";
const MOST_WARNINGS: usize = 100;

/// Whether `text` has a block, a directive or an element, which only `htx-file` reads.
pub(crate) fn has_page_markup(text: &str) -> bool {
    text.split("<htx").skip(1).any(|rest| rest.starts_with(|c: char| c == '>' || c == ':' || c.is_ascii_whitespace()))
}

/// If `name` is that of an opening mark, the same name in the mark that closes it.
pub(super) fn closing_name(text: &str, name: Range<usize>) -> Option<Range<usize>> {
    const CLOSER: &str = "</htx:";
    text[..name.start].strip_suffix("<htx:")?;
    let start = name.end + text[name.end..].find(&format!("{CLOSER}{}>", &text[name.clone()]))? + CLOSER.len();
    Some(start..start + name.len())
}

/// The original finds layouts by this name.
fn is_named_layout(file: &TextFile) -> bool {
    Path::new(&file.name).file_stem().is_some_and(|stem| stem == "_layout")
}

pub(super) fn is_layout(file: &TextFile) -> bool {
    is_named_layout(file) || (file.text.contains(CONTENT) && !has_page_markup(&file.text))
}

/// A layout is copied and not parsed, so it has no syntax errors.
pub(super) fn layout_findings(linter: &Linter, file: &TextFile) -> Vec<Finding> {
    let is_tag = |text: &&str| linter.engine.compile(Dialect::Htx, *text).is_ok();
    let tags = file.text.split("{{").skip(1).scan(file.text.find("{{").unwrap_or(0), |next, rest| {
        let start = std::mem::replace(next, *next + "{{".len() + rest.len());
        Some(rest.find("}}").map(|length| start..start + length + "{{}}".len()))
    });
    let copied = tags.flatten().filter(|span| is_named_layout(file) && is_tag(&&file.text[span.clone()])).map(|span| {
        let warning = Error::new(ErrorKind::Config, "a layout is copied as it is, so this tag is printed and not run");
        Finding::new(warning.with_help(format!("only `{CONTENT}` is filled in")).into_warning(), span)
    });
    let lost = (!file.text.contains(CONTENT)).then(|| {
        let error = Error::new(ErrorKind::Config, format!("this layout has no `{CONTENT}`, so the page would be lost"));
        Finding::new(if linter.is_upstream { error.into_warning() } else { error }, 0..0)
    });
    copied.take(MOST_WARNINGS).chain(lost).collect()
}
