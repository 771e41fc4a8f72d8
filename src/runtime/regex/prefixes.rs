//! Lets the branches of a wide choice share their beginnings: `cat|dog|cow` becomes `c(?:at|ow)|dog`.
//!
//! Otherwise every word of a list is alive at every position, and each transition costs as much as the list is long.

use ahash::{AHashMap, AHashSet};
use regex_syntax::hir::{ClassUnicode, Look};

use super::meter::Meter;
use super::syntax::PatternNode;
use crate::error::Result;

const LEAST_BRANCHES: usize = 16;
/// Each level nests the tree deeper, and so takes stack.
const LEVELS: usize = 3;
const STEPS_PER_BRANCH: usize = 10;

/// Rewrites the innermost wide choices, and tells whether there were any. `classes` are those of codes.
pub(super) fn share(meter: &mut Meter<'_, '_>, node: &mut PatternNode, classes: &[ClassUnicode]) -> Result<bool> {
    let parts = match node {
        PatternNode::Class(_) | PatternNode::Byte | PatternNode::Look(_) => return Ok(false),
        PatternNode::Repeat { inner, .. } | PatternNode::Group { inner, .. } => return share(meter, inner, classes),
        PatternNode::Sequence(parts) | PatternNode::Choice(parts) => parts,
    };
    let has_shared = parts.iter_mut().try_fold(false, |any, part| share(meter, part, classes).map(|it| any || it))?;
    match node {
        // The crate makes a trie of plain words, which is better still.
        PatternNode::Choice(branches) if branches.iter().all(|branch| is_word(branch, classes)) => Ok(false),
        PatternNode::Choice(branches) if !has_shared && branches.len() >= LEAST_BRANCHES => {
            *node = merged(meter, std::mem::take(branches), classes, LEVELS)?;
            Ok(true)
        }
        _ => Ok(has_shared),
    }
}

fn is_word(branch: &PatternNode, classes: &[ClassUnicode]) -> bool {
    let is_letter = |node: &PatternNode| match node {
        PatternNode::Class(index) => matches!(classes[*index].ranges(), [only] if only.start() == only.end()),
        _ => false,
    };
    if let PatternNode::Sequence(parts) = branch {
        !parts.is_empty() && parts.iter().all(is_letter)
    } else {
        is_letter(branch)
    }
}

/// What a branch starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Head {
    Class(usize),
    Look(Look),
}

/// Neighbouring branches, by their heads. No two heads can hold at once, so their order changes no match.
#[derive(Default)]
struct BranchRun {
    tails: Vec<(Head, Vec<PatternNode>)>,
    by_class: AHashMap<usize, usize>,
    codes: AHashSet<char>,
}

fn merged(
    meter: &mut Meter<'_, '_>,
    branches: Vec<PatternNode>,
    classes: &[ClassUnicode],
    levels: usize,
) -> Result<PatternNode> {
    if levels == 0 || branches.len() == 1 {
        return Ok(PatternNode::joined(branches, PatternNode::Choice));
    }
    meter.charge(branches.len() * STEPS_PER_BRANCH)?;
    let (mut done, mut run) = (Vec::new(), BranchRun::default());
    for branch in branches {
        let (head, tail) = split(branch);
        if let Some(tails) = head.and_then(|head| run.tails_of(head)) {
            tails.push(tail);
            continue;
        }
        let codes: Vec<char> = match head {
            Some(Head::Class(index)) => classes[index].iter().flat_map(|range| range.start()..=range.end()).collect(),
            _ => Vec::new(),
        };
        meter.charge(2 * codes.len())?;
        if codes.is_empty() || run.codes.is_empty() || codes.iter().any(|code| run.codes.contains(code)) {
            std::mem::take(&mut run).finish(meter, classes, levels, &mut done)?;
        }
        match head {
            Some(head) => run.add(head, codes, tail),
            None => done.push(tail),
        }
    }
    run.finish(meter, classes, levels, &mut done)?;
    Ok(PatternNode::joined(done, PatternNode::Choice))
}

/// The head of a branch, if it has one, and the rest of it.
fn split(branch: PatternNode) -> (Option<Head>, PatternNode) {
    let mut parts = if let PatternNode::Sequence(parts) = branch { parts } else { vec![branch] };
    let head = match parts.first() {
        Some(PatternNode::Class(index)) => Some(Head::Class(*index)),
        Some(PatternNode::Look(look)) => Some(Head::Look(*look)),
        _ => None,
    };
    parts.drain(..usize::from(head.is_some()));
    (head, PatternNode::joined(parts, PatternNode::Sequence))
}

impl BranchRun {
    fn tails_of(&mut self, head: Head) -> Option<&mut Vec<PatternNode>> {
        // A look may hold together with any other head, so it has a run to itself.
        let at = if let Head::Class(index) = head { *self.by_class.get(&index)? } else { 0 };
        self.tails.get_mut(at).filter(|(known, _)| *known == head).map(|(_, tails)| tails)
    }

    fn add(&mut self, head: Head, codes: Vec<char>, tail: PatternNode) {
        if let Head::Class(index) = head {
            self.by_class.insert(index, self.tails.len());
        }
        self.codes.extend(codes);
        self.tails.push((head, vec![tail]));
    }

    fn finish(
        self,
        meter: &mut Meter<'_, '_>,
        classes: &[ClassUnicode],
        levels: usize,
        done: &mut Vec<PatternNode>,
    ) -> Result<()> {
        for (head, tails) in self.tails {
            let head = match head {
                Head::Class(index) => PatternNode::Class(index),
                Head::Look(look) => PatternNode::Look(look),
            };
            done.push(PatternNode::Sequence(vec![head, merged(meter, tails, classes, levels - 1)?]));
        }
        Ok(())
    }
}
