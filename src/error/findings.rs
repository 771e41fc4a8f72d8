//! The errors and warnings of one compilation.

use super::{Error, Sources};

/// Beyond this many of either, more would not help the author, and would only take time.
const MOST: usize = 100;

#[derive(Default)]
pub(crate) struct Findings {
    errors: Vec<Error>,
    warnings: Vec<Error>,
    /// Whether an unknown variable or function is only a warning.
    pub(crate) allows_unknown_names: bool,
}

impl Findings {
    #[cold]
    pub(crate) fn add(&mut self, finding: Error) {
        let is_allowed = self.allows_unknown_names && finding.is_of_unknown_name();
        let finding = if is_allowed { finding.into_warning() } else { finding };
        let list = if finding.is_warning() { &mut self.warnings } else { &mut self.errors };
        let is_repeat = |known: &Error| known.raw_span() == finding.raw_span() && known.message() == finding.message();
        if list.len() < MOST && !list.iter().any(is_repeat) {
            list.push(finding);
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() == MOST
    }

    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Errors and warnings together, located, in the order of the source.
    #[inline]
    pub(crate) fn into_sorted(mut self, sources: &Sources) -> Vec<Error> {
        if self.errors.is_empty() && self.warnings.is_empty() {
            return Vec::new();
        }
        self.errors.append(&mut self.warnings);
        self.errors.sort_by_key(|finding| finding.raw_span().map(|span| span.start));
        self.errors.into_iter().map(|finding| finding.located_in(sources)).collect()
    }
}
