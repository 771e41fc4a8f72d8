//! Finds the groups within a match that is known, with `regex-automata`'s Pike VM.

use std::ops::Range;
use std::str::Chars;

use regex_automata::nfa::thompson::State;
use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::util::primitives::NonMaxUsize;
use regex_automata::{Anchored, Input};

use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::regex::alphabet::Alphabet;
use crate::runtime::regex::automaton::Stretch;
use crate::runtime::regex::meter::Meter;
use crate::runtime::regex::nfa::Coded;

pub(super) struct Groups {
    vm: PikeVM,
    /// For one byte, if every state is alive.
    steps_per_byte: usize,
    cache_bytes: usize,
}

/// What the matches of one text share.
pub(super) struct Scratch {
    cache: Cache,
    codes: String,
    /// The start and the end of each group, in `codes`.
    slots: Vec<Option<NonMaxUsize>>,
}

impl Groups {
    pub(super) fn new(meter: &mut Meter<'_, '_>, coded: &Coded) -> Result<Self> {
        let nfa = coded.capturing(meter)?;
        let slots = nfa.group_info().slot_len();
        // Each state that reads has its own copy of the slots.
        let work = |state: &State| match state {
            State::Union { alternates } => alternates.len(),
            State::Sparse(sparse) => 2 + slots / 8 + sparse.transitions.len() / 16,
            State::ByteRange { .. } => 2 + slots / 8,
            _ => 1,
        };
        let steps_per_byte = 1 + nfa.states().iter().map(work).sum::<usize>() / 2;
        let cache_bytes = nfa.states().len().saturating_mul(2 * (slots + 1) * size_of::<usize>());
        meter.hold(cache_bytes)?;
        Ok(Self { vm: PikeVM::new_from_nfa(nfa).map_err(|_| meter.too_large())?, steps_per_byte, cache_bytes })
    }

    pub(super) fn weight(&self) -> usize {
        self.vm.get_nfa().memory_usage()
    }

    /// Fills `taken` for the match `found`, which lies at `offset` in its text.
    pub(super) fn find(
        &self,
        cx: &mut Context<'_>,
        alphabet: &Alphabet,
        scratch: &mut Option<Scratch>,
        found: Stretch<Chars<'_>>,
        offset: usize,
        taken: &mut [Option<Range<usize>>],
    ) -> Result<()> {
        if scratch.is_none() {
            cx.charge(20 + self.cache_bytes / 16)?;
        }
        let Scratch { cache, codes, slots } = scratch.get_or_insert_with(|| Scratch {
            cache: self.vm.create_cache(),
            codes: String::new(),
            slots: vec![None; self.vm.get_nfa().group_info().slot_len()],
        });
        let text = found.characters.as_str();
        cx.with_temporary_memory(|cx| cx.charge_memory(text.len()))?;
        cx.charge(5 + text.len() / 2)?;
        codes.clear();
        codes.extend(found.behind.map(|c| alphabet.code(c)));
        let start = codes.len();
        codes.extend(text.chars().map(|c| alphabet.code(c)));
        let span = start..codes.len();
        codes.extend(found.beyond.map(|c| alphabet.code(c)));
        cx.charge((span.len() + 1).saturating_mul(self.steps_per_byte))?;
        self.vm.search_slots(cache, &Input::new(codes).span(span).anchored(Anchored::Yes), slots);

        // One pass through the match turns all positions among the codes into positions in the text.
        let mut positions: Vec<_> =
            slots.iter().enumerate().filter_map(|(slot, at)| Some(((*at)?.get(), slot))).collect();
        positions.sort_unstable();
        let (mut rest, mut in_codes, mut in_text) = (text.chars(), start, offset);
        for (position, slot) in positions {
            while in_codes < position
                && let Some(c) = rest.next()
            {
                (in_codes, in_text) = (in_codes + alphabet.code(c).len_utf8(), in_text + c.len_utf8());
            }
            taken[slot / 2].get_or_insert(in_text..in_text).end = in_text;
        }
        Ok(())
    }
}
