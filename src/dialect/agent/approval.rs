//! The conditions of approvals. A runtime decides them, not the policy, so only `check` looks at them.

use super::condition;
use super::path::AgentPath;
use super::policy::optional;
use crate::dialect::Lowering;
use crate::value::{Map, Val};

/// The lists of an action space, each with the list of parts that may have approvals of their own.
const ACTIONS: [(&str, Option<&str>); 4] = [
    ("local_tools", None),
    ("mcp_servers", Some("allowed_tools")),
    ("local_agents", None),
    ("remote_agents", Some("allowed_skills")),
];

pub(super) fn check<'a>(cx: &mut Lowering<'a>, action_space: Map<'a>) {
    ACTIONS.into_iter().for_each(|(key, parts)| check_list(cx, action_space, key, parts));
}

fn check_list<'a>(cx: &mut Lowering<'a>, owner: Map<'a>, key: &str, parts: Option<&str>) {
    optional(cx, owner, key, |cx, list| {
        let actions = list.as_list().into_iter().flat_map(|list| list.iter()).enumerate();
        for (index, action) in actions.filter_map(|(index, action)| Some((index, action.as_map()?))) {
            cx.in_element(index, |cx| {
                check_approval(cx, action);
                parts.into_iter().for_each(|key| check_list(cx, action, key, None));
                Ok(())
            });
        }
        Ok(())
    });
}

fn check_approval<'a>(cx: &mut Lowering<'a>, action: Map<'a>) {
    optional(cx, action, "approval", |cx, approval| match approval {
        Val::Bool(_) => Ok(None),
        _ if let Some(settings) = approval.as_map() => {
            Ok(optional(cx, settings, "condition", |cx, value| condition::lower_with(cx, value, &AgentPath::argument)))
        }
        _ => Err(cx.misshapen(approval, "true, false or a map")),
    });
}
