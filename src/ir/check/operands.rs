//! Finds out which types an operator takes by trying it on a sample of each, so that no rule is written twice.

use std::fmt;
use std::sync::LazyLock;

use ahash::AHashMap;
use rust_decimal::Decimal;

use crate::error::ErrorKind;
use crate::runtime::Context;
use crate::runtime::operators::{Binary, Comparison, Relation};
use crate::value::{AnyOpaque, Opaque, Timestamp, Type, Types, Val};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Fits,
    /// A comparison whose answer the types alone decide.
    Pointless,
    Never,
}

pub(super) struct Prober<'a> {
    cx: Context<'a>,
    known: AHashMap<(Binary, Types, Types), Fit>,
}

/// Samples are equal wherever some rule lets their types be equal.
fn sample(ty: Type) -> Val<'static> {
    match ty {
        Type::Null => Val::Null,
        Type::Bool => Val::Bool(true),
        Type::Int => Val::Int(1),
        Type::Uint => Val::Uint(1),
        Type::Double => Val::Double(1.0),
        Type::Decimal => Val::Decimal(Decimal::ONE),
        Type::String => Val::Str("1"),
        Type::Bytes => Val::Bytes(b"1"),
        Type::Timestamp => Val::Timestamp(Timestamp::default()),
        Type::Duration => Val::Duration(1),
        Type::Type => Val::Type(Type::Int),
        Type::Optional => Val::NONE,
        Type::List => Val::BuiltList(&[]),
        Type::Map => Val::BuiltMap(&[]),
        Type::Opaque => Val::Opaque(&OPAQUE_SAMPLE),
    }
}

static OPAQUE_SAMPLE: LazyLock<AnyOpaque> = LazyLock::new(|| AnyOpaque::new(OpaqueSample));

#[derive(PartialEq)]
struct OpaqueSample;

impl Opaque for OpaqueSample {
    fn type_name(&self) -> &str {
        "sample"
    }
}

impl fmt::Display for OpaqueSample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("1")
    }
}

/// A value that may be null is judged by what else it may be.
pub(super) fn essential(types: Types) -> Types {
    if types == Types::NULL { types } else { types.without(Types::NULL) }
}

impl<'a> Prober<'a> {
    pub(super) fn new(cx: Context<'a>) -> Self {
        Self { cx, known: AHashMap::new() }
    }

    pub(super) fn fit(&mut self, operator: Binary, left: Types, right: Types) -> Fit {
        let cx = &mut self.cx;
        *self
            .known
            .entry((operator, left, right))
            .or_insert_with(|| probe(cx, operator, essential(left), essential(right)))
    }
}

fn probe(cx: &mut Context<'_>, operator: Binary, left: Types, right: Types) -> Fit {
    // `==` and `<=` hold for two samples just when the types can be equal, or be ordered.
    let trial = match operator {
        Binary::Compare(Comparison { relation, rule }) if left != Types::NULL && right != Types::NULL => {
            let relation = if relation.is_equality() { Relation::Equal } else { Relation::LessOrEqual };
            Some(Binary::Compare(Comparison { relation, rule }))
        }
        _ => None,
    };
    let mut verdict = Fit::Never;
    for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (sample(a), sample(b)))) {
        match trial.unwrap_or(operator).apply(cx, a, b) {
            Err(error) if error.kind() == ErrorKind::Type => {}
            Ok(Val::Bool(false)) if trial.is_some() => verdict = Fit::Pointless,
            _ => return Fit::Fits,
        }
    }
    verdict
}
