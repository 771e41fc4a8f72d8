//! The quick way to read paths and do tests.
//!
//! Nothing here fails or charges: each gives no answer for what the full way, in `paths`, must handle.

use super::tree::{DataTree, Scalars};
use crate::bytecode::{Key, Path, Place, Predicate, Prefix, Shortcut};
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

/// Where paths and tests start.
pub(super) trait Slots<'a, S: DataTree> {
    fn map(&self, slot: u16) -> Option<&'a S::Map>;
    fn value(&self, slot: u16) -> Option<&Val<'a>>;
}

impl<'a, S: DataTree> Slots<'a, S> for [Val<'a>] {
    #[inline(always)]
    fn map(&self, slot: u16) -> Option<&'a S::Map> {
        S::map_in(self.get(usize::from(slot))?)
    }

    #[inline(always)]
    fn value(&self, slot: u16) -> Option<&Val<'a>> {
        self.get(usize::from(slot))
    }
}

/// Reads the host's data of the kind `S`, and remembers where prefixes have led.
pub(super) struct Reader<'a, S> {
    ids: [u16; PREFIXES],
    ends: [Option<&'a S>; PREFIXES],
    /// What the path of the latest test has found.
    tested: Option<&'a S>,
}

impl<'a, S: DataTree + 'a> Reader<'a, S> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { ids: [0; PREFIXES], ends: [None; PREFIXES], tested: None }
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, path: &Path, frame: &(impl Slots<'a, S> + ?Sized)) -> Reach<'a, S> {
        let (start, key, rest) = match usize::from(path.prefix.steps) {
            0 => (frame.map(path.slot), &path.first, &*path.rest),
            steps => {
                let at = usize::from(path.prefix.id) % PREFIXES;
                let end = match path.prefix.id {
                    Prefix::JUST_TESTED => self.tested,
                    id if id == self.ids[at] => self.ends[at],
                    _ => self.remember(path, frame.map(path.slot)),
                };
                match (end, path.rest.get(steps - 1..)) {
                    (Some(end), Some([key, rest @ ..])) => (end.map(), key, rest),
                    (Some(end), _) => return Reach::Found(end),
                    (None, _) => (frame.map(path.slot), &path.first, &*path.rest),
                }
            }
        };
        start.map_or(Reach::Unknown, |map| follow_from(map, path, key, rest))
    }

    /// Takes the steps of the path's prefix.
    #[inline(never)]
    fn remember(&mut self, path: &Path, start: Option<&'a S::Map>) -> Option<&'a S> {
        let steps = &path.rest[..usize::from(path.prefix.steps) - 1];
        let end = if let Reach::Found(end) = follow_from(start?, path, &path.first, steps) { Some(end) } else { None };
        let at = usize::from(path.prefix.id) % PREFIXES;
        (self.ids[at], self.ends[at]) = (path.prefix.id, end);
        end
    }

    /// What the path of the latest test has found, whether or not that gave an answer.
    #[inline(always)]
    pub(super) fn tested(&self) -> Option<&'a S> {
        self.tested
    }

    /// For a test of a path that is done without this reader.
    #[inline(always)]
    pub(super) fn forget_test(&mut self) {
        self.tested = None;
    }

    /// The answer of a test of a path.
    #[inline(always)]
    pub(super) fn answer(&mut self, test: &'a Predicate, frame: &(impl Slots<'a, S> + ?Sized)) -> Option<bool> {
        let reach = self.follow(test.path()?, frame);
        self.tested = if let Reach::Found(value) = reach { Some(value) } else { None };
        match reach {
            Reach::Found(value) => self.passes(value, test, frame),
            Reach::Absent => test.if_absent,
            Reach::Missing | Reach::Unknown => None,
        }
    }

    /// The answer of a test of a slot or a constant.
    #[inline(always)]
    pub(super) fn answer_in_place(
        &mut self,
        test: &'a Predicate,
        frame: &(impl Slots<'a, S> + ?Sized),
    ) -> Option<bool> {
        match &test.subject {
            Place::Slot(slot) => self.passes(frame.value(*slot)?, test, frame),
            Place::Constant(value) => self.against(value, test, frame),
            _ => None,
        }
    }

    /// The answer of a test of `value`.
    #[inline(always)]
    pub(super) fn passes(
        &mut self,
        value: &impl Scalars,
        test: &'a Predicate,
        frame: &(impl Slots<'a, S> + ?Sized),
    ) -> Option<bool> {
        passes_or(value, &test.shortcut, || self.against(value, test, frame))
    }

    #[inline(never)]
    fn against(
        &mut self,
        left: &impl Scalars,
        test: &'a Predicate,
        frame: &(impl Slots<'a, S> + ?Sized),
    ) -> Option<bool> {
        let Shortcut::Against(right) = &test.shortcut else { return None };
        match &**right {
            Place::Path(path) if let Reach::Found(right) = self.follow(path, frame) => {
                relate(left, test.operator, right)
            }
            Place::Slot(slot) => relate(left, test.operator, frame.value(*slot)?),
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

/// The answer of a test against a constant.
#[inline(always)]
pub(super) fn passes(value: &impl Scalars, shortcut: &Shortcut) -> Option<bool> {
    passes_or(value, shortcut, || None)
}

/// The same, and `against` answers a test against anything else.
#[inline(always)]
fn passes_or(value: &impl Scalars, shortcut: &Shortcut, against: impl FnOnce() -> Option<bool>) -> Option<bool> {
    match shortcut {
        Shortcut::Against(_) => against(),
        Shortcut::Present => Some(true),
        Shortcut::Text { tag, is_equal } => Some((Tag::of_text(value.text()?) == *tag) == *is_equal),
        Shortcut::Int(test) if let Some(n) = value.int() => Some(test.accepts(n)),
        Shortcut::Int(test) if test.relation.is_equality() => None,
        Shortcut::Int(test) => Some(test.relation.accepts(value.double()?.partial_cmp(&(test.constant as f64))?)),
        Shortcut::Regex(_) | Shortcut::Plain => None,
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
