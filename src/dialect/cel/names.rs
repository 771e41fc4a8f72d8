//! Lowers names and the fields that are selected from them.

use super::ast::{CelExpr, CelKind};
use super::{Binding, CelLowerer};
use crate::dialect::kubernetes::fields;
use crate::error::{Result, Span};
use crate::ir::{Base, LoopInfo, Node, Op, Step, scopes};
use crate::library::kubernetes::objects::WITH_ALIAS;
use crate::library::standard::optionals;
use crate::runtime::operators::{Binary, Lookup};
use crate::value::{Type, Val, Value};

/// The most parts of a dotted name that is looked for among declared variables.
const LONGEST_DECLARED_NAME: usize = 16;

impl<'a> CelLowerer<'_, 'a> {
    fn field(&self, span: Span) -> Step<'a> {
        Step { name: self.source.at(span).trim_matches('`'), span }
    }

    /// `operator` on `of` and the name of `field`.
    pub(super) fn with_field(
        &mut self,
        operator: Binary,
        of: &'a CelExpr<'a>,
        field: Span,
        span: Span,
    ) -> Result<Node<'a>> {
        self.cx.enter(span)?;
        let of = self.lower(of).map(|of| self.with_alias(of, self.field(field)))?;
        Ok(self.cx.build.binary(operator, [of, self.field_name(field)], span))
    }

    pub(super) fn field_name(&self, field: Span) -> Node<'a> {
        Node::literal(Val::Str(self.field(field).name), field)
    }

    /// `of`, made ready for reading `field` if that has escapes.
    fn with_alias(&self, of: Node<'a>, field: Step<'a>) -> Node<'a> {
        let Some(key) = self.flavour.is_kubernetes.then(|| fields::unescaped(field.name)).flatten() else { return of };
        let (build, span) = (self.cx.build, of.span);
        let [name, key] =
            [field.name, build.arena.alloc_str(&key)].map(|text| Node::literal(Val::Str(text), field.span));
        build.node(Op::Call(&WITH_ALIAS), [of, name, key], span)
    }

    /// A name, or anything else, and the run of fields after it.
    pub(super) fn path(&mut self, expr: &'a CelExpr<'a>) -> Result<Node<'a>> {
        let usual_steps = if matches!(expr.kind, CelKind::Name { .. }) { 1 } else { 4 };
        let (mut steps, mut base) = (self.cx.build.vec(usual_steps), expr);
        while let CelKind::Select { of, field, is_optional: false } = base.kind {
            let step = self.field(field);
            steps.push(step);
            base = of;
            if self.flavour.is_kubernetes && fields::unescaped(step.name).is_some() {
                self.cx.enter(field)?;
                steps.reverse();
                let of = self.lower(of).map(|of| self.with_alias(of, step))?;
                return Ok(self.cx.build.select(of, steps.into_bump_slice(), Lookup::Strict, expr.span));
            }
        }
        if let CelKind::Name { name, .. } = base.kind {
            steps.push(self.field(name));
        }
        steps.reverse();
        match (base.kind, steps.into_bump_slice()) {
            (CelKind::Name { is_rooted, .. }, steps @ [first, fields @ ..]) => {
                Ok(match self.binding_of(first.name).filter(|_| !is_rooted) {
                    Some(binding) => self.local(binding, first.span, fields, expr.span),
                    None => self.variable(steps, is_rooted, expr.span),
                })
            }
            (_, steps) => Ok(self.cx.build.select(self.lower(base)?, steps, Lookup::Strict, expr.span)),
        }
    }

    pub(super) fn binding_of(&self, name: &str) -> Option<Binding> {
        self.scope.iter().rfind(|(bound, _)| *bound == name).map(|(_, binding)| *binding)
    }

    /// The variable `name` as an optional, which is empty if there is none.
    pub(super) fn variable_if_any(&mut self, name: &'a CelExpr<'a>) -> Result<Node<'a>> {
        let (build, step, none) = (self.cx.build, self.field(name.span), Node::literal(Val::NONE, name.span));
        let is_known = match (self.binding_of(step.name), self.flavour.declared) {
            (None, Some(declared)) if declared.get(step.name).is_none() => return Ok(none),
            (local, declared) => local.is_some() || declared.is_some(),
        };
        let some = build.wrap(Op::Call(optionals::OF), self.lower(name)?);
        let exists = self.read(build.arena.alloc([step]), false, Lookup::Exists, name.span);
        Ok(if is_known { some } else { build.node(Op::If, [exists, some, none], name.span) })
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
        let (build, read) = (self.cx.build, |steps, lookup| self.read(steps, is_rooted, lookup, span));
        let if_exists = |start, otherwise| {
            build.node(Op::If, [read(start, Lookup::Exists), read(steps, Lookup::Strict), otherwise], span)
        };
        let container = if self.flavour.has_container && !is_rooted { self.cx.settings.container() } else { "" };
        // Data often has a key `type`, `list` or `net`, and then that is what the author means.
        match (type_named(steps, container), self.opaque_type(steps)) {
            (Some(ty), _) => if_exists(steps, Node::literal(Val::Type(ty), span)),
            (_, Some(ty)) => if_exists(steps, if_exists(&steps[..1], Node::literal(ty, span))),
            _ => read(steps, Lookup::Strict),
        }
    }

    fn read(&self, steps: &'a [Step<'a>], is_rooted: bool, lookup: Lookup, span: Span) -> Node<'a> {
        let in_container = self.flavour.has_container && !is_rooted;
        let base = if in_container || steps.len() > 1 {
            Base::Qualified { steps: steps.len() as u32, in_container }
        } else {
            Base::Data
        };
        Node::path(base, steps, lookup, span)
    }

    fn opaque_type(&self, steps: &[Step<'_>]) -> Option<Val<'a>> {
        let [package @ Step { name: "net" | "kubernetes", .. }, name] = steps else { return None };
        self.flavour.library.type_named(package.name, name.name).map(Val::TypeName)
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
        if let Some(ty) = type_named(steps, "").map(Val::Type).or_else(|| self.opaque_type(steps)) {
            return Node::literal(ty, span);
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
