//! The quick way to read the host's data. The VM is compiled once for each kind of data.
//!
//! Nothing here fails or charges: each gives `None` for what the full way must handle.

use serde_json::Value as Json;

use crate::bytecode::{Chunk, Instruction, Key, Path, Shortcut};
use crate::runtime::operators::{Comparison, TextTest};
use crate::value::table::{self, Entry, Tag};
use crate::value::{AsVal, JsonMap, Repr, Val, Value};

/// A larger JSON object takes longer to search than a path's step is charged.
const MOST_JSON_KEYS: usize = 64;

/// A value that the host holds.
pub(crate) trait DataTree: AsVal + Sized {
    type Map: ?Sized;

    fn map(&self) -> Option<&Self::Map>;
    fn map_in<'a>(value: &Val<'a>) -> Option<&'a Self::Map>;
    fn list_in<'a>(value: &Val<'a>) -> Option<&'a [Self]>;
    fn map_as_val(map: &Self::Map) -> Val<'_>;
    fn child<'a>(map: &'a Self::Map, key: &Key) -> Option<&'a Self>;
    /// Whether it is sure that no key of this map has a dot.
    fn has_plain_keys(&self) -> bool;

    fn boolean(&self) -> Option<bool>;
    fn int(&self) -> Option<i64>;
    fn double(&self) -> Option<f64>;
    fn text(&self) -> Option<&str>;
    /// An owned copy of a string of at most `most` bytes, or of a scalar.
    fn owned_scalar(&self, most: usize) -> Option<Value>;

    /// What `path` leads to from `map`, if every key is there.
    #[inline(always)]
    fn follow<'a>(map: &'a Self::Map, path: &Path) -> Option<&'a Self> {
        let mut value = Self::child(map, &path.first)?;
        let mut rest = &*path.rest;
        while let Some(key) = rest.split_off_first() {
            value = Self::child(value.map()?, key)?;
        }
        Some(value)
    }

    /// The same from the path's slot.
    #[inline(always)]
    fn at<'a>(path: &Path, frame: &[Val<'a>]) -> Option<&'a Self> {
        Self::follow(Self::map_in(frame.get(usize::from(path.slot))?)?, path)
    }

    /// Stores a view of the value. The commonest types are told apart by branches, which beat `as_val`'s jump table.
    #[inline(always)]
    fn put<'a>(&'a self, slot: &mut Val<'a>) {
        #[inline(never)]
        fn put_other<'a>(value: &'a impl AsVal, slot: &mut Val<'a>) {
            *slot = value.as_val();
        }
        if let Some(n) = self.int() {
            *slot = Val::Int(n);
        } else if let Some(map) = self.map() {
            *slot = Self::map_as_val(map);
        } else if let Some(text) = self.text() {
            *slot = Val::Str(text);
        } else {
            put_other(self, slot);
        }
    }

    /// The answer of a comparison of this value with another.
    #[inline(always)]
    fn compares(&self, comparison: Comparison, other: &Self) -> Option<bool> {
        if let (Some(a), Some(b)) = (self.int(), other.int()) {
            comparison.quickly(&Val::Int(a), &Val::Int(b))
        } else if let (Some(a), Some(b)) = (self.text(), other.text()) {
            comparison.quickly(&Val::Str(a), &Val::Str(b))
        } else {
            comparison.quickly(&Val::Double(self.double()?), &Val::Double(other.double()?))
        }
    }

    /// The answer of a test on this value.
    #[inline(always)]
    fn passes(&self, shortcut: &Shortcut) -> Option<bool> {
        match shortcut {
            Shortcut::Text { tag, is_equal } => Some((Tag::of_text(self.text()?) == *tag) == *is_equal),
            Shortcut::Int(relation, b) => Some(relation.accepts(self.int()?.cmp(b))),
            Shortcut::Truth(_) => self.boolean(),
            Shortcut::Double(relation, b) => Some(relation.accepts(self.double()?.partial_cmp(b)?)),
            _ => text_passes(self.text()?, shortcut),
        }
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

/// Does `TryCompare`, which stands before `pc` and `length` instructions, and gives where to go on.
#[inline(always)]
pub(super) fn try_compare<'a, S: DataTree + 'a>(
    chunk: &Chunk,
    pc: usize,
    length: u8,
    read: impl Fn(&Path) -> Option<&'a S>,
) -> Option<usize> {
    use Instruction::{JumpIfCompare, Path};
    let end = pc + usize::from(length);
    let &[Path { path: left }, Path { path: right }, .., JumpIfCompare { comparison, when, target }] =
        chunk.code.get(pc..end)?
    else {
        return None;
    };
    let holds = read(chunk.paths.get(left as usize)?)?.compares(comparison, read(chunk.paths.get(right as usize)?)?)?;
    Some(jump_if(holds == when, target, end))
}

/// The answer of a test on a string, if the test is charged enough for one of this length.
#[inline(never)]
pub(super) fn text_passes(text: &str, shortcut: &Shortcut) -> Option<bool> {
    match shortcut {
        Shortcut::Text { tag, is_equal } => Some((Tag::of_text(text) == *tag) == *is_equal),
        Shortcut::Part(TextTest::StartsWith, part) => Some(text.starts_with(&**part)),
        Shortcut::Part(TextTest::EndsWith, part) => Some(text.ends_with(&**part)),
        _ if text.len() > Shortcut::LONGEST_TEXT => None,
        Shortcut::Part(TextTest::Contains, part) => Some(text.contains(&**part)),
        Shortcut::Set(set) => Some(table::position(set.table()?, Tag::of_text(text), text).is_some()),
        _ => None,
    }
}

impl DataTree for Value {
    type Map = [Entry<Self>];

    #[inline(always)]
    fn map(&self) -> Option<&Self::Map> {
        self.table()
    }

    #[inline(always)]
    fn map_in<'a>(value: &Val<'a>) -> Option<&'a Self::Map> {
        if let Val::Map(entries) = *value { Some(entries) } else { None }
    }

    #[inline(always)]
    fn list_in<'a>(value: &Val<'a>) -> Option<&'a [Self]> {
        if let Val::List(items) = *value { Some(items) } else { None }
    }

    #[inline(always)]
    fn map_as_val(map: &Self::Map) -> Val<'_> {
        Val::Map(map)
    }

    #[inline(always)]
    fn child<'a>(map: &'a Self::Map, key: &Key) -> Option<&'a Self> {
        key.find(map)
    }

    #[inline(always)]
    fn has_plain_keys(&self) -> bool {
        matches!(self.0, Repr::Map { has_dotted_key: false, .. })
    }

    #[inline(always)]
    fn boolean(&self) -> Option<bool> {
        self.as_bool()
    }

    #[inline(always)]
    fn int(&self) -> Option<i64> {
        if let Repr::Int(n) = self.0 { Some(n) } else { None }
    }

    #[inline(always)]
    fn double(&self) -> Option<f64> {
        if let Repr::Double(x) = self.0 { Some(x) } else { None }
    }

    #[inline(always)]
    fn text(&self) -> Option<&str> {
        self.as_str()
    }

    #[inline(always)]
    fn owned_scalar(&self, most: usize) -> Option<Value> {
        match &self.0 {
            Repr::Str(text) => (text.len() <= most).then(|| Self(Repr::Str(text.clone()))),
            _ => Self::from_scalar(&self.as_val()),
        }
    }
}

impl DataTree for Json {
    type Map = JsonMap;

    #[inline(always)]
    fn map(&self) -> Option<&JsonMap> {
        self.as_object()
    }

    #[inline(always)]
    fn map_in<'a>(value: &Val<'a>) -> Option<&'a JsonMap> {
        if let Val::JsonMap(object) = *value { Some(object) } else { None }
    }

    #[inline(always)]
    fn list_in<'a>(value: &Val<'a>) -> Option<&'a [Self]> {
        if let Val::JsonList(items) = *value { Some(items) } else { None }
    }

    #[inline(always)]
    fn map_as_val(map: &JsonMap) -> Val<'_> {
        Val::JsonMap(map)
    }

    #[inline(never)]
    fn child<'a>(map: &'a JsonMap, key: &Key) -> Option<&'a Self> {
        if map.len() > MOST_JSON_KEYS { None } else { map.get(key.name.as_str()) }
    }

    fn has_plain_keys(&self) -> bool {
        self.as_val().has_plain_keys()
    }

    #[inline(always)]
    fn boolean(&self) -> Option<bool> {
        self.as_bool()
    }

    #[inline(always)]
    fn int(&self) -> Option<i64> {
        self.as_i64()
    }

    #[inline(always)]
    fn double(&self) -> Option<f64> {
        self.as_f64().filter(|_| self.is_f64())
    }

    #[inline(always)]
    fn text(&self) -> Option<&str> {
        self.as_str()
    }

    #[inline(always)]
    fn owned_scalar(&self, most: usize) -> Option<Value> {
        self.as_str()
            .map_or_else(|| Value::from_scalar(&self.as_val()), |text| (text.len() <= most).then(|| text.into()))
    }
}
