//! What passes between an evaluation and the host's own code.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Context;
use crate::error::{Error, Result, error};
use crate::limits::Limit;
use crate::value::{AnyOpaque, AsVal, Exporter, Opaque, Repr, Type, Val, Value};

/// What making a value that needs a destructor costs, and what keeping it alive takes besides its own size.
const STEPS_PER_KEPT: usize = 6;
const BYTES_PER_KEPT: usize = 64;

/// Runs the host's code, so that a panic in it is an error. `what` names the code.
#[inline(always)]
pub(crate) fn guarded<T>(what: impl std::fmt::Display, code: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(code)).map_err(|_| error!(Value, "{what} failed: it panicked"))
}

impl<'a> Context<'a> {
    /// What the host has given this evaluation for its functions.
    pub(crate) fn state(&self) -> Option<&'a dyn Any> {
        self.controls?.state.map(|state| state.0 as &dyn Any)
    }

    /// Keeps `value`, which holds `bytes` elsewhere, alive until the evaluation ends.
    pub(super) fn keep_alive<T: Any>(&mut self, value: T, bytes: usize) -> Result<&'a T> {
        self.charge(STEPS_PER_KEPT)?;
        self.charge_memory(bytes + BYTES_PER_KEPT)?;
        Ok(self.arena.keep(value))
    }

    pub(crate) fn opaque(&mut self, content: AnyOpaque) -> Result<Val<'a>> {
        let bytes = content.size();
        self.keep_alive(content, bytes).map(Val::Opaque)
    }

    /// An opaque value that holds `bytes` on the heap. The caller has charged for them before it took them.
    pub(crate) fn opaque_holding(&mut self, content: impl Opaque, bytes: usize) -> Result<Val<'a>> {
        self.opaque(AnyOpaque::holding(content, bytes))
    }

    /// `opaque`, once a pass over what it holds is paid for.
    pub(crate) fn content_of<'o>(&mut self, opaque: &'o AnyOpaque) -> Result<&'o AnyOpaque> {
        self.charge(opaque.held_bytes() / 4).map(|()| opaque)
    }

    /// An owned copy of `value`, for the host. It is charged as work, and must fit in the memory that is left.
    pub(crate) fn export(&mut self, value: Val<'a>) -> Result<Value> {
        let (copy, size) = self.copy_out(value, Limit::MemoryBytes, 0)?;
        if matches!(value.ty(), Type::List | Type::Map) {
            self.charge(size / 2)?
        } else {
            self.charge_scan(size)?
        }
        Ok(copy)
    }

    /// An owned copy of the result. It may take the memory that is left, and four times `output_bytes`.
    pub(crate) fn export_result(&mut self, value: Val<'a>) -> Result<Value> {
        let allowance = self.env.bounds.get(Limit::OutputBytes).saturating_mul(4);
        self.copy_out(value, Limit::OutputBytes, allowance).map(|(copy, _)| copy)
    }

    /// A copy, and its size, which `limit` bounds. It may take `allowance` more memory than is left.
    #[inline]
    fn copy_out(&mut self, mut value: Val<'a>, limit: Limit, allowance: usize) -> Result<(Value, usize)> {
        loop {
            let mut exporter = Exporter::new(&self.env.bounds, limit, self.memory.saturating_add(allowance));
            match (exporter.room, exporter.export(value)) {
                (_, Err(_)) if exporter.met_object => value = self.without_objects(value, 0)?,
                (room, copy) => return copy.map(|copy| (copy, room - exporter.room)),
            }
        }
    }

    /// Copies `value` to the arena.
    pub(crate) fn import(&mut self, value: &Value, depth: usize) -> Result<Val<'a>> {
        let mut import_all = |values: &mut dyn Iterator<Item = &Value>| -> Result<Vec<Val<'a>>, Error> {
            let depth = self.deeper(depth)?;
            values.map(|value| self.charge(2).and_then(|()| self.import(value, depth))).collect()
        };
        Ok(match &value.0 {
            Repr::List(items) => import_all(&mut items.iter()).and_then(|items| self.list_from(&items))?,
            Repr::Map { entries, .. } => import_all(&mut entries.iter().flat_map(|entry| [&entry.key, &entry.value]))
                .and_then(|pairs| self.map_from(&pairs))?,
            Repr::Optional(content) => {
                import_all(&mut content.as_deref().into_iter()).and_then(|mut content| self.optional(content.pop()))?
            }
            Repr::Str(text) => Val::Str(self.string(text)?),
            Repr::Bytes(bytes) => Val::Bytes(self.slice(bytes.len(), bytes.iter().copied())?),
            Repr::TypeName(name) => Val::TypeName(self.string(name)?),
            Repr::Opaque(content) => self.opaque(content.clone())?,
            _ => value.as_val().detached().unwrap_or(Val::Null),
        })
    }
}
