//! Lines of JSON, of bounded length.

use std::io::{self, BufRead, Read};

pub(crate) const MOST_LINE_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Line {
    Read,
    Blank,
    /// It has been skipped.
    TooLong,
    End,
}

impl Line {
    pub(crate) fn complaint(self) -> Option<String> {
        (self == Self::TooLong).then(|| format!("the line is longer than the limit of {} MiB", MOST_LINE_BYTES >> 20))
    }
}

/// Reads the next line into `line`, without its LF.
pub(crate) fn read_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<Line> {
    line.clear();
    let length = reader.by_ref().take(MOST_LINE_BYTES as u64 + 1).read_until(b'\n', line)?;
    line.pop_if(|last| *last == b'\n');
    Ok(match length {
        0 => Line::End,
        _ if line.len() > MOST_LINE_BYTES => reader.skip_until(b'\n').map(|_| Line::TooLong)?,
        _ if line.trim_ascii_start().is_empty() => Line::Blank,
        _ => Line::Read,
    })
}
