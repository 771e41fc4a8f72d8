//! EdgeHTX pages and layouts.

/// Whether `text` has a block, a directive or an element, which only `htx-file` reads.
pub(crate) fn has_page_markup(text: &str) -> bool {
    text.split("<htx").skip(1).any(|rest| rest.starts_with(|c: char| c == '>' || c == ':' || c.is_ascii_whitespace()))
}
