//! Lays the IR out as an indented tree.

use std::fmt::{self, Write};

use super::{Base, Node, Op, PathOp};
use crate::error::clip;
use crate::value::Types;

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_tree(f, 0)
    }
}

impl Node<'_> {
    fn write_tree(&self, f: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
        write!(f, "{:indent$}{}", "", self.op, indent = 2 * depth)?;
        if self.expected != Types::NONE {
            write!(f, ": {}", self.expected)?;
        }
        f.write_char('\n')?;
        self.args.iter().try_for_each(|arg| arg.write_tree(f, depth + 1))
    }
}

impl fmt::Display for Op<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Const(value) => write!(f, "Const {}", value.preview()),
            Self::Fail(fault) => write!(f, "Fail {:?}", fault.message),
            Self::Path(PathOp { base, steps, lookup }) => {
                match base {
                    Base::Data | Base::Qualified { .. } => f.write_str("Path data")?,
                    Base::Local(slot, _) => write!(f, "Path ${slot}")?,
                    Base::Operand => f.write_str("Path _")?,
                }
                steps.iter().try_for_each(|step| write!(f, ".{}", clip(step.name)))?;
                if steps.is_empty() { Ok(()) } else { write!(f, " {lookup:?}") }
            }
            Self::LoopInfo(slot, info) => write!(f, "LoopInfo ${slot} {info:?}"),
            Self::Not => f.write_str("Not"),
            Self::Negate => f.write_str("Negate"),
            Self::Truth(truth) => write!(f, "Truth {truth:?}"),
            Self::Chain(links) => {
                f.write_str("Chain")?;
                links.iter().try_for_each(|link| write!(f, " {:?}", link.operator))
            }
            Self::Call(function) => write!(f, "Call {}", function.name),
            Self::List => f.write_str("List"),
            Self::Map => f.write_str("Map"),
            Self::Logic(quantifier, faults) => write!(f, "Logic {quantifier:?} {faults:?}"),
            Self::If => f.write_str("If"),
            Self::OrElse => f.write_str("OrElse"),
            Self::Bind(slot) => write!(f, "Bind ${slot}"),
            Self::Bound(slot) => write!(f, "Bound ${slot}"),
            Self::Let(slot) => write!(f, "Let ${slot}"),
            Self::Quantify(slot, over, quantifier) => write!(f, "Quantify ${slot} {over:?} {quantifier:?}"),
            Self::Collect(slot, collection) => write!(f, "Collect ${slot} {collection:?}"),
            Self::Forget(slots, _) => write!(f, "Forget {slots:?}"),
            Self::Member(slot) => write!(f, "Member ${slot}"),
            Self::Text => f.write_str("Text"),
            Self::Each(slot, over) => write!(f, "Each ${slot} {over:?}"),
            Self::Append(slot) => write!(f, "Append ${slot}"),
            Self::Tally(slot) => write!(f, "Tally ${slot}"),
            Self::Write(style) => write!(f, "Write {style:?}"),
            Self::Sequence => f.write_str("Sequence"),
        }
    }
}
