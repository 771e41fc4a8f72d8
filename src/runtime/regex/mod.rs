//! RE2 patterns. What compiling costs depends on the pattern alone, and what a search costs on that and the text.
//!
//! A pattern is read (`syntax`), the characters that it tells apart become a small `alphabet`, and `regex-automata`
//! compiles it for those (`nfa`). That crate's lazy DFA then works out the transitions (`learner`), which go into a
//! `table` that never changes. Most patterns get all of theirs, and are charged by the byte. A search that leaves an
//! unfinished table starts again on an empty lazy DFA, and pays for each transition that it needs (`automaton`).
//!
//! So no search leaves anything behind for the next. What that gives up is that a pattern with a huge DFA never warms up.

mod alphabet;
mod automaton;
mod finder;
mod learner;
mod meter;
mod nfa;
mod prefixes;
mod recent;
mod syntax;
mod table;

use alphabet::Alphabet;
use automaton::Automaton;
pub(crate) use finder::{Finder, Matches};
use meter::Meter;
use nfa::Coded;
pub(crate) use recent::RecentRegexes;
use regex_automata::MatchKind;
use table::Question;

use super::Context;
use crate::error::Result;

/// A pattern, compiled to tell whether it matches. A [`Finder`] tells where.
pub(crate) struct Regex {
    alphabet: Alphabet,
    automaton: Automaton,
}

impl Regex {
    pub(crate) fn new(cx: &mut Context<'_>, pattern: &str) -> Result<Self> {
        Self::compile(&mut Meter::new(cx), pattern)
    }

    fn compile(meter: &mut Meter<'_, '_>, pattern: &str) -> Result<Self> {
        let coded = syntax::parse(meter, pattern).and_then(|tree| Coded::new(meter, tree))?;
        let nfa = coded.forward(meter)?;
        let automaton = Automaton::new(meter, nfa, MatchKind::LeftmostFirst, &coded.alphabet, Question::Whether)?;
        Ok(Self { alphabet: coded.alphabet, automaton })
    }

    /// The bytes that it holds. Searching adds none.
    pub(crate) fn weight(&self) -> usize {
        size_of::<Self>() + self.alphabet.weight() + self.automaton.weight()
    }

    /// Whether the pattern matches anywhere in `text`.
    pub(crate) fn is_match(&self, cx: &mut Context<'_>, text: &str) -> Result<bool> {
        self.automaton.accepts(cx, &self.alphabet, text)
    }
}
