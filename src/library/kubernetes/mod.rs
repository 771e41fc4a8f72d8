//! The functions that Kubernetes adds to CEL, and those that it has otherwise.

mod authorizer;
mod departures;
mod exact;
mod formats;
mod names;
pub(crate) mod objects;
mod ordering;
mod quantity;
mod url;
mod versions;

pub(super) use formats::NamedFormat;
pub(super) use quantity::Quantity;
pub(super) use url::Url;
pub(super) use versions::Semver;

use super::opaque::Named;
use crate::runtime::Function;

pub(super) const TYPE_NAMES: [&str; 4] = [Url::NAME, Quantity::NAME, Semver::NAME, NamedFormat::NAME];

/// Every function. They go before CEL's own, some of which they hide.
pub(super) fn all() -> impl Iterator<Item = &'static Function> + Clone {
    let types = [url::FUNCTIONS, quantity::FUNCTIONS, versions::FUNCTIONS, ordering::FUNCTIONS, formats::FUNCTIONS];
    types.into_iter().chain([objects::FUNCTIONS, authorizer::FUNCTIONS, departures::FUNCTIONS]).flatten()
}
