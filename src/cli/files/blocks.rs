//! Cuts a stream into blocks of whole records, which threads can go through on their own.

use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::path::Path;

use super::decode::{self, Transcoder};
use super::framing::{Form, Frame, Framing, Sniffer, Values, start_of_indented_value};
use super::json_lines::MOST_LINE_BYTES;
use super::{foreign, open, unreadable};
use crate::output::Outcome;

const BLOCK_BYTES: usize = 256 << 10;

pub(crate) enum Block<'b> {
    /// Each ends with LF, but perhaps the last of the stream.
    Lines(&'b [u8]),
    /// One line, which has been skipped.
    TooLong,
    /// Text with records of another form in it. After a `fault` at its end, the stream is not read on.
    Framed {
        text: &'b [u8],
        records: Vec<(Range<usize>, Form)>,
        fault: Option<String>,
    },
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
    framing: Framing,
}

impl Blocks {
    pub(crate) fn open(path: &Path, records_may_be_lists: bool) -> Outcome<Self> {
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
        let framing = Framing::Lines { may_change: false };
        let mut blocks = Self { name, size, source, rest: Vec::new(), has_ended: false, framing };
        blocks.sniff(Sniffer::new(path, records_may_be_lists)).map_err(|error| unreadable(&blocks.name, error))?;
        let is_json = matches!(blocks.rest.trim_ascii_start(), [] | [b'{', ..]);
        match foreign::by_name(path).filter(|_| !is_json) {
            Some(advice) => Err(unreadable(&blocks.name, advice)),
            None => Ok(blocks),
        }
    }

    fn sniff(&mut self, mut sniffer: Sniffer) -> io::Result<()> {
        let mut room = vec![0; BLOCK_BYTES];
        self.framing = loop {
            if let Some(framing) = sniffer.framing(&self.rest, self.has_ended || self.rest.len() > MOST_LINE_BYTES) {
                break framing;
            }
            let length = self.read(&mut room)?;
            self.rest.extend_from_slice(&room[..length]);
        };
        Ok(())
    }

    /// The next block, read into `buffer`. It waits for no more than one whole record, so a slow pipe is answered at once.
    pub(crate) fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> io::Result<Block<'b>> {
        let filled = self.rest.len();
        buffer.resize(BLOCK_BYTES.max(filled), 0);
        buffer.shrink_to(4 * BLOCK_BYTES);
        buffer[..filled].copy_from_slice(&self.rest);
        self.rest.clear();
        match self.framing {
            Framing::Lines { may_change } => self.lines(buffer, filled, may_change),
            _ => self.framed(buffer, filled),
        }
    }

    fn lines<'b>(&mut self, buffer: &'b mut Vec<u8>, mut filled: usize, may_change: bool) -> io::Result<Block<'b>> {
        let (mut searched, mut is_too_long) = (0, false);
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
        let mut length = filled.min(last_end.unwrap_or(first_end) + 1);
        if may_change
            && !is_too_long
            && let Some(start) = start_of_indented_value(&buffer[..length])
        {
            (self.framing, length) = (Framing::Values(Values::new(false)), start);
            if start == 0 {
                return self.framed(buffer, filled);
            }
        }
        self.rest.extend_from_slice(&buffer[length..filled]);
        Ok(match length {
            _ if is_too_long => Block::TooLong,
            0 => Block::End,
            _ => Block::Lines(&buffer[..length]),
        })
    }

    fn framed<'b>(&mut self, buffer: &'b mut Vec<u8>, mut filled: usize) -> io::Result<Block<'b>> {
        let (mut done, mut records) = (0, Vec::new());
        let fault = loop {
            match self.framing.step(&buffer[done..filled], self.has_ended) {
                Frame::Gap(length) => done += length,
                Frame::Record(length, form) => {
                    records.push((done..done + length, form));
                    done += length;
                }
                Frame::Malformed(complaint) => break Some(format!("invalid JSON: {complaint}")),
                Frame::More if done > 0 => break None,
                Frame::More if self.has_ended => return Ok(Block::End),
                Frame::More if filled > MOST_LINE_BYTES => {
                    break Some(format!("the record is longer than the limit of {} MiB", MOST_LINE_BYTES >> 20));
                }
                Frame::More => {
                    buffer.resize(buffer.len().max(filled + BLOCK_BYTES), 0);
                    filled += self.read(&mut buffer[filled..])?;
                }
            }
        };
        if fault.is_some() {
            (self.framing, self.has_ended) = (Framing::Lines { may_change: false }, true);
        } else {
            self.rest.extend_from_slice(&buffer[done..filled]);
        }
        Ok(Block::Framed { text: &buffer[..done], records, fault })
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
