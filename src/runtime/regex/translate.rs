//! Rewrites an RE2 pattern in the syntax of `regex-syntax`, and charges for parsing it.
//!
//! They differ in that RE2's `\d \w \s \b` are ASCII, its classes neither nest nor intersect, and it has `\Q...\E`
//! and a literal `{`.

use super::bad_pattern;
use crate::error::Result;
use crate::runtime::Context;

const STEPS_PER_BYTE: usize = 40;
const MEMORY_PER_BYTE: usize = 400;
/// Of a class as large as `\pL`.
const RANGES_PER_UNICODE_CLASS: usize = 700;
const STEPS_PER_UNICODE_CLASS: usize = 2_000;
const MEMORY_PER_UNICODE_CLASS: usize = 16 << 10;
/// With `(?i)`, the parser visits every code point of a class, which may be all of Unicode.
const STEPS_PER_WIDE_FOLD: usize = 500_000;
const MOST_REPEATS: u32 = 1_000;
/// The usual ways to write any character, after the `[`. As classes they would be dear to fold.
const ANY_CHARACTER: [&str; 6] = [r"\s\S]", r"\S\s]", r"\d\D]", r"\D\d]", r"\w\W]", r"\W\w]"];

struct Translator<'p, 'c, 'a> {
    cx: &'c mut Context<'a>,
    pattern: &'p str,
    rest: &'p str,
    out: String,
    may_fold_case: bool,
    /// In all classes so far. The parser may go through them all to merge in one more.
    ranges: usize,
}

pub(super) fn from_re2(cx: &mut Context<'_>, pattern: &str) -> Result<String> {
    cx.charge(500 + pattern.len().saturating_mul(STEPS_PER_BYTE))?;
    cx.charge_memory(pattern.len().saturating_mul(MEMORY_PER_BYTE))?;
    let out = String::with_capacity(pattern.len());
    let mut translator = Translator { cx, pattern, rest: pattern, out, may_fold_case: false, ranges: 0 };
    while let Some(c) = translator.next() {
        translator.translate(c)?;
    }
    Ok(translator.out)
}

impl<'p> Translator<'p, '_, '_> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.take(c.len_utf8());
        Some(c)
    }

    fn take(&mut self, bytes: usize) -> &'p str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    fn copy(&mut self, bytes: usize) {
        let taken = self.take(bytes);
        self.out.push_str(taken);
    }

    fn length_while(&self, accept: impl Fn(u8) -> bool) -> usize {
        self.rest.bytes().take_while(|byte| accept(*byte)).count()
    }

    /// Of up to two digits.
    fn length_of_digits(&self, radix: u32) -> usize {
        self.rest.chars().take(2).take_while(|digit| digit.is_digit(radix)).count()
    }

    fn literal(&mut self, c: char) {
        regex_syntax::escape_into(c.encode_utf8(&mut [0; 4]), &mut self.out);
    }

    fn charge_wide_class(&mut self) -> Result<()> {
        self.cx.charge(if self.may_fold_case { STEPS_PER_WIDE_FOLD } else { 0 })
    }

    /// Charges for merging a set of `ranges` with those before it.
    fn charge_merge(&mut self, ranges: usize) -> Result<()> {
        self.ranges += ranges;
        self.cx.charge(self.ranges / 2)
    }

    fn translate(&mut self, c: char) -> Result<()> {
        match c {
            '\\' => return self.escape(false),
            '[' if let Some(any) = ANY_CHARACTER.iter().find(|any| self.rest.starts_with(**any)) => {
                self.take(any.len());
                self.out.push_str("(?s:.)");
            }
            '[' => return self.class(),
            '*' | '+' | '?' => {
                self.out.push(c);
                return self.end_repetition();
            }
            '{' => return self.repetition(),
            '(' if self.rest.starts_with('?') => return self.flags(),
            // An empty quote writes nothing, so the `?` would start flags.
            '(' if self.rest.trim_start_matches(r"\Q\E").starts_with('?') => {
                return Err(bad_pattern(self.pattern, "a repetition has nothing to repeat"));
            }
            _ => self.out.push(c),
        }
        Ok(())
    }

    /// Writes each member so that it cannot be read as nesting or as an operation on sets.
    fn class(&mut self) -> Result<()> {
        self.charge_merge(0)?;
        self.out.push('[');
        self.copy(self.rest.starts_with('^').into());
        loop {
            self.ranges += 1;
            self.cx.charge(self.ranges / 32)?;
            if self.class_member()? && self.rest.starts_with('-') && !self.rest.starts_with("-]") {
                self.copy(1);
                self.charge_range()?;
                self.class_member()?;
            }
            if self.rest.starts_with(']') {
                self.copy(1);
                return Ok(());
            }
        }
    }

    /// With `(?i)`, a range costs as much as it is wide.
    fn charge_range(&mut self) -> Result<()> {
        let end = if self.rest.starts_with("\\x{") { char::MAX } else { self.rest.chars().next().unwrap_or_default() };
        self.cx.charge(if self.may_fold_case { STEPS_PER_WIDE_FOLD.min(end as usize) } else { 0 })
    }

    /// Tells whether the member is one character, which may start a range.
    fn class_member(&mut self) -> Result<bool> {
        match self.next().ok_or_else(|| bad_pattern(self.pattern, "a `[` is not closed"))? {
            '\\' => {
                let is_class = self.rest.starts_with(['d', 'D', 'w', 'W', 's', 'S', 'p', 'P']);
                self.escape(true).map(|()| !is_class)
            }
            '[' if let Some(name) = self.posix_name() => {
                if regex_syntax::ast::ClassAsciiKind::from_name(name.strip_prefix('^').unwrap_or(name)).is_none() {
                    return Err(bad_pattern(self.pattern, "a `[:name:]` class is unknown"));
                }
                if name.starts_with('^') {
                    self.charge_wide_class()?;
                }
                self.charge_merge(4)?;
                self.out.push('[');
                self.copy(name.len() + 3);
                Ok(false)
            }
            c => {
                self.literal(c);
                Ok(true)
            }
        }
    }

    /// The name in `:name:]`, if that comes next.
    fn posix_name(&self) -> Option<&'p str> {
        let rest = self.rest.strip_prefix(':')?;
        let (name, after) =
            rest.split_at(rest.bytes().take_while(|byte| byte.is_ascii_alphabetic() || *byte == b'^').count());
        after.starts_with(":]").then_some(name)
    }

    /// Takes the `?` that makes a repetition lazy, and refuses a repetition of the repetition.
    fn end_repetition(&mut self) -> Result<()> {
        self.copy(self.rest.starts_with('?').into());
        if self.rest.starts_with(['*', '+', '?']) {
            Err(bad_pattern(self.pattern, "a repetition is repeated"))
        } else {
            Ok(())
        }
    }

    fn repetition(&mut self) -> Result<()> {
        let length = self.length_while(|byte| byte.is_ascii_digit() || byte == b',');
        let bounds = &self.rest[..length];
        let is_closed = self.rest[length..].starts_with('}');
        if !is_closed || !bounds.starts_with(|c: char| c.is_ascii_digit()) || bounds.matches(',').count() > 1 {
            self.literal('{');
        } else if bounds.split(',').all(|n| n.is_empty() || n.parse().is_ok_and(|n: u32| n <= MOST_REPEATS)) {
            self.out.push('{');
            self.copy(length + 1);
            self.end_repetition()?;
        } else {
            return Err(bad_pattern(self.pattern, "a repetition may count at most 1000"));
        }
        Ok(())
    }

    fn flags(&mut self) -> Result<()> {
        self.out.push('(');
        self.copy(1);
        let flags = &self.rest[..self.length_while(|byte| byte.is_ascii_alphabetic() || byte == b'-')];
        if flags.contains(['x', 'u', 'R']) || !self.rest[flags.len()..].starts_with([':', ')', '<', '=', '!']) {
            return Err(bad_pattern(self.pattern, "the flags are `i`, `m`, `s` and `U`"));
        }
        self.may_fold_case |= flags.contains('i');
        Ok(())
    }

    fn escape(&mut self, in_class: bool) -> Result<()> {
        let c = self.next().ok_or_else(|| bad_pattern(self.pattern, "it ends with a backslash"))?;
        match c {
            'd' | 'D' | 'w' | 'W' | 's' | 'S' => {
                let members = match c.to_ascii_lowercase() {
                    'd' => "0-9",
                    'w' => "0-9A-Za-z_",
                    _ => "\\t\\n\\f\\r ",
                };
                if in_class && c.is_uppercase() {
                    self.charge_wide_class()?;
                }
                self.charge_merge(4)?;
                self.out.extend([if c.is_uppercase() { "[^" } else { "[" }, members, "]"]);
            }
            'b' if !in_class => self.out.push_str("(?-u:\\b)"),
            'B' if !in_class => self.out.push_str("(?-u:\\B)"),
            'Q' if !in_class => {
                let (quoted, rest) = self.rest.split_once("\\E").unwrap_or((self.rest, ""));
                regex_syntax::escape_into(quoted, &mut self.out);
                self.rest = rest;
            }
            'p' | 'P' => return self.unicode_class(c == 'P'),
            'x' => {
                self.out.push_str("\\x");
                if self.rest.starts_with('{') {
                    self.copy(self.rest.find('}').map_or(self.rest.len(), |end| end + 1));
                } else {
                    self.copy(self.length_of_digits(16));
                }
            }
            '<' | '>' => self.out.push(c),
            'u' | 'U' => return Err(bad_pattern(self.pattern, "write a code point as `\\x{1F600}`")),
            '1'..='9' if c > '7' || !self.rest.starts_with(|next| ('0'..='7').contains(&next)) => {
                return Err(bad_pattern(self.pattern, "back-references are not supported"));
            }
            '0'..='7' => {
                self.out.extend(['\\', c]);
                self.copy(self.length_of_digits(8));
            }
            _ => self.out.extend(['\\', c]),
        }
        Ok(())
    }

    fn unicode_class(&mut self, mut negated: bool) -> Result<()> {
        self.cx.charge(STEPS_PER_UNICODE_CLASS)?;
        self.charge_merge(RANGES_PER_UNICODE_CLASS)?;
        self.cx.charge_memory(MEMORY_PER_UNICODE_CLASS)?;
        self.charge_wide_class()?;
        let Some((name, rest)) = self
            .rest
            .strip_prefix('{')
            .map(|open| open.split_once('}'))
            .unwrap_or_else(|| self.rest.split_at_checked(1))
        else {
            return Err(bad_pattern(self.pattern, "a Unicode class has no name or is not closed"));
        };
        if name.contains(['=', ':']) {
            return Err(bad_pattern(self.pattern, "a Unicode class is a general category or a script"));
        }
        negated ^= name.starts_with('^');
        self.out.extend([if negated { "\\P{" } else { "\\p{" }, name.strip_prefix('^').unwrap_or(name), "}"]);
        self.rest = rest;
        Ok(())
    }
}
