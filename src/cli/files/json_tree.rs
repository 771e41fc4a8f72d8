//! Builds a tree with places from JSON. A YAML parser would refuse some of it, such as a long key or a raw U+007F.

use std::rc::Rc;

use polyexpr::{ErrorKind, Value};

use super::json_text::parse_value;
use super::tree::{self, FileNode, Quoting};
use super::{Flaw, json};

pub(super) fn read(text: &str) -> Result<Rc<FileNode>, Flaw> {
    tree::admit(text)?;
    // serde_json gives no places. Once it has accepted the text, finding them takes no more than telling tokens apart.
    json::read(text)?;
    let (mut outer, mut children, mut end) = (Vec::new(), Vec::new(), 0);
    while let Some(start) = text[end..].find(|c| !" \t\r\n,:".contains(c)).map(|skipped| end + skipped) {
        end = start + token_length(&text.as_bytes()[start..]);
        let node = match &text[start..end] {
            "[" | "{" => {
                outer.push((start, std::mem::take(&mut children)));
                continue;
            }
            closer @ ("]" | "}") => {
                let (start, siblings) = outer.pop().unwrap_or_default();
                let inner = std::mem::replace(&mut children, siblings);
                if closer == "]" {
                    FileNode::list(inner, start..end)
                } else {
                    let entries = inner.as_chunks().0.iter().map(|[key, value]| (key.clone(), value.clone()));
                    FileNode::map(entries.collect(), start..end)
                }
            }
            token => {
                let quoting = if token.starts_with('"') { Quoting::Double } else { Quoting::Plain };
                FileNode::scalar(scalar(token, start)?, quoting, start..end)
            }
        };
        children.push(node);
    }
    Ok(children.pop().unwrap_or_default())
}

fn token_length(rest: &[u8]) -> usize {
    match rest {
        [b'"', inside @ ..] => {
            let mut is_escaped = false;
            let is_inside = |byte: &&u8| {
                let was_escaped = is_escaped;
                is_escaped = **byte == b'\\' && !was_escaped;
                was_escaped || **byte != b'"'
            };
            2 + inside.iter().take_while(is_inside).count()
        }
        [b'[' | b']' | b'{' | b'}', ..] => 1,
        _ => rest.iter().take_while(|byte| !b" \t\r\n,]}".contains(byte)).count(),
    }
}

fn scalar(token: &str, start: usize) -> Result<Value, Flaw> {
    let flaw = |error| Flaw::new(ErrorKind::Syntax, format!("invalid JSON: {error}"), start..start + token.len());
    parse_value(token).map(|(value, _)| value).map_err(flaw)
}
