//! Where each kind of document holds its expressions, and what is wrong with them.

mod agent;
mod finding;
pub(crate) mod htx;
mod invariant;
pub(crate) mod kind;
mod kubernetes;
mod linter;
mod maverick;
pub(crate) mod scope;
mod unscoped;
mod walk;
mod yamlgraph;

pub(crate) use finding::Finding;
pub(crate) use linter::{Linter, Verdict};
pub(crate) use walk::Site;
