//! `Deserialize` for [`Value`].

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{NUMBER_TOKEN, deeper, has_arbitrary_precision, json_number, narrowed, too_wide};
use crate::value::table::Entry;
use crate::value::{Repr, Value};

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        ValueVisitor { depth: 0 }.deserialize(deserializer)
    }
}

/// A map, or the number that serde_json passes as one.
fn map_or_number(entries: Vec<Entry<Value>>) -> Value {
    if let [only] = entries.as_slice()
        && only.key.as_str() == Some(NUMBER_TOKEN)
        && has_arbitrary_precision()
        && let Some(number) = only.value.as_str().and_then(json_number).as_ref().and_then(Value::from_scalar)
    {
        return number;
    }
    Value::from_entries(entries)
}

/// An integer of 128 bits, and the double that is nearest to it.
fn wide<E: de::Error>(n: impl TryInto<i64> + TryInto<u64> + fmt::Display + Copy, nearest: f64) -> Result<Value, E> {
    // With that feature, serde_json gives this way what it would otherwise have read as a double.
    (narrowed(n).as_ref().and_then(Value::from_scalar))
        .or_else(|| has_arbitrary_precision().then(|| nearest.into()))
        .ok_or_else(|| E::custom(too_wide(n)))
}

#[derive(Clone, Copy)]
struct ValueVisitor {
    depth: usize,
}

impl ValueVisitor {
    fn inner<E: de::Error>(self) -> Result<Self, E> {
        deeper(self.depth).map(|depth| Self { depth }).map_err(E::custom)
    }
}

impl<'de> DeserializeSeed<'de> for ValueVisitor {
    type Value = Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit {
    ($($method:ident($source:ty) => $convert:expr;)+) => {$(
        #[inline]
        fn $method<E: de::Error>(self, scalar: $source) -> Result<Value, E> {
            Ok($convert(scalar))
        }
    )+};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value")
    }

    visit! {
        visit_bool(bool) => Value::from;
        visit_i64(i64) => Value::from;
        visit_u64(u64) => Value::from;
        visit_f32(f32) => Value::from;
        visit_f64(f64) => Value::from;
        visit_str(&str) => Value::from;
        visit_bytes(&[u8]) => Value::bytes;
    }

    fn visit_i128<E: de::Error>(self, n: i128) -> Result<Value, E> {
        wide(n, n as f64)
    }

    fn visit_u128<E: de::Error>(self, n: u128) -> Result<Value, E> {
        wide(n, n as f64)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::NULL)
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::NULL)
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<Value, D::Error> {
        self.inner()?.deserialize(content)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<Value, D::Error> {
        self.visit_some(content)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value, A::Error> {
        let (inner, mut items) = (self.inner()?, Vec::new());
        while let Some(item) = seq.next_element_seed(inner)? {
            items.push(item);
        }
        Ok(Value(Repr::List(items.into())))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let (inner, mut entries) = (self.inner()?, Vec::with_capacity(12));
        while let Some(key) = map.next_key_seed(inner)? {
            entries.push(Value::entry(key, map.next_value_seed(inner)?).map_err(de::Error::custom)?);
        }
        Ok(map_or_number(entries))
    }
}
