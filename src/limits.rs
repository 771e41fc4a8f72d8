//! The limits on one compilation and one evaluation.

use std::fmt;

/// Something that is counted, so that no source and no data can exhaust the host. It prints and parses as its name.
///
/// The number itself is allowed; one more gives an error of kind [`Limit`](crate::ErrorKind::Limit).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes of one source. Default: 1 MiB.
    SourceBytes,
    /// Nesting of brackets, blocks and operators; a flat chain counts once. Default: 100. At most 250.
    Depth,
    /// Calls nested in arguments. Default: 64, in EdgeHTX 5.
    CallDepth,
    /// Loop rounds in one evaluation. Default: 10,000,000, in EdgeHTX 1,000.
    Iterations,
    /// Text written, or the size of the result. Default: 16 MiB, in EdgeHTX 1 MiB.
    OutputBytes,
    /// What one evaluation builds and has not given back. Default: 64 MiB.
    MemoryBytes,
    /// Work, with size-dependent operations charged by size. Default: 50,000,000.
    Steps,
    /// Nesting of a value that is compared, printed or converted. Default: 128. At most 500.
    DataDepth,
    /// Characters in one EdgeHTX tag. Default: 2,000.
    TagLength,
    /// Nesting of EdgeHTX blocks. Default: 10, or [`Depth`](Self::Depth) where that is set.
    BlockDepth,
}

/// Walks over sources and values recurse; these ceilings keep them within a 2 MiB stack in a debug build.
pub(crate) const MAX_DEPTH: usize = 250;
pub(crate) const MAX_DATA_DEPTH: usize = 500;

const COUNT: usize = 10;

impl Limit {
    /// Every limit.
    pub const ALL: &'static [Self] = &[
        Self::SourceBytes,
        Self::Depth,
        Self::CallDepth,
        Self::Iterations,
        Self::OutputBytes,
        Self::MemoryBytes,
        Self::Steps,
        Self::DataDepth,
        Self::TagLength,
        Self::BlockDepth,
    ];

    /// The name used in messages, on the command line and in `batch` requests, such as `output_bytes`.
    pub fn name(self) -> &'static str {
        match self {
            Self::SourceBytes => "source_bytes",
            Self::Depth => "depth",
            Self::CallDepth => "call_depth",
            Self::Iterations => "iterations",
            Self::OutputBytes => "output_bytes",
            Self::MemoryBytes => "memory_bytes",
            Self::Steps => "steps",
            Self::DataDepth => "data_depth",
            Self::TagLength => "tag_length",
            Self::BlockDepth => "block_depth",
        }
    }

    /// What went wrong when this limit is passed.
    pub(crate) fn complaint(self) -> &'static str {
        match self {
            Self::SourceBytes => "the source is too long",
            Self::Depth => "the source is nested too deeply",
            Self::CallDepth => "calls are nested too deeply",
            Self::Iterations => "too many loop rounds",
            Self::OutputBytes => "the output is too large",
            Self::MemoryBytes => "the evaluation builds too much",
            Self::Steps => "the evaluation takes too much work",
            Self::DataDepth => "a value is nested too deeply",
            Self::TagLength => "the tag is too long",
            Self::BlockDepth => "blocks are nested too deeply",
        }
    }

    fn ceiling(self) -> usize {
        match self {
            Self::Depth => MAX_DEPTH,
            Self::DataDepth => MAX_DATA_DEPTH,
            // Spans are 32 bits wide.
            Self::SourceBytes => 1 << 30,
            // Leaves room to add two sizes.
            _ => usize::MAX / 4,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Changes to the default limits, for an [`Engine`](crate::Engine) or for one program.
///
/// ```
/// use polyexpr::{Limit, Limits};
///
/// let strict = Limits::new().with(Limit::Iterations, 1_000).with(Limit::MemoryBytes, 1 << 20);
/// assert_eq!(strict.get(Limit::Iterations), Some(1_000));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Limits([Option<usize>; COUNT]);

impl Limits {
    /// No changes: each dialect has its defaults.
    pub const fn new() -> Self {
        Self([None; COUNT])
    }

    /// Sets one limit. A value above the most that the limit can be counts as that.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: usize) -> Self {
        self.0[limit as usize] = Some(value.min(limit.ceiling()));
        self
    }

    /// These changes, and then those of `later`.
    pub(crate) fn then(&self, later: &Self) -> Self {
        Self(std::array::from_fn(|at| later.0[at].or(self.0[at])))
    }

    /// The value that was set for `limit`, if any.
    pub fn get(&self, limit: Limit) -> Option<usize> {
        self.0[limit as usize]
    }
}

/// The value in force for every limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds([usize; COUNT]);

impl Bounds {
    pub(crate) const DEFAULT: Self = Self([0; COUNT])
        .with(Limit::SourceBytes, 1 << 20)
        .with(Limit::Depth, 100)
        .with(Limit::CallDepth, 64)
        .with(Limit::Iterations, 10_000_000)
        .with(Limit::OutputBytes, 16 << 20)
        .with(Limit::MemoryBytes, 64 << 20)
        .with(Limit::Steps, 50_000_000)
        .with(Limit::DataDepth, 128)
        .with(Limit::TagLength, 2_000)
        .with(Limit::BlockDepth, 10);

    pub(crate) const fn with(mut self, limit: Limit, value: usize) -> Self {
        self.0[limit as usize] = value;
        self
    }

    pub(crate) fn changed_by(mut self, limits: &Limits) -> Self {
        if let Some(depth) = limits.get(Limit::Depth) {
            self = self.with(Limit::BlockDepth, depth);
        }
        for (bound, change) in self.0.iter_mut().zip(&limits.0) {
            *bound = change.unwrap_or(*bound);
        }
        self
    }

    /// The most bytes of one compiled program. While it is compiled, its trees may take twice that.
    #[inline]
    pub(crate) fn program_bytes(&self) -> usize {
        self.get(Limit::SourceBytes).max(1 << 20).saturating_mul(64)
    }

    #[inline]
    pub(crate) fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }
}
