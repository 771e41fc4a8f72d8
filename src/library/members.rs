//! A collection in which values are found again by CEL's `==`, in time that does not grow with their number.

use std::hash::Hash;

use ahash::{AHashMap, RandomState};

use super::kubernetes::{NamedFormat, Quantity, Semver, Url};
use super::standard::network::{Cidr, Ip};
use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::operators::Rule;
use crate::value::{AnyOpaque, List, Val, decimal};

/// Among this many, a plain search is quicker than a hash.
const FEW: usize = 8;
/// A member, its link and its share of the hash table.
pub(super) const BYTES_PER_MEMBER: usize = 80;
/// A large table is far from the cache.
const STEPS_PER_LOOK_UP: usize = 6;
/// From here on, several integers round to one double.
const EXACT_DOUBLES: f64 = (1_u64 << 53) as f64;

pub(super) struct Members<'a> {
    values: Vec<Val<'a>>,
    index: Option<Index>,
}

pub(super) struct Index {
    hasher: Hasher,
    /// The latest member with each hash, and for each member the one before it with the same.
    latest: AHashMap<u64, usize>,
    earlier: Vec<Option<usize>>,
}

impl<'a> Members<'a> {
    /// Runs `work` with room for `most` members.
    pub(super) fn with<T>(
        cx: &mut Context<'a>,
        most: usize,
        work: impl FnOnce(&mut Context<'a>, Self) -> Result<T>,
    ) -> Result<T> {
        cx.with_scratch(most.saturating_mul(BYTES_PER_MEMBER), |cx| work(cx, Self::new(most)))
    }

    fn new(most: usize) -> Self {
        let index = (most > FEW).then(|| Index::with_capacity(most));
        Self { values: Vec::with_capacity(most), index }
    }

    pub(super) fn values(&self) -> &[Val<'a>] {
        &self.values
    }

    pub(super) fn add(&mut self, cx: &mut Context<'a>, value: Val<'a>) -> Result<()> {
        self.hash(cx, value).map(|hash| self.push(value, hash))
    }

    pub(super) fn add_if_new(&mut self, cx: &mut Context<'a>, value: Val<'a>) -> Result<()> {
        let hash = self.hash(cx, value)?;
        if !self.find(cx, value, hash)? {
            self.push(value, hash);
        }
        Ok(())
    }

    pub(super) fn contains(&mut self, cx: &mut Context<'a>, value: Val<'a>) -> Result<bool> {
        self.hash(cx, value).and_then(|hash| self.find(cx, value, hash))
    }

    fn push(&mut self, value: Val<'a>, hash: Option<u64>) {
        self.values.push(value);
        if let Some(index) = &mut self.index {
            index.push(hash);
        }
    }

    fn find(&self, cx: &mut Context<'a>, value: Val<'a>, hash: Option<u64>) -> Result<bool> {
        let mut candidate = match &self.index {
            Some(index) => hash.and_then(|hash| index.latest.get(&hash).copied()),
            None => self.values.len().checked_sub(1),
        };
        while let Some(at) = candidate {
            cx.charge(2)?;
            if Rule::Typed.equal(cx, value, self.values[at], 0)? {
                return Ok(true);
            }
            candidate = self.index.as_ref().map_or(at.checked_sub(1), |index| index.earlier[at]);
        }
        Ok(false)
    }

    fn hash(&mut self, cx: &mut Context<'a>, value: Val<'a>) -> Result<Option<u64>> {
        let Some(index) = &mut self.index else { return Ok(None) };
        cx.charge(STEPS_PER_LOOK_UP)?;
        let rounded = index.hasher.rounds_integers;
        let hash = index.hasher.hash(cx, value, 0)?;
        if index.hasher.rounds_integers == rounded {
            return Ok(hash);
        }
        index.latest.clear();
        index.earlier.clear();
        for member in &self.values {
            cx.charge(STEPS_PER_LOOK_UP)?;
            let hash = index.hasher.hash(cx, *member, 0)?;
            index.push(hash);
        }
        index.hasher.hash(cx, value, 0)
    }
}

impl Index {
    fn with_capacity(most: usize) -> Self {
        let hasher = Hasher { state: RandomState::new(), rounds_integers: false };
        Self { hasher, latest: AHashMap::with_capacity(most), earlier: Vec::with_capacity(most) }
    }

    /// The index of all the elements of `list`.
    pub(super) fn of<'a>(cx: &mut Context<'a>, list: List<'a>) -> Result<Self> {
        let mut members =
            Members { values: Vec::with_capacity(list.len()), index: Some(Self::with_capacity(list.len())) };
        list.iter().try_for_each(|element| members.add(cx, element))?;
        Ok(members.index.unwrap_or_else(|| Self::with_capacity(0)))
    }

    /// The positions at which a value equal to `value` may be. `None` if that may be any.
    pub(super) fn candidates<'a>(
        &self,
        cx: &mut Context<'a>,
        value: Val<'a>,
    ) -> Result<Option<impl Iterator<Item = usize> + use<'_>>> {
        cx.charge(STEPS_PER_LOOK_UP)?;
        let mut hasher = self.hasher.clone();
        let latest = hasher.hash(cx, value, 0)?.and_then(|hash| self.latest.get(&hash).copied());
        let is_comparable = hasher.rounds_integers == self.hasher.rounds_integers;
        Ok(is_comparable.then(|| std::iter::successors(latest, |at| self.earlier[*at])))
    }

    fn push(&mut self, hash: Option<u64>) {
        let at = self.earlier.len();
        self.earlier.push(hash.and_then(|hash| self.latest.insert(hash, at)));
    }
}

/// Gives equal values equal hashes. Its seed is random, but no result depends on that.
#[derive(Clone)]
struct Hasher {
    state: RandomState,
    /// A large double equals every integer that rounds to it. Until one is seen, those integers can be told apart.
    rounds_integers: bool,
}

impl Hasher {
    fn of(&self, content: impl Hash) -> u64 {
        self.state.hash_one(content)
    }

    /// `None` if the value holds a NaN, and so equals nothing.
    fn hash<'a>(&mut self, cx: &mut Context<'a>, value: Val<'a>, depth: usize) -> Result<Option<u64>> {
        cx.charge(2)?;
        cx.charge_scan(value.byte_len())?;
        let (ty, value) = (value.ty(), cx.open(value)?);
        Ok(Some(match value {
            Val::Str(text) => self.of(text),
            Val::Int(n) => self.number(n as f64, n.into()),
            Val::Uint(n) => self.number(n as f64, n.into()),
            Val::Decimal(d) => cx.charge(30).map(|()| self.number(decimal::to_double(d), d.trunc().mantissa()))?,
            Val::Double(x) if x.is_nan() => return Ok(None),
            Val::Double(x) => {
                self.rounds_integers |= x.abs() >= EXACT_DOUBLES;
                self.number(x, 0)
            }
            Val::Bool(b) => self.of((ty, b)),
            Val::Bytes(bytes) => self.of((ty, bytes)),
            Val::Timestamp(instant) => self.of((ty, instant.as_nanos())),
            Val::Duration(nanos) => self.of((ty, nanos)),
            Val::Type(named) => self.of((ty, named)),
            Val::Opaque(opaque) => self.opaque(cx.content_of(opaque)?),
            _ if let Some(list) = value.as_list() => return self.sequence(cx, list.iter(), depth),
            _ if let Some(Some(content)) = value.as_optional() => {
                return Ok(self.sequence(cx, [content].into_iter(), depth)?.map(|hash| self.of((ty, hash))));
            }
            _ if let Some(map) = value.as_map() => {
                // A sum, since the order of the entries does not count.
                let mut sum = 0_u64;
                for entry in map.iter() {
                    let Some(hash) = self.sequence(cx, <[_; 2]>::from(entry).into_iter(), depth)? else {
                        return Ok(None);
                    };
                    sum = sum.wrapping_add(hash);
                }
                self.of((ty, sum))
            }
            _ => self.of(ty),
        }))
    }

    fn sequence<'a>(
        &mut self,
        cx: &mut Context<'a>,
        items: impl Iterator<Item = Val<'a>>,
        depth: usize,
    ) -> Result<Option<u64>> {
        let (depth, mut combined) = (cx.deeper(depth)?, 0);
        for item in items {
            let Some(hash) = self.hash(cx, item, depth)? else { return Ok(None) };
            combined = self.of((combined, hash));
        }
        Ok(Some(combined))
    }

    fn number(&self, rounded: f64, whole: i128) -> u64 {
        // Adding zero turns -0.0 into 0.0.
        if self.rounds_integers || rounded.abs() < EXACT_DOUBLES {
            self.of((rounded + 0.0).to_bits())
        } else {
            self.of(whole)
        }
    }

    /// A host's type has no hash, so its values are compared one by one.
    fn opaque(&self, content: &AnyOpaque) -> u64 {
        let address = (content.downcast::<Ip>(), content.downcast::<Cidr>(), content.downcast::<Url>());
        self.of((
            address,
            content.downcast::<Quantity>(),
            content.downcast::<Semver>(),
            content.downcast::<NamedFormat>(),
        ))
    }
}
