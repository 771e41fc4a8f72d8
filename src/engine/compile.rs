//! Takes one source through the pipeline: lowering, checking, optimising and generating code.

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use super::Engine;
use crate::bytecode::{self, Mode};
use crate::dialect::{Dialect, Lowering, Options};
use crate::error::{Error, ErrorKind, Result, SourcePlace, error};
use crate::ir::check::Inquiry;
use crate::ir::{self, Builder, Made, Node, Sketch};
use crate::limits::{Bounds, Limit};
use crate::program::{Compiled, Program};
use crate::runtime::{Context, Environment, Zone};
use crate::value::{Arena, Exporter, Types, Val, Value};
use crate::vm::opening;

/// Why a source is compiled.
pub(super) enum Goal<'g> {
    Run,
    /// Types are checked even without a schema.
    Check,
    /// As `Check`, and the checker answers this.
    Ask(&'g mut Inquiry),
    Explain,
    /// As `Run`, and the IR is written here.
    Show(&'g mut String),
}

pub(super) struct Job<'j> {
    engine: &'j Engine,
    pub(super) dialect: Dialect,
    pub(super) source: Val<'j>,
    pub(super) options: &'j Options,
    /// Where the source lies in a larger structure.
    pub(super) place: SourcePlace,
    /// Once it has run, what the program holds behind its opaque constants.
    pub(super) prepared_bytes: Cell<usize>,
}

impl<'j> Job<'j> {
    #[inline]
    pub(super) fn new(engine: &'j Engine, dialect: Dialect, source: Val<'j>, options: &'j Options) -> Self {
        Self { engine, dialect, source, options, place: SourcePlace::default(), prepared_bytes: Cell::new(0) }
    }

    /// The program, or the first error.
    pub(super) fn program(&self, goal: Goal<'_>) -> Result<Program> {
        self.run(goal).map_err(|findings| {
            let first = findings.into_iter().find(|finding| !finding.is_warning());
            first.unwrap_or_else(|| Error::new(ErrorKind::Config, "the source does not compile"))
        })
    }

    /// The limits in force, if the source is within them.
    pub(super) fn admit(&self) -> Result<Bounds> {
        let bounds =
            self.dialect.front_end().bounds.changed_by(&self.engine.0.limits).changed_by(&self.options.settings.limits);
        Exporter::new(&bounds, Limit::SourceBytes, 0).measure(self.source, 0).map(|()| bounds)
    }

    fn environment(&self) -> Result<Environment> {
        let zone = self.options.settings.time_zone.as_ref().and_then(Value::as_str).map_or(Ok(Zone::UTC), Zone::parse);
        let zone = zone.map_err(|error| error.with_kind(ErrorKind::Config))?;
        let (clock, interrupt) = (self.engine.0.clock.clone(), self.engine.0.interrupt.clone());
        Ok(Environment {
            bounds: self.admit()?,
            zone,
            clock,
            interrupt,
            has_object_functions: self.engine.0.functions.may_return_objects,
        })
    }

    /// The program, or all that was found, with at least one error.
    pub(super) fn run(&self, mut goal: Goal<'_>) -> Result<Program, Vec<Error>> {
        let (env, settings, front_end) =
            (self.environment().map_err(|error| vec![error])?, &self.options.settings, self.dialect.front_end());
        let arena = Arena::default();
        let build = Builder { arena: &arena };

        let mut cx = Lowering::new(build, settings, &env, &self.engine.0.functions);
        cx.place = self.place.clone();
        let is_linting = matches!(goal, Goal::Check | Goal::Ask(_));
        cx.is_linting = is_linting;
        cx.findings.allows_unknown_names = settings.allows_unknown_names;
        let mut root = cx.attempt(|cx| (front_end.lower)(cx, self.source));
        let declarations = cx.declarations.take();
        let (sources, mut findings) = cx.finish();
        if let Some(root) = root.as_mut().filter(|_| settings.schema.is_some() || is_linting) {
            let cx = Context::with_share(&arena, &env, 1);
            let inquiry = if let Goal::Ask(inquiry) = &mut goal { Some(&mut **inquiry) } else { None };
            ir::check::check(
                root,
                settings.schema.as_ref(),
                settings.container(),
                cx,
                &sources,
                &mut findings,
                inquiry,
            );
            if matches!(goal, Goal::Check) {
                ir::optimise::report_faults(root, build, &env, &mut findings);
            }
        }
        if let (Some(root), Some(wanted)) = (&root, settings.result)
            && root.expected != Types::NONE
            && !root.expected.overlaps(wanted)
        {
            findings.add(error!(Type, "the result must be {wanted}, not {}", root.expected).at(root.span));
        }
        let Some(mut root) = root.filter(|_| !findings.has_errors()) else {
            return Err(findings.into_sorted(&sources));
        };

        let result = root.expected;
        let (mut chunk, sketch) =
            self.generate(&mut root, goal, build, &env).map_err(|error| vec![error.located_in(&sources)])?;
        let made = Made::of(&root);
        let warnings = findings.into_sorted(&sources);
        chunk.sources = sources;
        let has_opening = opening::applies(&chunk, &env.bounds);
        Ok(Program(Arc::new(Compiled {
            chunk,
            env,
            has_opening,
            dialect: self.dialect,
            truth: front_end.truth,
            result,
            warnings,
            declarations,
            sketch,
            made,
            reads: OnceLock::new(),
        })))
    }

    fn generate<'a>(
        &self,
        root: &mut Node<'a>,
        goal: Goal<'_>,
        build: Builder<'a>,
        env: &'a Environment,
    ) -> Result<(bytecode::Chunk, Sketch)> {
        let mode = match goal {
            Goal::Explain => Mode::Traced,
            Goal::Check | Goal::Ask(_) => Mode::Plain,
            _ if self.options.settings.is_unoptimised => Mode::Plain,
            _ => Mode::Optimised,
        };
        if mode == Mode::Optimised {
            self.prepared_bytes.set(ir::optimise::optimise(root, build, env));
        }
        let sketch = Sketch::of(root, build);
        if mode == Mode::Optimised {
            ir::optimise::keep_lists(root, build);
        }
        if let Goal::Show(tree) = goal {
            *tree = root.to_string();
        }
        bytecode::generate(root, mode, self.options.settings.container(), build, env).map(|chunk| (chunk, sketch))
    }
}
