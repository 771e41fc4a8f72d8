//! Reads a subschema as a rule: follows its references, and joins the subschemas that it combines.

use std::cell::Cell;

use super::rule::{Keywords, SchemaRule};
use crate::value::Value;

/// The most subschemas that one question reads. References may form cycles, or fan out without end.
const PATIENCE: usize = 200;
const MOST_DEPTH: usize = 32;
/// The most visits for all questions of one check. After that the schema says nothing more.
const MOST_VISITS: usize = 2_000_000;

pub(super) const COMBINERS: [&str; 4] = ["$ref", "allOf", "anyOf", "oneOf"];
/// Keywords that are not followed, and may describe more of the value, at any depth.
pub(super) const NOT_FOLLOWED: [&str; 12] = [
    "$dynamicRef",
    "$recursiveRef",
    "extends",
    "if",
    "patternProperties",
    "dependentSchemas",
    "dependentRequired",
    "dependencies",
    "discriminator",
    "contains",
    "enum",
    "const",
];

/// The keywords besides `$ref` from which something is concluded.
const NARROWERS: [&str; 9] =
    ["type", "enum", "const", "properties", "additionalProperties", "items", "allOf", "anyOf", "oneOf"];

/// A whole schema.
pub(in crate::ir::check) struct Document<'s> {
    root: &'s Value,
    /// Up to draft 7 and OpenAPI 3.0, a validator passes over the keywords beside a `$ref`.
    is_old: bool,
    visits_left: Cell<usize>,
}

impl<'s> Document<'s> {
    pub(in crate::ir::check) fn new(root: &'s Value) -> Self {
        let says = |keyword, part| root.get(keyword).and_then(Value::as_str).is_some_and(|text| text.contains(part));
        let is_old = says("$schema", "/draft-0") || says("openapi", "3.0.") || says("swagger", "2.0");
        Self { root, is_old, visits_left: MOST_VISITS.into() }
    }

    /// Whether that many were left.
    pub(super) fn spend(&self, visits: usize) -> bool {
        self.visits_left.replace(self.visits_left.get().saturating_sub(visits)) >= visits
    }

    /// `node`, which lies within `outer`. With an `$id` of its own, it is what `#` means inside it.
    fn enter(&self, outer: Keywords<'s>, node: &'s Value) -> Keywords<'s> {
        let names = |keyword| node.get(keyword).and_then(Value::as_str).is_some_and(|id| !id.starts_with('#'));
        let resource = match (names("$id"), names("id")) {
            (true, _) if !self.is_old || node.get("$ref").is_none() => Some(node),
            (false, false) => outer.resource,
            // The drafts differ on these.
            _ => None,
        };
        Keywords { node, resource }
    }

    /// What a `$ref` in `from` leads to, if it is a JSON Pointer into the same resource.
    fn referent(&self, from: Keywords<'s>, reference: &Value) -> Option<Keywords<'s>> {
        let fragment = reference.as_str()?.strip_prefix('#').filter(|text| self.spend(1 + text.len() / 8))?;
        let pointer = percent_decoded(fragment)?;
        let mut tokens = pointer.split('/');
        tokens.next().filter(|anchor| anchor.is_empty())?;
        tokens.try_fold(Keywords { node: from.resource?, ..from }, |outer, token| {
            let inner = match outer.node.as_list() {
                Some(items) => items.get(token.parse::<usize>().ok()?),
                None => outer.get(&token.replace("~1", "/").replace("~0", "~")),
            };
            inner.map(|node| self.enter(outer, node))
        })
    }
}

fn percent_decoded(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}

/// Reads the subschemas for one question.
pub(super) struct SchemaReader<'s> {
    pub(super) document: &'s Document<'s>,
    patience: usize,
}

impl<'s> SchemaReader<'s> {
    pub(super) fn new(document: &'s Document<'s>) -> Self {
        Self { document, patience: PATIENCE }
    }

    pub(super) fn root(&mut self) -> SchemaRule<'s> {
        self.read(Keywords { node: self.document.root, resource: Some(self.document.root) }, 0)
    }

    /// The rule of `node`, which a keyword of `outer` holds.
    pub(super) fn inner(&mut self, outer: Keywords<'s>, node: &'s Value) -> SchemaRule<'s> {
        self.read(self.document.enter(outer, node), 0)
    }

    fn read(&mut self, keywords: Keywords<'s>, depth: usize) -> SchemaRule<'s> {
        self.patience = self.patience.saturating_sub(1);
        match keywords.node.entries() {
            _ if self.patience == 0 || depth > MOST_DEPTH || !self.document.spend(1) => return SchemaRule::Unknown,
            None if keywords.node.as_bool().is_some() => return SchemaRule::Anything,
            None => return SchemaRule::Unknown,
            Some(_) => {}
        }
        let mut rule = SchemaRule::Keywords(keywords);
        for (keyword, join) in [("allOf", all as fn(_, _) -> _), ("anyOf", SchemaRule::or), ("oneOf", SchemaRule::or)] {
            if let Some(members) = keywords.get(keyword) {
                rule = rule.and(self.combine(keywords, members, join, depth).unwrap_or(SchemaRule::Unknown));
            }
        }
        if let Some(reference) = keywords.get("$ref") {
            let referent = self.document.referent(keywords, reference);
            let beside =
                if self.document.is_old && keywords.has_any(&NARROWERS) { rule.or(SchemaRule::Anything) } else { rule };
            rule = beside.and(referent.map_or(SchemaRule::Unknown, |referent| self.read(referent, depth + 1)));
        }
        if keywords.has_any(&NOT_FOLLOWED) { rule.and(SchemaRule::Unknown) } else { rule }
    }

    fn combine(
        &mut self,
        outer: Keywords<'s>,
        members: &'s Value,
        join: fn(SchemaRule<'s>, SchemaRule<'s>) -> SchemaRule<'s>,
        depth: usize,
    ) -> Option<SchemaRule<'s>> {
        let members = members.as_list().filter(|members| members.len() < self.patience)?;
        members.iter().map(|member| self.read(self.document.enter(outer, member), depth + 1)).reduce(join)
    }
}

/// The parts of an `allOf` each describe some of an object, so none of them rules out a field by not listing it.
fn all<'s>(left: SchemaRule<'s>, right: SchemaRule<'s>) -> SchemaRule<'s> {
    left.and(right).and(SchemaRule::Open)
}
