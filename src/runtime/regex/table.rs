//! The transitions of a DFA that are worked out when its pattern is compiled, and never change afterwards.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ahash::AHashMap;
use regex_automata::hybrid::LazyStateID;

use super::learner::{Lazy, Learner};
use super::meter::Meter;
use crate::error::Result;

/// A DFA can be exponentially larger than its NFA, so the steps spent on such a one are in proportion to the NFA.
const LEAST_STEPS: usize = 20_000;
const STEPS_PER_NFA_STATE: usize = 800;
const MOST_STEPS: usize = 2_000_000;
/// A DFA that stays near the size of its NFA, as that of a list of words does, is worth more.
const MOST_STEPS_IF_SMALL: usize = 5_000_000;
const MOST_CELLS: usize = 1 << 17;
/// One more state of the NFA alive is as rare as a text that is this much longer.
const RARITY_PER_NFA_STATE: usize = 16;

/// A byte of each kind that can lie behind the start of a search: none, a line's end, a word's, and any other.
const BEHIND: [Option<u8>; 4] = [None, Some(b'\n'), Some(b'a'), Some(b' ')];

/// What a table is asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    /// Whether a whole text has a match. It needs one start, and nothing beyond a match.
    Whether,
    /// Where a match ends, from anywhere in a text.
    Where,
}

/// Where a transition leads: the offset of a row, unless a flag says that it has none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell(u32);

impl Cell {
    const FOLLOWS_MATCH: u32 = 1 << 31;
    /// The rest of the text makes no difference.
    const LAST: u32 = 1 << 30;
    pub(super) const UNKNOWN: Self = Self(1 << 29);

    /// Whether it is a row and no more.
    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        self.0 < Self::UNKNOWN.0
    }

    /// Whether a match ends before the symbol that led here.
    pub(super) fn follows_match(self) -> bool {
        self.0 & Self::FOLLOWS_MATCH != 0
    }

    /// Its row, without the news of a match.
    pub(super) fn row(self) -> Self {
        Self(self.0 & !Self::FOLLOWS_MATCH)
    }

    fn after_match(self, follows_match: bool) -> Self {
        Self(self.0 | if follows_match { Self::FOLLOWS_MATCH } else { 0 })
    }
}

pub(super) struct Table {
    /// A row for each state, with a cell for each symbol and one for the end of the text.
    cells: Box<[Cell]>,
    end_column: usize,
    starts: [Cell; BEHIND.len()],
}

impl Table {
    /// Works out as many transitions as the pattern's size allows, and tells whether that is all of them.
    pub(super) fn new(
        meter: &mut Meter<'_, '_>,
        lazy: &Lazy,
        codes: &[char],
        question: Question,
    ) -> Result<(Self, bool)> {
        let (cells, rows, waiting) = Default::default();
        let mut explorer = Explorer { learner: Learner::new(lazy), codes, question, cells, rows, waiting };
        let mut starts = [Cell::UNKNOWN; BEHIND.len()];
        let count = if question == Question::Where { BEHIND.len() } else { 1 };
        for (start, behind) in starts.iter_mut().zip(BEHIND).take(count) {
            *start = explorer.learner.start(behind).map(|state| explorer.cell_of(state, 0))?;
        }
        explorer.explore(meter, lazy.nfa().states().len())?;
        meter.hold(size_of_val(&*explorer.cells))?;
        let is_whole = !explorer.cells.iter().chain(&starts[..count]).any(|cell| *cell == Cell::UNKNOWN);
        Ok((Self { cells: explorer.cells.into(), end_column: codes.len(), starts }, is_whole))
    }

    /// Where to start, with this character behind.
    #[inline(always)]
    pub(super) fn start(&self, behind: Option<char>) -> Cell {
        self.starts[match behind {
            None => 0,
            Some('\n') => 1,
            Some(c) if c.is_ascii_alphanumeric() || c == '_' => 2,
            Some(_) => 3,
        }]
    }

    /// `row` must be plain.
    #[inline(always)]
    pub(super) fn next(&self, row: Cell, symbol: usize) -> Cell {
        self.cells[row.0 as usize + symbol]
    }

    /// The transition for the end of the text.
    #[inline(always)]
    pub(super) fn end(&self, row: Cell) -> Cell {
        self.next(row, self.end_column)
    }

    pub(super) fn weight(&self) -> usize {
        size_of_val(&*self.cells)
    }
}

struct Explorer<'e> {
    learner: Learner<'e>,
    codes: &'e [char],
    question: Question,
    cells: Vec<Cell>,
    rows: AHashMap<LazyStateID, Cell>,
    waiting: BinaryHeap<Reverse<Waiting>>,
}

/// A row to fill.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// Ordinary texts are short, and keep few states of the NFA alive, so the rows for such texts come first.
    rarity: usize,
    row: usize,
    /// The characters that it takes to get here.
    depth: usize,
    state: LazyStateID,
}

impl Explorer<'_> {
    fn explore(&mut self, meter: &mut Meter<'_, '_>, nfa_states: usize) -> Result<()> {
        let (start, width) = (meter.steps(), self.codes.len() + 1);
        let allowance = MOST_STEPS.min(LEAST_STEPS + nfa_states * STEPS_PER_NFA_STATE);
        meter.charge(self.learner.take_steps())?;
        while let Some(Reverse(Waiting { row, depth, state, .. })) = self.waiting.pop() {
            for column in 0..width {
                let most = if self.rows.len() <= 2 * nfa_states { MOST_STEPS_IF_SMALL } else { allowance };
                if meter.steps() - start > most || self.learner.has_forgotten() {
                    return Ok(());
                }
                let known = self.cells.len();
                self.cells[row + column] = self.transition(state, column, depth)?;
                meter.charge(1 + self.learner.take_steps() + (self.cells.len() - known) / 8)?;
            }
        }
        Ok(())
    }

    fn transition(&mut self, state: LazyStateID, column: usize, depth: usize) -> Result<Cell> {
        let Some(&code) = self.codes.get(column) else {
            return Ok(Cell(Cell::LAST).after_match(self.learner.accepts_end(state)?));
        };
        Ok(match self.learner.next(state, code)? {
            (_, true) if self.question == Question::Whether => Cell(Cell::LAST).after_match(true),
            (next, follows_match) => match self.cell_of(next, depth + 1) {
                Cell::UNKNOWN => Cell::UNKNOWN,
                cell => cell.after_match(follows_match),
            },
        })
    }

    /// The cell that leads to `state`, which gets a row if it is new and there is room.
    fn cell_of(&mut self, state: LazyStateID, depth: usize) -> Cell {
        let (row, width) = (self.cells.len(), self.codes.len() + 1);
        match self.rows.get(&state) {
            _ if state.is_dead() => Cell(Cell::LAST),
            _ if self.learner.has_forgotten() => Cell::UNKNOWN,
            Some(&known) => known,
            None if row + width > MOST_CELLS => Cell::UNKNOWN,
            None => {
                self.cells.resize(row + width, Cell::UNKNOWN);
                self.rows.insert(state, Cell(row as u32));
                let rarity = depth + self.learner.size(state) * RARITY_PER_NFA_STATE;
                self.waiting.push(Reverse(Waiting { rarity, row, depth, state }));
                Cell(row as u32)
            }
        }
    }
}
