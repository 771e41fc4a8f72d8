//! Where each kind of document holds its expressions, and what is wrong with them.

mod finding;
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

pub(crate) use finding::Finding;
pub(crate) use linter::{Linter, Verdict};
