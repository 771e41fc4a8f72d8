//! Cuts files at random places, and asks for help there.

use std::fs;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{SAMPLES, Session, position, span};
use crate::Folder;

/// The larger of the shared samples take too long without optimisation.
const MOST_BYTES: usize = 8_000;

/// Each with its number of cuts.
fn samples() -> Vec<(String, String, usize)> {
    let kinds = fs::read_dir("../shared/samples").into_iter().flatten();
    let mut paths: Vec<_> =
        kinds.flat_map(|kind| fs::read_dir(kind.unwrap().path())).flatten().map(|file| file.unwrap().path()).collect();
    paths.sort();
    let shared = paths
        .iter()
        .map(|path| (path.file_name().unwrap().to_str().unwrap().into(), fs::read_to_string(path).unwrap(), 3));
    let own = SAMPLES.map(|(name, text)| (name.to_owned(), text.to_owned(), 90));
    own.into_iter().chain(shared).filter(|(_, text, _)| text.len() <= MOST_BYTES).collect()
}

#[test]
fn every_cut_is_answered_with_ranges_around_the_cursor() {
    let (folder, mut random) = (Folder::new(), TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]));
    let (mut session, mut asked) = (Session::new(&folder), Vec::new());
    for (name, whole, cuts) in samples() {
        for round in 0..cuts {
            let cut = whole.floor_char_boundary(random.next_u32() as usize % whole.len());
            // The rest of the file goes, or the rest of the line, or nothing.
            let resumed = [whole.len(), whole[cut..].find('\n').map_or(whole.len(), |end| cut + end), cut][round % 3];
            let text = [&whole[..cut], &whole[resumed..]].concat();
            session.open(&name, &text);
            let ids =
                ["completion", "hover", "definition"].map(|method| session.ask(method, &name, position(&text, cut)));
            asked.push((text, cut, ids));
        }
    }
    let (replies, mut helped) = (session.end(), [0; 3]);
    for (text, cut, ids) in &asked {
        let [items, hover, definition] = ids.map(|id| replies.result(id));
        let ranges = [&items[0]["textEdit"]["range"], &hover["range"], &definition["range"]];
        for (kind, range) in ranges.into_iter().enumerate().filter(|(_, range)| !range.is_null()) {
            let span = span(text, range);
            assert!(if kind == 2 { !span.is_empty() } else { span.start <= *cut && *cut <= span.end }, "{cut}: {text}");
            helped[kind] += 1;
        }
    }
    assert!(helped.iter().all(|count| *count >= 5), "{helped:?}");
}
