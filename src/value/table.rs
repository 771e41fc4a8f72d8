//! The layout of a map: one slice of entries in insertion order, which is also its own hash table.
//!
//! Each entry holds a [`Tag`] of its key, so that most keys compare as two words, and one word of the table. In a
//! small map the first two such words hold a byte of each key's hash, and are searched eight bytes at a time, with no
//! branch that depends on the order of the keys. In a larger map each entry heads one bucket, and links to the next
//! entry of its own.

use std::sync::LazyLock;

use super::{AsVal, Val};

/// The most entries of a small map.
const SCAN: usize = 16;
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const END: u32 = u32::MAX;

/// Seeded at random, so that nobody can choose keys that collide. No result depends on it.
static HASHER: LazyLock<ahash::RandomState> = LazyLock::new(ahash::RandomState::new);

/// Sixteen bytes that stand for a key. Equal tags mean equal keys, except for strings of over 15 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tag(u64, u64);

/// Values of a tag's last byte, which for a short string is its length.
const LONG_TEXT: u64 = 0xff << 56;
const INTEGER: u64 = 0xfe << 56;
const BOOL: u64 = 0xfd << 56;

impl Tag {
    /// The tag of no key.
    pub(crate) const NONE: Self = Self(0, 0xfc << 56);

    /// Reads overlapping words from both ends, which needs no loop and no copy.
    #[inline(always)]
    pub(crate) fn of_text(text: &str) -> Self {
        let bytes = text.as_bytes();
        let length = (bytes.len() as u64) << 56;
        if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
            let class = if bytes.len() < 16 { length } else { LONG_TEXT };
            Self(u64::from_le_bytes(*head), u64::from_le_bytes(*tail) >> 8 | class)
        } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
            Self(u64::from(u32::from_le_bytes(*head)) | u64::from(u32::from_le_bytes(*tail)) << 32, length)
        } else if let (Some(first), Some(last)) = (bytes.first(), bytes.last()) {
            Self(u64::from(*first) | u64::from(bytes[bytes.len() / 2]) << 8 | u64::from(*last) << 16, length)
        } else {
            Self(0, 0)
        }
    }

    /// `None` for a value that cannot be a key. An int and a uint of the same value have one tag.
    #[inline]
    pub(crate) fn of(key: Val<'_>) -> Option<Self> {
        match key {
            Val::Str(text) => Some(Self::of_text(text)),
            Val::Int(n) => Some(Self(n as u64, INTEGER | u64::from(n < 0))),
            Val::Uint(n) => Some(Self(n, INTEGER)),
            Val::Bool(b) => Some(Self(u64::from(b), BOOL)),
            _ => None,
        }
    }

    /// Whether only one key has this tag.
    #[inline(always)]
    pub(crate) fn is_exact(self) -> bool {
        self.1 < LONG_TEXT
    }

    #[inline(always)]
    fn byte(self) -> u64 {
        (self.0 ^ self.1.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56
    }

    fn bucket(self, text: &str, buckets: usize) -> usize {
        let hash = if self.is_exact() { HASHER.hash_one(self) } else { HASHER.hash_one(text) };
        (((hash >> 32) * buckets as u64) >> 32) as usize
    }
}

/// One entry of a map whose keys and values are `V`s. The tag and the value mostly share a cache line.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Entry<V> {
    pub(crate) tag: Tag,
    pub(crate) value: V,
    pub(crate) key: V,
    /// The halves of its word of the table: in a large map, the head of its bucket and the next entry in its own.
    links: [u32; 2],
}

impl<V: AsVal> Entry<V> {
    /// `None` if `key` cannot be a key. A slice of new entries is a map once it has been through [`link`].
    #[inline]
    pub(crate) fn new(key: V, value: V) -> Option<Self> {
        Some(Self { tag: Tag::of(key.as_val())?, key, value, links: [0; 2] })
    }

    /// The same entry of the same map, with its key and value in another form. It needs no linking.
    #[inline]
    pub(crate) fn converted<W>(&self, key: W, value: W) -> Entry<W> {
        Entry { tag: self.tag, key, value, links: self.links }
    }

    /// Whether [`link`] found that an earlier entry has the same key.
    pub(crate) fn is_repeat(&self) -> bool {
        self.tag == Tag::NONE
    }

    #[inline(never)]
    fn text(&self) -> &str {
        self.key.as_val().as_str().unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn has_key(&self, tag: Tag, text: &str) -> bool {
        self.tag == tag && (tag.is_exact() || self.text() == text)
    }
}

/// The top bit of each byte in the word of `holder` that is as in `wanted`, and perhaps of some above one.
#[inline(always)]
fn candidates<V>(holder: &Entry<V>, wanted: u64) -> u64 {
    let differences = (u64::from(holder.links[0]) | u64::from(holder.links[1]) << 32) ^ wanted;
    differences.wrapping_sub(EACH_BYTE) & !differences & EACH_BYTE << 7
}

/// The position of the key with this tag. `text` is the key, if that is a string.
#[inline(always)]
pub(crate) fn position<V: AsVal>(entries: &[Entry<V>], tag: Tag, text: &str) -> Option<usize> {
    if entries.len() <= SCAN {
        for (word, holder) in entries.iter().take(2).enumerate() {
            let mut candidates = candidates(holder, tag.byte() * EACH_BYTE);
            while candidates != 0 {
                let at = 8 * word + candidates.trailing_zeros() as usize / 8;
                if entries.get(at)?.has_key(tag, text) {
                    return Some(at);
                }
                candidates &= candidates - 1;
            }
        }
        return None;
    }
    position_in_buckets(entries, tag, text)
}

#[inline(never)]
fn position_in_buckets<V: AsVal>(entries: &[Entry<V>], tag: Tag, text: &str) -> Option<usize> {
    position_in_bucket(entries, tag.bucket(text, entries.len()), tag, text)
}

#[inline]
fn position_in_bucket<V: AsVal>(entries: &[Entry<V>], bucket: usize, tag: Tag, text: &str) -> Option<usize> {
    let mut at = entries.get(bucket)?.links[0] as usize;
    loop {
        let entry = entries.get(at)?;
        if entry.has_key(tag, text) {
            return Some(at);
        }
        at = entry.links[1] as usize;
    }
}

/// Builds the hash table, and tells whether all keys differ.
///
/// The first entry of a repeated key gets its last value, and the others are marked. The caller removes them and
/// links again.
pub(crate) fn link<V: AsVal>(entries: &mut [Entry<V>]) -> bool {
    let is_hashed = entries.len() > SCAN;
    entries.iter_mut().for_each(|entry| entry.links = [if is_hashed { END } else { 0 }; 2]);
    let mut all_differ = true;
    for at in 0..entries.len() {
        let (tag, text) = (entries[at].tag, if entries[at].tag.is_exact() { "" } else { entries[at].text() });
        let bucket = is_hashed.then(|| tag.bucket(text, entries.len()));
        let earlier = match bucket {
            Some(bucket) => position_in_bucket(entries, bucket, tag, text),
            None => position(&entries[..at], tag, text),
        };
        if let Some(Ok([first, repeat])) = earlier.map(|earlier| entries.get_disjoint_mut([earlier, at])) {
            std::mem::swap(&mut first.value, &mut repeat.value);
            repeat.tag = Tag::NONE;
            all_differ = false;
        } else if let Some(bucket) = bucket {
            entries[at].links[1] = std::mem::replace(&mut entries[bucket].links[0], at as u32);
        } else {
            entries[at / 8].links[at / 4 % 2] |= (tag.byte() as u32) << (at % 4 * 8);
        }
    }
    all_differ
}
