//! What every evaluation stands on: its budget and arena, the operators, the printers and regexes.
//!
//! The VM, the constant folder and the type checker all call these, so each rule is written once.

mod context;
mod function;
pub(crate) mod operators;
pub(crate) mod print;
pub(crate) mod regex;
pub(crate) mod zone;

pub(crate) use context::{Carrier, Clock, Context, Controls, Environment, HostState, Interrupt, Reply, guarded};
pub(crate) use function::{Args, Body, CallForm, Cost, Function, Looks, Native, Passes};
pub(crate) use zone::Zone;
