//! Runs `regex-automata`'s lazy DFA from an empty cache, and counts the work of each transition that it works out.
//!
//! A state of the DFA is a set of states of the NFA, and a transition takes time in proportion to the sets on its two
//! sides. The cache stores each set, so its growth tells their sizes.

use ahash::{AHashMap, AHashSet};
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

use crate::error::{Error, Result, error};

/// When the cache is full, it is emptied.
const CACHE_BYTES: usize = 4 << 20;
const STEPS_PER_CACHE: usize = 100;
const STEPS_PER_TRANSITION: usize = 8;
/// A new state is allocated and hashed, in tables that outgrow the processor's cache.
const STEPS_PER_STATE: usize = 40;
/// The cache holds at least this for a state, besides its set and its row of transitions.
const BYTES_PER_STATE: usize = 32;

/// A DFA that knows no transition yet, and what it takes to price one.
pub(super) struct Lazy {
    dfa: DFA,
    /// The work of any transition that the sizes of its sets do not show.
    hidden_work: usize,
    /// How many times dearer a member of a set may be than a plain one, for the ranges that it compares with.
    breadth: usize,
}

impl Lazy {
    pub(super) fn new(nfa: NFA, kind: MatchKind) -> Result<Self> {
        let ranges = |state: &State| if let State::Sparse(sparse) = state { sparse.transitions.len() } else { 1 };
        let breadth = 1 + nfa.states().iter().map(ranges).max().unwrap_or(0) / 32;
        let hidden_work = repeated_branches(&nfa) + behind_look_ahead(&nfa);
        let config = DFA::config().match_kind(kind).cache_capacity(CACHE_BYTES).skip_cache_capacity_check(true);
        Ok(Self { dfa: DFA::builder().configure(config).build_from_nfa(nfa).map_err(gave_up)?, hidden_work, breadth })
    }

    pub(super) fn nfa(&self) -> &NFA {
        self.dfa.get_nfa()
    }
}

/// The branches of wide choices that lead where another does. Each is followed, and adds nothing to the set.
fn repeated_branches(nfa: &NFA) -> usize {
    let mut targets = AHashSet::new();
    let branches = nfa.states().iter().flat_map(|state| match state {
        State::Union { alternates } => &alternates[..],
        _ => &[],
    });
    branches.filter(|target| !targets.insert(**target)).count()
}

/// The states that follow the likes of `$` and `\b`. A transition may visit them on its way between the two sets.
fn behind_look_ahead(nfa: &NFA) -> usize {
    let after_look_ahead = |state: &State| match *state {
        State::Look { look, next } if !matches!(look, Look::Start | Look::StartLF) => Some(next),
        _ => None,
    };
    let mut waiting: Vec<StateID> = nfa.states().iter().filter_map(after_look_ahead).collect();
    let mut seen = AHashSet::new();
    while let Some(id) = waiting.pop() {
        match nfa.state(id) {
            _ if !seen.insert(id) => {}
            State::Look { next, .. } => waiting.push(*next),
            State::Union { alternates } => waiting.extend(alternates),
            State::BinaryUnion { alt1, alt2 } => waiting.extend([alt1, alt2]),
            _ => {}
        }
    }
    seen.len()
}

pub(super) struct Learner<'l> {
    lazy: &'l Lazy,
    cache: Cache,
    /// No less than the size of each state's set.
    sizes: AHashMap<LazyStateID, usize>,
    owed: usize,
}

impl<'l> Learner<'l> {
    pub(super) fn new(lazy: &'l Lazy) -> Self {
        let owed = STEPS_PER_CACHE + lazy.nfa().states().len() / 8;
        Self { lazy, cache: lazy.dfa.create_cache(), sizes: AHashMap::new(), owed }
    }

    /// The steps that its work has cost since this was last asked.
    pub(super) fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.owed)
    }

    pub(super) fn size(&self, state: LazyStateID) -> usize {
        self.sizes.get(&state).copied().unwrap_or(self.lazy.nfa().states().len())
    }

    /// Whether the states that it has given out are no longer valid, but for the last.
    pub(super) fn has_forgotten(&self) -> bool {
        self.cache.clear_count() > 0
    }

    /// The state in which to start, with this byte behind.
    pub(super) fn start(&mut self, behind: Option<u8>) -> Result<LazyStateID> {
        let config = start::Config::new().anchored(Anchored::Yes).look_behind(behind);
        self.learn(0, |dfa, cache| dfa.start_state(cache, &config).map_err(gave_up))
    }

    /// The state after `code`, and whether a match ends before it. A match shows one byte late.
    #[inline]
    pub(super) fn next(&mut self, mut state: LazyStateID, code: char) -> Result<(LazyStateID, bool)> {
        let (mut bytes, mut follows_match) = ([0; 4], false);
        let length = code.encode_utf8(&mut bytes).len();
        if self.lazy.nfa().is_reverse() {
            bytes[..length].reverse();
        }
        for &byte in &bytes[..length] {
            let known = (!state.is_tagged()).then(|| self.lazy.dfa.next_state_untagged(&self.cache, state, byte));
            state = match known {
                Some(next) if !next.is_unknown() => next,
                _ => self.learn(self.size(state), |dfa, cache| dfa.next_state(cache, state, byte).map_err(gave_up))?,
            };
            follows_match |= state.is_match();
        }
        Ok((state, follows_match))
    }

    /// Whether a match ends with the text, if that ends in `state`.
    pub(super) fn accepts_end(&mut self, state: LazyStateID) -> Result<bool> {
        let end = self.learn(self.size(state), |dfa, cache| dfa.next_eoi_state(cache, state).map_err(gave_up))?;
        Ok(end.is_match())
    }

    /// Has the DFA work out a state from a set of `size`.
    fn learn(
        &mut self,
        size: usize,
        work: impl FnOnce(&DFA, &mut Cache) -> Result<LazyStateID>,
    ) -> Result<LazyStateID> {
        let (bytes, clearings) = (self.cache.memory_usage(), self.cache.clear_count());
        let next = work(&self.lazy.dfa, &mut self.cache)?;
        let row = size_of::<LazyStateID>() << self.lazy.dfa.byte_classes().stride2();
        if self.cache.clear_count() != clearings {
            self.sizes.clear();
        } else if let Some(set) = self.cache.memory_usage().checked_sub(bytes + row + BYTES_PER_STATE) {
            self.owed += STEPS_PER_STATE + row / 32;
            self.sizes.entry(next).or_insert(set.min(self.lazy.nfa().states().len()));
        }
        let sets = size + if next.is_dead() { 0 } else { self.size(next) };
        self.owed += STEPS_PER_TRANSITION + (sets + self.lazy.hidden_work) * self.lazy.breadth / 2;
        Ok(next)
    }
}

/// The DFA is configured never to give up, so this is not expected.
fn gave_up(reason: impl std::fmt::Display) -> Error {
    error!(Value, "the regex cannot be run: {reason}")
}
