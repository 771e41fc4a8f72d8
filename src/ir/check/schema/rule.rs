//! The subschemas that apply to one value, with references followed.

use std::rc::Rc;

use crate::value::Value;

/// A larger rule is [`SchemaRule::Unknown`]. This also bounds the recursion into one.
const MOST_PARTS: usize = 200;

#[derive(Clone)]
pub(super) enum SchemaRule<'s> {
    /// It says nothing, as `{}` does.
    Anything,
    /// An object may have other fields than the rules beside this one list.
    Open,
    /// It is not understood, so there may be such fields at any depth.
    Unknown,
    Keywords(Keywords<'s>),
    Both(Rc<Pair<'s>>),
    Either(Rc<Pair<'s>>),
}

pub(super) struct Pair<'s> {
    pub(super) left: SchemaRule<'s>,
    pub(super) right: SchemaRule<'s>,
    size: usize,
}

/// One subschema, for the keywords that speak of the value directly.
#[derive(Clone, Copy)]
pub(super) struct Keywords<'s> {
    pub(super) node: &'s Value,
    /// What `#` means here, if that is certain.
    pub(super) resource: Option<&'s Value>,
}

impl<'s> SchemaRule<'s> {
    pub(super) fn size(&self) -> usize {
        if let Self::Both(pair) | Self::Either(pair) = self { pair.size } else { 1 }
    }

    pub(super) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Anything, only) | (only, Self::Anything) => only,
            (Self::Unknown, Self::Unknown) => Self::Unknown,
            (left, right) => Self::paired(left, right, Self::Both),
        }
    }

    pub(super) fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            (Self::Anything, Self::Anything) => Self::Anything,
            (left, right) => Self::paired(left, right, Self::Either),
        }
    }

    fn paired(left: Self, right: Self, join: fn(Rc<Pair<'s>>) -> Self) -> Self {
        let size = left.size() + right.size();
        if size > MOST_PARTS { Self::Unknown } else { join(Rc::new(Pair { left, right, size })) }
    }

    pub(super) fn leaves(&self) -> impl Iterator<Item = Keywords<'s>> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            loop {
                match waiting.pop()? {
                    Self::Keywords(keywords) => return Some(*keywords),
                    Self::Both(pair) | Self::Either(pair) => waiting.extend([&pair.right, &pair.left]),
                    _ => {}
                }
            }
        })
    }
}

impl<'s> Keywords<'s> {
    pub(super) fn get(self, keyword: &str) -> Option<&'s Value> {
        self.node.get(keyword)
    }

    pub(super) fn has_any(self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.get(keyword).is_some())
    }

    pub(super) fn is_set(self, flag: &str) -> bool {
        self.get(flag).and_then(Value::as_bool) == Some(true)
    }

    pub(super) fn property(self, name: &str) -> Option<&'s Value> {
        self.get("properties")?.get(name)
    }

    pub(super) fn property_names(self) -> impl Iterator<Item = &'s str> {
        self.get("properties").and_then(Value::entries).into_iter().flatten().filter_map(|(name, _)| name.as_str())
    }
}
