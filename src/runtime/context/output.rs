//! Writes the output, within its limit.

use super::Context;
use crate::error::Result;
use crate::limits::Limit;

/// Scratch space is not charged, so it is given back after building a string that is longer than this.
const MOST_KEPT_SCRATCH: usize = 8 << 20;

impl<'a> Context<'a> {
    /// Fails unless `bytes` more can be written.
    #[inline(always)]
    pub(crate) fn check_room(&self, bytes: usize) -> Result<()> {
        if bytes <= self.out_end.saturating_sub(self.out.len()) { Ok(()) } else { Err(self.exceeded(self.out_limit)) }
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, text: &str) -> Result<()> {
        self.check_room(text.len())?;
        self.out.push_str(text);
        Ok(())
    }

    /// Writes the first `len` bytes of `padded`. If that is one `BLOCK`, all of it is copied, which needs no call.
    #[inline(always)]
    pub(crate) fn write_padded<const BLOCK: usize>(&mut self, padded: &str, len: usize) -> Result<()> {
        self.check_room(len)?;
        if padded.len() == BLOCK {
            let end = self.out.len() + len;
            self.out.push_str(padded);
            self.out.truncate(end);
        } else {
            self.out.push_str(padded);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn write_char(&mut self, c: char) -> Result<()> {
        self.check_room(c.len_utf8())?;
        self.out.push(c);
        Ok(())
    }

    pub(crate) fn write_zeros(&mut self, count: usize) -> Result<()> {
        self.check_room(count)?;
        self.charge_scan(count)?;
        self.out.extend(std::iter::repeat_n('0', count));
        Ok(())
    }

    /// The string that `build` writes. It counts as memory, not as output.
    #[inline]
    pub(crate) fn capture(&mut self, build: impl FnOnce(&mut Self) -> Result<()>) -> Result<&'a str> {
        let (start, outer) = (self.out.len(), (self.out_end, self.out_limit));
        (self.out_end, self.out_limit) = (start + self.memory, Limit::MemoryBytes);
        let built = build(self);
        (self.out_end, self.out_limit) = outer;
        let Err(error) = built else { return self.take_output(start) };
        // The failure may be absorbed, so it pays for what it wrote.
        let written = self.out.len() - start;
        self.out.truncate(start);
        Err(if error.limit().is_some() { error } else { self.charge(written / 4).err().unwrap_or(error) })
    }

    /// Moves the output from `start` on to the arena.
    #[inline]
    pub(crate) fn take_output(&mut self, start: usize) -> Result<&'a str> {
        let charged = self.charge_memory(self.out.len().saturating_sub(start));
        let text = charged.map(|()| &*self.arena.alloc_str(self.out.get(start..).unwrap_or_default()));
        self.out.truncate(start);
        if text.as_ref().is_ok_and(|text| text.len() > MOST_KEPT_SCRATCH) {
            self.out.shrink_to(start + MOST_KEPT_SCRATCH);
        }
        text
    }
}
