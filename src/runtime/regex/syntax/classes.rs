//! Classes of characters, and escapes.

use regex_syntax::hir::ClassUnicode;

use super::{Parser, sets};
use crate::error::{Result, quote};

const STEPS_PER_UNICODE_CLASS: usize = 300;
const STEPS_PER_FOLDED_CHARACTER: usize = 15;

impl Parser<'_, '_, '_, '_> {
    /// Reads what follows a `[`.
    pub(super) fn bracketed(&mut self) -> Result<ClassUnicode> {
        let is_negated = self.take("^");
        let (mut ranges, mut named) = (Vec::new(), ClassUnicode::empty());
        // A `]` that comes first is a member.
        loop {
            if let Some(class) = self.named_class()? {
                self.meter.charge(named.ranges().len() + class.ranges().len())?;
                named.union(&class);
            } else {
                let (first, last) = self.range()?;
                ranges.extend(sets::range(first, last));
            }
            if self.take("]") {
                break;
            }
        }
        let mut class = self.folded(ClassUnicode::new(ranges))?;
        class.union(&named);
        Ok(if is_negated { sets::complement(&class) } else { class })
    }

    /// A range, or a single character as one.
    fn range(&mut self) -> Result<(u32, u32)> {
        let first = self.code_point()?;
        if self.rest.starts_with("-]") || !self.take("-") {
            return Ok((first, first));
        }
        if self.escaped_class()?.is_some() {
            return Err(self.fault("a range ends in a class").with_help(r"write `\-` for a hyphen"));
        }
        let last = self.code_point()?;
        if last < first { Err(self.fault("a range ends before it starts")) } else { Ok((first, last)) }
    }

    /// The class within brackets that comes next, if one does.
    fn named_class(&mut self) -> Result<Option<ClassUnicode>> {
        let Some(open) = self.rest.strip_prefix("[:") else { return self.escaped_class() };
        self.meter.charge(open.len() / 8)?;
        let Some((name, rest)) = open.split_once(":]") else { return Ok(None) };
        self.rest = rest;
        let class = sets::posix(name.strip_prefix('^').unwrap_or(name));
        let class = class.ok_or_else(|| self.fault("a `[:name:]` class is unknown"))?;
        self.signed(class, name.starts_with('^')).map(Some)
    }

    /// The likes of `\d` and `\pL`, if one comes next.
    pub(super) fn escaped_class(&mut self) -> Result<Option<ClassUnicode>> {
        let [b'\\', letter, ..] = *self.rest.as_bytes() else { return Ok(None) };
        let is_negated = letter.is_ascii_uppercase();
        if let Some(class) = sets::perl(letter.to_ascii_lowercase()) {
            self.rest = &self.rest[2..];
            return self.signed(class, is_negated).map(Some);
        }
        if !self.take(r"\p") && !self.take(r"\P") {
            return Ok(None);
        }
        let split = if self.take("{") { self.rest.split_once('}') } else { self.rest.split_at_checked(1) };
        let (name, rest) = split.ok_or_else(|| self.fault("a Unicode class has no name or is not closed"))?;
        self.rest = rest;
        let class = sets::unicode(name.strip_prefix('^').unwrap_or(name)).ok_or_else(|| {
            self.fault(&format!("{} is not a Unicode class", quote(name)))
                .with_help("write a general category as in `Lu`, or a script as in `Greek`")
        })?;
        self.meter.charge(STEPS_PER_UNICODE_CLASS + class.ranges().len())?;
        self.signed(class, is_negated != name.starts_with('^')).map(Some)
    }

    /// Case is folded before a class is negated, so `(?i)\P{Lu}` takes neither `A` nor `a`.
    fn signed(&mut self, class: ClassUnicode, is_negated: bool) -> Result<ClassUnicode> {
        self.folded(class).map(|class| if is_negated { sets::complement(&class) } else { class })
    }

    /// The class with the other cases of its members, if `(?i)` holds.
    pub(super) fn folded(&mut self, mut class: ClassUnicode) -> Result<ClassUnicode> {
        if self.flags.folds_case {
            let mut cased = sets::cased_among(&class);
            let count: usize = cased.iter().map(|range| range.len()).sum();
            self.meter.charge(class.ranges().len() + count * STEPS_PER_FOLDED_CHARACTER)?;
            cased.case_fold_simple();
            class.union(&cased);
        }
        Ok(class)
    }

    /// One character, plain or escaped. It may be a surrogate, which no text holds.
    pub(super) fn code_point(&mut self) -> Result<u32> {
        if !self.take("\\") {
            return self.next().map(u32::from).ok_or_else(|| self.fault("a `[` is not closed"));
        }
        if let Some(code_point) = self.octal() {
            return Ok(code_point);
        }
        Ok(match self.next().ok_or_else(|| self.fault("it ends with a backslash"))? {
            'x' => return self.hexadecimal().ok_or_else(|| self.fault(r"write a code point as `\xE9` or `\x{1F600}`")),
            'a' => 0x07,
            't' => 0x09,
            'n' => 0x0A,
            'v' => 0x0B,
            'f' => 0x0C,
            'r' => 0x0D,
            'u' | 'U' => return Err(self.fault(r"write a code point as `\x{1F600}`")),
            '1'..='9' => return Err(self.fault("back-references are not supported")),
            c if c.is_ascii() && !c.is_ascii_alphabetic() => c.into(),
            c => return Err(self.fault(&format!("{} is not an escape", quote(&format!("\\{c}"))))),
        })
    }

    /// Up to three digits. A single one but 0 would be a back-reference.
    fn octal(&mut self) -> Option<u32> {
        let length = self.rest.chars().take(3).take_while(|digit| digit.is_digit(8)).count();
        let (digits, rest) = self.rest.split_at(length);
        let code_point = u32::from_str_radix(digits, 8).ok().filter(|_| length > 1 || digits == "0")?;
        self.rest = rest;
        Some(code_point)
    }

    fn hexadecimal(&mut self) -> Option<u32> {
        let (digits, rest) = if self.take("{") { self.rest.split_once('}') } else { self.rest.split_at_checked(2) }?;
        self.rest = rest;
        u32::from_str_radix(digits, 16).ok().filter(|code| *code <= char::MAX.into() && !digits.starts_with('+'))
    }
}
