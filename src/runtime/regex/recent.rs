//! The patterns that one evaluation has compiled, kept for its loops.

use std::sync::Arc;

use ahash::AHashMap;

use super::Regex;
use crate::error::Result;
use crate::runtime::Context;

/// Beyond this, an evaluation forgets the patterns that it has compiled.
const MOST_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct RecentRegexes {
    by_pattern: AHashMap<String, Arc<Regex>>,
    bytes: usize,
}

impl Context<'_> {
    /// Compiles a pattern that was not known ahead, and remembers it for loops.
    pub(crate) fn regex(&mut self, pattern: &str) -> Result<Arc<Regex>> {
        self.charge(2)?;
        self.charge_scan(2 * pattern.len())?;
        if let Some(regex) = self.recent_regexes().by_pattern.get(pattern) {
            return Ok(regex.clone());
        }
        let regex = Arc::new(self.with_temporary_memory(|cx| Regex::new(cx, pattern))?);
        let recent = self.recent_regexes();
        if recent.bytes > MOST_BYTES {
            *recent = RecentRegexes::default();
        }
        recent.bytes += pattern.len() + regex.weight();
        recent.by_pattern.insert(pattern.into(), regex.clone());
        Ok(regex)
    }
}
