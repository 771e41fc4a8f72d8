//! The engine: what compiles sources, and what all of its programs share.

mod builder;
mod cache;
mod compile;
mod policy;
mod source;

use std::fmt;
use std::sync::{Arc, LazyLock};

pub use builder::EngineBuilder;
use cache::Cache;
use compile::{Goal, Job};
pub use policy::{AgentPolicy, PolicyStep};
pub use source::Source;

use crate::data::Data;
use crate::dialect::{Dialect, Options};
use crate::error::Error;
use crate::ir::check::Inquiry;
use crate::library::HostFunctions;
use crate::limits::Limits;
use crate::program::{Explanation, Program};
use crate::runtime::{Clock, Interrupt};

static DEFAULT_OPTIONS: LazyLock<Options> = LazyLock::new(Options::new);

/// Compiles sources to [`Program`]s, and caches them. Clones share one cache.
#[derive(Clone)]
pub struct Engine(Arc<EngineState>);

struct EngineState {
    limits: Limits,
    functions: HostFunctions,
    clock: Option<Clock>,
    interrupt: Option<Interrupt>,
    cache: Cache,
}

impl Engine {
    /// An engine with the default limits and no host functions.
    pub fn new() -> Self {
        Self::builder().build()
    }

    /// Starts an engine with other limits, host functions or a clock.
    pub fn builder() -> EngineBuilder {
        EngineBuilder::default()
    }

    /// Compiles `source` with the default options.
    ///
    /// # Errors
    /// The first fault in the source; [`check`](Self::check) gives them all.
    pub fn compile<'s>(&self, dialect: Dialect, source: impl Into<Source<'s>>) -> Result<Program, Error> {
        self.compile_with(dialect, source, &DEFAULT_OPTIONS)
    }

    /// Compiles `source`.
    ///
    /// # Errors
    /// The first fault in the source or in the options.
    pub fn compile_with<'s>(
        &self,
        dialect: Dialect,
        source: impl Into<Source<'s>>,
        options: &Options,
    ) -> Result<Program, Error> {
        Job::new(self, dialect, source.into().as_val(), options).program(Goal::Run)
    }

    /// As [`compile`](Self::compile), but keeps the program for the next call with the same source.
    ///
    /// # Errors
    /// As for `compile`. Errors are not cached.
    pub fn cached<'s>(&self, dialect: Dialect, source: impl Into<Source<'s>>) -> Result<Program, Error> {
        self.cached_with(dialect, source, &DEFAULT_OPTIONS)
    }

    /// As [`compile_with`](Self::compile_with), but keeps the program for the next call with the same source and options.
    ///
    /// # Errors
    /// As for `compile_with`. Errors are not cached.
    pub fn cached_with<'s>(
        &self,
        dialect: Dialect,
        source: impl Into<Source<'s>>,
        options: &Options,
    ) -> Result<Program, Error> {
        let job = Job::new(self, dialect, source.into().as_val(), options);
        self.0.cache.get_or_compile(&job)
    }

    /// Every error and warning in `source`, in its order, and at most 100 of each.
    ///
    /// It is stricter than compiling: what is certain to fail when it is run, such as `1 + 'a'` or an unknown function
    /// in CEL, is an error here even without a [schema](Options::schema). A source with only [warnings](Error::is_warning)
    /// compiles.
    #[must_use]
    pub fn check<'s>(&self, dialect: Dialect, source: impl Into<Source<'s>>, options: &Options) -> Vec<Error> {
        match Job::new(self, dialect, source.into().as_val(), options).run(Goal::Check) {
            Ok(program) => program.warnings().to_vec(),
            Err(findings) => findings,
        }
    }

    /// What the checker knows where `source` reads a variable or a field at the byte `offset`, for an editor.
    ///
    /// These are the names that the [schema](Options::schema) lists in that place, and the name itself if the schema
    /// allows it or the source binds it. Each comes with its type, worded as in messages. There are none in an
    /// expression that does not parse.
    ///
    /// ```
    /// use polyexpr::{Dialect, Engine, Options};
    ///
    /// let schema = r#"{"properties": {"items": {"type": "array", "items": {"properties": {"sku": {"type": "string"}}}}}}"#;
    /// let options = Options::new().schema(serde_json::from_str(schema).unwrap());
    /// let names = Engine::new().names_at(Dialect::Cel, "items.map(i, i.s)", 15, &options);
    /// assert_eq!(names, [("sku".into(), "string".into())]);
    /// ```
    #[must_use]
    pub fn names_at(&self, dialect: Dialect, source: &str, offset: usize, options: &Options) -> Vec<(String, String)> {
        let mut inquiry = Inquiry::at(offset);
        // The answer stands whatever faults the source has.
        _ = Job::new(self, dialect, Source::from(source).as_val(), options).run(Goal::Ask(&mut inquiry));
        // A lowering may read one name in several places.
        inquiry.names.sort_by(|a, b| a.0.cmp(&b.0));
        inquiry.names.dedup_by(|a, b| a.0 == b.0);
        inquiry.names
    }

    /// Evaluates `source` once, and records the value of each sub-expression. Other programs pay nothing for this.
    ///
    /// # Errors
    /// If the source does not compile. A fault in the evaluation is part of the explanation.
    pub fn explain<'s>(
        &self,
        dialect: Dialect,
        source: impl Into<Source<'s>>,
        options: &Options,
        data: &impl Data,
    ) -> Result<Explanation, Error> {
        Job::new(self, dialect, source.into().as_val(), options)
            .program(Goal::Explain)
            .map(|program| Explanation::new(&program, data.input()))
    }

    /// The typed IR and the bytecode of `source`, for people. The layout may change in any release.
    ///
    /// # Errors
    /// If the source does not compile.
    pub fn disassemble<'s>(
        &self,
        dialect: Dialect,
        source: impl Into<Source<'s>>,
        options: &Options,
    ) -> Result<String, Error> {
        let mut tree = String::new();
        let program = Job::new(self, dialect, source.into().as_val(), options).program(Goal::Show(&mut tree))?;
        Ok(format!("IR:\n{tree}\nBytecode:\n{}", program.0.chunk))
    }

    /// Validates an Agent Format definition, and compiles the mappings and conditions of its policy.
    ///
    /// # Errors
    /// The first load-time rule that the definition breaks.
    pub fn agent_policy<'s>(&self, definition: impl Into<Source<'s>>, options: &Options) -> Result<AgentPolicy, Error> {
        AgentPolicy::new(self, definition.into(), options)
    }

    /// The bytes that cached programs are counted to hold. For this project's tests; not part of the stable interface.
    #[cfg(feature = "internals")]
    #[doc(hidden)]
    pub fn cache_weight(&self) -> u64 {
        self.0.cache.weight()
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").field("limits", &self.0.limits).finish_non_exhaustive()
    }
}
