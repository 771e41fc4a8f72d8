//! Finds at load time the faults that the data's schema, or the source alone, makes certain.

mod operands;
mod schema;

use std::rc::Rc;

use operands::{Fit, Prober, essential};
use schema::{Document, Field, Schema};

use super::{Base, Link, Node, Op, Over, Path, Slot, Step};
use crate::error::{Error, Findings, Sources, Span, error, quote};
use crate::library::rows::IS_LIST;
use crate::runtime::operators::{Binary, Lookup, Truth, arithmetic, lookup, not_a_condition};
use crate::runtime::print::no_text_form;
use crate::runtime::{Context, Function, Passes};
use crate::value::{Types, Val, Value};

/// What is known of a value.
#[derive(Clone)]
struct Shape<'s> {
    types: Types,
    schema: Option<Schema<'s>>,
    /// Of a list that the program builds.
    element: Option<Rc<Shape<'s>>>,
}

impl<'s> Shape<'s> {
    const DYN: Self = Self::of(Types::DYN);

    const fn of(types: Types) -> Self {
        Self { types, schema: None, element: None }
    }

    fn described(schema: Option<Schema<'s>>) -> Self {
        Self { types: schema.as_ref().map_or(Types::DYN, Schema::types), schema, element: None }
    }

    fn element(&self) -> Self {
        self.element
            .as_deref()
            .cloned()
            .unwrap_or_else(|| Self::described(self.schema.as_ref().and_then(Schema::items)))
    }

    fn value(&self) -> Self {
        Self::described(self.schema.as_ref().and_then(Schema::values))
    }
}

struct Checker<'c, 'a, 's> {
    data: Shape<'s>,
    container: &'c str,
    /// The value in each slot, or what was appended to it.
    locals: Vec<Option<Shape<'s>>>,
    /// Whether the source has made a uint so far. See [`Self::usual`].
    has_own_uints: bool,
    prober: Prober<'a>,
    sources: &'c Sources,
    findings: &'c mut Findings,
}

/// Reports the faults in `root`, and narrows each node's `expected` type.
pub(crate) fn check<'a>(
    root: &mut Node<'a>,
    schema: Option<&Value>,
    container: &str,
    cx: Context<'a>,
    sources: &Sources,
    findings: &mut Findings,
) {
    let document = schema.map(Document::new);
    let data = Shape { types: Types::MAP, schema: document.as_ref().map(Schema::of), element: None };
    let prober = Prober::new(cx);
    let mut checker = Checker { data, container, locals: Vec::new(), has_own_uints: false, prober, sources, findings };
    checker.visit(root);
    root.expected = checker.usual(root.expected);
}

impl<'s> Checker<'_, '_, 's> {
    /// What has been reported is `dyn` from then on, so that one mistake gives one error.
    fn report(&mut self, error: Error, span: Span) -> Shape<'s> {
        self.findings.add(error.at(span));
        Shape::DYN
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

    fn local(&mut self, slot: Slot) -> &mut Option<Shape<'s>> {
        self.locals.resize(self.locals.len().max(usize::from(slot) + 1), None);
        &mut self.locals[usize::from(slot)]
    }

    fn visit(&mut self, node: &mut Node<'_>) -> Shape<'s> {
        if self.findings.is_full() {
            return Shape::DYN;
        }
        self.has_own_uints |= node.ty == Types::UINT;
        let shape =
            self.visit_parts(node).unwrap_or_else(|| Shape::of(Node::infer(&node.op, node.args, |arg| arg.expected)));
        self.check_operands(node);
        node.expected = if shape.types == Types::NONE { node.ty } else { shape.types };
        shape
    }

    /// Visits the arguments, and gives the node's shape where more is known than inference would tell.
    fn visit_parts(&mut self, node: &mut Node<'_>) -> Option<Shape<'s>> {
        match (node.op, &mut *node.args) {
            (Op::Path(path), args) => {
                let operand = args.first_mut().map(|base| (self.visit(base), base.span));
                Some(self.path(path, operand, node.span))
            }
            (Op::Chain(links), [first, rest @ ..]) => {
                let first = (self.visit(first), first.span);
                Some(
                    links
                        .iter()
                        .zip(rest)
                        .fold(first, |left, (link, right)| (self.link(*link, left, right), link.span))
                        .0,
                )
            }
            (Op::If, [condition, _, otherwise]) if matches!(condition.op, Op::Path(path) if self.is_unlisted(path)) => {
                Some(self.visit(otherwise))
            }
            // The schema tells which of two forms the data has.
            (Op::If, [condition, then, otherwise]) if matches!(condition.op, Op::Call(test) if std::ptr::eq(test, &IS_LIST)) =>
            {
                let is_list = condition.args.iter_mut().all(|value| {
                    !matches!(value.op, Op::Path(path) if self.is_unlisted(path))
                        && essential(self.visit(value).types) == Types::LIST
                });
                Some(self.visit(if is_list { then } else { otherwise }))
            }
            // The fallback is there for a value that is absent.
            (Op::OrElse, [value, fallback]) if matches!(value.op, Op::Path(path) if self.is_unlisted(path)) => {
                Some(self.visit(fallback))
            }
            (Op::Let(slot) | Op::Bind(slot) | Op::Each(slot, _) | Op::Quantify(slot, ..), [source, body]) => {
                let shape = self.visit(source);
                *self.local(slot) = Some(match node.op {
                    Op::Each(_, over) | Op::Quantify(_, over, _) => visited(&shape, over),
                    _ => shape,
                });
                Some(self.visit(body)).filter(|_| matches!(node.op, Op::Let(_) | Op::Bind(_)))
            }
            (Op::Bound(_), [path]) => Some(self.visit(path)),
            (Op::Collect(slot, _), [body]) => {
                *self.local(slot) = None;
                self.visit(body);
                Some(Shape { element: self.local(slot).take().map(Rc::new), ..Shape::of(node.ty) })
            }
            (Op::Append(slot), [value]) => {
                let (shape, appended) = (self.visit(value), self.local(slot));
                *appended = Some(if appended.is_some() { Shape::DYN } else { shape });
                None
            }
            (Op::Call(function), [value, rest @ ..]) => {
                let first = self.visit(value);
                rest.iter_mut().for_each(|arg| _ = self.visit(arg));
                through_call(function, &first)
            }
            (_, args) => {
                args.iter_mut().for_each(|arg| _ = self.visit(arg));
                None
            }
        }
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
            (Op::Call(function), args)
                if (0..).zip(args).any(|(at, arg)| !essential(arg.expected).overlaps(function.param(at))) =>
            {
                self.report(function.mismatch(args.iter().map(|arg| self.usual(arg.expected))), node.span);
            }
            _ => {}
        }
    }

    fn link(&mut self, link: Link, (left, left_span): (Shape<'s>, Span), right: &mut Node<'_>) -> Shape<'s> {
        let (Link { operator, span }, key) = (link, right.constant());
        let (a, b) = (left.types, self.visit(right).types);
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
        match (operator, key) {
            (
                Binary::Index
                | Binary::OptionalIndex
                | Binary::HasField
                | Binary::LenientIndex
                | Binary::LenientHasField,
                Some(Val::Str(name)),
            ) => {
                let field = self.step(&left, Step { name, span: right.span }, Lookup::Strict, Some(left_span));
                if operator == Binary::Index { field } else { Shape::of(operator.result(a, b)) }
            }
            (Binary::Index, _) if essential(a) == Types::LIST => left.element(),
            (Binary::Index, _) if essential(a) == Types::MAP => left.value(),
            _ => Shape::of(operator.result(a, b)),
        }
    }

    /// Where a path starts in the data, and the steps that are left.
    fn resolve<'p>(&self, path: Path<'p>) -> (Shape<'s>, &'p [Step<'p>]) {
        if let (Base::Qualified { steps, in_container }, Some(schema)) = (path.base, &self.data.schema) {
            let names =
                path.steps.iter().take((steps as usize).min(LONGEST_NAME)).map(|step| step.name).collect::<Vec<_>>();
            for taken in (1..=names.len()).rev() {
                for scope in super::scopes(if in_container { self.container } else { "" }) {
                    let name = [scope, if scope.is_empty() { "" } else { "." }, &names[..taken].join(".")].concat();
                    if let Some(described) = schema.property(&name) {
                        return (Shape::described(Some(described)), &path.steps[taken..]);
                    }
                }
            }
        }
        (self.data.clone(), path.steps)
    }

    /// Whether the schema rules out a path that only asks if there is something.
    fn is_unlisted(&self, path: Path<'_>) -> bool {
        let (start, steps) = match path.base {
            Base::Local(slot, _) => {
                (self.locals.get(usize::from(slot)).cloned().flatten().unwrap_or(Shape::DYN), path.steps)
            }
            _ => self.resolve(path),
        };
        let step = |schema: Schema<'s>, step: &Step<'_>| match schema.field(step.name) {
            Field::Described(field) => Ok(field),
            other => Err(matches!(other, Field::Unlisted)),
        };
        path.base != Base::Operand
            && matches!(path.lookup, Lookup::Exists | Lookup::OrNull)
            && start.schema.is_some_and(|schema| steps.iter().try_fold(schema, step).err() == Some(true))
    }

    fn path(&mut self, path: Path<'_>, operand: Option<(Shape<'s>, Span)>, span: Span) -> Shape<'s> {
        let (mut shape, steps, mut owner) = match (path.base, operand) {
            _ if path.lookup == Lookup::Exists => return Shape::of(Types::BOOL),
            (_, Some((shape, span))) => (shape, path.steps, Some(span)),
            (Base::Local(slot, span), _) => {
                // A local with no name holds variables, as the data does.
                (
                    self.local(slot).clone().unwrap_or(Shape::DYN),
                    path.steps,
                    Some(span).filter(|name| name.start < name.end),
                )
            }
            _ => {
                let (shape, steps) = self.resolve(path);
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

    fn step(&mut self, from: &Shape<'s>, step: Step<'_>, rule: Lookup, owner: Option<Span>) -> Shape<'s> {
        let owner = || owner.map(|span| quote(self.sources.text_at(span).unwrap_or_default()));
        let is_index = rule == Lookup::Subscript && lookup::spelled_index(step.name).is_some();
        match from.schema.as_ref().map(|schema| (schema, schema.field(step.name))) {
            _ if is_index && essential(from.types) == Types::LIST => from.element(),
            _ if is_index && from.types.overlaps(Types::LIST.or(Types::STRING)) => Shape::DYN,
            _ if !from.types.overlaps(Types::MAP.or(Types::OPTIONAL)) && from.types != Types::NONE => {
                self.report(rule.not_a_map(&owner().unwrap_or_default(), self.usual(from.types), step.name), step.span)
            }
            Some((_, Field::Described(field))) => Shape::described(Some(field)),
            Some((schema, Field::Unlisted)) => {
                let help = lookup::alternatives(step.name, || schema.field_names());
                self.report(lookup::no_entry(owner().as_deref(), step.name).with_optional_help(help), step.span)
            }
            _ => Shape::DYN,
        }
    }
}

/// The most parts of a qualified name that is looked for in a schema.
const LONGEST_NAME: usize = 8;

/// The shape of a loop's variable.
fn visited<'s>(source: &Shape<'s>, over: Over) -> Shape<'s> {
    match (essential(source.types), over) {
        (Types::LIST, _) | (_, Over::List) => source.element(),
        (Types::MAP, Over::Keys) if source.schema.is_some() => Shape::of(Types::STRING),
        (Types::MAP, Over::Entries | Over::Anything) => source.value(),
        _ => Shape::DYN,
    }
}

/// The shape of the result of a function that gives back its first argument, or a part of it.
fn through_call<'s>(function: &Function, first: &Shape<'s>) -> Option<Shape<'s>> {
    match function.passes? {
        Passes::Value => Some(first.clone()),
        Passes::Scalar => Some(first.clone()).filter(|first| !first.types.overlaps(Types::COLLECTION)),
        Passes::Elements if essential(first.types) == Types::LIST => {
            Some(Shape { element: Some(Rc::new(first.element())), ..Shape::of(Types::LIST) })
        }
        Passes::Elements | Passes::Alias => None,
    }
}
