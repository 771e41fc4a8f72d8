//! The two kinds of data that are read in place. The VM is compiled once for each.

use serde_json::Value as Json;

use crate::bytecode::Key;
use crate::value::table::Entry;
use crate::value::{AsVal, JsonMap, Repr, Val, Value, are_plain_keys};

/// A larger JSON object takes longer to search than a path's step is charged.
const MOST_JSON_KEYS: usize = 64;

/// The commonest types of a value, told by a branch each. That beats the jump table of `as_val`.
pub(crate) trait Scalars: AsVal {
    fn boolean(&self) -> Option<bool>;
    fn int(&self) -> Option<i64>;
    fn double(&self) -> Option<f64>;
    fn text(&self) -> Option<&str>;
}

/// A value that the host holds.
pub(crate) trait DataTree: Scalars + Sized {
    type Map: ?Sized;

    fn map(&self) -> Option<&Self::Map>;
    fn map_in<'a>(value: &Val<'a>) -> Option<&'a Self::Map>;
    fn list_in<'a>(value: &Val<'a>) -> Option<&'a [Self]>;
    fn map_as_val(map: &Self::Map) -> Val<'_>;
    fn list_as_val(&self) -> Option<Val<'_>>;
    /// Whether a step into `map` is covered by what a path is charged.
    fn is_quick(map: &Self::Map) -> bool;
    fn child<'a>(map: &'a Self::Map, key: &Key) -> Option<&'a Self>;
    /// Whether it is sure that no key of this map has a dot.
    fn has_plain_keys(&self) -> bool;
    /// An owned copy of what [`is_scalar_within`](Self::is_scalar_within) some length.
    fn to_scalar(&self) -> Value;

    /// Whether it has no size, or is a string of at most `most` bytes.
    #[inline(always)]
    fn is_scalar_within(&self, most: usize) -> bool {
        self.text()
            .map_or_else(|| self.int().is_some() || self.as_val().detached().is_some(), |text| text.len() <= most)
    }

    /// Stores a view of the value.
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
        } else if let Some(list) = self.list_as_val() {
            *slot = list;
        } else if let Some(x) = self.double() {
            *slot = Val::Double(x);
        } else {
            put_other(self, slot);
        }
    }
}

macro_rules! scalars {
    ($($name:ty => |$this:ident| $boolean:expr, $int:expr, $double:expr;)+) => {$(
        impl Scalars for $name {
            #[inline(always)]
            fn boolean(&self) -> Option<bool> {
                let $this = self;
                $boolean
            }

            #[inline(always)]
            fn int(&self) -> Option<i64> {
                let $this = self;
                $int
            }

            #[inline(always)]
            fn double(&self) -> Option<f64> {
                let $this = self;
                $double
            }

            #[inline(always)]
            fn text(&self) -> Option<&str> {
                self.as_str()
            }
        }
    )+};
}

scalars! {
    Value => |value|
        value.as_bool(),
        if let Repr::Int(n) = value.0 { Some(n) } else { None },
        if let Repr::Double(x) = value.0 { Some(x) } else { None };
    Val<'_> => |value|
        if let Val::Bool(b) = *value { Some(b) } else { None },
        if let Val::Int(n) = *value { Some(n) } else { None },
        if let Val::Double(x) = *value { Some(x) } else { None };
    Json => |json| json.as_bool(), json.as_i64(), json.as_f64().filter(|_| json.is_f64());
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
    fn list_as_val(&self) -> Option<Val<'_>> {
        self.as_list().map(Val::List)
    }

    #[inline(always)]
    fn is_quick(_: &Self::Map) -> bool {
        true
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
    fn to_scalar(&self) -> Value {
        match &self.0 {
            Repr::Str(text) => Self(Repr::Str(text.clone())),
            _ => self.clone(),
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

    #[inline(always)]
    fn list_as_val(&self) -> Option<Val<'_>> {
        self.as_array().map(|items| Val::JsonList(items))
    }

    #[inline(always)]
    fn is_quick(map: &JsonMap) -> bool {
        map.len() <= MOST_JSON_KEYS
    }

    #[inline(never)]
    fn child<'a>(map: &'a JsonMap, key: &Key) -> Option<&'a Self> {
        map.get(key.name.as_str())
    }

    fn has_plain_keys(&self) -> bool {
        self.as_object().is_some_and(|object| are_plain_keys(object.len(), object.keys().map(String::as_str)))
    }

    #[inline(always)]
    fn to_scalar(&self) -> Value {
        self.as_str().map_or_else(|| Value::from_scalar(&self.as_val()).unwrap_or_default(), Value::from)
    }
}
