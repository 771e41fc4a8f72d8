//! Builds trees from YAML. Nothing else knows the YAML parser.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use granit_parser::{Event, Parser, ScalarStyle, Span, Tag};
use polyexpr::{ErrorKind, Type};

use super::tree::{self, FileNode, Quoting, Shape};
use super::{Flaw, scalars};

/// What aliases may add in all, counting each node as 1 and each 16 bytes of text as 1.
const MOST_ALIASED: usize = 1_000_000;
const MOST_DEPTH: usize = 500;
const MOST_DOUBTS: usize = 10;

/// Invariant's markers may be written as tags: `!ref x` is `{"$ref": "x"}`.
const MARKER_TAGS: [&str; 7] = ["ref", "cel", "decimal", "tuple", "literal", "icacheable", "subgraph"];

#[derive(Default)]
pub(super) struct YamlStream {
    pub(super) documents: Vec<Rc<FileNode>>,
    /// Scalars that may not mean what their author thought, by offset.
    pub(super) doubts: Vec<(usize, String)>,
    /// The first tag of unknown meaning. What it tags is read as if it had none.
    pub(super) foreign_tag: Option<Flaw>,
}

/// A list or a map whose end has not come yet.
struct OpenCollection {
    is_map: bool,
    start: usize,
    anchor: usize,
    marker: Option<String>,
    children: Vec<Rc<FileNode>>,
}

#[derive(Default)]
struct TreeBuilder {
    stream: YamlStream,
    open: Vec<OpenCollection>,
    anchors: HashMap<usize, Rc<FileNode>>,
    aliased: usize,
}

pub(super) fn read(text: &str) -> Result<YamlStream, Flaw> {
    tree::admit(text)?;
    let mut options = granit_parser::Options::default();
    (options.flow_nesting_limit, options.block_nesting_limit) = (MOST_DEPTH, MOST_DEPTH);
    let mut builder = TreeBuilder::default();
    for event in Parser::new_from_str_with_options(text, options) {
        let (event, span) = event.map_err(|error| {
            let at = error.marker().byte_offset().unwrap_or_default();
            Flaw::new(ErrorKind::Syntax, format!("invalid YAML: {}", error.info()), at..at + 1)
        })?;
        builder.take(event, &span)?;
    }
    Ok(builder.stream)
}

impl TreeBuilder {
    fn take(&mut self, event: Event<'_>, span: &Span) -> Result<(), Flaw> {
        let span = span.byte_range().unwrap_or_default();
        let is_map = matches!(event, Event::MappingStart { .. });
        let (node, anchor) = match event {
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                (self.scalar(&value, style, tag.as_deref(), span)?, anchor_id)
            }
            Event::Alias { anchor_id, .. } => (self.alias(anchor_id, span)?, 0),
            Event::SequenceStart { anchor_id, tag, .. } | Event::MappingStart { anchor_id, tag, .. } => {
                let marker = tag
                    .filter(|tag| !matches!(tag.core_suffix(), Some("map" | "seq")))
                    .and_then(|tag| self.marker(&tag, &span));
                self.open.push(OpenCollection {
                    is_map,
                    start: span.start,
                    anchor: anchor_id,
                    marker,
                    children: Vec::new(),
                });
                return Ok(());
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some(OpenCollection { is_map, start, anchor, marker, children }) = self.open.pop() else {
                    return Ok(());
                };
                let span = start..span.end.max(start);
                (marked(if is_map { map(&children, span)? } else { FileNode::list(children, span) }, marker), anchor)
            }
            _ => return Ok(()),
        };
        if node.depth + self.open.len() > MOST_DEPTH {
            return Err(Flaw::new(
                ErrorKind::Limit,
                format!("the file is nested more than {MOST_DEPTH} deep"),
                node.span.clone(),
            ));
        }
        if anchor != 0 {
            self.anchors.insert(anchor, node.clone());
        }
        self.open.last_mut().map_or(&mut self.stream.documents, |open| &mut open.children).push(node);
        Ok(())
    }

    fn alias(&mut self, anchor: usize, span: Range<usize>) -> Result<Rc<FileNode>, Flaw> {
        let Some(node) = self.anchors.get(&anchor) else {
            return Err(Flaw::new(ErrorKind::Syntax, "an alias cannot stand inside its own anchor", span));
        };
        self.aliased += node.weight;
        if self.aliased > MOST_ALIASED {
            return Err(Flaw::new(
                ErrorKind::Limit,
                format!("aliases expand beyond the limit of {MOST_ALIASED} nodes"),
                span,
            ));
        }
        Ok(node.clone())
    }

    /// The key of the marker that `tag` stands for.
    fn marker(&mut self, tag: &Tag, span: &Range<usize>) -> Option<String> {
        let marker = (tag.handle() == "!" && MARKER_TAGS.contains(&tag.suffix())).then(|| format!("${}", tag.suffix()));
        if marker.is_none() && self.stream.foreign_tag.is_none() {
            self.stream.foreign_tag =
                Some(Flaw::new(ErrorKind::Config, format!("unknown tag `{}`", tag.original()), span.clone()));
        }
        marker
    }

    fn scalar(
        &mut self,
        text: &str,
        style: ScalarStyle,
        tag: Option<&Tag>,
        span: Range<usize>,
    ) -> Result<Rc<FileNode>, Flaw> {
        let quoting = match style {
            ScalarStyle::Plain { .. } => Quoting::Plain,
            ScalarStyle::SingleQuoted { .. } => Quoting::Single,
            ScalarStyle::DoubleQuoted { .. } => Quoting::Double,
            _ => Quoting::Block,
        };
        if let Some(name) = tag.and_then(Tag::core_suffix) {
            let misfit = || Flaw::new(ErrorKind::Syntax, format!("this cannot be read as `!!{name}`"), span.clone());
            return Ok(FileNode::scalar(scalars::tagged(name, text).ok_or_else(misfit)?, quoting, span));
        }
        let marker = tag.and_then(|tag| self.marker(tag, &span));
        let is_text = quoting != Quoting::Plain || marker.as_deref().is_some_and(|marker| marker != "$literal");
        let mut value = if is_text { text.into() } else { scalars::plain(text) };
        if self.open.last().is_some_and(|open| open.is_map && open.children.len() % 2 == 0) {
            // A key is text, as in JSON, so that a path can name it.
            value = text.into();
        } else if !is_text && self.stream.doubts.len() < MOST_DOUBTS {
            self.stream.doubts.extend(scalars::doubt(text, &value).map(|doubt| (span.start, doubt)));
        }
        let node = FileNode::scalar(value, quoting, span);
        Ok(if tag.is_some() && marker.is_none() { node.after_foreign_tag() } else { marked(node, marker) })
    }
}

fn marked(node: Rc<FileNode>, marker: Option<String>) -> Rc<FileNode> {
    let Some(marker) = marker else { return node };
    let span = node.span.clone();
    FileNode::map(vec![(FileNode::scalar(marker.into(), Quoting::Plain, span.clone()), node)], span)
}

/// A map from keys and values in turn. Its own keys win over merged ones, and earlier merges over later ones.
fn map(children: &[Rc<FileNode>], span: Range<usize>) -> Result<Rc<FileNode>, Flaw> {
    let (mut entries, mut places) = (Vec::new(), HashMap::new());
    for [key, value] in children.as_chunks().0 {
        let Some(name) = key.value.as_str() else {
            let message = "a key must be text; quote a value that starts with `{` or `[`";
            return Err(Flaw::new(ErrorKind::Syntax, message, key.span.clone()));
        };
        if name == "<<" && matches!(key.shape, Shape::Scalar(Quoting::Plain)) {
            let sources = if value.value.type_of() == Type::List { value.items() } else { std::slice::from_ref(value) };
            if sources.iter().any(|source| source.value.type_of() != Type::Map) {
                return Err(Flaw::new(ErrorKind::Syntax, "`<<` takes a map or a list of maps", key.span.clone()));
            }
            for (key, value) in sources.iter().flat_map(|source| source.entries()) {
                places.entry(key.text()).or_insert_with(|| {
                    entries.push((key.clone(), value.clone()));
                    (entries.len() - 1, Origin::Merged)
                });
            }
            continue;
        }
        let entry = (key.clone(), value.clone());
        match places.insert(name, (entries.len(), Origin::Own)) {
            Some((_, Origin::Own)) => {
                return Err(Flaw::new(
                    ErrorKind::Syntax,
                    format!("the key `{name:.64}` stands twice"),
                    key.span.clone(),
                ));
            }
            Some((at, Origin::Merged)) => entries[at] = entry,
            None => entries.push(entry),
        }
    }
    Ok(FileNode::map(entries, span))
}

enum Origin {
    Own,
    Merged,
}
