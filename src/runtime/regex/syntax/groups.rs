//! Groups, their names, and flags.

use super::{Parser, PatternNode, sets};
use crate::error::Result;

/// Compiling recurses into groups, so this keeps the stack safe: one may take 25 KiB of it in a debug build.
const MOST_DEPTH: usize = 50;

impl Parser<'_, '_, '_, '_> {
    /// Reads what follows a `(`. Flags on their own make no node, and hold until the group around them ends.
    pub(super) fn group(&mut self) -> Result<Option<PatternNode>> {
        let outer = self.flags;
        let captures = !self.take("?") || self.name()?;
        if !captures && !self.flags()? {
            return Ok(None);
        }
        self.tree.group_count += u32::from(captures);
        let index = self.tree.group_count;
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        self.check_depth()?;
        let inner = self.choice()?;
        if !self.take(")") {
            return Err(self.fault("a `(` is not closed"));
        }
        self.depth -= 1;
        self.flags = outer;
        Ok(Some(if captures { PatternNode::Group { index, inner: Box::new(inner) } } else { inner }))
    }

    pub(super) fn check_depth(&self) -> Result<()> {
        if self.deepest + self.stacked > MOST_DEPTH {
            return Err(self.fault(&format!("groups may nest at most {MOST_DEPTH} deep")));
        }
        Ok(())
    }

    /// Takes a group's name, if one follows the `(?`. Nothing refers to names, so they may repeat.
    fn name(&mut self) -> Result<bool> {
        if ["=", "!", "<=", "<!"].iter().any(|sign| self.rest.starts_with(sign)) {
            return Err(self.fault("look-around, including look-ahead and look-behind, is not supported"));
        }
        if !self.take("P<") && !self.take("<") {
            return Ok(false);
        }
        let is_name = |name: &str| !name.is_empty() && name.chars().all(sets::is_name_character);
        let named = self.rest.split_once('>').filter(|(name, _)| is_name(name));
        (_, self.rest) = named.ok_or_else(|| self.fault("a group's name is letters, digits and `_`, closed by `>`"))?;
        Ok(true)
    }

    /// Sets the flags that follow the `(?`, and tells whether they open a group.
    fn flags(&mut self) -> Result<bool> {
        let (mut is_on, mut needs_flag) = (true, false);
        loop {
            let flag = match self.next() {
                Some('i') => &mut self.flags.folds_case,
                Some('m') => &mut self.flags.is_multi_line,
                Some('s') => &mut self.flags.dot_takes_newline,
                Some('U') => &mut self.flags.is_ungreedy,
                Some('-') if is_on => {
                    (is_on, needs_flag) = (false, true);
                    continue;
                }
                Some(end @ (':' | ')')) if !needs_flag => return Ok(end == ':'),
                _ => return Err(self.fault("the flags are `i`, `m`, `s` and `U`")),
            };
            (*flag, needs_flag) = (is_on, false);
        }
    }
}
