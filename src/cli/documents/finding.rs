//! What `check` reports.

use std::ops::Range;

use polyexpr::Error;

use crate::files::{Edit, FileNode, Flaw};

/// An error or a warning, and its place in the file.
pub(crate) struct Finding {
    pub(crate) error: Error,
    pub(crate) span: Range<usize>,
    /// Alternatives that each mend it.
    pub(crate) fixes: Vec<Fix>,
}

pub(crate) struct Fix {
    /// What it writes, without the quoting that the file needs.
    pub(crate) meant: String,
    pub(crate) edits: Vec<Edit>,
}

impl From<Flaw> for Finding {
    fn from(Flaw { error, span }: Flaw) -> Self {
        Self::new(error, span)
    }
}

impl Finding {
    pub(crate) fn new(error: Error, span: Range<usize>) -> Self {
        Self { error, span, fixes: Vec::new() }
    }

    /// `error` was found with `source`, a node of `file`, as the source.
    pub(super) fn in_node(error: Error, source: &FileNode, file: &str) -> Self {
        let span = source.locate(&error, file);
        Self {
            fixes: fixes_of(&error, |span, new| Some(vec![source.holder_of(&error)?.edit(span, new, file)])),
            error,
            span,
        }
    }

    /// `error` was found with all of `file` as the source.
    pub(super) fn in_text(error: Error, file: &str) -> Self {
        let edits = |span: Range<usize>, new: &str| {
            let spans = [super::htx::closing_name(file, span.clone()), Some(span)].into_iter().flatten().rev();
            Some(spans.map(|span| Edit { span, text: new.into() }).collect())
        };
        Self { fixes: fixes_of(&error, edits), span: error.span().unwrap_or_default(), error }
    }
}

fn fixes_of(error: &Error, edits: impl Fn(Range<usize>, &str) -> Option<Vec<Edit>>) -> Vec<Fix> {
    let changes =
        error.fixes().into_iter().filter(|(span, new)| error.text().is_some_and(|text| text[span.clone()] != **new));
    changes.filter_map(|(span, new)| Some(Fix { meant: new.trim().into(), edits: edits(span, new)? })).collect()
}
