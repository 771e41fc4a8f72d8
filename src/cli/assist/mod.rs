//! What an editor asks about a place in a file. Places are bytes, and nothing here knows the protocol.

mod cursor;
mod names;
mod scan;
mod word;

use std::collections::HashSet;
use std::ops::Range;

use polyexpr::FunctionDoc;
use word::Word;

use crate::documents::Linter;
use crate::documents::scope::Group;
use crate::files::TextFile;

/// What may be written at a place.
pub(crate) struct Offer {
    pub(crate) text: String,
    pub(crate) meaning: Meaning,
}

/// What a word stands for. A variable and a field have their type, if it is known.
pub(crate) enum Meaning {
    Variable(Option<String>),
    Field(Option<String>),
    /// All of that name.
    Functions(Vec<FunctionDoc>),
}

/// Where in the file the word at `offset` is.
fn span_of(word: &Word<'_>, offset: usize) -> Range<usize> {
    let start = offset.saturating_sub(word.typed.len());
    start..start + word.whole.len()
}

fn meaning_of(word: &Word<'_>, ty: Option<String>) -> Meaning {
    if word.owner.is_empty() { Meaning::Variable(ty) } else { Meaning::Field(ty) }
}

fn named(functions: &[(&str, FunctionDoc)], name: &str) -> Vec<FunctionDoc> {
    functions.iter().filter(|(written, _)| *written == name).map(|(_, function)| *function).collect()
}

/// The word at `offset`, and what may stand in its place: names, and then functions.
pub(crate) fn complete(linter: &Linter, file: &TextFile, offset: usize) -> Option<(Range<usize>, Vec<Offer>)> {
    cursor::ask(linter, file, offset, |cursor| {
        let (word, mut seen) = (Word::at(cursor)?, HashSet::new());
        let names = word.names(&linter.engine).into_iter().filter(|name| seen.insert(name.text.clone()));
        let mut offers: Vec<_> =
            names.map(|name| Offer { text: name.text, meaning: meaning_of(&word, name.ty) }).collect();
        if !matches!(word.group(), Some(Group::Within(_))) {
            let (functions, mut seen) = (word.functions(), HashSet::new());
            let distinct = functions.iter().map(|(name, _)| *name).filter(|name| seen.insert(*name));
            offers.extend(
                distinct.map(|name| Offer { text: name.into(), meaning: Meaning::Functions(named(&functions, name)) }),
            );
        }
        Some((span_of(&word, offset), offers))
    })
}

/// The word at `offset`, and the function or the typed path that it ends.
pub(crate) fn describe(linter: &Linter, file: &TextFile, offset: usize) -> Option<(Range<usize>, Offer)> {
    cursor::ask(linter, file, offset, |cursor| {
        let word = Word::at(cursor).filter(|word| !word.whole.is_empty())?;
        let meaning = match word.is_called {
            true => Meaning::Functions(Some(named(&word.functions(), &word.whole)).filter(|all| !all.is_empty())?),
            false => meaning_of(&word, Some(word.type_of(&linter.engine)?)),
        };
        let text = if word.owner.is_empty() { word.whole.clone() } else { format!("{}.{}", word.owner, word.whole) };
        Some((span_of(&word, offset), Offer { text, meaning }))
    })
}

/// Where the file defines the name at `offset`.
pub(crate) fn find_definition(linter: &Linter, file: &TextFile, offset: usize) -> Option<Range<usize>> {
    cursor::ask(linter, file, offset, |cursor| {
        let word = Word::at(cursor).filter(|word| !word.is_called)?;
        Some(cursor.in_file(&word.definition()?.node?.span))
    })
}
