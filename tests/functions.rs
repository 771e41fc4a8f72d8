//! Holds the manual's tables and the fuzzer's dictionaries to the tables of functions.

use std::collections::BTreeSet;
use std::fs;

use polyexpr::{Dialect, FunctionDoc};
use pretty_assertions::assert_eq;

/// Each dialect with the one that it builds on, its page and its dictionary.
const DIALECTS: [(Dialect, Option<Dialect>, &str, &str); 4] = [
    (Dialect::Cel, None, "cel", "cel"),
    (Dialect::CelKubernetes, Some(Dialect::Cel), "kubernetes", "cel"),
    (Dialect::InvariantCel, Some(Dialect::Cel), "invariant", "invariant"),
    (Dialect::Htx, None, "edgehtx", "htx"),
];

fn own_functions(dialect: Dialect, base: Option<Dialect>) -> Vec<FunctionDoc> {
    let inherited = base.map(Dialect::functions).unwrap_or_default();
    dialect.functions().into_iter().filter(|function| !inherited.contains(function)).collect()
}

#[test]
fn the_manual_lists_exactly_the_functions() {
    for (dialect, base, page, _) in DIALECTS {
        let text = fs::read_to_string(format!("docs/{page}.md")).unwrap();
        let tables =
            text.split("\n\n").filter(|block| block.starts_with("| Function |") || block.starts_with("| Macro |"));
        let listed: BTreeSet<_> = tables.flat_map(|table| table.lines().skip(2)).map(String::from).collect();
        let row = |function: &FunctionDoc| format!("| `{}` | {} |", function.signature, function.summary);
        assert_eq!(listed, own_functions(dialect, base).iter().map(row).collect(), "{page}");
    }
}

#[test]
fn each_signature_is_a_call_of_its_function() {
    for function in Dialect::ALL.iter().flat_map(|dialect| dialect.functions()) {
        let (callee, _) = function.signature.split_once('(').unwrap_or_else(|| panic!("{function:?}"));
        assert!(callee == function.name || callee.ends_with(&format!(".{}", function.name)), "{function:?}");
        assert!(function.signature.ends_with(')') && function.summary.lines().count() == 1, "{function:?}");
    }
}

#[test]
fn the_fuzzer_knows_every_function() {
    for (dialect, base, _, dictionary) in DIALECTS {
        let words = fs::read_to_string(format!("fuzz/dictionaries/{dictionary}.dict")).unwrap();
        let is_known = |name: &&str| ["\"", "\"."].iter().any(|start| words.contains(&format!("{start}{name}(")));
        let names = own_functions(dialect, base).into_iter().map(|function| function.name);
        assert_eq!(names.filter(|name| !is_known(name)).collect::<Vec<_>>(), [""; 0], "{dictionary}");
    }
}

#[test]
fn a_whole_page_has_the_functions_of_a_template() {
    assert_eq!(Dialect::HtxFile.functions(), Dialect::Htx.functions());
}
