//! Lowers the expression in a tag.

use super::HtxLowerer;
use super::ast::{HtxExpr, HtxKind};
use super::scope::{HtxScope, Position, ROWLESS_HELP};
use crate::error::{Result, Span, error, quote};
use crate::ir::{Base, Faults, Node, Op};
use crate::library::{guards, index, template};
use crate::runtime::operators::{Binary, Comparison, Lookup, Rule, Truth};
use crate::runtime::{Body, Function};
use crate::value::{Types, Val};

impl<'a> HtxLowerer<'_, 'a> {
    pub(super) fn truth(&self, value: Node<'a>) -> Node<'a> {
        self.cx.build.wrap(Op::Truth(Truth::NonEmptyText), value)
    }

    fn condition(&mut self, expr: &'a HtxExpr<'a>) -> Result<Node<'a>> {
        self.expression(expr).map(|value| self.truth(value))
    }

    pub(super) fn expression(&mut self, expr: &'a HtxExpr<'a>) -> Result<Node<'a>> {
        let (build, span, outer) = (self.cx.build, expr.span, self.cx.nesting);
        self.cx.check_size(span)?;
        match expr.kind {
            HtxKind::Literal
            | HtxKind::Path(_)
            | HtxKind::Group(HtxExpr { kind: HtxKind::Logic(..) | HtxKind::Compare { .. }, .. }) => {}
            _ => self.cx.enter(span)?,
        }
        let node = match expr.kind {
            HtxKind::Literal => self.literal(span),
            HtxKind::Path(names) => self.path(names, span),
            HtxKind::Call { name, args } => self.call(name, args, span),
            HtxKind::Group(inner) => self.expression(inner),
            HtxKind::Not(operand) => self.condition(operand).map(|operand| build.node(Op::Not, [operand], span)),
            HtxKind::Compare { relation, left, right } => {
                let operator = Binary::Compare(Comparison { relation, rule: Rule::AsText });
                Ok(build.binary(operator, [self.expression(left)?, self.expression(right)?], span))
            }
            HtxKind::Logic(quantifier, operands) => build.try_nary(
                Op::Logic(quantifier, Faults::Stop),
                operands.iter().map(|operand| self.condition(operand)),
                span,
            ),
        };
        self.cx.nesting = outer;
        node.map(Node::written)
    }

    fn literal(&self, span: Span) -> Result<Node<'a>> {
        let value = match self.template.at(span) {
            "true" => Val::Bool(true),
            "false" => Val::Bool(false),
            // The stand-in for a tag with an error.
            "" => return Ok(Node::unknown(span)),
            "null" => Val::Null,
            quoted if quoted.starts_with('"') => Val::Str(self.unescaped(&quoted[1..quoted.len() - 1])),
            negative if negative.starts_with('-') && self.cx.settings.upstream => {
                return Err(error!(Syntax, "with `upstream` there are no negative numbers")
                    .with_help("write it as text: `\"-5\"`")
                    .at(span));
            }
            number => Val::Double(number.parse().unwrap_or(f64::NAN)),
        };
        Ok(Node::literal(value, span))
    }

    /// A backslash gives the next character itself.
    fn unescaped(&self, text: &'a str) -> &'a str {
        if !text.contains('\\') {
            return text;
        }
        let mut chars = text.chars();
        let plain = std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) }));
        bumpalo::collections::String::from_iter_in(plain, self.cx.build.arena).into_bump_str()
    }

    fn path(&mut self, names: &[Span], span: Span) -> Result<Node<'a>> {
        if let (true, Some(third)) = (self.cx.settings.upstream, names.get(2)) {
            return Err(error!(Syntax, "with `upstream` a path has only one property, as in `a.b`").at(*third));
        }
        let steps =
            &*self.cx.build.arena.alloc_slice_fill_iter(names.iter().map(|name| self.template.piece(*name).step()));
        let (first, fields) = (steps[0], &steps[1..]);
        Ok(match self.loops.iter().rfind(|(variable, _)| first.name == *variable || first.name == "loop") {
            Some(&(_, slot)) if first.name == "loop" => {
                Position { slot, list: None }.read(self.cx.build, fields, Lookup::OrNull, span)
            }
            Some(&(_, slot)) => Node::path(Base::Local(slot, first.span), fields, Lookup::OrNull, span),
            None if matches!(self.scope, HtxScope::Rowless) => {
                let warning = error!(Missing, "{} is always null here, where there is no row", quote(first.name));
                self.cx.warn(warning.with_help(ROWLESS_HELP), first.span);
                Node::literal(Val::Null, span)
            }
            None => self.scope.read(self.cx.build, steps, Lookup::OrNull, span),
        })
    }

    /// The function for a call with `count` arguments, or else one of that name that takes another number.
    fn function(&mut self, name: Span, count: usize) -> Result<&'a Function> {
        let host = self.cx.host_functions;
        let text = self.template.at(name);
        let own = host.plain.iter().find(|function| function.name == text);
        let named = match own.or_else(|| index::TEMPLATE.ending_in(text).first().copied()) {
            Some(Function { body: Body::Pure(_), .. }) if text == "empty" && self.cx.settings.upstream => {
                Some(&template::EMPTY_OR_FALSE_TEXT)
            }
            named => named,
        };
        (self.cx.with_overloads(text, count, named.filter(|function| function.takes(count))))
            .or(named)
            .or_else(|| host.overloads().find(|function| function.name == text))
            .ok_or_else(|| {
                let built_in = index::TEMPLATE.all().map(|function| -> &'a _ { function });
                let known = host.plain.iter().chain(built_in).chain(host.overloads()).map(|function| &*function.name);
                self.cx.unknown_function(text, known).at(name)
            })
    }

    fn call(&mut self, name: Span, args: &'a [&'a HtxExpr<'a>], span: Span) -> Result<Node<'a>> {
        self.cx.enter_arguments(span)?;
        let (build, upstream, function) = (self.cx.build, self.cx.settings.upstream, self.function(name, args.len())?);
        let used = if upstream { args.len().min(function.arity.1) } else { args.len() };
        if !function.takes(used) {
            return Err(function.wrong_count(args.len(), false).at(span));
        }
        let (mut operands, (args, surplus)) = (build.vec(used), args.split_at(used));
        for (at, arg) in args.iter().enumerate() {
            let operand = self.expression(arg)?;
            let refuses_null = upstream && operand.ty.overlaps(Types::NULL) && !original_takes_null(function, at);
            let name = Node::literal(Val::Str(&function.name), name);
            operands.push(if refuses_null {
                build.node(Op::Call(&guards::NOT_NULL_ARGUMENT), [operand, name], arg.span)
            } else {
                operand
            });
        }
        let call = build.call(function, operands, span);
        if surplus.is_empty() {
            return Ok(call);
        }
        // They are not passed, but they are evaluated, and may fail.
        let surplus = build.try_nary(Op::List, surplus.iter().map(|arg| self.expression(arg)), span)?;
        Ok(build.node(Op::Let(self.cx.slots(1)), [surplus, call], span))
    }
}

fn original_takes_null(function: &Function, at: usize) -> bool {
    function.param(at) == Types::DYN || matches!(function.body, Body::Host(_)) || (&*function.name, at) == ("slice", 2)
}
