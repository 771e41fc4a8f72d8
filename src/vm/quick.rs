//! The quick way to read paths and do tests.
//!
//! Nothing here fails or charges: each gives no answer for what the full way, in `paths`, must handle.

use super::tree::{DataTree, Scalars};
use crate::bytecode::{Key, Path, Place, Predicate, Shortcut};
use crate::runtime::operators::{Binary, Rule, TextTest};
use crate::value::Val;
use crate::value::table::{self, Tag};

/// How many prefixes are remembered at a time.
const PREFIXES: usize = 4;
/// What a test is charged covers a search among this many.
const FEW_ITEMS: usize = 16;

/// Where a path has led.
pub(super) enum Reach<'a, S> {
    Found(&'a S),
    /// A map lacks the key of a step at which that is no fault.
    Absent,
    /// A map lacks the key of another step.
    Missing,
    Unknown,
}

/// Reads the host's data of the kind `S`, and remembers the maps that prefixes have led to.
pub(super) struct Reader<'a, S: DataTree> {
    ids: [u16; PREFIXES],
    maps: [Option<&'a S::Map>; PREFIXES],
}

impl<'a, S: DataTree + 'a> Reader<'a, S> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { ids: [0; PREFIXES], maps: [None; PREFIXES] }
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, path: &Path, frame: &[Val<'a>]) -> Reach<'a, S> {
        let (steps, at) = (usize::from(path.prefix.steps), usize::from(path.prefix.id) % PREFIXES);
        if steps == 0 {
            let Some(map) = frame.get(usize::from(path.slot)).and_then(S::map_in) else { return Reach::Unknown };
            return follow_from(map, path, &path.first, &path.rest);
        }
        if self.ids[at] != path.prefix.id {
            (self.ids[at], self.maps[at]) = (path.prefix.id, end_of_prefix::<S>(path, frame));
        }
        match (self.maps[at], path.rest.get(steps - 1..)) {
            (Some(map), Some([next, rest @ ..])) => follow_from(map, path, next, rest),
            _ => follow_all(path, frame),
        }
    }

    /// Whether reading `path` is sure to fail for an absent key.
    #[inline(never)]
    pub(super) fn is_missing(&mut self, path: &Path, frame: &[Val<'a>]) -> bool {
        matches!(self.follow(path, frame), Reach::Missing)
    }

    /// The answer of a test of a path, a slot or a constant.
    #[inline(always)]
    pub(super) fn answer(&mut self, test: &'a Predicate, frame: &[Val<'a>]) -> Option<bool> {
        match test.subject.as_ref()? {
            Place::Path(path) => match self.follow(path, frame) {
                Reach::Found(value) => self.passes(value, test, frame),
                Reach::Absent => test.if_absent,
                Reach::Missing | Reach::Unknown => None,
            },
            Place::Slot(slot) => self.passes(frame.get(usize::from(*slot))?, test, frame),
            Place::Constant(value) => self.against(value, test, frame),
        }
    }

    /// The answer of a test of `value`.
    #[inline(always)]
    pub(super) fn passes(&mut self, value: &impl Scalars, test: &'a Predicate, frame: &[Val<'a>]) -> Option<bool> {
        match test.shortcut {
            Shortcut::Against(_) => self.against(value, test, frame),
            _ => passes(value, &test.shortcut),
        }
    }

    #[inline(never)]
    fn against(&mut self, left: &impl Scalars, test: &'a Predicate, frame: &[Val<'a>]) -> Option<bool> {
        let Shortcut::Against(right) = &test.shortcut else { return None };
        match &**right {
            Place::Path(path) if let Reach::Found(right) = self.follow(path, frame) => {
                relate(left, test.operator, right)
            }
            Place::Slot(slot) => relate(left, test.operator, frame.get(usize::from(*slot))?),
            _ => None,
        }
    }
}

/// Takes the step `key` of `path` from `map`, and then the `rest`.
#[inline(always)]
pub(super) fn follow_from<'a, 'p, S: DataTree>(
    mut map: &'a S::Map,
    path: &Path,
    mut key: &'p Key,
    mut rest: &'p [Key],
) -> Reach<'a, S> {
    while S::is_quick(map) {
        let Some(value) = S::child(map, key) else {
            let is_soft = path.rest.len() - rest.len() >= path.first_soft_step as usize;
            return if is_soft { Reach::Absent } else { Reach::Missing };
        };
        let Some(next) = rest.split_off_first() else { return Reach::Found(value) };
        let Some(inner) = value.map() else { break };
        (map, key) = (inner, next);
    }
    Reach::Unknown
}

#[inline(never)]
fn follow_all<'a, S: DataTree>(path: &Path, frame: &[Val<'a>]) -> Reach<'a, S> {
    let Some(map) = frame.get(usize::from(path.slot)).and_then(S::map_in) else { return Reach::Unknown };
    follow_from(map, path, &path.first, &path.rest)
}

#[inline(never)]
fn end_of_prefix<'a, S: DataTree + 'a>(path: &Path, frame: &[Val<'a>]) -> Option<&'a S::Map> {
    let (start, rest) =
        (S::map_in(frame.get(usize::from(path.slot))?)?, path.rest.get(..usize::from(path.prefix.steps) - 1)?);
    if let Reach::Found(value) = follow_from::<S>(start, path, &path.first, rest) { value.map() } else { None }
}

/// The answer of a test against a constant.
#[inline(always)]
pub(super) fn passes(value: &impl Scalars, shortcut: &Shortcut) -> Option<bool> {
    match shortcut {
        Shortcut::Present => Some(true),
        Shortcut::Text { tag, is_equal } => Some((Tag::of_text(value.text()?) == *tag) == *is_equal),
        Shortcut::Int(relation, b) => Some(relation.accepts(match value.int() {
            Some(a) => a.cmp(b),
            None => value.double().filter(|_| !relation.is_equality())?.partial_cmp(&(*b as f64))?,
        })),
        Shortcut::Truth(_) => value.boolean(),
        Shortcut::Bool(wanted) => Some(value.boolean()? == *wanted),
        Shortcut::Double(relation, b) => Some(relation.accepts(value.double()?.partial_cmp(b)?)),
        _ => text_passes(value.text()?, shortcut),
    }
}

/// The same for a string, if the test is charged enough for one of this length.
#[inline(never)]
fn text_passes(text: &str, shortcut: &Shortcut) -> Option<bool> {
    match shortcut {
        Shortcut::Part(TextTest::StartsWith, part) => Some(text.starts_with(&**part)),
        Shortcut::Part(TextTest::EndsWith, part) => Some(text.ends_with(&**part)),
        _ if text.len() > Shortcut::LONGEST_TEXT => None,
        Shortcut::Part(TextTest::Contains, part) => Some(text.contains(&**part)),
        Shortcut::Set(set) => Some(table::position(set.table()?, Tag::of_text(text), text).is_some()),
        _ => None,
    }
}

/// The answer of `left operator right`.
#[inline(always)]
fn relate(left: &impl Scalars, operator: Binary, right: &impl Scalars) -> Option<bool> {
    match (operator, left.text()) {
        (Binary::Compare(comparison), Some(a)) => comparison.quickly(&Val::Str(a), &Val::Str(right.text()?)),
        (Binary::Compare(comparison), None) => match left.int() {
            Some(a) => comparison.quickly(&Val::Int(a), &Val::Int(right.int()?)),
            None => comparison.quickly(&Val::Double(left.double()?), &Val::Double(right.double()?)),
        },
        (_, Some(text)) if text.len() > Shortcut::LONGEST_TEXT => None,
        (Binary::Text(TextTest::StartsWith), Some(text)) => Some(text.starts_with(right.text()?)),
        (Binary::Text(TextTest::EndsWith), Some(text)) => Some(text.ends_with(right.text()?)),
        (Binary::In(Rule::Typed), Some(text)) => has_text(right.as_val(), text),
        _ => None,
    }
}

/// Whether a small list or map holds `text`.
#[inline(always)]
fn has_text(container: Val<'_>, text: &str) -> Option<bool> {
    match container {
        Val::List(items) if items.len() <= FEW_ITEMS => Some(items.iter().any(|item| item.as_str() == Some(text))),
        Val::Map(entries) if entries.len() <= FEW_ITEMS => {
            Some(table::position(entries, Tag::of_text(text), text).is_some())
        }
        _ => None,
    }
}

/// Where a conditional jump goes.
#[inline(always)]
pub(super) fn jump_if(is_taken: bool, target: u32, otherwise: usize) -> usize {
    if is_taken {
        // Without this hint the compiler selects the address, and the next instruction must wait for the answer.
        std::hint::cold_path();
        return target as usize;
    }
    otherwise
}
