//! RE2 patterns, matched by a lazy DFA whose work is charged as it is done.
//!
//! Following a known transition costs next to nothing, but working out a new one may visit the whole pattern, and a
//! hostile pattern needs a new one for every byte. Charging that worst case ahead would refuse ordinary work, so the
//! search is driven from here, and pays for each new transition before it is made.

mod recent;
mod translate;

pub(crate) use recent::RecentRegexes;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, State, WhichCaptures};
use regex_automata::util::pool::Pool;
use regex_automata::util::start;
use regex_syntax::hir::{Dot, Hir, Look, Repetition};

use super::Context;
use crate::error::{Error, Result, error, quote};
use crate::limits::Limit;

/// The most bytes of one compiled pattern, as a share of `memory_bytes`.
const SHARE_OF_MEMORY: usize = 8;

type NewCache = Box<dyn Fn() -> Cache + Send + Sync>;

pub(crate) struct Regex {
    dfa: DFA,
    caches: Pool<Cache, NewCache>,
    steps_per_transition: usize,
}

fn bad_pattern(pattern: &str, reason: &str) -> Error {
    error!(Value, "{} is not a valid regex: {reason}", quote(pattern))
}

impl Regex {
    /// Bytes of transitions that each thread keeps for a pattern. When they are full they are dropped.
    pub(crate) const CACHE_BYTES: usize = 256 << 10;

    pub(crate) fn new(cx: &mut Context<'_>, pattern: &str) -> Result<Self> {
        let translated = translate::from_re2(cx, pattern)?;
        let mut parser = regex_syntax::ParserBuilder::new().nest_limit(48).octal(true).build();
        let tree = parser.parse(&translated).map_err(|fault| match fault {
            regex_syntax::Error::Parse(fault) => bad_pattern(pattern, &fault.kind().to_string()),
            regex_syntax::Error::Translate(fault) => bad_pattern(pattern, &fault.kind().to_string()),
            _ => bad_pattern(pattern, "it cannot be read"),
        })?;
        let most = cx.env.bounds.get(Limit::MemoryBytes) / SHARE_OF_MEMORY;
        let config = thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(most));
        let Ok(nfa) = thompson::Compiler::new().configure(config).build_from_hir(&by_code_point(tree)) else {
            // The attempt did as much work as the largest pattern would.
            cx.charge(most)?;
            return Err(cx.exceeded(Limit::MemoryBytes).with_help("a compiled regex may take an eighth of it"));
        };
        cx.charge(nfa.memory_usage())?;
        cx.charge_memory(3 * nfa.memory_usage())?;
        let edges = |state: &State| if let State::Union { alternates } = state { alternates.len() } else { 1 };
        let steps_per_transition = 20 + nfa.states().iter().map(edges).sum::<usize>() / 2;
        let config = DFA::config().cache_capacity(Self::CACHE_BYTES).skip_cache_capacity_check(true);
        let built = DFA::builder().configure(config).build_from_nfa(nfa);
        let dfa = built.map_err(|fault| bad_pattern(pattern, &fault.to_string()))?;
        let for_pool = dfa.clone();
        Ok(Self { dfa, caches: Pool::new(Box::new(move || for_pool.create_cache())), steps_per_transition })
    }

    pub(crate) fn weight(&self) -> usize {
        3 * self.dfa.get_nfa().memory_usage()
    }

    /// Whether the pattern matches anywhere in `text`.
    pub(crate) fn is_match(&self, cx: &mut Context<'_>, text: &str) -> Result<bool> {
        cx.charge(2 + text.len() / 4)?;
        let (dfa, cache) = (&self.dfa, &mut *self.caches.get());
        let mut state = dfa.start_state(cache, &start::Config::new()).map_err(gave_up)?;
        for &byte in text.as_bytes() {
            if state.is_tagged() {
                return Ok(state.is_match());
            }
            let next = dfa.next_state_untagged(cache, state, byte);
            state = if next.is_unknown() { self.learn(cx, cache, state, byte)? } else { next };
        }
        // A match shows one byte late, so the end of the text is a transition too.
        Ok(if state.is_tagged() { state } else { dfa.next_eoi_state(cache, state).map_err(gave_up)? }.is_match())
    }

    #[cold]
    fn learn(&self, cx: &mut Context<'_>, cache: &mut Cache, state: LazyStateID, byte: u8) -> Result<LazyStateID> {
        cx.charge(self.steps_per_transition)?;
        let before = cache.memory_usage();
        let next = self.dfa.next_state(cache, state, byte).map_err(gave_up)?;
        // A cache that has been emptied once is only reusing its memory.
        if cache.clear_count() == 0 {
            cx.charge_memory(cache.memory_usage().saturating_sub(before))?;
        }
        Ok(next)
    }
}

/// A search may start at any byte, and `\B` holds between those of one character, so such a pattern skips ahead itself.
fn by_code_point(tree: Hir) -> Hir {
    if !tree.properties().look_set().contains(Look::WordAsciiNegate) {
        return tree;
    }
    let skip = Repetition { min: 0, max: None, greedy: false, sub: Box::new(Hir::dot(Dot::AnyChar)) };
    Hir::concat(vec![Hir::look(Look::Start), Hir::repetition(skip), tree])
}

/// The DFA is configured never to give up, so this is not expected.
fn gave_up(reason: impl std::fmt::Display) -> Error {
    error!(Value, "the regex cannot be run: {reason}")
}
