//! Equality and order, under each of the rules that the languages have.

use std::cmp::Ordering;
use std::fmt;

use rust_decimal::Decimal;

use super::Binary;
use super::lookup::search_cost;
use crate::error::Result;
use crate::runtime::print::php;
use crate::runtime::{Context, guarded};
use crate::value::{List, Map, Type, Val, decimal};

/// The bits say for which of less, equal and greater the relation holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(crate) enum Relation {
    Less = 0b001,
    Equal = 0b010,
    LessOrEqual = 0b011,
    Greater = 0b100,
    NotEqual = 0b101,
    GreaterOrEqual = 0b110,
}

impl Relation {
    #[inline(always)]
    pub(crate) fn accepts(self, order: Ordering) -> bool {
        self as u8 >> (order as i8 + 1) & 1 == 1
    }

    pub(crate) fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::Equal => "==",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::NotEqual => "!=",
            Self::GreaterOrEqual => ">=",
        }
    }
}

/// How values of different types compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    /// An integer is rounded to compare with a double. Ordering unlike types is an error.
    Typed,
    /// Numbers compare exactly, and only numbers have an order.
    Numeric,
    /// As in Python: numbers compare exactly, bools are numbers, lists have an order. What has none is just false.
    Lenient,
    /// Text forms are compared, but two numeric values are ordered as doubles.
    AsText,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Comparison {
    pub(crate) relation: Relation,
    pub(crate) rule: Rule,
}

impl fmt::Debug for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.relation.symbol(), self.rule)
    }
}

/// Strings of up to this length compare within a step.
pub(super) const SHORT_TEXT: usize = 128;
/// Up to this magnitude integers compare alike under every rule, with each other and with whole doubles.
const PLAIN_INTEGERS: u64 = 10_u64.pow(14) - 1;

impl Comparison {
    /// `constant` as an int, if under every rule any int compares with it as two ints do.
    pub(crate) fn plain_int(constant: Val<'_>) -> Option<i64> {
        let n = match constant {
            Val::Int(n) => n,
            Val::Double(x) if (x as i64 as f64).to_bits() == x.to_bits() => x as i64,
            _ => return None,
        };
        (n.unsigned_abs() <= PLAIN_INTEGERS).then_some(n)
    }

    /// The answer for two numbers or timestamps of one type, or for short strings. It needs no charge.
    #[inline(always)]
    pub(crate) fn quickly(self, left: &Val<'_>, right: &Val<'_>) -> Option<bool> {
        let order = match (left, right) {
            (Val::Str(a), Val::Str(b)) if self.relation.is_equality() && a.len() <= SHORT_TEXT => {
                return Some((a == b) == (self.relation == Relation::Equal));
            }
            _ if self.rule == Rule::AsText => None,
            (Val::Int(a), Val::Int(b)) => Some(a.cmp(b)),
            (Val::Double(a), Val::Double(b)) => a.partial_cmp(b),
            (Val::Timestamp(a), Val::Timestamp(b)) if self.rule == Rule::Typed => Some(a.cmp(b)),
            _ => None,
        };
        order.map(|order| self.relation.accepts(order))
    }

    pub(crate) fn holds<'a>(self, cx: &mut Context<'a>, left: Val<'a>, right: Val<'a>) -> Result<bool> {
        if self.relation.is_equality() {
            return Ok(self.rule.equal(cx, left, right, 0)? == (self.relation == Relation::Equal));
        }
        let order = match self.rule {
            Rule::Typed => order_scalars(cx, self.rule, left, right)?,
            Rule::Numeric => order_numbers(self.rule, left, right),
            // An opaque value may well have an order, which false would deny.
            Rule::Lenient if matches!((left, right), (Val::Opaque(_), _) | (_, Val::Opaque(_))) => None,
            Rule::Lenient => Some(order_leniently(cx, left, right, 0)?),
            Rule::AsText => Some(Some(php::Comparable::new(cx, left)?.order(&php::Comparable::new(cx, right)?))),
        };
        let order = order.ok_or_else(|| Binary::Compare(self).refuse(left, right))?;
        Ok(order.is_some_and(|order| self.relation.accepts(order)))
    }
}

/// `None` unless both are numbers; `Some(None)` if one is NaN.
pub(crate) fn order_numbers(rule: Rule, left: Val<'_>, right: Val<'_>) -> Option<Option<Ordering>> {
    let integer = |value: Val<'_>| match value {
        Val::Bool(b) if rule == Rule::Lenient => Some(i128::from(b)),
        _ => value.as_integer(),
    };
    let exact = |value: Val<'_>| integer(value).map(|n| Decimal::from_i128_with_scale(n, 0)).or(decimal::exact(value));
    Some(match (left, right) {
        (Val::Double(a), Val::Double(b)) => a.partial_cmp(&b),
        (Val::Double(_), _) => order_numbers(rule, right, left)?.map(Ordering::reverse),
        (Val::Decimal(a), Val::Double(b)) => decimal::to_double(a).partial_cmp(&b),
        (_, Val::Double(b)) => {
            let a = integer(left)?;
            let rounded = (a as f64).partial_cmp(&b);
            if rule != Rule::Typed && rounded == Some(Ordering::Equal) { Some(a.cmp(&(b as i128))) } else { rounded }
        }
        (Val::Decimal(_), _) | (_, Val::Decimal(_)) => Some(exact(left)?.cmp(&exact(right)?)),
        _ => Some(integer(left)?.cmp(&integer(right)?)),
    })
}

/// `None` unless both are numbers, or of one other type that has an order.
pub(crate) fn order_scalars(
    cx: &mut Context<'_>,
    rule: Rule,
    left: Val<'_>,
    right: Val<'_>,
) -> Result<Option<Option<Ordering>>> {
    cx.charge_scan(left.byte_len().min(right.byte_len()))?;
    Ok(Some(Some(match (left, right) {
        (Val::Str(a), Val::Str(b)) => a.cmp(b),
        (Val::Bytes(a), Val::Bytes(b)) => a.cmp(b),
        (Val::Bool(a), Val::Bool(b)) => a.cmp(&b),
        (Val::Timestamp(a), Val::Timestamp(b)) => a.cmp(&b),
        (Val::Duration(a), Val::Duration(b)) => a.cmp(&b),
        (Val::Decimal(_), _) | (_, Val::Decimal(_)) => return cx.charge(12).map(|()| order_numbers(rule, left, right)),
        _ => return Ok(order_numbers(rule, left, right)),
    })))
}

fn order_leniently<'a>(cx: &mut Context<'a>, left: Val<'a>, right: Val<'a>, depth: usize) -> Result<Option<Ordering>> {
    let are_lists = left.ty() == Type::List && right.ty() == Type::List;
    let (left, right) = if are_lists { (cx.open(left)?, cx.open(right)?) } else { (left, right) };
    let (Some(a), Some(b)) = (left.as_list(), right.as_list()) else {
        return Ok(order_scalars(cx, Rule::Lenient, left, right)?.flatten());
    };
    let depth = cx.deeper(depth)?;
    for (x, y) in a.iter().zip(b.iter()) {
        cx.charge(2)?;
        // Lists are ordered at once: testing them for equality first would walk them again at every level.
        let order = match x.ty() != Type::List && Rule::Lenient.equal(cx, x, y, depth)? {
            true => continue,
            false => order_leniently(cx, x, y, depth)?,
        };
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
    }
    Ok(Some(a.len().cmp(&b.len())))
}

impl Rule {
    pub(crate) fn equal<'a>(self, cx: &mut Context<'a>, left: Val<'a>, right: Val<'a>, depth: usize) -> Result<bool> {
        Ok(match (left, right) {
            (Val::Int(a), Val::Int(b)) => a == b,
            (Val::Str(a), Val::Str(b)) => a.len() == b.len() && cx.charge_scan(a.len()).map(|()| a == b)?,
            _ if self == Self::AsText => php::text_form(cx, left)? == php::text_form(cx, right)?,
            (Val::Null, Val::Null) => true,
            (Val::Type(a), Val::Type(b)) => a == b,
            (Val::TypeName(a), Val::TypeName(b)) => a == b,
            (Val::Opaque(a), Val::Opaque(b)) => {
                let (a, b) = (cx.content_of(a)?, cx.content_of(b)?);
                cx.charge(4).and_then(|()| guarded("`==`", || a == b))?
            }
            (Val::Object(..), _) | (_, Val::Object(..)) if left.ty() == right.ty() => {
                let (left, right) = (cx.open(left)?, cx.open(right)?);
                self.equal(cx, left, right, depth)?
            }
            _ if let (Some(a), Some(b)) = (left.as_list(), right.as_list()) => self.lists_equal(cx, a, b, depth)?,
            _ if let (Some(a), Some(b)) = (left.as_map(), right.as_map()) => self.maps_equal(cx, a, b, depth)?,
            _ => match (left.as_optional(), right.as_optional()) {
                (Some(None), Some(None)) => true,
                (Some(Some(a)), Some(Some(b))) => {
                    cx.charge(2)?;
                    self.equal(cx, a, b, cx.deeper(depth)?)?
                }
                _ => order_scalars(cx, self, left, right)? == Some(Some(Ordering::Equal)),
            },
        })
    }

    fn lists_equal<'a>(self, cx: &mut Context<'a>, left: List<'a>, right: List<'a>, depth: usize) -> Result<bool> {
        let depth = cx.deeper(depth)?;
        if left.len() != right.len() {
            return Ok(false);
        }
        for (a, b) in left.iter().zip(right.iter()) {
            cx.charge(3)?;
            if !self.equal(cx, a, b, depth)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn maps_equal<'a>(self, cx: &mut Context<'a>, left: Map<'a>, right: Map<'a>, depth: usize) -> Result<bool> {
        let depth = cx.deeper(depth)?;
        if left.len() != right.len() {
            return Ok(false);
        }
        for (key, a) in left.iter() {
            cx.charge(6)?;
            match cx.charge(search_cost(right, key.byte_len())).map(|()| right.get(key))? {
                Some(b) if self.equal(cx, a, b, depth)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}
