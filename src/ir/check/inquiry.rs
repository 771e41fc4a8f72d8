//! Tells an editor what the checker knows at one name of a source.

use super::schema::Field;
use super::{Checker, Inferred};
use crate::error::Span;
use crate::ir::Step;

/// The question, and the answer so far.
pub(crate) struct Inquiry {
    offset: usize,
    /// Each with its type.
    pub(crate) names: Vec<(String, String)>,
}

impl Inquiry {
    pub(crate) fn at(offset: usize) -> Self {
        Self { offset, names: Vec::new() }
    }
}

impl<'s> Checker<'_, '_, 's> {
    fn is_asked(&self, span: Span) -> bool {
        self.inquiry.as_ref().is_some_and(|inquiry| (span.start as usize..span.end as usize).contains(&inquiry.offset))
    }

    fn note(&mut self, name: &str, shape: &Inferred<'s>) {
        let types = self.usual(shape.types);
        if let Some(inquiry) = &mut self.inquiry {
            inquiry.names.push((name.into(), types.to_string()));
        }
    }

    /// Answers, if the question is about this variable that the source binds.
    pub(super) fn note_local(&mut self, name: Span, shape: &Inferred<'s>) {
        if self.is_asked(name) {
            self.note(self.sources.text_at(name).unwrap_or_default(), shape);
        }
    }

    /// Answers, if the question is about this `step` from `owner`.
    pub(super) fn note_fields(&mut self, owner: &Inferred<'s>, step: Step<'_>) {
        let Some(schema) = owner.schema.as_ref().filter(|_| self.is_asked(step.span)) else { return };
        let mut names: Vec<_> = schema.field_names().chain([step.name]).collect();
        names.sort_unstable();
        names.dedup();
        for name in names {
            if let Field::Described(field) = schema.field(name) {
                self.note(name, &Inferred::described(Some(field)));
            }
        }
    }
}
