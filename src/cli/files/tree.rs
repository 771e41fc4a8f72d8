//! A document in which every value knows its place in the file.

use std::ops::Range;
use std::rc::Rc;

use polyexpr::{Error, ErrorKind, Value};

use super::Flaw;

/// A tree with places takes some fifty times the memory of its text.
const MOST_BYTES: usize = 32 << 20;

/// Refuses a text that is too large for a tree.
pub(super) fn admit(text: &str) -> Result<(), Flaw> {
    if text.len() > MOST_BYTES {
        let message = format!("the file is larger than the limit of {} MiB", MOST_BYTES >> 20);
        return Err(Flaw::new(ErrorKind::Limit, message, 0..0));
    }
    Ok(())
}

/// Bytes of a file, and what to write in their place.
pub(crate) struct Edit {
    pub(crate) span: Range<usize>,
    pub(crate) text: String,
}

#[derive(Default)]
pub(crate) struct FileNode {
    pub(crate) value: Value,
    pub(crate) span: Range<usize>,
    pub(super) shape: Shape,
    /// Whether it is a scalar after a YAML tag of unknown meaning, which its value leaves out.
    pub(crate) has_foreign_tag: bool,
    /// Its size with aliases expanded.
    pub(super) weight: usize,
    pub(super) depth: usize,
}

pub(super) enum Shape {
    Scalar(Quoting),
    List(Vec<Rc<FileNode>>),
    Map(Vec<(Rc<FileNode>, Rc<FileNode>)>),
}

impl Default for Shape {
    fn default() -> Self {
        Self::Scalar(Quoting::Plain)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quoting {
    Plain,
    Single,
    Double,
    /// `|` or `>`.
    Block,
}

impl FileNode {
    pub(super) fn scalar(value: Value, quoting: Quoting, span: Range<usize>) -> Rc<Self> {
        let weight = 1 + value.as_str().map_or(0, str::len) / 16;
        Rc::new(Self { value, span, shape: Shape::Scalar(quoting), has_foreign_tag: false, weight, depth: 0 })
    }

    /// Of a scalar that nothing shares yet.
    pub(super) fn after_foreign_tag(mut self: Rc<Self>) -> Rc<Self> {
        if let Some(node) = Rc::get_mut(&mut self) {
            node.has_foreign_tag = true;
        }
        self
    }

    pub(super) fn list(items: Vec<Rc<Self>>, span: Range<usize>) -> Rc<Self> {
        let (weight, depth) = measure(items.iter());
        Rc::new(Self {
            value: Value::list(items.iter().map(|item| &item.value)),
            span,
            shape: Shape::List(items),
            has_foreign_tag: false,
            weight,
            depth,
        })
    }

    pub(super) fn map(entries: Vec<(Rc<Self>, Rc<Self>)>, span: Range<usize>) -> Rc<Self> {
        let (weight, depth) = measure(entries.iter().flat_map(|(key, value)| [key, value]));
        let value = Value::map(entries.iter().map(|(key, value)| (key.text(), &value.value)));
        Rc::new(Self { value, span, shape: Shape::Map(entries), has_foreign_tag: false, weight, depth })
    }

    /// Empty unless it is a string.
    pub(crate) fn text(&self) -> &str {
        self.value.as_str().unwrap_or_default()
    }

    /// Empty unless it is a list.
    pub(crate) fn items(&self) -> &[Rc<Self>] {
        if let Shape::List(items) = &self.shape { items } else { &[] }
    }

    /// Empty unless it is a map.
    pub(crate) fn entries(&self) -> &[(Rc<Self>, Rc<Self>)] {
        if let Shape::Map(entries) = &self.shape { entries } else { &[] }
    }

    /// The values of a map.
    pub(crate) fn values(&self) -> impl Iterator<Item = &Self> {
        self.entries().iter().map(|(_, value)| &**value)
    }

    pub(crate) fn entry(&self, name: &str) -> Option<&(Rc<Self>, Rc<Self>)> {
        self.entries().iter().find(|(key, _)| key.text() == name)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Self> {
        self.entry(name).map(|(_, value)| &**value)
    }

    /// The node that `error` points to, and its key.
    fn pointed_to(&self, error: &Error) -> (Option<&Self>, &Self) {
        let (mut key, mut node) = (None, self);
        for token in error.pointer().unwrap_or_default().split('/').skip(1) {
            let entry = node.entry(&token.replace("~1", "/").replace("~0", "~"));
            let item = || node.items().get(token.parse::<usize>().ok()?);
            let Some(inner) = entry.map(|(_, value)| value).or_else(item) else { break };
            (key, node) = (entry.map(|(key, _)| &**key), inner);
        }
        (key, node)
    }

    /// The string that is the text of `error`, which was found with this node as the source.
    pub(crate) fn holder_of(&self, error: &Error) -> Option<&Self> {
        let ((key, node), text) = (self.pointed_to(error), error.text()?);
        [Some(node), key].into_iter().flatten().find(|holder| holder.value.as_str() == Some(text))
    }

    /// Where in `file` the `error` lies that was found with this node as the source.
    pub(crate) fn locate(&self, error: &Error, file: &str) -> Range<usize> {
        let (key, node) = self.pointed_to(error);
        match (self.holder_of(error), error.span()) {
            (Some(holder), Some(span)) => holder.locate_text(span, file),
            // A list or a map is best pointed at by its key.
            _ => key.filter(|_| node.depth > 0 || node.span.is_empty()).unwrap_or(node).span.clone(),
        }
    }

    /// Where the bytes `span` of this string are in `file`.
    ///
    /// Folding and indentation change only white space, so the other characters can be matched by counting them.
    pub(crate) fn locate_text(&self, span: Range<usize>, file: &str) -> Range<usize> {
        let count = |text: &str| text.chars().filter(|c| !c.is_whitespace()).count();
        let (before, within) = (count(&self.text()[..span.start]), count(&self.text()[span]));
        let written: Vec<Range<usize>> = self.visible_characters(file).take(before + within).collect();
        match (written.get(before), written.last()) {
            (Some(first), Some(last)) => first.start..last.end,
            (None, Some(last)) => last.end..last.end,
            _ => self.span.clone(),
        }
    }

    /// The change to `file` that puts `new` in place of the bytes `span` of this string.
    pub(crate) fn edit(&self, span: Range<usize>, new: &str, file: &str) -> Edit {
        let (old, quoted) = (self.text(), |text: &str| serde_json::Value::from(text).to_string());
        let text = match self.shape {
            Shape::Scalar(Quoting::Single) if !new.contains('\n') => Some(new.replace('\'', "''")),
            Shape::Scalar(Quoting::Double) => {
                quoted(new).strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(Into::into)
            }
            // A line break would need the block's indentation.
            Shape::Scalar(Quoting::Block) => Some(new.replace('\n', " ")),
            _ => stays_plain(old, span.start, new).then(|| new.into()),
        };
        match text {
            Some(text) => Edit { span: self.locate_text(span, file), text },
            None => {
                Edit { span: self.span.clone(), text: quoted(&[&old[..span.start], new, &old[span.end..]].concat()) }
            }
        }
    }

    /// How each character of this string that is not white space is written in `file`.
    fn visible_characters(&self, file: &str) -> impl Iterator<Item = Range<usize>> {
        let quoting = if let Shape::Scalar(quoting) = self.shape { quoting } else { Quoting::Plain };
        let mut at = self.span.start + usize::from(matches!(quoting, Quoting::Single | Quoting::Double));
        let written = std::iter::from_fn(move || {
            let rest = file.get(at..self.span.end)?;
            let (length, is_visible) = match (quoting, rest.chars().next()?) {
                (Quoting::Single, '\'') => (2, true),
                (Quoting::Double, '\\') => escape(rest),
                (_, c) => (c.len_utf8(), !c.is_whitespace()),
            };
            at += length;
            Some(is_visible.then(|| at - length..at))
        });
        written.flatten()
    }
}

/// Whether the unquoted scalar `old` needs no quotes with `new` written into it at `start`.
fn stays_plain(old: &str, start: usize, new: &str) -> bool {
    const OF_FLOW: [char; 5] = ['{', '}', '[', ']', ','];
    let starts_well = start > 0 || new.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '$');
    // If it has such a character already, it does not stand within brackets.
    let may_end_flow = new.contains(OF_FLOW) && !old.contains(OF_FLOW);
    starts_well && !may_end_flow && ![": ", " #", "\n"].iter().any(|mark| new.contains(mark))
}

/// The weight and the depth of a node with these children.
fn measure<'n>(children: impl Iterator<Item = &'n Rc<FileNode>>) -> (usize, usize) {
    children.fold((1, 1), |(weight, depth), child| (weight + child.weight, depth.max(child.depth + 1)))
}

/// The length of the escape that `text` starts with, and whether it stands for something other than white space.
fn escape(text: &str) -> (usize, bool) {
    let length = match text.as_bytes().get(1) {
        Some(b'x') => 4,
        Some(b'u') => 6,
        Some(b'U') => 10,
        letter => return (2, !letter.is_some_and(|letter| b"tnvfrN_LP \t\n\r".contains(letter))),
    };
    match text.get(2..length).and_then(|digits| u32::from_str_radix(digits, 16).ok()).and_then(char::from_u32) {
        Some(c) => (length, !c.is_whitespace()),
        // The first half of a surrogate pair.
        None => (2 * length, true),
    }
}
