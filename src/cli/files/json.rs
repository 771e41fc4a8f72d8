//! Reads JSON: whole files strictly, and of a record only what a program needs.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use polyexpr::{ErrorKind, Program, Value};
use serde::de::{Deserialize, Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::Flaw;
use crate::files::json_text::{Rounded, complaint_of, parse_deep, parse_value, parse_value_with};

/// A file of JSON in which no object has a key twice.
pub(super) fn read(text: &str) -> Result<(Value, Option<Rounded<'_>>), Flaw> {
    // `Value` bounds the depth, so it goes first.
    let value = parse_value(text).and_then(|value| parse_deep::<UniqueKeys>(text).map(|_| value));
    value.map_err(|error| {
        let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = line_start + error.column().saturating_sub(1);
        let (kind, complaint) = complaint_of(&error);
        let lines = (complaint == "trailing characters").then_some("for JSON Lines, use `eval --lines` or `filter`");
        let hint = likely_cause(text, at).or(lines).map(|cause| format!("; {cause}")).unwrap_or_default();
        Flaw::new(
            if kind == ErrorKind::Limit { kind } else { ErrorKind::Syntax },
            format!("invalid JSON: {complaint}{hint}"),
            at..at + 1,
        )
    })
}

/// Names what people often write that is not JSON, if it is at the offset where parsing failed.
pub(super) fn likely_cause(text: &str, at: usize) -> Option<&'static str> {
    Some(match &text.as_bytes()[at.min(text.len())..] {
        _ if text.trim_ascii().is_empty() => "it is empty",
        [b'N', b'a', b'N', ..] | [b'I', b'n', b'f', ..] => "JSON has no NaN or Infinity",
        [b'/', b'/' | b'*', ..] | [b'#', ..] => "JSON has no comments",
        [b'`', b'`', b'`', ..] => "take away the Markdown fence",
        [b'\'', ..] => "JSON strings take double quotes",
        [0xc2, 0xa0, ..] => "there is a no-break space",
        _ => return None,
    })
}

/// A key, borrowed unless it has escapes.
#[derive(PartialEq, Eq, Hash)]
struct JsonKey<'de>(Cow<'de, str>);

impl<'de> Deserialize<'de> for JsonKey<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct KeyVisitor;
        impl<'de> Visitor<'de> for KeyVisitor {
            type Value = JsonKey<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a key")
            }

            fn visit_borrowed_str<E>(self, key: &'de str) -> Result<JsonKey<'de>, E> {
                Ok(JsonKey(key.into()))
            }

            fn visit_str<E>(self, key: &str) -> Result<JsonKey<'de>, E> {
                Ok(JsonKey(key.to_owned().into()))
            }
        }
        deserializer.deserialize_str(KeyVisitor)
    }
}

/// Deserialises from any JSON that repeats no key.
struct UniqueKeys;

impl<'de> Deserialize<'de> for UniqueKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

macro_rules! accept {
    ($($method:ident($($kind:ty)?)),+) => {$(
        fn $method<E>(self $(, _: $kind)?) -> Result<Self, E> {
            Ok(self)
        }
    )+};
}

impl<'de> Visitor<'de> for UniqueKeys {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    accept!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        let mut seen = HashSet::with_hasher(ahash::RandomState::new());
        while let Some(key) = entries.next_key::<JsonKey<'de>>()? {
            if let Some(JsonKey(repeated)) = seen.replace(key) {
                return Err(A::Error::custom(format_args!("the key {repeated:?} stands twice")));
            }
            entries.next_value::<Self>()?;
        }
        Ok(self)
    }
}

/// The top-level keys that a program reads. The others are passed over leniently, so that half a surrogate pair in a
/// log's message does not stop a rule on its status.
pub(crate) struct Projection(Option<Vec<String>>);

impl Projection {
    /// With a `name`, the record is that variable.
    pub(crate) fn new(program: &Program, name: Option<&str>) -> Self {
        const MOST_NAMES: usize = 32;
        let all = program.reads();
        let of_record = all.fields().find(|(read, _)| Some(*read) == name).map_or(all, |(_, reads)| reads);
        let is_listed = !of_record.is_whole() && of_record.each().is_none() && of_record.fields().len() <= MOST_NAMES;
        Self(is_listed.then(|| of_record.fields().map(|(key, _)| key.into()).collect()))
    }

    /// `None` if `record` is not a plain JSON object.
    pub(super) fn read<'t>(&self, record: &'t str) -> Option<(Value, Option<Rounded<'t>>)> {
        let parse = |text: &str| {
            let mut deserializer = serde_json::Deserializer::from_str(text);
            deserializer.deserialize_map(self).and_then(|kept| deserializer.end().map(|()| kept))
        };
        parse_value_with(record, parse).ok()
    }

    /// A key with a dot may be a qualified name in CEL.
    fn keeps(&self, key: &str) -> bool {
        self.0.as_ref().is_none_or(|names| names.iter().any(|name| name == key) || key.bytes().any(|byte| byte == b'.'))
    }
}

impl<'de> Visitor<'de> for &Projection {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut kept: Vec<(Cow<'de, str>, Value)> = Vec::new();
        while let Some(JsonKey(key)) = entries.next_key()? {
            if self.keeps(&key) {
                kept.push((key, entries.next_value()?));
            } else {
                entries.next_value::<IgnoredAny>()?;
            }
        }
        Ok(Value::map(kept))
    }
}
