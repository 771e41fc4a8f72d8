//! Reads paths and runs tests in full, where the quick way gives no answer.

use super::quick::passes;
use super::tree::Scalars;
use super::{Machine, Stop};
use crate::bytecode::{DATA_SLOT, Key, Path, Place, Predicate, Shortcut};
use crate::error::{Error, Result, quote};
use crate::ir::{Base, scopes};
use crate::runtime::operators::Lookup;
use crate::runtime::operators::lookup::{Miss, entry, search_cost};
use crate::value::{AsVal, Map, Val};

/// A step that has found nothing. Most are absorbed, so its error is worded only if it stands.
#[derive(Clone, Copy)]
pub(super) struct Missed<'a> {
    path: &'a Path,
    at: usize,
    miss: Miss,
    from: Val<'a>,
}

impl<'a> Machine<'a> {
    /// Reads the test's subject and checks it.
    #[inline(never)]
    pub(super) fn test(&mut self, test: &'a Predicate, frame: &[Val<'a>]) -> Result<bool, Stop> {
        match (&test.subject, &test.shortcut) {
            (Place::Path(path), shortcut) if let Some(value) = in_built_maps(path, frame) => {
                passes(value, shortcut).map_or_else(|| self.check(test, value, frame), Ok)
            }
            (Place::Path(path), Shortcut::Present) => Ok(self.find(path, frame)?.is_some()),
            (Place::Path(path @ Path { lookup: Lookup::Optional(..), .. }), _) => match self.find(path, frame)? {
                Some(value) => self.check(test, &value, frame),
                None => Ok(test.if_absent == Some(true)),
            },
            (Place::Path(path), shortcut) if let Some(start) = self.object_at(path, frame) => {
                let mut value = Val::Null;
                self.read_object(path, start, &mut value)?;
                passes(&value, shortcut).map_or_else(|| self.check(test, &value, frame), Ok)
            }
            (place, _) => self.fetch(place, frame).and_then(|value| self.check(test, &value, frame)),
        }
    }

    /// Checks what the quick way has found, but could not test.
    #[inline(never)]
    pub(super) fn check_found(
        &mut self,
        test: &'a Predicate,
        value: &'a impl Scalars,
        frame: &[Val<'a>],
    ) -> Result<bool, Stop> {
        match (&test.shortcut, value.text()) {
            (Shortcut::Regex(regex), Some(text)) => Ok(regex.is_match(&mut self.cx, text)?),
            _ => self.check(test, &value.as_val(), frame),
        }
    }

    #[inline(never)]
    pub(super) fn check(&mut self, test: &'a Predicate, value: &Val<'a>, frame: &[Val<'a>]) -> Result<bool, Stop> {
        let right = match (&test.shortcut, *value) {
            (Shortcut::Regex(regex), Val::Str(text)) => return Ok(regex.is_match(&mut self.cx, text)?),
            (Shortcut::Truth(truth), _) => return Ok(truth.holds(&mut self.cx, value)?),
            (Shortcut::Against(place), _) => match self.fetch(place, frame)? {
                Val::Null => test.constant.as_val(),
                right => right,
            },
            (shortcut, _) if let Some(holds) = passes(value, shortcut) => return Ok(holds),
            (Shortcut::Set(set), Val::Int(_) | Val::Str(_)) => {
                self.cx.charge_scan(value.byte_len())?;
                return Ok(set.as_val().as_map().is_some_and(|set| set.get(*value).is_some()));
            }
            _ => test.constant.as_val(),
        };
        Ok(matches!(test.operator.apply(&mut self.cx, *value, right)?, Val::Bool(true)))
    }

    #[inline(always)]
    fn fetch(&mut self, place: &'a Place, frame: &[Val<'a>]) -> Result<Val<'a>, Stop> {
        match place {
            Place::Path(path) if let Some(start) = self.object_at(path, frame) => {
                let mut value = Val::Null;
                self.read_object(path, start, &mut value).map(|()| value)
            }
            Place::Path(path) => self.read(path, frame),
            Place::Slot(slot) => Ok(frame[usize::from(*slot)]),
            Place::Constant(value) => Ok(value.as_val()),
            Place::Operand => Ok(Val::Null),
        }
    }

    #[inline(never)]
    pub(super) fn read_into(&mut self, path: &'a Path, frame: &mut [Val<'a>], slot: usize) -> Result<(), Stop> {
        if let Some(value) = in_built_maps(path, frame).filter(|_| path.lookup.gives_entry()) {
            value.store_in(&mut frame[slot]);
            return Ok(());
        }
        if let Some(start) = self.object_at(path, frame) {
            return self.read_object(path, start, &mut frame[slot]);
        }
        frame[slot] = self.read(path, frame)?;
        Ok(())
    }

    /// The value of a path that starts in the frame.
    #[inline(always)]
    pub(super) fn read(&mut self, path: &'a Path, frame: &[Val<'a>]) -> Result<Val<'a>, Stop> {
        let found = self.find(path, frame)?;
        Ok(path.lookup.value(&mut self.cx, found)?)
    }

    /// Replaces `operand` with the value of a path that starts there.
    #[inline(never)]
    pub(super) fn select(&mut self, path: &'a Path, operand: &mut Val<'a>) -> Result<(), Stop> {
        let found = self.walk(path, *operand, 0)?;
        *operand = path.lookup.value(&mut self.cx, found)?;
        Ok(())
    }

    /// What a path that starts in the frame leads to. `None` if it misses at a soft step.
    #[inline(never)]
    pub(super) fn find(&mut self, path: &'a Path, frame: &[Val<'a>]) -> Result<Option<Val<'a>>, Stop> {
        let (start, done) = match (path.base, frame[usize::from(path.slot)]) {
            (Base::Qualified { in_container, .. }, Val::Null) => {
                let data = frame[usize::from(DATA_SLOT)];
                self.qualified(path, data, in_container)?.unwrap_or((data, 0))
            }
            (_, base) => (base, 0),
        };
        self.walk(path, start, done)
    }

    /// The variable with the longest name that the path starts with, and the steps that the name takes up.
    /// It may give `None` for a name of one step at the root, which is found in the ordinary way.
    #[inline(never)]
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
    #[inline(always)]
    pub(super) fn walk(&mut self, path: &'a Path, mut value: Val<'a>, done: usize) -> Result<Option<Val<'a>>, Stop> {
        let count = 1 + path.rest.len();
        for at in done..count {
            let key = path.key(at);
            let found = match value {
                Val::BuiltMap(entries) => key.find_built(entries).copied().ok_or(Miss::NoEntry),
                Val::Map(entries) => key.find(entries).map(AsVal::as_val).ok_or(Miss::NoEntry),
                Val::JsonMap(object) => {
                    self.cx.charge(1 + search_cost(Map::Json(object), key.name.len()))?;
                    object.get(key.name.as_str()).map(AsVal::as_val).ok_or(Miss::NoEntry)
                }
                _ => {
                    path.lookup.step(&mut self.cx, value, &key.name, (at, count)).map_err(|error| error.at(key.span))?
                }
            };
            value = match found {
                Ok(next) => next,
                Err(miss) => return self.miss(path, at, miss, value).map(|()| None),
            };
        }
        Ok(Some(value))
    }

    /// Fails for the step `at`, which has found nothing in `from`, unless that step is soft.
    #[inline(always)]
    pub(super) fn miss(&mut self, path: &'a Path, at: usize, miss: Miss, from: Val<'a>) -> Result<(), Stop> {
        if at >= path.first_soft_step as usize {
            return Ok(());
        }
        self.missed = Some(Missed { path, at, miss, from });
        Err(Stop::Missed)
    }

    #[cold]
    pub(super) fn error_for(&mut self, Missed { path, at, miss, from }: Missed<'a>) -> Error {
        let owner = at.checked_sub(1).map_or(path.base_span, |previous| path.base_span.to(path.key(previous).span));
        let owner = self.chunk.sources.text_at(owner).filter(|text| !text.is_empty()).map(quote);
        let key = path.key(at);
        path.lookup.fault(&mut self.cx, &miss, from, owner.as_deref(), &key.name).at(key.span)
    }
}

/// What a path that starts in the frame finds, if it goes through built maps alone, as it does in loaded data.
#[inline(always)]
fn in_built_maps<'a>(path: &Path, frame: &[Val<'a>]) -> Option<&'a Val<'a>> {
    let step =
        |from: &Val<'a>, key: &Key| if let Val::BuiltMap(entries) = *from { key.find_built(entries) } else { None };
    path.rest.iter().try_fold(step(&frame[usize::from(path.slot)], &path.first)?, step)
}
