//! Help, together with the changes to the source that carry it out.

use std::ops::Range;

use super::{Fragment, Span};

#[derive(Clone, Debug)]
pub(crate) struct Advice {
    pub(crate) text: String,
    /// Alternatives, each with what to write there.
    fixes: Vec<(Replaced, String)>,
}

/// What a fix replaces.
#[derive(Clone, Debug)]
enum Replaced {
    Span(Span),
    /// A name at the error's own span, which may hold quotes too, or only the name's last part.
    Name(String),
}

impl<T: Into<String>> From<T> for Advice {
    fn from(text: T) -> Self {
        Self { text: text.into(), fixes: Vec::new() }
    }
}

impl Advice {
    pub(crate) fn replacing(mut self, span: Span, new: impl Into<String>) -> Self {
        self.fixes.push((Replaced::Span(span), new.into()));
        self
    }

    pub(crate) fn renaming(mut self, old: &str, new: &str) -> Self {
        self.fixes.push((Replaced::Name(old.into()), new.into()));
        self
    }

    /// The old name and the new, if it proposes one.
    pub(super) fn renamed(&self) -> Option<[&str; 2]> {
        if let (Replaced::Name(old), new) = self.fixes.first()? { Some([old, new]) } else { None }
    }

    /// The fixes as ranges of `fragment`, for an error at `span`.
    pub(super) fn fixes_in(&self, fragment: &Fragment, span: Span) -> impl Iterator<Item = (Range<usize>, &str)> {
        let is_word = |text: &str| text.chars().all(|c| c.is_alphanumeric() || c == '_');
        let find = move |name: &str, new: &str| {
            let (text, range) = (fragment.text.as_deref()?, fragment.range_of(span)?);
            let start = text[..range.end].rfind(name)?;
            // Outside quotes, `max-size` in place of `max_size` would be a subtraction.
            let fits = is_word(new) || !is_word(name) || text[..start].ends_with(['\'', '"', '`']);
            Some(start..start + name.len()).filter(|found| fits && found.end > range.start)
        };
        self.fixes.iter().filter_map(move |(target, new)| match target {
            Replaced::Span(span) => Some((fragment.range_of(*span)?, new.as_str())),
            Replaced::Name(name) => Some((find(name, new)?, new.as_str())),
        })
    }
}
