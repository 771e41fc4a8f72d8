//! Field names that stand for keys that are not names, such as `__namespace__` and `x__dash__y`.

use crate::dialect::cel::lexer::is_keyword;

const ESCAPES: [(&str, &str); 4] = [("__underscores__", "__"), ("__dot__", "."), ("__dash__", "-"), ("__slash__", "/")];

/// The key that `field` stands for, if it has escapes.
pub(in crate::dialect) fn unescaped(field: &str) -> Option<String> {
    if !field.contains("__") {
        return None;
    }
    if let Some(word) =
        field.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).filter(|word| is_keyword(word))
    {
        return Some(word.into());
    }
    let (mut key, mut rest) = (String::new(), field);
    while let Some(first) = rest.chars().next() {
        let plain = &rest[..first.len_utf8()];
        let (written, meant) =
            ESCAPES.into_iter().find(|(escape, _)| rest.starts_with(escape)).unwrap_or((plain, plain));
        key.push_str(meant);
        rest = &rest[written.len()..];
    }
    (key != field).then_some(key)
}
