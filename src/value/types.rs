//! The types of values, and the sets of them that serve as static types.

use std::fmt;

/// The type of a [`Value`](crate::Value).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool,
    /// A signed 64-bit integer.
    Int,
    /// An unsigned 64-bit integer.
    Uint,
    /// A 64-bit float.
    Double,
    /// An exact decimal with a scale.
    Decimal,
    /// Unicode text.
    String,
    /// Octets.
    Bytes,
    /// An instant in the years 1 to 9999, in nanoseconds.
    Timestamp,
    /// A signed 64-bit number of nanoseconds.
    Duration,
    /// A type as a value, as CEL's `type(x)` gives.
    Type,
    /// A CEL optional: one value or none.
    Optional,
    /// A sequence of values.
    List,
    /// Entries in insertion order, whose keys are strings, integers or bools.
    Map,
    /// An [opaque](crate::Opaque) value of any type.
    Opaque,
}

/// Each type with its name in messages and its name in CEL, in the order of declaration.
const NAMES: [(Type, &str, &str); 15] = [
    (Type::Null, "null", "null_type"),
    (Type::Bool, "bool", "bool"),
    (Type::Int, "int", "int"),
    (Type::Uint, "uint", "uint"),
    (Type::Double, "double", "double"),
    (Type::Decimal, "decimal", "decimal"),
    (Type::String, "string", "string"),
    (Type::Bytes, "bytes", "bytes"),
    (Type::Timestamp, "timestamp", "google.protobuf.Timestamp"),
    (Type::Duration, "duration", "google.protobuf.Duration"),
    (Type::Type, "type", "type"),
    (Type::Optional, "optional", "optional_type"),
    (Type::List, "list", "list"),
    (Type::Map, "map", "map"),
    (Type::Opaque, "opaque", "opaque"),
];

impl Type {
    /// The name that CEL gives the type, such as `null_type` or `google.protobuf.Duration`.
    pub fn cel_name(self) -> &'static str {
        NAMES[self as usize].2
    }

    /// The type with this [`cel_name`](Self::cel_name).
    pub fn from_cel_name(name: &str) -> Option<Self> {
        NAMES.iter().find(|(_, _, cel_name)| *cel_name == name).map(|(ty, ..)| *ty)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize].1)
    }
}

/// A static type: the types that an expression may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Types(u16);

impl Types {
    /// Of a statement, and of an expression that always fails.
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const DYN: Self = Self((1 << NAMES.len()) - 1);
    pub(crate) const NULL: Self = Self::of(Type::Null);
    pub(crate) const BOOL: Self = Self::of(Type::Bool);
    pub(crate) const INT: Self = Self::of(Type::Int);
    pub(crate) const UINT: Self = Self::of(Type::Uint);
    pub(crate) const DOUBLE: Self = Self::of(Type::Double);
    pub(crate) const DECIMAL: Self = Self::of(Type::Decimal);
    pub(crate) const STRING: Self = Self::of(Type::String);
    pub(crate) const BYTES: Self = Self::of(Type::Bytes);
    pub(crate) const TIMESTAMP: Self = Self::of(Type::Timestamp);
    pub(crate) const DURATION: Self = Self::of(Type::Duration);
    pub(crate) const TYPE: Self = Self::of(Type::Type);
    pub(crate) const OPTIONAL: Self = Self::of(Type::Optional);
    pub(crate) const LIST: Self = Self::of(Type::List);
    pub(crate) const MAP: Self = Self::of(Type::Map);
    pub(crate) const OPAQUE: Self = Self::of(Type::Opaque);
    pub(crate) const INTEGER: Self = Self::INT.or(Self::UINT);
    pub(crate) const NUMBER: Self = Self::INTEGER.or(Self::DOUBLE).or(Self::DECIMAL);
    pub(crate) const TIME: Self = Self::TIMESTAMP.or(Self::DURATION);
    pub(crate) const COLLECTION: Self = Self::LIST.or(Self::MAP);
    /// What `+` joins.
    pub(crate) const SEQUENCE: Self = Self::STRING.or(Self::BYTES).or(Self::LIST);

    pub(crate) const fn of(ty: Type) -> Self {
        Self(1 << ty as u16)
    }

    pub(crate) const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) const fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(crate) const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether there is a value, and it has one of the types of `other`.
    pub(crate) fn is_within(self, other: Self) -> bool {
        self != Self::NONE && self.and(other) == self
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Type> + Clone {
        NAMES.iter().map(|(ty, ..)| *ty).filter(move |ty| self.overlaps(Self::of(*ty)))
    }

    /// The type, if there is exactly one.
    pub(crate) fn only(self) -> Option<Type> {
        self.iter().next().filter(|_| self.0.is_power_of_two())
    }
}

impl fmt::Display for Types {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NONE => f.write_str("nothing"),
            Self::DYN => f.write_str("dyn"),
            _ if self.0.count_ones() > 10 => write!(f, "anything but {}", Self::DYN.without(*self)),
            _ => {
                self.iter().enumerate().try_for_each(|(at, ty)| write!(f, "{}{ty}", if at == 0 { "" } else { " or " }))
            }
        }
    }
}
