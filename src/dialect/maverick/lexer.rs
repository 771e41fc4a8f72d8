//! Maverick's tokens.

use logos::Logos;

use crate::runtime::operators::Relation;

#[derive(Logos, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[logos(skip r"\s+")]
pub(crate) enum MaverickToken {
    #[regex("[_a-zA-Z][_a-zA-Z0-9]*")]
    Name,
    #[regex("-?[0-9]+")]
    Integer,
    #[regex(r#"'[^']*'|"[^"]*""#)]
    String,
    #[token("inputs")]
    Inputs,
    #[token("steps")]
    Steps,
    #[token("output")]
    Output,
    #[token("item")]
    Item,
    #[token("index")]
    Index,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("and")]
    And,
    #[token("or")]
    Or,
    #[token("not")]
    Not,
    #[token("==", |_| Relation::Equal)]
    #[token("!=", |_| Relation::NotEqual)]
    Comparison(Relation),
    #[token(".")]
    Dot,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[default]
    Invalid,
}
