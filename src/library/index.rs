//! The built-in functions of each language, found by name in one look-up.

use std::ops::Range;
use std::sync::LazyLock;

use ahash::AHashMap;

use super::standard::network;
use super::{artifacts, kubernetes, standard, template};
use crate::runtime::Function;

pub(crate) static CEL: LazyLock<Library> = LazyLock::new(|| Library::new(standard::all(), &[&network::TYPE_NAMES]));
pub(crate) static INVARIANT: LazyLock<Library> =
    LazyLock::new(|| Library::new(artifacts::FUNCTIONS.iter().chain(standard::all()), &[&network::TYPE_NAMES]));
pub(crate) static KUBERNETES: LazyLock<Library> = LazyLock::new(|| {
    Library::new(kubernetes::all().chain(standard::all()), &[&network::TYPE_NAMES, &kubernetes::TYPE_NAMES])
});
pub(crate) static TEMPLATE: LazyLock<Library> = LazyLock::new(|| Library::new(template::all(), &[]));

/// Some tables together. Of two entries that fit a call, the earlier serves it.
pub(crate) struct Library {
    in_order: Vec<&'static Function>,
    by_name: Vec<&'static Function>,
    /// Where in `by_name` each last part of a name is.
    places: AHashMap<&'static str, Range<usize>>,
    /// Of its opaque types.
    type_names: Vec<&'static str>,
}

fn last_part(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(_, last)| last)
}

impl Library {
    fn new(functions: impl Iterator<Item = &'static Function>, type_names: &[&[&'static str]]) -> Self {
        let in_order: Vec<_> = functions.collect();
        let (mut by_name, mut places) = (in_order.clone(), AHashMap::with_capacity(in_order.len()));
        by_name.sort_by_key(|function| last_part(&function.name));
        for (at, function) in by_name.iter().enumerate() {
            places.entry(last_part(&function.name)).or_insert(at..at).end += 1;
        }
        Self { in_order, by_name, places, type_names: type_names.concat() }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &'static Function> + Clone {
        self.in_order.iter().copied()
    }

    /// The functions that are called `name`, or that with a namespace before it.
    pub(crate) fn ending_in(&self, name: &str) -> &[&'static Function] {
        self.places.get(name).map_or(&[], |place| &self.by_name[place.clone()])
    }

    /// The opaque type that is written `package.name`.
    pub(crate) fn type_named(&self, package: &str, name: &str) -> Option<&'static str> {
        let is_it = |known: &&str| known.strip_prefix(package).and_then(|rest| rest.strip_prefix('.')) == Some(name);
        self.type_names.iter().copied().find(is_it)
    }

    /// The functions whose whole name is `name`.
    pub(crate) fn named(&self, name: &str) -> impl Iterator<Item = &'static Function> {
        self.ending_in(last_part(name)).iter().copied().filter(move |function| function.name == name)
    }
}
