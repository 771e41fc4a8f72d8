//! Patterns that are not known until a program runs: those of one evaluation, and those that all evaluations share.
//!
//! An evaluation pays for compiling each of its patterns once, even if another has left it in the shared store. That
//! store saves time, and changes no verdict.

use std::sync::{Arc, LazyLock};

use ahash::AHashMap;
use quick_cache::sync::{Cache, DefaultLifecycle};
use quick_cache::{OptionsBuilder, Weighter};

use super::meter::Meter;
use super::{Finder, Regex};
use crate::error::Result;
use crate::limits::Limit;
use crate::runtime::Context;

/// Beyond this, an evaluation forgets the patterns of one kind that it has compiled.
const MOST_BYTES: usize = 2 << 20;
/// For each kind.
const SHARED_BYTES: u64 = 8 << 20;

static SHARED_REGEXES: SharedPatterns<Regex> = LazyLock::new(shared_store);
static SHARED_FINDERS: SharedPatterns<Finder> = LazyLock::new(shared_store);

/// Whether a pattern compiles depends on `memory_bytes`, so that is part of the key.
type PatternStore<T> = Cache<(Box<str>, usize), CachedPattern<T>, PatternWeigher, ahash::RandomState>;
type SharedPatterns<T> = LazyLock<Option<PatternStore<T>>>;
type Compile<T> = fn(&mut Meter<'_, '_>, &str) -> Result<T>;

struct CachedPattern<T> {
    compiled: Arc<T>,
    steps: usize,
    bytes: usize,
}

impl<T> Clone for CachedPattern<T> {
    fn clone(&self) -> Self {
        Self { compiled: self.compiled.clone(), ..*self }
    }
}

#[derive(Clone)]
struct PatternWeigher;

impl<Key, T> Weighter<Key, CachedPattern<T>> for PatternWeigher {
    fn weight(&self, _: &Key, entry: &CachedPattern<T>) -> u64 {
        entry.bytes as u64
    }
}

fn shared_store<T>() -> Option<PatternStore<T>> {
    let options = OptionsBuilder::new().shards(2).estimated_items_capacity(1_000).weight_capacity(SHARED_BYTES).build();
    Some(PatternStore::with_options(
        options.ok()?,
        PatternWeigher,
        ahash::RandomState::new(),
        DefaultLifecycle::default(),
    ))
}

/// The patterns of one kind that an evaluation has paid for.
struct Paid<T> {
    by_pattern: AHashMap<Box<str>, Arc<T>>,
    bytes: usize,
}

impl<T> Default for Paid<T> {
    fn default() -> Self {
        Self { by_pattern: AHashMap::new(), bytes: 0 }
    }
}

#[derive(Default)]
pub(crate) struct RecentRegexes {
    regexes: Paid<Regex>,
    finders: Paid<Finder>,
}

/// How one kind of compiled pattern is made, and where it is kept.
struct PatternKind<T: 'static> {
    compile: Compile<T>,
    weight: fn(&T) -> usize,
    paid: fn(&mut RecentRegexes) -> &mut Paid<T>,
    shared: &'static SharedPatterns<T>,
}

impl Context<'_> {
    /// A pattern, to tell whether it matches.
    pub(crate) fn regex(&mut self, pattern: &str) -> Result<Arc<Regex>> {
        let (compile, weight) = (Regex::compile, Regex::weight);
        PatternKind { compile, weight, paid: |recent| &mut recent.regexes, shared: &SHARED_REGEXES }.get(self, pattern)
    }

    /// A pattern, to find its matches and their groups.
    pub(crate) fn finder(&mut self, pattern: &str) -> Result<Arc<Finder>> {
        let (compile, weight) = (Finder::compile, Finder::weight);
        PatternKind { compile, weight, paid: |recent| &mut recent.finders, shared: &SHARED_FINDERS }.get(self, pattern)
    }
}

impl<T> PatternKind<T> {
    fn get(&self, cx: &mut Context<'_>, pattern: &str) -> Result<Arc<T>> {
        cx.charge(2)?;
        cx.charge_scan(2 * pattern.len())?;
        if let Some(compiled) = (self.paid)(cx.recent_regexes()).by_pattern.get(pattern) {
            return Ok(compiled.clone());
        }
        let CachedPattern { compiled, bytes, .. } = self.pay_for(cx, pattern)?;
        let paid = (self.paid)(cx.recent_regexes());
        if paid.bytes > MOST_BYTES {
            *paid = Paid::default();
        }
        paid.bytes += bytes;
        paid.by_pattern.insert(pattern.into(), compiled.clone());
        Ok(compiled)
    }

    fn pay_for(&self, cx: &mut Context<'_>, pattern: &str) -> Result<CachedPattern<T>> {
        let (key, shared) = ((pattern.into(), cx.env.bounds.get(Limit::MemoryBytes)), self.shared.as_ref());
        if let Some(entry) = shared.and_then(|shared| shared.get(&key)) {
            return cx.charge(entry.steps).map(|()| entry);
        }
        let mut meter = Meter::new(cx);
        let compiled = Arc::new((self.compile)(&mut meter, pattern)?);
        let entry = CachedPattern { steps: meter.steps(), bytes: pattern.len() + (self.weight)(&compiled), compiled };
        shared.inspect(|shared| shared.insert(key, entry.clone()));
        Ok(entry)
    }
}
