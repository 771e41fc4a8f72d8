//! Goes through blocks of records on several threads, and hands on the results in the order of the input.
//!
//! Each worker takes the next block, and while it holds the input it queues a channel for that block's results. The
//! reader drains the channels in that order. All of them are bounded, so memory does not grow with the file.

use std::io;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, SendError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};

use super::task::Task;
use crate::files::integers::unusual_integers;
use crate::files::{Block, Blocks};

/// A block's results are handed on once they are this large.
const PIECE_BYTES: usize = 512 << 10;

/// What has come of some lines.
#[derive(Default)]
pub(super) struct Piece {
    pub(super) out: Vec<u8>,
    pub(super) leftovers: Vec<Leftover>,
    /// How many lines and bytes of input it stands for.
    pub(super) lines: u64,
    pub(super) bytes: u64,
}

/// A line that is left to the reader, since it may need a warning or an error, and those must come in order.
pub(super) struct Leftover {
    /// Where its output belongs in the piece's.
    pub(super) at: usize,
    /// Within the piece, from 1.
    pub(super) number: u64,
    /// `None` if it is too long.
    pub(super) line: Option<Vec<u8>>,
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
        match block {
            // Were the channel just dropped, the rest of the block would be lost without a word.
            Ok(Block::Lines(lines)) => catch_unwind(AssertUnwindSafe(|| go_through(lines, task, &results)))
                .unwrap_or_else(|_| results.send(Err(io::Error::other("a thread has failed"))))
                .ok()?,
            Ok(Block::TooLong) => {
                let leftovers = vec![Leftover { at: 0, number: 1, line: None }];
                results.send(Ok(Piece { leftovers, lines: 1, ..Piece::default() })).ok()?;
            }
            Ok(Block::End) => return Some(()),
            Err(error) => return results.send(Err(error)).ok(),
        }
    }
}

fn go_through(block: &[u8], task: &Task, results: &SyncSender<Sent>) -> Result<(), SendError<Sent>> {
    let (unusual, mut piece, mut start) = (unusual_integers(block), Piece::default(), 0);
    let mut unusual = unusual.as_slice();
    let last_end = (!block.ends_with(b"\n")).then_some(block.len());
    for end in memchr::memchr_iter(b'\n', block).chain(last_end) {
        let (line, unusual_here) = (&block[start..end], unusual.iter().take_while(|at| **at < end).count());
        (start, unusual) = (end + 1, &unusual[unusual_here..]);
        piece.lines += 1;
        piece.bytes += line.len() as u64 + 1;
        if (unusual_here > 0 || !task.try_quickly(line, &mut piece.out)) && !line.trim_ascii_start().is_empty() {
            piece.leftovers.push(Leftover { at: piece.out.len(), number: piece.lines, line: Some(line.into()) });
            // An error may end the command, and must not wait for slow records after it.
            if piece.leftovers.len() == 1 && piece.bytes == start as u64 {
                results.send(Ok(std::mem::take(&mut piece)))?;
            }
        }
        if piece.out.len() >= PIECE_BYTES {
            results.send(Ok(std::mem::take(&mut piece)))?;
        }
    }
    results.send(Ok(piece))
}
