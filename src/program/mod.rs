//! A compiled program, and the ways to run it.

mod evaluation;
mod explanation;
mod run;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use evaluation::Evaluation;
pub use explanation::Explanation;

use crate::bytecode::{Chunk, DATA_SLOT, Instruction, Path};
use crate::data::Data;
use crate::dialect::{Declarations, Dialect};
use crate::error::Error;
use crate::ir::{Base, Made, Sketch};
use crate::runtime::Environment;
use crate::runtime::operators::{Lookup, Truth};
use crate::value::{Reads, Type, Types, Value};

/// A compiled source. It is cheap to clone, and any number of threads may evaluate it at once.
#[derive(Clone)]
pub struct Program(pub(crate) Arc<Compiled>);

pub(crate) struct Compiled {
    pub(crate) chunk: Chunk,
    pub(crate) env: Environment,
    pub(crate) has_opening: bool,
    pub(crate) dialect: Dialect,
    pub(crate) truth: Truth,
    pub(crate) result: Types,
    pub(crate) warnings: Vec<Error>,
    pub(crate) declarations: Option<Box<Declarations>>,
    pub(crate) sketch: Sketch,
    pub(crate) made: Made,
    /// Made from `sketch` when it is first wanted.
    pub(crate) reads: OnceLock<Reads>,
}

impl Compiled {
    /// Roughly the bytes that it holds.
    pub(crate) fn weight(&self) -> usize {
        size_of::<Self>()
            + self.chunk.weight()
            + self.sketch.weight()
            + self.declarations.as_deref().map_or(0, Declarations::weight)
            + self.made.weight()
            + (self.warnings.len() + self.chunk.faults.len()) * 512
    }

    fn reads(&self) -> &Reads {
        self.reads.get_or_init(|| self.sketch.to_reads())
    }
}

impl Program {
    /// The program's value for `data`.
    ///
    /// # Errors
    /// A fault in the evaluation, or a limit.
    #[inline]
    pub fn eval(&self, data: &impl Data) -> Result<Value, Error> {
        self.0.eval(data.input(), None)
    }

    /// Whether the program holds for `data`.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), and if the value is not a bool. Maverick and YAMLGraph take any value, by Python's
    /// rules of truth.
    #[inline]
    pub fn test(&self, data: &impl Data) -> Result<bool, Error> {
        self.0.test(data.input(), None)
    }

    /// The text of a template, or the string that an expression gives.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), and if the value is not a string.
    pub fn render(&self, data: &impl Data) -> Result<String, Error> {
        let mut out = String::new();
        self.render_to(data, &mut out).map(|()| out)
    }

    /// Appends what [`render`](Self::render) gives to `out`.
    ///
    /// # Errors
    /// As for `render`; `out` is then left as it was.
    pub fn render_to(&self, data: &impl Data, out: &mut String) -> Result<(), Error> {
        self.0.render_to(data.input(), None, out)
    }

    /// Starts an evaluation with a deadline, a cancel flag, a fixed present or state for host functions.
    pub fn evaluation(&self) -> Evaluation<'_> {
        Evaluation::new(self)
    }

    /// The dialect that it was compiled from.
    pub fn dialect(&self) -> Dialect {
        self.0.dialect
    }

    /// What is valid in the source, but probably not what its author meant.
    pub fn warnings(&self) -> &[Error] {
        &self.0.warnings
    }

    /// The directives of a [whole page](Dialect::HtxFile), as a map by name; `None` in other dialects.
    ///
    /// `howmany` is an int and `fields` a list of strings. The others are strings, with any `__param__` as written.
    pub fn directives(&self) -> Option<&Value> {
        self.0.declarations.as_ref().map(|declared| &declared.directives)
    }

    /// The responses of a [whole page](Dialect::HtxFile), as a map of their texts; `None` in other dialects.
    pub fn responses(&self) -> Option<&Value> {
        self.0.declarations.as_ref().map(|declared| &declared.responses)
    }

    /// The type of the result, if the source and the schema leave only one.
    pub fn result_type(&self) -> Option<Type> {
        self.0.result.only()
    }

    /// What the program may read of its data, as a tree that goes through loops and bindings.
    pub fn reads(&self) -> &Reads {
        self.0.reads()
    }

    /// Whether `scalar`, as the result or with `is_nested` somewhere inside it, may be computed or spelled by the source.
    ///
    /// If not, it comes from the data unchanged. A host that reads its own enums as strings can then give them back.
    ///
    /// ```
    /// use polyexpr::{Dialect, Engine};
    ///
    /// let rule = Engine::new().compile(Dialect::Cel, "color == 'red' ? color : 'none'")?;
    /// assert!(rule.may_make(&"none".into(), false));
    /// assert!(!rule.may_make(&"red".into(), false));
    /// # Ok::<(), polyexpr::Error>(())
    /// ```
    pub fn may_make(&self, scalar: &Value, is_nested: bool) -> bool {
        self.0.made.includes(scalar, is_nested)
    }

    /// The paths into the data that the program may read, sorted, each as its keys. It may read anything below them.
    ///
    /// `items.exists(i, i.qty > limit.max)` reads `["items"]` and `["limit", "max"]`; [`reads`](Self::reads) tells
    /// more. An empty path is the whole data.
    /// CEL names are given as written, though a container or a key with dots may make them read another key.
    pub fn paths(&self) -> Vec<Vec<&str>> {
        let chunk = &self.0.chunk;
        // What follows is only asked about.
        let named_steps = |path: &Path| match path.lookup {
            Lookup::Has(_) | Lookup::Optional(..) => path.first_soft_step as usize,
            _ => usize::MAX,
        };
        let from_data = chunk.all_paths().filter(|path| matches!(path.base, Base::Data | Base::Qualified { .. }));
        let mut paths: Vec<Vec<&str>> =
            from_data.map(|path| path.keys().take(named_steps(path)).map(|key| key.name.as_str()).collect()).collect();
        paths.extend(
            chunk
                .code
                .iter()
                .any(|instruction| matches!(instruction, Instruction::Load { slot: DATA_SLOT }))
                .then(Vec::new),
        );
        paths.sort_unstable();
        paths.dedup();
        paths
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("dialect", &self.0.dialect).finish_non_exhaustive()
    }
}
