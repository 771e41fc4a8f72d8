//! Reads paths and runs tests in full, where the quick way gives no answer.

use super::quick::text_passes;
use super::{DataTree, Machine};
use crate::bytecode::{DATA_SLOT, Path, Predicate, Shortcut};
use crate::error::{Error, Result, quote};
use crate::ir::{Base, scopes};
use crate::runtime::operators::Lookup;
use crate::runtime::operators::lookup::{Miss, entry, search_cost};
use crate::value::{AsVal, Map, Val};

impl<'a> Machine<'a> {
    /// Reads the test's path and checks the value.
    #[inline(never)]
    pub(super) fn test<S: DataTree + 'a>(&mut self, test: &'a Predicate, frame: &[Val<'a>]) -> Result<bool> {
        let Some(path) = &test.path else { return Ok(false) };
        match (S::at(path, frame), &test.shortcut) {
            (Some(value), Shortcut::Regex(regex)) if let Some(text) = value.text() => {
                regex.is_match(&mut self.cx, text)
            }
            (Some(value), _) => self.check(test, &value.as_val()),
            (None, _) if let Some(start) = self.object_at(path, frame) => {
                let mut value = Val::Null;
                self.read_object(path, start, &mut value).and_then(|()| self.check(test, &value))
            }
            (None, _) => self.read(path, frame).and_then(|value| self.check(test, &value)),
        }
    }

    #[inline(never)]
    pub(super) fn check(&mut self, test: &'a Predicate, value: &Val<'a>) -> Result<bool> {
        match (&test.shortcut, *value) {
            (Shortcut::Truth(truth), _) => truth.holds(&mut self.cx, value),
            (Shortcut::Regex(regex), Val::Str(text)) => regex.is_match(&mut self.cx, text),
            (shortcut, Val::Str(text)) if let Some(holds) = text_passes(text, shortcut) => Ok(holds),
            (Shortcut::Int(relation, b), Val::Int(a)) => Ok(relation.accepts(a.cmp(b))),
            (Shortcut::Set(set), Val::Int(_) | Val::Str(_)) => {
                self.cx.charge_scan(value.byte_len())?;
                Ok(set.as_val().as_map().is_some_and(|set| set.get(*value).is_some()))
            }
            _ => Ok(matches!(test.operator.apply(&mut self.cx, *value, test.constant.as_val())?, Val::Bool(true))),
        }
    }

    #[inline(never)]
    pub(super) fn read_into(&mut self, path: &'a Path, frame: &mut [Val<'a>], slot: usize) -> Result<()> {
        if let Some(start) = self.object_at(path, frame) {
            return self.read_object(path, start, &mut frame[slot]);
        }
        frame[slot] = self.read(path, frame)?;
        Ok(())
    }

    /// Reads a path that starts in the frame.
    #[inline(never)]
    pub(super) fn read(&mut self, path: &'a Path, frame: &[Val<'a>]) -> Result<Val<'a>> {
        let (base, data) = (&frame[usize::from(path.slot)], &frame[usize::from(DATA_SLOT)]);
        match (path.base, base) {
            (Base::Qualified { in_container, .. }, Val::Null) => match self.qualified(path, *data, in_container)? {
                Some((variable, steps)) => self.walk(path, variable, steps),
                None => self.walk(path, *data, 0),
            },
            _ => self.walk(path, *base, 0),
        }
    }

    /// The variable with the longest name that the path starts with, and the steps that the name takes up.
    /// It may give `None` for a name of one step at the root, which is found in the ordinary way.
    #[inline]
    fn qualified(
        &mut self,
        path: &'a Path,
        variables: Val<'a>,
        in_container: bool,
    ) -> Result<Option<(Val<'a>, usize)>> {
        let container = if in_container { &*self.chunk.container } else { "" };
        let whole = path.qualified.as_str();
        let (mut length, mut steps) = (whole.len(), path.qualified_steps());
        while steps > 0 {
            let name = &whole[..length];
            for scope in scopes(container).filter(|scope| steps > 1 || !scope.is_empty()) {
                self.cx.charge(2)?;
                let found = if scope.is_empty() {
                    entry(&mut self.cx, variables, Val::Str(name))?
                } else {
                    entry(&mut self.cx, variables, Val::Str(&[scope, ".", name].concat()))?
                };
                if let Some(variable) = found {
                    return Ok(Some((variable, steps)));
                }
            }
            steps -= 1;
            length = length.saturating_sub(path.key(steps).name.len() + 1);
        }
        Ok(None)
    }

    /// Follows the path from `value`, at which its first `done` steps have arrived.
    #[inline]
    pub(super) fn walk(&mut self, path: &'a Path, mut value: Val<'a>, done: usize) -> Result<Val<'a>> {
        for at in done..=path.rest.len() {
            let key = path.key(at);
            let found = match value {
                Val::Map(entries) => key.find(entries).map(AsVal::as_val).ok_or(Miss::NoEntry),
                Val::BuiltMap(entries) => key.find(entries).copied().ok_or(Miss::NoEntry),
                Val::JsonMap(object) => {
                    self.cx.charge(1 + search_cost(Map::Json(object), key.name.len()))?;
                    object.get(key.name.as_str()).map(AsVal::as_val).ok_or(Miss::NoEntry)
                }
                _ => path.lookup.step(&mut self.cx, value, &key.name).map_err(|error| error.at(key.span))?,
            };
            value = match found {
                Ok(next) => next,
                Err(miss) => return path.lookup.fallback().ok_or_else(|| self.path_fault(path, at, &miss, value)),
            };
        }
        Ok(if path.lookup == Lookup::Exists { Val::Bool(true) } else { value })
    }

    #[cold]
    pub(super) fn path_fault(&mut self, path: &'a Path, at: usize, miss: &Miss, from: Val<'a>) -> Error {
        let owner = at.checked_sub(1).map_or(path.base_span, |previous| path.base_span.to(path.key(previous).span));
        let owner = self.chunk.sources.text_at(owner).filter(|text| !text.is_empty()).map(quote);
        let key = path.key(at);
        path.lookup.fault(&mut self.cx, miss, from, owner.as_deref(), &key.name).at(key.span)
    }
}
