//! Paths through the host's objects. They give what the full way gives, but hand no value from call to call: each copy
//! of one that has just been written stalls the processor, and those stalls took as long as the host's lookups.

use super::{Machine, Stop};
use crate::bytecode::{DATA_SLOT, Path};
use crate::error::Result;
use crate::ir::Base;
use crate::runtime::Reply;
use crate::runtime::operators::lookup::Miss;
use crate::value::{Object, Type, Val};

/// The object at which a path starts.
#[derive(Clone, Copy)]
pub(super) struct Start<'a> {
    map: &'a dyn Object,
    /// How many steps its longest key may take up.
    longest_name: usize,
}

impl<'a> Machine<'a> {
    /// `None` unless the path starts at an object, gives what it finds as it is, and needs no container.
    #[inline(always)]
    pub(super) fn object_at(&self, path: &Path, frame: &[Val<'a>]) -> Option<Start<'a>> {
        match (&frame[usize::from(path.slot)], path.base) {
            _ if !path.lookup.gives_entry() => None,
            (&Val::Object(Type::Map, map), _) => Some(Start { map, longest_name: 1 }),
            (Val::Null, Base::Qualified { steps, in_container })
                if (!in_container || self.chunk.container.is_empty())
                    && let Val::Object(Type::Map, map) = frame[usize::from(DATA_SLOT)] =>
            {
                Some(Start { map, longest_name: steps as usize })
            }
            _ => None,
        }
    }

    /// Reads `path` into `found`.
    #[inline(always)]
    pub(super) fn read_object(&mut self, path: &'a Path, start: Start<'a>, found: &mut Val<'a>) -> Result<(), Stop> {
        self.follow(path, start.map, start.longest_name.max(1), found)
    }

    #[inline(never)]
    fn follow(
        &mut self,
        path: &'a Path,
        mut map: &'a dyn Object,
        mut steps: usize,
        found: &mut Val<'a>,
    ) -> Result<(), Stop> {
        // The first `steps` are tried as one name, and then fewer and fewer of them.
        let mut is_qualified = steps > 1;
        let mut name = if is_qualified { &path.qualified } else { &path.first.name }.as_str();
        loop {
            self.cx.charge(if is_qualified { 2 } else { 0 })?;
            let part = self.cx.put_field(map, name, found);
            match part.map_err(|error| if is_qualified { error } else { error.at(path.key(steps - 1).span) })? {
                Reply::Absent if is_qualified => {
                    steps -= 1;
                    name = &name[..name.len() - path.key(steps).name.len() - 1];
                    is_qualified = steps > 1;
                }
                Reply::Absent => return self.lacks(path, steps - 1, map, found),
                Reply::Map(next) if let Some(key) = path.rest.get(steps - 1) => {
                    (map, name, steps, is_qualified) = (next, key.name.as_str(), steps + 1, false);
                }
                _ if steps > path.rest.len() => return Ok(()),
                _ => return self.walk_on(path, steps, found),
            }
        }
    }

    #[inline(never)]
    fn walk_on(&mut self, path: &'a Path, done: usize, found: &mut Val<'a>) -> Result<(), Stop> {
        self.walk(path, *found, done).map(|value| *found = value.unwrap_or(Val::Null))
    }

    #[inline(never)]
    fn lacks(&mut self, path: &'a Path, at: usize, map: &'a dyn Object, found: &mut Val<'a>) -> Result<(), Stop> {
        self.miss(path, at, Miss::NoEntry, Val::Object(Type::Map, map)).map(|()| *found = Val::Null)
    }
}
