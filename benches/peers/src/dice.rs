//! Seeded chance.
use std::ops::RangeInclusive;

use polyexpr::Value;

/// A xorshift generator.
pub struct Dice(u64);

impl Dice {
    /// The same sequence each time.
    pub fn new() -> Self {
        Self(0x9e37_79b9_7f4a_7c15)
    }

    /// A number from 0 to below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % bound
    }

    /// A number in `range`.
    pub fn int(&mut self, range: RangeInclusive<i64>) -> i64 {
        range.start() + self.below((range.end() - range.start() + 1) as usize) as i64
    }

    /// One of the words of `choices`.
    pub fn word(&mut self, choices: &str) -> String {
        let words: Vec<_> = choices.split(' ').collect();
        words[self.below(words.len())].into()
    }

    /// What `make` gives, in this many `percent` of the calls.
    pub fn maybe<T>(&mut self, percent: usize, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.below(100) < percent).then(|| make(self))
    }

    /// Several of what `make` gives.
    pub fn some<T>(&mut self, count: RangeInclusive<i64>, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.int(count)).map(|_| make(self)).collect()
    }

    /// JSON text with the keys of every object in a new order.
    pub fn shuffled(&mut self, value: &Value) -> String {
        if let Some(items) = value.as_list() {
            format!("[{}]", items.iter().map(|item| self.shuffled(item)).collect::<Vec<_>>().join(","))
        } else if let Some(entries) = value.entries() {
            let mut entries: Vec<_> = entries.map(|(key, value)| format!("{key:?}:{}", self.shuffled(value))).collect();
            (1..entries.len()).for_each(|at| entries.swap(at, self.below(at + 1)));
            format!("{{{}}}", entries.join(","))
        } else {
            serde_json::to_string(value).unwrap()
        }
    }
}
