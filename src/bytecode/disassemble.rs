//! Lists a chunk's instructions, each with what its operands refer to.

use std::fmt;

use super::{Chunk, Instruction as I, Path, Place, Shortcut};
use crate::error::clip;
use crate::ir::Base;
use crate::value::{AsVal, Val};

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.base {
            Base::Data | Base::Qualified { .. } => f.write_str("data")?,
            Base::Local(..) => write!(f, "slot {}", self.slot)?,
            Base::Operand => f.write_str("_")?,
        }
        self.keys().try_for_each(|key| write!(f, ".{}", clip(&key.name)))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.fmt(f),
            Self::Slot(slot) => write!(f, "slot {slot}"),
            Self::Operand => f.write_str("_"),
            Self::Constant(value) => f.write_str(&value.as_val().preview()),
        }
    }
}

impl Chunk {
    fn describe_test(&self, test: usize) -> String {
        let test = &self.tests[test];
        let value = test.subject.to_string();
        match &test.shortcut {
            Shortcut::Truth(_) => value,
            Shortcut::Present => format!("has({value})"),
            Shortcut::Against(right) => format!("{value} {} {right}", test.operator.symbol()),
            _ => format!("{value} {} {}", test.operator.symbol(), test.constant.as_val().preview()),
        }
    }

    fn describe_literal(&self, literal: usize) -> String {
        Val::Str(self.literals[literal].text()).preview()
    }

    fn comment(&self, instruction: I) -> Option<String> {
        Some(match instruction {
            I::Const { constant } | I::ReturnConst { constant } | I::ConstArithmetic { constant, .. } => {
                self.constants[constant as usize].as_val().preview()
            }
            I::Fail { fault } => self.faults[fault as usize].to_string(),
            I::Path { path }
            | I::LoopPath { path }
            | I::ReturnPath { path }
            | I::Select { path }
            | I::PathArithmetic { path, .. } => self.paths[path as usize].to_string(),
            I::Call { function, .. } => self.functions[usize::from(function)].name.to_string(),
            I::JumpIfFound { path, .. } => self.paths[usize::from(path)].to_string(),
            I::JumpIfTest { test, .. } | I::JumpIfSlot { test, .. } | I::JumpIfOperand { test, .. } => {
                self.describe_test(test.into())
            }
            I::WriteLiteral { literal } => self.describe_literal(literal as usize),
            I::WriteSlot { literal, .. } => self.describe_literal(literal.into()),
            I::WritePath { literal, path, .. } => {
                format!("{} {}", self.describe_literal(literal.into()), self.paths[path as usize])
            }
            _ => return None,
        })
    }
}

impl fmt::Display for Chunk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (pc, (instruction, site)) in self.code.iter().zip(&self.sites).enumerate() {
            let text =
                format!("{instruction:?}").replace(" { ", " ").replace(" }", "").replace(": ", "=").replace(',', "");
            let on_fault = site.guard.map(|guard| format!("(on a fault: {})", self.guards[guard as usize].resume));
            let comments: Vec<String> = self.comment(*instruction).into_iter().chain(on_fault).collect();
            match comments.as_slice() {
                [] => writeln!(f, "{pc:4}  {text}")?,
                _ => writeln!(f, "{pc:4}  {text:44} ; {}", comments.join(" "))?,
            }
        }
        Ok(())
    }
}
