//! A fast, bounded engine for user-written expressions and templates.
//!
//! It runs CEL, Invariant, EdgeHTX, YAMLGraph, Maverick and Agent Format; see [`Dialect`]. Compile a source once with
//! an [`Engine`], then evaluate the [`Program`] as often as you like, from any thread. Data is read in place, and
//! every evaluation is held to the [`Limit`]s.
//!
//! ```
//! use polyexpr::{Dialect, Engine};
//! use serde_json::json;
//!
//! let engine = Engine::builder().function("shout", |text: &str| text.to_uppercase()).build();
//!
//! let rule = engine.compile(Dialect::Cel, "user.age >= 18 && shout(user.name) == 'ADA'")?;
//! let data = json!({"user": {"name": "Ada", "age": 36}});
//! assert!(rule.test(&data)?);
//!
//! let page = engine.cached(Dialect::Htx, "<h1>{{ shout(user.name) }}</h1>")?;
//! assert_eq!(page.render(&data)?, "<h1>ADA</h1>");
//! # Ok::<(), polyexpr::Error>(())
//! ```
//!
//! The default feature `cli` builds the `polyexpr` command; a library user turns it off.

#![forbid(unsafe_code)]
#![cfg_attr(
    not(test),
    deny(
        clippy::unwrap_used,
        clippy::expect_used,
        clippy::panic,
        clippy::unreachable,
        clippy::todo,
        clippy::unimplemented
    )
)]

mod bytecode;
mod data;
mod dialect;
mod engine;
mod error;
mod ir;
mod library;
mod limits;
mod program;
mod runtime;
mod value;
mod vm;

pub use data::{Data, JsonText, Serde, Variables};
pub use dialect::agent::policy::PolicyKind;
pub use dialect::{Dialect, FunctionDoc, Options, invariant};
pub use engine::{AgentPolicy, Engine, EngineBuilder, PolicyStep, Source};
pub use error::{Error, ErrorKind, HostError, Report};
pub use library::{HostArgument, HostFunction, HostResult, Rest, State};
pub use limits::{Limit, Limits};
pub use program::{Evaluation, Explanation, Program};
pub use rust_decimal::Decimal;
pub use value::{Item, Keys, Object, Opaque, Reads, Type, Value, serialize_typed};

/// Makes the Rust examples of the manual doctests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/agent-format.md")]
#[doc = include_str!("../docs/edgehtx.md")]
#[doc = include_str!("../docs/invariant.md")]
#[doc = include_str!("../docs/pages.md")]
struct Manual;
