//! CEL's tokens.

use logos::{Lexer, Logos};

use super::ast::Operator;
use crate::runtime::operators::{Arithmetic, Relation};

#[derive(Logos, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[logos(skip r"[ \t\n\x0c\r]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub(crate) enum CelToken {
    #[regex("true|false|null")]
    #[regex("([0-9]+|0[xX][0-9a-fA-F]+)[uU]?")]
    #[regex(r"[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+")]
    #[regex(r#"[bB]?[rR]?["']"#, rest_of_string)]
    Literal,
    #[regex("[_a-zA-Z][_a-zA-Z0-9]*")]
    Name,
    #[regex("as|break|const|continue|else|for|function|if|import|let|loop|package|namespace|return|var|void|while")]
    Reserved,
    #[regex("`[a-zA-Z0-9 _./-]+`")]
    Backquoted,
    #[token("||")]
    Or,
    #[token("&&")]
    And,
    #[token("<", |_| Operator::Compare(Relation::Less))]
    #[token("<=", |_| Operator::Compare(Relation::LessOrEqual))]
    #[token(">", |_| Operator::Compare(Relation::Greater))]
    #[token(">=", |_| Operator::Compare(Relation::GreaterOrEqual))]
    #[token("==", |_| Operator::Compare(Relation::Equal))]
    #[token("!=", |_| Operator::Compare(Relation::NotEqual))]
    #[token("in", |_| Operator::In)]
    Relation(Operator),
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*", |_| Operator::Product(Arithmetic::Multiply))]
    #[token("/", |_| Operator::Product(Arithmetic::Divide))]
    #[token("%", |_| Operator::Product(Arithmetic::Remainder))]
    Product(Operator),
    #[token("!")]
    Bang,
    #[token("?")]
    Question,
    #[token(":")]
    Colon,
    #[token(".")]
    Dot,
    #[token(",")]
    Comma,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    /// A `{` straight after a name, in a dialect that has typed literals. The lexer itself never gives it.
    OpenFields,
    #[token("}")]
    CloseBrace,
    #[default]
    Invalid,
}

/// Whether `word` is spelled like a name, but is none.
pub(crate) fn is_keyword(word: &str) -> bool {
    let mut lexer = CelToken::lexer(word);
    let is_special = matches!(lexer.next(), Some(Ok(CelToken::Reserved | CelToken::Literal | CelToken::Relation(_))));
    is_special && lexer.remainder().is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase())
}

fn rest_of_string(lexer: &mut Lexer<'_, CelToken>) -> bool {
    let quote = lexer.span().end - 1;
    let end = string_end(lexer.source().as_bytes(), quote);
    end.map(|end| lexer.bump(end - quote - 1)).is_some()
}

/// The end of the string literal whose first quote is at `quote`, if it is closed.
pub(crate) fn string_end(source: &[u8], quote: usize) -> Option<usize> {
    let (mark, is_raw) = (*source.get(quote)?, matches!(source[..quote].last(), Some(b'r' | b'R')));
    let closer = &[mark; 3][..if source[quote..].starts_with(&[mark; 3]) { 3 } else { 1 }];
    let mut at = quote + closer.len();
    loop {
        match *source.get(at)? {
            b'\\' if !is_raw => at += 1,
            b'\n' | b'\r' if closer.len() == 1 => return None,
            byte if byte == mark && source[at..].starts_with(closer) => return Some(at + closer.len()),
            _ => {}
        }
        at += 1;
    }
}
