//! `Serialize` for [`Value`].

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD;
use serde::ser::{Error as _, Serialize, Serializer};

use super::typed::hand_over;
use crate::error::Error;
use crate::limits::{Limit, MAX_DATA_DEPTH};
use crate::value::{Repr, Value, double_text, time};

/// What JSON lacks becomes a string: decimals, timestamps, durations, types and opaque values always, and in a
/// human-readable format also bytes (base64), `NaN` and the infinities. An optional becomes its content or null.
///
/// To [`Value::from_serialize`] and [`Serde`](crate::Serde) it stays as it is, also inside a type of the host's.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Nested { value: self, depth: 0 }.serialize(serializer)
    }
}

struct Nested<'v> {
    value: &'v Value,
    depth: usize,
}

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // At every level, since `#[serde(flatten)]` takes the outermost map apart.
        hand_over(|| Ok(self.value.clone()), &Plain(self), serializer)
    }
}

/// A value in serde's own terms.
struct Plain<'n>(&'n Nested<'n>);

impl Serialize for Plain<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Nested { value, depth } = self.0;
        if depth > MAX_DATA_DEPTH {
            return Err(S::Error::custom(Error::exceeded_value(Limit::DataDepth, MAX_DATA_DEPTH)));
        }
        let inner = |value| Nested { value, depth: depth + 1 };
        match &value.0 {
            Repr::Optional(Some(content)) => inner(content).serialize(serializer),
            Repr::List(items) => serializer.collect_seq(items.iter().map(inner)),
            Repr::Map { entries, .. } => serializer.collect_map(entries.iter().map(|e| (&e.key, inner(&e.value)))),
            scalar => serialize_scalar(scalar, serializer),
        }
    }
}

fn serialize_scalar<S: Serializer>(scalar: &Repr, serializer: S) -> Result<S::Ok, S::Error> {
    let is_text = serializer.is_human_readable();
    match scalar {
        Repr::Bool(b) => serializer.serialize_bool(*b),
        Repr::Int(n) => serializer.serialize_i64(*n),
        Repr::Uint(n) => serializer.serialize_u64(*n),
        Repr::Double(x) if is_text && !x.is_finite() => serializer.serialize_str(&double_text(*x)),
        Repr::Double(x) => serializer.serialize_f64(*x),
        Repr::Decimal(d) => serializer.collect_str(d),
        Repr::Str(text) => serializer.serialize_str(text),
        Repr::Bytes(bytes) if is_text => serializer.serialize_str(&BASE64_STANDARD.encode(bytes)),
        Repr::Bytes(bytes) => serializer.serialize_bytes(bytes),
        Repr::Timestamp(instant) => serializer.collect_str(instant),
        Repr::Duration(nanos) => serializer.serialize_str(&time::duration_text(*nanos)),
        Repr::Type(ty) => serializer.serialize_str(ty.cel_name()),
        Repr::TypeName(name) => serializer.serialize_str(name),
        Repr::Opaque(content) => serializer.collect_str(content),
        _ => serializer.serialize_unit(),
    }
}
