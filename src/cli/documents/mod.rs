//! Where each kind of document holds its expressions, and what is wrong with them.

pub(crate) mod htx;
mod invariant;
pub(crate) mod kind;
mod kubernetes;
mod linter;
mod maverick;
mod scope;
mod unscoped;
mod walk;
mod yamlgraph;

pub(crate) use linter::{Linter, Verdict};

use crate::files::Flaw;

/// An error or a warning, and its place in the file.
pub(crate) type Finding = Flaw;
