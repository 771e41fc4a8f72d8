//! Finds at load time the faults that the data's schema, or the source alone, makes certain.

mod inferred;
mod inquiry;
mod operands;
mod paths;
mod schema;

use std::rc::Rc;

use inferred::{Inferred, through_call, visited};
pub(crate) use inquiry::Inquiry;
use operands::{Fit, Prober, essential};
use schema::{Document, Schema};

use super::{Link, LoopInfo, Node, Op, Over, PathOp, Slot, Step};
use crate::error::{Error, Findings, Sources, Span, error};
use crate::library::rows::IS_LIST;
use crate::runtime::operators::{Binary, Lookup, Truth, arithmetic, not_a_condition};
use crate::runtime::print::no_text_form;
use crate::runtime::{Context, Function, Passes};
use crate::value::{Types, Val, Value};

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
}

fn is_list_test(node: &Node<'_>) -> bool {
    matches!(node.op, Op::Call(function) if std::ptr::eq(function, &IS_LIST))
}

fn is_content(node: &Node<'_>) -> bool {
    matches!(node.op, Op::Call(Function { passes: Some(Passes::Content), .. }))
}

fn is_bare_literal(node: &Node<'_>) -> bool {
    matches!((node.op, &*node.args), (Op::Const(_) | Op::List | Op::Map, []))
}
