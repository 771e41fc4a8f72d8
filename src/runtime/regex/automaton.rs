//! Reads a text in one direction: through the table if that knows the way, and otherwise again, with the lazy DFA.

use regex_automata::MatchKind;
use regex_automata::nfa::thompson::NFA;

use super::alphabet::Alphabet;
use super::learner::{Lazy, Learner};
use super::meter::Meter;
use super::table::{Cell, Question, Table};
use crate::error::{Result, error};
use crate::runtime::Context;

const STEPS_PER_READING: usize = 2;
/// This many bytes can be read through a table in one step.
const BYTES_PER_STEP: usize = 4;

pub(super) struct Automaton {
    table: Table,
    question: Question,
    /// Kept only if the table lacks transitions.
    lazy: Option<Box<Lazy>>,
}

/// A part of a text in the order in which it is read, with the characters on either side, which `\b` and `^` look at.
pub(super) struct Stretch<Characters> {
    pub(super) behind: Option<char>,
    pub(super) characters: Characters,
    pub(super) beyond: Option<char>,
}

impl Automaton {
    pub(super) fn new(
        meter: &mut Meter<'_, '_>,
        nfa: NFA,
        kind: MatchKind,
        alphabet: &Alphabet,
        question: Question,
    ) -> Result<Self> {
        let lazy = Lazy::new(nfa, kind)?;
        let (table, is_whole) = Table::new(meter, &lazy, alphabet.codes(), question)?;
        Ok(Self { table, question, lazy: (!is_whole).then(|| Box::new(lazy)) })
    }

    pub(super) fn weight(&self) -> usize {
        self.table.weight() + self.lazy.as_ref().map_or(0, |lazy| size_of::<Lazy>() + lazy.nfa().memory_usage())
    }

    /// Whether `text` has a match.
    #[inline]
    pub(super) fn accepts(&self, cx: &mut Context<'_>, alphabet: &Alphabet, text: &str) -> Result<bool> {
        let (mut cell, mut rest) = (self.table.start(None), text.chars());
        while cell.is_plain() {
            cell = match rest.next() {
                Some(c) => self.table.next(cell, alphabet.symbol(c)),
                None => self.table.end(cell),
            };
        }
        cx.charge(STEPS_PER_READING + (text.len() - rest.as_str().len()) / BYTES_PER_STEP)?;
        if cell != Cell::UNKNOWN {
            return Ok(cell.follows_match());
        }
        let whole = Stretch { behind: None, characters: text.chars(), beyond: None };
        Ok(self.read_lazily(cx, alphabet, &mut None, whole)?.is_some())
    }

    /// How many bytes into `stretch` the match ends. `learner` may serve again for the same text.
    pub(super) fn match_length<'s>(
        &'s self,
        cx: &mut Context<'_>,
        alphabet: &Alphabet,
        learner: &mut Option<Learner<'s>>,
        stretch: Stretch<impl Iterator<Item = char> + Clone>,
    ) -> Result<Option<usize>> {
        let (mut cell, mut rest) = (self.table.start(stretch.behind), stretch.characters.clone());
        let (mut read, mut length) = (0, None);
        while cell.is_plain() {
            let next = rest.next();
            cell = match next.or(stretch.beyond) {
                Some(c) => self.table.next(cell, alphabet.symbol(c)),
                None => self.table.end(cell),
            };
            if cell.follows_match() {
                (length, cell) = (Some(read), cell.row());
            }
            let Some(c) = next else { break };
            read += c.len_utf8();
        }
        cx.charge(STEPS_PER_READING + read / BYTES_PER_STEP)?;
        if cell == Cell::UNKNOWN { self.read_lazily(cx, alphabet, learner, stretch) } else { Ok(length) }
    }

    #[cold]
    fn read_lazily<'s>(
        &'s self,
        cx: &mut Context<'_>,
        alphabet: &Alphabet,
        learner: &mut Option<Learner<'s>>,
        Stretch { behind, mut characters, beyond }: Stretch<impl Iterator<Item = char>>,
    ) -> Result<Option<usize>> {
        let lazy = self.lazy.as_ref().ok_or_else(|| error!(Value, "the regex cannot be run: its table has a gap"))?;
        let learner = learner.get_or_insert_with(|| Learner::new(lazy));
        let mut state = learner.start(behind.map(|c| if c.is_ascii() { c as u8 } else { b' ' }))?;
        let (mut read, mut length) = (0, None);
        loop {
            let next = characters.next();
            let follows_match;
            (state, follows_match) = match next.or(beyond) {
                Some(c) => learner.next(state, alphabet.code(c))?,
                None => (state, learner.accepts_end(state)?),
            };
            cx.charge(1 + learner.take_steps())?;
            if follows_match {
                length = Some(read);
            }
            let is_settled = state.is_dead() || (follows_match && self.question == Question::Whether);
            match next {
                Some(c) if !is_settled => read += c.len_utf8(),
                _ => return Ok(length),
            }
        }
    }
}
