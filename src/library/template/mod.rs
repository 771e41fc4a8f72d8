//! The functions of page templates, which convert their arguments as PHP does.

mod arguments;
mod date_format;
mod date_reader;
mod dates;
mod lists;
mod markdown;
mod numbers;
mod text;

pub(crate) use lists::EMPTY_OR_FALSE_TEXT;

use crate::runtime::Function;

/// Every function.
pub(super) fn all() -> impl Iterator<Item = &'static Function> + Clone {
    [text::FUNCTIONS, lists::FUNCTIONS, numbers::FUNCTIONS, dates::FUNCTIONS].into_iter().flatten()
}
