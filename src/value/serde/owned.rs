//! Converts any `Serialize` type to a [`Value`].

use serde::Serialize;

use super::{Sink, pour};
use crate::error::{Error, Result, error};
use crate::value::table::Entry;
use crate::value::{Reads, Repr, Val, Value};

impl Value {
    /// Converts any `Serialize` type, `serde_json::Value` included. Enums take the shape that they have in JSON, and a
    /// `Value` inside keeps its type. To evaluate just once, [`Serde`](crate::Serde) is quicker.
    ///
    /// # Errors
    /// For a key that is not a string, an integer or a bool, an integer beyond 64 bits, nesting beyond 500 levels,
    /// and whatever `source` itself refuses.
    pub fn from_serialize<T: Serialize + ?Sized>(source: &T) -> Result<Self, Error> {
        pour(source, Reads::whole(), &mut Heap)
    }
}

struct Heap;

impl Sink for Heap {
    type Value = Value;
    type Items = Vec<Value>;
    type Entries = Vec<Entry<Value>>;

    #[inline]
    fn constant(&mut self, value: Val<'static>) -> Value {
        value.as_str().map_or_else(|| Value::from_scalar(&value).unwrap_or_default(), Value::from)
    }

    #[inline]
    fn text(&mut self, text: &str) -> Result<Value> {
        Ok(text.into())
    }

    fn value(&mut self, value: Value) -> Result<Value> {
        Ok(value)
    }

    fn json(&mut self, text: Value, _: &Reads, _: usize) -> Result<Value> {
        serde_json::from_str(text.as_str().unwrap_or_default()).map_err(|error| error!(Value, "invalid JSON: {error}"))
    }

    fn start_list(&mut self) -> Self::Items {
        Vec::new()
    }

    #[inline]
    fn push(&mut self, items: &mut Self::Items, item: Option<Value>) -> Result<()> {
        items.extend(item);
        Ok(())
    }

    fn finish_list(&mut self, items: Self::Items) -> Value {
        Value(Repr::List(items.into()))
    }

    fn start_map(&mut self, _: &Reads, _: Option<usize>) -> Result<Self::Entries> {
        Ok(Vec::new())
    }

    fn insert(&mut self, entries: &mut Self::Entries, key: Value, value: Option<Value>) -> Result<()> {
        Value::entry(key, value.unwrap_or_default()).map(|entry| entries.push(entry))
    }

    fn finish_map(&mut self, entries: Self::Entries, _: &Reads) -> Value {
        Value::from_entries(entries)
    }
}
