//! What a path may read where it stands in a policy, and what the schemas say of it.

use ahash::AHashSet;

use super::path::AgentPath;
use crate::dialect::Lowering;
use crate::dialect::lowering::Text;
use crate::error::{Result, error, list_of, quote};
use crate::ir::Step;
use crate::value::{AsVal, Map, Val};

pub(super) struct AgentScope<'s, 'a> {
    pub(super) is_batch: bool,
    /// `None` for a path on its own, which may read anything.
    pub(super) agents: Option<&'s Agents<'a>>,
}

/// The agents of a definition.
#[derive(Default)]
pub(super) struct Agents<'a> {
    /// In the order of `local_agents`.
    pub(super) aliases: Vec<&'a str>,
    pub(super) declared: AHashSet<&'a str>,
    /// Those that have run by this point of the policy.
    pub(super) readable: AHashSet<&'a str>,
    pub(super) parent_input: Option<Val<'a>>,
}

impl<'a> Agents<'a> {
    /// `other` is a word that may stand in the same place, and so may be suggested.
    pub(super) fn check_declared(&self, cx: &mut Lowering<'a>, alias: Text<'a>, other: Option<&'a str>) -> Result<()> {
        if self.declared.contains(alias.text) {
            return Ok(());
        }
        let aliases = || self.aliases.iter().copied();
        let listed =
            || (!self.aliases.is_empty()).then(|| format!("the local agents are {}", list_of(aliases())).into());
        let help = cx.suggest(alias.text, aliases().chain(other)).or_else(listed);
        Err(error!(Config, "{} is not in `local_agents`", quote(alias.text)).with_optional_help(help).at(alias.span))
    }
}

impl<'a> AgentScope<'_, 'a> {
    pub(super) fn free(is_batch: bool) -> Self {
        Self { is_batch, agents: None }
    }

    pub(super) fn check(&self, cx: &mut Lowering<'a>, path: AgentPath<'a>) -> Result<()> {
        let (Some(agents), [source, direction, fields @ ..]) = (self.agents, path.steps) else { return Ok(()) };
        let schema = match (source.name, direction.name) {
            ("parent", "input") => agents.parent_input,
            ("parent", _) => {
                let error =
                    error!(Config, "`parent.output` cannot be read: it does not exist until the policy has run");
                return Err(error.at(source.span.to(direction.span)));
            }
            (alias, direction) => {
                agents.check_declared(cx, path.text.piece(source.span), Some("parent"))?;
                if !agents.readable.contains(alias) {
                    let help = "only the earlier steps of a sequential or loop policy can be read";
                    return Err(error!(Config, "{} has not run at this point", quote(alias))
                        .with_help(help)
                        .at(source.span));
                }
                cx.settings.agent_schemas.as_ref().and_then(|schemas| schemas.as_val().field(alias)?.field(direction))
            }
        };
        let schema = schema.and_then(|schema| follow(cx, path, schema, fields));
        if let (Some(schema), Some((each, rest))) = (schema, path.after_each) {
            if is_other_than(schema, "array") {
                return Err(
                    error!(Type, "{} uses `.[]` on something that is not an array", quote(path.text.text)).at(each)
                );
            }
            schema.field("items").and_then(|items| follow(cx, path, items, rest));
        }
        Ok(())
    }
}

/// Whether `schema` has a `type` that does not allow `name`.
fn is_other_than(schema: Val<'_>, name: &str) -> bool {
    let mut names = type_names(schema).peekable();
    names.peek().is_some() && names.all(|allowed| allowed != name)
}

/// The name, or the list of names, under `type`.
pub(super) fn type_names(schema: Val<'_>) -> impl Iterator<Item = &str> {
    let given = schema.field("type").unwrap_or(Val::Null);
    let listed = given.as_list().into_iter().flat_map(|names| names.iter()).take(16);
    listed.chain([given]).filter_map(|name| name.as_str())
}

/// The schema that `steps` lead to. Warns if the schema rules them out, and is silent if it says no more.
fn follow<'a>(cx: &mut Lowering<'a>, path: AgentPath<'a>, mut schema: Val<'a>, steps: &[Step<'a>]) -> Option<Val<'a>> {
    for Step { name, span } in steps {
        let properties = schema.field("properties").and_then(|properties| properties.as_map());
        let (reason, help) = match properties.map(|properties| properties.field(name)) {
            _ if is_other_than(schema, "object") => ("is asked of something that is not an object", None),
            Some(None) => ("is not in the schema", cx.suggest(name, properties.into_iter().flat_map(Map::names))),
            described => {
                schema = described??;
                continue;
            }
        };
        // The whole path is quoted, unless it is absurdly long.
        let whole = &path.text.text[..path.text.text.floor_char_boundary(500)];
        cx.warn(error!(Missing, "in `{whole}`, {} {reason}", quote(name)).with_optional_help(help), *span);
        return None;
    }
    Some(schema)
}
