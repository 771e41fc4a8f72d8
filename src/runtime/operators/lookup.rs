//! Fields, indexes and membership.

use super::compare::SHORT_TEXT;
use super::{Binary, Rule};
use crate::error::{Advice, Error, ErrorKind, Result, clip, did_you_mean, error, list_of, quote};
use crate::runtime::Context;
use crate::value::{Map, Type, Types, Val};

/// What the steps of a path do when they do not find their entry in a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lookup {
    /// An absent entry is `missing`, a step into a non-map is `type`, and a step into an optional gives an optional.
    Strict,
    /// Both faults are `missing`.
    Required,
    /// As `Strict`, but a step that spells an integer also indexes a list or a string, from the end if negative.
    Subscript,
    /// Both faults give null.
    OrNull,
    /// The path gives whether it leads anywhere.
    Exists,
    /// As `Strict` up to the last step, which gives whether the entry is there.
    Has(IntoScalar),
    /// As `Strict` before this step. From it on an absent entry gives none, and the path gives an optional.
    Optional(u8, IntoScalar),
}

/// What a soft step into null or a scalar does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IntoScalar {
    Refused,
    /// It finds nothing.
    Empty,
}

/// What other languages call the length of a list or a string.
pub(crate) const MEAN_SIZE: [&str; 4] = ["len", "length", "size", "count"];

/// Why a step found nothing.
#[derive(Clone, Copy)]
pub(crate) enum Miss {
    NoEntry,
    NotAMap,
    OutOfRange(usize),
}

impl Lookup {
    /// In a path of `count` steps, the first at which a [`Miss`] is no fault.
    pub(crate) fn first_soft_step(self, count: usize) -> usize {
        match self {
            Self::OrNull | Self::Exists => 0,
            Self::Has(_) => count.saturating_sub(1),
            Self::Optional(first, _) => first.into(),
            Self::Strict | Self::Required | Self::Subscript => count,
        }
    }

    /// Whether a path gives what it finds as it is.
    #[inline(always)]
    pub(crate) fn gives_entry(self) -> bool {
        matches!(self, Self::Strict | Self::Required | Self::Subscript | Self::OrNull)
    }

    /// The value of a path that has `found` this, or has missed at a soft step.
    #[inline]
    pub(crate) fn value<'a>(self, cx: &mut Context<'a>, found: Option<Val<'a>>) -> Result<Val<'a>> {
        match self {
            Self::Exists | Self::Has(_) => Ok(Val::Bool(found.is_some())),
            Self::Optional(..) => cx.optional(found),
            _ => Ok(found.unwrap_or(Val::Null)),
        }
    }

    /// The step `at` of a path of `count`.
    pub(crate) fn step<'a>(
        self,
        cx: &mut Context<'a>,
        from: Val<'a>,
        name: &'a str,
        (at, count): (usize, usize),
    ) -> Result<Result<Val<'a>, Miss>> {
        let (key, soft) = (Val::Str(name), self.first_soft_step(count));
        let found = match self {
            _ if from.ty() == Type::Map => entry(cx, from, key)?,
            Self::Has(IntoScalar::Empty) | Self::Optional(_, IntoScalar::Empty)
                if at == soft && has_no_inside(from) =>
            {
                None
            }
            Self::Optional(_, IntoScalar::Empty) if at > soft && from.ty() != Type::List => None,
            Self::Has(_) if at == soft => has_field(cx, from, key)?.then_some(Val::Null),
            Self::Optional(..) if at == soft => find_in_optional(cx, from, key)?,
            Self::Optional(..) if at > soft => find(cx, from, key)?,
            Self::Strict | Self::Has(_) | Self::Optional(..) if from.ty() == Type::Optional => {
                Some(optional_index(cx, from, key)?)
            }
            Self::Subscript if let Some(position) = spelled_index(name) => return subscript(cx, from, position),
            _ => return Ok(Err(Miss::NotAMap)),
        };
        Ok(found.ok_or(Miss::NoEntry))
    }

    /// The error for a step `name` from `from`. `owner` names `from`, unless that is the data itself.
    #[cold]
    pub(crate) fn fault<'a>(
        self,
        cx: &mut Context<'a>,
        miss: &Miss,
        from: Val<'a>,
        owner: Option<&str>,
        name: &'a str,
    ) -> Error {
        match (miss, owner) {
            (Miss::OutOfRange(length), _) => out_of_range(clip(name), *length),
            (Miss::NotAMap, Some(owner)) => self.not_a_map(owner, Types::of(from.ty()), name),
            _ => {
                cx.searched = Some((from, name));
                no_entry(owner, name)
            }
        }
    }

    pub(crate) fn not_a_map(self, owner: &str, types: Types, name: &str) -> Error {
        let error = error!(Type, "cannot read the field {}: {owner} is {types}, not a map", quote(name));
        match self {
            Self::Required => error.with_kind(ErrorKind::Missing),
            Self::Strict if MEAN_SIZE.contains(&name) && types.overlaps(Types::SEQUENCE) => {
                let owner = owner.trim_matches('`');
                let help = Advice::from(format!("for its length, write `size({owner})`"));
                error.with_advice(help.renaming(&format!("{owner}.{name}"), &format!("size({owner})")))
            }
            _ => error,
        }
    }
}

pub(crate) fn no_entry(owner: Option<&str>, name: &str) -> Error {
    match owner {
        Some(owner) => error!(Missing, "{owner} has no field {}", quote(name)),
        None => error!(Missing, "unknown variable {}", quote(name)).of_unknown_name(),
    }
}

/// `error` with the help for the search that has failed last, if that is its cause.
#[cold]
pub(crate) fn with_alternatives(cx: &mut Context<'_>, error: Error) -> Error {
    let help = cx.searched.take().filter(|_| error.kind() == ErrorKind::Missing).and_then(|(map, name)| {
        let names = cx.names_of(map);
        alternatives(name, || names.iter().copied())
    });
    error.with_optional_help(help)
}

/// The help for a `name` that is not among `names`.
pub(crate) fn alternatives<'n, N: Iterator<Item = &'n str>>(name: &str, names: impl Fn() -> N) -> Option<Advice> {
    names().next()?;
    let available = format!("available: {}", list_of(names()));
    let Some(mut nearest) = did_you_mean(name, names()) else { return Some(available.into()) };
    nearest.text.extend([" ", &available]);
    Some(nearest)
}

fn out_of_range(index: impl std::fmt::Display, length: usize) -> Error {
    error!(Missing, "the index {index} is out of range: the length is {length}")
}

/// `-?digits`, saturating.
pub(crate) fn spelled_index(name: &str) -> Option<i64> {
    let digits = name.strip_prefix('-').unwrap_or(name);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| name.parse().unwrap_or(i64::MAX))
}

fn subscript<'a>(cx: &mut Context<'a>, from: Val<'a>, position: i64) -> Result<Result<Val<'a>, Miss>> {
    let at = |length: usize| usize::try_from(if position < 0 { position + length as i64 } else { position }).ok();
    Ok(if from.ty() == Type::List {
        let at = at(if position < 0 { length(cx, from)? } else { 0 });
        match at.map(|at| element_at(cx, from, at)).transpose()?.flatten() {
            Some(element) => Ok(element),
            None => Err(Miss::OutOfRange(length(cx, from)?)),
        }
    } else if let Val::Str(text) = from {
        cx.charge(text.len() / 8)?;
        let length = text.chars().count();
        let found = at(length).and_then(|at| text.char_indices().nth(at));
        found.map(|(start, c)| Val::Str(&text[start..start + c.len_utf8()])).ok_or(Miss::OutOfRange(length))
    } else {
        Err(Miss::NotAMap)
    })
}

/// The steps that finding `key` in `map` may take. A big map is far from the cache, and JSON's is a tree.
#[inline]
pub(crate) fn search_cost(map: Map<'_>, key_bytes: usize) -> usize {
    (map.len() / 16).checked_ilog2().unwrap_or(0) as usize * (1 + key_bytes / 64) + key_bytes / 16
}

/// The entry `key` of a map. A double with a whole value finds an integer key.
pub(crate) fn entry<'a>(cx: &mut Context<'a>, map: Val<'a>, key: Val<'_>) -> Result<Option<Val<'a>>> {
    let key = match key {
        Val::Double(_) | Val::Decimal(_) => whole(key)
            .and_then(|n| i64::try_from(n).map(Val::Int).or_else(|_| u64::try_from(n).map(Val::Uint)).ok())
            .unwrap_or(Val::Null),
        _ => key,
    };
    match (map.as_map(), map) {
        (Some(map), _) => cx.charge(search_cost(map, key.byte_len())).map(|()| map.get(key)),
        (_, Val::Object(_, object)) => cx.entry_of(object, key),
        _ => Ok(None),
    }
}

/// The element of a list at `index`.
#[inline]
pub(crate) fn element_at<'a>(cx: &mut Context<'a>, list: Val<'a>, index: usize) -> Result<Option<Val<'a>>> {
    match list {
        Val::Object(_, object) => cx.element_of(object, index),
        _ => Ok(list.as_list().and_then(|list| list.get(index))),
    }
}

fn length<'a>(cx: &mut Context<'a>, list: Val<'a>) -> Result<usize> {
    cx.count(list).map(Option::unwrap_or_default)
}

fn whole(number: Val<'_>) -> Option<i128> {
    match number {
        Val::Double(x) => (x.fract() == 0.0).then_some(x as i128),
        Val::Decimal(d) => d.is_integer().then(|| d.trunc().mantissa()),
        _ => number.as_integer(),
    }
}

fn element<'a>(cx: &mut Context<'a>, list: Val<'a>, index: Val<'_>) -> Result<Option<Val<'a>>> {
    match whole(index) {
        Some(at) => usize::try_from(at).map_or(Ok(None), |at| element_at(cx, list, at)),
        None if matches!(index, Val::Double(_) | Val::Decimal(_)) => {
            Err(error!(Value, "the index {} is not a whole number", index.preview()))
        }
        None => Err(Binary::Index.mismatch(Types::LIST, Types::of(index.ty()))),
    }
}

fn find<'a>(cx: &mut Context<'a>, container: Val<'a>, key: Val<'a>) -> Result<Option<Val<'a>>> {
    match container.ty() {
        Type::List => element(cx, container, key),
        Type::Map if Types::NUMBER.or(Types::STRING).or(Types::BOOL).overlaps(Types::of(key.ty())) => {
            entry(cx, container, key)
        }
        _ => Err(Binary::Index.refuse(container, key)),
    }
}

pub(super) fn index<'a>(cx: &mut Context<'a>, container: Val<'a>, key: Val<'a>) -> Result<Val<'a>> {
    if container.ty() == Type::Optional {
        return optional_index(cx, container, key);
    }
    match find(cx, container, key)? {
        Some(found) => Ok(found),
        None if container.ty() == Type::List => Err(out_of_range(key.preview(), length(cx, container)?)),
        None => {
            cx.searched = key.as_str().map(|name| (container, name));
            Err(error!(Missing, "the map has no key {}", key.preview()))
        }
    }
}

pub(super) fn optional_index<'a>(cx: &mut Context<'a>, container: Val<'a>, key: Val<'a>) -> Result<Val<'a>> {
    find_in_optional(cx, container, key).and_then(|found| cx.optional(found))
}

/// As `find`, and the container may be in an optional.
fn find_in_optional<'a>(cx: &mut Context<'a>, container: Val<'a>, key: Val<'a>) -> Result<Option<Val<'a>>> {
    container.as_optional().unwrap_or(Some(container)).map_or(Ok(None), |container| find(cx, container, key))
}

/// Whether `value`, or its content if it is an optional, is neither a list nor a map.
pub(super) fn has_no_inside(value: Val<'_>) -> bool {
    !matches!(value.as_optional().flatten().unwrap_or(value).ty(), Type::List | Type::Map)
}

pub(super) fn has_field<'a>(cx: &mut Context<'a>, container: Val<'a>, name: Val<'_>) -> Result<bool> {
    match container.as_optional().unwrap_or(Some(container)) {
        None => Ok(false),
        Some(map) if map.ty() == Type::Map => Ok(entry(cx, map, name)?.is_some()),
        Some(other) => Err(Binary::HasField.refuse(other, name)),
    }
}

pub(crate) fn contains<'a>(cx: &mut Context<'a>, rule: Rule, container: Val<'a>, item: Val<'a>) -> Result<bool> {
    match container.ty() {
        _ if let (Val::List(items), Val::Str(text)) = (container, item)
            && rule != Rule::AsText
            && text.len() <= SHORT_TEXT =>
        {
            let found = items.iter().position(|candidate| candidate.as_str() == Some(text));
            cx.charge(2 * found.map_or(items.len(), |at| at + 1)).map(|()| found.is_some())
        }
        Type::Map => Ok(entry(cx, container, item)?.is_some()),
        Type::List => {
            let mut at = 0;
            while let Some(candidate) = element_at(cx, container, at)? {
                cx.charge(2)?;
                if rule.equal(cx, item, candidate, 0)? {
                    return Ok(true);
                }
                at += 1;
            }
            Ok(false)
        }
        _ => Err(Binary::In(rule).refuse(item, container)),
    }
}
