//! `LoopSeek`: goes through a list without the dispatch loop, for as long as quick tests decide each round.

use std::ops::Range;

use super::loops::{mark, marked, tally};
use super::quick::{Reach, Reader, Slots, follow_from, jump_if, passes};
use super::{DataTree, Machine};
use crate::bytecode::{Instruction as I, Place};
use crate::error::Result;
use crate::value::Val;

/// Rounds are charged afterwards, so only this many are done at a time.
const ROUNDS_PER_SEEK: usize = 1_024;

/// With fewer elements left, setting out takes longer than it saves.
const FEWEST_ELEMENTS: usize = 5;

/// Whether the loop in `slots` has enough of a list left.
#[inline(always)]
pub(super) fn pays<'a, S: DataTree + 'a>(slots: &[Val<'a>]) -> bool {
    let [_, list, begun, ..] = slots else { return false };
    S::list_in(list).is_some_and(|items| items.len() >= marked(begun) + FEWEST_ELEMENTS)
}

/// The frame, with an element that has not been stored in its `slot`.
struct RoundFrame<'f, 'a, S> {
    frame: &'f [Val<'a>],
    slot: u16,
    element: &'a S,
}

impl<'a, S: DataTree> Slots<'a, S> for RoundFrame<'_, 'a, S> {
    #[inline(always)]
    fn map(&self, slot: u16) -> Option<&'a S::Map> {
        if slot == self.slot { self.element.map() } else { S::map_in(self.frame.get(usize::from(slot))?) }
    }

    #[inline(always)]
    fn value(&self, slot: u16) -> Option<&Val<'a>> {
        self.frame.get(usize::from(slot)).filter(|_| slot != self.slot)
    }
}

impl<'a> Machine<'a> {
    /// Does rounds of the loop in `slot`, whose `body` ends at its `LoopSeek`, and gives the instruction to go on with.
    /// `None` if the next round is to be started in the ordinary way.
    #[inline(never)]
    pub(super) fn seek<S: DataTree + 'a>(
        &mut self,
        reader: &mut Reader<'a, S>,
        frame: &mut [Val<'a>],
        (slot, steps): (u16, u8),
        body: Range<usize>,
    ) -> Result<Option<usize>> {
        let at = usize::from(slot);
        let begun = marked(&frame[at + 2]);
        let Some(rest) = S::list_in(&frame[at + 1]).and_then(|items| items.get(begun..)) else { return Ok(None) };
        let (code, mut elements) = (&self.chunk.code[..body.end], rest[..rest.len().min(ROUNDS_PER_SEEK)].iter());
        let (count, mut stop) = (elements.len(), None);
        'rounds: while let Some((element, mut pc)) = self.next_unskipped(&mut elements, reader, slot, &body) {
            while pc != body.end {
                let round = RoundFrame { frame, slot, element };
                let jump = match code.get(pc) {
                    Some(&I::JumpIfTest { test, when, target }) => {
                        reader.answer(&self.chunk.tests[usize::from(test)], &round).map(|holds| (holds == when, target))
                    }
                    Some(&I::JumpIfSlot { test, when, target })
                        if let test = &self.chunk.tests[usize::from(test)]
                            && matches!(test.subject, Place::Slot(subject) if subject == slot) =>
                    {
                        reader.passes(element, test, &round).map(|holds| (holds == when, target))
                    }
                    Some(&I::AppendSlot { slot: list, item }) if item == slot => {
                        let end = &mut frame[usize::from(list) + 1];
                        match element.map() {
                            Some(record) => self.add_item(end, S::map_as_val(record))?,
                            None => self.add_item(end, element.as_val())?,
                        }
                        Some((false, 0))
                    }
                    Some(&I::Tally { slot: count }) => {
                        tally(&mut frame[count.into()..], 1);
                        Some((false, 0))
                    }
                    _ => None,
                };
                let Some((is_taken, target)) = jump else {
                    element.put(&mut frame[at]);
                    stop = Some(pc);
                    break 'rounds;
                };
                pc = jump_if(is_taken, target, pc + 1);
            }
        }
        let done = count - elements.len();
        frame[at + 2] = mark(begun + done);
        self.charge_rounds(done, steps)?;
        Ok(stop.or((done == rest.len()).then_some(body.end + 1)))
    }

    /// The next element that the body's first test does not send straight on to the next round, and where its round
    /// goes on. That test is decoded only once, which is most of the gain on a long list.
    #[inline(always)]
    fn next_unskipped<S: DataTree>(
        &self,
        elements: &mut std::slice::Iter<'a, S>,
        reader: &mut Reader<'a, S>,
        slot: u16,
        body: &Range<usize>,
    ) -> Option<(&'a S, usize)> {
        if let I::JumpIfTest { test, when, target } = self.chunk.code[body.start]
            && let test = &self.chunk.tests[usize::from(test)]
            && let Some(path) = test.path().filter(|path| path.slot == slot && path.rest.is_empty())
        {
            let (if_true, if_false) =
                if when { (target as usize, body.start + 1) } else { (body.start + 1, target as usize) };
            reader.forget_test();
            return elements.find_map(|element| {
                let holds = match element.map().map(|record| follow_from::<S>(record, path, &path.first, &[])) {
                    Some(Reach::Found(value)) => passes(value, &test.shortcut),
                    _ => None,
                };
                let pc = holds.map_or(body.start, |holds| if holds { if_true } else { if_false });
                (pc != body.end).then_some((element, pc))
            });
        }
        elements.next().map(|element| (element, body.start))
    }
}
