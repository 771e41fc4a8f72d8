//! Lowers condition groups and their matchers.

use super::path::AgentPath;
use super::scope::AgentScope;
use crate::dialect::Lowering;
use crate::error::{ErrorKind, Result, error, list_of, quote};
use crate::ir::{Faults, Node, Op, Quantifier};
use crate::runtime::operators::{Binary, Comparison, Lookup, Relation, Rule, TextTest};
use crate::runtime::regex;
use crate::value::{Types, Val};

const OPERATORS: [&str; 8] = ["gt", "gte", "lt", "lte", "ne", "pattern", "in", "not_in"];
const SCALAR: (Types, &str) = (Types::NUMBER.or(Types::STRING).or(Types::BOOL), "a string, a number or a bool");
const NUMBER: (Types, &str) = (Types::NUMBER, "a number");

/// Reads a key of `args_match`.
type ReadKey<'r, 'a> = &'r dyn Fn(&mut Lowering<'a>, Val<'a>) -> Result<AgentPath<'a>>;

pub(super) fn lower<'a>(cx: &mut Lowering<'a>, source: Val<'a>, scope: &AgentScope<'_, 'a>) -> Result<Node<'a>> {
    lower_with(cx, source, &|cx, key| AgentPath::parse(cx, key, scope))
}

pub(super) fn lower_with<'a>(cx: &mut Lowering<'a>, source: Val<'a>, read_key: ReadKey<'_, 'a>) -> Result<Node<'a>> {
    let Some(groups) = source.as_list() else { return group(cx, source, read_key) };
    let (span, mut alternatives) = (cx.here(), cx.build.vec(groups.len()));
    if groups.len() == 0 {
        return Err(error!(Config, "a list of condition groups cannot be empty").at(span));
    }
    for (index, each) in groups.iter().enumerate() {
        alternatives.extend(cx.in_element(index, |cx| group(cx, each, read_key)));
    }
    Ok(cx.build.nary(Op::Logic(Quantifier::Any, Faults::Stop), alternatives, span))
}

fn group<'a>(cx: &mut Lowering<'a>, source: Val<'a>, read_key: ReadKey<'_, 'a>) -> Result<Node<'a>> {
    let (entries, span, mut tests) = (cx.expect_map(source)?, cx.here(), cx.build.vec(4));
    if let Some(matchers) = entries.field("args_match") {
        cx.in_key("args_match", |cx| {
            for (key, value) in cx.expect_map(matchers)?.iter() {
                let name = key.as_str().ok_or_else(|| cx.misshapen(key, "a path as key"))?;
                tests.extend(cx.in_key(name, |cx| read_key(cx, key).and_then(|path| matcher(cx, path, value))));
            }
            Ok(())
        });
    } else if cx.is_linting
        && let Some(stray) = entries.names().next()
    {
        cx.in_key(stray, |cx| {
            let warning = error!(Config, "{} is ignored, and a group without `args_match` always holds", quote(stray));
            let help = cx.suggest(stray, ["args_match"]).unwrap_or_else(|| "put paths under `args_match`".into());
            let span = cx.text(stray).span;
            cx.warn(warning.with_advice(help), span);
            Ok(())
        });
    }
    Ok(cx.build.nary(Op::Logic(Quantifier::All, Faults::Stop), tests, span))
}

fn matcher<'a>(cx: &mut Lowering<'a>, path: AgentPath<'a>, source: Val<'a>) -> Result<Node<'a>> {
    let (build, span) = (cx.build, path.text.span);
    let Some(operators) = source.as_map() else {
        return expect(cx, source, SCALAR).map(|()| test(cx, path, compare(Relation::Equal), source));
    };
    let mut tests = build.vec(operators.len());
    for (key, operand) in operators.iter() {
        let name = key.as_str().ok_or_else(|| cx.misshapen(key, "an operator"))?;
        // With the operator as its place, an explanation tells the tests of one path apart.
        let placed = |cx: &mut Lowering<'a>| {
            operator(cx, path, name, operand).map(|test| Node { span: cx.text(name).span, ..test })
        };
        tests.extend(cx.in_key(name, placed));
    }
    let all = build.nary(Op::Logic(Quantifier::All, Faults::Stop), tests, span);
    // With no operator the value must still be there.
    Ok(if operators.len() == 0 {
        build.node(Op::Let(cx.slots(1)), [path.head(Lookup::Required), all], span)
    } else {
        all
    })
}

fn expect<'a>(cx: &mut Lowering<'a>, operand: Val<'a>, (types, wanted): (Types, &str)) -> Result<()> {
    if types.overlaps(Types::of(operand.ty())) { Ok(()) } else { Err(cx.misshapen(operand, wanted)) }
}

fn compare(relation: Relation) -> Binary {
    Binary::Compare(Comparison { relation, rule: Rule::Numeric })
}

fn test<'a>(cx: &Lowering<'a>, path: AgentPath<'a>, operator: Binary, operand: Val<'a>) -> Node<'a> {
    let span = path.text.span;
    cx.build.binary(operator, [path.head(Lookup::Required).written(), Node::literal(operand, span)], span).written()
}

fn operator<'a>(cx: &mut Lowering<'a>, path: AgentPath<'a>, name: &'a str, operand: Val<'a>) -> Result<Node<'a>> {
    let (relation, taken) = match name {
        "gt" => (Relation::Greater, NUMBER),
        "gte" => (Relation::GreaterOrEqual, NUMBER),
        "lt" => (Relation::Less, NUMBER),
        "lte" => (Relation::LessOrEqual, NUMBER),
        "ne" => (Relation::NotEqual, SCALAR),
        "pattern" => {
            let pattern = cx.expect_text(operand)?;
            let checked = regex::Regex::new(cx.budget(), pattern.text);
            checked.map_err(|error| {
                if error.limit().is_some() { error } else { error.with_kind(ErrorKind::Config) }.at(pattern.span)
            })?;
            return Ok(test(cx, path, Binary::Text(TextTest::Matches), operand));
        }
        "in" | "not_in" => {
            for (index, item) in cx.expect_list(operand)?.iter().enumerate() {
                cx.in_element(index, |cx| expect(cx, item, SCALAR));
            }
            let is_among = test(cx, path, Binary::In(Rule::Numeric), operand);
            return Ok(if name == "in" { is_among } else { cx.build.wrap(Op::Not, is_among).written() });
        }
        _ => {
            let help = cx
                .suggest(name, OPERATORS)
                .unwrap_or_else(|| format!("the operators are {}", list_of(OPERATORS.into_iter())).into());
            return Err(error!(Config, "unknown operator {}", quote(name)).with_advice(help).at(cx.text(name).span));
        }
    };
    expect(cx, operand, taken).map(|()| test(cx, path, compare(relation), operand))
}
