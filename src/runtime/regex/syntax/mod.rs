//! Reads RE2's syntax.
//!
//! `regex-syntax` reads another: its `\d \w \s \b` are Unicode, its classes nest and intersect, it lacks `\Q...\E`, `\C`
//! and a literal `{`, and the two refuse different things. Only its sets of characters are used.

mod classes;
mod groups;
mod sets;

use ahash::AHashMap;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange, Look, LookSet};
pub(super) use sets::{newline, word_characters};

use super::meter::Meter;
use crate::error::{Error, Result, error, quote};

const STEPS_PER_PATTERN: usize = 200;
/// These cover a node for each byte, in every stage up to the NFA.
const STEPS_PER_BYTE: usize = 30;
const MEMORY_PER_BYTE: usize = 400;
/// Of one repetition, and of nested ones multiplied.
const MOST_REPEATS: u32 = 1_000;

pub(super) enum PatternNode {
    /// One character of the class with this index.
    Class(usize),
    /// `\C`: one byte, even within a character.
    Byte,
    Look(Look),
    Repeat {
        min: u32,
        max: Option<u32>,
        is_greedy: bool,
        inner: Box<PatternNode>,
    },
    Group {
        index: u32,
        inner: Box<PatternNode>,
    },
    Sequence(Vec<PatternNode>),
    Choice(Vec<PatternNode>),
}

pub(super) struct Tree {
    pub(super) root: PatternNode,
    /// No two are equal.
    pub(super) classes: Vec<ClassUnicode>,
    pub(super) looks: LookSet,
    pub(super) group_count: u32,
    pub(super) reads_bytes: bool,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    folds_case: bool,
    is_multi_line: bool,
    dot_takes_newline: bool,
    is_ungreedy: bool,
}

struct Parser<'p, 'm, 'c, 'a> {
    meter: &'m mut Meter<'c, 'a>,
    pattern: &'p str,
    rest: &'p str,
    flags: Flags,
    /// The groups that are open, and the most that have been.
    depth: usize,
    deepest: usize,
    /// The repetitions so far that apply directly to another.
    stacked: usize,
    class_indices: AHashMap<Vec<(char, char)>, usize>,
    tree: Tree,
}

pub(super) fn bad_pattern(pattern: &str, reason: &str) -> Error {
    error!(Value, "{} is not a valid regex: {reason}", quote(pattern))
}

pub(super) fn parse(meter: &mut Meter<'_, '_>, pattern: &str) -> Result<Tree> {
    meter.charge(STEPS_PER_PATTERN + pattern.len().saturating_mul(STEPS_PER_BYTE))?;
    meter.hold(pattern.len().saturating_mul(MEMORY_PER_BYTE))?;
    let tree =
        Tree { root: PatternNode::Byte, classes: vec![], looks: LookSet::empty(), group_count: 0, reads_bytes: false };
    let (flags, class_indices) = Default::default();
    let mut parser =
        Parser { meter, pattern, rest: pattern, flags, depth: 0, deepest: 0, stacked: 0, class_indices, tree };
    let root = parser.choice()?;
    match root.most_copies() {
        _ if !parser.rest.is_empty() => Err(parser.fault("a `)` has no `(`")),
        copies if copies <= MOST_REPEATS as usize => Ok(Tree { root, ..parser.tree }),
        copies if copies > parser.meter.most_nfa_bytes() => Err(parser.meter.too_large()),
        _ => Err(parser.fault("nested repetitions may count at most 1000, multiplied")),
    }
}

impl PatternNode {
    /// How often the repetitions around a character multiply it, at most.
    fn most_copies(&self) -> usize {
        match self {
            Self::Class(_) | Self::Byte => 1,
            Self::Look(_) => 0,
            Self::Repeat { min, max, inner, .. } => {
                inner.most_copies().saturating_mul(max.unwrap_or(*min).max(1) as usize)
            }
            Self::Group { inner, .. } => inner.most_copies(),
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().map(Self::most_copies).max().unwrap_or(0),
        }
    }

    /// The only one of `parts`, or all of them joined.
    pub(super) fn joined(parts: Vec<Self>, join: fn(Vec<Self>) -> Self) -> Self {
        <[Self; 1]>::try_from(parts).map_or_else(join, |[only]| only)
    }
}

impl Parser<'_, '_, '_, '_> {
    fn fault(&self, reason: &str) -> Error {
        bad_pattern(self.pattern, reason)
    }

    fn next(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        let next = characters.next();
        self.rest = characters.as_str();
        next
    }

    /// Takes `prefix`, if it comes next.
    fn take(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// Reads up to a `)` or the end.
    fn choice(&mut self) -> Result<PatternNode> {
        let mut branches = vec![self.sequence()?];
        while self.take("|") {
            branches.push(self.sequence()?);
        }
        Ok(PatternNode::joined(branches, PatternNode::Choice))
    }

    fn sequence(&mut self) -> Result<PatternNode> {
        let (mut parts, mut follows_repetition) = (Vec::new(), false);
        // How many parts there were at the last repetition.
        let mut repeated = None;
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            let counts = self.counts()?;
            match counts {
                Some(_) if follows_repetition => return Err(self.fault("a repetition is repeated")),
                Some(counts) => {
                    // Flags may stand between two repetitions, which then nest without a group.
                    if repeated.replace(parts.len()) == Some(parts.len()) {
                        self.stacked += 1;
                        self.check_depth()?;
                    }
                    self.repeat(counts, &mut parts)?;
                }
                None if self.take("(") => parts.extend(self.group()?),
                None => self.atom(&mut parts)?,
            }
            follows_repetition = counts.is_some();
        }
        Ok(PatternNode::joined(parts, PatternNode::Sequence))
    }

    /// The least and the most of the repetition that comes next. A `{` that starts none stands for itself.
    fn counts(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        let Some(((min, max), rest)) = split_counts(self.rest) else { return Ok(None) };
        self.rest = rest;
        match max.unwrap_or(min) {
            most if most < min => Err(self.fault("a repetition's least count is above its most")),
            most if most > MOST_REPEATS => Err(self.fault("a repetition may count at most 1000")),
            _ => Ok(Some((min, max))),
        }
    }

    fn repeat(&mut self, (min, max): (u32, Option<u32>), parts: &mut Vec<PatternNode>) -> Result<()> {
        let inner = parts.pop().ok_or_else(|| self.fault("a repetition has nothing to repeat"))?;
        let is_greedy = self.take("?") == self.flags.is_ungreedy;
        parts.push(PatternNode::Repeat { min, max, is_greedy, inner: Box::new(inner) });
        Ok(())
    }

    /// Adds what comes next, which is neither a group nor a repetition.
    fn atom(&mut self, parts: &mut Vec<PatternNode>) -> Result<()> {
        if self.take(r"\Q") {
            let (quoted, rest) = self.rest.split_once(r"\E").unwrap_or((self.rest, ""));
            self.rest = rest;
            return quoted.chars().try_for_each(|c| self.literal(c.into()).map(|node| parts.push(node)));
        }
        let node = if let Some(look) = self.look() {
            self.tree.looks.set_insert(look);
            PatternNode::Look(look)
        } else if self.take(r"\C") {
            self.tree.reads_bytes = true;
            PatternNode::Byte
        } else if self.take(".") {
            let left_out = if self.flags.dot_takes_newline { ClassUnicode::empty() } else { newline() };
            self.class(sets::complement(&left_out))?
        } else if self.take("[") {
            self.bracketed().and_then(|class| self.class(class))?
        } else if let Some(class) = self.escaped_class()? {
            self.class(class)?
        } else {
            self.code_point().and_then(|code_point| self.literal(code_point))?
        };
        parts.push(node);
        Ok(())
    }

    fn look(&mut self) -> Option<Look> {
        let (start, end) =
            if self.flags.is_multi_line { (Look::StartLF, Look::EndLF) } else { (Look::Start, Look::End) };
        let spellings = [
            ("^", start),
            ("$", end),
            (r"\A", Look::Start),
            (r"\z", Look::End),
            (r"\b", Look::WordAscii),
            (r"\B", Look::WordAsciiNegate),
        ];
        spellings.into_iter().find(|(spelling, _)| self.take(spelling)).map(|(_, look)| look)
    }

    fn literal(&mut self, code_point: u32) -> Result<PatternNode> {
        let class = self.folded(ClassUnicode::new(sets::range(code_point, code_point)))?;
        self.class(class)
    }

    fn class(&mut self, class: ClassUnicode) -> Result<PatternNode> {
        self.meter.charge(class.ranges().len())?;
        let (key, next) = (class.iter().map(|range| (range.start(), range.end())).collect(), self.tree.classes.len());
        let index = *self.class_indices.entry(key).or_insert(next);
        if index == next {
            self.meter.hold(8 * class.ranges().len() * size_of::<ClassUnicodeRange>())?;
            self.tree.classes.push(class);
        }
        Ok(PatternNode::Class(index))
    }
}

/// The counts of the repetition that starts `text`, and what follows it.
fn split_counts(text: &str) -> Option<((u32, Option<u32>), &str)> {
    let counts = match text.bytes().next()? {
        b'*' => (0, None),
        b'+' => (1, None),
        b'?' => (0, Some(1)),
        b'{' => {
            let (min, rest) = split_count(&text[1..])?;
            let (max, rest) = match rest.strip_prefix(',') {
                None => (Some(min), rest),
                Some(rest) if rest.starts_with('}') => (None, rest),
                Some(rest) => split_count(rest).map(|(max, rest)| (Some(max), rest))?,
            };
            return Some(((min, max), rest.strip_prefix('}')?));
        }
        _ => return None,
    };
    Some((counts, &text[1..]))
}

/// A count has up to nine digits, and no zero in front.
fn split_count(text: &str) -> Option<(u32, &str)> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let is_count = digits.len() <= 9 && (digits == "0" || !digits.starts_with('0'));
    Some((digits.parse().ok().filter(|_| is_count)?, rest))
}
