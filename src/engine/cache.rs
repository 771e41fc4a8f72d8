//! The program cache: concurrent, and bounded by the bytes that its programs hold.

use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use quick_cache::sync::DefaultLifecycle;
use quick_cache::{Equivalent, OptionsBuilder, Weighter};

use super::compile::{Goal, Job};
use crate::dialect::Dialect;
use crate::error::Result;
use crate::program::Program;

/// A shard holds only its share of the bytes, so few shards leave room for a large template.
const SHARDS: usize = 4;
const TYPICAL_PROGRAM_BYTES: usize = 16 << 10;

type ProgramTable = quick_cache::sync::Cache<CacheKey<Box<[u8]>>, CachedProgram, ProgramWeigher, ahash::RandomState>;

#[derive(PartialEq, Eq)]
struct CacheKey<Bytes> {
    dialect: Dialect,
    /// Whether `source` is the fingerprint of a structure rather than text.
    is_structure: bool,
    source: Bytes,
    options: Bytes,
}

impl<Bytes: AsRef<[u8]>> CacheKey<Bytes> {
    #[inline]
    fn borrowed(&self) -> CacheKey<&[u8]> {
        CacheKey {
            dialect: self.dialect,
            is_structure: self.is_structure,
            source: self.source.as_ref(),
            options: self.options.as_ref(),
        }
    }
}

impl<Bytes: AsRef<[u8]>> Hash for CacheKey<Bytes> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        // There are few dialects, so keys that differ only in that may share a hash.
        state.write(self.source.as_ref());
        if !self.options.as_ref().is_empty() {
            state.write(self.options.as_ref());
        }
    }
}

/// A key to look up with, which needs no allocation.
#[derive(Hash)]
struct BorrowedKey<'k>(CacheKey<&'k [u8]>);

impl Equivalent<CacheKey<Box<[u8]>>> for BorrowedKey<'_> {
    #[inline]
    fn equivalent(&self, key: &CacheKey<Box<[u8]>>) -> bool {
        let (ours, theirs) = (&self.0, key.borrowed());
        // Comparing empty slices still calls `memcmp`, which is slow on their dangling pointers.
        (ours.dialect, ours.is_structure, ours.options.len())
            == (theirs.dialect, theirs.is_structure, theirs.options.len())
            && ours.source == theirs.source
            && (ours.options.is_empty() || ours.options == theirs.options)
    }
}

/// A program, and the bytes that it holds beyond its own weight.
type CachedProgram = (Program, usize);

#[derive(Clone)]
struct ProgramWeigher;

impl Weighter<CacheKey<Box<[u8]>>, CachedProgram> for ProgramWeigher {
    fn weight(&self, key: &CacheKey<Box<[u8]>>, (program, prepared_bytes): &CachedProgram) -> u64 {
        (key.source.len() + key.options.len() + program.0.weight() + prepared_bytes) as u64
    }
}

pub(super) struct Cache {
    bytes: usize,
    /// Made on first use, so that an engine that only compiles does not pay for it.
    table: OnceLock<Option<ProgramTable>>,
}

impl Cache {
    pub(super) fn new(bytes: usize) -> Self {
        Self { bytes, table: OnceLock::new() }
    }

    #[inline]
    fn table(&self) -> Option<&ProgramTable> {
        let make = || {
            let items = (self.bytes / TYPICAL_PROGRAM_BYTES).clamp(16, 1 << 16);
            let options = OptionsBuilder::new()
                .shards(SHARDS)
                .estimated_items_capacity(items)
                .weight_capacity(self.bytes as u64)
                .build();
            Some(ProgramTable::with_options(
                options.ok()?,
                ProgramWeigher,
                ahash::RandomState::new(),
                DefaultLifecycle::default(),
            ))
        };
        self.table.get_or_init(make).as_ref()
    }

    #[cfg(feature = "internals")]
    pub(super) fn weight(&self) -> u64 {
        self.table().map_or(0, ProgramTable::weight)
    }

    pub(super) fn get_or_compile(&self, job: &Job<'_>) -> Result<Program> {
        let mut fingerprint = Vec::new();
        let text = job.source.as_str();
        if text.is_none() {
            job.admit()?;
            job.source.fingerprint(&mut fingerprint, 0);
        }
        let (dialect, is_structure, options) = (job.dialect, text.is_none(), job.options.fingerprint());
        let source = text.map_or(fingerprint.as_slice(), str::as_bytes);
        let Some(table) = self.table() else { return job.program(Goal::Run) };
        if let Some((program, _)) = table.get(&BorrowedKey(CacheKey { dialect, is_structure, source, options })) {
            return Ok(program);
        }
        // Two threads may compile the same source at once; that is cheaper than making one wait.
        let program = job.program(Goal::Run)?;
        table.insert(
            CacheKey { dialect, is_structure, source: source.into(), options: options.into() },
            (program.clone(), job.prepared_bytes.get()),
        );
        Ok(program)
    }
}
