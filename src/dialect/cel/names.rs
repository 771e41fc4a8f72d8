//! Lowers names and the fields that are selected from them.

use super::ast::{Expr, Kind};
use super::{Binding, Lowerer};
use crate::error::{Result, Span};
use crate::ir::{Base, LoopInfo, Node, Op, Step, scopes};
use crate::runtime::operators::{Binary, Lookup};
use crate::value::{Type, Val, Value};

/// The most parts of a dotted name that is looked for among declared variables.
const LONGEST_DECLARED_NAME: usize = 16;

impl<'a> Lowerer<'_, 'a> {
    fn field(&self, span: Span) -> Step<'a> {
        Step { name: self.source.at(span).trim_matches('`'), span }
    }

    /// `operator` on `of` and the name of `field`.
    pub(super) fn with_field(
        &mut self,
        operator: Binary,
        of: &'a Expr<'a>,
        field: Span,
        span: Span,
    ) -> Result<Node<'a>> {
        self.cx.enter(span)?;
        Ok(self.cx.build.binary(
            operator,
            [self.lower(of)?, Node::literal(Val::Str(self.field(field).name), field)],
            span,
        ))
    }

    /// A name, or anything else, and the run of fields after it.
    pub(super) fn path(&mut self, expr: &'a Expr<'a>) -> Result<Node<'a>> {
        let (mut steps, mut base) = (self.cx.build.vec(2), expr);
        while let Kind::Select { of, field, is_optional: false } = base.kind {
            steps.push(self.field(field));
            base = of;
        }
        if let Kind::Name { name, .. } = base.kind {
            steps.push(self.field(name));
        }
        steps.reverse();
        match (base.kind, steps.into_bump_slice()) {
            (Kind::Name { is_rooted, .. }, steps @ [first, fields @ ..]) => {
                let local = self.scope.iter().rfind(|(name, _)| *name == first.name && !is_rooted);
                Ok(match local {
                    Some(&(_, binding)) => self.local(binding, first.span, fields, expr.span),
                    None => self.variable(steps, is_rooted, expr.span),
                })
            }
            (_, steps) => Ok(self.cx.build.select(self.lower(base)?, steps, Lookup::Strict, expr.span)),
        }
    }

    fn local(&self, binding: Binding, name: Span, fields: &'a [Step<'a>], span: Span) -> Node<'a> {
        match binding {
            Binding::Slot(slot) => Node::path(Base::Local(slot, name), fields, Lookup::Strict, span),
            Binding::Bound(slot) => {
                self.cx.build.wrap(Op::Bound(slot), self.local(Binding::Slot(slot), name, fields, span))
            }
            Binding::LoopKey(slot) => {
                self.cx.build.select(Node::leaf(Op::LoopInfo(slot, LoopInfo::Key), name), fields, Lookup::Strict, span)
            }
        }
    }

    fn variable(&mut self, steps: &'a [Step<'a>], is_rooted: bool, span: Span) -> Node<'a> {
        if let Some(declared) = self.flavour.declared {
            return self.declared_variable(declared, steps, span);
        }
        let in_container = self.flavour.has_container && !is_rooted;
        let base = if in_container || steps.len() > 1 {
            Base::Qualified { steps: steps.len() as u32, in_container }
        } else {
            Base::Data
        };
        let read = |lookup| Node::path(base, steps, lookup, span);
        // Data often has a key `type` or `list`, and then that is what the author means.
        match type_named(steps, if in_container { self.cx.settings.container() } else { "" }) {
            Some(ty) => self.cx.build.node(
                Op::If,
                [read(Lookup::Exists), read(Lookup::Strict), Node::literal(Val::Type(ty), span)],
                span,
            ),
            None => read(Lookup::Strict),
        }
    }

    /// With declared variables, the longest name that is one is known ahead.
    fn declared_variable(&mut self, declared: &Value, steps: &'a [Step<'a>], span: Span) -> Node<'a> {
        let (build, mut name, mut longest) = (self.cx.build, String::new(), None);
        for (at, step) in steps.iter().enumerate().take(LONGEST_DECLARED_NAME) {
            name.extend([if at == 0 { "" } else { "." }, step.name]);
            if declared.get(&name).is_some() {
                longest = Some((at, name.len()));
            }
        }
        if let Some((last, length)) = longest {
            let steps = build.arena.alloc_slice_copy(&steps[last..]);
            steps[0] = Step { name: build.arena.alloc_str(&name[..length]), span: span.to(steps[0].span) };
            return Node::path(Base::Data, steps, Lookup::Strict, span);
        }
        if let Some(ty) = type_named(steps, "") {
            return Node::literal(Val::Type(ty), span);
        }
        let error = self.cx.undeclared(declared, steps[0].name).at(steps[0].span);
        self.cx.findings.add(error);
        Node::unknown(span)
    }
}

fn type_named(steps: &[Step<'_>], container: &str) -> Option<Type> {
    const PACKAGE: &str = "google.protobuf";
    let in_package = |name: &str| Type::from_cel_name(&[PACKAGE, name].join("."));
    let is_within = |package: &str| scopes(container).any(|scope| scope == package);
    match steps {
        [only]
            if is_within(PACKAGE)
                && let Some(ty) = in_package(only.name) =>
        {
            Some(ty)
        }
        [only] => Type::from_cel_name(only.name).filter(|ty| !matches!(ty, Type::Decimal | Type::Opaque)),
        [Step { name: "protobuf", .. }, last] if is_within("google") => in_package(last.name),
        [Step { name: "google", .. }, Step { name: "protobuf", .. }, last] => in_package(last.name),
        _ => None,
    }
}
