//! Follows paths through the schema, and reports the steps that it rules out.

use std::rc::Rc;

use super::Checker;
use super::inferred::Inferred;
use super::operands::essential;
use super::schema::{Field, Schema};
use crate::error::{Span, quote};
use crate::ir::{Base, Node, Op, PathOp, Step, scopes};
use crate::runtime::operators::{Lookup, lookup};
use crate::value::Types;

/// The most parts of a qualified name that is looked for in a schema.
const LONGEST_NAME: usize = 8;

impl<'s> Checker<'_, '_, 's> {
    /// The shape of `owner`, where its field `name` may be the entry `key`.
    pub(super) fn aliased(
        &mut self,
        owner: Inferred<'s>,
        span: Span,
        name: &Node<'_>,
        key: &Node<'_>,
    ) -> Option<Inferred<'s>> {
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
                for scope in scopes(if in_container { self.container } else { "" }) {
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
    pub(super) fn is_unlisted_path(&self, node: &Node<'_>) -> bool {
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

    pub(super) fn path(&mut self, path: PathOp<'_>, operand: Option<(Inferred<'s>, Span)>, span: Span) -> Inferred<'s> {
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

    pub(super) fn step(
        &mut self,
        from: &Inferred<'s>,
        step: Step<'_>,
        rule: Lookup,
        owner: Option<Span>,
    ) -> Inferred<'s> {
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

/// A local with no name in the source holds variables, as the data does.
fn is_nameless(name: Span) -> bool {
    name.start == name.end
}
