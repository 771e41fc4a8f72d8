//! Finds at load time the faults that the data's schema, or the source alone, makes certain.

mod inquiry;
mod operands;
mod schema;

use std::rc::Rc;

pub(crate) use inquiry::Inquiry;
use operands::{Fit, Prober, essential};
use schema::{Document, Field, Schema};

use super::{Base, Link, LoopInfo, Node, Op, Over, PathOp, Slot, Step};
use crate::error::{Error, Findings, Sources, Span, error, quote};
use crate::library::rows::IS_LIST;
use crate::runtime::operators::{Binary, Lookup, Truth, arithmetic, lookup, not_a_condition};
use crate::runtime::print::no_text_form;
use crate::runtime::{Context, Function, Passes};
use crate::value::{Types, Val, Value};

/// What is known of a value.
#[derive(Clone)]
struct Inferred<'s> {
    types: Types,
    /// Behind a pointer, since each frame of the recursion holds many shapes.
    schema: Option<Rc<Schema<'s>>>,
    /// Of a list or a map that the program builds, or the content of an optional.
    element: Option<Rc<Inferred<'s>>>,
}

impl<'s> Inferred<'s> {
    const DYN: Self = Self::of(Types::DYN);

    const fn of(types: Types) -> Self {
        Self { types, schema: None, element: None }
    }

    fn described(schema: Option<Schema<'s>>) -> Self {
        let shape = Self::described_plainly(schema);
        match (shape.types, &shape.schema) {
            (Types::OPTIONAL, Some(schema)) => Self::holding(Types::OPTIONAL, Self::described_plainly(schema.items())),
            _ => shape,
        }
    }

    fn described_plainly(schema: Option<Schema<'s>>) -> Self {
        Self { types: schema.as_ref().map_or(Types::DYN, Schema::types), schema: schema.map(Rc::new), element: None }
    }

    fn holding(types: Types, element: Self) -> Self {
        Self { element: Some(Rc::new(element)), ..Self::of(types) }
    }

    /// What is in it, if it is an optional whose content is being followed.
    fn content(&self) -> Option<Self> {
        self.element.as_deref().filter(|_| self.types == Types::OPTIONAL).cloned()
    }

    fn element(&self) -> Self {
        self.element
            .as_deref()
            .cloned()
            .unwrap_or_else(|| Self::described(self.schema.as_deref().and_then(Schema::items)))
    }

    fn value(&self) -> Self {
        Self::described(self.schema.as_deref().and_then(Schema::values))
    }
}

struct Checker<'c, 'a, 's> {
    data: Inferred<'s>,
    container: &'c str,
    /// The value in each slot, or what was appended to it.
    locals: Vec<Option<Inferred<'s>>>,
    /// Whether the source has made a uint so far. See [`Self::usual`].
    has_own_uints: bool,
    prober: Prober<'a>,
    sources: &'c Sources,
    findings: &'c mut Findings,
    inquiry: Option<&'c mut Inquiry>,
}

/// Reports the faults in `root`, and narrows each node's `expected` type.
pub(crate) fn check<'a>(
    root: &mut Node<'a>,
    schema: Option<&Value>,
    container: &str,
    cx: Context<'a>,
    sources: &Sources,
    findings: &mut Findings,
    inquiry: Option<&mut Inquiry>,
) {
    let document = schema.map(Document::new);
    let data = Inferred { types: Types::MAP, schema: document.as_ref().map(Schema::of).map(Rc::new), element: None };
    let prober = Prober::new(cx);
    let mut checker =
        Checker { data, container, locals: Vec::new(), has_own_uints: false, prober, sources, findings, inquiry };
    checker.visit(root);
    root.expected = checker.usual(root.expected);
}

impl<'s> Checker<'_, '_, 's> {
    /// What has been reported is `dyn` from then on, so that one mistake gives one error.
    fn report(&mut self, error: Error, span: Span) -> Inferred<'s> {
        self.findings.add(error.at(span));
        Inferred::DYN
    }

    /// The types to tell of. A schema's integer is a uint only beyond `i64`, which is allowed for but not worth saying.
    fn usual(&self, types: Types) -> Types {
        let is_from_schema = self.data.schema.is_some() && !self.has_own_uints && !types.overlaps(Types::OPTIONAL);
        if is_from_schema && Types::INTEGER.is_within(types) { types.without(Types::UINT) } else { types }
    }

    fn require(&mut self, node: &Node<'_>, taken: Types, mismatch: impl FnOnce(Types) -> Error) {
        if !essential(node.expected).overlaps(taken) {
            self.report(mismatch(self.usual(node.expected)), node.span);
        }
    }

    fn local(&mut self, slot: Slot) -> &mut Option<Inferred<'s>> {
        self.locals.resize(self.locals.len().max(usize::from(slot) + 1), None);
        &mut self.locals[usize::from(slot)]
    }

    fn visit(&mut self, node: &mut Node<'_>) -> Inferred<'s> {
        if self.findings.is_full() {
            return Inferred::DYN;
        }
        self.has_own_uints |= node.ty == Types::UINT;
        let shape = self
            .visit_parts(node)
            .unwrap_or_else(|| Inferred::of(Node::infer(&node.op, node.args, |arg| arg.expected)));
        self.check_operands(node);
        node.expected = if shape.types == Types::NONE { node.ty } else { shape.types };
        shape
    }

    /// Visits the arguments, and gives the node's shape where more is known than inference would tell.
    ///
    /// Each case is a function of its own, which keeps the frames of the recursion small in a debug build.
    fn visit_parts(&mut self, node: &mut Node<'_>) -> Option<Inferred<'s>> {
        match (node.op, &mut *node.args) {
            (Op::Path(path), args) => self.visit_path(path, args.first_mut(), node.span),
            (Op::Chain(links), [first, rest @ ..]) => self.visit_chain(links, first, rest),
            (Op::If, [condition, _, otherwise]) if self.is_unlisted_path(condition) => Some(self.visit(otherwise)),
            (Op::If, [condition, content, fallback]) if is_content(content) && is_bare_literal(fallback) => {
                self.visit_unwrapping(condition, content, fallback)
            }
            (Op::If, [test, then, otherwise]) if is_list_test(test) => self.visit_by_form(test, then, otherwise),
            // The fallback is there for a value that is absent.
            (Op::OrElse, [value, fallback]) if self.is_unlisted_path(value) => Some(self.visit(fallback)),
            (Op::Let(slot) | Op::Bind(slot), [value, body]) => self.visit_scope(slot, None, value, body),
            (Op::Each(slot, over) | Op::Quantify(slot, over, _), [source, body]) => {
                self.visit_scope(slot, Some(over), source, body)
            }
            (Op::Bound(_), [path]) => Some(self.visit(path)),
            (Op::Collect(slot, _), [body]) => self.visit_collection(slot, node.ty, body),
            (Op::Append(slot), [value]) => self.visit_appended(slot, value),
            (Op::Call(function), [value, rest @ ..]) => self.visit_call(function, value, rest),
            (Op::LoopInfo(_, LoopInfo::Key), _) => {
                self.note_local(node.span, &Inferred::DYN);
                None
            }
            (_, args) => {
                for arg in args {
                    self.visit(arg);
                }
                None
            }
        }
    }

    /// The schema tells whether the value that is tested is a list, and so which branch counts.
    fn visit_by_form(
        &mut self,
        test: &mut Node<'_>,
        then: &mut Node<'_>,
        otherwise: &mut Node<'_>,
    ) -> Option<Inferred<'s>> {
        let is_list =
            |value: &mut Node<'_>| !self.is_unlisted_path(value) && essential(self.visit(value).types) == Types::LIST;
        let is_list = test.args.iter_mut().all(is_list);
        Some(if is_list { self.visit(then) } else { self.visit(otherwise) })
    }

    fn visit_path(&mut self, path: PathOp<'_>, base: Option<&mut Node<'_>>, span: Span) -> Option<Inferred<'s>> {
        let operand = base.map(|base| (self.visit(base), base.span));
        Some(self.path(path, operand, span))
    }

    fn visit_chain(&mut self, links: &[Link], first: &mut Node<'_>, rest: &mut [Node<'_>]) -> Option<Inferred<'s>> {
        let mut left = (self.visit(first), first.span);
        for (link, right) in links.iter().zip(rest) {
            let types = self.visit(right).types;
            left = (self.link(*link, left, types, right), link.span);
        }
        Some(left.0)
    }

    /// An optional's fallback that has nothing inside does not hide what is known of its content.
    fn visit_unwrapping(
        &mut self,
        condition: &mut Node<'_>,
        content: &mut Node<'_>,
        fallback: &mut Node<'_>,
    ) -> Option<Inferred<'s>> {
        self.visit(condition);
        let (content, fallback) = (self.visit(content), self.visit(fallback));
        Some(Inferred { types: content.types.or(fallback.types), ..content })
    }

    /// A loop, which goes `over` its source, or a binding.
    fn visit_scope(
        &mut self,
        slot: Slot,
        over: Option<Over>,
        source: &mut Node<'_>,
        body: &mut Node<'_>,
    ) -> Option<Inferred<'s>> {
        let shape = self.visit(source);
        *self.local(slot) = Some(over.map(|over| visited(&shape, over)).unwrap_or(shape));
        Some(self.visit(body)).filter(|_| over.is_none())
    }

    fn visit_collection(&mut self, slot: Slot, types: Types, body: &mut Node<'_>) -> Option<Inferred<'s>> {
        *self.local(slot) = None;
        self.visit(body);
        Some(Inferred { element: self.local(slot).take().map(Rc::new), ..Inferred::of(types) })
    }

    fn visit_appended(&mut self, slot: Slot, value: &mut Node<'_>) -> Option<Inferred<'s>> {
        let (shape, appended) = (self.visit(value), self.local(slot));
        *appended = Some(if appended.is_some() { Inferred::DYN } else { shape });
        None
    }

    fn visit_call(&mut self, function: &Function, value: &mut Node<'_>, rest: &mut [Node<'_>]) -> Option<Inferred<'s>> {
        let first = self.visit(value);
        for arg in rest.iter_mut() {
            self.visit(arg);
        }
        if let (Some(Passes::Alias), [name, key]) = (function.passes, &*rest) {
            return self.aliased(first, value.span, name, key);
        }
        let function = function.narrowed(essential(first.types), 1 + rest.len());
        through_call(function, &first).or(Some(Inferred::of(function.result)))
    }

    fn check_operands(&mut self, node: &Node<'_>) {
        match (node.op, &*node.args) {
            (Op::Fail(fault), _) => _ = self.report(fault.to_error(), node.span),
            (Op::Not | Op::Truth(Truth::Strict), [condition]) => self.require(condition, Types::BOOL, not_a_condition),
            (Op::If, args) => {
                args.as_chunks().0.iter().for_each(|[each, _]| self.require(each, Types::BOOL, not_a_condition))
            }
            (Op::Logic(..), conditions) => {
                conditions.iter().for_each(|each| self.require(each, Types::BOOL, not_a_condition))
            }
            (Op::Negate, [number]) => self.require(number, arithmetic::SIGNED, arithmetic::cannot_negate),
            (Op::Write(style), [value]) => self.require(value, style.takes(), no_text_form),
            (Op::Each(_, over) | Op::Quantify(_, over, _), [source, body]) => {
                self.require(source, over.takes(), |given| over.mismatch(given));
                if matches!(node.op, Op::Quantify(..)) {
                    self.require(body, Types::BOOL, not_a_condition);
                }
            }
            (Op::Call(function), args @ [first, ..]) => {
                let function = function.narrowed(essential(first.expected), args.len());
                if (0..).zip(args).any(|(at, arg)| !essential(arg.expected).overlaps(function.param(at))) {
                    self.report(function.mismatch(args.iter().map(|arg| self.usual(arg.expected))), node.span);
                }
            }
            _ => {}
        }
    }

    fn link(
        &mut self,
        link: Link,
        (left, left_span): (Inferred<'s>, Span),
        b: Types,
        right: &Node<'_>,
    ) -> Inferred<'s> {
        let (Link { operator, span }, key) = (link, right.constant());
        let a = left.types;
        match (self.prober.fit(operator, a, b), self.usual(a), self.usual(b)) {
            (Fit::Never, a, b) if a != Types::NONE && b != Types::NONE => {
                return self.report(operator.mismatch(a, b), span);
            }
            (Fit::Pointless, a, b) => {
                let warning = error!(Type, "`{}` gives the same answer for every {a} and {b}", operator.symbol());
                self.report(warning.into_warning(), span);
            }
            _ => {}
        }
        let content = left.content();
        let (container, is_optional) = (content.as_ref().unwrap_or(&left), content.is_some());
        let entry = match (operator, key) {
            (
                Binary::Index
                | Binary::OptionalIndex
                | Binary::HasField
                | Binary::LenientIndex
                | Binary::LenientHasField,
                Some(Val::Str(name)),
            ) => self.step(container, Step { name, span: right.span }, Lookup::Strict, Some(left_span)),
            (Binary::Index | Binary::LenientIndex, _) if essential(container.types) == Types::LIST => {
                container.element()
            }
            (Binary::Index | Binary::LenientIndex, _) if essential(container.types) == Types::MAP => container.value(),
            _ => Inferred::DYN,
        };
        match operator {
            Binary::Index if !is_optional => entry,
            Binary::Index | Binary::LenientIndex => Inferred::holding(Types::OPTIONAL, entry),
            _ => Inferred::of(operator.result(a, b)),
        }
    }

    /// The shape of `owner`, where its field `name` may be the entry `key`.
    fn aliased(&mut self, owner: Inferred<'s>, span: Span, name: &Node<'_>, key: &Node<'_>) -> Option<Inferred<'s>> {
        if let Some(content) = owner.content() {
            return self.aliased(content, span, name, key).map(|content| Inferred::holding(Types::OPTIONAL, content));
        }
        let (schema, name, step) = (
            owner.schema.as_ref()?,
            name.constant()?.as_str()?,
            Step { name: key.constant()?.as_str()?, span: key.span },
        );
        if schema.property(name).is_some() {
            return Some(owner);
        }
        Some(Inferred::holding(Types::MAP, self.step(&owner, step, Lookup::Strict, Some(span))))
    }

    /// Where a path starts in the data, and the steps that are left.
    fn resolve<'p>(&self, path: PathOp<'p>) -> (Inferred<'s>, &'p [Step<'p>]) {
        if let (Base::Qualified { steps, in_container }, Some(schema)) = (path.base, &self.data.schema) {
            let names =
                path.steps.iter().take((steps as usize).min(LONGEST_NAME)).map(|step| step.name).collect::<Vec<_>>();
            for taken in (1..=names.len()).rev() {
                for scope in super::scopes(if in_container { self.container } else { "" }) {
                    let name = [scope, if scope.is_empty() { "" } else { "." }, &names[..taken].join(".")].concat();
                    if let Some(described) = schema.property(&name) {
                        return (Inferred::described(Some(described)), &path.steps[taken..]);
                    }
                }
            }
        }
        (self.data.clone(), path.steps)
    }

    /// Whether the schema rules out a path that only asks if there is something.
    fn is_unlisted_path(&self, node: &Node<'_>) -> bool {
        // A half-typed name is unlisted, and must be visited all the same.
        let (Op::Path(path), None) = (node.op, &self.inquiry) else { return false };
        let (start, steps) = match path.base {
            Base::Data | Base::Qualified { .. } => self.resolve(path),
            Base::Local(slot, name) if is_nameless(name) => {
                (self.locals.get(usize::from(slot)).cloned().flatten().unwrap_or(Inferred::DYN), path.steps)
            }
            Base::Local(..) | Base::Operand => return false,
        };
        let step = |schema: Rc<Schema<'s>>, step: &Step<'_>| match schema.field(step.name) {
            Field::Described(field) => Ok(Rc::new(field)),
            other => Err(matches!(other, Field::Unlisted)),
        };
        matches!(path.lookup, Lookup::Exists | Lookup::OrNull)
            && start.schema.is_some_and(|schema| steps.iter().try_fold(schema, step).err() == Some(true))
    }

    fn path(&mut self, path: PathOp<'_>, operand: Option<(Inferred<'s>, Span)>, span: Span) -> Inferred<'s> {
        let (mut shape, steps, mut owner) = match (path.base, operand) {
            _ if path.lookup == Lookup::Exists => return Inferred::of(Types::BOOL),
            (_, Some((shape, span))) => (shape, path.steps, Some(span)),
            (Base::Local(slot, span), _) => {
                let shape = self.local(slot).clone().unwrap_or(Inferred::DYN);
                self.note_local(span, &shape);
                (shape, path.steps, Some(span).filter(|name| !is_nameless(*name)))
            }
            _ => {
                let (shape, steps) = self.resolve(path);
                if self.inquiry.is_some() && steps.len() < path.steps.len() {
                    self.note_fields(&self.data.clone(), path.steps[0]);
                }
                (shape, steps, path.steps[..path.steps.len() - steps.len()].last().map(|last| span.to(last.span)))
            }
        };
        let mut may_be_absent = false;
        for step in steps {
            may_be_absent |=
                shape.types != Types::MAP || !shape.schema.as_ref().is_some_and(|schema| schema.requires(step.name));
            shape = self.step(&shape, *step, path.lookup, owner);
            owner = Some(span.to(step.span));
        }
        if may_be_absent && path.lookup == Lookup::OrNull {
            shape.types = shape.types.or(Types::NULL);
        }
        shape
    }

    fn step(&mut self, from: &Inferred<'s>, step: Step<'_>, rule: Lookup, owner: Option<Span>) -> Inferred<'s> {
        if let Some(content) = from.content() {
            return Inferred::holding(Types::OPTIONAL, self.step(&content, step, rule, owner));
        }
        self.note_fields(from, step);
        let owner = || owner.map(|span| quote(self.sources.text_at(span).unwrap_or_default()));
        let is_index = rule == Lookup::Subscript && lookup::spelled_index(step.name).is_some();
        match from.schema.as_ref().map(|schema| (schema, schema.field(step.name))) {
            _ if is_index && essential(from.types) == Types::LIST => from.element(),
            _ if is_index && from.types.overlaps(Types::LIST.or(Types::STRING)) => Inferred::DYN,
            _ if !from.types.overlaps(Types::MAP.or(Types::OPTIONAL)) && from.types != Types::NONE => {
                self.report(rule.not_a_map(&owner().unwrap_or_default(), self.usual(from.types), step.name), step.span)
            }
            Some((_, Field::Described(field))) => Inferred::described(Some(field)),
            Some((schema, Field::Unlisted)) => {
                let help = lookup::alternatives(step.name, || schema.field_names());
                self.report(lookup::no_entry(owner().as_deref(), step.name).with_optional_help(help), step.span)
            }
            None if from.types == Types::MAP => from.element(),
            _ => Inferred::DYN,
        }
    }
}

fn is_list_test(node: &Node<'_>) -> bool {
    matches!(node.op, Op::Call(function) if std::ptr::eq(function, &IS_LIST))
}

/// A local with no name in the source holds variables, as the data does.
fn is_nameless(name: Span) -> bool {
    name.start == name.end
}

/// The most parts of a qualified name that is looked for in a schema.
const LONGEST_NAME: usize = 8;

/// The shape of a loop's variable.
fn visited<'s>(source: &Inferred<'s>, over: Over) -> Inferred<'s> {
    match (essential(source.types), over) {
        (Types::LIST, _) | (_, Over::List) => source.element(),
        (Types::MAP, Over::Keys) if source.schema.is_some() => Inferred::of(Types::STRING),
        (Types::MAP, Over::Entries | Over::Anything) => source.value(),
        _ => Inferred::DYN,
    }
}

/// The shape of the result of a function that gives back its first argument, or a part of it.
fn through_call<'s>(function: &Function, first: &Inferred<'s>) -> Option<Inferred<'s>> {
    match function.passes? {
        Passes::Value => Some(first.clone()),
        Passes::Scalar => Some(first.clone()).filter(|first| !first.types.overlaps(Types::COLLECTION)),
        Passes::Elements if essential(first.types) == Types::LIST => {
            Some(Inferred::holding(Types::LIST, first.element()))
        }
        Passes::Content => first.content(),
        Passes::Elements | Passes::Alias => None,
    }
}

fn is_content(node: &Node<'_>) -> bool {
    matches!(node.op, Op::Call(Function { passes: Some(Passes::Content), .. }))
}

fn is_bare_literal(node: &Node<'_>) -> bool {
    matches!((node.op, &*node.args), (Op::Const(_) | Op::List | Op::Map, []))
}
