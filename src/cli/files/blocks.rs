//! Cuts a stream into blocks of whole lines, which threads can go through on their own.

use std::io::{self, Cursor, Read};
use std::path::Path;

use super::decode::{self, Transcoder};
use super::json_lines::MOST_LINE_BYTES;
use super::{open, unreadable};
use crate::output::Outcome;

const BLOCK_BYTES: usize = 256 << 10;

pub(crate) enum Block<'b> {
    /// Each ends with LF, but perhaps the last of the stream.
    Lines(&'b [u8]),
    /// One line, which has been skipped.
    TooLong,
    End,
}

pub(crate) struct Blocks {
    pub(crate) name: String,
    /// Roughly the bytes of all the blocks, if that is known.
    pub(crate) size: Option<u64>,
    source: Box<dyn Read + Send>,
    /// What has been read beyond the last block.
    rest: Vec<u8>,
    has_ended: bool,
}

impl Blocks {
    pub(crate) fn open(path: &Path) -> Outcome<Self> {
        let ((name, mut source), mut head) = (open(path)?, Vec::new());
        // The shortest record, `{}` and its line end, has three bytes; waiting for a fourth could block.
        source.by_ref().take(2).read_to_end(&mut head).map_err(|error| unreadable(&name, error))?;
        if head.iter().any(|byte| !(1..128).contains(byte)) {
            source.by_ref().take(2).read_to_end(&mut head).map_err(|error| unreadable(&name, error))?;
        }
        let (encoding, mark) = decode::sniff(&head).map_err(|reason| unreadable(&name, reason))?;
        let whole = Cursor::new(head.split_off(mark)).chain(source);
        let (source, width): (Box<dyn Read + Send>, _) = if encoding == encoding_rs::UTF_8 {
            (Box::new(whole), 1)
        } else {
            (Box::new(Transcoder::new(whole, encoding)), 2)
        };
        let size = path.metadata().ok().map(|about| about.len() / width);
        Ok(Self { name, size, source, rest: Vec::new(), has_ended: false })
    }

    /// The next block, read into `buffer`. It waits for no more than one whole line, so a slow pipe is answered at once.
    pub(crate) fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> io::Result<Block<'b>> {
        let (mut filled, mut searched, mut is_too_long) = (self.rest.len(), 0, false);
        buffer.resize(BLOCK_BYTES.max(filled), 0);
        buffer.shrink_to(4 * BLOCK_BYTES);
        buffer[..filled].copy_from_slice(&self.rest);
        self.rest.clear();
        let first_end = loop {
            match memchr::memchr(b'\n', &buffer[searched..filled]) {
                Some(at) => break searched + at,
                None if self.has_ended => break filled,
                None if filled > MOST_LINE_BYTES => (is_too_long, filled) = (true, 0),
                None if filled == buffer.len() => buffer.resize(filled + BLOCK_BYTES, 0),
                None => {}
            }
            searched = filled;
            filled += self.read(&mut buffer[filled..])?;
        };
        is_too_long |= first_end > MOST_LINE_BYTES;
        let last_end = if is_too_long { None } else { memchr::memrchr(b'\n', &buffer[..filled]) };
        let length = filled.min(last_end.unwrap_or(first_end) + 1);
        self.rest.extend_from_slice(&buffer[length..filled]);
        Ok(match length {
            _ if is_too_long => Block::TooLong,
            0 => Block::End,
            _ => Block::Lines(&buffer[..length]),
        })
    }

    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let room_length = room.len().min(BLOCK_BYTES);
        let outcome = self.source.read(&mut room[..room_length]);
        if outcome.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::Interrupted) {
            return Ok(0);
        }
        self.has_ended = !matches!(outcome, Ok(1..));
        outcome
    }
}
