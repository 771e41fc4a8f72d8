//! The methods of a cluster's `authorizer`. They are declared so that rules can be checked; a host supplies them.

use crate::error::{Result, error};
use crate::runtime::{Args, Context, Cost, Function};
use crate::value::{Types as T, Val};

const PLAIN: &[T] = &[T::OPAQUE];
const WITH_TEXT: &[T] = &[T::OPAQUE, T::STRING];

const fn declared(name: &'static str, params: &'static [T], result: T) -> Function {
    Function::new(name, params, result, Cost::Fixed(1), not_supplied).method()
}

pub(super) static FUNCTIONS: &[Function] = &[
    declared("path", WITH_TEXT, T::OPAQUE)
        .doc("authorizer.path(path)", "A query about a path that is no resource, such as `/healthz`"),
    declared("group", WITH_TEXT, T::OPAQUE).doc("authorizer.group(group)", "A query about an API group"),
    declared("serviceAccount", &[T::OPAQUE, T::STRING, T::STRING], T::OPAQUE)
        .doc("authorizer.serviceAccount(namespace, name)", "An authorizer for that service account"),
    declared("resource", WITH_TEXT, T::OPAQUE)
        .doc("query.resource(resource)", "The query, for one resource of its group"),
    declared("subresource", WITH_TEXT, T::OPAQUE).doc("query.subresource(subresource)", "The query, for a subresource"),
    declared("namespace", WITH_TEXT, T::OPAQUE).doc("query.namespace(namespace)", "The query, within a namespace"),
    declared("name", WITH_TEXT, T::OPAQUE).doc("query.name(name)", "The query, for the object of that name"),
    declared("fieldSelector", WITH_TEXT, T::OPAQUE)
        .doc("query.fieldSelector(selector)", "The query, for objects with those fields"),
    declared("labelSelector", WITH_TEXT, T::OPAQUE)
        .doc("query.labelSelector(selector)", "The query, for objects with those labels"),
    declared("check", WITH_TEXT, T::OPAQUE).doc("query.check(verb)", "The decision on that verb"),
    declared("allowed", PLAIN, T::BOOL).doc("decision.allowed()", "Whether the action is allowed"),
    declared("reason", PLAIN, T::STRING).doc("decision.reason()", "Why it is allowed or not"),
    declared("errored", PLAIN, T::BOOL).doc("decision.errored()", "Whether deciding failed"),
    declared("error", PLAIN, T::STRING).doc("decision.error()", "Why deciding failed, or `''`"),
];

/// A `type` error, so that an overload of the host's is tried next.
fn not_supplied<'a>(_: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    Err(error!(Type, "`{}` is a method of a cluster's authorizer", args.function.name)
        .with_help("the host must supply it, as a function of that name"))
}
