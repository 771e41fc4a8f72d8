//! A validated Agent Format policy, with its parts compiled.

use super::compile::{Goal, Job};
use super::{Engine, Source};
use crate::dialect::agent::policy::PolicyKind;
use crate::dialect::{Dialect, Options};
use crate::error::{Error, Result, SourcePlace};
use crate::program::Program;
use crate::value::Val;

/// The execution policy of a valid Agent Format definition; see [`Engine::agent_policy`].
///
/// Its programs take data of the form `{"parent": {"input": ...}, "alias": {"input": ..., "output": ...}}`.
///
/// ```
/// use polyexpr::{Engine, Options};
/// use serde_json::json;
///
/// let definition = json!({
///     "action_space": {"local_agents": [{"alias": "on_call"}]},
///     "execution_policy": {"id": "agf.conditional", "config": {"routes": [{
///         "agent": "on_call",
///         "when": {"args_match": {"parent.input.severity": {"gte": 4}}},
///     }]}},
/// });
/// let policy = Engine::new().agent_policy(&definition, &Options::new())?;
/// let when = policy.steps()[0].condition().expect("a route has a condition");
/// assert!(when.test(&json!({"parent": {"input": {"severity": 5}}}))?);
/// # Ok::<(), polyexpr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AgentPolicy {
    kind: PolicyKind,
    steps: Vec<PolicyStep>,
    exit_condition: Option<Program>,
    default_agent: Option<String>,
    warnings: Vec<Error>,
}

/// One step, parallel agent or route of an [`AgentPolicy`], or the agent of a batch.
#[derive(Clone, Debug)]
pub struct PolicyStep {
    agent: String,
    mapping: Option<Program>,
    condition: Option<Program>,
}

/// A part of the definition, and where it is.
struct PolicyPart<'d>(Val<'d>, SourcePlace);

impl PolicyPart<'_> {
    fn get(&self, key: &str) -> Option<Self> {
        Some(Self(self.0.field(key)?, self.1.key(key)))
    }

    fn text(&self, key: &str) -> Option<String> {
        self.0.field(key)?.as_str().map(Into::into)
    }

    fn compile(&self, key: &str, engine: &Engine, dialect: Dialect, options: &Options) -> Result<Option<Program>> {
        let Some(Self(source, place)) = self.get(key) else { return Ok(None) };
        let mut job = Job::new(engine, dialect, source, options);
        job.place = place;
        job.program(Goal::Run).map(Some)
    }
}

impl AgentPolicy {
    pub(super) fn new(engine: &Engine, definition: Source<'_>, options: &Options) -> Result<Self> {
        let warnings = engine.compile_with(Dialect::AgentPolicy, definition, options)?.warnings().to_vec();
        let policy = PolicyPart(definition.as_val(), SourcePlace::default()).get("execution_policy");
        let kind = PolicyKind::from_id(&policy.as_ref().and_then(|policy| policy.text("id")).unwrap_or_default());
        let mut this = Self { kind, steps: Vec::new(), exit_condition: None, default_agent: None, warnings };
        let Some(config) = policy.and_then(|policy| policy.get("config")) else { return Ok(this) };

        if let Some(PolicyPart(list, place)) = kind.list_key().and_then(|key| config.get(key)) {
            let steps = list.as_list().into_iter().flat_map(|steps| steps.iter()).enumerate();
            this.steps = steps
                .map(|(at, step)| PolicyStep::new(engine, &PolicyPart(step, place.index(at)), kind, options))
                .collect::<Result<_>>()?;
        }
        match kind {
            PolicyKind::Batch => this.steps.push(PolicyStep::new(engine, &config, kind, options)?),
            PolicyKind::Loop => {
                this.exit_condition = config.compile("exit_condition", engine, Dialect::AgentCondition, options)?
            }
            PolicyKind::Conditional => this.default_agent = config.text("default_agent"),
            _ => {}
        }
        Ok(this)
    }

    /// How the steps are to be run.
    pub fn kind(&self) -> PolicyKind {
        self.kind
    }

    /// The steps, parallel agents or routes in order; one for a batch; none for other policies.
    pub fn steps(&self) -> &[PolicyStep] {
        &self.steps
    }

    /// A loop's `exit_condition`.
    pub fn exit_condition(&self) -> Option<&Program> {
        self.exit_condition.as_ref()
    }

    /// The alias to run when no route's condition holds.
    pub fn default_agent(&self) -> Option<&str> {
        self.default_agent.as_deref()
    }

    /// Paths that the schemas rule out.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }
}

impl PolicyStep {
    fn new(engine: &Engine, step: &PolicyPart<'_>, kind: PolicyKind, options: &Options) -> Result<Self> {
        let agent = step.text("agent").unwrap_or_default();
        let mut for_mapping = options.clone().batch(kind == PolicyKind::Batch);
        if let Some(schema) =
            options.settings.agent_schemas.as_ref().and_then(|schemas| schemas.get(&agent)?.get("input"))
        {
            for_mapping = for_mapping.input_schema(schema.clone());
        }
        let mapping = step.compile("input_mapping", engine, Dialect::AgentMapping, &for_mapping)?;
        let condition = if kind == PolicyKind::Conditional {
            step.compile("when", engine, Dialect::AgentCondition, options)?
        } else {
            None
        };
        Ok(Self { agent, mapping, condition })
    }

    /// The alias of the agent to run.
    pub fn agent(&self) -> &str {
        &self.agent
    }

    /// The `input_mapping`, which gives the agent's input, or in a batch a list of inputs.
    /// It applies the agent's input schema from [`Options::agent_schemas`].
    pub fn mapping(&self) -> Option<&Program> {
        self.mapping.as_ref()
    }

    /// A route's `when`.
    pub fn condition(&self) -> Option<&Program> {
        self.condition.as_ref()
    }
}
