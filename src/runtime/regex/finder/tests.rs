use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::limits::{Bounds, Limit};
use crate::runtime::{Environment, Zone};
use crate::value::Arena;

type Found = Vec<Vec<Option<Range<usize>>>>;

/// The groups of every match, if that takes no more than `steps`.
fn search_within(steps: usize, pattern: &str, text: &str) -> Result<Found> {
    let env = Environment {
        bounds: Bounds::DEFAULT.with(Limit::Steps, steps),
        zone: Zone::UTC,
        clock: None,
        has_object_functions: false,
        interrupt: None,
    };
    let arena = Arena::default();
    let cx = &mut Context::with_share(&arena, &env, 1);
    let finder = cx.finder(pattern)?;
    let (mut matches, mut all) = (finder.matches(text), Vec::new());
    while let Some(found) = matches.next(cx)? {
        all.push(matches.groups(cx, found)?);
        assert_eq!(all[0].len(), 1 + finder.group_count());
    }
    Ok(all)
}

fn search(pattern: &str, text: &str) -> Found {
    search_within(Bounds::DEFAULT.get(Limit::Steps), pattern, text).unwrap()
}

/// Each match as its groups with commas between, and `-` for one that took no part.
fn texts(pattern: &str, text: &str) -> Vec<String> {
    let written = |groups: Vec<Option<Range<usize>>>| {
        groups.into_iter().map(|group| group.map_or("-", |range| &text[range])).collect::<Vec<_>>().join(",")
    };
    search(pattern, text).into_iter().map(written).collect()
}

#[test]
fn matches_are_leftmost_and_preferred() {
    assert_eq!(texts("a|ab", "abab"), ["a", "a"]);
    assert_eq!(texts("a+?", "aa"), ["a", "a"]);
    assert_eq!(texts("(?U)a+?", "aa"), ["aa"]);
    assert_eq!(texts("a*ab|a*c?", "aab"), ["aab"]);
}

#[test]
fn a_wide_choice_keeps_the_order_of_its_branches() {
    let pattern = format!(r"{}ab|b|[ab]c|\bac+|acd|ad|(a)|ae|", "zz|".repeat(20));
    assert_eq!(texts(&pattern, "ab acc ad ae"), ["ab,-", "ac,-", ",-", "ad,-", "a,a", ",-"]);
}

#[test]
fn an_empty_match_that_touches_the_last_is_passed_over() {
    assert_eq!(texts("a*", "baaac"), ["", "aaa", ""]);
    assert_eq!(search("", "é😀"), [[Some(0..0)], [Some(2..2)], [Some(6..6)]]);
}

#[test]
fn later_matches_see_what_lies_before_them() {
    assert_eq!(texts("^a", "aaa"), ["a"]);
    assert_eq!(texts(r"(?m)^\w", "ab\ncd"), ["a", "c"]);
    assert_eq!(texts(r"\b(\w)", "ab écd"), ["a,a", "c,c"]);
}

#[test]
fn groups_are_offsets_into_the_text() {
    assert_eq!(search(r"(\pL+)-(\d)?", "😀 東京-"), [[Some(5..12), Some(5..11), None]]);
    assert_eq!(texts("(?P<n>a)|(?P<n>b)", "ab"), ["a,a,-", "b,-,b"]);
    assert_eq!(texts("(a){0}(b)(c){0}", "b"), ["b,-,b,-"]);
    assert_eq!(texts("(?:(a)|(b))+", "ab"), ["ab,a,b"]);
}

#[test]
fn a_pattern_may_tell_more_characters_apart_than_a_byte_can() {
    let words: Vec<String> = ('一'..).step_by(3).take(400).map(|c| format!("{c}々")).collect();
    let text = format!("a{}é{}", words[399], words[7]);
    assert_eq!(texts(&format!("({})", words.join("|")), &text), [399, 7].map(|n| format!("{0},{0}", words[n])));
}

#[test]
fn a_pattern_with_a_huge_dfa_is_searched_beyond_its_table() {
    let text: String = (0..2_000_u64).map(|n| ['a', 'é', 'é', 'a', 'c'][(n.pow(3) % 1_009 % 5) as usize]).collect();
    for pattern in ["(a)[aéc]{20}(c)", "(c)[aéc]{20}(a).?.?.?"] {
        assert_eq!(search(pattern, &text), by_the_regex_crate(pattern, &text));
    }
}

#[test]
fn a_part_of_a_character_cannot_be_found() {
    assert!(search_within(100_000, r"\C", "é").unwrap_err().message().contains("a part of a character"));
}

#[test]
fn a_search_pays_for_what_it_reads_again() {
    let text = "a".repeat(5_000);
    assert_eq!(search_within(200_000, "a", &text).unwrap().len(), 5_000);
    // Each match is known only at the end of the text.
    assert_eq!(search_within(200_000, "a*b|a", &text).unwrap_err().limit(), Some(Limit::Steps));
}

#[test]
fn a_search_costs_the_same_each_time() {
    let (pattern, text) = ("(b)[ab]{16}c", "abbabaaabbbbabaababbc".repeat(9));
    let least = || Vec::from_iter(0..200_000).partition_point(|&steps| search_within(steps, pattern, &text).is_err());
    let first = least();
    assert!(first < 200_000);
    assert_eq!(least(), first);
}

fn by_the_regex_crate(pattern: &str, text: &str) -> Found {
    let groups = |found: regex::Captures<'_>| found.iter().map(|group| group.map(|group| group.range())).collect();
    regex::Regex::new(pattern).unwrap().captures_iter(text).map(groups).collect()
}

/// Patterns that mean the same in both syntaxes. Each branch is a group, or the crate would reorder some.
fn shared_syntax() -> impl Strategy<Value = String> {
    let atoms = &["a", "é", "東", ".", "[^a]", r"\pL", "(?i:É)", "^", "$", "(?m:^)", "(?m:$)"][..];
    prop::sample::select(atoms).prop_map(String::from).prop_recursive(4, 16, 3, |inner| {
        let counts = prop::sample::select(&["*", "+", "?", "*?", "+?", "{2}", "{1,3}"][..]);
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| parts.concat()),
            (inner.clone(), inner.clone()).prop_map(|(one, other)| format!("(?:({one})|({other}))")),
            (inner, counts).prop_map(|(part, counts)| format!("({part}){counts}")),
        ]
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn matches_and_groups_are_those_of_the_regex_crate(pattern in shared_syntax(), text in "[aé東😀 \n]{0,8}") {
        prop_assert_eq!(search(&pattern, &text), by_the_regex_crate(&pattern, &text));
    }
}
