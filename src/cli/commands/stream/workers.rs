//! Goes through blocks of records on several threads, and hands on the results in the order of the input.
//!
//! Each worker takes the next block, and while it holds the input it queues a channel for that block's results. The
//! reader drains the channels in that order. All of them are bounded, so memory does not grow with the file.

use std::io;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, SendError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};

use super::task::Task;
use crate::files::integers::unusual_integers;
use crate::files::json_lines::Line;
use crate::files::{Block, Blocks, Form};

/// A block's results are handed on once they are this large.
const PIECE_BYTES: usize = 512 << 10;

/// What has come of some records.
#[derive(Default)]
pub(super) struct Piece {
    pub(super) out: Vec<u8>,
    pub(super) leftovers: Vec<Leftover>,
    /// How many lines and bytes of input it stands for.
    pub(super) lines: u64,
    pub(super) bytes: u64,
}

/// A record that is left to the reader, since it may need a warning or an error, and those must come in order.
pub(super) struct Leftover {
    /// Where its output belongs in the piece's.
    pub(super) at: usize,
    /// Of its line, from 1, after those that earlier pieces stand for.
    pub(super) number: u64,
    pub(super) form: Form,
    /// Or why there is none.
    pub(super) text: Result<Vec<u8>, String>,
}

type Sent = io::Result<Piece>;

/// Starts `jobs` workers. They are never joined, since one may be waiting for input when the command is done.
pub(super) fn start(
    blocks: Blocks,
    task: &Arc<Task>,
    jobs: NonZeroUsize,
) -> io::Result<impl Iterator<Item = Sent> + use<>> {
    let (blocks, (queue, channels)) = (Arc::new(Mutex::new(blocks)), sync_channel(2 * jobs.get()));
    for _ in 0..jobs.get() {
        let (blocks, task, queue) = (blocks.clone(), task.clone(), queue.clone());
        std::thread::Builder::new().spawn(move || work(&blocks, &task, &queue))?;
    }
    Ok(channels.into_iter().flatten())
}

/// Ends with the input, or once nobody reads the results.
fn work(blocks: &Mutex<Blocks>, task: &Task, queue: &SyncSender<Receiver<Sent>>) -> Option<()> {
    let mut buffer = Vec::new();
    loop {
        let (results, channel) = sync_channel(1);
        let block = {
            let mut blocks = blocks.lock().ok()?;
            queue.send(channel).ok()?;
            blocks.next(&mut buffer)
        };
        let send = || match block {
            Ok(Block::Lines(lines)) => go_through_lines(lines, task, &results).ok(),
            Ok(Block::Framed { text, records, fault }) => {
                go_through_records(text, &records, fault, task, &results).ok()
            }
            Ok(Block::TooLong) => {
                let text = Err(Line::TooLong.complaint().unwrap_or_default());
                let leftovers = vec![Leftover { at: 0, number: 1, form: Form::Line, text }];
                results.send(Ok(Piece { leftovers, lines: 1, ..Piece::default() })).ok()
            }
            Ok(Block::End) => None,
            Err(error) => results.send(Err(error)).ok().and(None),
        };
        // Were the channel just dropped, the rest of the block would be lost without a word.
        catch_unwind(AssertUnwindSafe(send))
            .unwrap_or_else(|_| results.send(Err(io::Error::other("a thread has failed"))).ok())?;
    }
}

/// Gathers what the records of one block give.
struct Gatherer<'g> {
    block: &'g [u8],
    task: &'g Task,
    results: &'g SyncSender<Sent>,
    /// Where the block has unusual integers, from the next record on.
    unusual: &'g [usize],
    piece: Piece,
    /// How far the block's lines and bytes have been counted.
    counted: usize,
    has_left_any: bool,
}

impl<'g> Gatherer<'g> {
    fn new(block: &'g [u8], unusual: &'g [usize], task: &'g Task, results: &'g SyncSender<Sent>) -> Self {
        Self { block, task, results, unusual, piece: Piece::default(), counted: 0, has_left_any: false }
    }

    #[inline]
    fn take(&mut self, record: Range<usize>, form: Form) -> Result<(), SendError<Sent>> {
        let (text, unusual_here) =
            (&self.block[record.clone()], self.unusual.iter().take_while(|at| **at < record.end).count());
        self.unusual = &self.unusual[unusual_here..];
        if (unusual_here > 0 || !self.task.try_quickly(text, form, &mut self.piece.out))
            && !text.trim_ascii_start().is_empty()
        {
            self.leave(record.start, form, Ok(text.into()));
            // An error may end the command, and must not wait for slow records after it.
            if !std::mem::replace(&mut self.has_left_any, true) {
                return self.send(record.end);
            }
        }
        if self.piece.out.len() >= PIECE_BYTES { self.send(record.end) } else { Ok(()) }
    }

    fn leave(&mut self, start: usize, form: Form, text: Result<Vec<u8>, String>) {
        self.count(start);
        self.piece.leftovers.push(Leftover { at: self.piece.out.len(), number: self.piece.lines + 1, form, text });
    }

    fn count(&mut self, end: usize) {
        let passed = &self.block[std::mem::replace(&mut self.counted, end)..end];
        self.piece.lines += memchr::memchr_iter(b'\n', passed).count() as u64;
        self.piece.bytes += passed.len() as u64;
    }

    /// Hands on what has come of the block up to `end`.
    fn send(&mut self, end: usize) -> Result<(), SendError<Sent>> {
        self.count(end);
        self.results.send(Ok(std::mem::take(&mut self.piece)))
    }
}

fn go_through_lines(block: &[u8], task: &Task, results: &SyncSender<Sent>) -> Result<(), SendError<Sent>> {
    let (unusual, mut start) = (unusual_integers(block), 0);
    let mut gatherer = Gatherer::new(block, &unusual, task, results);
    let last_end = (!block.ends_with(b"\n")).then_some(block.len());
    for end in memchr::memchr_iter(b'\n', block).chain(last_end) {
        gatherer.take(start..end, Form::Line)?;
        start = end + 1;
    }
    gatherer.send(block.len())
}

fn go_through_records(
    block: &[u8],
    records: &[(Range<usize>, Form)],
    fault: Option<String>,
    task: &Task,
    results: &SyncSender<Sent>,
) -> Result<(), SendError<Sent>> {
    let unusual = unusual_integers(block);
    let mut gatherer = Gatherer::new(block, &unusual, task, results);
    records.iter().try_for_each(|(record, form)| gatherer.take(record.clone(), *form))?;
    if let Some(fault) = fault {
        gatherer.leave(block.len(), Form::Value, Err(fault));
    }
    gatherer.send(block.len())
}
