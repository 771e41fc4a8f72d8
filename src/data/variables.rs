//! Variables from several places at once.

use ahash::AHashSet;

use crate::error::{HostError, Result, error};
use crate::value::{AsVal, Held, Item, Keys, Load, Loader, Object, Reads, Type, Val, Value};

/// Variables that come from several places, with no copy of any. A later one hides an earlier one of the same name.
///
/// ```
/// use polyexpr::{Dialect, Engine, JsonText, Value, Variables};
///
/// let settings = Value::map([("most", 3)]);
/// let body = JsonText::new(r#"{"items": [1, 2]}"#);
/// let data = Variables::new().with_all(&settings).with("body", &body).with("user", "ada");
///
/// let rule = Engine::new().compile(Dialect::Cel, "size(body.items) <= most && user != ''")?;
/// assert!(rule.test(&data)?);
/// # Ok::<(), polyexpr::Error>(())
/// ```
#[derive(Debug, Default)]
#[must_use]
pub struct Variables<'a>(Vec<(Option<&'a str>, Item<'a>)>);

impl<'a> Variables<'a> {
    /// No variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the variable `name`. Data that the program does not name is not looked at.
    pub fn with(mut self, name: &'a str, value: impl Into<Item<'a>>) -> Self {
        self.0.push((Some(name), value.into()));
        self
    }

    /// Adds each entry of a map as a variable. Null adds none, and anything else fails the evaluation.
    pub fn with_all(mut self, variables: impl Into<Item<'a>>) -> Self {
        self.0.push((None, variables.into()));
        self
    }
}

impl Load for Variables<'_> {
    fn load<'a>(&'a self, reads: &Reads, loader: &mut Loader<'a>) -> Result<Val<'a>> {
        let (mut layers, mut has_plain_keys) = (bumpalo::collections::Vec::new_in(loader.arena), true);
        for (name, item) in &self.0 {
            let value = match name.map_or(Some(reads), |name| reads.of_field(name)) {
                Some(reads) => item.load(reads, loader)?,
                None => Val::Null,
            };
            has_plain_keys &= match (name, value.ty()) {
                (Some(name), _) => !name.contains('.'),
                (None, Type::Map) => value.has_plain_keys(),
                (None, Type::Null) => continue,
                (None, other) => return Err(error!(Type, "the data must be a map of variables, not {other}")),
            };
            loader.push(&mut layers, (*name, value))?;
        }
        loader.has_plain_keys = has_plain_keys;
        Ok(Val::Object(Type::Map, loader.arena.alloc(Layers(layers.into_bump_slice()))))
    }

    fn size(&self) -> usize {
        self.0.iter().map(|(_, item)| item.size()).sum()
    }
}

/// Each is one variable, or with no name a map of them.
struct Layers<'a>(&'a [(Option<&'a str>, Val<'a>)]);

impl Layers<'_> {
    fn find<'s>(
        &'s self,
        key: Val<'_>,
        ask: impl Fn(&'s dyn Object) -> Result<Option<Item<'s>>, HostError>,
    ) -> Result<Option<Item<'s>>, HostError> {
        for &(name, value) in self.0.iter().rev() {
            let found = match (name, value) {
                (Some(_), _) => (name == key.as_str()).then(|| borrowed(value)),
                (None, Val::Object(_, map)) => ask(map)?,
                (None, map) => map.as_map().and_then(|map| map.get(key)).map(borrowed),
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}

fn borrowed(value: Val<'_>) -> Item<'_> {
    Item(Held::Borrowed(value))
}

impl Object for Layers<'_> {
    fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
        self.find(Val::Str(name), |map| map.field(name))
    }

    fn entry(&self, key: &Value) -> Result<Option<Item<'_>>, HostError> {
        self.find(key.as_val(), |map| map.entry(key))
    }

    fn keys(&self) -> Result<Keys<'_>, HostError> {
        let keys = self.0.iter().map(|&(name, value)| -> Result<Keys<'_>, HostError> {
            match (name, value) {
                (Some(name), _) => Ok(Box::new(std::iter::once(name.into()))),
                (None, Val::Object(_, map)) => map.keys(),
                (None, map) => {
                    Ok(Box::new(map.as_map().into_iter().flat_map(|map| map.iter()).map(|(key, _)| borrowed(key))))
                }
            }
        });
        let layers = keys.collect::<Result<Vec<_>, _>>()?;
        let (mut seen, mut repeats) = (AHashSet::new(), 0);
        // Each layer has a key once. More repeats come from a faulty object, and are let through to be charged.
        let is_kept = move |key: &Item<'_>| {
            let mut identity = Vec::new();
            match &key.0 {
                Held::Borrowed(key) => key.fingerprint(&mut identity, 0),
                Held::Text(name) => Val::Str(name).fingerprint(&mut identity, 0),
                Held::Value(key) => key.as_val().fingerprint(&mut identity, 0),
                _ => return true,
            }
            seen.insert(identity) || {
                repeats += 1;
                repeats > self.0.len() * seen.len()
            }
        };
        Ok(Box::new(layers.into_iter().flatten().filter(is_kept)))
    }
}
