//! The load-time rules of a definition's execution policy.

use super::scope::{AgentScope, Agents};
use super::{approval, condition, mapping};
use crate::dialect::Lowering;
use crate::error::{Result, did_you_mean, error, list_of, quote};
use crate::value::{Map, Val};

/// The kind of an Agent Format execution policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PolicyKind {
    /// `agf.sequential`: the steps run in order.
    Sequential,
    /// `agf.parallel`: the agents run at once.
    Parallel,
    /// `agf.loop`: the steps repeat until the exit condition holds.
    Loop,
    /// `agf.batch`: one agent runs for each element of an array.
    Batch,
    /// `agf.conditional`: the first route whose condition holds is taken.
    Conditional,
    /// `agf.react`, which has no expressions.
    React,
    /// A vendor's own policy, such as `x-acme.vote`. It is not examined.
    Custom,
}

const STANDARD: [(&str, PolicyKind); 6] = [
    ("agf.sequential", PolicyKind::Sequential),
    ("agf.parallel", PolicyKind::Parallel),
    ("agf.loop", PolicyKind::Loop),
    ("agf.batch", PolicyKind::Batch),
    ("agf.conditional", PolicyKind::Conditional),
    ("agf.react", PolicyKind::React),
];
const STRATEGIES: [&str; 3] = ["last", "first", "merge"];

impl PolicyKind {
    pub(crate) fn from_id(id: &str) -> Self {
        STANDARD.iter().find(|(known, _)| *known == id).map_or(Self::Custom, |(_, kind)| *kind)
    }

    /// The key of the list of steps in `config`. A batch policy's `config` is itself its one step.
    pub(crate) fn list_key(self) -> Option<&'static str> {
        match self {
            Self::Sequential | Self::Loop => Some("steps"),
            Self::Parallel => Some("agents"),
            Self::Conditional => Some("routes"),
            Self::Batch | Self::React | Self::Custom => None,
        }
    }
}

/// Checks the entry `key` of `map`, if it is there.
pub(super) fn optional<'a, T>(
    cx: &mut Lowering<'a>,
    map: Map<'a>,
    key: &str,
    check: impl FnOnce(&mut Lowering<'a>, Val<'a>) -> Result<T>,
) -> Option<T> {
    map.field(key).and_then(|value| cx.in_key(key, |cx| check(cx, value)))
}

/// Checks the entry `key` of `map`, which must be there.
fn required<'a, T>(
    cx: &mut Lowering<'a>,
    map: Map<'a>,
    key: &str,
    check: impl FnOnce(&mut Lowering<'a>, Val<'a>) -> Result<T>,
) -> Option<T> {
    if map.field(key).is_none() {
        let misspelled = map.names().take(100).find(|name| did_you_mean(name, [key]).is_some());
        let help = misspelled.map(|name| format!("is {} a misspelling of it?", quote(name)).into());
        let error = error!(Config, "`{key}` is missing").with_optional_help(help).at(cx.here());
        cx.findings.add(error);
    }
    optional(cx, map, key, check)
}

pub(super) fn validate<'a>(cx: &mut Lowering<'a>, definition: Val<'a>) -> Result<()> {
    let top = cx.expect_map(definition)?;
    let parent_input = top.field("interface").and_then(|interface| interface.field("input"));
    let mut agents = Agents { parent_input, ..Agents::default() };
    optional(cx, top, "action_space", |cx, space| {
        let space = cx.expect_map(space)?;
        if cx.is_linting {
            approval::check(cx, space);
        }
        Ok(optional(cx, space, "local_agents", |cx, list| declare(cx, list, &mut agents)))
    });
    required(cx, top, "execution_policy", |cx, policy| {
        let policy = cx.expect_map(policy)?;
        if let Some(kind) =
            required(cx, policy, "id", kind).filter(|kind| !matches!(kind, PolicyKind::React | PolicyKind::Custom))
        {
            required(cx, policy, "config", |cx, value| {
                cx.expect_map(value).map(|value| config(cx, value, kind, &mut agents))
            });
        }
        Ok(())
    });
    Ok(())
}

fn declare<'a>(cx: &mut Lowering<'a>, list: Val<'a>, agents: &mut Agents<'a>) -> Result<()> {
    let mut add = |cx: &mut Lowering<'a>, alias: Val<'a>| {
        let alias = cx.expect_text(alias)?;
        agents.aliases.push(alias.text);
        let is_new = agents.declared.insert(alias.text);
        if is_new {
            Ok(())
        } else {
            Err(error!(Config, "the alias {} is used twice", quote(alias.text)).at(alias.span))
        }
    };
    for (index, agent) in cx.expect_list(list)?.iter().enumerate() {
        cx.in_element(index, |cx| cx.expect_map(agent).map(|agent| required(cx, agent, "alias", &mut add)));
    }
    Ok(())
}

fn kind<'a>(cx: &mut Lowering<'a>, id: Val<'a>) -> Result<PolicyKind> {
    let id = cx.expect_text(id)?;
    let kind = PolicyKind::from_id(id.text);
    if kind == PolicyKind::Custom && (id.text.is_empty() || id.text.starts_with("agf.")) {
        let ids = STANDARD.map(|(id, _)| id);
        let help =
            cx.suggest(id.text, ids).unwrap_or_else(|| format!("the policies are {}", list_of(ids.into_iter())).into());
        return Err(error!(Config, "unknown policy {}", quote(id.text)).with_advice(help).at(id.span));
    }
    Ok(kind)
}

fn alias<'a>(cx: &mut Lowering<'a>, value: Val<'a>, agents: &Agents<'a>) -> Result<()> {
    cx.expect_text(value).and_then(|alias| agents.check_declared(cx, alias, None))
}

fn config<'a>(cx: &mut Lowering<'a>, config: Map<'a>, kind: PolicyKind, agents: &mut Agents<'a>) {
    let Some(key) = kind.list_key() else { return step(cx, config, kind, agents) };
    required(cx, config, key, |cx, list| {
        let steps = cx.expect_list(list)?;
        for (index, each) in steps.iter().enumerate() {
            cx.in_element(index, |cx| cx.expect_map(each).map(|each| step(cx, each, kind, agents)));
        }
        if steps.len() == 0 { Err(error!(Config, "`{key}` cannot be empty").at(cx.here())) } else { Ok(()) }
    });
    if kind == PolicyKind::Loop {
        optional(cx, config, "exit_condition", |cx, value| {
            condition::lower(cx, value, &AgentScope { is_batch: false, agents: Some(agents) })
        });
    }
    if kind == PolicyKind::Conditional {
        optional(cx, config, "default_agent", |cx, value| alias(cx, value, agents));
    } else {
        optional(cx, config, "output_from", |cx, value| output_from(cx, value, agents));
    }
}

fn step<'a>(cx: &mut Lowering<'a>, step: Map<'a>, kind: PolicyKind, agents: &mut Agents<'a>) {
    required(cx, step, "agent", |cx, value| alias(cx, value, agents));
    let scope = AgentScope { is_batch: kind == PolicyKind::Batch, agents: Some(agents) };
    if kind == PolicyKind::Conditional {
        required(cx, step, "when", |cx, value| condition::lower(cx, value, &scope));
    }
    let check = |cx: &mut Lowering<'a>, value| mapping::lower(cx, value, None, &scope);
    if scope.is_batch {
        required(cx, step, "input_mapping", check)
    } else {
        optional(cx, step, "input_mapping", check)
    };
    if matches!(kind, PolicyKind::Sequential | PolicyKind::Loop) {
        agents.readable.extend(step.field("agent").and_then(|alias| alias.as_str()));
    }
}

fn output_from<'a>(cx: &mut Lowering<'a>, value: Val<'a>, agents: &Agents<'a>) -> Result<()> {
    let is_strategy = |value: Val<'_>| value.as_str().is_some_and(|name| STRATEGIES.contains(&name));
    let Some(choice) = value.as_map() else {
        return if is_strategy(value) { Ok(()) } else { alias(cx, value, agents) };
    };
    optional(cx, choice, "agent", |cx, value| alias(cx, value, agents));
    optional(cx, choice, "strategy", |cx, value| {
        if is_strategy(value) { Ok(()) } else { Err(cx.misshapen(value, "`last`, `first` or `merge`")) }
    });
    match ["agent", "strategy", "custom_transform"].iter().filter(|key| choice.field(key).is_some()).count() {
        1 => Ok(()),
        _ => Err(error!(Config, "`output_from` takes exactly one of `agent`, `strategy` and `custom_transform`")
            .at(cx.here())),
    }
}
