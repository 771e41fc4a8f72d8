//! Lists and maps of the host's own, which are asked for their parts when the program gets there.

use std::fmt;

use bumpalo::Bump;
use rust_decimal::Decimal;

use super::{Load, Type, Val, Value};
use crate::error::HostError;

/// A map or a list of the host's own, read on demand. [`Item::object`] makes one the data of an evaluation.
///
/// A map implements [`field`](Self::field), and [`keys`](Self::keys) if programs may loop over it, compare it or
/// return it. A list implements [`is_list`](Self::is_list) and [`element`](Self::element). It may be cyclic or endless,
/// since the limits bound every walk. An `Err` or a panic becomes an error of kind [`Value`](crate::ErrorKind::Value);
/// an [`Error`](crate::Error) of kind [`Limit`](crate::ErrorKind::Limit) keeps its kind, so that no `||` absorbs it.
///
/// ```
/// use polyexpr::{Dialect, Engine, HostError, Item, Object};
///
/// struct User {
///     name: String,
///     age: u32,
/// }
///
/// impl Object for User {
///     fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
///         Ok(match name {
///             "name" => Some(self.name.as_str().into()),
///             "age" => Some(self.age.into()),
///             _ => None,
///         })
///     }
/// }
///
/// let rule = Engine::new().compile(Dialect::Cel, "age >= 18 && name != ''")?;
/// assert!(rule.test(&Item::object(&User { name: "Ada".into(), age: 36 }))?);
/// # Ok::<(), polyexpr::Error>(())
/// ```
#[expect(unused_variables, reason = "the names document the parameters")]
pub trait Object {
    /// Whether it is a list, and not a map.
    fn is_list(&self) -> bool {
        false
    }

    /// The entry `name` of a map.
    ///
    /// As a CEL variable may have dots in its name, the outermost map is asked for `a.b` before it is asked for `a`.
    ///
    /// # Errors
    /// If it cannot tell. An absent entry is `Ok(None)`.
    fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
        Ok(None)
    }

    /// The entry of a map whose key is an int, a bool, or a uint beyond the ints.
    ///
    /// # Errors
    /// As for [`field`](Self::field).
    fn entry(&self, key: &Value) -> Result<Option<Item<'_>>, HostError> {
        Ok(None)
    }

    /// The keys of a map, in its order.
    ///
    /// # Errors
    /// If it cannot list them, as by default.
    fn keys(&self) -> Result<Keys<'_>, HostError> {
        Err("the map cannot list its keys".into())
    }

    /// The element of a list at `index`, or `None` from its end on.
    ///
    /// # Errors
    /// If it cannot tell.
    fn element(&self, index: usize) -> Result<Option<Item<'_>>, HostError> {
        Ok(None)
    }

    /// The number of elements or entries. With `None`, the default, they are counted one by one.
    ///
    /// # Errors
    /// If it cannot tell.
    fn length(&self) -> Result<Option<usize>, HostError> {
        Ok(None)
    }

    /// What stands for it in a result, or as a `Value` argument of a host function. With `None`, the default, that is
    /// a copy of what it holds. Give an [opaque](Value::opaque) handle to get the object itself back.
    fn to_value(&self) -> Option<Value> {
        None
    }
}

/// The keys of an [`Object`]: strings, integers or bools.
pub type Keys<'a> = Box<dyn Iterator<Item = Item<'a>> + 'a>;

impl fmt::Debug for dyn Object + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Object")
    }
}

/// A borrowed or an owned value: what an [`Object`] hands out, and what [`Variables`](crate::Variables) hold.
///
/// It converts from bools, numbers, text, a [`Value`], an `Option` of those, and a reference to any
/// [`Data`](crate::Data). The evaluation keeps what is owned alive, and counts it as memory.
pub struct Item<'a>(pub(crate) Held<'a>);

pub(crate) enum Held<'a> {
    Borrowed(Val<'a>),
    Unread(&'a dyn Load),
    Text(String),
    Value(Value),
    View(Type, Box<dyn View + 'a>),
    Owned(Type, Box<dyn Object>),
}

/// An object that needs no destructor, and so may live in an arena whatever it borrows.
pub(crate) trait View: Object {
    fn copy_to<'a>(&self, arena: &'a Bump) -> &'a dyn Object
    where
        Self: 'a;
}

impl<T: Object + Copy> View for T {
    fn copy_to<'a>(&self, arena: &'a Bump) -> &'a dyn Object
    where
        Self: 'a,
    {
        arena.alloc(*self)
    }
}

#[inline]
fn type_of(object: &dyn Object) -> Type {
    if object.is_list() { Type::List } else { Type::Map }
}

impl<'a> Item<'a> {
    /// An object that is there already.
    #[inline]
    pub fn object(object: &'a dyn Object) -> Self {
        Self(Held::Borrowed(Val::Object(type_of(object), object)))
    }

    /// An object that has just been made and borrows: mostly a wrapper around a reference to another crate's type.
    pub fn view(object: impl Object + Copy + 'a) -> Self {
        Self(Held::View(type_of(&object), Box::new(object)))
    }

    /// An object that has just been made, and owns what it holds.
    pub fn owned(object: impl Object + 'static) -> Self {
        Self(Held::Owned(type_of(&object), Box::new(object)))
    }
}

macro_rules! from {
    ($($($source:ty),+ => |$name:ident| $held:expr;)+) => {$($(
        impl<'a> From<$source> for Item<'a> {
            #[inline]
            fn from($name: $source) -> Self {
                Self($held)
            }
        }
    )+)+};
}

from! {
    bool => |b| Held::Borrowed(Val::Bool(b));
    i64 => |n| Held::Borrowed(Val::Int(n));
    i8, i16, i32, u8, u16, u32 => |n| Held::Borrowed(Val::Int(n.into()));
    f64 => |x| Held::Borrowed(Val::Double(x));
    u64, usize, f32, Decimal => |number| Held::Value(number.into());
    &'a str, &'a String => |text| Held::Borrowed(Val::Str(text));
    String => |text| Held::Text(text);
    Value => |value| Held::Value(value);
}

impl<T: Into<Self>> From<Option<T>> for Item<'_> {
    fn from(content: Option<T>) -> Self {
        content.map_or(Self(Held::Borrowed(Val::Null)), Into::into)
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Item").finish_non_exhaustive()
    }
}
