//! What every front end needs while it lowers: the source's parts, the limits on nesting, slots and findings.

use std::borrow::Cow;

use super::Declarations;
use super::functions;
use super::options::Settings;
use crate::error::{
    Advice, Error, Findings, MOST_CANDIDATES, Result, SourcePlace, Sources, Span, did_you_mean, error, list_of, quote,
};
use crate::ir::{Builder, Node, Op, Slot, Step};
use crate::library::HostFunctions;
use crate::limits::{Bounds, Limit};
use crate::runtime::{Context, Environment, Function};
use crate::value::{AsVal, List, Map, Val, Value};

/// Looking for a near spelling is slow, and a hostile source has a misspelling every few bytes.
const MOST_SUGGESTIONS: usize = 100;

/// A piece of source text, and where it lies.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub(crate) text: &'a str,
    pub(crate) span: Span,
}

impl<'a> Text<'a> {
    /// The text at `span`, which lies within this piece.
    #[inline]
    pub(crate) fn at(self, span: Span) -> &'a str {
        self.text
            .get((span.start - self.span.start) as usize..(span.end - self.span.start) as usize)
            .unwrap_or_default()
    }

    pub(crate) fn piece(self, span: Span) -> Self {
        Self { text: self.at(span), span }
    }

    /// The bytes `range` of this piece.
    pub(crate) fn slice(self, range: std::ops::Range<usize>) -> Self {
        self.piece(self.span.part(range))
    }

    pub(crate) fn from(self, start: usize) -> Self {
        self.slice(start..self.text.len())
    }

    pub(crate) fn trim(self) -> Self {
        let start = self.text.len() - self.text.trim_start().len();
        self.slice(start..start + self.text.trim().len())
    }

    pub(crate) fn step(self) -> Step<'a> {
        Step { name: self.text, span: self.span }
    }

    /// The statement that writes it, unless it is empty.
    pub(crate) fn written(self, build: Builder<'a>) -> Option<Node<'a>> {
        (!self.text.is_empty()).then(|| build.write_text(self.text, self.span))
    }

    /// The steps between its dots.
    pub(crate) fn dotted_steps(self, build: Builder<'a>) -> &'a [Step<'a>] {
        let (mut steps, mut start) = (build.vec(4), 0);
        for name in self.text.split('.') {
            steps.push(Step { name, span: self.span.part(start..start + name.len()) });
            start += name.len() + 1;
        }
        steps.into_bump_slice()
    }
}

/// What is in use at one point of the source. A front end saves it, and puts it back when it leaves a construct.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nesting {
    depth: usize,
    calls: usize,
    blocks: usize,
    slots: Slot,
}

pub(crate) struct Lowering<'a> {
    pub(crate) build: Builder<'a>,
    pub(crate) settings: &'a Settings,
    pub(crate) bounds: &'a Bounds,
    pub(crate) host_functions: &'a HostFunctions,
    /// The calls that the host's overloads serve, each with the function that it would have had.
    overloaded: Vec<(Option<&'a Function>, &'a Function)>,
    /// The functions that have been made of two others.
    combined: Vec<([&'a Function; 2], &'a Function)>,
    pub(crate) sources: Sources,
    pub(crate) findings: Findings,
    pub(crate) nesting: Nesting,
    /// The part of a structured source that is being lowered.
    pub(crate) place: SourcePlace,
    /// Whether to warn also of what a language's rules accept in silence.
    pub(crate) is_linting: bool,
    pub(crate) declarations: Option<Box<Declarations>>,
    suggestions: usize,
    env: &'a Environment,
    budget: Option<Box<Context<'a>>>,
}

impl<'a> Lowering<'a> {
    #[inline]
    pub(crate) fn new(
        build: Builder<'a>,
        settings: &'a Settings,
        env: &'a Environment,
        host_functions: &'a HostFunctions,
    ) -> Self {
        let (sources, findings, nesting, place) = Default::default();
        let bounds = &env.bounds;
        Self {
            build,
            settings,
            bounds,
            host_functions,
            overloaded: Vec::new(),
            combined: Vec::new(),
            sources,
            findings,
            nesting,
            place,
            is_linting: false,
            declarations: None,
            suggestions: 0,
            env,
            budget: None,
        }
    }

    /// The steps and the memory for checks that cost more than the source's length, such as compiling a regex.
    pub(crate) fn budget(&mut self) -> &mut Context<'a> {
        self.budget.get_or_insert_with(|| Box::new(Context::with_share(self.build.arena, self.env, 2)))
    }

    pub(crate) fn finish(self) -> (Sources, Findings) {
        (self.sources, self.findings)
    }

    /// Registers a string at the current place.
    pub(crate) fn text(&mut self, text: &'a str) -> Text<'a> {
        Text { text, span: self.sources.add(Some(text), self.place.clone()) }
    }

    /// Registers a source that must be a string.
    pub(crate) fn expect_text(&mut self, source: Val<'a>) -> Result<Text<'a>> {
        source.as_str().map(|text| self.text(text)).ok_or_else(|| self.misshapen(source, "a string"))
    }

    pub(crate) fn expect_map(&mut self, source: Val<'a>) -> Result<Map<'a>> {
        source.as_map().ok_or_else(|| self.misshapen(source, "a map"))
    }

    pub(crate) fn expect_list(&mut self, source: Val<'a>) -> Result<List<'a>> {
        source.as_list().ok_or_else(|| self.misshapen(source, "a list"))
    }

    /// The error for a part of a structured source that is not what is `wanted` there.
    pub(crate) fn misshapen(&mut self, source: Val<'a>, wanted: &str) -> Error {
        let found = if matches!(source, Val::Null) {
            "null".into()
        } else {
            format!("the {} {}", source.ty(), source.preview())
        };
        error!(Config, "expected {wanted}, not {found}").at(self.here())
    }

    /// A span that stands for the current place as a whole.
    pub(crate) fn here(&mut self) -> Span {
        self.sources.add(None, self.place.clone())
    }

    /// Lowers the entry `key` of the current place.
    pub(crate) fn in_key<T>(&mut self, key: &str, lower: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        self.in_place(self.place.key(key), lower)
    }

    /// A map with the keys of `entries`, and their values lowered by `lower`.
    pub(crate) fn map_of(
        &mut self,
        entries: Map<'a>,
        lower: impl Fn(&mut Self, Val<'a>) -> Result<Node<'a>>,
    ) -> Result<Node<'a>> {
        let (span, mut parts) = (self.here(), self.build.vec(2 * entries.len()));
        self.enter(span)?;
        for (key, value) in entries.iter() {
            let name = key.as_str().map_or_else(|| Cow::Owned(key.preview()), Cow::Borrowed);
            parts.push(Node::literal(key, span));
            parts.push(self.in_key(&name, |cx| lower(cx, value)).unwrap_or(Node::unknown(span)));
        }
        Ok(self.build.nary(Op::Map, parts, span))
    }

    /// Lowers the element `index` of the current place.
    pub(crate) fn in_element<T>(&mut self, index: usize, lower: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        self.in_place(self.place.index(index), lower)
    }

    fn in_place<T>(&mut self, place: SourcePlace, lower: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let outer = std::mem::replace(&mut self.place, place);
        let lowered = self.attempt(lower);
        self.place = outer;
        lowered
    }

    /// Lowers one part of the source. An error is noted, so that the other parts can still be checked.
    pub(crate) fn attempt<T>(&mut self, lower: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        if self.findings.is_full() {
            return None;
        }
        let outer = self.nesting;
        let lowered = lower(self);
        self.nesting = outer;
        lowered.map_err(|error| self.findings.add(error)).ok()
    }

    pub(crate) fn warn(&mut self, warning: Error, span: Span) {
        self.findings.add(warning.into_warning().at(span));
    }

    #[inline]
    fn deepen(level: &mut usize, limit: Limit, bounds: &Bounds, span: Span) -> Result<()> {
        *level += 1;
        if *level <= bounds.get(limit) { Ok(()) } else { Err(Error::exceeded(limit, bounds).at(span)) }
    }

    /// Fails once the trees have outgrown what a source may take. A dense one takes hundreds of times its length.
    #[inline]
    pub(crate) fn check_size(&self, span: Span) -> Result<()> {
        let used = self.build.arena.allocated_bytes() - self.build.arena.chunk_capacity();
        if used / 2 <= self.bounds.program_bytes() {
            Ok(())
        } else {
            Err(Error::program_too_large(self.bounds).at(span))
        }
    }

    /// Goes into a bracket or an operator.
    #[inline]
    pub(crate) fn enter(&mut self, span: Span) -> Result<()> {
        Self::deepen(&mut self.nesting.depth, Limit::Depth, self.bounds, span)
    }

    /// Goes into the arguments of a call.
    pub(crate) fn enter_arguments(&mut self, span: Span) -> Result<()> {
        Self::deepen(&mut self.nesting.calls, Limit::CallDepth, self.bounds, span)
    }

    /// Goes into a block of a template.
    pub(crate) fn enter_block(&mut self, span: Span) -> Result<()> {
        Self::deepen(&mut self.nesting.blocks, Limit::BlockDepth, self.bounds, span)?;
        self.enter(span)
    }

    /// The first of `count` slots, which are in use until the nesting is put back.
    pub(crate) fn slots(&mut self, count: Slot) -> Slot {
        self.nesting.slots += count;
        self.nesting.slots - count
    }

    pub(crate) fn suggest<'n>(&mut self, name: &str, candidates: impl IntoIterator<Item = &'n str>) -> Option<Advice> {
        self.suggestions += 1;
        (self.suggestions <= MOST_SUGGESTIONS).then(|| did_you_mean(name, candidates))?
    }

    /// The error for a `name` that is not among the keys of `declared`.
    pub(crate) fn undeclared(&mut self, declared: &Value, name: &str) -> Error {
        let error = error!(Config, "{} is not a declared dependency", quote(name));
        if self.findings.is_full() {
            return error;
        }
        let names = || declared.as_val().as_map().into_iter().flat_map(Map::names);
        let is_cut_short = |whole: &&str| whole.strip_prefix(name).is_some_and(|rest| rest.starts_with('-'));
        let by_ref = names()
            .take(MOST_CANDIDATES)
            .find(is_cut_short)
            .map(|whole| format!("only `$ref` can read {}, since `-` subtracts", quote(whole)).into());
        let help = by_ref.or_else(|| self.suggest(name, names())).unwrap_or_else(|| match names().next() {
            Some(_) => format!("add it to `deps`, which has {}", list_of(names())).into(),
            None => "add it to `deps`".into(),
        });
        error.with_advice(help)
    }

    pub(crate) fn unknown_function<'n>(&mut self, name: &str, known: impl IntoIterator<Item = &'n str>) -> Error {
        let help = functions::found_elsewhere(name, |_| true).map(Advice::from).or_else(|| self.suggest(name, known));
        error!(Syntax, "unknown function {}", quote(name)).with_optional_help(help).of_unknown_name()
    }

    /// The function that `make` makes of `parts`. A program holds it once, however often it is called.
    pub(crate) fn made_once(&mut self, parts: [&'a Function; 2], make: impl FnOnce() -> Function) -> &'a Function {
        let addresses = |parts: [&Function; 2]| parts.map(std::ptr::from_ref);
        if let Some(&(_, made)) = self.combined.iter().find(|(known, _)| addresses(*known) == addresses(parts)) {
            return made;
        }
        let made = self.build.arena.keep(make());
        self.combined.push((parts, made));
        made
    }

    /// What serves a call of `name` with `count` arguments: `function`, the host's overloads, or a choice among them.
    pub(crate) fn with_overloads(
        &mut self,
        name: &str,
        count: usize,
        function: Option<&'a Function>,
    ) -> Option<&'a Function> {
        let address = |function: Option<&Function>| function.map(std::ptr::from_ref);
        let known = self
            .overloaded
            .iter()
            .find(|(first, choice)| address(*first) == address(function) && choice.name == name && choice.takes(count));
        if let Some(&(_, choice)) = known {
            return Some(choice);
        }
        let Some(choice) = self.host_functions.overloaded(name, count, function) else { return function };
        let choice = self.build.arena.keep(choice);
        self.overloaded.push((function, choice));
        Some(choice)
    }
}
