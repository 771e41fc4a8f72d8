//! Tells encodings apart, and decodes them.

use std::io::{self, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(super) const GUESSED: &str = "is not UTF-8, and was read as Windows-1252";

/// The encoding that the first bytes of a file show, and the length of its byte-order mark.
pub(super) fn sniff(head: &[u8]) -> Result<(&'static Encoding, usize), String> {
    match *head {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err("it is UTF-32; save it as UTF-8".into()),
        // With no mark, UTF-16 shows by the zero beside each ASCII character.
        [1..=127, 0, 1..=255, 0, ..] => Ok((UTF_16LE, 0)),
        [0, 1..=127, 0, 1..=255, ..] => Ok((UTF_16BE, 0)),
        _ => Ok(Encoding::for_bom(head).unwrap_or((UTF_8, 0))),
    }
}

/// The text, and a warning if its encoding was guessed.
pub(super) fn decode(mut bytes: Vec<u8>) -> Result<(String, Option<String>), String> {
    let (encoding, mark) = sniff(&bytes)?;
    if encoding != UTF_8 {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        return text.map(|text| (text.into_owned(), None)).ok_or_else(|| malformed(encoding));
    }
    bytes.drain(..mark);
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, None)),
        Err(error) => error,
    };
    let line = memchr::memchr_iter(b'\n', &error.as_bytes()[..error.utf8_error().valid_up_to()]).count() + 1;
    match legacy(error.as_bytes()).filter(|_| mark == 0) {
        Some(text) => Ok((text, Some(format!("line {line} {GUESSED}")))),
        None if error.as_bytes().contains(&0) => Err("it is not text".into()),
        None => {
            Err(format!("line {line} is not UTF-8, and the file is not Windows-1252 either; save all of it as UTF-8"))
        }
    }
}

/// Bytes that are not UTF-8, as Windows-1252. `None` if they are binary, or mostly UTF-8 after all.
pub(super) fn legacy(bytes: &[u8]) -> Option<String> {
    // Two accented letters in a row can be valid UTF-8 by chance, so one such pair proves nothing.
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), invalid + chunk.invalid().len())
    });
    (4 * valid < invalid && !bytes.contains(&0)).then(|| WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}

fn malformed(encoding: &'static Encoding) -> String {
    format!("it starts as {}, but is cut short or malformed", encoding.name())
}

/// Reads a stream in another encoding as UTF-8.
pub(super) struct Transcoder<R> {
    source: R,
    decoder: encoding_rs::Decoder,
    decoded: io::Cursor<Vec<u8>>,
    is_done: bool,
}

impl<R: Read> Transcoder<R> {
    pub(super) fn new(source: R, encoding: &'static Encoding) -> Self {
        Self {
            source,
            decoder: encoding.new_decoder_without_bom_handling(),
            decoded: io::Cursor::default(),
            is_done: false,
        }
    }

    fn refill(&mut self) -> io::Result<()> {
        let mut raw = [0; 16 << 10];
        let length = self.source.read(&mut raw)?;
        self.is_done = length == 0;
        let mut decoded = vec![0; 2 * raw.len()];
        let (result, _, written) =
            self.decoder.decode_to_utf8_without_replacement(&raw[..length], &mut decoded, self.is_done);
        decoded.truncate(written);
        self.decoded = io::Cursor::new(decoded);
        if result == DecoderResult::InputEmpty {
            Ok(())
        } else {
            Err(io::Error::other(malformed(self.decoder.encoding())))
        }
    }
}

impl<R: Read> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.decoded.read(buffer)?;
            if length > 0 || self.is_done || buffer.is_empty() {
                return Ok(length);
            }
            self.refill()?;
        }
    }
}
