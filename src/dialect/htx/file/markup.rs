//! Finds `<htx>` and `<htx:NAME>` in text, each in time that is linear in the text.

use ahash::AHashMap;
use memchr::memmem;

use crate::dialect::lowering::Text;
use crate::error::{Result, Span, error};

pub(super) const OPENER: &str = "<htx:";
pub(super) const CLOSER: &str = "</htx:";
/// What the function `trim` takes away.
const TRIMMED: [char; 6] = [' ', '\t', '\n', '\r', '\0', '\x0b'];

pub(super) fn is_blank(c: char) -> bool {
    c.is_ascii_whitespace() || c == '\x0b'
}

pub(super) fn trim_start(text: Text<'_>) -> Text<'_> {
    text.from(text.text.len() - text.text.trim_start_matches(TRIMMED).len())
}

pub(super) fn trim_end(text: Text<'_>) -> Text<'_> {
    text.slice(0..text.text.trim_end_matches(TRIMMED).len())
}

pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(TRIMMED)
}

/// The letters, digits, `_` and `-` that `text` starts with.
pub(super) fn name_at(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '-').unwrap_or(text.len())]
}

/// What stands before the block, its trimmed content, and what stands after it.
pub(super) fn block(file: Text<'_>) -> Result<Option<[Text<'_>; 3]>> {
    let opens = |at: &usize| file.text[at + "<htx".len()..].starts_with(|c| c == '>' || is_blank(c));
    let Some(start) = memmem::find_iter(file.text.as_bytes(), "<htx").find(opens) else { return Ok(None) };
    let Some(inside) = file.text[start..].find('>').map(|at| start + at + 1) else { return Ok(None) };
    let opener = file.span.part(start..inside);
    let Some(end) = file.text[inside..].find("</htx>").map(|at| inside + at) else {
        return Err(error!(Syntax, "the block is not closed").with_help("add `</htx>`").at(opener));
    };
    match trim_end(trim_start(file.slice(inside..end))) {
        Text { text: "", .. } => Err(error!(Syntax, "the block is blank").at(opener)),
        content => Ok(Some([file.slice(0..start), content, file.from(end + "</htx>".len())])),
    }
}

/// `<htx:NAME attributes>content</htx:NAME>`, or `<htx:NAME attributes/>`.
pub(super) struct MarkupTag<'a> {
    pub(super) name: &'a str,
    attributes: Vec<(&'a str, &'a str)>,
    /// Trimmed. `None` in the second form.
    pub(super) content: Option<&'a str>,
    /// In the text that was searched.
    pub(super) end: usize,
    pub(super) opener: Span,
}

impl<'a> MarkupTag<'a> {
    pub(super) fn attribute(&self, name: &str) -> Option<&'a str> {
        self.attributes.iter().rfind(|(known, _)| *known == name).map(|(_, value)| *value)
    }
}

/// A text, with the starts of its closing tags by name.
pub(super) struct Tags<'a> {
    text: Text<'a>,
    closers: AHashMap<&'a str, Vec<usize>>,
}

impl<'a> Tags<'a> {
    pub(super) fn new(text: Text<'a>) -> Self {
        let mut closers = AHashMap::<_, Vec<_>>::new();
        for start in memmem::find_iter(text.text.as_bytes(), CLOSER) {
            let rest = &text.text[start + CLOSER.len()..];
            if rest[name_at(rest).len()..].starts_with('>') {
                closers.entry(name_at(rest)).or_default().push(start);
            }
        }
        Self { text, closers }
    }

    /// The tag whose `<htx:` is at `start`, unless it is malformed or is not closed.
    pub(super) fn at(&self, start: usize) -> Option<MarkupTag<'a>> {
        let (text, from) = (self.text.text, start + OPENER.len());
        let bound = text[from..].find(OPENER).map_or(text.len(), |at| from + at);
        let name = Some(name_at(&text[from..bound])).filter(|name| name.starts_with(char::is_alphabetic))?;
        let (mut rest, mut attributes) = (&text[from + name.len()..bound], Vec::new());
        while let Some((attribute, after)) = attribute(rest) {
            attributes.push(attribute);
            rest = after;
        }
        let rest = rest.trim_start_matches(is_blank);
        let inside = bound - rest.strip_prefix('/').unwrap_or(rest).strip_prefix('>')?.len();
        let opener = self.text.span.part(start..inside);
        if rest.starts_with('/') {
            return Some(MarkupTag { name, attributes, content: None, end: inside, opener });
        }
        let closers = self.closers.get(name)?;
        let close = *closers.get(closers.partition_point(|at| *at < inside))?;
        let (content, end) = (Some(trim(&text[inside..close])), close + CLOSER.len() + name.len() + 1);
        Some(MarkupTag { name, attributes, content, end, opener })
    }
}

/// The name and the value of the attribute that `text` starts with, after white space, and what follows it.
fn attribute(text: &str) -> Option<((&str, &str), &str)> {
    let text = text.strip_prefix(is_blank)?.trim_start_matches(is_blank);
    let name = Some(name_at(text)).filter(|name| !name.is_empty())?;
    let quoted = text[name.len()..].trim_start_matches(is_blank).strip_prefix('=')?.trim_start_matches(is_blank);
    let quote = quoted.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    quoted[1..].split_once(quote).map(|(value, rest)| ((name, value), rest))
}
