//! Sorts all characters into the few kinds that one pattern tells apart.
//!
//! `\pL` is hundreds of states to an automaton that reads UTF-8, and `[\pL ]{1,255}` has them 255 times. But that
//! pattern knows only two kinds of character. So each kind, a *symbol*, gets one character as its *code*, the pattern is
//! compiled for the codes, and a text is read as symbols.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::meter::Meter;
use super::syntax::{Tree, newline, word_characters};
use crate::error::Result;

const ASCII: usize = 128;
/// The characters of the basic plane are indexed in blocks of this many.
const BLOCK: usize = 128;
const BLOCKS: usize = 0x1_0000 / BLOCK;
/// Up to this many runs are searched without the index.
const FEW_RUNS: usize = 16;

pub(super) struct Alphabet {
    /// Symbols are numbered in the order of their first characters, so these fit a byte.
    of_ascii: [u8; ASCII],
    /// The other characters, in runs of one symbol: where each run ends, but for the last, and its symbol.
    run_ends: Box<[char]>,
    run_symbols: Box<[u16]>,
    /// The run in which each block starts. It is empty if there are few runs.
    first_runs: Box<[u32]>,
    codes: Box<[char]>,
}

impl Alphabet {
    /// The alphabet of `tree`, and each of its classes as a class of codes.
    pub(super) fn new(meter: &mut Meter<'_, '_>, tree: &Tree) -> Result<(Self, Vec<ClassUnicode>)> {
        let implied = implied_classes(tree);
        let pieces = Pieces::new(meter, tree.classes.iter().chain(&implied))?;
        let firsts = pieces.first_characters();
        if u16::try_from(firsts.len()).is_err() {
            return Err(meter.too_large());
        }
        // `\b`, `(?m)^` and `\C` look at the code itself, so it must be to them what its symbol's characters are.
        let codes = if tree.reads_bytes { firsts } else { short_codes(&firsts) };
        let classes = tree.classes.iter().map(|class| pieces.codes_within(meter, class, &codes));
        let classes = classes.collect::<Result<_>>()?;
        Ok((Self::of(&pieces, codes), classes))
    }

    fn of(pieces: &Pieces, codes: Vec<char>) -> Self {
        let (mut of_ascii, mut piece) = ([0; ASCII], 0);
        for (byte, symbol) in (0..).zip(&mut of_ascii) {
            piece += usize::from(pieces.starts[piece + 1] == char::from(byte));
            *symbol = pieces.symbols[piece] as u8;
        }
        let mut runs: Vec<_> = pieces.starts.iter().zip(&pieces.symbols).skip(piece + 1).collect();
        runs.dedup_by_key(|(_, symbol)| **symbol);
        let run_ends: Box<[char]> = runs[1..].iter().map(|(start, _)| **start).collect();
        let first_run = |block| run_ends.partition_point(|&end| end as usize <= block * BLOCK) as u32;
        let first_runs = if runs.len() > FEW_RUNS { (0..=BLOCKS).map(first_run).collect() } else { Box::default() };
        let run_symbols = runs.iter().map(|(_, symbol)| **symbol as u16).collect();
        Self { of_ascii, run_ends, run_symbols, first_runs, codes: codes.into() }
    }

    /// Each symbol's code.
    pub(super) fn codes(&self) -> &[char] {
        &self.codes
    }

    pub(super) fn code(&self, c: char) -> char {
        self.codes[self.symbol(c)]
    }

    #[inline(always)]
    pub(super) fn symbol(&self, c: char) -> usize {
        if let Some(&symbol) = self.of_ascii.get(c as usize) {
            return symbol.into();
        }
        let block = c as usize / BLOCK;
        let (first, last) = match self.first_runs.get(block..block + 2) {
            Some(&[first, last]) => (first as usize, last as usize),
            _ => (0, self.run_ends.len()),
        };
        self.run_symbols[first + self.run_ends[first..last].partition_point(|&end| end <= c)].into()
    }

    pub(super) fn weight(&self) -> usize {
        let runs = size_of_val(&*self.run_ends) + size_of_val(&*self.run_symbols);
        runs + size_of_val(&*self.first_runs) + size_of_val(&*self.codes)
    }
}

/// What the pattern tells apart without naming it in a class.
fn implied_classes(tree: &Tree) -> Vec<ClassUnicode> {
    let up_to = |last| ClassUnicode::new([ClassUnicodeRange::new('\0', last)]);
    let mut implied = Vec::new();
    implied.extend(tree.looks.contains_word().then(word_characters));
    implied.extend(tree.looks.contains_anchor_lf().then(newline));
    if tree.reads_bytes {
        implied.extend(['\u{7F}', '\u{7FF}', '\u{FFFF}'].map(up_to));
    }
    implied
}

/// A symbol with an ASCII character has that as its code. The others take the first that mean nothing to `\b` or `^`.
fn short_codes(firsts: &[char]) -> Vec<char> {
    let (ascii, others) = firsts.split_at(firsts.partition_point(char::is_ascii));
    let is_free = |c: &char| !c.is_ascii_alphanumeric() && !"_\n".contains(*c) && ascii.binary_search(c).is_err();
    ascii.iter().copied().chain(('\0'..=char::MAX).filter(is_free).take(others.len())).collect()
}

/// All characters, cut wherever a class starts or ends, and after ASCII.
struct Pieces {
    starts: Vec<char>,
    /// Pieces that lie in the same classes have the same symbol.
    symbols: Vec<u32>,
}

impl Pieces {
    fn new<'c>(meter: &mut Meter<'_, '_>, classes: impl Iterator<Item = &'c ClassUnicode> + Clone) -> Result<Self> {
        let mut starts = vec!['\0', '\u{80}'];
        for range in classes.clone().flat_map(ClassUnicode::iter) {
            starts.push(range.start());
            starts.extend((range.end()..=char::MAX).nth(1));
        }
        meter.charge(2 * starts.len())?;
        starts.sort();
        starts.dedup();
        let mut pieces = Self { symbols: vec![0; starts.len()], starts };
        // Each class splits the kinds that it meets. For each kind: the last class that did, and the kind that it made.
        let mut splits = vec![None];
        for (index, class) in (0_u32..).zip(classes) {
            let (within, known) = (pieces.within(meter, class)?, splits.len());
            for piece in within {
                let kind = pieces.symbols[piece] as usize;
                pieces.symbols[piece] = match splits[kind] {
                    Some((by, made)) if by == index => made,
                    _ => {
                        splits[kind] = Some((index, splits.len() as u32));
                        splits.push(None);
                        splits.len() as u32 - 1
                    }
                };
            }
            meter.hold(2 * size_of_val(&splits[known..]))?;
        }
        pieces.renumber(splits.len());
        Ok(pieces)
    }

    /// Numbers the `kinds` that still have pieces, in the order of their first characters.
    fn renumber(&mut self, kinds: usize) {
        let (mut numbers, mut count) = (vec![None; kinds], 0);
        for symbol in &mut self.symbols {
            *symbol = *numbers[*symbol as usize].get_or_insert(count);
            count = count.max(*symbol + 1);
        }
    }

    /// The pieces that make up `class`.
    fn within(&self, meter: &mut Meter<'_, '_>, class: &ClassUnicode) -> Result<Vec<usize>> {
        let mut pieces = Vec::new();
        for range in class.iter() {
            let first = self.starts.partition_point(|&start| start < range.start());
            pieces.extend((first..self.starts.len()).take_while(|&piece| self.starts[piece] <= range.end()));
        }
        meter.charge(class.ranges().len() + pieces.len()).map(|()| pieces)
    }

    fn first_characters(&self) -> Vec<char> {
        let mut firsts = Vec::new();
        for (&start, &symbol) in self.starts.iter().zip(&self.symbols) {
            if symbol as usize == firsts.len() {
                firsts.push(start);
            }
        }
        firsts
    }

    fn codes_within(&self, meter: &mut Meter<'_, '_>, class: &ClassUnicode, codes: &[char]) -> Result<ClassUnicode> {
        let mut within: Vec<_> =
            self.within(meter, class)?.into_iter().map(|piece| codes[self.symbols[piece] as usize]).collect();
        within.sort_unstable();
        within.dedup();
        meter.hold(2 * within.len() * size_of::<ClassUnicodeRange>())?;
        Ok(ClassUnicode::new(within.into_iter().map(|code| ClassUnicodeRange::new(code, code))))
    }
}
