//! Takes a pattern's tree to the NFAs of `regex-automata`, which read the codes of its alphabet.

use regex_automata::nfa::thompson::{Compiler, Config, NFA, WhichCaptures};
use regex_syntax::hir::{Capture, Class, ClassUnicode, ClassUnicodeRange, Dot, Hir, HirKind, Look, Repetition};

use super::alphabet::Alphabet;
use super::meter::Meter;
use super::prefixes;
use super::syntax::{PatternNode, Tree};
use crate::error::Result;

const STEPS_PER_NFA: usize = 300;
/// For each node and each range of a class, as often as it is repeated.
const STEPS_PER_PART: usize = 6;
/// Codes of several bytes make the compiler set up its tables for UTF-8.
const STEPS_FOR_LONG_CODES: usize = 5_000;

/// A pattern in terms of codes.
pub(super) struct Coded {
    pub(super) alphabet: Alphabet,
    hir: Hir,
    /// What a search passes over before a match: one code, or with `\C` one byte.
    skipped: Hir,
    parts: usize,
}

impl Coded {
    pub(super) fn new(meter: &mut Meter<'_, '_>, mut tree: Tree) -> Result<Self> {
        let (alphabet, classes) = Alphabet::new(meter, &tree)?;
        prefixes::share(meter, &mut tree.root, &classes)?;
        let (hir, parts) = lower(meter, &tree.root, &classes)?;
        let last_code = alphabet.codes().iter().copied().max().unwrap_or_default();
        let any_code = Class::Unicode(ClassUnicode::new([ClassUnicodeRange::new('\0', last_code)]));
        let skipped = if tree.reads_bytes { Hir::dot(Dot::AnyByte) } else { Hir::class(any_code) };
        Ok(Self { alphabet, hir, skipped, parts })
    }

    /// Finds the end of a match that starts anywhere.
    pub(super) fn forward(&self, meter: &mut Meter<'_, '_>) -> Result<NFA> {
        let config = Config::new().which_captures(WhichCaptures::None);
        if self.hir.properties().look_set_prefix().contains(Look::Start) {
            return self.compile(meter, config, &self.hir);
        }
        // The crate's own way to skip would let a match start within a code.
        let skip = Repetition { min: 0, max: None, greedy: false, sub: Box::new(self.skipped.clone()) };
        self.compile(meter, config, &Hir::concat(vec![Hir::repetition(skip), self.hir.clone()]))
    }

    /// Finds the start of a match from its end.
    pub(super) fn backward(&self, meter: &mut Meter<'_, '_>) -> Result<NFA> {
        self.compile(meter, Config::new().which_captures(WhichCaptures::None).reverse(true), &self.hir)
    }

    /// Finds the groups of a match from its start.
    pub(super) fn capturing(&self, meter: &mut Meter<'_, '_>) -> Result<NFA> {
        self.compile(meter, Config::new(), &self.hir)
    }

    fn compile(&self, meter: &mut Meter<'_, '_>, config: Config, hir: &Hir) -> Result<NFA> {
        let has_long_codes = !self.alphabet.codes().iter().all(char::is_ascii);
        meter.charge(STEPS_PER_NFA + if has_long_codes { STEPS_FOR_LONG_CODES } else { 0 })?;
        if self.parts > meter.most_nfa_bytes() {
            return Err(meter.too_large());
        }
        meter.charge(self.parts.saturating_mul(STEPS_PER_PART))?;
        let config = config.utf8(false).nfa_size_limit(Some(meter.most_nfa_bytes()));
        Compiler::new().configure(config).build_from_hir(hir).map_err(|_| meter.too_large())
    }
}

/// The node for the crate, and how many parts it has once its repetitions are written out.
fn lower(meter: &mut Meter<'_, '_>, node: &PatternNode, classes: &[ClassUnicode]) -> Result<(Hir, usize)> {
    let (hir, parts) = match node {
        PatternNode::Class(index) => {
            let class = &classes[*index];
            meter.charge(class.ranges().len() / 4)?;
            meter.hold(2 * size_of_val(class.ranges()))?;
            let parts = class.iter().map(|range| range.end().len_utf8().pow(2)).sum();
            (Hir::class(Class::Unicode(class.clone())), parts)
        }
        PatternNode::Byte => (Hir::dot(Dot::AnyByte), 1),
        PatternNode::Look(look) => (Hir::look(*look), 1),
        &PatternNode::Repeat { min, max, is_greedy: greedy, ref inner } => {
            let (inner, parts) = lower(meter, inner, classes)?;
            // The crate repeats what matches only the empty text at most once.
            let copies = if inner.properties().maximum_len() == Some(0) { 1 } else { max.unwrap_or(min).max(1) };
            let repetition = Repetition { min, max, greedy, sub: Box::new(inner) };
            (Hir::repetition(repetition), parts.saturating_mul(copies as usize))
        }
        &PatternNode::Group { index, ref inner } => {
            let (inner, parts) = lower(meter, inner, classes)?;
            (Hir::capture(Capture { index, name: None, sub: Box::new(inner) }), parts)
        }
        PatternNode::Sequence(nodes) => {
            lower_each(meter, nodes, classes).map(|(hirs, parts)| (Hir::concat(hirs), parts))?
        }
        PatternNode::Choice(nodes) => {
            let (branches, parts) = lower_each(meter, nodes, classes)?;
            (choice(meter, branches)?, parts)
        }
    };
    Ok((hir, parts.saturating_add(1)))
}

fn lower_each(meter: &mut Meter<'_, '_>, nodes: &[PatternNode], classes: &[ClassUnicode]) -> Result<(Vec<Hir>, usize)> {
    let (mut hirs, mut total) = (Vec::with_capacity(nodes.len()), 0_usize);
    for node in nodes {
        let (hir, parts) = lower(meter, node, classes)?;
        // A list within a list is copied into it, and so is text.
        let text = if let HirKind::Literal(text) = hir.kind() { text.0.len() } else { 0 };
        meter.charge(2 * hir.kind().subs().len() + text / 8)?;
        hirs.push(hir);
        total = total.saturating_add(parts);
    }
    Ok((hirs, total))
}

fn choice(meter: &mut Meter<'_, '_>, mut branches: Vec<Hir>) -> Result<Hir> {
    // The crate may merge the classes one by one, going through all that it has each time.
    let ranges = branches
        .iter()
        .flat_map(|branch| branch.kind().subs().iter().chain([branch]))
        .map(|branch| if let HirKind::Class(Class::Unicode(class)) = branch.kind() { class.ranges().len() } else { 0 });
    let leading_classes = branches.iter().take_while(|branch| !matches!(branch.kind(), HirKind::Concat(_))).count();
    meter.charge(ranges.sum::<usize>().saturating_mul(leading_classes) / 4)?;
    // It would turn `a*ab|a*c?` into `a*(?:ab|c?)`, which prefers another match, unless a branch is of another shape.
    if branches.iter().all(|branch| matches!(branch.kind(), HirKind::Concat(_))) {
        branches.push(Hir::fail());
    }
    Ok(Hir::alternation(branches))
}
