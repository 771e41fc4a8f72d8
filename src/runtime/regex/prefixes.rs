//! Lets the branches of a wide choice share their beginnings: `cat|dog|cow` becomes `c(?:at|ow)|dog`.
//!
//! Otherwise every word of a list is alive at every position, and each transition costs as much as the list is long.

use ahash::{AHashMap, AHashSet};
use regex_syntax::hir::{ClassUnicode, Look};

use super::meter::Meter;
use super::syntax::Node;
use crate::error::Result;

const LEAST_BRANCHES: usize = 16;
/// Each level nests the tree deeper, and so takes stack.
const LEVELS: usize = 3;
const STEPS_PER_BRANCH: usize = 10;

/// Rewrites the innermost wide choices, and tells whether there were any. `classes` are those of codes.
pub(super) fn share(meter: &mut Meter<'_, '_>, node: &mut Node, classes: &[ClassUnicode]) -> Result<bool> {
    let parts = match node {
        Node::Class(_) | Node::Byte | Node::Look(_) => return Ok(false),
        Node::Repeat { inner, .. } | Node::Group { inner, .. } => return share(meter, inner, classes),
        Node::Sequence(parts) | Node::Choice(parts) => parts,
    };
    let has_shared = parts.iter_mut().try_fold(false, |any, part| share(meter, part, classes).map(|it| any || it))?;
    match node {
        // The crate makes a trie of plain words, which is better still.
        Node::Choice(branches) if branches.iter().all(|branch| is_word(branch, classes)) => Ok(false),
        Node::Choice(branches) if !has_shared && branches.len() >= LEAST_BRANCHES => {
            *node = merged(meter, std::mem::take(branches), classes, LEVELS)?;
            Ok(true)
        }
        _ => Ok(has_shared),
    }
}

fn is_word(branch: &Node, classes: &[ClassUnicode]) -> bool {
    let is_letter = |node: &Node| match node {
        Node::Class(index) => matches!(classes[*index].ranges(), [only] if only.start() == only.end()),
        _ => false,
    };
    if let Node::Sequence(parts) = branch {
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
struct Run {
    tails: Vec<(Head, Vec<Node>)>,
    by_class: AHashMap<usize, usize>,
    codes: AHashSet<char>,
}

fn merged(meter: &mut Meter<'_, '_>, branches: Vec<Node>, classes: &[ClassUnicode], levels: usize) -> Result<Node> {
    if levels == 0 || branches.len() == 1 {
        return Ok(Node::joined(branches, Node::Choice));
    }
    meter.charge(branches.len() * STEPS_PER_BRANCH)?;
    let (mut done, mut run) = (Vec::new(), Run::default());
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
    Ok(Node::joined(done, Node::Choice))
}

/// The head of a branch, if it has one, and the rest of it.
fn split(branch: Node) -> (Option<Head>, Node) {
    let mut parts = if let Node::Sequence(parts) = branch { parts } else { vec![branch] };
    let head = match parts.first() {
        Some(Node::Class(index)) => Some(Head::Class(*index)),
        Some(Node::Look(look)) => Some(Head::Look(*look)),
        _ => None,
    };
    parts.drain(..usize::from(head.is_some()));
    (head, Node::joined(parts, Node::Sequence))
}

impl Run {
    fn tails_of(&mut self, head: Head) -> Option<&mut Vec<Node>> {
        // A look may hold together with any other head, so it has a run to itself.
        let at = if let Head::Class(index) = head { *self.by_class.get(&index)? } else { 0 };
        self.tails.get_mut(at).filter(|(known, _)| *known == head).map(|(_, tails)| tails)
    }

    fn add(&mut self, head: Head, codes: Vec<char>, tail: Node) {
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
        done: &mut Vec<Node>,
    ) -> Result<()> {
        for (head, tails) in self.tails {
            let head = match head {
                Head::Class(index) => Node::Class(index),
                Head::Look(look) => Node::Look(look),
            };
            done.push(Node::Sequence(vec![head, merged(meter, tails, classes, levels - 1)?]));
        }
        Ok(())
    }
}
