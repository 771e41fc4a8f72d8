//! Any `Serialize` type as data.

use serde::Serialize;

use super::json_text;
use crate::error::Result;
use crate::runtime::guarded;
use crate::value::{Items, Load, Loader, PartialMap, Reads, Sink, Val, Value, pour};

/// Any `Serialize` type as [`Data`](crate::Data). Each evaluation visits only what the program
/// [reads](crate::Program::reads), so a field that it does not read costs next to nothing.
///
/// The values are those that [`Value::from_serialize`] gives. Beware that serde gives a `Decimal` as a string, which
/// compares as text; see [`serialize_typed`](crate::serialize_typed).
///
/// ```
/// use polyexpr::{Dialect, Engine, Serde};
///
/// #[derive(serde::Serialize)]
/// struct Order {
///     cents: u32,
///     history: Vec<String>,
/// }
///
/// let order = Order { cents: 7_500, history: vec!["never looked at".into(); 200] };
/// assert!(Engine::new().compile(Dialect::Cel, "cents > 5000")?.test(&Serde::new(&order))?);
/// # Ok::<(), polyexpr::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Serde<T>(T);

impl<T: Serialize> Serde<T> {
    /// Wraps a value, or mostly a reference to one. Nothing is read yet.
    pub fn new(value: T) -> Self {
        Self(value)
    }
}

impl<T: Serialize> Load for Serde<T> {
    fn load<'a>(&'a self, reads: &Reads, loader: &mut Loader<'a>) -> Result<Val<'a>> {
        guarded("reading the data", || pour(&self.0, reads, loader))?
    }
}

impl<'a> Sink for Loader<'a> {
    type Value = Val<'a>;
    type Items = Items<'a>;
    type Entries = PartialMap<'a>;

    #[inline(always)]
    fn constant(&mut self, value: Val<'static>) -> Val<'a> {
        value
    }

    #[inline]
    fn text(&mut self, text: &str) -> Result<Val<'a>> {
        self.take(text.len()).map(|()| Val::Str(self.arena.alloc_str(text)))
    }

    fn value(&mut self, value: Value) -> Result<Val<'a>> {
        self.keep(value)
    }

    fn json(&mut self, text: Val<'a>, reads: &Reads, depth: usize) -> Result<Val<'a>> {
        json_text::read(text.as_str().unwrap_or_default().as_bytes(), reads, depth, self)
    }

    #[inline]
    fn start_list(&mut self) -> Items<'a> {
        Loader::start_list(self)
    }

    #[inline]
    fn push(&mut self, items: &mut Items<'a>, item: Option<Val<'a>>) -> Result<()> {
        match item {
            Some(item) => Loader::push(self, items, item),
            // It counts a little, so that an endless list ends.
            None => self.take(1),
        }
    }

    #[inline]
    fn finish_list(&mut self, items: Items<'a>) -> Val<'a> {
        Val::BuiltList(items.into_bump_slice())
    }

    #[inline]
    fn start_map(&mut self, reads: &Reads, length: Option<usize>) -> Result<PartialMap<'a>> {
        Loader::start_map(self, reads, length)
    }

    #[inline(always)]
    fn insert(&mut self, entries: &mut PartialMap<'a>, key: Val<'a>, value: Option<Val<'a>>) -> Result<()> {
        match value {
            Some(value) => Loader::insert(self, entries, key, value),
            None => self.take(1).and_then(|()| self.pass_over(entries, key)),
        }
    }

    #[inline]
    fn finish_map(&mut self, entries: PartialMap<'a>, reads: &Reads) -> Val<'a> {
        Loader::finish_map(self, entries, reads)
    }
}
