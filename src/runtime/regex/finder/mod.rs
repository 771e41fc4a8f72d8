//! Where a pattern matches, and what its groups take. Positions are byte offsets into the text.

mod groups;
#[cfg(test)]
mod tests;

use std::ops::Range;

use groups::{Groups, Scratch};
use regex_automata::MatchKind;

use super::alphabet::Alphabet;
use super::automaton::{Automaton, Stretch};
use super::learner::Learner;
use super::meter::Meter;
use super::nfa::Coded;
use super::syntax::{self, bad_pattern};
use super::table::Question;
use crate::error::Result;
use crate::runtime::Context;

/// A pattern, compiled to find its matches: the leftmost, and of those the one that the pattern prefers.
pub(crate) struct Finder {
    alphabet: Alphabet,
    forward: Automaton,
    backward: Automaton,
    group_count: usize,
    /// Only if the pattern has any.
    groups: Option<Groups>,
}

impl Finder {
    pub(super) fn compile(meter: &mut Meter<'_, '_>, pattern: &str) -> Result<Self> {
        let tree = syntax::parse(meter, pattern)?;
        if tree.reads_bytes {
            return Err(bad_pattern(pattern, r"`\C` may take a part of a character, which is no string"));
        }
        let (group_count, coded) = (tree.group_count as usize, Coded::new(meter, tree)?);
        let (forward, backward) = (coded.forward(meter)?, coded.backward(meter)?);
        let forward = Automaton::new(meter, forward, MatchKind::LeftmostFirst, &coded.alphabet, Question::Where)?;
        let backward = Automaton::new(meter, backward, MatchKind::All, &coded.alphabet, Question::Where)?;
        let groups = (group_count > 0).then(|| Groups::new(meter, &coded)).transpose()?;
        Ok(Self { alphabet: coded.alphabet, forward, backward, group_count, groups })
    }

    /// The bytes that it holds. Searching adds none.
    pub(crate) fn weight(&self) -> usize {
        let automata = self.forward.weight() + self.backward.weight();
        size_of::<Self>() + self.alphabet.weight() + automata + self.groups.as_ref().map_or(0, Groups::weight)
    }

    /// The groups that capture, without the whole match.
    pub(crate) fn group_count(&self) -> usize {
        self.group_count
    }

    /// The matches in `text`, from left to right.
    pub(crate) fn matches<'s>(&'s self, text: &'s str) -> Matches<'s> {
        Matches { finder: self, text, from: Some(0), last_end: None, learners: [None, None], scratch: None }
    }
}

/// A search through one text. It pays for every byte each time that it reads it.
pub(crate) struct Matches<'s> {
    finder: &'s Finder,
    text: &'s str,
    /// Where the next match may start, if there can be one.
    from: Option<usize>,
    last_end: Option<usize>,
    learners: [Option<Learner<'s>>; 2],
    scratch: Option<Scratch>,
}

impl Matches<'_> {
    /// The next match. Matches do not overlap, and an empty one that touches the one before is passed over.
    pub(crate) fn next(&mut self, cx: &mut Context<'_>) -> Result<Option<Range<usize>>> {
        while let Some(from) = self.from.take() {
            let Some(found) = self.find(cx, from)? else { break };
            let passed = if found.is_empty() { self.after(found.end).map(char::len_utf8) } else { Some(0) };
            self.from = passed.map(|passed| found.end + passed);
            if self.last_end.replace(found.end) != Some(found.end) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// What each group took in `found`, which [`Self::next`] gave. The whole match comes first, as group 0.
    pub(crate) fn groups(&mut self, cx: &mut Context<'_>, found: Range<usize>) -> Result<Vec<Option<Range<usize>>>> {
        let mut taken = vec![None; 1 + self.finder.group_count];
        cx.charge(2 + taken.len() / 2)?;
        if let Some(groups) = &self.finder.groups {
            let (behind, beyond) = (self.before(found.start), self.after(found.end));
            let stretch = Stretch { behind, characters: self.text[found.clone()].chars(), beyond };
            groups.find(cx, &self.finder.alphabet, &mut self.scratch, stretch, found.start, &mut taken)?;
        }
        taken[0] = Some(found);
        Ok(taken)
    }

    fn before(&self, offset: usize) -> Option<char> {
        self.text[..offset].chars().next_back()
    }

    fn after(&self, offset: usize) -> Option<char> {
        self.text[offset..].chars().next()
    }

    /// Reads forward to the end of the match, and from there back to its start.
    fn find(&mut self, cx: &mut Context<'_>, from: usize) -> Result<Option<Range<usize>>> {
        let (Finder { alphabet, forward, backward, .. }, before) = (self.finder, self.before(from));
        let rest = Stretch { behind: before, characters: self.text[from..].chars(), beyond: None };
        let Some(length) = forward.match_length(cx, alphabet, &mut self.learners[0], rest)? else { return Ok(None) };
        let end = from + length;
        let back = Stretch { behind: self.after(end), characters: self.text[from..end].chars().rev(), beyond: before };
        Ok(backward.match_length(cx, alphabet, &mut self.learners[1], back)?.map(|length| end - length..end))
    }
}
