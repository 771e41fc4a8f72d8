//! Takes any `Serialize` type apart into values, and does not descend into what is not read.
//!
//! Unlike a trip through JSON it keeps field order, bytes and `NaN`. Enums take the shape that they have in JSON.

use std::fmt::Display;

use serde::ser::{self, Serialize};

use super::typed::{Listening, VALUE_TOKEN, take_handed};
use super::{NUMBER_TOKEN, deeper, json_number, narrowed, too_wide};
use crate::error::{Error, Result, error};
use crate::value::convert::widened;
use crate::value::{AsVal, Reads, Val, Value, bad_key};

/// serde_json passes a `RawValue` as a struct of this name, with its text as the one field.
const RAW_JSON_TOKEN: &str = "$serde_json::private::RawValue";

/// Where the values go: into a [`Value`], or into the arena of an evaluation.
pub(crate) trait Sink {
    type Value: AsVal;
    type Items;
    type Entries;

    /// A number, a bool, null, or the name of a field or a variant.
    fn constant(&mut self, value: Val<'static>) -> Self::Value;
    fn text(&mut self, text: &str) -> Result<Self::Value>;
    fn value(&mut self, value: Value) -> Result<Self::Value>;
    fn json(&mut self, text: Self::Value, reads: &Reads, depth: usize) -> Result<Self::Value>;

    fn start_list(&mut self) -> Self::Items;
    /// `None` is an element that is not read.
    fn push(&mut self, items: &mut Self::Items, item: Option<Self::Value>) -> Result<()>;
    fn finish_list(&mut self, items: Self::Items) -> Self::Value;

    fn start_map(&mut self, reads: &Reads, length: Option<usize>) -> Result<Self::Entries>;
    /// `None` is a value that is not read.
    fn insert(&mut self, entries: &mut Self::Entries, key: Self::Value, value: Option<Self::Value>) -> Result<()>;
    fn finish_map(&mut self, entries: Self::Entries, reads: &Reads) -> Self::Value;
}

/// What `reads` says of `source`, built in `sink`.
#[inline]
pub(crate) fn pour<S: Sink>(source: &(impl Serialize + ?Sized), reads: &Reads, sink: &mut S) -> Result<S::Value> {
    let _listening = Listening::start();
    source.serialize(Serializer { sink, reads, depth: 0 }).map_err(|SerializeFailure(error)| error)
}

/// Keeps serde's trait for such errors off the public [`Error`].
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct SerializeFailure(#[from] Error);

impl ser::Error for SerializeFailure {
    fn custom<T: Display>(message: T) -> Self {
        Self(error!(Value, "{message}"))
    }
}

type Serialized<T> = Result<T, SerializeFailure>;

struct Serializer<'s, S> {
    sink: &'s mut S,
    reads: &'s Reads,
    depth: usize,
}

/// The map of one entry around the content of an enum's variant.
struct Variant<'s> {
    name: &'static str,
    reads: &'s Reads,
}

static NOTHING: Reads = Reads::nothing();

impl<'s, S: Sink> Serializer<'s, S> {
    #[inline]
    fn inner<T: Serialize + ?Sized>(&mut self, content: &T, reads: &Reads) -> Serialized<S::Value> {
        content.serialize(Serializer { sink: self.sink, reads, depth: deeper(self.depth)? })
    }

    /// Goes on to the content of a variant, if it is one.
    #[inline]
    fn enter(&mut self, name: Option<&'static str>) -> Option<Variant<'s>> {
        let variant = Variant { name: name?, reads: self.reads };
        self.reads = self.reads.of_field(variant.name).unwrap_or(&NOTHING);
        Some(variant)
    }

    #[inline]
    fn leave(self, variant: Option<Variant<'_>>, content: S::Value) -> Serialized<S::Value> {
        let Some(Variant { name, reads }) = variant else { return Ok(content) };
        let (mut entries, key) = (self.sink.start_map(reads, Some(1))?, self.sink.constant(Val::Str(name)));
        self.sink.insert(&mut entries, key, Some(content))?;
        Ok(self.sink.finish_map(entries, reads))
    }

    #[inline]
    fn list(mut self, variant: Option<&'static str>) -> Serialized<ListWriter<'s, S>> {
        deeper(self.depth)?;
        Ok(ListWriter { variant: self.enter(variant), items: self.sink.start_list(), within: self })
    }

    #[inline]
    fn map(
        mut self,
        variant: Option<&'static str>,
        name: &'static str,
        length: Option<usize>,
    ) -> Serialized<MapWriter<'s, S>> {
        deeper(self.depth)?;
        let variant = self.enter(variant);
        Ok(MapWriter { variant, entries: self.sink.start_map(self.reads, length)?, name, waiting: None, within: self })
    }
}

macro_rules! constants {
    ($($($method:ident($source:ty)),+ => |$name:ident| $value:expr;)+) => {$($(
        #[inline]
        fn $method(self, $name: $source) -> Serialized<S::Value> {
            Ok(self.sink.constant($value))
        }
    )+)+};
}

macro_rules! openers {
    ($($method:ident($($name:tt: $kind:ty),*) -> $writer:ident = $open:ident $args:tt;)+) => {$(
        #[inline]
        fn $method(self, $($name: $kind),*) -> Serialized<$writer<'s, S>> {
            self.$open $args
        }
    )+};
}

impl<'s, S: Sink> ser::Serializer for Serializer<'s, S> {
    type Ok = S::Value;
    type Error = SerializeFailure;
    type SerializeSeq = ListWriter<'s, S>;
    type SerializeTuple = ListWriter<'s, S>;
    type SerializeTupleStruct = ListWriter<'s, S>;
    type SerializeTupleVariant = ListWriter<'s, S>;
    type SerializeMap = MapWriter<'s, S>;
    type SerializeStruct = MapWriter<'s, S>;
    type SerializeStructVariant = MapWriter<'s, S>;

    constants! {
        serialize_bool(bool) => |b| Val::Bool(b);
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32) => |n| Val::Int(n.into());
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32) => |n| Val::Int(n.into());
        serialize_i64(i64) => |n| Val::Int(n);
        serialize_u64(u64) => |n| n.try_into().map_or(Val::Uint(n), Val::Int);
        serialize_i128(i128), serialize_u128(u128) => |n| narrowed(n).ok_or_else(|| too_wide(n))?;
        serialize_f32(f32) => |x| Val::Double(widened(x));
        serialize_f64(f64) => |x| Val::Double(x);
        serialize_unit_struct(&'static str) => |_name| Val::Null;
    }

    openers! {
        serialize_seq(_: Option<usize>) -> ListWriter = list(None);
        serialize_tuple(_: usize) -> ListWriter = list(None);
        serialize_tuple_struct(_: &'static str, _: usize) -> ListWriter = list(None);
        serialize_tuple_variant(_: &'static str, _: u32, variant: &'static str, _: usize) -> ListWriter = list(Some(variant));
        serialize_map(length: Option<usize>) -> MapWriter = map(None, "", length);
        serialize_struct(name: &'static str, length: usize) -> MapWriter = map(None, name, Some(length));
        serialize_struct_variant(_: &'static str, _: u32, variant: &'static str, length: usize) -> MapWriter = map(Some(variant), "", Some(length));
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Serialized<S::Value> {
        Ok(self.sink.text(text)?)
    }

    fn serialize_char(self, c: char) -> Serialized<S::Value> {
        self.serialize_str(c.encode_utf8(&mut [0; 4]))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Serialized<S::Value> {
        Ok(self.sink.value(Value::bytes(bytes))?)
    }

    fn serialize_none(self) -> Serialized<S::Value> {
        self.serialize_unit()
    }

    fn serialize_unit(self) -> Serialized<S::Value> {
        Ok(self.sink.constant(Val::Null))
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(mut self, content: &T) -> Serialized<S::Value> {
        self.inner(content, self.reads)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Serialized<S::Value> {
        Ok(self.sink.constant(Val::Str(variant)))
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &'static str, content: &T) -> Serialized<S::Value> {
        match (name == VALUE_TOKEN).then(take_handed).flatten() {
            Some(value) => Ok(self.sink.value(value)?),
            None => self.serialize_some(content),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        content: &T,
    ) -> Serialized<S::Value> {
        let variant = self.enter(Some(variant));
        self.inner(content, self.reads).and_then(|content| self.leave(variant, content))
    }
}

struct ListWriter<'s, S: Sink> {
    within: Serializer<'s, S>,
    variant: Option<Variant<'s>>,
    items: S::Items,
}

macro_rules! lists {
    ($($name:ident::$method:ident),+) => {$(
        impl<S: Sink> ser::$name for ListWriter<'_, S> {
            type Ok = S::Value;
            type Error = SerializeFailure;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Serialized<()> {
                let item = self.within.reads.of_all().map(|each| self.within.inner(item, each)).transpose()?;
                Ok(self.within.sink.push(&mut self.items, item)?)
            }

            #[inline]
            fn end(self) -> Serialized<S::Value> {
                let list = self.within.sink.finish_list(self.items);
                self.within.leave(self.variant, list)
            }
        }
    )+};
}
lists!(
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field
);

struct MapWriter<'s, S: Sink> {
    within: Serializer<'s, S>,
    variant: Option<Variant<'s>>,
    entries: S::Entries,
    /// Of a struct.
    name: &'static str,
    /// A key that waits for its value, or the text in a struct that stands for a number or for JSON.
    waiting: Option<S::Value>,
}

impl<S: Sink> MapWriter<'_, S> {
    #[inline(always)]
    fn entry<T: Serialize + ?Sized>(&mut self, key: S::Value, reads: Option<&Reads>, value: &T) -> Serialized<()> {
        let value = reads.map(|reads| self.within.inner(value, reads)).transpose()?;
        Ok(self.within.sink.insert(&mut self.entries, key, value)?)
    }

    #[inline]
    fn finish(self) -> Serialized<S::Value> {
        let Serializer { reads, depth, .. } = self.within;
        let value = match (self.waiting, self.name) {
            (Some(text), RAW_JSON_TOKEN) => self.within.sink.json(text, reads, depth)?,
            (Some(text), NUMBER_TOKEN) => {
                let number = text.as_val().as_str().and_then(json_number);
                self.within.sink.constant(number.ok_or_else(|| error!(Value, "a JSON number is malformed"))?)
            }
            _ => self.within.sink.finish_map(self.entries, reads),
        };
        self.within.leave(self.variant, value)
    }
}

macro_rules! structs {
    ($($name:ident),+) => {$(
        impl<S: Sink> ser::$name for MapWriter<'_, S> {
            type Ok = S::Value;
            type Error = SerializeFailure;

            // Inlined, the name is a constant, and passing over a field takes a few instructions.
            #[inline(always)]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Serialized<()> {
                if matches!(name, RAW_JSON_TOKEN | NUMBER_TOKEN) && name == self.name {
                    self.waiting = Some(self.within.inner(value, Reads::whole())?);
                    return Ok(());
                }
                let key = self.within.sink.constant(Val::Str(name));
                self.entry(key, self.within.reads.of_field(name), value)
            }

            #[inline]
            fn end(self) -> Serialized<S::Value> {
                self.finish()
            }
        }
    )+};
}
structs!(SerializeStruct, SerializeStructVariant);

impl<S: Sink> ser::SerializeMap for MapWriter<'_, S> {
    type Ok = S::Value;
    type Error = SerializeFailure;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Serialized<()> {
        self.waiting = Some(self.within.inner(key, &NOTHING)?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Serialized<()> {
        let (key, reads) =
            (self.waiting.take().unwrap_or_else(|| self.within.sink.constant(Val::Null)), self.within.reads);
        let reads = match key.as_val() {
            Val::Str(name) => reads.of_field(name),
            Val::Int(_) | Val::Uint(_) | Val::Bool(_) => reads.of_all(),
            other => return Err(bad_key(other.ty()).into()),
        };
        self.entry(key, reads, value)
    }

    fn end(self) -> Serialized<S::Value> {
        self.finish()
    }
}
